//! Checked arithmetic on words, in Cranelift's IR.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use whilec_ir::{BinOp, Relation};

use crate::interval::Interval;

/// A word, and what is known of it.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub(crate) value: Value,
    range: Interval,
    /// For a remainder by a power of two, the bits of the dividend that are zero exactly when it is.
    low_bits: Option<(Value, i64)>,
}

impl Word {
    pub(crate) fn new(value: Value, range: Interval) -> Word {
        Word { value, range, low_bits: None }
    }

    pub(crate) fn constant(builder: &mut FunctionBuilder, constant: i64) -> Word {
        Word::new(builder.ins().iconst(I64, constant), Interval::point(constant))
    }

    /// The same word, now known to lie in `range`.
    pub(crate) fn within(self, range: Interval) -> Word {
        Word { range, ..self }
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
        let lhs = match (self.low_bits, relation, other.range.constant()) {
            (Some((dividend, mask)), Relation::Eq | Relation::Ne, Some(0)) => {
                builder.ins().band_imm_s(dividend, mask)
            }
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
        let is_simpler = |word: Word| (word.range.constant().is_some(), word.range.min >= 0);
        let is_swapped = op.is_commutative() && is_simpler(lhs) > is_simpler(rhs);
        let (a, b) = if is_swapped { (rhs, lhs) } else { (lhs, rhs) };
        let value = match (op, a.range.may_overflow(op, b.range)) {
            (BinOp::Add, false) => self.builder.ins().iadd(a.value, b.value),
            (BinOp::Sub, false) => self.builder.ins().isub(a.value, b.value),
            (BinOp::Mul, false) => self.builder.ins().imul(a.value, b.value),
            (BinOp::Add, true) => self.add(a, b),
            (BinOp::Sub, true) => self.subtract(a, b),
            (BinOp::Mul, true) => self.multiply(a, b),
            (BinOp::Div | BinOp::Rem, _) => self.divide(a, op, b),
        };
        let low_bits = match (op, rhs.range.constant()) {
            (BinOp::Rem, Some(divisor @ 1..)) if divisor.count_ones() == 1 => {
                Some((lhs.value, divisor - 1))
            }
            _ => None,
        };
        Word { value, range: lhs.range.compute(op, rhs.range), low_bits }
    }

    /// Deoptimises unless `condition` is other than zero.
    pub(crate) fn require(&mut self, condition: Value) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, next, [], self.side_exit, []);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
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
        if b.range.min < 0 && b.range.max > 0 {
            let sum = self.builder.ins().sadd_overflow(a.value, b.value);
            return self.checked(sum);
        }
        let sum = self.builder.ins().iadd(a.value, b.value);
        let has_wrapped = if b.range.min < 0 {
            self.builder.ins().icmp(IntCC::SignedGreaterThan, sum, a.value)
        } else if a.range.min < 0 {
            self.builder.ins().icmp(IntCC::SignedLessThan, sum, a.value)
        } else {
            self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, sum, 0)
        };
        self.checked((sum, has_wrapped))
    }

    fn subtract(&mut self, a: Word, b: Word) -> Value {
        let difference = if b.range.min >= 0 {
            let difference = self.builder.ins().isub(a.value, b.value);
            (difference, self.builder.ins().icmp(IntCC::SignedGreaterThan, difference, a.value))
        } else {
            self.builder.ins().ssub_overflow(a.value, b.value)
        };
        self.checked(difference)
    }

    fn multiply(&mut self, a: Word, b: Word) -> Value {
        if let (0.., Some(factor @ 1..)) = (a.range.min, b.range.constant()) {
            self.deoptimise_if(a.value, IntCC::SignedGreaterThan, i64::MAX / factor);
            return self.builder.ins().imul(a.value, b.value);
        }
        let product = self.builder.ins().smul_overflow(a.value, b.value);
        self.checked(product)
    }

    fn divide(&mut self, a: Word, op: BinOp, b: Word) -> Value {
        let both = a.range.hull(b.range);
        let is_signed = both.min < 0;
        // Cranelift turns division by a constant into shifts or a multiplication.
        if b.range.constant().is_some_and(|divisor| divisor != 0 && divisor != -1) {
            return self.divide_unchecked(a.value, op, b.value, is_signed);
        }
        if b.range.contains(0) {
            self.deoptimise_if(b.value, IntCC::Equal, 0);
        }
        if !is_signed && both.max <= i64::from(u32::MAX) {
            return self.divide_narrow(a.value, op, b.value);
        }
        let [narrow, wide, done] = [(); 3].map(|()| self.builder.create_block());
        let either = self.builder.ins().bor(a.value, b.value);
        let high_bits = self.builder.ins().ushr_imm_u(either, 32);
        self.builder.ins().brif(high_bits, wide, [], narrow, []);

        self.builder.switch_to_block(narrow);
        let result = self.divide_narrow(a.value, op, b.value);
        self.builder.ins().jump(done, &[result.into()]);

        self.builder.switch_to_block(wide);
        self.builder.set_cold_block(wide);
        if a.range.contains(i64::MIN) {
            // Only this dividend can overflow, which the processor would trap on.
            self.deoptimise_if(a.value, IntCC::Equal, i64::MIN);
        }
        let result = self.divide_unchecked(a.value, op, b.value, is_signed);
        self.builder.ins().jump(done, &[result.into()]);

        self.builder.switch_to_block(done);
        self.builder.append_block_param(done, I64)
    }

    /// Many processors divide much faster in 32 bits.
    fn divide_narrow(&mut self, a: Value, op: BinOp, b: Value) -> Value {
        let [a, b] = [a, b].map(|value| self.builder.ins().ireduce(I32, value));
        let result = self.divide_unchecked(a, op, b, false);
        self.builder.ins().uextend(I64, result)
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
