//! Proofs for all inputs, and refutations that a run has confirmed.

mod passes;

use std::cell::LazyCell;
use std::iter;

use whilec_frontend::Unit;
use whilec_ir::{Hints, Int, Program};
use whilec_prove::{Aids, Suspect};
#[doc(inline)]
pub use whilec_prove::{Claim, Obstacle, Proof, Prover, Unproved};

pub use self::passes::{PassProver, PassVerdict, Proofs};
use crate::difftest::{Difference, Input, Runner, Trial};

/// How many integers follow those that a suspect names, for the reads that its path did not reach.
const SPARE_READS: usize = 16;
/// The steps that a run on a suspect may take, besides some for each instruction.
const CONFIRMING_FUEL: u64 = 100_000;

/// What is known of a claim about two programs.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The checker has accepted a certificate.
    Proved(Proof),
    /// The two have been run on an input, and differ.
    Refuted(Difference),
    /// Neither.
    Unknown(Unproved),
}

impl Verdict {
    /// The [queries](Proof::queries) of the proof, if this is one.
    pub fn queries(&self) -> &str {
        if let Verdict::Proved(proof) = self { proof.queries() } else { "" }
    }
}

/// Tries to prove the claim of `prover` about `first` and `second`, or else to refute it with an
/// input that the attempt suggests. While source is proved as it is lowered.
pub fn decide(prover: Prover, first: &Unit, second: &Unit) -> Verdict {
    let lowered = [first.lower(), second.lower()];
    judge(prover, lowered.each_ref(), None, || [first, second].map(Runner::of))
}

/// The verdict on two `programs`. Inputs are confirmed by the `runners`, which are made if needed.
fn judge<'p>(
    prover: Prover,
    [first, second]: [&Program; 2],
    pass: Option<&dyn Fn() -> Option<Box<dyn Hints>>>,
    runners: impl FnOnce() -> [Runner<'p>; 2],
) -> Verdict {
    let (runners, mut difference) = (LazyCell::new(runners), None);
    let fuel = CONFIRMING_FUEL + 10 * (first.total_size() + second.total_size()) as u64;
    let mut refutes = |suspect: Suspect| {
        let [reference, candidate] = &*runners;
        difference = [0, SPARE_READS].into_iter().find_map(|spare| {
            let start = suspect.start.iter().map(|(name, value)| (&**name, value.clone()));
            let reads = suspect.reads.iter().cloned().chain(iter::repeat_n(Int::ZERO, spare));
            let trial = Trial::new(reference, Input::new(start, reads), fuel);
            let is_left_out =
                prover.claim() == Claim::EquivalentIfAssumed && trial.expected.breaks_assumption();
            if is_left_out { None } else { trial.difference(reference, candidate) }
        });
        difference.is_some()
    };
    match prover.prove_with(first, second, Aids { pass, refutes: &mut refutes }) {
        Ok(proof) => Verdict::Proved(proof),
        Err(unproved) => difference.map_or(Verdict::Unknown(unproved), Verdict::Refuted),
    }
}
