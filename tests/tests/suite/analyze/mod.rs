//! `whilec analyze`, on the programs in `tests/analyze/`. The published tables are in `tests/cases/`.

mod call_strings;
mod marking;
mod procedures;
mod trace;

use std::process::Output;

use serde_json::{Value, json};
use whilec::frontend::{Bodies, parse};
use whilec::tables::{AnalysisKind, Format, Refusal, Request, Solver, Tables};
use whilec_tests::{root, run_with_input, whilec};

const FIBONACCI: &str = include_str!("../../../../examples/recursive-fibonacci.while");

/// Runs `whilec analyze` with the words of `args`, and `input` as the program `-`.
fn analyze(args: &str, input: &str) -> Output {
    let mut command = whilec();
    command.current_dir(root().join("tests/analyze")).arg("analyze").args(args.split(' '));
    run_with_input(&mut command, input).unwrap()
}

fn printed(args: &str, input: &str) -> String {
    let output = analyze(args, input);
    assert!(output.status.success() && output.stderr.is_empty(), "{args}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn json_of(args: &str, input: &str) -> Value {
    serde_json::from_str(&printed(&format!("{args} --format json"), input)).unwrap()
}

fn column(answer: &Value, key: &str) -> Value {
    answer["rows"].as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[track_caller]
fn assert_says(output: &Output, status: i32, words: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && said.contains(words),
        "{}: {said}",
        output.status
    );
    assert_eq!(output.stdout.is_empty(), status != 0);
}

#[test]
fn golden_files() {
    let cases = [
        ("worklist", "rd countdown.while --show gen-kill,equations,steps"),
        ("kleene", "ae ../../examples/available-expressions.while --solver kleene --show steps"),
        ("round-robin", "lv countdown.while --observe all --solver round-robin --show steps"),
        ("mop", "cp two-paths.while --solver mop --show equations,steps"),
        ("range", "range bounded.while --show equations"),
        ("ir", "vb tangled.tac --show gen-kill,equations,steps"),
        ("text", "ae awkward.while"),
        ("json", "rd awkward.while --format json --show gen-kill,equations,steps"),
        ("markdown", "lv awkward.while --format markdown --show gen-kill,equations"),
        ("latex", "lv awkward.while --format latex --show gen-kill,equations"),
        ("dot", "lv awkward.while --format dot --show gen-kill"),
        ("dot-mop", "cp two-paths.while --format dot --solver mop"),
        ("calls", "cp calls.while --solver round-robin --show equations"),
        ("calls-worklist", "lv calls.while --context 0 --show steps"),
        (
            "calls-backward",
            "lv ../../examples/recursive-fibonacci.while --context 0 --show gen-kill,equations",
        ),
        ("calls-ir", "rd calls.while --ir --context 0 --format markdown"),
        ("calls-json", "ae calls.while --format json --show gen-kill"),
        ("calls-dot", "range calls.while --format dot"),
    ];
    for (name, args) in cases {
        insta::with_settings!({
            snapshot_path => "../../../analyze/snapshots",
            prepend_module_to_snapshot => false,
            omit_expression => true,
            description => format!("whilec analyze {args}"),
        }, { insta::assert_snapshot!(name, printed(args, "")) });
    }
}

#[test]
fn rows_follow_the_labels_and_json_lists_are_sorted_as_texts() {
    let answer = json_of("rd -", "if [p > 0]^9 then [x := 1]^10 else [x := 2]^2; [skip]^1");
    assert_eq!(column(&answer, "label"), json!([1, 2, 9, 10]));
    assert_eq!(answer["rows"][0]["entry"], json!(["(p,?)", "(x,10)", "(x,2)"]));
    assert_eq!((&answer["init"], &answer["final"]), (&json!(9), &json!([1])));
}

#[test]
fn expressions_of_source_are_the_subexpressions_as_written() {
    let answer = json_of("ae -", "x := (a + b) * c; y := b + a");
    assert_eq!(answer["rows"][1]["exit"], json!(["(a + b) * c", "a + b", "b + a"]));
}

#[test]
fn nothing_is_live_at_the_end_of_source_unless_the_flag_says_so() {
    let live_at_end = |args| json_of(args, "observe y; x := 1; y := 2")["rows"][1]["exit"].clone();
    assert_eq!(live_at_end("lv -"), json!([]));
    assert_eq!(live_at_end("lv - --observe x"), json!(["x"]));
    assert_eq!(live_at_end("lv - --observe all"), json!(["x", "y"]));
    assert_eq!(live_at_end("lv - --ir"), json!(["y"]));
}

#[test]
fn a_final_loop_test_joins_the_boundary_value_with_its_body() {
    let answer = json_of("lv - --observe z", "z := 0; while n > 0 do n := n - k");
    assert_eq!(answer["rows"][1]["exit"], json!(["k", "n", "z"]));
}

#[test]
fn the_entry_flag_sets_the_boundary_value_of_constants() {
    let boundary = |args| json_of(args, "y := x")["rows"][0]["entry"].clone();
    assert_eq!(boundary("cp -"), json!({"x": "NAC", "y": "UNDEF"}));
    assert_eq!(boundary("cp - --entry undef"), json!({"x": "UNDEF", "y": "UNDEF"}));
    assert_eq!(boundary("cp - --entry nac"), json!({"x": "NAC", "y": "NAC"}));
}

#[test]
fn constants_take_both_arms_of_a_test_and_ranges_do_not() {
    let source = "x := 1; if x > 0 then y := 2 else y := 3; skip";
    for solver in Solver::ALL.iter().map(|solver| solver.name()) {
        let last =
            |name| json_of(&format!("{name} - --solver {solver}"), source)["rows"][4].clone();
        assert_eq!(last("cp")["entry"]["y"], "NAC");
        assert_eq!(last("range")["entry"]["y"], "[2, 2]");
    }
}

#[test]
fn ranges_do_not_enter_a_loop_whose_test_cannot_hold() {
    let tests = [
        "false",
        "not true",
        "false and n > 0",
        "n > 0 and false",
        "not (n > 0 or true)",
        "false or x > 0",
        "(true and false) or (x < 0 and true)",
        "x < 0 or x > 0",
    ];
    for test in tests {
        let source = format!("x := 0; while {test} do x := x + 1; write x");
        for solver in Solver::ALL.iter().map(|solver| solver.name()) {
            let rows = &json_of(&format!("range - --solver {solver}"), &source)["rows"];
            assert_eq!(rows[2]["unreachable"], true, "{test}, {solver}");
            assert_eq!(rows[3]["entry"]["x"], "[0, 0]", "{test}, {solver}");
        }
    }
}

#[test]
fn ranges_learn_from_a_comparison_beside_a_literal() {
    let (positive, rest, all, dead) = ("[1, +inf]", "[-inf, 0]", "[-inf, +inf]", "unreachable");
    let cases = [
        ("false or n > 0", [positive, rest]),
        ("n > 0 and true", [positive, rest]),
        ("not (true and n > 0)", [rest, positive]),
        ("true", [all, dead]),
        ("n > 0 or true", [all, dead]),
        ("n > 0 or m > 0", [all, rest]),
    ];
    for (test, expected) in cases {
        let answer = json_of("range -", &format!("if {test} then write n else write n"));
        let range = |row: usize| match &answer["rows"][row] {
            row if row["unreachable"] == true => dead,
            row => row["entry"]["n"].as_str().unwrap(),
        };
        assert_eq!([range(1), range(2)], expected, "{test}");
    }
}

#[test]
fn the_equations_of_ranges_show_why_an_edge_is_dead() {
    let equations =
        |test| printed("range - --show equations", &format!("if {test} then skip; skip"));
    assert!(equations("false").contains(" where false)"));
    assert!(equations("true").contains(" where not (true))"));
    assert!(equations("x < 0 or x > 0").contains(" where x < 0 or x > 0)"));
}

#[test]
fn passes_run_before_the_analysis() {
    let answer = json_of("lv - -O1", "x := 6; write x * 7");
    assert_eq!(column(&answer, "statement"), json!(["write 42", "return"]));
}

#[test]
fn chains_include_start_values_and_unused_definitions() {
    let answer = json_of("rd -", "if p > 0 then x := 1; y := x + x");
    let ud = json!([
        {"variable": "p", "label": 1, "definitions": ["?"]},
        {"variable": "x", "label": 3, "definitions": ["?", 2]},
    ]);
    let du = json!([
        {"variable": "p", "label": "?", "uses": [1]},
        {"variable": "x", "label": "?", "uses": [3]},
        {"variable": "x", "label": 2, "uses": [3]},
        {"variable": "y", "label": 3, "uses": []},
    ]);
    assert_eq!((&answer["ud"], &answer["du"]), (&ud, &du));
}

#[test]
fn wrong_usage_and_idle_flags_are_reported() {
    assert_says(&analyze("xy -", "skip"), 2, "rd, lv, ae, vb, cp, range");
    assert_says(&analyze("lv - --observe q", "x := 1"), 2, "cannot observe `q`");
    assert_says(&analyze("lv -", "x :="), 1, "<stdin>:1:");
    assert_says(&analyze("lv - --entry nac", "skip"), 0, "`--entry` matters only to `cp`");
    assert_says(&analyze("cp - --show gen-kill", "skip"), 0, "`cp` has no kill and gen sets");
    assert_says(&analyze("rd - --format dot --show steps", "skip"), 0, "no place for");
}

#[test]
fn the_meet_over_all_paths_stops_at_its_bound() {
    let output = analyze("cp - --solver mop", "i := 0; while p > 0 do i := i + 1");
    assert_says(
        &output,
        4,
        "more than 100000 distinct facts to the labels, 50000 of them to label 2",
    );
}

#[test]
fn enormous_tables_are_refused() {
    let refusal = |source: String, analysis, steps| {
        let mut request = Request::new(analysis);
        (request.steps, request.max_bytes) = (steps, 1 << 20);
        Tables::of_source(&parse(&source, Bodies::default()).unwrap(), &request).err()
    };
    let too_large = Some(Refusal::TooLarge { max_bytes: 1 << 20 });
    let many_variables = || (0..500).map(|number| format!("v{number} := 1;")).collect();
    assert_eq!(refusal(many_variables(), AnalysisKind::LiveVariables, false), None);
    assert_eq!(refusal(many_variables(), AnalysisKind::LiveVariables, true), too_large);
    assert_eq!(refusal(many_variables(), AnalysisKind::ConstantPropagation, false), too_large);
    let long_sum = format!("x := a{}", " + a".repeat(20_000));
    assert_eq!(refusal(long_sum, AnalysisKind::AvailableExpressions, false), too_large);
}

#[test]
fn a_solver_that_would_take_long_is_stopped() {
    // One long statement makes every step count as slow.
    let source = format!("write \"{}\"; {} y := x", "a".repeat(1 << 20), "skip;".repeat(100));
    assert_says(&analyze("lv - --solver kleene", &source), 4, "the kleene solver needs more than");
}

#[test]
fn control_characters_never_reach_the_output() {
    for format in ["text", "json", "markdown", "latex", "dot"] {
        let text = printed(&format!("lv - --format {format}"), "write \"a\u{1b}[2J\u{7}\"");
        assert!(text.chars().all(|it| it == '\n' || !it.is_control()), "{text:?}");
    }
}

/// Every analysis under every solver, with all the working, on random programs.
#[test]
fn text_fits_80_columns_and_json_is_whole() {
    for seed in 0..48 {
        let unit = whilec::Unit::parse(&whilec::fuzz::generate(seed), Bodies::default()).unwrap();
        let mut request = Request::new(AnalysisKind::ALL[seed as usize % AnalysisKind::ALL.len()]);
        request.solver = Some(Solver::ALL[seed as usize / 6 % Solver::ALL.len()]);
        (request.kill_gen, request.equations, request.steps) = (true, true, true);
        request.max_bytes = 4 << 20;
        let tables = match &unit {
            whilec::Unit::While(ast) if seed < 24 => Tables::of_source(ast, &request),
            _ => Tables::of_ir(&unit.lower(), &request),
        };
        let Ok(tables) = tables else {
            assert_ne!(request.analysis, AnalysisKind::LiveVariables, "seed {seed}");
            continue;
        };
        let text = tables.display(Format::Text).to_string();
        assert_eq!(text.lines().find(|line| line.chars().count() > 80), None, "seed {seed}");
        let answer: Value =
            serde_json::from_str(&tables.display(Format::Json).to_string()).unwrap();
        assert_eq!(answer["rows"].as_array().unwrap().len(), tables.rows.len());
        let effort = tables.effort.unwrap();
        assert!(effort.changes.zip(effort.bound()).is_none_or(|(changes, bound)| changes <= bound));
    }
}
