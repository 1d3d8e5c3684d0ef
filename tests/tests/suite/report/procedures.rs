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

const WHILE: &str = "\
int A[3];
proc fib(val z, u, res v) is
  if z < 3 then v := u + 1 else (call fib(z - 1, u, v); call fib(z - 2, v, v))
end;
fun to(x) {
  var t;
  for t := 0 to 2 do A[t] += x;
  assert x != 0;
  return y
}
call fib(x, 0, y);
write to(y)
";

#[test]
fn each_name_of_the_source_has_its_scope() {
    assert_eq!(
        names_in_source(&unoptimised(WHILE, Language::While)),
        [
            "A/0",
            "fib() z/1 u/1 v/1",
            "z/1 v/1 u/1 fib() z/1 u/1 v/1 fib() z/1 v/1 v/1",
            "to() x/2",
            "t/2",
            "t/2 A/0 t/2 x/2",
            "x/2",
            "y/0",
            "fib() x/0 y/0",
            "to() y/0",
        ]
    );
}

#[test]
fn source_with_procedures_is_drawn_by_body_and_analysed_as_a_whole() {
    assert_shows_the_compilation(WHILE, Language::While);
    let data = unoptimised(WHILE, Language::While);
    let [source, lowered] = [0, 1].map(|stage| &data["stages"][stage]["bodies"][1]);
    assert_eq!((&source["name"], &source["scope"]), (&lowered["name"], &lowered["scope"]));
    let labels = list(&source["nodes"]).iter().map(|node| index(&node["statements"][0]["label"]));
    assert_eq!(Vec::from_iter(labels), [2, 3, 4, 5, 6, 7, 8, 9]);
    let analyses = list(&data["stages"][0]["analyses"]);
    assert!(analyses.len() == 7 && analyses.iter().all(|it| it["solver"].is_object()));
    let constants = analyses.iter().find(|it| it["name"] == "cp").unwrap();
    let u_at = |point: &str| {
        let entry = list(&constants["solution"]["sides"][point][0]);
        entry.iter().filter_map(Value::as_str).find(|it| it.starts_with("u=")).unwrap().to_owned()
    };
    assert_eq!([u_at("2[18]"), u_at("2[7]"), u_at("2")], ["u=0", "u=NAC", "u=NAC"]);
    let steps = list(&constants["solver"]["steps"]);
    assert!(steps.iter().any(|step| step["edge"] == json!([18, "2[18]"])));
    assert!(list(&lowered["analyses"]).iter().all(|it| it["solver"].is_object()));
}

#[test]
fn source_with_arrays_and_assertions_is_analysed() {
    let text =
        "int A[n]; for (i := 0; i < n; i++) { if i = 5 then break; A[i] := i } assert A[0] = 0";
    let data = unoptimised(text, Language::While);
    let source = &data["stages"][0]["bodies"][0];
    assert_is_well_drawn(source);
    assert!(list(&source["analyses"]).iter().all(|it| it["solver"].is_object()));
}

#[test]
fn a_final_repeat_goes_round_on_false() {
    let data = unoptimised("repeat x := x + 1 until x > 9", Language::While);
    let edges = list(&data["stages"][0]["bodies"][0]["layout"]["edges"]).iter();
    assert_eq!(Value::from_iter(edges.map(|edge| edge["outcome"].clone())), json!([null, false]));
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
