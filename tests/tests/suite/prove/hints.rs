//! Hints help, and are never believed.

use whilec::Compiler;
use whilec::ir::{Block, Body, Hints, Int, Program, Relation, Terminator, Var};
use whilec::passes::{Pass, Pipeline, Remarks};
use whilec::proof::Prover;

use whilec_tests::parse;

/// `x` stays below 40, which the search does not guess. No looser bound is kept by the loop.
const SHRINKING: &str = "read n, x; x := x % 40; x := x * x / 40;
    while n > 0 do (n := n - 1; x := x * x / 40);
    read k; if 3 * k = 777777 then (if x > LIMIT then write 1)";

/// Takes the last test to be false, and says that every variable is from 0 up to `bound`.
struct Hopeful {
    bound: Option<i64>,
}

impl Hints for Hopeful {
    fn bounds(&self, _: Body, _: Block, _: Var) -> Vec<(Relation, Int)> {
        self.bound
            .iter()
            .flat_map(|&it| [(Relation::Ge, Int::ZERO), (Relation::Lt, it.into())])
            .collect()
    }
}

impl Pass for Hopeful {
    fn name(&self) -> &str {
        "hopeful"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let block = program.blocks().rfind(|&it| program.successors(it).len() == 2).unwrap();
        program.set_terminator(block, Terminator::Goto(program.successors(block)[1]));
        remarks.tidied("tests removed", 1);
    }

    fn hints(&self, _: &Program) -> Option<Box<dyn Hints>> {
        assert_ne!(self.bound, Some(0), "this hint fails");
        Some(Box::new(Hopeful { bound: self.bound }))
    }
}

fn is_proved(limit: i64, bound: Option<i64>) -> bool {
    let compiler = Compiler::new(Pipeline::new().then(Hopeful { bound })).proving(Prover::new());
    let compiled = compiler.compile(&parse(&SHRINKING.replace("LIMIT", &limit.to_string())));
    compiled.is_ok_and(|it| it.proofs.unwrap().is_complete())
}

#[test]
fn a_true_hint_makes_the_proof() {
    assert!(!is_proved(160, None));
    assert!(is_proved(160, Some(40)));
}

#[test]
fn a_false_hint_proves_nothing() {
    assert!(!is_proved(20, Some(10)));
}

#[test]
fn a_hint_that_panics_only_costs_the_proof() {
    assert!(!is_proved(160, Some(0)));
    assert!(!is_proved(20, Some(0)));
}
