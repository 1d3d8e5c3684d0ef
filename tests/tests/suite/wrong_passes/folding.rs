//! Constant folders and algebraic rules, each with a flaw.

use whilec::ir::{BinOp, Expr, InstKind, Int, Location, Operand, Program, Relation, Terminator};
use whilec::passes::analyses::{Constant, ConstantPropagation};
use whilec::passes::dataflow::sweep;

/// Puts constants in the place of the operands of operations and tests, and leaves the folding to
/// the caller. Inputs start as NAC only if `knows_inputs`.
fn propagate(program: &mut Program, knows_inputs: bool) {
    let inputs = program.symbols().vars().filter(|_| knows_inputs);
    let mut facts = Vec::new();
    sweep(program, &ConstantPropagation::plain(program, inputs), |at, constants| {
        facts.push((at, constants.clone()));
    });
    facts.retain(|&(at, _)| program.get(at).is_none_or(|inst| inst.expr().is_some()));
    for (at, constants) in facts {
        for var in program.symbols().vars() {
            let Constant::Known(value) = constants.get(var) else { continue };
            let constant = program.symbols_mut().constant(value.clone());
            program.for_each_operand_mut(at, |operand| {
                if *operand == var.into() {
                    *operand = constant.into();
                }
            });
        }
    }
}

/// Turns each operation for which `rule` has an operand into a copy.
fn simplify(program: &mut Program, rule: impl Fn(&mut Program, Location, Expr) -> Option<Operand>) {
    for block in program.blocks() {
        for at in (0..program.insts(block).len()).map(|index| Location::new(block, index)) {
            if let InstKind::Binary(dest, expr) = program.inst(at).kind
                && let Some(value) = rule(program, at, expr)
            {
                program.inst_mut(at).kind = InstKind::Copy(dest, value);
            }
        }
    }
}

fn word(program: &Program, operand: Operand) -> Option<i64> {
    program.symbols().value(operand.constant()?).to_i64()
}

fn fold(program: &mut Program, eval: impl Fn(i128, BinOp, i128) -> Option<i128>) {
    propagate(program, true);
    simplify(program, |program, _, Expr { op, lhs, rhs }| {
        let value = eval(word(program, lhs)?.into(), op, word(program, rhs)?.into())?;
        Some(program.symbols_mut().constant(value.to_string().parse::<Int>().unwrap()).into())
    });
}

fn exact(a: i128, op: BinOp, b: i128) -> Option<i128> {
    match op {
        BinOp::Add => Some(a + b),
        BinOp::Sub => Some(a - b),
        BinOp::Mul => Some(a * b),
        BinOp::Div => a.checked_div(b),
        BinOp::Rem => a.checked_rem(b),
    }
}

pub(super) fn inputs_are_undef(program: &mut Program, is_flawed: bool) {
    propagate(program, !is_flawed);
}

pub(super) fn floor_division(program: &mut Program, is_flawed: bool) {
    fold(program, |a, op, b| {
        let value = exact(a, op, b)?;
        let rounds_down = is_flawed && op == BinOp::Div && a % b != 0 && (a < 0) != (b < 0);
        Some(value - i128::from(rounds_down))
    });
}

pub(super) fn wrapping_arithmetic(program: &mut Program, is_flawed: bool) {
    fold(program, |a, op, b| {
        exact(a, op, b).map(|n| if is_flawed { (n as i64).into() } else { n })
    });
}

pub(super) fn x_over_x_is_one(program: &mut Program, is_flawed: bool) {
    simplify(program, |_, _, expr| match expr.op {
        BinOp::Sub if expr.lhs == expr.rhs => Some(Operand::ZERO),
        BinOp::Div if expr.lhs == expr.rhs && (is_flawed || !expr.may_trap()) => Some(Operand::ONE),
        _ => None,
    });
}

pub(super) fn wrong_arm_when_equal(program: &mut Program, is_flawed: bool) {
    propagate(program, true);
    for block in program.blocks() {
        if let Terminator::Branch(test, [yes, no]) = *program.terminator(block)
            && let (Some(a), Some(b)) = (word(program, test.lhs), word(program, test.rhs))
        {
            let is_misread = is_flawed && test.relation == Relation::Le;
            let relation = if is_misread { Relation::Lt } else { test.relation };
            let target = if relation.holds(a.cmp(&b)) { yes } else { no };
            program.set_terminator(block, Terminator::Goto(target));
        }
    }
}

/// `x * 2 / 2` is `x`, but `x / 2 * 2` is not.
pub(super) fn halving_then_doubling_cancels(program: &mut Program, is_flawed: bool) {
    simplify(program, |program, at, outer| {
        let previous = &program.insts(at.block())[at.index().checked_sub(1)?];
        let InstKind::Binary(middle, inner) = previous.kind else { return None };
        let undoes = match (inner.op, outer.op) {
            (BinOp::Mul, BinOp::Div) => true,
            (BinOp::Div, BinOp::Mul) => is_flawed,
            _ => false,
        };
        let is_chain = outer.lhs == middle.into() && inner.lhs != middle.into();
        (undoes && is_chain && inner.rhs == outer.rhs && word(program, inner.rhs)? != 0)
            .then_some(inner.lhs)
    });
}
