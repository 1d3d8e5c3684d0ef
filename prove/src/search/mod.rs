//! The search for a certificate. Nothing here is trusted: a mistake can only cost a proof.
//!
//! Both programs are run side by side on symbols. Where paths join there is a point with an
//! invariant, and where both make a call there is a contract. Most compiles need only the cheapest
//! kind of invariant, so the kinds are tried in turn.

mod algebra;
mod alignment;
mod calls;
mod context;
mod contracts;
mod demand;
mod execution;
mod explorer;
mod formulas;
mod graph;
mod guesses;
mod invariants;
mod lattice;
mod path;
mod preview;
mod ranking;
mod recurrences;
mod samples;
mod solver;
mod stretches;
mod variables;

use std::collections::BTreeSet;

use whilec_ir::{Origin, Program};

use self::alignment::Alignment;
use self::context::Context;
use self::explorer::{Explorer, Impasse};
use self::guesses::{Guesser, LazyHints};
#[cfg(test)]
pub(crate) use self::solver::{Effort, Solver};
use crate::checker::certificate::Certificate;
use crate::checker::state::{Frame, Pair};
use crate::checker::subject::Subject;
use crate::checker::terms::{Function, Terms};
use crate::checker::{Claim, Side};
use crate::{Aids, Obstacle, Suspect, Unproved};

/// The most inputs that are drawn from the paths of one attempt.
const MAX_SUSPECTS: usize = 12;

/// One try at a certificate.
struct Attempt {
    precision: Precision,
    /// The steps that it may take, and how many more for each instruction of the programs.
    steps: (u64, u64),
    /// Whether it is only for a pass that may just have seemed to keep the handles of blocks.
    is_by_origins: bool,
}

#[rustfmt::skip]
const ATTEMPTS: [Attempt; 6] = [
    Attempt { precision: Precision::Classes,  steps: (  200_000,   200), is_by_origins: false },
    Attempt { precision: Precision::Affine,   steps: (  500_000,   400), is_by_origins: false },
    // Most faults show on a short path, which is quicker to find than to fail with all facts.
    Attempt { precision: Precision::Unrolled, steps: (   15_000,     0), is_by_origins: false },
    Attempt { precision: Precision::Facts,    steps: (4_000_000, 1_000), is_by_origins: false },
    Attempt { precision: Precision::Facts,    steps: (1_000_000,   250), is_by_origins: true  },
    Attempt { precision: Precision::Unrolled, steps: (  200_000,    10), is_by_origins: false },
];

/// What invariants may say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Precision {
    /// Which variables are equal. Of what a loop assigns, the value is given up at once.
    Classes,
    /// Affine equalities and congruences, and constants across calls.
    Affine,
    /// Also bounds, tests, available values and closed forms.
    Facts,
    /// There are none: loops and calls are unrolled. That is how inputs that refute are found.
    Unrolled,
}

impl Precision {
    /// How hard to try to show that two variables of one name are equal.
    fn effort(self) -> solver::Effort {
        if self < Precision::Facts { solver::Effort::LIGHT } else { solver::Effort::FULL }
    }
}

/// A certificate for `claim`, with the terms that it speaks of.
pub(crate) fn search(
    subjects: &Pair<Subject>,
    claim: Claim,
    aids: Aids,
) -> Result<(Certificate, Terms), Unproved> {
    let programs = Pair::from_fn(|side| subjects[side].program());
    let size: usize = programs.0.iter().map(|program| program.total_size()).sum();
    let mut alignment = Alignment::new(programs, aids.pass.is_some());
    let hints = LazyHints { make: aids.pass.unwrap_or(&|| None), made: <_>::default() };
    let mut unproved = Unproved::from(Obstacle::Budget);
    for Attempt { precision, steps: (floor, factor), is_by_origins } in ATTEMPTS {
        if is_by_origins && !alignment.distrust_handles() {
            continue;
        }
        let (mut cx, mut guesser) = (Context::new(subjects, precision), Guesser::new(&hints));
        cx.allow(floor + factor * size as u64);
        let outcome = Explorer::new(&mut cx, &mut alignment, &mut guesser, claim, precision).run();
        whilec_ir::steps::add(cx.spent() as usize);
        let impasses = match outcome {
            Ok(certificate) => return Ok((certificate, cx.terms)),
            Err(impasses) => impasses,
        };
        // The most precise attempt that came to an end says best what is missing.
        let Impasse { obstacle, state, .. } = &impasses[0];
        let is_telling = *obstacle != Obstacle::Budget || unproved.obstacle == Obstacle::Budget;
        if is_telling && !is_by_origins && precision != Precision::Unrolled {
            let origin = origin(&state.machines[Side::Left].frame, programs[Side::Left]);
            unproved = Unproved { obstacle: *obstacle, origin };
        }
        let telling =
            impasses.iter().filter(|it| it.obstacle != Obstacle::Budget).take(MAX_SUSPECTS);
        if telling.filter_map(|impasse| suspect(impasse, &mut cx)).any(&mut *aids.refutes) {
            break;
        }
    }
    Err(unproved)
}

/// The source of what `frame` runs next, or else of the last thing that its body does.
fn origin(frame: &Frame, program: &Program) -> Origin {
    let body = program.body(frame.body);
    let has_text = |origin: &Origin| !origin.span().range().is_empty();
    let last = body
        .all_insts()
        .map(|inst| inst.origin)
        .filter(has_text)
        .max_by_key(|it| it.span().start());
    frame.at.map(|at| body.origin(at)).filter(has_text).or(last).unwrap_or_default()
}

/// An input that may lead to `impasse`, and make the programs differ there.
fn suspect(impasse: &Impasse, cx: &mut Context) -> Option<Suspect> {
    let terms = &mut cx.terms;
    let mut model = cx.solver.model(impasse.witness, &impasse.state.facts, terms)?;
    let names =
        cx.subjects.0.iter().flat_map(|it| it.program().symbols().named_vars()).map(|it| it.1);
    let start = names.collect::<BTreeSet<&str>>().into_iter().map(|name| {
        let term = terms.apply(Function::Start(name.into()), &[]);
        (name.to_owned(), model.of(term, terms))
    });
    let start = start.collect();
    let reads = impasse.reads.iter().map(|&symbol| {
        let term = terms.symbol(symbol);
        model.of(term, terms)
    });
    Some(Suspect { start, reads: reads.collect() })
}
