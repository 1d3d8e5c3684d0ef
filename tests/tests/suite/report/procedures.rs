//! Reports on programs with procedures, arrays and assertions.

use serde_json::{Value, json};
use whilec::Language;
use whilec::passes::Pipeline;

use super::page::*;

const TAC: &str = "\
b0:
  @A = array 10
  n = call fill(9)
  assert n > 0
  return n, @A[]

// Adds up what it stores.
proc fill(n):
b0:
  if n < 0 goto b2 else b1
b1:
  @A[n] = n
  $0 = n - 1
  $1 = call fill($0)
  r = $1 + n
  goto b2
b2:
  return r

proc unused(n):
b0:
  k = 2 * 3
  B = array k
  B[n] = k
  return
";

/// The names among `tokens`: a variable with its scope, as `x/1`, and a procedure as `f()`.
fn names(tokens: &Value) -> Vec<String> {
    let name = |token: &Value| match (token[0].as_str()?, token[1].as_str()?) {
        ("var", text) => Some(format!("{text}/{}", token[2])),
        ("procedure", text) => Some(format!("{text}()")),
        _ => None,
    };
    list(tokens).iter().filter_map(name).collect()
}

/// The names on each line of the source that has some.
fn names_in_source(data: &Value) -> Vec<String> {
    let of_line =
        |line| Vec::from_iter(list(line).iter().flat_map(|it| names(&it["tokens"]))).join(" ");
    list(&data["pipeline"]["source"]).iter().map(of_line).filter(|it| !it.is_empty()).collect()
}

fn unoptimised(text: &str, language: Language) -> Value {
    data_in(&page(text, language, Pipeline::new()))
}

#[test]
fn every_body_is_listed_and_drawn() {
    assert_shows_the_compilation(TAC, Language::Ir);
    let data = unoptimised(TAC, Language::Ir);
    let bodies = list(&data["stages"][0]["bodies"]).iter();
    let sizes = bodies.map(|body| json!([body["name"], list(&body["nodes"]).len()]));
    assert_eq!(Value::from_iter(sizes), json!([[null, 1], ["fill", 3], ["unused", 1]]));
    assert_eq!(data["summary"]["instructions"]["before"], 15);
}

#[test]
fn a_change_in_a_procedure_is_marked_and_explained() {
    let data = data_in(&page(TAC, Language::Ir, pipeline_of(&["fold"])));
    let rows = &data["pipeline"]["passes"][0]["rows"];
    assert_eq!(changes(rows, &data)[..2], ["-k = 2 * 3", "+k = 6"]);
    let note = &list(rows).iter().find(|row| row["change"] == "added").unwrap()["notes"][0];
    assert_eq!((&note["text"], &note["source_line"]), (&json!("2 * 3 is 6"), &json!(22)));
}

#[test]
fn each_name_of_the_ir_is_told_from_its_namesakes() {
    let text = "\
b0:
  f = call f(f)
  @f = f
  return
proc f(f):
f:
  array = array f
  call f(call)
  goto f
";
    assert_eq!(
        names_in_source(&unoptimised(text, Language::Ir)),
        ["f/0 f() f/0", "@f/0 f/0", "f() f/1", "array/1 f/1", "f() call/1"]
    );
}

/// A program of `count` procedures that each write `length` times.
fn procedures(count: usize, length: usize) -> String {
    let procedure = |n| format!("proc p{n}():\nb:\n{}return\n", "write 1\n".repeat(length));
    "b:\nreturn\n".to_owned() + &(0..count).map(procedure).collect::<String>()
}

#[test]
fn too_many_procedures_are_cut_off() {
    let data = unoptimised(&procedures(4000, 0), Language::Ir);
    assert!(notice(&data["pipeline"]).contains("it has 4001 instructions"));
    let stage = &data["stages"][0];
    assert_eq!((list(&stage["bodies"]).len(), &stage["unlisted"]), (101, &json!(3900)));
}

#[test]
fn the_bodies_share_a_limit_on_statements() {
    let data = unoptimised(&procedures(11, 99), Language::Ir);
    let bodies = list(&data["stages"][0]["bodies"]);
    bodies[..10].iter().for_each(assert_is_well_drawn);
    assert!(bodies[10..].iter().all(|body| notice(body).contains("1000 statements in all")));
}
