//! Judges the assertions, divisors and indices of one program.

mod annotations;
mod hoare;
mod tester;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use whilec_frontend::{Unit, UnitRef};
use whilec_ir::{Origin, Program};
use whilec_prove::{Check, Invariant, Obstacle, Prover, Safety};

use self::annotations::Annotations;
pub use self::annotations::{Annotation, Diagnosis, State};
use self::tester::Tester;
use crate::difftest::Input;

/// The steps of all runs that are known to be long: in a verification, and in a quick look.
const SPARE_FUEL: u64 = 1_500_000_000;
const QUICK_SPARE_FUEL: u64 = 10_000_000;
/// The steps of the prover in a quick look.
const QUICK_STEPS: u64 = 150_000;

/// What is known of one check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckVerdict {
    /// The checker has accepted a proof that no run fails there.
    Proved,
    /// The run on this input does.
    Refuted(Input),
    /// Neither.
    #[non_exhaustive]
    Unknown {
        /// The loop for which no invariant was found that says enough, if there is one.
        weak_loop: Option<Origin>,
        /// What stopped the search, if it had not tried everything.
        obstacle: Option<Obstacle>,
    },
}

/// A check, with its verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// What may fail, and where.
    pub check: Check,
    /// Whether it does.
    pub verdict: CheckVerdict,
}

/// The outcome of [`verify`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// One for each check, in the order of their places.
    pub judgements: Vec<Judgement>,
    /// What the proofs rest on, in the order of their places.
    pub invariants: Vec<Invariant>,
    /// One for each `invariant` of the source.
    pub annotations: Vec<Annotation>,
    /// The [queries](whilec_prove::Proof::queries) of all proofs.
    pub queries: String,
}

impl Verification {
    /// Whether every check is proved.
    pub fn is_complete(&self) -> bool {
        self.judgements.iter().all(|it| it.verdict == CheckVerdict::Proved)
    }

    /// The checks that are refuted, with their inputs.
    pub fn refutations(&self) -> impl Iterator<Item = (Check, &Input)> {
        self.judgements.iter().filter_map(|it| match &it.verdict {
            CheckVerdict::Refuted(input) => Some((it.check, input)),
            _ => None,
        })
    }
}

/// Tries to prove that no run of `unit` fails at an assertion, a divisor or an index, and else to
/// find an input on which one does. A run that breaks an `assume`, or does not end, fails at none.
pub fn verify(prover: Prover, unit: &Unit) -> Verification {
    let program = unit.lower();
    let (checks, mut tester) = (Check::all_in(&program), Tester::new(&program, SPARE_FUEL));
    if !checks.is_empty() {
        tester.sample();
    }
    let mut annotations = match unit.view() {
        UnitRef::While(ast) => Some(Annotations::of(ast)),
        UnitRef::Ir(_) => None,
    };
    let guided = annotations.as_mut().and_then(|it| it.prove(prover, &checks, &mut tester));
    let safety = guided.unwrap_or_else(|| prove(prover, &program, &checks, &mut tester));

    let proved: FxHashSet<Check> = safety.proofs.iter().flat_map(|it| &it.1).copied().collect();
    if checks.iter().any(|it| !proved.contains(it) && !tester.failures.contains_key(it)) {
        tester.run_long();
    }
    let judge = |&check: &Check| {
        let verdict = match tester.failures.get(&check) {
            Some(failure) => CheckVerdict::Refuted(failure.input.clone()),
            None if proved.contains(&check) => CheckVerdict::Proved,
            None => CheckVerdict::Unknown {
                weak_loop: safety.weak_loops.get(&check).copied(),
                obstacle: safety.obstacle,
            },
        };
        Judgement { check, verdict }
    };
    let judgements: Vec<Judgement> = checks.iter().map(judge).collect();
    Verification {
        annotations: annotations.map_or_else(Vec::new, |it| it.diagnose(prover, &judgements)),
        judgements,
        queries: safety.proofs.iter().map(|it| it.0.queries()).collect(),
        invariants: distinct(safety.invariants),
    }
}

/// Some checks of `unit` that fail, with their inputs. It takes only a quick look, and proves nothing.
pub fn find_failures(unit: &Unit, is_wanted: impl Fn(Check) -> bool) -> Vec<(Check, Input)> {
    let program = unit.lower();
    let (mut checks, mut tester) =
        (Check::all_in(&program), Tester::new(&program, QUICK_SPARE_FUEL));
    checks.retain(|&it| is_wanted(it));
    if !checks.is_empty() {
        tester.sample();
        let open = tester.unrefuted(&checks);
        Prover::new().find_failures(&program, &open, QUICK_STEPS, &mut |it| tester.confirm(&it));
    }
    checks.into_iter().filter_map(|it| Some((it, tester.failures.remove(&it)?.input))).collect()
}

/// Has the prover try those `checks` of `program` that its `tester` has not refuted.
fn prove(prover: Prover, program: &Program, checks: &[Check], tester: &mut Tester) -> Safety {
    prover.prove_safe(program, &tester.unrefuted(checks), &mut |it| tester.confirm(&it))
}

fn distinct(invariants: Vec<Invariant>) -> Vec<Invariant> {
    let mut by_place = BTreeMap::<usize, Vec<Invariant>>::new();
    for invariant in invariants {
        let known = by_place.entry(invariant.origin.span().start()).or_default();
        known.extend((!known.contains(&invariant)).then_some(invariant));
    }
    by_place.into_values().flatten().collect()
}
