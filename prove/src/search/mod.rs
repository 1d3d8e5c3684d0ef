//! The search for a certificate. Nothing here is trusted: a mistake can only cost a proof.
//!
//! Both programs are run side by side on symbols. Where paths join there is a point with an
//! invariant, and where both make a call there is a contract. Most compiles need only the cheapest
//! kind of invariant, so the kinds are tried in turn. Programs that no pass relates also get the
//! costlier search of [`inference`].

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
mod inference;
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

use whilec_ir::{Int, Origin, Program};

use self::alignment::Alignment;
use self::context::Context;
use self::explorer::{Explorer, Impasse};
use self::guesses::{Guesser, LazyHints};
use self::inference::Stage;
pub(crate) use self::inference::{Finding, Findings, Inference, Part, Parts};
use self::solver::Model;
#[cfg(test)]
pub(crate) use self::solver::{Effort, Solver};
use crate::checker::certificate::Certificate;
use crate::checker::state::{Frame, Pair};
use crate::checker::subject::Subject;
use crate::checker::terms::{Function, Terms};
use crate::checker::{Claim, Side, Theorem};
use crate::{Aids, Obstacle, Prover, Run, Suspect, Unproved};

/// The most inputs that are drawn from the paths of one attempt.
const MAX_SUSPECTS: usize = 12;
/// The steps for a proof that one run never ends.
const ENDLESS_STEPS: u64 = 300_000;

/// One try at a certificate, or at an input that refutes.
#[derive(Clone, Copy)]
enum Method {
    Explore(Precision),
    /// The same, for a pass that may just have seemed to keep the handles of blocks.
    ExploreByOrigins(Precision),
    Infer(Stage),
    /// Unroll the clauses of [`inference`].
    Refute,
}

/// A method, the steps that it may take, and how many more for each instruction of the programs.
type Attempt = (Method, u64, u64);

#[rustfmt::skip]
const FOR_A_PASS: [Attempt; 6] = [
    (Method::Explore(Precision::Classes),         200_000,   200),
    (Method::Explore(Precision::Affine),          500_000,   400),
    // Most faults show on a short path, which is quicker to find than to fail with all facts.
    (Method::Explore(Precision::Unrolled),         15_000,     0),
    (Method::Explore(Precision::Facts),         4_000_000, 1_000),
    (Method::ExploreByOrigins(Precision::Facts), 1_000_000,   250),
    (Method::Explore(Precision::Unrolled),        200_000,    10),
];

#[rustfmt::skip]
const FOR_ANY_PAIR: [Attempt; 9] = [
    (Method::Explore(Precision::Classes),    50_000,   200),
    (Method::Explore(Precision::Affine),    100_000,   400),
    (Method::Explore(Precision::Unrolled),   15_000,     0),
    (Method::Refute,                         60_000,     0),
    (Method::Infer(Stage::Quick),           800_000,     0),
    (Method::Explore(Precision::Unrolled),  200_000,    10),
    (Method::Explore(Precision::Facts),     500_000, 1_000),
    (Method::Infer(Stage::Thorough),      8_000_000,     0),
    (Method::Refute,                        800_000,     0),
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
    &Prover { claim, max_steps, .. }: &Prover,
    aids: Aids,
) -> Result<(Certificate, Terms), Unproved> {
    let programs = Pair::from_fn(|side| subjects[side].program());
    let size: usize = programs.0.iter().map(|program| program.total_size()).sum();
    let mut alignment = Alignment::new(programs, aids.pass.is_some());
    let hints = LazyHints { make: aids.pass.unwrap_or(&|| None), made: <_>::default() };
    let mut unproved = Unproved::from(Obstacle::Budget);
    let attempts = if aids.pass.is_some() { &FOR_A_PASS[..] } else { &FOR_ANY_PAIR };
    for &(method, floor, factor) in attempts {
        let steps = floor.min(max_steps.unwrap_or(floor)) + factor * size as u64;
        let precision = match method {
            Method::ExploreByOrigins(_) if !alignment.distrust_handles() => continue,
            Method::Explore(precision) | Method::ExploreByOrigins(precision) => precision,
            Method::Infer(stage) => {
                match infer(subjects, Theorem::Alike(claim), stage, steps) {
                    Ok(found) => return Ok(found),
                    Err(Unproved { obstacle: Obstacle::Budget, .. }) => {}
                    Err(missing) => unproved = missing,
                }
                continue;
            }
            Method::Refute if refute(subjects, claim, steps, aids.refutes) => break,
            Method::Refute => continue,
        };
        let (mut cx, mut guesser) = (Context::new(subjects, precision), Guesser::new(&hints));
        cx.grant(steps);
        let outcome = Explorer::new(&mut cx, &mut alignment, &mut guesser, claim, precision).run();
        whilec_ir::steps::add(cx.spent() as usize);
        let impasses = match outcome {
            Ok(certificate) => return Ok((certificate, cx.terms)),
            Err(impasses) => impasses,
        };
        // The most precise attempt that came to an end says best what is missing.
        let Impasse { obstacle, state, .. } = &impasses[0];
        let is_telling = *obstacle != Obstacle::Budget || unproved.obstacle == Obstacle::Budget;
        if is_telling && matches!(method, Method::Explore(_)) && precision != Precision::Unrolled {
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

/// A certificate that `run` of the left program never ends.
pub(crate) fn search_endless(
    subjects: &Pair<Subject>,
    run: Run,
) -> Result<(Certificate, Terms), Unproved> {
    infer(subjects, Theorem::Endless(run), Stage::Thorough, ENDLESS_STEPS)
}

fn infer(
    subjects: &Pair<Subject>,
    theorem: Theorem,
    stage: Stage,
    steps: u64,
) -> Result<(Certificate, Terms), Unproved> {
    let mut inference = Inference::new(subjects, theorem);
    inference.allow(steps);
    let (found, terms) = (inference.prove(stage), inference.into_terms());
    found.map(|certificate| (certificate, terms))
}

/// Whether an input is found that `refutes` the claim.
fn refute(
    subjects: &Pair<Subject>,
    claim: Claim,
    steps: u64,
    refutes: &mut dyn FnMut(Suspect) -> bool,
) -> bool {
    let (mut inference, mut open) =
        (Inference::new(subjects, Theorem::Alike(claim)), Parts::from_iter([Part::Whole]));
    inference.allow(steps);
    inference.refute(&mut open, steps, &mut |it| refutes(it).then_some(Part::Whole));
    open.is_empty()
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
    let mut model = cx.solver.model(impasse.witness, &impasse.state.facts, &mut cx.terms)?;
    let start = start_values(&mut model, cx);
    let reads = impasse.reads.iter().map(|&symbol| {
        let term = cx.terms.symbol(symbol);
        model.of(term, &mut cx.terms)
    });
    Some(Suspect { run: Run { start, reads: reads.collect() }, steps: 0 })
}

/// What `model` makes of the start value of each variable.
fn start_values(model: &mut Model, cx: &mut Context) -> Vec<(String, Int)> {
    let names =
        cx.subjects.0.iter().flat_map(|it| it.program().symbols().named_vars()).map(|it| it.1);
    let start = names.collect::<BTreeSet<&str>>().into_iter().map(|name| {
        let term = cx.terms.apply(Function::Start(name.into()), &[]);
        (name.to_owned(), model.of(term, &mut cx.terms))
    });
    start.collect()
}
