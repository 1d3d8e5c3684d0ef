//! Factoring: `a * b + a * c` becomes `a * (b + c)`.
//!
//! Needs: how often each variable is read. Works best after `cse` and `dce`.
//! Leaves: no sum or difference of two products of its block that share a factor, and that nothing
//! else reads.

use std::cell::OnceCell;

use cranelift_entity::SecondaryMap;
use whilec_ir::{BinOp, Executions, Expr, Inst, InstKind, Location, Operand, Program, Var};

use super::edit::Edits;
use crate::{Pass, Remarks};

pub(crate) struct Factor;

impl Pass for Factor {
    fn name(&self) -> &str {
        "factor"
    }

    fn description(&self) -> &str {
        "take a common factor out of a sum of two products"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let mut definitions = Definitions(SecondaryMap::new());
        let (use_counts, mut edits) = (OnceCell::new(), Edits::default());
        for &block in program.cfg().order() {
            for at in (0..program.insts(block).len()).map(|index| Location::new(block, index)) {
                if let Some(sum) = definitions.sum_of_products(program, at) {
                    let counts = use_counts.get_or_init(|| program.use_counts());
                    if sum.products.iter().all(|it| counts.is_read_once(it.dest)) {
                        sum.rewrite(program, &mut edits, remarks);
                    }
                }
                if let Some(dest) = program.inst(at).def() {
                    definitions.0[dest] = Some(at);
                }
            }
        }
        edits.apply(program);
    }
}

/// The latest definition of each variable, on a walk through the blocks.
struct Definitions(SecondaryMap<Var, Option<Location>>);

impl Definitions {
    fn sum_of_products(&self, program: &Program, at: Location) -> Option<SumOfProducts> {
        let sum = program.inst(at).expr().filter(|it| matches!(it.op, BinOp::Add | BinOp::Sub))?;
        let products = [self.product(program, sum.lhs, at)?, self.product(program, sum.rhs, at)?];
        let [first, second] = products.map(|it| [it.factors, [it.factors[1], it.factors[0]]]);
        let mut pairings = first.into_iter().flat_map(|ours| second.map(|theirs| (ours, theirs)));
        let ([common, lhs], [_, rhs]) = pairings.find(|(ours, theirs)| ours[0] == theirs[0])?;
        Some(SumOfProducts { at, products, common, rest: Expr::new(lhs, sum.op, rhs) })
    }

    /// The product in the block of `at` that `operand` holds, if its factors have not changed since.
    fn product(&self, program: &Program, operand: Operand, at: Location) -> Option<Product> {
        let in_block = |var| self.0[var].filter(|it: &Location| it.block() == at.block());
        let dest = operand.var()?;
        let made_at = in_block(dest)?;
        let expr = program.inst(made_at).expr().filter(|expr| expr.op == BinOp::Mul)?;
        let factors = [expr.lhs, expr.rhs];
        let is_older = |factor: &Operand| factor.var().and_then(in_block) < Some(made_at);
        factors.iter().all(is_older).then_some(Product { at: made_at, dest, factors })
    }
}

#[derive(Clone, Copy)]
struct Product {
    at: Location,
    dest: Var,
    factors: [Operand; 2],
}

/// An instruction that computes `common * rest` by way of two products.
struct SumOfProducts {
    at: Location,
    products: [Product; 2],
    common: Operand,
    rest: Expr,
}

impl SumOfProducts {
    /// Works in place, so that the new product can be factored with a third.
    fn rewrite(self, program: &mut Program, edits: &mut Edits, remarks: &mut Remarks) {
        let SumOfProducts { at, products: [first, second], common, rest } = self;
        let origin = program.origin(at);
        remarks.changed("sums factored", origin, || {
            let symbols = program.symbols();
            format!("the sum is {} * ({})", symbols.show(common), symbols.show(rest))
        });
        let (dest, temp) = (program.inst(at).def(), program.symbols_mut().new_temp());
        let product = Expr::new(common, BinOp::Mul, temp);
        edits.remove(first.at.min(second.at));
        *program.inst_mut(first.at.max(second.at)) =
            Inst::new(InstKind::Binary(temp, rest), origin.restricted_to(Executions::Generated));
        *program.inst_mut(at) =
            Inst::new(InstKind::Binary(dest.expect("a sum assigns"), product), origin.rewritten());
    }
}
