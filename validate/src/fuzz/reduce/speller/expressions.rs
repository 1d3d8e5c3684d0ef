//! Spells tests and expressions.

use whilec_frontend::ast::{Expr, ExprId, Test, TestId};
use whilec_ir::Var;

use super::{MAX_DEPTH, Removal, Speller, Words};

impl Speller<'_> {
    pub(super) fn test(&mut self, test: TestId) -> Words {
        let whole = self.node(|this| match this.ast[test] {
            Test::Not(inner) if this.depth < MAX_DEPTH => {
                this.word("not");
                vec![this.test(inner)]
            }
            Test::And(lhs, rhs) | Test::Or(lhs, rhs) if this.depth < MAX_DEPTH => {
                let lhs = this.test(lhs);
                this.word(if matches!(this.ast[test], Test::And(..)) { "and" } else { "or" });
                vec![lhs, this.test(rhs)]
            }
            Test::Compare(lhs, relation, rhs) => {
                this.expr(lhs);
                this.word(relation);
                this.expr(rhs);
                Vec::new()
            }
            _ => {
                this.word(this.ast.test_text(test));
                Vec::new()
            }
        });
        self.offer(&whole, &["true", "false"]);
        whole
    }

    pub(super) fn expr(&mut self, expr: ExprId) -> Words {
        let whole = self.node(|this| match this.ast[expr] {
            Expr::Neg(inner) if this.depth < MAX_DEPTH => {
                this.word("-");
                vec![this.expr(inner)]
            }
            Expr::Binary(lhs, op, rhs) if this.depth < MAX_DEPTH => {
                let lhs = this.expr(lhs);
                this.word(op);
                vec![lhs, this.expr(rhs)]
            }
            Expr::Load(array, index) if this.depth < MAX_DEPTH => {
                let element = this.element(array, index);
                let index = element.start + 2..element.end - 1;
                vec![index]
            }
            Expr::Call(call) if this.depth < MAX_DEPTH => this.call(call),
            Expr::Truth(test) if this.depth < MAX_DEPTH => {
                this.test(test);
                Vec::new()
            }
            _ => {
                this.word(this.ast.expr_text(expr));
                Vec::new()
            }
        });
        self.offer(&whole, &["0", "1", "2", "(-1)"]);
        match self.ast[expr] {
            Expr::Load(array, _) => self.on(Removal::Array(array), &whole, "0"),
            Expr::Call(call) => self.on(Removal::Procedure(self.ast[call].callee), &whole, "0"),
            _ => {}
        }
        whole
    }

    /// `A[i]`
    pub(super) fn element(&mut self, array: Var, index: ExprId) -> Words {
        let start = self.name(array).start;
        let brackets = self.span(|this| {
            this.word("[");
            this.expr(index);
            this.word("]");
        });
        self.on(Removal::Indices(array), &brackets, "");
        start..brackets.end
    }
}
