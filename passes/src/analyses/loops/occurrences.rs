//! Where each variable is assigned or read, in block order, so that a loop's share is one slice.

use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{InstKind, Int, Lists, Location, Operand, Program, Var};

/// For each variable, some of the reachable places that mention it.
pub(crate) struct Occurrences<'c> {
    cfg: &'c Cfg,
    places: Lists<Var, Location>,
}

impl<'c> Occurrences<'c> {
    /// The assignments within loops, and the others to the variables that are `wanted`.
    pub(crate) fn definitions(
        program: &Program,
        cfg: &'c Cfg,
        wanted: impl Fn(Var) -> bool,
    ) -> Self {
        let mut pairs = Vec::with_capacity(program.size());
        for &block in cfg.order() {
            let is_in_loop = cfg.loops().innermost(block).is_some();
            let all = program.located(block).filter_map(|(at, inst)| Some((inst.def()?, at)));
            pairs.extend(all.filter(|&(var, _)| is_in_loop || wanted(var)));
        }
        Occurrences { cfg, places: Lists::from_pairs(program.symbols().var_count(), &pairs) }
    }

    /// The reads within loops of the variables that are `wanted`, once for each mention.
    pub(crate) fn uses(program: &Program, cfg: &'c Cfg, wanted: impl Fn(Var) -> bool) -> Self {
        let mut pairs = Vec::new();
        for &block in cfg.order().iter().filter(|&&block| cfg.loops().innermost(block).is_some()) {
            let mut note = |var, at| pairs.extend(wanted(var).then_some((var, at)));
            for (at, inst) in program.located(block) {
                inst.for_each_use(|var| note(var, at));
            }
            let end = Location::new(block, program.insts(block).len());
            program.for_each_terminator_use(block, |var| note(var, end));
        }
        Occurrences { cfg, places: Lists::from_pairs(program.symbols().var_count(), &pairs) }
    }

    /// All the occurrences of `var`.
    #[inline]
    pub(crate) fn of(&self, var: Var) -> &[Location] {
        &self.places[var]
    }

    /// The occurrences of `var` in the blocks before `position`, and the others.
    fn split(&self, var: Var, position: usize) -> (&[Location], &[Location]) {
        let all = self.of(var);
        all.split_at(all.partition_point(|at| self.cfg.position(at.block()) < position))
    }

    /// The occurrences of `var` in a loop, inner loops included.
    pub(crate) fn in_loop(&self, var: Var, of: Loop) -> &[Location] {
        let (_, rest) = self.split(var, self.cfg.loops().positions(of).start);
        &rest[..rest.partition_point(|at| self.cfg.is_in_loop(at.block(), of))]
    }

    /// Of definitions: whether nothing in the loop changes `operand`.
    pub(crate) fn is_invariant(&self, operand: Operand, of: Loop) -> bool {
        let start = self.cfg.loops().positions(of).start;
        let next = operand.var().and_then(|var| self.split(var, start).1.first());
        next.is_none_or(|at| !self.cfg.is_in_loop(at.block(), of))
    }

    /// Of definitions: what the wanted `var` holds when the loop is entered. That is a constant, if it is plain
    /// to see, or else the variable itself.
    pub(crate) fn value_on_entry(&self, program: &Program, var: Var, of: Loop) -> Polynomial {
        self.constant_on_entry(program, var, of)
            .map_or_else(|| Polynomial::var(var), Polynomial::constant)
    }

    fn constant_on_entry(&self, program: &Program, var: Var, of: Loop) -> Option<Int> {
        let loops = self.cfg.loops();
        let &last = self.split(var, loops.positions(of).start).0.last()?;
        let InstKind::Copy(_, Operand::Const(constant)) = program.inst(last).kind else {
            return None;
        };
        // An assignment that stands before the enclosing loop is not redone for each entry.
        let is_redone = loops.parent(of).is_none_or(|it| self.cfg.is_in_loop(last.block(), it));
        (is_redone && self.cfg.dominators().dominates(last.block(), loops.header(of)))
            .then(|| program.symbols().value(constant))
    }
}
