//! The search for theorems about small programs that no pass relates.
//!
//! The paths between cut points are written down as a draft of a certificate, whose invariants must
//! satisfy some Horn clauses. Many are guessed, and those that the clauses do not keep are dropped.
//! If what is left is too weak, the draft is made again with finer cases or another schedule.

mod attempt;
mod clauses;
mod completion;
mod draft;
mod equivalence;
mod evaluation;
mod guesses;
mod houdini;
mod lemmas;
mod liveness;
mod names;
mod outline;
mod partition;
mod pruning;
mod safety;
mod schedule;
mod simulation;
mod spelling;
mod unrolling;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(crate) use self::clauses::Part;
use self::draft::{Product, Sharing};
pub(crate) use self::equivalence::Stage;
use self::guesses::Pool;
use self::liveness::Liveness;
use self::names::Names;
use self::outline::Outline;
use self::partition::Partition;
pub(crate) use self::safety::{Finding, Findings};
use self::schedule::Schedule;
use self::unrolling::Unrolling;
use super::Precision;
use super::context::Context;
use crate::Suspect;
use crate::checker::state::Pair;
use crate::checker::subject::Subject;
use crate::checker::terms::Terms;
use crate::checker::{Side, Theorem};

/// About how many paths of one program, and of each of two, may lead from a cut to the next.
const MAX_PATHS: usize = 32;
const MAX_PAIRED_PATHS: usize = 256;
/// How many levels of a recursion are unfolded in the search for inputs.
const UNFOLDED_LEVELS: [usize; 2] = [1, 4];

pub(crate) type Parts = IndexSet<Part, FxBuildHasher>;
/// Runs an input, and gives the part that this refutes, if any.
pub(crate) type Confirm<'c> = &'c mut dyn FnMut(Suspect) -> Option<Part>;

pub(crate) struct Inference<'a, 'p> {
    cx: Context<'a, 'p>,
    theorem: Theorem,
    outlines: Pair<Outline>,
    liveness: Liveness,
    names: Names,
    /// The polynomial equations of all attempts. A case with few samples profits from the others.
    equations: Pool,
}

impl<'a, 'p> Inference<'a, 'p> {
    pub(crate) fn new(subjects: &'a Pair<Subject<'p>>, theorem: Theorem) -> Self {
        let max_paths = if theorem.sides()[Side::Right] { MAX_PAIRED_PATHS } else { MAX_PATHS };
        let outlines = Pair::from_fn(|side| Outline::new(subjects[side].program(), max_paths));
        let (cx, (liveness, names, equations)) =
            (Context::new(subjects, Precision::Facts), Default::default());
        Inference { cx, theorem, outlines, liveness, names, equations }
    }

    /// The terms that its certificates speak of.
    pub(crate) fn into_terms(self) -> Terms {
        whilec_ir::steps::add(self.cx.spent() as usize);
        self.cx.terms
    }

    /// Allows this many steps from now on, and a few for each instruction.
    pub(crate) fn allow(&mut self, steps: u64) {
        let size: usize = self
            .theorem
            .sides()
            .members()
            .map(|it| self.cx.subjects[it].program().total_size())
            .sum();
        self.cx.grant(steps + 20 * size as u64);
    }

    fn sharing(&self) -> Sharing {
        if let Theorem::Safe(_) = self.theorem { Sharing::Unchanged } else { Sharing::Terms }
    }

    /// Runs `action` with at most `steps` of what is left of the budget.
    fn within<T>(&mut self, steps: u64, action: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.cx.restrict(steps);
        let result = action(self);
        self.cx.restore(limit);
        result
    }

    /// Looks for inputs that refute the `open` parts, for about so many `steps`, and removes those.
    pub(crate) fn refute(&mut self, open: &mut Parts, steps: u64, confirm: Confirm) {
        let is_recursive =
            self.outlines.0.iter().any(|it| it.procedures().any(|body| it.is_recursive(body)));
        let levels = &UNFOLDED_LEVELS[..if is_recursive { 2 } else { 1 }];
        for &unfolded in levels {
            self.within(steps / levels.len() as u64, |this| {
                let mut product = Product::new(Schedule { unfolded, ..Schedule::LOCKSTEP });
                if !open.is_empty()
                    && let Some(system) = product.draft(&Partition::default(), this)
                {
                    Unrolling::new(&system, this.theorem.sides()[Side::Right], &mut this.cx)
                        .run(open, confirm);
                }
            });
        }
    }
}
