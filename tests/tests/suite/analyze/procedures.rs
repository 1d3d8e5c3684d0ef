//! What `whilec analyze` shows of procedures.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use whilec::frontend::{Bodies, LabelledProgram, parse};
use whilec::ir::flow::FlowGraph;
use whilec::ir::{Location, Var};
use whilec::passes::dataflow::interprocedural::{Contexts, Locals, Separable, Supergraph};
use whilec::passes::dataflow::{Analysis, Direction, Lattice};
use whilec::tables::{AnalysisKind, Solver};

use super::{FIBONACCI, analyze, assert_says, column, json_of, printed};

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn contexts(row: &Value) -> Value {
    list(&row["contexts"]).iter().map(|it| it["context"].clone()).collect()
}

/// The fact at the end of `source`, whose main body comes last.
fn at_end(args: &str, source: &str) -> Value {
    list(&json_of(args, source)["rows"]).last().unwrap()["exit"].clone()
}

#[test]
fn the_books_fibonacci_has_the_books_flow() {
    let answer = json_of("lv -", FIBONACCI);
    let flow = [
        [1, 2],
        [2, 3],
        [2, 4],
        [3, 8],
        [4, 1],
        [5, 6],
        [6, 1],
        [7, 8],
        [8, 5],
        [8, 7],
        [8, 10],
        [9, 1],
    ];
    assert_eq!(answer["flow"], json!(flow));
    assert_eq!(answer["interflow"], json!([[4, 1, 8, 5], [6, 1, 8, 7], [9, 1, 8, 10]]));
    assert_eq!((&answer["init"], &answer["final"]), (&json!(9), &json!([10])));
}

#[test]
fn the_books_fibonacci_has_the_books_contexts() {
    let cases = [
        (" --context 0", json!([[]])),
        ("", json!([[4], [6], [9]])),
        (" --context 2", json!([[4, 4], [4, 6], [6, 4], [6, 6], [9], [9, 4], [9, 6]])),
    ];
    for (flag, expected) in cases {
        let answer = json_of(&format!("cp -{flag}"), FIBONACCI);
        let (procedure, main) = list(&answer["rows"]).split_at(8);
        assert!(procedure.iter().all(|row| contexts(row) == expected), "{flag}");
        assert!(main.iter().all(|row| contexts(row) == json!([[]])), "{flag}");
    }
}

#[test]
fn each_level_of_calls_takes_one_more_label_of_context() {
    let source = "fun id(a) { return a } fun wrap(a) { return id(a) }
                  p := id(1); q := id(2); x := wrap(3); y := wrap(4)";
    let expected = [["NAC", "NAC", "NAC", "NAC"], ["1", "2", "NAC", "NAC"], ["1", "2", "3", "4"]];
    for (k, [p, q, x, y]) in expected.into_iter().enumerate() {
        let fact = at_end(&format!("cp - --context {k}"), source);
        assert_eq!(fact, json!({"p": p, "q": q, "x": x, "y": y}), "{k}");
    }
    assert_eq!(at_end("cp - --context 0 --solver mop", source)["y"], "4");
}

#[test]
fn a_fact_shows_what_is_in_scope_and_a_res_parameter_starts_unknown() {
    let source = "proc p(val x, res r) is var t; r := x + g end; x := 1; g := 2; call p(3, y)";
    let answer = json_of("cp -", source);
    let inside = json!({"g": "2", "r": "NAC", "t": "0", "x": "3", "y": "UNDEF"});
    assert_eq!((&answer["rows"][0]["entry"], &answer["rows"][5]["exit"]), (&inside, &inside));
    assert_eq!(answer["rows"][6]["exit"], json!({"g": "2", "x": "1", "y": "5"}));
    let reaching = json!(["(g,5)", "(r,6)", "(t,6)", "(x,6)", "(y,?)"]);
    assert_eq!(json_of("rd -", source)["rows"][0]["entry"], reaching);
}

#[test]
fn a_return_takes_the_locals_from_before_the_call_even_without_contexts() {
    let source = "proc q() is skip end; proc p(val n) is write n + 1; call q(); skip end; call q(); call p(4)";
    let after_call = |analysis| {
        json_of(&format!("{analysis} - --context 0"), source)["rows"][7]["entry"].clone()
    };
    assert_eq!(after_call("range"), json!({"n": "[4, 4]"}));
    assert_eq!(after_call("ae"), json!(["n + 1"]));
}

