//! Walks ahead from an edge with what is known on it, to find the tests that it decides.

use std::cmp::Ordering;

use smallvec::SmallVec;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::flow::Term;
use whilec_ir::{Block, InstKind, Operand, Program, Terminator, Test, Var};

use crate::analyses::{RangeAnalysis, Ranges};
use crate::dataflow::{Analysis, Edge};

/// The most instructions, terminators included, along one path.
const MAX_LENGTH: usize = 20;
/// The most undecided tests that are copied along one path.
const MAX_FORKS: usize = 2;

/// A private copy of the way ahead.
pub(super) enum Route {
    /// Rejoins the program.
    To(Block),
    /// A copy of `block` that jumps on. If it had a test, that has this `outcome`.
    Through { block: Block, outcome: Option<bool>, next: Box<Route> },
    /// A copy of `block` that keeps its test.
    Fork { block: Block, test: Test, arms: Box<[Route; 2]> },
}

impl Route {
    /// The number of instructions and tests that it adds to the program.
    pub(super) fn cost(&self, program: &Program) -> usize {
        match self {
            Route::To(_) => 0,
            Route::Through { block, next, .. } => program.insts(*block).len() + next.cost(program),
            Route::Fork { block, arms, .. } => {
                let [yes, no] = &**arms;
                program.insts(*block).len() + 1 + yes.cost(program) + no.cost(program)
            }
        }
    }
}

/// What is known on the way, and what has been spent.
#[derive(Clone)]
struct PathState {
    ranges: Ranges,
    true_tests: SmallVec<[Test; 4]>,
    /// The variables that depend on a constant assigned just before the edge. Only for their sake
    /// is an undecided test copied: other decisions beyond it are found from their own edges.
    flags: SmallVec<[Var; 4]>,
    /// The loops whose headers have been copied.
    copied_headers: SmallVec<[Loop; 2]>,
    length: usize,
    copied: usize,
    forks: usize,
}

pub(super) struct Explorer<'a> {
    pub(super) program: &'a Program,
    pub(super) cfg: &'a Cfg,
    pub(super) analysis: &'a RangeAnalysis<'a, Program>,
    /// The block that the edge leaves.
    pub(super) from: Block,
    /// The most instructions and tests that one path may add.
    pub(super) allowance: usize,
}

