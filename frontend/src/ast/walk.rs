//! Walks over the parts of a statement. None enters the bodies of an `if` or a loop.

use smallvec::{SmallVec, smallvec};
use whilec_ir::{Span, Var};

use super::{Ast, CallId, Expr, ExprId, Place, Stmt, StmtId, Test, TestId};

/// What a statement does with a variable that it mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Takes the integer in it.
    Use,
    /// Gives it an integer.
    Assign,
    /// Makes it a new array.
    Make,
    /// Takes one of its elements.
    Load,
    /// Changes one of its elements.
    Store,
}

#[doc(hidden)]
impl Ast {
    /// The subexpressions of `expr` in the order of evaluation, which ends with `expr` itself.
    /// Among them are arguments, and the sides of the comparisons in a test that is a value.
    #[inline]
    pub fn postorder(&self, expr: ExprId) -> impl ExactSizeIterator<Item = ExprId> + use<> {
        let mut first = expr;
        while let Expr::Neg(left) | Expr::Binary(left, ..) = self[first] {
            first = left;
        }
        if !matches!(self[first], Expr::Const(_) | Expr::Var(_)) {
            first = self.first_within(first);
        }
        (first.0..expr.0 + 1).map(ExprId)
    }

    /// The first subexpression of any `expr`. Arithmetic alone is common enough for a quicker way.
    #[cold]
    fn first_within(&self, expr: ExprId) -> ExprId {
        let first_operand = |&expr: &ExprId| match self[expr] {
            Expr::Const(_) | Expr::Var(_) | Expr::Input => None,
            Expr::Neg(first) | Expr::Binary(first, ..) | Expr::Load(_, first) => Some(first),
            Expr::Call(call) => self[call].arguments.first().copied(),
            Expr::Truth(test) => self.compared(test).next(),
        };
        std::iter::successors(Some(expr), first_operand).last().unwrap_or(expr)
    }

    /// Whether `expr` has no call and no test in it, so that each of its parts is evaluated once,
    /// with nothing in between.
    #[inline]
    pub fn is_direct(&self, expr: ExprId) -> bool {
        self.indirect.get(expr.index()) != Some(&true)
    }

    /// Both sides of each comparison that `test` combines, from left to right.
    pub fn compared(&self, test: TestId) -> impl Iterator<Item = ExprId> {
        let mut pending: SmallVec<[TestId; 8]> = smallvec![test];
        let comparisons = std::iter::from_fn(move || {
            loop {
                match self[pending.pop()?] {
                    Test::Bool(_) => {}
                    Test::Compare(lhs, _, rhs) => return Some([lhs, rhs]),
                    Test::Not(inner) => pending.push(inner),
                    Test::And(a, b) | Test::Or(a, b) => pending.extend([b, a]),
                }
            }
        });
        comparisons.flatten()
    }

    /// Visits the whole expressions of `stmt` from left to right.
    pub fn for_each_expr(&self, stmt: StmtId, visit: impl FnMut(ExprId)) {
        match &self[stmt] {
            Stmt::Skip | Stmt::Break | Stmt::Continue => {}
            Stmt::Assign(_, value) | Stmt::NewArray(_, value) => {
                [*value].into_iter().for_each(visit)
            }
            Stmt::Store(store) => [store.index, store.value].into_iter().for_each(visit),
            Stmt::Read(places) => places.iter().filter_map(|it| it.index()).for_each(visit),
            Stmt::Write(arguments) => arguments.iter().filter_map(|it| it.value()).for_each(visit),
            Stmt::If(test, ..) | Stmt::Assert(test) | Stmt::Assume(test) => {
                self.compared(*test).for_each(visit);
            }
            Stmt::Loop(it) => self.compared(it.test).for_each(visit),
            Stmt::Call(call) => self[*call].arguments.iter().copied().for_each(visit),
            Stmt::Return(value) => value.iter().copied().for_each(visit),
        }
    }

    /// Visits the calls of `stmt`, in the order in which they are made.
    pub fn for_each_call(&self, stmt: StmtId, mut visit: impl FnMut(CallId)) {
        self.for_each_expr(stmt, |root| {
            for expr in self.postorder(root) {
                if let Expr::Call(call) = self[expr] {
                    visit(call);
                }
            }
        });
        if let Stmt::Call(call) = self[stmt] {
            visit(call);
        }
    }

    /// Visits each variable that is written out in `stmt`, those in expressions first. The place is
    /// that of the operand, or else of the statement.
    pub fn for_each_mention(&self, stmt: StmtId, mut visit: impl FnMut(Var, Access, Span)) {
        self.for_each_expr(stmt, |root| self.for_each_mention_in(root, &mut visit));
        self.for_each_target(stmt, |var, access| visit(var, access, self.origin(stmt).span()));
    }

    /// Visits each variable that `stmt` assigns, makes or stores to by name.
    #[inline]
    pub fn for_each_target(&self, stmt: StmtId, mut visit: impl FnMut(Var, Access)) {
        match &self[stmt] {
            Stmt::Assign(var, _) => visit(*var, Access::Assign),
            Stmt::NewArray(array, _) => visit(*array, Access::Make),
            Stmt::Store(store) => visit(store.array, Access::Store),
            Stmt::Read(places) => places.iter().for_each(|&place| match place {
                Place::Var(var) => visit(var, Access::Assign),
                Place::Element(array, _) => visit(array, Access::Store),
            }),
            Stmt::Call(call) => {
                self[*call].results.iter().for_each(|&it| visit(it, Access::Assign))
            }
            _ => {}
        }
    }

    /// Visits each variable that is written out in `root`.
    #[inline]
    pub fn for_each_mention_in(&self, root: ExprId, mut visit: impl FnMut(Var, Access, Span)) {
        for expr in self.postorder(root) {
            match self[expr] {
                Expr::Var(var) => visit(var, Access::Use, self.span(expr)),
                Expr::Load(array, _) => visit(array, Access::Load, self.span(expr)),
                _ => {}
            }
        }
    }
}
