//! Turns polynomials into few instructions.

use whilec_ir::algebra::Polynomial;
use whilec_ir::{
    BinOp, Executions, Expr, Inst, InstKind, Int, Operand, Origin, Relation, Symbols, Test, Var,
};

/// Straight code under construction. Every result gets a new temporary.
pub(crate) struct FormulaBuilder<'s> {
    symbols: &'s mut Symbols,
    origin: Origin,
    insts: Vec<Inst>,
}

impl<'s> FormulaBuilder<'s> {
    pub(crate) fn new(symbols: &'s mut Symbols, origin: Origin) -> FormulaBuilder<'s> {
        let origin = origin.restricted_to(Executions::Generated);
        FormulaBuilder { symbols, origin, insts: Vec::new() }
    }

    pub(crate) fn finish(self) -> Vec<Inst> {
        self.insts
    }

    pub(crate) fn assign(&mut self, dest: Var, value: Operand) {
        self.insts.push(Inst::new(InstKind::Copy(dest, value), self.origin));
    }

    pub(crate) fn new_temp(&mut self) -> Var {
        self.symbols.new_temp()
    }

    /// A temporary that keeps the present value of `operand`.
    pub(crate) fn save(&mut self, operand: Operand) -> Var {
        let temp = self.symbols.new_temp();
        self.assign(temp, operand);
        temp
    }

    /// A temporary that keeps the present value of `value`.
    pub(crate) fn keep(&mut self, value: &Polynomial) -> Var {
        let operand = self.polynomial(value);
        self.save(operand)
    }

    pub(crate) fn binary(&mut self, lhs: Operand, op: BinOp, rhs: Operand) -> Operand {
        match (lhs, op, rhs) {
            (Operand::ONE, BinOp::Mul, other) | (other, BinOp::Div, Operand::ONE) => other,
            _ => {
                let temp = self.symbols.new_temp();
                let kind = InstKind::Binary(temp, Expr::new(lhs, op, rhs));
                self.insts.push(Inst::new(kind, self.origin));
                temp.into()
            }
        }
    }

    /// Computes `value` by Horner's rule, on the most frequent variable first.
    pub(crate) fn polynomial(&mut self, value: &Polynomial) -> Operand {
        let frequency = |&var: &Var| value.vars().filter(|&other| other == var).count();
        let Some(var) = value.vars().max_by_key(frequency) else {
            return self.symbols.constant(value.constant_term().clone()).into();
        };
        let (factor, rest) = value.divide_by_var(var);
        let is_negative = |part: &Polynomial| part.positive_part().is_zero();
        if rest.is_zero() {
            self.product(&factor, var)
        } else if is_negative(&factor) {
            let (rest, product) = (self.polynomial(&rest), self.product(&-&factor, var));
            self.binary(rest, BinOp::Sub, product)
        } else {
            let (op, rest) =
                if is_negative(&rest) { (BinOp::Sub, -&rest) } else { (BinOp::Add, rest) };
            let (product, rest) = (self.product(&factor, var), self.polynomial(&rest));
            self.binary(product, op, rest)
        }
    }

    fn product(&mut self, factor: &Polynomial, var: Var) -> Operand {
        let factor = self.polynomial(factor);
        self.binary(factor, BinOp::Mul, var.into())
    }

    /// Computes `numerator / denominator`, which leaves no remainder.
    pub(crate) fn exact_quotient(&mut self, numerator: &Polynomial, denominator: &Int) -> Operand {
        let (whole, rest) = numerator.divide_by_constant(denominator);
        if rest.is_zero() {
            return self.polynomial(&whole);
        }
        // Terms that the denominator divides stay outside, unless Horner's rule can share a factor.
        let (whole, rest) = if whole.vars().any(|var| rest.vars().any(|other| other == var)) {
            (Polynomial::default(), numerator.clone())
        } else {
            (whole, rest)
        };
        let common = rest.common_factor(denominator);
        let dividend = self.polynomial(&rest.divide_by_constant(&common).0);
        let divisor = denominator.checked_div(&common).expect("a common factor is not zero");
        let divisor = self.symbols.constant(divisor).into();
        let quotient = self.binary(dividend, BinOp::Div, divisor);
        let quotient = Polynomial::of(quotient, self.symbols);
        self.polynomial(&(&whole + &quotient))
    }

    /// The test `value > 0`, with its terms on the sides where they cost least.
    pub(crate) fn is_positive(&mut self, value: &Polynomial) -> Test {
        let constant = Polynomial::constant(value.constant_term().clone());
        let terms = value - &constant;
        let (plus, minus) = (terms.positive_part(), (-&terms).positive_part());
        let (lhs, relation, rhs) = if minus.is_zero() {
            (plus, Relation::Gt, -&constant)
        } else if *value.constant_term() == Int::ONE {
            (plus, Relation::Ge, minus)
        } else {
            (&plus + &constant, Relation::Gt, minus)
        };
        Test::new(self.polynomial(&lhs), relation, self.polynomial(&rhs))
    }
}