impl Explorer<'_> {
    /// The indices of the edges that are worth threading, given the `ranges` at the end of the block.
    pub(super) fn routes(&self, ranges: &Ranges) -> impl Iterator<Item = (usize, Route)> {
        let successors = match self.program.successors(self.from) {
            [yes, no] if yes == no => &[],
            successors => successors,
        };
        let is_small_join = |&(_, &to): &(usize, &Block)| {
            self.program.insts(to).len() <= self.allowance
                && may_start_route(self.program, self.cfg, to)
        };
        successors.iter().enumerate().filter(is_small_join).filter_map(|(edge, &to)| {
            let path = self.follow_edge(self.from, to, self.start(ranges))?;
            Some((edge, self.explore(to, path)?))
        })
    }

    fn start(&self, ranges: &Ranges) -> PathState {
        let recent = |block| self.program.insts(block).iter().rev().take(MAX_LENGTH);
        let flags = recent(self.from).filter_map(|inst| match inst.kind {
            InstKind::Copy(var, Operand::Const(_)) => Some(var),
            _ => None,
        });
        let guard = self.cfg.sole_predecessor(self.from);
        let guard = guard.and_then(|guard| self.program.terminator(guard).condition_for(self.from));
        let still_holds = |test: &Test| {
            self.program.insts(self.from).len() <= MAX_LENGTH
                && recent(self.from).all(|inst| test.vars().all(|var| inst.def() != Some(var)))
        };
        PathState {
            ranges: ranges.clone(),
            true_tests: guard.filter(still_holds).into_iter().collect(),
            flags: flags.collect(),
            copied_headers: SmallVec::new(),
            length: 0,
            copied: 0,
            forks: 0,
        }
    }

    /// `path` after the edge from `from` to `to`, unless no run takes that.
    fn follow_edge(&self, from: Block, to: Block, mut path: PathState) -> Option<PathState> {
        path.true_tests.extend(self.program.terminator(from).condition_for(to));
        let edge = self.analysis.transfer_edge(from, to, &mut path.ranges);
        (edge == Edge::Executable).then_some(path)
    }

    /// A route that starts with a copy of `block` and saves at least one test.
    fn explore(&self, block: Block, mut path: PathState) -> Option<Route> {
        path.length += self.program.insts(block).len() + 1;
        path.copied += self.program.insts(block).len();
        if path.length > MAX_LENGTH
            || path.copied + path.forks > self.allowance
            || self.program.successors(block).is_empty()
        {
            return None;
        }
        path.copied_headers.extend(self.cfg.loops().headed_by(block));
        self.run_through(block, &mut path);
        let (test, targets) = match *self.program.terminator(block) {
            Terminator::Return => return None,
            Terminator::Goto(next) => {
                let next = Box::new(self.explore(next, path)?);
                return Some(Route::Through { block, outcome: None, next });
            }
            Terminator::Branch(test, targets) => (test, targets),
        };
        let Some(holds) = self.decide(test, &path) else {
            return self.fork(block, test, targets, path);
        };
        let target = targets[usize::from(!holds)];
        let is_profitable = path.forks == 0 || test.vars().any(|var| path.flags.contains(&var));
        let stop = self.rejoin(block, target, &path).filter(|_| is_profitable);
        let further =
            self.follow_edge(block, target, path).and_then(|path| self.explore(target, path));
        Some(Route::Through { block, outcome: Some(holds), next: Box::new(further.or(stop)?) })
    }

    fn run_through(&self, block: Block, path: &mut PathState) {
        for (at, inst) in self.program.located(block) {
            self.analysis.transfer(at, &mut path.ranges);
            let Some(dest) = inst.def() else { continue };
            path.true_tests.retain(|test| test.vars().all(|var| var != dest));
            let mut is_flag = false;
            inst.for_each_use(|var| is_flag |= path.flags.contains(&var));
            path.flags.retain(|flag| *flag != dest);
            path.flags.extend(is_flag.then_some(dest));
        }
    }

    fn fork(
        &self,
        block: Block,
        test: Test,
        targets: [Block; 2],
        mut path: PathState,
    ) -> Option<Route> {
        path.forks += 1;
        if path.forks > MAX_FORKS || path.flags.is_empty() {
            return None;
        }
        let [yes, no] =
            targets.map(|to| self.explore(to, self.follow_edge(block, to, path.clone())?));
        if yes.is_none() && no.is_none() {
            return None;
        }
        let yes = yes.or_else(|| self.rejoin(block, targets[0], &path))?;
        let no = no.or_else(|| self.rejoin(block, targets[1], &path))?;
        Some(Route::Fork { block, test, arms: Box::new([yes, no]) })
    }

    fn decide(&self, test: Test, path: &PathState) -> Option<bool> {
        let range = |operand| self.analysis.evaluate(Term::Operand(operand), &path.ranges);
        let by_range = range(test.lhs).decide(test.relation, range(test.rhs));
        by_range.or_else(|| path.true_tests.iter().find_map(|&known| implied(known, test)))
    }

    /// The jump from a copy of `last` to `target`, unless it would enter a loop at the side.
    fn rejoin(&self, last: Block, target: Block, path: &PathState) -> Option<Route> {
        let cfg = self.cfg;
        // Coming round again to the one way on from the header makes that the new header.
        let moves_header = |of: Loop| {
            last == cfg.loops().header(of)
                && cfg.is_in_loop(self.from, of)
                && cfg.sole_predecessor(target) == Some(last)
                && self.program.successors(last).iter().any(|&to| !cfg.is_in_loop(to, of))
        };
        let mut reentered = path.copied_headers.iter().filter(|&&of| cfg.is_in_loop(target, of));
        let is_allowed = match (reentered.next(), reentered.next()) {
            (None, _) => true,
            (Some(&of), None) => moves_header(of),
            _ => false,
        };
        is_allowed.then_some(Route::To(target))
    }
}

/// Whether `block` is a join from which a test is near enough to be decided.
pub(super) fn may_start_route(program: &Program, cfg: &Cfg, mut block: Block) -> bool {
    if cfg.predecessors(block).is_empty() || cfg.sole_predecessor(block).is_some() {
        return false;
    }
    let mut length = 0;
    loop {
        length += program.insts(block).len() + 1;
        match *program.terminator(block) {
            Terminator::Goto(next) if length < MAX_LENGTH => block = next,
            terminator => return terminator.test().is_some() && length <= MAX_LENGTH,
        }
    }
}

/// The outcome of `test` where `known` holds, if they compare the same operands and it has one.
fn implied(known: Test, test: Test) -> Option<bool> {
    let is_alike = |known: &Test| (known.lhs, known.rhs) == (test.lhs, test.rhs);
    let known = [known, known.swapped()].into_iter().find(is_alike)?;
    let possible = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
    let mut outcomes =
        possible.filter(|&it| known.relation.holds(it)).map(|it| test.relation.holds(it));
    let first = outcomes.next()?;
    outcomes.all(|outcome| outcome == first).then_some(first)
}
