//! Constant propagation over the flat lattice.

use std::cmp::Ordering;
use std::fmt;

use whilec_ir::flow::{Algebra, FlowGraph};
use whilec_ir::{BinOp, Block, Int, Location, Relation, Var};

use super::dependences::forget_dependents;
use crate::dataflow::{Analysis, Direction, Edge, EntityMap, Lattice};

/// The most bits in a constant that is computed at compile time.
pub(crate) const MAX_FOLDED_BITS: usize = 4096;

/// What is known of one variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Constant {
    /// No value has reached it: the bottom.
    Undef,
    /// It has this value on every path.
    Known(Int),
    /// It is not a constant: the top.
    #[default]
    Nac,
}

impl Lattice for Constant {
    #[inline]
    fn join(&mut self, other: &Constant) -> bool {
        *self = match (&*self, other) {
            (Constant::Nac, _) | (_, Constant::Undef) => return false,
            (ours, theirs) if ours == theirs => return false,
            (Constant::Undef, theirs) => theirs.clone(),
            _ => Constant::Nac,
        };
        true
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Constant::Undef => f.write_str("UNDEF"),
            Constant::Known(value) => value.fmt(f),
            Constant::Nac => f.write_str("NAC"),
        }
    }
}

/// What is known of every variable.
pub type Constants = EntityMap<Var, Constant>;

/// Finds the variables that have one value on every path.
pub struct ConstantPropagation<'g, G> {
    graph: &'g G,
    at_entry: Constants,
    is_conditional: bool,
}

impl<'g, G: FlowGraph> ConstantPropagation<'g, G> {
    /// The book's analysis, which takes both arms of every test.
    /// The variables in `unknown` start as NAC, and the others as UNDEF.
    pub fn plain(graph: &'g G, unknown: impl IntoIterator<Item = Var>) -> Self {
        let mut at_entry = Constants::filled(graph.symbols().var_count(), &Constant::Undef);
        unknown.into_iter().for_each(|var| at_entry.set(var, Constant::Nac));
        ConstantPropagation { graph, at_entry, is_conditional: false }
    }

    /// The optimiser's analysis. It follows executable edges only, and knows `0 * x` and `x - x`.
    /// Every variable starts as NAC, since any may be an input, but for the locals of a procedure.
    pub fn conditional(graph: &'g G) -> Self {
        let mut at_entry = Constants::top();
        graph.symbols().zeroed().for_each(|var| at_entry.set(var, Constant::Known(Int::ZERO)));
        ConstantPropagation { graph, at_entry, is_conditional: true }
    }

    /// What `constants` say of `term`.
    #[inline]
    pub fn evaluate(&self, term: G::Term, constants: &Constants) -> Constant {
        self.graph.evaluate(term, &FlatAlgebra { constants, is_conditional: self.is_conditional })
    }

    /// Whether `lhs relation rhs` holds in some state that `constants` describe.
    #[inline]
    fn may_hold(
        &self,
        lhs: G::Term,
        relation: Relation,
        rhs: G::Term,
        constants: &Constants,
    ) -> bool {
        let is_reflexive = lhs == rhs;
        match (self.evaluate(lhs, constants), self.evaluate(rhs, constants)) {
            (Constant::Known(lhs), Constant::Known(rhs)) => relation.holds(lhs.cmp(&rhs)),
            (Constant::Nac, _) if is_reflexive => relation.holds(Ordering::Equal),
            (lhs, rhs) => lhs != Constant::Undef && rhs != Constant::Undef,
        }
    }
}

impl<G: FlowGraph> Analysis for ConstantPropagation<'_, G> {
    type Fact = Constants;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Constants {
        Constants::filled(self.graph.symbols().var_count(), &Constant::Undef)
    }

    fn boundary(&self) -> Constants {
        self.at_entry.clone()
    }

    #[inline]
    fn transfer(&self, at: Location, constants: &mut Constants) {
        self.graph.for_each_def(at, |var, term| {
            let value = term.map_or(Constant::Nac, |term| self.evaluate(term, constants));
            constants.set(var, value);
        });
    }

    #[inline]
    fn transfer_edge(&self, from: Block, to: Block, constants: &mut Constants) -> Edge {
        if !self.is_conditional {
            return Edge::Executable;
        }
        let may_hold = |lhs, relation, rhs| self.may_hold(lhs, relation, rhs, constants);
        let mut is_executable = self.graph.is_feasible(from, to, may_hold);
        self.graph.for_each_condition(from, to, |lhs, relation, rhs| {
            is_executable &= may_hold(lhs, relation, rhs);
        });
        if is_executable { Edge::Executable } else { Edge::Dead }
    }

    fn hasten(&self, blocks: &[Block], earlier: &Constants, constants: &mut Constants) {
        if self.is_conditional {
            forget_dependents(self.graph, blocks, earlier, constants);
        }
    }
}

struct FlatAlgebra<'c> {
    constants: &'c Constants,
    is_conditional: bool,
}

impl Algebra for FlatAlgebra<'_> {
    type Value = Constant;

    #[inline]
    fn constant(&self, value: Int) -> Constant {
        // Spreading a huge literal would make the program huge.
        let is_huge = self.is_conditional && value.bits() > MAX_FOLDED_BITS;
        if is_huge { Constant::Nac } else { Constant::Known(value) }
    }

    #[inline(always)]
    fn variable(&self, var: Var) -> Constant {
        self.constants.get(var)
    }

    fn with_itself(&self, var: Var, op: BinOp) -> Constant {
        match self.variable(var) {
            Constant::Nac if self.is_conditional && op == BinOp::Sub => Constant::Known(Int::ZERO),
            value => self.binary(value.clone(), op, value),
        }
    }

    #[inline]
    fn binary(&self, lhs: Constant, op: BinOp, rhs: Constant) -> Constant {
        use Constant::{Known, Nac, Undef};
        let zero_absorbs = self.is_conditional && op == BinOp::Mul;
        match (lhs, rhs) {
            (Nac, Nac) => Nac,
            (Known(zero), Known(_) | Nac) | (Known(_) | Nac, Known(zero))
                if zero_absorbs && zero.is_zero() =>
            {
                Known(zero)
            }
            (Known(lhs), Known(rhs)) => op.eval(&lhs, &rhs, MAX_FOLDED_BITS).map_or(Nac, Known),
            (Undef, _) | (_, Undef) if zero_absorbs => Undef,
            (Nac, _) | (_, Nac) => Nac,
            (Undef, _) | (_, Undef) => Undef,
        }
    }
}
