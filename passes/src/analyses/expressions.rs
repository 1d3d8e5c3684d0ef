//! The universe of the analyses of expressions.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use whilec_ir::flow::{FlowGraph, Term};
use whilec_ir::{Expr, Lists, Location, Program, Var};

use super::kill_sets::KillSets;
use super::points::{Point, Points};
use crate::dataflow::BitSet;

/// A non-trivial arithmetic expression. They are numbered in order of first appearance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expression(u32);
entity_impl!(Expression, "expr");

/// The expressions of a graph, where each is computed, and what kills it.
pub struct Expressions<'g, G: FlowGraph> {
    graph: &'g G,
    terms: PrimaryMap<Expression, G::Term>,
    points: Points,
    computed: Lists<Point, Expression>,
    kills: KillSets<Expression>,
}

impl<'g, G: FlowGraph> Expressions<'g, G> {
    /// Every non-trivial expression of `graph`.
    pub fn new(graph: &'g G) -> Self {
        Expressions::select(graph, 1, |_| true)
    }

    /// Those that `is_wanted` and that occur at least `min_count` times.
    fn select(graph: &'g G, min_count: u32, is_wanted: impl Fn(G::Term) -> bool) -> Self {
        let mut counts = IndexMap::<G::Term, u32, FxBuildHasher>::default();
        let mut occurrences = Vec::new();
        let points = Points::number(graph, |point, at| {
            graph.for_each_computed(at, |term| {
                if is_wanted(term) {
                    let entry = counts.entry(term);
                    occurrences.push((point, entry.index()));
                    *entry.or_default() += 1;
                }
            });
        });
        let mut terms = PrimaryMap::new();
        let number = |(term, count)| (count >= min_count).then(|| terms.push(term));
        let numbers: Vec<Option<Expression>> = counts.into_iter().map(number).collect();
        let kept = occurrences.iter().filter_map(|&(point, term)| Some((point, numbers[term]?)));
        let computed = Lists::from_pairs(points.count(), &kept.collect::<Vec<_>>());
        let mut mentions = Vec::new();
        for (expression, &term) in &terms {
            graph.for_each_var(term, |var| mentions.push((var, expression)));
        }
        let kills = KillSets::new(graph.symbols().var_count(), terms.len(), &mentions);
        Expressions { graph, terms, points, computed, kills }
    }

    /// The number of expressions.
    pub fn count(&self) -> usize {
        self.terms.len()
    }

    /// What `expression` stands for.
    pub fn term(&self, expression: Expression) -> G::Term {
        self.terms[expression]
    }

    /// The expressions that the reachable statement at `at` computes.
    #[inline]
    pub fn computed_at(&self, at: Location) -> &[Expression] {
        &self.computed[self.points.of(at)]
    }

    /// Removes from `set` the expressions that mention a variable which `at` assigns.
    #[inline]
    pub(crate) fn kill(&self, at: Location, set: &mut BitSet<Expression>) {
        if !set.is_empty() {
            self.graph.for_each_def(at, |var, _| self.kills.kill(var, set));
        }
    }

    /// Whether `at` assigns a variable of `expression`.
    #[inline]
    pub(crate) fn is_killed_at(&self, expression: Expression, at: Location) -> bool {
        let mut is_killed = false;
        self.graph.for_each_def(at, |assigned, _| {
            self.graph.for_each_var(self.terms[expression], |var| is_killed |= var == assigned);
        });
        is_killed
    }
}

impl<'p> Expressions<'p, Program> {
    /// The expressions that occur more than once. No other can be redundant, so none needs a bit.
    pub(crate) fn repeated(program: &'p Program) -> Self {
        // Most temporaries are used once, which rules their expression out without hashing it.
        let mut uses = SecondaryMap::<Var, u8>::new();
        uses.resize(program.symbols().var_count());
        for block in program.blocks() {
            for var in program.insts(block).iter().filter_map(|it| it.expr()).flat_map(Expr::vars) {
                uses[var] = uses[var].saturating_add(1);
            }
        }
        Expressions::select(program, 2, |term| match term {
            Term::Expr(expr) => expr.vars().all(|var| uses[var] > 1),
            Term::Operand(_) => false,
        })
    }

    /// The operation that `expression` stands for.
    pub(crate) fn expr(&self, expression: Expression) -> Expr {
        match self.terms[expression] {
            Term::Expr(expr) => expr,
            Term::Operand(_) => unreachable!("an operand is a trivial expression"),
        }
    }

    /// The expression of the instruction at `at`, if it has a number.
    #[inline]
    pub(crate) fn at(&self, at: Location) -> Option<Expression> {
        self.computed_at(at).first().copied()
    }
}
