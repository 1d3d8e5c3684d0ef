//! Proofs for all inputs, and refutations that a run has confirmed.

mod assumption;
mod comparison;
mod endless;
mod passes;
mod verify;

use std::cell::LazyCell;
use std::iter;

use whilec_frontend::Unit;
use whilec_ir::{Hints, Int, Program};
use whilec_prove::{Aids, Run, Suspect};
#[doc(inline)]
pub use whilec_prove::{
    Check, CheckKind, Claim, Invariant, InvariantKind, Obstacle, Proof, Prover, Unproved,
};

pub use self::assumption::{BadAssumption, assuming};
pub use self::comparison::{Comparison, compare};
use self::endless::Rivals;
pub use self::passes::{PassProver, PassVerdict, Proofs};
pub use self::verify::{
    Annotation, CheckVerdict, Diagnosis, Judgement, State, Verification, find_failures, verify,
};
use crate::difftest::{Difference, Input, Runner, Scope, Trial};

/// How many integers follow those that a suspect names, for the reads that its path did not reach.
const SPARE_READS: usize = 16;
/// The steps that a run on a suspect may take, besides some for each instruction.
const CONFIRMING_FUEL: u64 = 100_000;
/// The steps that all the runs on suspects which are known to be long may take.
const LONG_FUEL: u64 = 40_000_000;
/// How many suspects are tried for a run that never ends.
const MAX_ENDLESS_TRIED: usize = 3;

/// What is known of a claim about two programs.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The checker has accepted a certificate.
    Proved(Proof),
    /// The two have been run on an input, and differ. That a run never ends, the checker has shown.
    Refuted(Difference),
    /// Neither.
    Unknown(Unproved),
}

impl Verdict {
    /// The [queries](Proof::queries) of the proof that it rests on, if any.
    pub fn queries(&self) -> &str {
        match self {
            Verdict::Proved(proof) => proof.queries(),
            Verdict::Refuted(difference) => &difference.queries,
            Verdict::Unknown(_) => "",
        }
    }
}

/// Tries to prove the claim of `prover` about `first` and `second`, or else to refute it with an
/// input that the attempt suggests. While source is proved as it is lowered.
pub fn decide(prover: Prover, first: &Unit, second: &Unit) -> Verdict {
    let lowered = [first.lower(), second.lower()];
    let runners = || [first, second].map(Runner::of);
    let Some((iterative, queries)) = comparison::as_loops(prover, &lowered) else {
        return judge(prover, lowered.each_ref(), None, runners);
    };
    match judge(prover, iterative.each_ref(), None, runners) {
        Verdict::Proved(proof) => Verdict::Proved(proof.with_queries(&queries)),
        other => other,
    }
}

/// The verdict on two `programs`. Inputs are confirmed by the `runners`, which are made if needed.
fn judge<'p>(
    prover: Prover,
    programs @ [first, second]: [&Program; 2],
    pass: Option<&dyn Fn() -> Option<Box<dyn Hints>>>,
    runners: impl FnOnce() -> [Runner<'p>; 2],
) -> Verdict {
    let (runners, mut difference) = (LazyCell::new(runners), None);
    let (mut long_fuel, mut endless_tries) = (LONG_FUEL, MAX_ENDLESS_TRIED);
    let mut refutes = |Suspect { run, steps }: Suspect| {
        let [reference, candidate] = &*runners;
        let extra = Some(steps.saturating_mul(2)).filter(|&it| it <= long_fuel).unwrap_or(0);
        long_fuel -= extra;
        let fuel = CONFIRMING_FUEL + 10 * (first.total_size() + second.total_size()) as u64 + extra;
        difference = [0, SPARE_READS].into_iter().find_map(|spare| {
            let trial = Trial::new(reference, input_of(&run, spare), fuel);
            let seen = scope(prover, first)
                .includes(&trial.expected)
                .then(|| trial.difference(reference, candidate));
            seen.flatten().or_else(|| {
                let rivals =
                    (spare > 0 && endless_tries > 0).then(|| Rivals::new(prover, programs))?;
                rivals.lopsided(&trial.input, fuel)?;
                endless_tries -= 1;
                rivals.endless_difference(&trial.input, fuel)
            })
        });
        difference.is_some()
    };
    let attempt = prover.prove_with(first, second, Aids { pass, refutes: &mut refutes });
    match (difference, attempt) {
        (Some(difference), _) => Verdict::Refuted(difference),
        (None, Ok(proof)) => Verdict::Proved(proof),
        (None, Err(unproved)) => Verdict::Unknown(unproved),
    }
}

/// The inputs that the claim of `prover` is about, where the first program is `first`.
fn scope(prover: Prover, first: &Program) -> Scope {
    if prover.claim() == Claim::EquivalentIfAssumed { Scope::assumed_by(first) } else { Scope::All }
}

/// The input of `run`, with `spare` more zeros to read.
fn input_of(run: &Run, spare: usize) -> Input {
    let start = run.start.iter().map(|(name, value)| (&**name, value.clone()));
    Input::new(start, run.reads.iter().cloned().chain(iter::repeat_n(Int::ZERO, spare)))
}
