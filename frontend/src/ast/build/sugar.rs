//! The forms that have no node of their own.

use whilec_ir::{BinOp, Const, Origin, Relation, Span, Var};

use super::{Builder, OpenBody};
use crate::ast::{Expr, ExprId, Place, Stmt, Store, Test, TestId};

/// The head of `for i := a to b`.
#[derive(Clone, Copy)]
pub(crate) struct Counter {
    pub(crate) var: Var,
    /// `a`, with the place and label of `i := a`.
    pub(crate) first: (ExprId, Origin),
    /// With the place of its word, which stands for the step.
    pub(crate) direction: (Direction, Span),
    /// `b`, with its place, which stands for the test.
    pub(crate) last: (ExprId, Span),
}

/// `to` or `downto`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Up,
    Down,
}

impl Builder {
    /// `test`, at `span`, as a value.
    pub(crate) fn as_value(&mut self, test: TestId, span: Span) -> ExprId {
        self.is_resolved = false;
        let value = match self.tree[test] {
            Test::Bool(holds) => Expr::Const(if holds { Const::ONE } else { Const::ZERO }),
            _ => Expr::Truth(test),
        };
        self.expr(value, span)
    }

    /// `value` as a test. For `*` as a whole test, pass an [`Expr::Input`].
    pub(crate) fn as_test(&mut self, value: ExprId) -> TestId {
        self.is_resolved = false;
        if let Expr::Truth(test) = self.tree[value] {
            return test;
        }
        let zero = self.expr(Expr::Const(Const::ZERO), self.tree.span(value));
        self.test(Test::Compare(value, Relation::Ne, zero))
    }

    /// Makes each operand `name` read an integer, unless the program assigns or declares a variable
    /// of that name. It is for a bare `input` or `nondet`, and may come at any time.
    pub(crate) fn read_unless_defined(&mut self, name: Var) {
        self.is_resolved = false;
        if !self.input_names.contains(&name) {
            self.input_names.push(name);
        }
    }

    /// `place := value`
    #[inline]
    pub(crate) fn assignment(place: Place, value: ExprId) -> Stmt {
        match place {
            Place::Var(var) => Stmt::Assign(var, value),
            Place::Element(array, index) => {
                Stmt::Store(Store { array, index, update: None, value })
            }
        }
    }

    /// `place op= value`, where `place` stands at `target` and the statement at `whole`.
    pub(crate) fn update(
        &mut self,
        (place, target): (Place, Span),
        op: BinOp,
        value: ExprId,
        whole: Span,
    ) -> Stmt {
        self.is_resolved = false;
        match place {
            Place::Var(var) => {
                let old = self.expr(Expr::Var(var), target);
                Stmt::Assign(var, self.expr(Expr::Binary(old, op, value), whole))
            }
            Place::Element(array, index) => {
                Stmt::Store(Store { array, index, update: Some(op), value })
            }
        }
    }

    /// `place++` if `op` adds, and `place--` if it subtracts.
    pub(crate) fn increment(&mut self, place: (Place, Span), op: BinOp, whole: Span) -> Stmt {
        let one = self.expr(Expr::Const(Const::ONE), whole);
        self.update(place, op, one, whole)
    }

    /// Adds `i := a`, and starts the body of `for i := a to b`. The step is numbered after the body.
    pub(crate) fn open_counted(&mut self, counter: Counter) -> OpenBody {
        let Counter {
            var,
            first: (first, start),
            direction: (direction, word),
            last: (last, bound),
        } = counter;
        let (relation, op) = match direction {
            Direction::Up => (Relation::Le, BinOp::Add),
            Direction::Down => (Relation::Ge, BinOp::Sub),
        };
        self.stmt(Stmt::Assign(var, first), start);
        let current = self.expr(Expr::Var(var), bound);
        let test = self.test(Test::Compare(current, relation, last));
        let body = self.open_for(test, Origin::new(bound, None), []);
        let step = self.increment((Place::Var(var), word), op, word);
        let step = self.tree.stmts.alloc((step, Origin::new(word, None)));
        OpenBody { start: self.tree.end(), numbered_after: Some(step), ..body }
    }
}
