//! The checker. Beside it, a proof trusts only the IR: its integers, `verify` and `CallGraph`.
//!
//! # The theorem
//!
//! If [`check`] accepts, then for all start values and inputs the two programs read and write the
//! same things in the same order. Also, both run forever, or both fail in the same kind of way, or
//! both finish with the same results. Runs have no limit on time, depth or size. Under
//! [`Claim::EquivalentIfAssumed`], this leaves out the runs in which an `assume` of the left fails.
//!
//! Two more [theorems](Theorem) are about the left program alone: that no run fails at certain
//! places, and that one given run never ends. The right side is then idle throughout.
//!
//! The certificate may be anything. A term of it gets into the state of a run only through the table
//! that comes with it, which panics at a handle that it has not made.
//!
//! # Why
//!
//! Take two real runs from one input, and follow the certificate, keeping a valuation of the symbols
//! under which the symbolic state describes the real pair.
//!
//! - A move keeps that so. A read gives a value only to a symbol that is newer than all whose values
//!   matter: those of the state, of the rank of the last point, and of the scope's inputs. A jump
//!   gives new values to the symbols that its substitution replaces, which are no inputs.
//! - A pure call is a function of its arguments and the globals that it uses. So what it was seen to
//!   return is a fact about [`Function::Returns`](terms::Function) and `Result`, for any other time.
//! - At [`End::Cases`](certificate::End) the true case is taken, so `Absurd` is never reached.
//! - Reads and writes happen only together. A read that finds no integer fails on both sides.
//! - At `Apply` the outer frames and their valuation wait. The runs go on at the contract's entry,
//!   with a valuation of their own. If they come to its `Return`, its inputs have kept their values,
//!   and no global outside the footprints has changed. The valuation that waited goes on, extended
//!   with the outputs. A side that takes no part in the contract waits as it is.
//! - So the walk stops only at `Finish`, where the runs have ended alike. If it never stops, leave
//!   out each `Apply` that returns, which counts as no step. What is left still passes points
//!   forever, since the segments between points form trees, and each way from one to the next is a
//!   `Jump` or the entry to a contract. Were one side to stand still from some time on, its rank would
//!   fall on each, which it cannot forever. So both run forever.
//! - Likewise, a run of one program that ends comes to a `Finish`. That is refused for a failure that
//!   `Safe` rules out, and always for `Endless`.

pub(crate) mod axioms;
pub(crate) mod certificate;
pub(crate) mod facts;
pub(crate) mod lemmas;
pub(crate) mod results;
pub(crate) mod semantics;
pub(crate) mod state;
pub(crate) mod subject;
pub(crate) mod terms;
mod theorem;
pub(crate) mod trie;
mod walk;

use whilec_ir::Program;

use self::certificate::Certificate;
use self::state::Pair;
pub(crate) use self::state::Side;
use self::subject::Subject;
use self::terms::Terms;
pub(crate) use self::theorem::Theorem;
pub use self::theorem::{Claim, Run};
pub(crate) use self::walk::{Refusal, resume};

/// The checker's word that a claim is true. Nothing else can make one.
#[derive(Clone, Debug)]
pub struct Proof {
    /// Only this module can fill it in.
    _checked: (),
    pub(crate) queries: String,
}

impl Proof {
    /// The arithmetic that it rests on, as SMT-LIB 2 queries that must all be `unsat`, if the prover
    /// was [keeping](crate::Prover::keeping_queries) them.
    pub fn queries(&self) -> &str {
        &self.queries
    }

    /// This proof, resting also on the `queries` of those that it was chained with.
    #[doc(hidden)]
    #[must_use]
    pub fn with_queries(mut self, queries: &str) -> Proof {
        self.queries += queries;
        self
    }
}

/// Checks that `certificate` proves `theorem` of the two `subjects`.
pub(crate) fn check(
    subjects: &Pair<Subject>,
    theorem: &Theorem,
    certificate: &Certificate,
    terms: &mut Terms,
) -> Result<Proof, Refusal> {
    walk::check_all(subjects, theorem, certificate, terms)
        .map(|()| Proof { _checked: (), queries: String::new() })
}

/// A program behaves as it does itself.
pub(crate) fn check_identical(left: &Program, right: &Program) -> Option<Proof> {
    left.is_identical_to(right).then_some(Proof { _checked: (), queries: String::new() })
}
