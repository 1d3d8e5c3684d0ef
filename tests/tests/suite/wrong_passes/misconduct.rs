//! Passes that go wrong in other ways than by changing behaviour.

use std::sync::Arc;

use whilec::Compiler;
use whilec::difftest::{Culprit, Fault};
use whilec::fuzz::{Failure, Fuzzer};
use whilec::ir::{BinOp, Expr, Inst, InstKind, Operand, Origin, Program, Terminator};
use whilec::passes::{Pass, Pipeline, Remarks, find_pass};

use super::among_innocents;
use whilec_tests::parse;

struct Named(&'static str, fn(&mut Program, &mut Remarks));

impl Pass for Named {
    fn name(&self) -> &str {
        self.0
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        self.1(program, remarks);
    }
}

fn failure_of(pipeline: Pipeline, culprit: &str) -> Failure {
    let failure = Fuzzer::for_pipeline(pipeline).run(0, 200).failure.expect("it is caught");
    assert_eq!(failure.error.culprit, Culprit::Pass(culprit.into()));
    assert!(failure.statements <= 2, "{}", failure.source.text());
    failure
}

/// Adds an operation on `operand` whose result nothing needs.
fn add_operation(program: &mut Program, operand: Operand) {
    let temp = program.symbols_mut().new_temp();
    let kind = InstKind::Binary(temp, Expr::new(operand, BinOp::Add, Operand::ONE));
    program.insts_mut(program.entry()).push(Inst::new(kind, Origin::default()));
}

#[test]
fn a_panic_is_named_with_its_message() {
    let pipeline = among_innocents(Named("fragile", |program, _| {
        assert!(program.cfg().loops().is_empty(), "a loop!");
    }));
    let failure = failure_of(pipeline.clone(), "fragile");
    assert_eq!(failure.pipeline.passes().count(), 1);

    let error = Compiler::new(pipeline).validating(false).compile(&parse("while x > 0 do x := 0"));
    assert_eq!(error.unwrap_err().to_string(), "the pass `fragile` panicked: a loop!");
}

#[test]
fn invalid_ir_is_named() {
    let pipeline = Pipeline::new().then(Named("careless", |program, remarks| {
        let unassigned = program.symbols_mut().new_temp();
        add_operation(program, unassigned.into());
        remarks.tidied("operations added", 1);
    }));
    assert!(matches!(*failure_of(pipeline.clone(), "careless").error.fault, Fault::Invalid(_)));
    let error = Compiler::new(pipeline).compile(&parse("skip")).unwrap_err();
    assert_eq!(error.culprit, Culprit::Pass("careless".into()));
}

#[test]
fn a_change_must_be_reported() {
    let pass = Named("secretive", |program, _| add_operation(program, Operand::ONE));
    assert_eq!(
        *failure_of(among_innocents(pass), "secretive").error.fault,
        Fault::UnreportedChange
    );
}

#[test]
fn a_pipeline_must_come_to_rest() {
    let pass: Arc<dyn Pass> = Arc::new(Named("restless", |_, remarks| remarks.tidied("claims", 1)));
    let pipeline = Pipeline::new().then_repeat(usize::MAX, [pass]);
    assert_eq!(*failure_of(pipeline, "restless").error.fault, Fault::NoFixedPoint);
}

#[test]
fn only_a_built_in_pass_must_not_add_work() {
    let wasteful = |name| {
        Pipeline::new().then(Named(name, |program, remarks| {
            add_operation(program, Operand::ONE);
            remarks.tidied("operations added", 1);
        }))
    };
    assert!(matches!(*failure_of(wasteful("cse"), "cse").error.fault, Fault::MoreWork(_)));
    assert!(Fuzzer::for_pipeline(wasteful("profiler")).run(0, 20).failure.is_none());
}

/// The endless loop counts, so no state repeats until `dce` has removed the counter.
#[test]
fn the_pass_that_reveals_an_endless_loop_is_not_blamed() {
    let pass = Named("stuck", |program, remarks| {
        let header = program.blocks().find(|&it| program.terminator(it).test().is_some()).unwrap();
        program.set_terminator(header, Terminator::Goto(program.successors(header)[0]));
        remarks.tidied("branches removed", 1);
    });
    let pipeline = Pipeline::new().then(pass).then_shared(find_pass("dce").unwrap());
    let error = Compiler::new(pipeline).compile(&parse("i := 0; while i < 3 do i := i + 1"));
    assert_eq!(error.unwrap_err().culprit, Culprit::Pass("stuck".into()));
}

/// So large a program has its reference runs on another thread.
#[test]
fn a_large_program_is_validated_too() {
    let pass = Named("forgetful", |program, remarks| {
        program.insts_mut(program.entry()).remove(2500);
        remarks.tidied("instructions removed", 1);
    });
    let error = Compiler::new(among_innocents(pass)).compile(&parse(&"x := x + 1;".repeat(3000)));
    assert_eq!(
        error.unwrap_err().to_string(),
        "the pass `forgetful` broke the program\n   input: every variable at 0, and nothing to read\n  \
         before: it finishes with x = 3000\n   after: it finishes with x = 2999"
    );
}
