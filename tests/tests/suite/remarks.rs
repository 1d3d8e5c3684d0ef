//! A remark is true of the source, or says which copy of a statement it means.

use whilec::difftest::{Culprit, Fault};
use whilec::fuzz::Fuzzer;
use whilec::ir::{InstKind, Operand, Origin, Program};
use whilec::passes::{Claim, Level, Pass, PassRun, Pipeline, Remarks, find_pass};

use whilec_tests::parse;

/// The remarks of `passes` on `text`, each with its lines.
fn remarks(passes: &str, text: &str) -> Vec<String> {
    let pipeline = match passes {
        "O2" => Pipeline::standard(Level::O2),
        _ => passes
            .split(',')
            .fold(Pipeline::new(), |it, name| it.then_shared(find_pass(name).unwrap())),
    };
    let line = |origin: Origin| text[..origin.span().start()].matches('\n').count() + 1;
    let mut said = Vec::new();
    let mut listen = |run: PassRun| {
        said.extend(run.remarks.messages().iter().map(|remark| {
            let from = remark.source.map(|it| format!(", from line {}", line(it)));
            format!("{}: {}{}", line(remark.origin), remark.message, from.unwrap_or_default())
        }));
        Ok::<(), ()>(())
    };
    pipeline.explained().run_observed(&mut parse(text).lower(), &mut listen).unwrap();
    said
}

#[track_caller]
fn assert_says(passes: &str, text: &str, right: &str, wrong: &str) {
    let said = remarks(passes, text);
    assert!(said.iter().any(|it| it == right), "{said:#?}");
    assert!(!said.iter().any(|it| it.contains(wrong)), "{said:#?}");
}

#[test]
fn threaded_code_is_not_said_never_to_run() {
    let text = "read n;\nif n > 0 then write 1;\nwrite 2;\nif n > 0 then write 3";
    assert_says("O2", text, "4: n > 0 is false on the path, from line 2", "never");
    assert_says("O2", text, "4: n > 0 is true on the path, from line 2", "line 1");
}

#[test]
fn a_copy_says_which_it_is() {
    let text = "i := 0;\nwhile i < n do (write i; i := i + 1)";
    assert_says("O2", text, "2: on the first trip, i is 0 here", "always");
    let text = "read i;\nwhile i < 5 do (write i; i := 7)";
    assert_says("rotate-loops,fold", text, "2: on later trips, i is 7 here", "always");
    let text = "if c > 0 then f := 1 else f := 0;\nwrite f;\nif f = 1 then write c";
    assert_says("O2", text, "2: on some paths, f is 1 here", "always");
    let text = "y := a + 1;\nif a = 0 then write y";
    assert_says("sink,range", text, "1: on some paths, a is 0 here", "a is always");
}

#[test]
fn a_closed_loop_is_not_said_never_to_run() {
    let text = "i := 0;\nwhile i < 9 do (\ns := s + i; i := i + 1);\nwrite s";
    assert_says("O2", text, "2: the number of trips gives s without the loop", "never");
}

#[test]
fn a_variable_that_the_source_does_not_read_is_not_said_to_be_constant() {
    let text = "y := x;\nx := 5;\nif y = 3 then\nwrite y";
    let right = "4: in the optimised code, x is 3 here";
    assert_says("dce,copy-prop,range", text, right, "always");
}

#[test]
fn a_fact_about_one_comparison_names_it() {
    let text = "if x = 1 and y > x then write 1";
    assert_says("range", text, "1: x is always 1 in the comparison y > x", "here");
}

#[test]
fn a_run_that_fails_counts_too() {
    let text = "while i < n do (\nif d = 0 then k := k + 1;\ns := s + a / d; i := i + 1)";
    let right = "2: on some paths, d == 0 is false: d is in [-inf, +inf] except 0";
    assert_says("rotate-loops,licm,range", text, right, "always");
}

#[test]
fn no_line_is_cited_from_another_path() {
    let text = "x := a + b;\nif c > 0 then (a := 1; x := a + b)\nelse write a + b;\nwrite x";
    let other = "x := a + b;\nif c > 0 then write a + b\nelse (a := 1; x := a + b);\nwrite x";
    let said = [remarks("cse", text), remarks("cse", other)].concat();
    assert_eq!(said.len(), 2, "{said:#?}");
    assert!(said.iter().all(|it| it.ends_with("in x") || it.ends_with("line 1")), "{said:#?}");
}

/// Claims that each copy reads a variable that is zero, or that each `write` never runs.
struct Boastful {
    is_about_values: bool,
}

impl Pass for Boastful {
    fn name(&self) -> &str {
        "boastful"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let zero = program.symbols_mut().constant(0);
        for inst in program.blocks().flat_map(|block| program.insts(block)) {
            let claim = match (&inst.kind, self.is_about_values) {
                (&InstKind::Copy(_, Operand::Var(var)), true) => Claim::Value(var, zero),
                (InstKind::Write(_), false) => Claim::NeverRuns,
                _ => continue,
            };
            remarks.proved("boasts", inst.origin, None, claim, program.symbols(), String::new);
        }
    }
}

#[test]
fn the_fuzzer_catches_a_false_remark() {
    for (is_about_values, words) in [(true, "is always 0"), (false, "this never runs")] {
        let fuzzer = Fuzzer::for_pipeline(Pipeline::new().then(Boastful { is_about_values }));
        let failure = fuzzer.run(0, 200).failure.expect("it is caught");
        assert_eq!(failure.error.culprit, Culprit::Pass("boastful".into()));
        assert!(matches!(*failure.error.fault, Fault::FalseRemark { .. }), "{}", failure.error);
        assert!(failure.error.to_string().contains(words), "{}", failure.error);
        assert!(failure.statements <= 2, "{}", failure.source.text());
        assert!(fuzzer.run_on(&failure.source, &failure.input).failure.is_some());
    }
}
