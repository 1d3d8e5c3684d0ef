//! The fuzzer holds the certain warnings of `check` against runs, and catches a false one.

use whilec::difftest::{Culprit, Fault, Input};
use whilec::fuzz::{FindWarnings, Fuzzer};
use whilec::ir::claim::Claim;
use whilec::ir::{Body, Diagnostic, EntityRef, Location, Program, Span, Var};
use whilec::passes::Level;
use whilec::{Language, Source, Unit, certain_warnings};

fn fuzzer(find: FindWarnings) -> Fuzzer {
    Fuzzer::for_level(Level::O0).checking_warnings(find)
}

#[test]
fn no_run_refutes_a_warning_of_check() {
    let summary = fuzzer(certain_warnings).run(1, 1000);
    if let Some(failure) = summary.failure {
        panic!("{}\n{}", failure.error, failure.source.text());
    }
    assert!(summary.warnings >= 1000, "{} warnings", summary.warnings);
}

/// Makes the claim that `choose` gives for each place of the lowered program.
fn plant(unit: &Unit, choose: fn(&Program, Location) -> Option<Claim>) -> Vec<(Claim, Diagnostic)> {
    let program = unit.lower();
    let places = |block| (0..=program.insts(block).len()).map(move |it| Location::new(block, it));
    let warn = |at| Some((choose(&program, at)?, planted_at(program.origin(at).span())));
    program.blocks().flat_map(places).filter_map(warn).collect()
}

fn planted_at(span: Span) -> Diagnostic {
    Diagnostic::new(span, "planted")
}

#[test]
fn a_false_warning_of_each_kind_is_caught_and_shrunk() {
    let planters: [FindWarnings; 5] = [
        |_, unit| plant(unit, |it, at| it.get(at).map(|_| Claim::Unreachable)),
        |_, unit| plant(unit, |_, _| Some(Claim::ConstantTest(true))),
        |_, unit| plant(unit, |_, _| Some(Claim::ZeroDivisor)),
        |_, unit| plant(unit, |_, at| Some(Claim::UnusedValue(Body::Main, at))),
        |_, unit| plant(unit, |_, at| Some(Claim::EndlessLoop(Body::Main, at.block()))),
    ];
    for (index, find) in planters.into_iter().enumerate() {
        let failure =
            fuzzer(find).run(0, 200).failure.unwrap_or_else(|| panic!("{index} is missed"));
        assert_eq!(failure.error.culprit, Culprit::Check);
        assert!(matches!(*failure.error.fault, Fault::FalseWarning { .. }), "{}", failure.error);
        assert!(failure.statements <= 4, "{}", failure.source.text());
        assert!(fuzzer(find).run_on(&failure.source, &failure.input).failure.is_some());
    }
}

#[test]
fn code_that_lowers_to_nothing_is_reached_too() {
    let all_after_if: FindWarnings = |source, _| {
        let place = source.text().strip_prefix("if ").map(|_| Span::new(3, source.text().len()));
        place.map(|it| (Claim::Unreachable, planted_at(it))).into_iter().collect()
    };
    let source = Source::new("p.while", "if false and x > 1 then write 1", Language::While);
    let failure = fuzzer(all_after_if).run_on(&source, &Input::default()).failure.unwrap();
    assert_eq!(
        failure.error.to_string(),
        "`whilec check` gave a warning that a run refutes\n    \
         input: every variable at 0, and nothing to read\n  warning: 1:4: planted"
    );
}

#[test]
fn a_false_warning_about_a_procedure_or_an_array_is_caught() {
    /// Makes `claim` of each place in each procedure.
    fn plant(unit: &Unit, claim: fn(Body, Location) -> Claim) -> Vec<(Claim, Diagnostic)> {
        let program = unit.lower();
        let mut planted = Vec::new();
        for (name, body) in program.bodies().skip(1) {
            let insts = body.blocks().flat_map(|block| body.located(block));
            planted.extend(insts.map(|(at, it)| (claim(name, at), planted_at(it.origin.span()))));
        }
        planted
    }
    let planters: [FindWarnings; 6] = [
        |_, unit| plant(unit, Claim::BadIndex),
        |_, unit| plant(unit, Claim::UnusedValue),
        |_, unit| plant(unit, |body, _| Claim::NeverCalled(body)),
        |_, unit| plant(unit, |body, _| Claim::NeverReturns(body)),
        |_, unit| plant(unit, |body, _| Claim::ZeroResult(body, Var::new(0))),
        |_, unit| plant(unit, |_, _| Claim::ConstantTest(false)),
    ];
    let text = "proc p(res r) is r := 1; assert A[0] = 0 end; int A[1]; call p(x)";
    let source = Source::new("p.while", text, Language::While);
    for (index, find) in planters.into_iter().enumerate() {
        let failure = fuzzer(find).run_on(&source, &Input::default()).failure;
        let failure = failure.unwrap_or_else(|| panic!("{index} is missed"));
        assert!(matches!(*failure.error.fault, Fault::FalseWarning { .. }), "{}", failure.error);
    }
}
