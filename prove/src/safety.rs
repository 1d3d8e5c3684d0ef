//! Proves that the assertions, divisions and indices of one program never fail.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use whilec_ir::run::Ending;
use whilec_ir::{self as ir, Op, Origin, Place, Program};

use crate::checker::Theorem;
use crate::checker::state::Failure;
use crate::search::{Finding, Findings, Inference, Part, Parts};
use crate::{Obstacle, Proof, Prover, Suspect, subjects};

/// The steps for all checks of a program.
const STEPS: u64 = 10_000_000;

/// What may go wrong at a [`Check`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum CheckKind {
    /// An assertion is false.
    Assertion,
    /// A divisor is zero.
    Divisor,
    /// An index is out of range.
    Index,
}

/// A place in the source at which a run may fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Check {
    /// How it may fail.
    pub kind: CheckKind,
    /// Where it is.
    pub origin: Origin,
}

impl Check {
    /// Those of `program`, in the order of their places. A constant divisor other than 0 is none.
    pub fn all_in(program: &Program) -> Vec<Check> {
        let checks = program.bodies().flat_map(|it| it.1.all_insts()).filter_map(|inst| {
            let kind = match inst.op() {
                Op::Check(ir::Check::Assert, _) => CheckKind::Assertion,
                Op::Binary(_, expr) if expr.may_trap() => CheckKind::Divisor,
                Op::Load(_, Place::Cell(..)) | Op::Store(Place::Cell(..), _) => CheckKind::Index,
                _ => return None,
            };
            Some(Check { kind, origin: inst.origin })
        });
        let mut checks = Vec::from_iter(checks.collect::<IndexSet<Check>>());
        checks.sort_by_key(|it| (it.origin.span().start(), it.kind));
        checks
    }

    /// The one at which a run has failed, if any.
    pub fn failed_in(ending: &Ending) -> Option<Check> {
        let (kind, origin) = match *ending {
            Ending::CheckFailed(ir::Check::Assert, origin) => (CheckKind::Assertion, origin),
            Ending::DivisionByZero(origin) => (CheckKind::Divisor, origin),
            Ending::IndexOutOfRange { origin, .. } => (CheckKind::Index, origin),
            _ => return None,
        };
        Some(Check { kind, origin })
    }

    fn failure(self) -> (Failure, Origin) {
        let failure = match self.kind {
            CheckKind::Assertion => Failure::Assertion,
            CheckKind::Divisor => Failure::DivisionByZero,
            CheckKind::Index => Failure::IndexOutOfRange,
        };
        (failure, self.origin)
    }

    fn part(self) -> Part {
        let (failure, origin) = self.failure();
        Part::Check(failure, origin)
    }
}

/// Where an [`Invariant`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvariantKind {
    /// Before each trip of a loop.
    Loop,
    /// At a place where many paths meet.
    Join,
    /// When the procedure with this name is called.
    Entry(String),
    /// When it returns.
    Exit(String),
}

/// Something that a proof has shown of all runs. The checker has seen its facts, but not this text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariant {
    /// What kind of place it holds at.
    pub kind: InvariantKind,
    /// The first instruction there.
    pub origin: Origin,
    /// The calls under way that it is about, outermost first. With none, it is about all.
    pub calls: Vec<Origin>,
    /// A test of While, which may also have `length(A)`, `old(x)` and a caller's `f.x`.
    pub test: String,
}

/// What the prover has made of some checks.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Safety {
    /// Each proof, with the checks at which it shows that no run fails.
    pub proofs: Vec<(Proof, Vec<Check>)>,
    pub invariants: Vec<Invariant>,
    /// For a check that is not proved, the loop whose invariant was too weak.
    pub weak_loops: FxHashMap<Check, Origin>,
    /// What stopped it, if not that it had tried everything.
    pub obstacle: Option<Obstacle>,
}

/// Runs the program, and gives the check at which it fails, if any.
type Confirm<'c> = &'c mut dyn FnMut(Suspect) -> Option<Check>;

impl Prover {
    /// Proves what it can of the `checks` of `program`. It stops trying one that an input refutes.
    #[doc(hidden)]
    pub fn prove_safe(&self, program: &Program, checks: &[Check], confirm: Confirm) -> Safety {
        let Ok(subjects) = subjects(program, program) else {
            return Safety { obstacle: Some(Obstacle::InvalidProgram), ..Safety::default() };
        };
        let mut inference = Inference::new(&subjects, theorem(checks));
        inference.allow(STEPS);
        let Findings { proofs, loops, is_cut_short } =
            inference.verify(&mut parts(checks), &mut |it| confirm(it).map(Check::part));
        let mut terms = inference.into_terms();
        let weak_loops =
            checks.iter().filter_map(|it| Some((*it, *loops.get(&it.part())?))).collect();
        let mut safety = Safety {
            weak_loops,
            obstacle: is_cut_short.then_some(Obstacle::Budget),
            ..Safety::default()
        };
        for Finding { parts, certificate, invariants } in proofs {
            let proved: Vec<Check> =
                checks.iter().copied().filter(|it| parts.contains(&it.part())).collect();
            match self.check(&subjects, &theorem(&proved), &certificate, &mut terms) {
                Ok(proof) => {
                    safety.proofs.push((proof, proved));
                    safety.invariants.extend(invariants);
                }
                Err(unproved) => safety.obstacle = Some(unproved.obstacle),
            }
        }
        safety
    }

    /// Only looks for inputs on which the `checks` of `program` fail, for about so many `steps`.
    #[doc(hidden)]
    pub fn find_failures(&self, program: &Program, checks: &[Check], steps: u64, confirm: Confirm) {
        if let Ok(subjects) = subjects(program, program) {
            let mut inference = Inference::new(&subjects, theorem(checks));
            inference.allow(steps);
            inference.refute(&mut parts(checks), steps, &mut |it| confirm(it).map(Check::part));
        }
    }
}

fn theorem(checks: &[Check]) -> Theorem {
    Theorem::Safe(checks.iter().map(|it| it.failure()).collect())
}

fn parts(checks: &[Check]) -> Parts {
    checks.iter().map(|it| it.part()).collect()
}
