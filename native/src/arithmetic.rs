//! Checked arithmetic on words, in Cranelift's IR.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use whilec_ir::{BinOp, Relation};

use crate::signs;

/// A word, and what is known of it.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub(crate) value: Value,
    /// Whether it is sure not to be negative.
    is_non_negative: bool,
    shape: Shape,
}

#[derive(Clone, Copy)]
enum Shape {
    Unknown,
    Constant(i64),
    /// A remainder by a power of two, which is zero exactly when these bits of the dividend are.
    LowBits {
        dividend: Value,
        mask: i64,
    },
}

impl Word {
    pub(crate) fn variable(value: Value, is_non_negative: bool) -> Word {
        Word { value, is_non_negative, shape: Shape::Unknown }
    }

    pub(crate) fn constant(builder: &mut FunctionBuilder, constant: i64) -> Word {
        let value = builder.ins().iconst(I64, constant);
        Word { value, is_non_negative: constant >= 0, shape: Shape::Constant(constant) }
    }

    /// Whether `self relation other`.
    pub(crate) fn compare(
        self,
        relation: Relation,
        other: Word,
        builder: &mut FunctionBuilder,
    ) -> Value {
        let condition = match relation {
            Relation::Lt => IntCC::SignedLessThan,
            Relation::Le => IntCC::SignedLessThanOrEqual,
            Relation::Gt => IntCC::SignedGreaterThan,
            Relation::Ge => IntCC::SignedGreaterThanOrEqual,
            Relation::Eq => IntCC::Equal,
            Relation::Ne => IntCC::NotEqual,
        };
        let lhs = match (self.shape, relation, other.shape) {
            (
                Shape::LowBits { dividend, mask },
                Relation::Eq | Relation::Ne,
                Shape::Constant(0),
            ) => builder.ins().band_imm_s(dividend, mask),
            _ => self.value,
        };
        builder.ins().icmp(condition, lhs, other.value)
    }
}

/// Emits operations that deoptimise (exit to the interpreter) when their result is not a word.
///
/// Cranelift moves the overflow flag to a register before it tests it, so wherever one comparison
/// can tell an overflow, that is used instead.
pub(crate) struct Arithmetic<'a, 'f> {
    pub(crate) builder: &'a mut FunctionBuilder<'f>,
    pub(crate) side_exit: ir::Block,
}

impl Arithmetic<'_, '_> {
    pub(crate) fn compute(&mut self, lhs: Word, op: BinOp, rhs: Word) -> Word {
        let is_swapped = op.is_commutative() && matches!(lhs.shape, Shape::Constant(_));
        let (a, b) = if is_swapped { (rhs, lhs) } else { (lhs, rhs) };
        let value = match op {
            BinOp::Add => self.add(a, b),
            BinOp::Sub => self.subtract(a, b),
            BinOp::Mul => self.multiply(a, b),
            BinOp::Div | BinOp::Rem => self.divide(a, op, b),
        };
        let shape = match (op, rhs.shape) {
            (BinOp::Rem, Shape::Constant(divisor @ 1..)) if divisor.count_ones() == 1 => {
                Shape::LowBits { dividend: lhs.value, mask: divisor - 1 }
            }
            _ => Shape::Unknown,
        };
        let is_square = op == BinOp::Mul && lhs.value == rhs.value;
        let is_non_negative =
            is_square || signs::is_non_negative(lhs.is_non_negative, op, rhs.is_non_negative);
        Word { value, is_non_negative, shape }
    }

    /// Deoptimises if `value condition bound`.
    pub(crate) fn deoptimise_if(&mut self, value: Value, condition: IntCC, bound: i64) {
        let holds = self.builder.ins().icmp_imm_s(condition, value, bound);
        self.checked((value, holds));
    }

    /// Goes on in a new block with `result`, unless it is wrong.
    fn checked(&mut self, (result, is_wrong): (Value, Value)) -> Value {
        let next = self.builder.create_block();
        self.builder.ins().brif(is_wrong, self.side_exit, [], next, []);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
        result
    }

    fn add(&mut self, a: Word, b: Word) -> Value {
        let sum = if a.is_non_negative && b.is_non_negative {
            let sum = self.builder.ins().iadd(a.value, b.value);
            (sum, self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, sum, 0))
        } else if b.is_non_negative {
            let sum = self.builder.ins().iadd(a.value, b.value);
            (sum, self.builder.ins().icmp(IntCC::SignedLessThan, sum, a.value))
        } else {
            self.builder.ins().sadd_overflow(a.value, b.value)
        };
        self.checked(sum)
    }

    fn subtract(&mut self, a: Word, b: Word) -> Value {
        let difference = if a.is_non_negative && b.is_non_negative {
            return self.builder.ins().isub(a.value, b.value);
        } else if b.is_non_negative {
            let difference = self.builder.ins().isub(a.value, b.value);
            (difference, self.builder.ins().icmp(IntCC::SignedGreaterThan, difference, a.value))
        } else {
            self.builder.ins().ssub_overflow(a.value, b.value)
        };
        self.checked(difference)
    }

    fn multiply(&mut self, a: Word, b: Word) -> Value {
        if let (true, Shape::Constant(factor @ 1..)) = (a.is_non_negative, b.shape) {
            self.deoptimise_if(a.value, IntCC::SignedGreaterThan, i64::MAX / factor);
            return self.builder.ins().imul(a.value, b.value);
        }
        let product = self.builder.ins().smul_overflow(a.value, b.value);
        self.checked(product)
    }

    fn divide(&mut self, a: Word, op: BinOp, b: Word) -> Value {
        let is_signed = !(a.is_non_negative && b.is_non_negative);
        // Cranelift turns division by a constant into shifts or a multiplication.
        if matches!(b.shape, Shape::Constant(divisor) if divisor != 0 && divisor != -1) {
            return self.divide_unchecked(a.value, op, b.value, is_signed);
        }
        self.deoptimise_if(b.value, IntCC::Equal, 0);
        let [narrow, wide, done] = [(); 3].map(|()| self.builder.create_block());
        let either = self.builder.ins().bor(a.value, b.value);
        let high_bits = self.builder.ins().ushr_imm_u(either, 32);
        self.builder.ins().brif(high_bits, wide, [], narrow, []);

        // Many processors divide much faster in 32 bits.
        self.builder.switch_to_block(narrow);
        let [low_a, low_b] = [a, b].map(|word| self.builder.ins().ireduce(I32, word.value));
        let result = self.divide_unchecked(low_a, op, low_b, false);
        let result = self.builder.ins().uextend(I64, result);
        self.builder.ins().jump(done, &[result.into()]);

        self.builder.switch_to_block(wide);
        self.builder.set_cold_block(wide);
        if !a.is_non_negative {
            // Only this dividend can overflow, which the processor would trap on.
            self.deoptimise_if(a.value, IntCC::Equal, i64::MIN);
        }
        let result = self.divide_unchecked(a.value, op, b.value, is_signed);
        self.builder.ins().jump(done, &[result.into()]);

        self.builder.switch_to_block(done);
        self.builder.append_block_param(done, I64)
    }

    fn divide_unchecked(&mut self, a: Value, op: BinOp, b: Value, is_signed: bool) -> Value {
        let ins = self.builder.ins();
        match (op == BinOp::Div, is_signed) {
            (true, true) => ins.sdiv(a, b),
            (true, false) => ins.udiv(a, b),
            (false, true) => ins.srem(a, b),
            (false, false) => ins.urem(a, b),
        }
    }
}