#[test]
fn a_call_in_an_expression_has_two_labels_before_its_statement() {
    let answer = json_of("lv -", "fun f(a) { return a } while f(f(x)) > 0 do [skip]^5");
    let statements = [
        "is",
        "return a",
        "end",
        "call f(x)",
        "skip",
        "return from f",
        "call f(f(x))",
        "return from f",
        "f(f(x)) > 0",
    ];
    assert_eq!(column(&answer, "statement"), json!(statements));
    assert_eq!(answer["interflow"], json!([[4, 1, 3, 6], [7, 1, 3, 8]]));
    assert!(list(&answer["flow"]).contains(&json!([5, 4])));
    assert_eq!((&answer["init"], &answer["final"]), (&json!(4), &json!([9])));
}

#[test]
fn what_no_run_reaches_has_no_context() {
    let source =
        "proc unused(val a) is skip end; proc p() is skip end; x := 1; if x < 0 then call p()";
    let row =
        |analysis, index: usize| json_of(&format!("{analysis} -"), source)["rows"][index].clone();
    assert_eq!((&row("cp", 1)["unreachable"], contexts(&row("cp", 1))), (&json!(true), json!([])));
    assert_eq!(row("cp", 1)["entry"], json!({"a": "UNDEF", "x": "UNDEF"}));
    assert_eq!([contexts(&row("cp", 4)), contexts(&row("range", 4))], [json!([[9]]), json!([])]);
}

#[test]
fn the_flags_of_both_conventions_reach_into_procedures() {
    let source = "proc p() is y := x end; x := 1; call p()";
    assert_eq!(json_of("lv -", source)["rows"][1]["exit"], json!([]));
    assert_eq!(json_of("lv - --observe all", source)["rows"][1]["exit"], json!(["x", "y"]));
    assert_eq!(json_of("cp -", source)["boundary"], json!({"x": "UNDEF", "y": "UNDEF"}));
    assert_eq!(
        json_of("cp - --entry nac", source)["rows"][1]["entry"],
        json!({"x": "1", "y": "NAC"})
    );
    let reads_first = "proc p() is y := x end; call p(); x := 1";
    assert_eq!(json_of("cp -", reads_first)["boundary"], json!({"x": "NAC", "y": "UNDEF"}));
}

#[test]
fn chains_go_through_parameters_and_results() {
    let answer =
        json_of("rd -", "proc p(val a, res b) is b := a end; x := 1; call p(x, y); write y");
    let link = |variable, label, definition| json!({"variable": variable, "label": label, "definitions": [definition]});
    assert_eq!(
        answer["ud"],
        json!([link("a", 2, 5), link("x", 5, 4), link("b", 6, 2), link("y", 7, 6)])
    );
}

/// The sets that a student is shown must give the solution that is shown.
#[test]
fn the_kill_gen_and_keep_sets_give_each_outflow() {
    let source = "proc p(val n, res r) is var t; t := n + g; if n > 0 then call p(n - 1, t); r := t * h + (n + g)
                  end; proc q(val m) is write m + g, m + h; call p(m * 2, h); write m + g, m + h end; call q(g + 1)";
    let set = |fact: &Value| {
        BTreeSet::from_iter(fact.as_array().into_iter().flatten().map(Value::to_string))
    };
    let mut kept = 0;
    for analysis in ["rd", "lv", "ae", "vb"] {
        let answer = json_of(&format!("{analysis} - --context 0 --show gen-kill"), source);
        let is_forward = answer["direction"] == "forward";
        let (inflow, outflow) = if is_forward { ("entry", "exit") } else { ("exit", "entry") };
        for (index, row) in list(&answer["rows"]).iter().enumerate() {
            let mut result = &(&set(&row[inflow]) - &set(&row["kill"])) | &set(&row["gen"]);
            if row["keep"].is_array() {
                let partner = &answer["rows"][if is_forward { index - 1 } else { index + 1 }];
                kept += set(&row["keep"]).len();
                result.extend(&set(&partner[inflow]) & &set(&row["keep"]));
            }
            assert_eq!(result, set(&row[outflow]), "{analysis} at {}", row["label"]);
        }
    }
    assert!(kept > 10);
}

#[test]
fn the_steps_in_json_name_their_contexts() {
    let source = "proc p() is x := 1 end; call p()";
    let answer = json_of("cp - --show steps", source);
    assert_eq!(answer["points"][1], json!({"label": 2, "context": [4]}));
    assert_eq!(list(&answer["points"]).len(), list(&answer["start"]["facts"]).len());
    assert_eq!(answer["start"]["worklist"][2], json!([3, 5, [4], []]));
}

