//! Partial-redundancy elimination by lazy code motion (Knoop, Rüthing and Steffen), in the form
//! with insertions on edges (Drechsler and Stadel).
//!
//! Needs: very busy expressions, available expressions.
//! Leaves: where some paths to a computation have its value already, the others compute it too, as
//! late as they can, and the computation reuses it. No path computes more than it did.
//! An expression that would need many insertions for each of its computations stays as it is.

use cranelift_entity::SecondaryMap;
use whilec_ir::{Block, Executions, Inst, Location, Program};

use super::cse::reuse_available;
use super::hoist::compute_early;
use crate::analyses::anticipation::{Anticipation, Barrier};
use crate::analyses::{AvailableExpressions, Expression, Expressions};
use crate::dataflow::{Analysis, BitSet, Direction, Edge, Must, SetLattice, sweep};
use crate::{Pass, Remarks};

/// The most edges that an expression is inserted on, for each place that computes it. Without a
/// bound, many expressions and a wide join would add their product to the program.
const MAX_INSERTIONS_PER_COMPUTATION: usize = 2;

pub(crate) struct Pre;

impl Pass for Pre {
    fn name(&self) -> &str {
        "pre"
    }

    fn description(&self) -> &str {
        "remove computations that are repeated on some paths, by lazy code motion"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let insertions = find_insertions(program);
        for Insertion { from, to, computations } in &insertions {
            let is_only_edge = program.successors(*from).len() == 1;
            let block = if is_only_edge { *from } else { program.split_edge(*from, *to) };
            if computations.iter().any(Inst::has_effect) {
                // A run that fails on this edge now skips the start of the block.
                let overtaken = program.insts_mut(*to).iter_mut().take_while(|it| !it.has_effect());
                overtaken.for_each(|it| it.origin = it.origin.restricted_to(Executions::SomePaths));
            }
            for inst in computations {
                let why = "only some paths here lacked";
                compute_early(program, block, inst, "expressions inserted", why, remarks);
            }
        }
        if !insertions.is_empty() {
            reuse_available(program, remarks);
        }
    }
}

/// What an edge must compute, so that later computations become fully redundant.
struct Insertion {
    from: Block,
    to: Block,
    computations: Vec<Inst>,
}

/// An expression is inserted on an edge that it is delayed to, if it cannot be delayed past it.
fn find_insertions(program: &Program) -> Vec<Insertion> {
    let expressions = Expressions::repeated(program);
    if expressions.count() == 0 {
        return Vec::new();
    }
    let anticipation = Anticipation::new(program, &expressions, Barrier::BackEdges);
    let earliest = earliest(program, &expressions, &anticipation);
    let delay = Delay { program, expressions: &expressions, earliest };
    let cfg = program.cfg();
    let mut at_joins = SecondaryMap::<Block, Option<Set>>::new();
    let mut on_edges = Vec::new();
    sweep(program, &delay, |at, delayed| {
        let from = at.block();
        if at.index() == 0 && cfg.sole_predecessor(from).is_none() {
            at_joins[from] = Some((**delayed).clone());
        }
        if program.get(at).is_none() {
            for &to in program.successors(from) {
                if cfg.sole_predecessor(to).is_none() {
                    let mut delayed = delayed.clone();
                    delay.transfer_edge(from, to, &mut delayed);
                    on_edges.extend((!delayed.is_empty()).then_some((from, to, delayed)));
                }
            }
        }
    });
    on_edges.dedup_by_key(|&mut (from, to, _)| (from, to));
    let mut counts = SecondaryMap::<Expression, usize>::new();
    let mut too_many = Set::empty(expressions.count());
    for (_, to, stopped) in &mut on_edges {
        at_joins[*to].iter().for_each(|passing| stopped.subtract(passing));
        let mut counted = stopped.clone();
        counted.subtract(&too_many);
        for expression in counted.iter() {
            counts[expression] += 1;
            let allowed =
                MAX_INSERTIONS_PER_COMPUTATION * anticipation.computation_count(expression);
            if counts[expression] > allowed {
                too_many.insert(expression);
            }
        }
    }
    let insertions = on_edges.into_iter().map(|(from, to, mut stopped)| {
        stopped.subtract(&too_many);
        let computations = stopped.iter().map(|it| anticipation.next_computation(it, to).clone());
        Insertion { from, to, computations: computations.collect() }
    });
    insertions.filter(|insertion| !insertion.computations.is_empty()).collect()
}

type Set = BitSet<Expression>;

/// For each edge out of each block, the expressions that are anticipated beyond it, are not
/// available on it, and cannot be computed any sooner.
fn earliest(
    program: &Program,
    expressions: &Expressions<Program>,
    anticipation: &Anticipation,
) -> SecondaryMap<Block, [Set; 2]> {
    let nothing = Set::empty(expressions.count());
    let mut at_start = SecondaryMap::with_default(nothing.clone());
    let mut passing_through = SecondaryMap::with_default(nothing.clone());
    // There is no edge into the program to insert on, so nothing moves up into its entry.
    sweep(program, anticipation, |at, after| {
        let block = at.block();
        if block == program.entry() {
            return;
        }
        if program.get(at).is_none() {
            passing_through[block] = (**after).clone();
        }
        anticipation.kill(at, &mut passing_through[block]);
        if at.index() == 0 {
            let mut before = after.clone();
            anticipation.transfer(at, &mut before);
            at_start[block] = (*before).clone();
        }
    });
    let mut earliest = SecondaryMap::with_default([nothing.clone(), nothing]);
    sweep(program, &AvailableExpressions::new(expressions), |at, available| {
        let from = at.block();
        if program.get(at).is_none() {
            for (set, &to) in earliest[from].iter_mut().zip(program.successors(from)) {
                *set = at_start[to].clone();
                set.subtract(&passing_through[from]);
                set.subtract(available);
            }
        }
    });
    earliest
}

/// The expressions whose computation can be put off from their earliest edges to a point.
struct Delay<'a> {
    program: &'a Program,
    expressions: &'a Expressions<'a, Program>,
    earliest: SecondaryMap<Block, [Set; 2]>,
}

impl Analysis for Delay<'_> {
    type Fact = Must<Expression>;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Must<Expression> {
        Must::bottom(self.expressions.count())
    }

    fn boundary(&self) -> Must<Expression> {
        Set::empty(self.expressions.count()).into()
    }

    #[inline]
    fn transfer(&self, at: Location, delayed: &mut Must<Expression>) {
        self.expressions.computed_at(at).iter().for_each(|&computed| delayed.remove(computed));
    }

    #[inline]
    fn transfer_edge(&self, from: Block, to: Block, delayed: &mut Must<Expression>) -> Edge {
        let edge = usize::from(self.program.successors(from)[0] != to);
        delayed.union(&self.earliest[from][edge]);
        Edge::Executable
    }
}
