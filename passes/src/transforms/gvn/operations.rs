//! Value numbering of instructions.

use whilec_ir::{BinOp, Expr, InstKind, Location, Operand, Program, Var};

use super::supply::Supply;
use crate::Remarks;
use crate::analyses::values::{Laws, Node, Value};

/// Numbers the instruction at `at`, and replaces it if its value can be had more cheaply.
#[inline]
pub(super) fn rewrite(
    program: &mut Program,
    at: Location,
    laws: Laws,
    supply: &mut Supply,
    remarks: &mut Remarks,
) {
    let (dest, value) = match program.inst(at).kind {
        InstKind::Read(dest) => (dest, supply.numbering.values.unknown()),
        InstKind::Copy(dest, source) => {
            let value = supply.value_of(program, source, at);
            supply.read(value);
            (dest, value)
        }
        InstKind::Binary(dest, expr) => {
            return Operation { at, dest, expr }.rewrite(program, laws, supply, remarks);
        }
        InstKind::Write(_) => {
            return program.inst(at).for_each_operand(|operand| {
                let value = supply.value_of(program, operand, at);
                supply.read(value);
            });
        }
    };
    supply.define(at, dest, value, false);
}

#[derive(Clone, Copy)]
struct Operation {
    at: Location,
    dest: Var,
    expr: Expr,
}

impl Operation {
    #[inline]
    fn rewrite(
        self,
        program: &mut Program,
        laws: Laws,
        supply: &mut Supply,
        remarks: &mut Remarks,
    ) {
        let Operation { at, dest, expr } = self;
        let operands = [expr.lhs, expr.rhs].map(|it| (it, supply.value_of(program, it, at)));
        let [(_, lhs), (_, rhs)] = operands;
        let value = supply.numbering.values.apply(lhs, expr.op, rhs, laws);
        let uses_algebra = laws == Laws::All;
        let is_copy = self.reuse(program, value, supply, remarks)
            || uses_algebra && self.use_remainder(program, value, supply, remarks);
        let frees = || operands.iter().any(|&it| supply.would_free(program, it, at).is_some());
        let is_replaced = is_copy
            || uses_algebra && frees() && self.shorten(program, value, [lhs, rhs], supply, remarks);
        if !is_replaced {
            supply.read(lhs);
            supply.read(rhs);
            if uses_algebra && expr.op == BinOp::Div {
                supply.note_division(lhs, rhs, at);
            }
        }
        supply.define(at, dest, value, !is_copy);
    }

    #[inline]
    fn reuse(
        self,
        program: &mut Program,
        value: Value,
        supply: &mut Supply,
        remarks: &mut Remarks,
    ) -> bool {
        let Operation { at, dest, expr } = self;
        let Some(operand) = supply.operand(program, value, at) else { return false };
        let from = operand.var().and_then(|_| supply.origin(program, value));
        remarks.changed_from("values reused", program.origin(at), from, || {
            let link = if operand.var().is_some() { "is already in" } else { "is always" };
            format!("{} {link} {}", program.symbols().show(expr), program.symbols().show(operand))
        });
        supply.edits.replace(at, InstKind::Copy(dest, operand));
        true
    }

    /// Replaces the last step of `a - a / b * b`.
    #[inline]
    fn use_remainder(
        self,
        program: &mut Program,
        value: Value,
        supply: &mut Supply,
        remarks: &mut Remarks,
    ) -> bool {
        if self.expr.op.divides() {
            return false;
        }
        let Some((temp, remainder)) = supply.remainder(program, value, self.at) else {
            return false;
        };
        self.report(program, remainder, remarks);
        supply.edits.replace(self.at, InstKind::Copy(self.dest, temp.into()));
        true
    }

    /// Computes `value` in one step from other values than its present `operands`.
    fn shorten(
        self,
        program: &mut Program,
        value: Value,
        operands: [Value; 2],
        supply: &mut Supply,
        remarks: &mut Remarks,
    ) -> bool {
        let Some((lhs, op, rhs)) = one_step(value, self.at, supply) else { return false };
        let is_read = |old: Value| [lhs, rhs].contains(&Part::Value(old));
        let is_gone = |(old, operand): (Value, Operand)| {
            !is_read(old) && supply.would_free(program, (operand, old), self.at).is_some()
        };
        if !operands.into_iter().zip([self.expr.lhs, self.expr.rhs]).any(is_gone) {
            return false;
        }
        let [lhs, rhs] = [lhs, rhs].map(|part| part.operand(program, self.at, supply));
        let shorter = Expr { op, lhs, rhs };
        self.report(program, shorter, remarks);
        supply.edits.replace(self.at, InstKind::Binary(self.dest, shorter));
        true
    }

    fn report(self, program: &Program, new: Expr, remarks: &mut Remarks) {
        let symbols = program.symbols();
        remarks.changed("operations simplified", program.origin(self.at), || {
            format!("{} equals {}", symbols.show(self.expr), symbols.show(new))
        });
    }
}

/// An operand that is yet to be fetched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// One that the supply [has](Supply::has).
    Value(Value),
    Constant(i64),
}

impl Part {
    pub(super) fn of(value: Value, at: Location, supply: &Supply) -> Option<Part> {
        supply.has(value, at).then_some(Part::Value(value))
    }

    pub(super) fn operand(
        self,
        program: &mut Program,
        at: Location,
        supply: &mut Supply,
    ) -> Operand {
        match self {
            Part::Value(value) => supply.operand(program, value, at).expect("the supply has it"),
            Part::Constant(constant) => program.symbols_mut().constant(constant).into(),
        }
    }
}

/// One operation that gives `value` from what there is at `at`.
fn one_step(value: Value, at: Location, supply: &Supply) -> Option<(Part, BinOp, Part)> {
    use BinOp::{Add, Mul, Rem, Sub};
    let values = &supply.numbering.values;
    let part = |value| Part::of(value, at, supply);
    match values.node(value) {
        Node::Op(dividend, Rem, divisor) => return Some((part(dividend)?, Rem, part(divisor)?)),
        Node::Offset(base, offset) if supply.has(base, at) => {
            let op = if offset < 0 { Sub } else { Add };
            return Some((Part::Value(base), op, Part::Constant(offset.checked_abs()?)));
        }
        Node::Offset(..) | Node::Sum(_) => {}
        _ => return None,
    }
    let linear = values.linear(value);
    Some(match (&linear.terms[..], linear.constant) {
        (&[(x, -1)], constant) => (Part::Constant(constant), Sub, part(x)?),
        (&[(x, multiple)], 0) => (part(x)?, Mul, Part::Constant(multiple.into())),
        (&[(x, 1), (y, 1)], 0) => (part(x)?, Add, part(y)?),
        (&[(x, 1), (y, -1)] | &[(y, -1), (x, 1)], 0) => (part(x)?, Sub, part(y)?),
        _ => return None,
    })
}
