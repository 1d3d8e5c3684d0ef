//! Constant folding.
//!
//! Needs: conditional constant propagation.
//! Leaves: no read of a constant variable, no operation on constants unless it fails or is huge, and
//! no branch on constants or check that they pass. Arms that lost their branch stay, for `simplify-cfg`.

use std::cell::OnceCell;
use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{
    BinOp, Block, Executions, Expr, InstKind, Int, Location, Op, Operand, Origin, Program, Symbols,
    Terminator, Test, Var,
};

use super::edit::Edits;
use crate::analyses::{Constant, ConstantPropagation, MAX_FOLDED_BITS};
use crate::dataflow::sweep;
use crate::{Claim, Pass, Remarks};

pub(crate) struct Fold;

impl Pass for Fold {
    fn name(&self) -> &str {
        "fold"
    }

    fn description(&self) -> &str {
        "replace constants, constant branches and identities such as x + 0"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let mut known = Vec::new();
        sweep(program, &ConstantPropagation::conditional(program), |at, constants| {
            for_each_replaceable_use(program, at, |var| {
                if let Constant::Known(value) = constants.get(var) {
                    known.push(KnownUse { at, var, value });
                }
            });
        });
        substitute(program, &known, remarks);
        simplify(program, remarks);
    }
}

/// A variable that is read at `at`, and always has `value` there.
pub(super) struct KnownUse {
    pub(super) at: Location,
    pub(super) var: Var,
    pub(super) value: Int,
}

/// Visits the variables among the operands at `at`. Those of `return` are names, not operands.
#[inline]
pub(super) fn for_each_replaceable_use(program: &Program, at: Location, visit: impl FnMut(Var)) {
    if program.get(at).is_some() || *program.terminator(at.block()) != Terminator::Return {
        program.for_each_use(at, visit);
    }
}

/// Replaces each of `uses` with its value. Those of one statement come in operand order.
pub(super) fn substitute(program: &mut Program, uses: &[KnownUse], remarks: &mut Remarks) {
    let (mut replacements, compound) = (Vec::new(), OnceCell::new());
    for uses in uses.chunk_by(|a, b| a.at == b.at) {
        for KnownUse { at, var, value } in uses {
            let value = program.symbols_mut().constant(value.clone());
            let (origin, claim) = (program.origin(*at), Claim::Value(*var, value));
            remarks.proved("constants propagated", origin, None, claim, program.symbols(), || {
                let test =
                    program.terminator(at.block()).test().filter(|_| program.get(*at).is_none());
                match test
                    .filter(|_| compound.get_or_init(|| compound_tests(program)).contains(&origin))
                {
                    Some(test) => format!(" in the comparison {}", program.symbols().show(test)),
                    None => " here".into(),
                }
            });
            replacements.push((*var, value));
        }
        let mut replacements = replacements.drain(..).peekable();
        program.for_each_operand_mut(uses[0].at, |operand| {
            if let Some((_, value)) = replacements.next_if(|(var, _)| operand.var() == Some(*var)) {
                *operand = value.into();
            }
        });
    }
}

/// The origins of tests such as `x = 1 and y > x`, where "here" could mean either comparison.
fn compound_tests(program: &Program) -> FxHashSet<Origin> {
    let mut first_tests = FxHashMap::default();
    let later_comparisons = program.blocks().filter_map(|block| {
        let (test, origin) = (program.terminator(block).test()?, program.terminator_origin(block));
        let is_generated = origin.executions() == Executions::Generated;
        (!is_generated && *first_tests.entry(origin).or_insert(test) != test).then_some(origin)
    });
    later_comparisons.collect()
}

/// Rewrites the operations and tests whose results are plain from their spelling.
pub(super) fn simplify(program: &mut Program, remarks: &mut Remarks) {
    let mut edits = Edits::default();
    for &block in program.cfg().order() {
        for at in (0..program.insts(block).len()).map(|index| Location::new(block, index)) {
            simplify_inst(program, at, &mut edits, remarks);
        }
        simplify_branch(program, block, &mut edits, remarks);
    }
    edits.apply(program);
}

#[inline]
fn simplify_inst(program: &mut Program, at: Location, edits: &mut Edits, remarks: &mut Remarks) {
    match program.inst(at).kind {
        InstKind::Binary(dest, expr) => {
            let Some(result) = result_of(expr, program.symbols_mut()) else { return };
            let symbols = program.symbols();
            remarks.changed("operations folded", program.origin(at), || {
                format!("{} is {}", symbols.show(expr), symbols.show(result))
            });
            edits.replace(at, InstKind::Copy(dest, result));
        }
        InstKind::Copy(dest, Operand::Var(source)) if dest == source => {
            remarks.changed("operations folded", program.origin(at), || {
                format!("{} is assigned to itself", program.symbols().name(dest))
            });
            edits.remove(at);
        }
        InstKind::Write(_) => {
            if let Op::Check(_, test) = program.inst(at).op()
                && outcome_of(test, program.symbols()) == Some(true)
            {
                let (origin, claim) = (program.origin(at), Claim::Outcome(test, true));
                remarks.proved(
                    "checks removed",
                    origin,
                    None,
                    claim,
                    program.symbols(),
                    String::new,
                );
                edits.remove(at);
            }
        }
        _ => {}
    }
}

fn simplify_branch(program: &Program, block: Block, edits: &mut Edits, remarks: &mut Remarks) {
    if let Terminator::Branch(test, [yes, no]) = *program.terminator(block)
        && let Some(holds) = outcome_of(test, program.symbols())
    {
        let (origin, claim) = (program.terminator_origin(block), Claim::Outcome(test, holds));
        remarks.proved("branches folded", origin, None, claim, program.symbols(), String::new);
        edits.set_terminator(block, Terminator::Goto(if holds { yes } else { no }));
    }
}

/// The operand that `expr` equals, if it has one and cannot fail.
#[inline]
fn result_of(expr: Expr, symbols: &mut Symbols) -> Option<Operand> {
    use BinOp::{Add, Div, Mul, Rem, Sub};
    match (expr.lhs, expr.op, expr.rhs) {
        (x, Add | Sub, Operand::ZERO) | (Operand::ZERO, Add, x) => Some(x),
        (x, Mul | Div, Operand::ONE) | (Operand::ONE, Mul, x) => Some(x),
        (_, Mul, Operand::ZERO) | (Operand::ZERO, Mul, _) => Some(Operand::ZERO),
        (_, Rem, Operand::ONE | Operand::MINUS_ONE) => Some(Operand::ZERO),
        (x, Sub, y) if x == y => Some(Operand::ZERO),
        (Operand::Const(lhs), op, Operand::Const(rhs)) => {
            let result = op.eval(&symbols.value(lhs), &symbols.value(rhs), MAX_FOLDED_BITS);
            Some(symbols.constant(result.ok()?).into())
        }
        _ => None,
    }
}

fn outcome_of(test: Test, symbols: &Symbols) -> Option<bool> {
    let ordering = match (test.lhs, test.rhs) {
        (lhs, rhs) if lhs == rhs => Ordering::Equal,
        (Operand::Const(lhs), Operand::Const(rhs)) => symbols.value(lhs).cmp(&symbols.value(rhs)),
        _ => return None,
    };
    Some(test.relation.holds(ordering))
}
