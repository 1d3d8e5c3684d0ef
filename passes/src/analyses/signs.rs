//! Detection of signs: which of `-`, `0` and `+` each variable may have.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt;

use whilec_ir::flow::{Algebra, FlowGraph};
use whilec_ir::{BinOp, Block, Int, Location, Relation, Var};

use crate::dataflow::{Analysis, Direction, Edge, EntityMap, Lattice};

/// The sign of an integer is how it compares with zero.
const SIGNS: [(Ordering, &str); 3] = [(Less, "-"), (Equal, "0"), (Greater, "+")];

/// A subset of `{-, 0, +}`. The default is all three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signs([bool; 3]);

impl Default for Signs {
    fn default() -> Signs {
        Signs([true; 3])
    }
}

impl FromIterator<Ordering> for Signs {
    fn from_iter<I: IntoIterator<Item = Ordering>>(signs: I) -> Signs {
        let mut set = Signs::NONE;
        signs.into_iter().for_each(|sign| set.0[(sign as i8 + 1) as usize] = true);
        set
    }
}

impl Signs {
    const NONE: Signs = Signs([false; 3]);

    fn iter(self) -> impl Iterator<Item = Ordering> {
        SIGNS.into_iter().zip(self.0).filter_map(|((sign, _), has)| has.then_some(sign))
    }

    /// Those with which `a relation b` may hold for some `b` with a sign in `other`.
    fn satisfying(self, relation: Relation, other: Signs) -> Signs {
        let may_hold = |a: Ordering, b| (a == b && a != Equal) || relation.holds(a.cmp(&b));
        self.iter().filter(|&a| other.iter().any(|b| may_hold(a, b))).collect()
    }
}

/// The signs that `a op b` may have, given those of `a` and `b`.
fn result(a: Ordering, op: BinOp, b: Ordering) -> Signs {
    let product = (a as i8 * b as i8).cmp(&0);
    match op {
        BinOp::Add if product == Less => Signs::default(),
        BinOp::Add => Signs::from_iter([a.then(b)]),
        BinOp::Sub => result(a, BinOp::Add, b.reverse()),
        BinOp::Mul => Signs::from_iter([product]),
        BinOp::Div | BinOp::Rem if b == Equal => Signs::NONE,
        BinOp::Div => Signs::from_iter([product, Equal]),
        BinOp::Rem => Signs::from_iter([a, Equal]),
    }
}

impl Lattice for Signs {
    fn join(&mut self, other: &Signs) -> bool {
        let joined = self.iter().chain(other.iter()).collect();
        std::mem::replace(self, joined) != joined
    }
}

impl fmt::Display for Signs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let members = SIGNS.into_iter().zip(self.0).filter_map(|(it, has)| has.then_some(it.1));
        write!(f, "{{{}}}", Vec::from_iter(members).join(", "))
    }
}

type State = EntityMap<Var, Signs>;

/// Finds the signs of variables. Each may start with any, and tests rule some out.
pub struct SignAnalysis<'g, G>(pub &'g G);

impl<G: FlowGraph> SignAnalysis<'_, G> {
    fn narrowed(&self, lhs: G::Term, relation: Relation, rhs: G::Term, state: &State) -> Signs {
        let [lhs, rhs] = [lhs, rhs].map(|it| self.0.evaluate(it, &SignAlgebra(state)));
        lhs.satisfying(relation, rhs)
    }

    /// Narrows `state` to where `lhs relation rhs` holds, and tells whether it may.
    fn assume(&self, lhs: G::Term, relation: Relation, rhs: G::Term, state: &mut State) -> bool {
        let mut may_hold = true;
        for (ours, relation, theirs) in [(lhs, relation, rhs), (rhs, relation.swapped(), lhs)] {
            let signs = self.narrowed(ours, relation, theirs, state);
            self.0.as_var(ours).into_iter().for_each(|var| state.set(var, signs));
            may_hold &= signs != Signs::NONE;
        }
        may_hold
    }
}

impl<G: FlowGraph> Analysis for SignAnalysis<'_, G> {
    type Fact = State;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> State {
        State::filled(self.0.symbols().var_count(), &Signs::NONE)
    }

    fn boundary(&self) -> State {
        let mut state = State::top();
        self.0.symbols().zeroed().for_each(|var| state.set(var, Signs::from_iter([Equal])));
        state
    }

    fn transfer(&self, at: Location, state: &mut State) {
        self.0.for_each_requirement(at, |lhs, relation, rhs| {
            self.assume(lhs, relation, rhs, state);
        });
        self.0.for_each_def(at, |var, term| {
            let signs = term.map(|term| self.0.evaluate(term, &SignAlgebra(state)));
            state.set(var, signs.unwrap_or_default());
        });
    }

    fn transfer_edge(&self, from: Block, to: Block, state: &mut State) -> Edge {
        let may_hold = |lhs, relation, rhs| self.narrowed(lhs, relation, rhs, state) != Signs::NONE;
        let mut is_executable = self.0.is_feasible(from, to, may_hold);
        self.0.for_each_condition(from, to, |lhs, relation, rhs| {
            is_executable &= self.assume(lhs, relation, rhs, state);
        });
        if is_executable { Edge::Executable } else { Edge::Dead }
    }
}

struct SignAlgebra<'s>(&'s State);

impl Algebra for SignAlgebra<'_> {
    type Value = Signs;

    fn constant(&self, value: Int) -> Signs {
        Signs::from_iter([value.cmp(&Int::ZERO)])
    }

    fn variable(&self, var: Var) -> Signs {
        self.0.get(var)
    }

    fn binary(&self, lhs: Signs, op: BinOp, rhs: Signs) -> Signs {
        lhs.iter().flat_map(|a| rhs.iter().flat_map(move |b| result(a, op, b).iter())).collect()
    }
}
