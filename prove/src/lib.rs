//! Proves for all inputs that two programs behave alike, or that the checks of one never fail.
//!
//! A search that is not trusted writes a certificate, and a small checker follows it. Only the
//! checker can make a [`Proof`].
//!
//! ```
//! use whilec_prove::Prover;
//!
//! let sum = whilec_ir::parse("b0:\n  y = x + x\n  return y").unwrap();
//! let product = whilec_ir::parse("b0:\n  y = 2 * x\n  return y").unwrap();
//! let square = whilec_ir::parse("b0:\n  y = x * x\n  return y").unwrap();
//! assert!(Prover::new().prove(&sum, &product).is_ok());
//! assert!(Prover::new().prove(&sum, &square).is_err());
//! ```

mod checker;
mod safety;
mod search;
mod smt;
#[cfg(test)]
mod tests;

use std::fmt;

use whilec_ir::{Hints, Origin, Program};

use crate::checker::Theorem;
use crate::checker::certificate::Certificate;
use crate::checker::state::Pair;
use crate::checker::subject::Subject;
use crate::checker::terms::Terms;
pub use crate::checker::{Claim, Proof, Run};
pub use crate::safety::{Check, CheckKind, Invariant, InvariantKind, Safety};

/// Looks for proofs. Its budgets count steps, so it gives the same answer on every machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prover {
    claim: Claim,
    keeps_queries: bool,
    max_steps: Option<u64>,
}

/// Why there is no proof. The claim may be true all the same.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unproved {
    /// What could not be shown.
    pub obstacle: Obstacle,
    /// Where in the first program, or in a compile the source.
    pub origin: Origin,
}

/// What a search is given besides the two programs.
#[doc(hidden)]
pub struct Aids<'a> {
    /// If a pass made the second program of the first, how to get its hints. They are asked for only
    /// if the proof is hard.
    pub pass: Option<&'a dyn Fn() -> Option<Box<dyn Hints>>>,
    /// Runs both programs, and tells whether they differ. The search stops if they do.
    pub refutes: &'a mut dyn FnMut(Suspect) -> bool,
}

/// An input that a failed attempt suggests.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Suspect {
    pub run: Run,
    /// About how many steps it takes to show anything, or 0 if that is not known.
    pub steps: u64,
}

/// What a search could not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// That both programs read, or write, at the same time.
    Console,
    /// That they write the same.
    Output,
    /// That they fail alike.
    Failure,
    /// That they finish with the same results.
    Results,
    /// That a loop of only one of them ends.
    Termination,
    /// That a recursion of only one of them ends.
    Recursion,
    /// Enough about the variables where paths join.
    Invariant,
    /// Anything, within its budget.
    Budget,
    /// Anything, since a program is not valid IR.
    InvalidProgram,
    /// That its certificate is right: the checker refused it for want of this.
    Refused(&'static str),
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Obstacle::Console => "it was not shown that both read or write here",
            Obstacle::Output => "it was not shown that both write the same here",
            Obstacle::Failure => "it was not shown that both fail alike",
            Obstacle::Results => "it was not shown that both finish with the same results",
            Obstacle::Termination => "it was not shown that this loop ends",
            Obstacle::Recursion => "it was not shown that this recursion ends",
            Obstacle::Invariant => "no invariant was found that says enough here",
            Obstacle::Budget => "the search ran out of steps here",
            Obstacle::InvalidProgram => "the IR is not valid",
            Obstacle::Refused(what) => return write!(f, "the checker was not shown that {what}"),
        })
    }
}

impl From<Obstacle> for Unproved {
    fn from(obstacle: Obstacle) -> Unproved {
        Unproved { obstacle, origin: Origin::default() }
    }
}

impl Prover {
    /// A prover of [`Claim::Equivalent`].
    pub fn new() -> Prover {
        Prover::default()
    }

    /// Makes it prove `claim`.
    #[must_use]
    pub fn claiming(mut self, claim: Claim) -> Prover {
        self.claim = claim;
        self
    }

    /// What it tries to prove.
    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// Makes its proofs keep their [queries](Proof::queries).
    #[must_use]
    pub fn keeping_queries(mut self, keeps: bool) -> Prover {
        self.keeps_queries = keeps;
        self
    }

    /// Gives each attempt at two programs about so many `steps` at most.
    #[doc(hidden)]
    #[must_use]
    pub fn within(mut self, steps: u64) -> Prover {
        self.max_steps = Some(steps);
        self
    }

    /// Proves the claim of any two programs.
    pub fn prove(&self, a: &Program, b: &Program) -> Result<Proof, Unproved> {
        self.prove_with(a, b, Aids { pass: None, refutes: &mut |_| false })
    }

    /// Like [`prove`](Prover::prove), with `aids`.
    #[doc(hidden)]
    pub fn prove_with(&self, a: &Program, b: &Program, aids: Aids) -> Result<Proof, Unproved> {
        if let Some(proof) = checker::check_identical(a, b) {
            return Ok(proof);
        }
        let subjects = subjects(a, b)?;
        let (certificate, mut terms) = search::search(&subjects, self, aids)?;
        self.check(&subjects, &Theorem::Alike(self.claim), &certificate, &mut terms)
    }

    /// Proves that `run` of `program` never ends, and never asks for more to read.
    #[doc(hidden)]
    pub fn prove_endless(&self, program: &Program, run: Run) -> Result<Proof, Unproved> {
        let subjects = subjects(program, program)?;
        let (certificate, mut terms) = search::search_endless(&subjects, run.clone())?;
        self.check(&subjects, &Theorem::Endless(run), &certificate, &mut terms)
    }

    fn check(
        &self,
        subjects: &Pair<Subject>,
        theorem: &Theorem,
        certificate: &Certificate,
        terms: &mut Terms,
    ) -> Result<Proof, Unproved> {
        let mut proof = checker::check(subjects, theorem, certificate, terms)
            .map_err(|refusal| Obstacle::Refused(refusal.0))?;
        if self.keeps_queries {
            proof.queries = smt::queries(certificate, terms);
        }
        Ok(proof)
    }
}

fn subjects<'p>(a: &'p Program, b: &'p Program) -> Result<Pair<Subject<'p>>, Obstacle> {
    let (left, right) = Subject::new(a).zip(Subject::new(b)).ok_or(Obstacle::InvalidProgram)?;
    Ok(Pair([left, right]))
}
