//! All that can be found out about two programs: by runs, and then by the prover.

use whilec_frontend::Unit;
use whilec_ir::{CallGraph, Program};
use whilec_passes::{Pipeline, find_pass};
use whilec_prove::{Claim, Prover};

use super::endless::{Rivals, Wait};
use super::passes::judge_pass;
use super::{CONFIRMING_FUEL, Verdict, decide};
use crate::difftest::{self, Difference, Evidence, is_assumption};

/// The outcome of [`compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether the programs behave alike wherever the assumptions of the first hold.
    pub verdict: Verdict,
    /// Whether the first has an assumption, so that the verdict may leave inputs out.
    pub assumes: bool,
    /// What the runs showed, unless it was a difference.
    pub evidence: Option<Evidence>,
    /// If the verdict is unknown: an input on which one has ended, and the other goes on for far
    /// longer. That is not certain to be a difference.
    pub unfinished: Option<Difference>,
}

/// Tries to refute that `first` and `second` behave alike, and then to prove it.
pub fn compare(prover: Prover, first: &Unit, second: &Unit) -> Comparison {
    let prover = prover.claiming(Claim::EquivalentIfAssumed);
    let lowered = [first.lower(), second.lower()];
    let assumes = lowered[0].bodies().any(|(_, body)| body.all_insts().any(is_assumption));
    let refuted = |it| Comparison {
        verdict: Verdict::Refuted(it),
        assumes,
        evidence: None,
        unfinished: None,
    };
    let evidence = match difftest::compare(first, second) {
        Ok(evidence) => evidence,
        Err(difference) => return refuted(difference),
    };
    let rivals = Rivals::new(prover, lowered.each_ref());
    if let Some(difference) =
        evidence.lopsided.first().and_then(|it| rivals.endless_difference(it, CONFIRMING_FUEL))
    {
        return refuted(difference);
    }
    let (verdict, mut unfinished) = (decide(prover, first, second), None);
    if let Verdict::Unknown(_) = verdict {
        let others = evidence.lopsided.iter().skip(1);
        let endless = others.filter_map(|it| rivals.endless_difference(it, CONFIRMING_FUEL));
        let waited = evidence.lopsided.iter().filter_map(|it| rivals.wait(it));
        match endless.map(Wait::Differs).chain(waited).next() {
            Some(Wait::Differs(difference)) => return refuted(difference),
            Some(Wait::StillRunning(runs)) => unfinished = Some(runs),
            None => {}
        }
    }
    Comparison { verdict, assumes, evidence: Some(evidence), unfinished }
}

/// If just one of the `programs` is recursive, the two with a loop in place of that, and the queries
/// of the proof that this changes nothing. The prover pairs loops with loops, and calls with calls.
pub(super) fn as_loops(prover: Prover, programs: &[Program; 2]) -> Option<([Program; 2], String)> {
    let recursive = programs.each_ref().map(is_recursive);
    let index = usize::from(recursive[1]);
    let pass = find_pass("tail-recursion").filter(|_| recursive[0] != recursive[1])?;
    let mut iterative = programs.clone();
    Pipeline::new().then_shared(pass.clone()).run(&mut iterative[index]);
    if is_recursive(&iterative[index]) {
        return None;
    }
    match judge_pass(
        prover.claiming(Claim::Equivalent),
        &*pass,
        [&programs[index], &iterative[index]],
    ) {
        Verdict::Proved(proof) => Some((iterative, proof.queries().to_owned())),
        _ => None,
    }
}

fn is_recursive(program: &Program) -> bool {
    let calls = CallGraph::of(program);
    program.bodies().any(|(body, _)| calls.is_recursive(body) && calls.is_reachable(body))
}
