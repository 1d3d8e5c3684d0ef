//! Finds an operand for a value: a constant, a variable that holds it, or a new temporary that
//! saves it from where it was last made.

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use whilec_ir::cfg::Cfg;
use whilec_ir::{
    BinOp, Executions, Expr, Inst, InstKind, Location, Operand, Origin, Program, UseCounts, Var,
};

use crate::analyses::values::{Node, Numbering, Value};
use crate::transforms::edit::{Edits, mark_rewritten};

/// The variable that stands for a value, and the place where it gets it.
#[derive(Clone, Copy)]
struct Leader {
    var: Var,
    /// The statement before which it has it.
    before: Location,
    is_operation: bool,
    is_read: bool,
}

pub(super) struct Leaders {
    pub(super) numbering: Numbering,
    pub(super) edits: Edits,
    pub(super) cfg: Arc<Cfg>,
    by_value: SecondaryMap<Value, Option<Leader>>,
    /// The temporary that saves the value of a variable before a statement.
    saves: FxHashMap<(Var, Location), Var>,
    /// The last instruction that divided a pair of values.
    divisions: FxHashMap<(Value, Value), Location>,
    use_counts: Arc<UseCounts>,
}

impl Leaders {
    pub(super) fn new(program: &Program) -> Leaders {
        let mut by_value = SecondaryMap::new();
        by_value.resize(program.size());
        Leaders {
            numbering: Numbering::new(program),
            edits: Edits::default(),
            cfg: program.cfg(),
            by_value,
            saves: FxHashMap::default(),
            divisions: FxHashMap::default(),
            use_counts: program.use_counts(),
        }
    }

    /// The value that `operand` has at `at`.
    #[inline]
    pub(super) fn value_of(&mut self, program: &Program, operand: Operand, at: Location) -> Value {
        self.numbering.value_of(operand, program.symbols()).unwrap_or_else(|| {
            let value = self.numbering.values.unknown();
            let var = operand.var().expect("a constant has a value");
            self.numbering.assign(var, value);
            self.by_value[value] =
                Some(Leader { var, before: at, is_operation: false, is_read: true });
            value
        })
    }

    /// Notes that an instruction reads `value`.
    #[inline]
    pub(super) fn read(&mut self, value: Value) {
        self.by_value[value].iter_mut().for_each(|leader| leader.is_read = true);
    }

    /// Notes that the instruction at `at` gives `var` the value `value`.
    #[inline]
    pub(super) fn define(&mut self, at: Location, var: Var, value: Value, is_operation: bool) {
        self.numbering.assign(var, value);
        if self.dominating(value, at).is_none() {
            let before = Location::new(at.block(), at.index() + 1);
            self.by_value[value] = Some(Leader { var, before, is_operation, is_read: false });
        }
    }

    /// Removes the operation that made `value`, which nothing reads any more.
    pub(super) fn discard(&mut self, value: Value) {
        if let Some(Leader { var, before, .. }) = self.by_value[value].take() {
            self.edits.remove(Location::new(before.block(), before.index() - 1));
            if self.numbering.holds(var, value) {
                let unknown = self.numbering.values.unknown();
                self.numbering.assign(var, unknown);
            }
        }
    }

    pub(super) fn note_division(&mut self, dividend: Value, divisor: Value, at: Location) {
        self.divisions.insert((dividend, divisor), at);
    }

    /// The leader of `value`, if every path to `at` passes it.
    #[inline]
    fn dominating(&self, value: Value, at: Location) -> Option<Leader> {
        self.by_value[value].filter(|leader| {
            let block = leader.before.block();
            block == at.block() || self.cfg.dominators().dominates(block, at.block())
        })
    }

    /// Where every path to `at` has computed `value`, for a remark.
    pub(super) fn origin(&self, program: &Program, value: Value, at: Location) -> Option<Origin> {
        let Leader { before, .. } =
            self.dominating(value, at).filter(|leader| leader.is_operation)?;
        Some(program.origin(Location::new(before.block(), before.index() - 1)))
    }

    /// The place of the operation that made `operand`, if only the statement at `at` needs it.
    #[inline]
    pub(super) fn dying_definition(
        &self,
        program: &Program,
        (operand, value): (Operand, Value),
        at: Location,
    ) -> Option<Location> {
        let Leader { var, before, is_operation, is_read } = self.by_value[value]?;
        let is_overwritten =
            || before.block() == at.block() && program.get(at).and_then(Inst::def) == Some(var);
        let is_only_use = !is_read && (self.use_counts.is_read_once(var) || is_overwritten());
        (is_operation && operand == var.into() && is_only_use).then_some(before)
    }

    /// Whether [`operand`](Leaders::operand) can give `value` at `at`.
    #[inline]
    pub(super) fn has(&self, value: Value, at: Location) -> bool {
        self.numbering.values.constant(value).is_some()
            || self.dominating(value, at).is_some()
            || self.numbering.holder(value).is_some()
    }

    /// An operand that has `value` at `at`.
    #[inline]
    pub(super) fn operand(
        &mut self,
        program: &mut Program,
        value: Value,
        at: Location,
    ) -> Option<Operand> {
        if let Some(constant) = self.numbering.values.constant(value) {
            return Some(program.symbols_mut().constant(constant).into());
        }
        let leader = self.dominating(value, at);
        let first = leader.map(|leader| leader.var).filter(|&var| self.numbering.holds(var, value));
        let holder = first.or_else(|| self.numbering.holder(value));
        let var = holder.or_else(|| leader.map(|leader| self.save(program, leader)))?;
        self.read(value);
        Some(var.into())
    }

    fn save(&mut self, program: &mut Program, Leader { var, before, .. }: Leader) -> Var {
        *self.saves.entry((var, before)).or_insert_with(|| {
            let temp = program.symbols_mut().new_temp();
            let origin = program.origin(before).restricted_to(Executions::Generated);
            let save = Inst::new(InstKind::Copy(temp, var.into()), origin);
            self.edits.insert_before(before, save);
            temp
        })
    }

    /// If `value` is `a % b`, and the block of `at` has computed `a / b`, computes it there.
    /// Coming first, it takes over the test for zero, so that the quotient can die.
    pub(super) fn remainder(
        &mut self,
        program: &mut Program,
        value: Value,
        at: Location,
    ) -> Option<(Var, Expr)> {
        let Node::Op(dividend, BinOp::Rem, divisor) = self.numbering.values.node(value) else {
            return None;
        };
        let division = *self.divisions.get(&(dividend, divisor))?;
        let quotient = program.inst(division).expr().filter(|_| division.block() == at.block())?;
        let (temp, expr) = (program.symbols_mut().new_temp(), Expr { op: BinOp::Rem, ..quotient });
        let inst = Inst::new(InstKind::Binary(temp, expr), program.origin(division));
        self.edits.insert_before(division, inst);
        // A run whose divisor is zero no longer gets that far.
        mark_rewritten(program, division);
        Some((temp, expr))
    }
}
