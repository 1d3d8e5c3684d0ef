//! Tests the claims of warnings against runs.

mod lowered;
mod source;

use std::collections::BTreeSet;

use whilec_frontend::{Source, Unit, UnitRef};
use whilec_ir::claim::Claim;
use whilec_ir::{Block, Body, Diagnostic, Location, Program, Span, Var};

use crate::difftest::{Fault, Reference, Trial};

/// Gives the warnings about a program that claim to hold for every run.
pub type FindWarnings = fn(&Source, &Unit) -> Vec<(Claim, Diagnostic)>;

/// The first of `warnings` that a trial refutes. They are about `unit`, which was parsed from
/// `source`, and lowered to `lowered`.
pub(super) fn refute(
    warnings: &[(Claim, Diagnostic)],
    source: &Source,
    unit: &Unit,
    lowered: &Program,
    reference: &Reference,
) -> Option<Fault> {
    if warnings.is_empty() {
        return None;
    }
    reference.trials.iter().find_map(|trial| {
        let seen = Observations::of(unit, lowered, trial);
        let (_, refuted) = warnings.iter().find(|(claim, it)| seen.refute(*claim, it.span))?;
        let warning = format!("{}: {}", source.position(refuted.span.start()), refuted.message);
        Some(Fault::FalseWarning { warning, input: trial.input.clone() })
    })
}

/// What one run did that a claim may deny.
#[derive(Default)]
struct Observations {
    control: ControlFlow,
    /// The places of the divisions that had a divisor other than 0.
    nonzero_divisors: BTreeSet<Span>,
    /// The instructions that assigned a value that was read.
    used_values: BTreeSet<(Body, Location)>,
    /// The headers of the loops that it went round, and later left.
    loops_left: BTreeSet<(Body, Block)>,
    /// The loads and stores of cells that it got past.
    valid_accesses: BTreeSet<(Body, Location)>,
    entered: BTreeSet<Body>,
    returned: BTreeSet<Body>,
    /// The variables that were not 0 when their procedure returned.
    nonzero_at_return: BTreeSet<(Body, Var)>,
}

/// Where a run went in the source.
#[derive(Default)]
struct ControlFlow {
    /// The places of the statements, tests and comparisons that it got to.
    reached: BTreeSet<Span>,
    /// The results of those tests and comparisons.
    results: BTreeSet<(Span, bool)>,
}

impl Observations {
    fn of(unit: &Unit, lowered: &Program, trial: &Trial) -> Observations {
        let mut seen = lowered::observe(lowered, trial);
        // Lowering leaves no trace of `skip`, `true` and `false`, or of a test as a whole.
        if let UnitRef::While(ast) = unit.view() {
            seen.control = source::observe(ast, trial);
        }
        seen
    }

    fn refute(&self, claim: Claim, place: Span) -> bool {
        match claim {
            Claim::Unreachable => {
                let [start, end] = [place.start(), place.end()].map(|at| Span::new(at, at));
                let mut starting_within = self.control.reached.range(start..end);
                starting_within.any(|span| !span.range().is_empty() && span.end() <= place.end())
            }
            Claim::ConstantTest(holds) => self.control.results.contains(&(place, !holds)),
            Claim::ZeroDivisor => self.nonzero_divisors.contains(&place),
            Claim::UnusedValue(body, at) => self.used_values.contains(&(body, at)),
            Claim::EndlessLoop(body, header) => self.loops_left.contains(&(body, header)),
            Claim::BadIndex(body, at) => self.valid_accesses.contains(&(body, at)),
            Claim::NeverCalled(body) => self.entered.contains(&body),
            Claim::NeverReturns(body) => self.returned.contains(&body),
            Claim::ZeroResult(body, var) => self.nonzero_at_return.contains(&(body, var)),
        }
    }
}