#[test]
fn too_many_contexts_are_refused() {
    let says = "too many contexts";
    assert_says(&analyze("lv - --context 40", FIBONACCI), 4, says);
    assert_says(
        &analyze("lv - --context 4000000000", "proc p() is call p() end; call p()"),
        4,
        says,
    );
    let level = |n| format!("proc p{n}() is call p{0}(); call p{0}() end;", n + 1);
    let doubling = String::from_iter((0..60).map(level)) + "proc p60() is skip end; call p0()";
    assert_says(&analyze("rd - --context 60", &doubling), 4, "smaller K");
    assert_eq!(list(&json_of("rd -", &doubling)["interflow"]).len(), 121);
    assert_says(&analyze("lv - --context many", "skip"), 2, "--context");
}

#[test]
fn the_flag_changes_nothing_without_procedures() {
    let args = "rd countdown.while --format json --show gen-kill,equations,steps";
    assert_eq!(printed(&format!("{args} --context 3"), ""), printed(args, ""));
    assert!(!printed(args, "").contains("context"));
}

#[test]
fn every_analysis_solver_and_format_takes_procedures() {
    let source = "fun f(n) { var t; if n > 0 and f(0) = 1 then t := g * 2; return t } g := 1; write f(1) + g";
    let formats = ["text", "json", "markdown", "latex", "dot"].into_iter().cycle();
    let requests =
        AnalysisKind::ALL.iter().flat_map(|it| Solver::ALL.iter().map(move |by| (it, by)));
    for (index, ((analysis, solver), format)) in requests.zip(formats).enumerate() {
        let (analysis, solver) = (analysis.name(), solver.name());
        let ir = if index % 3 == 0 { " --ir" } else { "" };
        let args =
            format!("{analysis} - --solver {solver} --format {format} --show equations,steps{ir}");
        let output = analyze(&args, source);
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(
            output.status.success() && text.replace('~', " ").contains("return from f"),
            "{args}"
        );
        assert!(format != "text" || text.lines().all(|line| line.chars().count() <= 80), "{args}");
    }
}

/// The variables that may depend on the input, in a lattice that the framework does not know.
#[derive(Clone, PartialEq, Eq)]
struct Tainted(BTreeSet<Var>);

impl Lattice for Tainted {
    fn join(&mut self, other: &Tainted) -> bool {
        let before = self.0.len();
        self.0.extend(&other.0);
        self.0.len() > before
    }
}

impl Separable for Tainted {
    fn restore(&mut self, saved: &Tainted, locals: &Locals<Tainted>) {
        self.0.retain(|var| !locals.vars().contains(var));
        self.0.extend(locals.vars().iter().filter(|var| saved.0.contains(var)));
    }
}

/// It knows nothing of calls.
struct Taint<'g, G>(&'g G);

impl<G: FlowGraph> Analysis for Taint<'_, G> {
    type Fact = Tainted;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Tainted {
        Tainted(BTreeSet::new())
    }

    fn boundary(&self) -> Tainted {
        self.bottom()
    }

    fn transfer(&self, at: Location, Tainted(tainted): &mut Tainted) {
        self.0.for_each_def(at, |var, term| {
            let mut is_tainted = term.is_none();
            term.inspect(|&it| self.0.for_each_var(it, |it| is_tainted |= tainted.contains(&it)));
            _ = if is_tainted { tainted.insert(var) } else { tainted.remove(&var) };
        });
    }
}

#[test]
fn an_analysis_from_outside_is_lifted_too() {
    let source = "fun inc(a) { return a + 1 } read x; y := inc(x); z := inc(1)";
    let ast = parse(source, Bodies::default()).unwrap();
    let program = LabelledProgram::new(&ast);
    let graph = Supergraph::new(&program);
    for (k, expected) in [(0, "x y z"), (1, "x y")] {
        let solution = Contexts::new(&graph, k).unwrap().solve(&Taint(&graph));
        let end = solution.iter().find(|it| graph.is_final(it.block)).unwrap();
        let globals = ast.symbols().named_vars().filter(|(var, _)| end.outflow.0.contains(var));
        assert_eq!(Vec::from_iter(globals.map(|it| it.1)).join(" "), expected);
    }
}
