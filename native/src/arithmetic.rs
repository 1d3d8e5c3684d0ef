//! Checked arithmetic on words, in Cranelift's IR.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use whilec_ir::{BinOp, Relation};

/// A word, and what is known of it.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub(crate) value: Value,
    shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Unknown,
    Constant(i64),
    /// A remainder by a power of two, which is zero exactly when these bits of the dividend are.
    LowBits {
        dividend: Value,
        mask: i64,
    },
}

impl From<Value> for Word {
    fn from(value: Value) -> Word {
        Word { value, shape: Shape::Unknown }
    }
}

/// Emits operations that branch to `bail` when their result is not a word.
pub(crate) struct Arithmetic<'a, 'f> {
    pub(crate) builder: &'a mut FunctionBuilder<'f>,
    pub(crate) bail: ir::Block,
}

impl Word {
    pub(crate) fn constant(builder: &mut FunctionBuilder, constant: i64) -> Word {
        Word { value: builder.ins().iconst(I64, constant), shape: Shape::Constant(constant) }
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

impl Arithmetic<'_, '_> {
    pub(crate) fn compute(&mut self, lhs: Word, op: BinOp, rhs: Word) -> Word {
        let (a, b) = (lhs.value, rhs.value);
        let (result, overflows) = match (lhs.shape, op, rhs.shape) {
            (_, BinOp::Div | BinOp::Rem, Shape::Constant(divisor))
                if !matches!(divisor, 0 | -1) =>
            {
                return self.divide_by_constant(a, op, divisor);
            }
            (_, BinOp::Div | BinOp::Rem, _) => return self.divide(a, op, b).into(),
            (_, BinOp::Add, Shape::Constant(addend)) => self.offset(a, addend),
            (Shape::Constant(addend), BinOp::Add, _) => self.offset(b, addend),
            (_, BinOp::Sub, Shape::Constant(amount)) if amount != i64::MIN => {
                self.offset(a, -amount)
            }
            (_, BinOp::Add, _) => self.builder.ins().sadd_overflow(a, b),
            (_, BinOp::Sub, _) => self.builder.ins().ssub_overflow(a, b),
            (_, BinOp::Mul, _) => self.builder.ins().smul_overflow(a, b),
        };
        self.bail_if(overflows);
        result.into()
    }

    /// Goes on in a new block unless `condition` holds.
    pub(crate) fn bail_if(&mut self, condition: Value) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, self.bail, [], next, []);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    /// Cranelift moves the overflow flag to a register to test it, so a comparison is quicker.
    fn offset(&mut self, value: Value, addend: i64) -> (Value, Value) {
        let sum = self.builder.ins().iadd_imm_s(value, addend);
        let wrong_way = if addend < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
        (sum, self.builder.ins().icmp(wrong_way, sum, value))
    }

    /// Cranelift turns this into shifts or a multiplication.
    fn divide_by_constant(&mut self, dividend: Value, op: BinOp, divisor: i64) -> Word {
        if op == BinOp::Div {
            return self.builder.ins().sdiv_imm_s(dividend, divisor).into();
        }
        let mut remainder = Word::from(self.builder.ins().srem_imm_s(dividend, divisor));
        if divisor > 0 && divisor.count_ones() == 1 {
            remainder.shape = Shape::LowBits { dividend, mask: divisor - 1 };
        }
        remainder
    }

    /// Divides in 32 bits where the operands allow it, which many processors do much faster.
    fn divide(&mut self, dividend: Value, op: BinOp, divisor: Value) -> Value {
        let is_zero = self.builder.ins().icmp_imm_s(IntCC::Equal, divisor, 0);
        self.bail_if(is_zero);
        let [narrow, wide, done] = [(); 3].map(|()| self.builder.create_block());
        let either = self.builder.ins().bor(dividend, divisor);
        let high_bits = self.builder.ins().ushr_imm_u(either, 32);
        self.builder.ins().brif(high_bits, wide, [], narrow, []);

        self.builder.switch_to_block(narrow);
        let [a, b] = [dividend, divisor].map(|value| self.builder.ins().ireduce(I32, value));
        let ins = self.builder.ins();
        let result = if op == BinOp::Div { ins.udiv(a, b) } else { ins.urem(a, b) };
        let result = self.builder.ins().uextend(I64, result);
        self.builder.ins().jump(done, &[result.into()]);

        self.builder.switch_to_block(wide);
        self.builder.set_cold_block(wide);
        // Only this dividend can overflow, which the processor would trap on.
        let is_lowest = self.builder.ins().icmp_imm_s(IntCC::Equal, dividend, i64::MIN);
        self.bail_if(is_lowest);
        let ins = self.builder.ins();
        let result = if op == BinOp::Div {
            ins.sdiv(dividend, divisor)
        } else {
            ins.srem(dividend, divisor)
        };
        self.builder.ins().jump(done, &[result.into()]);

        self.builder.switch_to_block(done);
        self.builder.append_block_param(done, I64)
    }
}
