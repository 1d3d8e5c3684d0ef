//! Value numbering of instructions.

use whilec_ir::{BinOp, Executions, Expr, Inst, InstKind, Location, Operand, Program, Var};

use super::leaders::Leaders;
use crate::analyses::values::{Laws, Node, Value};
use crate::{Claim, Remarks};

/// Numbers the instruction at `at`, and replaces it if its value can be had more cheaply.
#[inline]
pub(super) fn rewrite(
    program: &mut Program,
    at: Location,
    laws: Laws,
    leaders: &mut Leaders,
    remarks: &mut Remarks,
) {
    let (dest, value) = match program.inst(at).kind {
        InstKind::Read(dest) => (dest, leaders.numbering.values.unknown()),
        InstKind::Copy(dest, source) => {
            let value = leaders.value_of(program, source, at);
            leaders.read(value);
            (dest, value)
        }
        InstKind::Binary(dest, expr) => {
            return Operation { at, dest, expr }.rewrite(program, laws, leaders, remarks);
        }
        InstKind::Write(_) => {
            return program.inst(at).for_each_operand(|operand| {
                let value = leaders.value_of(program, operand, at);
                leaders.read(value);
            });
        }
    };
    leaders.define(at, dest, value, false);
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
        leaders: &mut Leaders,
        remarks: &mut Remarks,
    ) {
        let Operation { at, dest, expr } = self;
        let operands = [expr.lhs, expr.rhs].map(|it| (it, leaders.value_of(program, it, at)));
        let [(_, lhs), (_, rhs)] = operands;
        let uses_algebra = laws == Laws::All;
        if uses_algebra && expr.op.divides() && self.cancel(program, lhs, rhs, leaders, remarks) {
            return;
        }
        let value = leaders.numbering.values.apply(lhs, expr.op, rhs, laws);
        let is_copy = self.reuse(program, value, leaders, remarks)
            || uses_algebra && self.use_remainder(program, value, leaders, remarks);
        let frees =
            || operands.iter().any(|&it| leaders.dying_definition(program, it, at).is_some());
        let is_replaced = is_copy
            || uses_algebra
                && frees()
                && self.reassociate(program, value, [lhs, rhs], leaders, remarks);
        if !is_replaced {
            leaders.read(lhs);
            leaders.read(rhs);
            if uses_algebra && expr.op == BinOp::Div {
                leaders.note_division(lhs, rhs, at);
            }
        }
        leaders.define(at, dest, value, !is_copy);
    }

    #[inline]
    fn reuse(
        self,
        program: &mut Program,
        value: Value,
        leaders: &mut Leaders,
        remarks: &mut Remarks,
    ) -> bool {
        let Operation { at, dest, expr } = self;
        let Some(operand) = leaders.operand(program, value, at) else { return false };
        let (origin, symbols) = (program.origin(at), program.symbols());
        match operand {
            Operand::Const(constant) => {
                let claim = Claim::Result(expr, constant);
                remarks.proved("values reused", origin, None, claim, symbols, String::new);
            }
            Operand::Var(var) => {
                let from = leaders.origin(program, value, at);
                remarks.changed_from("values reused", origin, from, || {
                    format!("{} is already in {}", symbols.show(expr), symbols.show(var))
                });
            }
        }
        leaders.edits.replace(at, InstKind::Copy(dest, operand));
        true
    }

    /// Replaces `a * b / b` with `a`. A division of zero stays behind, to fail if `b` is zero;
    /// `range` removes it where `b` cannot be.
    fn cancel(
        self,
        program: &mut Program,
        product: Value,
        divisor: Value,
        leaders: &mut Leaders,
        remarks: &mut Remarks,
    ) -> bool {
        let Operation { at, dest, expr } = self;
        let Some(value) = leaders.numbering.values.cancel(product, expr.op, divisor) else {
            return false;
        };
        let Some(result) = leaders.operand(program, value, at) else { return false };
        let origin = program.origin(at);
        remarks.changed("operations simplified", origin, || {
            let symbols = program.symbols();
            format!("{} equals {}, unless it fails", symbols.show(expr), symbols.show(result))
        });
        let check = Expr { lhs: Operand::ZERO, ..expr };
        let check = InstKind::Binary(program.symbols_mut().new_temp(), check);
        leaders
            .edits
            .insert_before(at, Inst::new(check, origin.restricted_to(Executions::Generated)));
        leaders.edits.replace(at, InstKind::Copy(dest, result));
        leaders.read(divisor);
        leaders.define(at, dest, value, false);
        true
    }

    /// Replaces the last step of `a - a / b * b`.
    #[inline]
    fn use_remainder(
        self,
        program: &mut Program,
        value: Value,
        leaders: &mut Leaders,
        remarks: &mut Remarks,
    ) -> bool {
        if self.expr.op.divides() {
            return false;
        }
        let Some((temp, remainder)) = leaders.remainder(program, value, self.at) else {
            return false;
        };
        self.report(program, remainder, remarks);
        leaders.edits.replace(self.at, InstKind::Copy(self.dest, temp.into()));
        true
    }

    /// Computes `value` in one step from other values than its present `operands`.
    fn reassociate(
        self,
        program: &mut Program,
        value: Value,
        operands: [Value; 2],
        leaders: &mut Leaders,
        remarks: &mut Remarks,
    ) -> bool {
        let Some((lhs, op, rhs)) = single_operation(value, self.at, leaders) else { return false };
        let is_read = |old: Value| [lhs, rhs].contains(&LazyOperand::Value(old));
        let is_gone = |(old, operand): (Value, Operand)| {
            !is_read(old) && leaders.dying_definition(program, (operand, old), self.at).is_some()
        };
        if !operands.into_iter().zip([self.expr.lhs, self.expr.rhs]).any(is_gone) {
            return false;
        }
        let [lhs, rhs] = [lhs, rhs].map(|part| part.operand(program, self.at, leaders));
        let shorter = Expr { op, lhs, rhs };
        self.report(program, shorter, remarks);
        leaders.edits.replace(self.at, InstKind::Binary(self.dest, shorter));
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
pub(super) enum LazyOperand {
    /// One that [has a leader](Leaders::has).
    Value(Value),
    Constant(i64),
}

impl LazyOperand {
    pub(super) fn of(value: Value, at: Location, leaders: &Leaders) -> Option<LazyOperand> {
        leaders.has(value, at).then_some(LazyOperand::Value(value))
    }

    pub(super) fn operand(
        self,
        program: &mut Program,
        at: Location,
        leaders: &mut Leaders,
    ) -> Operand {
        match self {
            LazyOperand::Value(value) => {
                leaders.operand(program, value, at).expect("it has a leader")
            }
            LazyOperand::Constant(constant) => program.symbols_mut().constant(constant).into(),
        }
    }
}

/// One operation that gives `value` from what there is at `at`.
fn single_operation(
    value: Value,
    at: Location,
    leaders: &Leaders,
) -> Option<(LazyOperand, BinOp, LazyOperand)> {
    use BinOp::{Add, Mul, Sub};
    let values = &leaders.numbering.values;
    let part = |value| LazyOperand::of(value, at, leaders);
    match values.node(value) {
        Node::Op(dividend, op, divisor) if op.divides() => {
            return Some((part(dividend)?, op, part(divisor)?));
        }
        Node::Offset(base, offset) if leaders.has(base, at) => {
            let op = if offset < 0 { Sub } else { Add };
            return Some((
                LazyOperand::Value(base),
                op,
                LazyOperand::Constant(offset.checked_abs()?),
            ));
        }
        Node::Offset(..) | Node::Sum(_) => {}
        _ => return None,
    }
    let (base, constant) = values.split(value);
    Some(match (&values.terms(base)[..], constant) {
        (&[(x, -1)], constant) => (LazyOperand::Constant(constant), Sub, part(x)?),
        (&[(x, multiple)], 0) => (part(x)?, Mul, LazyOperand::Constant(multiple.into())),
        (&[(x, 1), (y, 1)], 0) => (part(x)?, Add, part(y)?),
        (&[(x, 1), (y, -1)] | &[(y, -1), (x, 1)], 0) => (part(x)?, Sub, part(y)?),
        _ => return None,
    })
}
