//! Which variables hold the value of an expression: available assignments `x = e`.

use cranelift_entity::{EntityRef, entity_impl};
use whilec_ir::{Lists, Location, Program, Var};

use super::kill_sets::KillSets;
use super::{Expression, Expressions};
use crate::dataflow::{BitSet, Direction, GenKill, Must};

/// The claim that a certain variable holds a certain expression. They are numbered by expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Holding(u32);
entity_impl!(Holding, "holding");

pub(crate) struct Holders<'e> {
    program: &'e Program,
    expressions: &'e Expressions<'e, Program>,
    /// For each expression, the variables that it is ever assigned to, sorted.
    candidates: Lists<Expression, Var>,
    kills: KillSets<Holding>,
}

impl<'e> Holders<'e> {
    /// The analysis of the `wanted` ones of `expressions`.
    pub(crate) fn new(
        program: &'e Program,
        expressions: &'e Expressions<'e, Program>,
        wanted: &BitSet<Expression>,
    ) -> Self {
        let mut pairs = Vec::new();
        for (at, inst) in program.cfg().order().iter().flat_map(|&block| program.located(block)) {
            pairs.extend(expressions.at(at).filter(|&it| wanted.contains(it)).zip(inst.def()));
        }
        pairs.sort_unstable();
        pairs.dedup();
        let mut mentions = Vec::new();
        for (index, &(expression, holder)) in pairs.iter().enumerate() {
            let vars = expressions.expr(expression).vars().chain([holder]);
            mentions.extend(vars.map(|var| (var, Holding::new(index))));
        }
        let kills = KillSets::new(program.symbols().var_count(), pairs.len(), &mentions);
        let candidates = Lists::from_pairs(expressions.count(), &pairs);
        Holders { program, expressions, candidates, kills }
    }

    /// One of `holdings` that is about `expression`: that of `preferred`, if it is among them.
    pub(crate) fn find(
        &self,
        expression: Expression,
        preferred: Var,
        holdings: &BitSet<Holding>,
    ) -> Option<Holding> {
        let own = self.holding(expression, preferred).filter(|&it| holdings.contains(it));
        own.or_else(|| holdings.iter_range(self.candidates.range(expression)).next())
    }

    /// The variable that `holding` is about.
    pub(crate) fn var(&self, holding: Holding) -> Var {
        self.candidates.values()[holding.index()]
    }

    /// What the instruction at `at` makes true.
    #[inline]
    pub(crate) fn made_at(&self, at: Location) -> Option<Holding> {
        let expression = self.expressions.at(at)?;
        let holding = self.holding(expression, self.program.inst(at).def()?)?;
        (!self.expressions.is_killed_at(expression, at)).then_some(holding)
    }

    fn holding(&self, expression: Expression, holder: Var) -> Option<Holding> {
        let offset = self.candidates[expression].binary_search(&holder).ok()?;
        Some(Holding::new(self.candidates.range(expression).start + offset))
    }
}

impl GenKill for Holders<'_> {
    type Element = Holding;
    type Set = Must<Holding>;

    const FLOW: Direction = Direction::Forward;

    fn universe(&self) -> usize {
        self.candidates.values().len()
    }

    #[inline]
    fn kill(&self, at: Location, holdings: &mut BitSet<Holding>) {
        if let Some(var) = self.program.get(at).and_then(|inst| inst.def()) {
            self.kills.kill(var, holdings);
        }
    }

    #[inline]
    fn generate(&self, at: Location, holdings: &mut BitSet<Holding>) {
        if let Some(holding) = self.made_at(at) {
            holdings.insert(holding);
        }
    }
}
