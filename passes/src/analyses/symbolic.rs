//! The value of an operand as a polynomial in the names that SSA form would give it.
//!
//! A name stands for what it got when its definition last ran. That definition dominates every
//! place where the name turns up, so two polynomials at one place can be compared.

use rustc_hash::FxHashMap;
use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::Cfg;
use whilec_ir::{Block, Inst, InstKind, Location, Operand, Program, Var};

use super::loops::occurrences::Occurrences;

/// How many dominators are searched for the definition of a variable.
const MAX_CLIMB: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Name {
    /// What a variable holds at the start of a block where several of its definitions meet.
    Phi(Block, Var),
    /// The result of an instruction that algebra can say no more of.
    Result(Location),
}

pub(crate) type Symbolic = Polynomial<Name>;

pub(crate) struct SymbolicValues<'p> {
    body: &'p Program,
    cfg: &'p Cfg,
    definitions: Occurrences<'p>,
    results: FxHashMap<Location, Symbolic>,
}

impl<'p> SymbolicValues<'p> {
    /// The values of `body`, unless it has a loop with several entries.
    pub(crate) fn new(body: &'p Program, cfg: &'p Cfg) -> Option<SymbolicValues<'p>> {
        if !cfg.loops().iter().all(|of| cfg.loops().is_natural(of)) {
            return None;
        }
        let definitions = Occurrences::definitions(body, cfg, |_| true);
        let mut values = SymbolicValues { body, cfg, definitions, results: FxHashMap::default() };
        for (at, inst) in cfg.order().iter().flat_map(|&block| body.located(block)) {
            let result = values.evaluate(at, inst).filter(is_small);
            values.results.extend(result.map(|result| (at, result)));
        }
        Some(values)
    }

    fn evaluate(&self, at: Location, inst: &Inst) -> Option<Symbolic> {
        match inst.kind {
            InstKind::Copy(_, source) => self.of(source, at),
            InstKind::Binary(_, expr) if !expr.op.divides() => {
                self.of(expr.lhs, at)?.apply(expr.op, &self.of(expr.rhs, at)?)
            }
            _ => None,
        }
    }

    /// The value of `operand` just before `at`.
    pub(crate) fn of(&self, operand: Operand, at: Location) -> Option<Symbolic> {
        let name = match operand {
            Operand::Const(it) => return Some(Symbolic::constant(self.body.symbols().value(it))),
            Operand::Var(var) => self.name(var, at)?,
        };
        let known = if let Name::Result(at) = name { self.results.get(&at) } else { None };
        Some(known.cloned().unwrap_or_else(|| Symbolic::var(name)))
    }

    /// `value`, which is that at the start of `block`, in the names at the end of `predecessor`.
    pub(crate) fn across(
        &self,
        value: &Symbolic,
        predecessor: Block,
        block: Block,
    ) -> Option<Symbolic> {
        let mut is_known = true;
        let translated = value.substitute(|name| match name {
            Name::Phi(joined, var) if joined == block => {
                let incoming = self.of(var.into(), self.end_of(predecessor));
                is_known &= incoming.is_some();
                incoming.unwrap_or_default()
            }
            _ => Symbolic::var(name),
        });
        Some(translated).filter(|it| is_known && is_small(it))
    }

    fn name(&self, var: Var, mut at: Location) -> Option<Name> {
        let (cfg, all) = (self.cfg, self.definitions.of(var));
        match *all {
            [] => return Some(Name::Phi(self.body.entry(), var)),
            [only]
                if only.block() != at.block()
                    && cfg.dominators().dominates(only.block(), at.block()) =>
            {
                return Some(Name::Result(only));
            }
            _ => {}
        }
        let rank = |at: Location| (cfg.position(at.block()), at.index());
        let last_before = |end| all[..all.partition_point(|&it| rank(it) < end)].last().copied();
        for _ in 0..MAX_CLIMB {
            let block = at.block();
            if let Some(last) = last_before(rank(at)).filter(|it| it.block() == block) {
                return Some(Name::Result(last));
            }
            let Some(dominator) = cfg.dominators().parent(block) else {
                return Some(Name::Phi(block, var));
            };
            // Every block on a way from the dominator to here lies between the two, or in this loop.
            let headed = cfg.loops().headed_by(block);
            let end = headed.map_or(cfg.position(block), |of| cfg.loops().positions(of).end);
            let is_between = |it: Location| cfg.position(it.block()) > cfg.position(dominator);
            if cfg.sole_predecessor(block).is_none()
                && last_before((end, 0)).is_some_and(is_between)
            {
                return Some(Name::Phi(block, var));
            }
            at = self.end_of(dominator);
        }
        None
    }

    fn end_of(&self, block: Block) -> Location {
        Location::new(block, self.body.insts(block).len())
    }
}

fn is_small(value: &Symbolic) -> bool {
    value.terms().len() <= 6
        && value.degree() <= 2
        && value.coefficients().all(|it| it.bits() <= 64)
}
