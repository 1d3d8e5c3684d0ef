//! Shares the work of a statement with calls out among its blocks.
//!
//! Each call does what a run evaluates since the call before it, and the statement does the rest.

use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::Var;

use super::effects::Effects;
use crate::Ast;
use crate::ast::{Access, CallId, Expr, ExprId, Place, Stmt, StmtId, Test, TestId};

/// What one block of a statement does.
#[derive(Debug, Default)]
pub(super) struct Segment {
    pub(super) used: Vec<Var>,
    /// The operations that have no call in them.
    pub(super) computed: Vec<ExprId>,
    pub(super) assigned: Vec<Var>,
}

/// A statement, cut at its calls.
#[derive(Default)]
pub(super) struct Split {
    /// One for each call that is an operand, in the order of the run, and a last for the statement.
    pub(super) segments: Vec<Segment>,
    /// The variables that a call may change while their values wait, as the `g` of `g + f()`.
    pub(super) stale: FxHashSet<ExprId>,
}

/// Cuts `stmt` at its calls. `value_of` gives the variable that holds the value of one, if any.
pub(super) fn split(
    ast: &Ast,
    stmt: StmtId,
    effects: &Effects,
    value_of: impl Fn(CallId) -> Option<Var>,
) -> Split {
    let mut splitter = Splitter {
        ast,
        effects,
        value_of,
        split: Split::default(),
        current: Segment::default(),
        assigned: FxHashSet::default(),
        waiting: Vec::new(),
        waiting_by_var: FxHashMap::default(),
    };
    splitter.statement(stmt);
    splitter.split
}

struct Splitter<'a, V> {
    ast: &'a Ast,
    effects: &'a Effects,
    value_of: V,
    split: Split,
    current: Segment,
    /// What `current` has assigned so far.
    assigned: FxHashSet<Var>,
    /// The variables that have been evaluated, and that no call has taken as arguments.
    waiting: Vec<(ExprId, Var)>,
    /// Those of them that are not stale.
    waiting_by_var: FxHashMap<Var, Vec<ExprId>>,
}

impl<V: Fn(CallId) -> Option<Var>> Splitter<'_, V> {
    fn statement(&mut self, stmt: StmtId) {
        let ast = self.ast;
        match ast[stmt] {
            Stmt::Read(ref places) => places.iter().for_each(|&place| match place {
                Place::Var(var) => self.target(var, Access::Assign),
                Place::Element(array, index) => {
                    self.evaluate(index);
                    self.target(array, Access::Store);
                }
            }),
            Stmt::Store(store) => {
                self.evaluate(store.index);
                self.current.used.extend(store.update.map(|_| store.array));
                self.evaluate(store.value);
                self.target(store.array, Access::Store);
            }
            Stmt::Call(_) => ast.for_each_expr(stmt, |root| self.evaluate(root)),
            _ => {
                ast.for_each_expr(stmt, |root| self.evaluate(root));
                ast.for_each_target(stmt, |var, access| self.target(var, access));
            }
        }
        self.end_segment(|_| true);
    }

    fn target(&mut self, var: Var, access: Access) {
        self.current.used.extend((access == Access::Store).then_some(var));
        self.current.assigned.extend(self.assigned.insert(var).then_some(var));
    }

    fn evaluate(&mut self, root: ExprId) {
        for expr in self.ast.postorder(root) {
            match self.ast[expr] {
                Expr::Var(var) if !self.assigned.contains(&var) => {
                    self.current.used.push(var);
                    self.wait(expr, var);
                }
                Expr::Load(array, _) => self.current.used.push(array),
                Expr::Neg(_) | Expr::Binary(..) if self.ast.is_direct(expr) => {
                    self.current.computed.push(expr);
                }
                Expr::Call(call) => self.call(expr, call),
                _ => {}
            }
        }
    }

    fn wait(&mut self, expr: ExprId, var: Var) {
        self.waiting.push((expr, var));
        self.waiting_by_var.entry(var).or_default().push(expr);
    }

    fn call(&mut self, expr: ExprId, call: CallId) {
        let first_within = self.ast.postorder(expr).next();
        self.end_segment(|operand| Some(operand) >= first_within);
        // A callee may change thousands of globals, and mostly nothing waits for it.
        if !self.waiting.is_empty() {
            for var in self.effects.changed_by(self.ast[call].callee) {
                self.split.stale.extend(self.waiting_by_var.remove(&var).into_iter().flatten());
            }
        }
        if let Some(value) = (self.value_of)(call) {
            self.wait(expr, value);
        }
    }

    /// The block's terms mention the waiting variables that it `takes`, so it uses them too.
    fn end_segment(&mut self, takes: impl Fn(ExprId) -> bool) {
        while let Some((expr, var)) = self.waiting.pop_if(|&mut (expr, _)| takes(expr)) {
            let of_var = self.waiting_by_var.get_mut(&var);
            if of_var.and_then(|exprs| exprs.pop_if(|last| *last == expr)).is_some() {
                self.current.used.push(var);
            }
        }
        self.assigned = FxHashSet::default();
        self.split.segments.push(std::mem::take(&mut self.current));
    }
}

/// The calls of `stmt` that are on the right of an `and` or an `or`.
pub(super) fn conditional_calls(ast: &Ast, stmt: StmtId) -> FxHashSet<CallId> {
    let mut tests: Vec<TestId> = Vec::from_iter(ast[stmt].condition());
    ast.for_each_expr(stmt, |root| {
        tests.extend(ast.postorder(root).filter_map(|expr| match ast[expr] {
            Expr::Truth(test) => Some(test),
            _ => None,
        }));
    });
    let mut calls = FxHashSet::default();
    while let Some(test) = tests.pop() {
        match ast[test] {
            Test::Bool(_) | Test::Compare(..) => {}
            Test::Not(inner) => tests.push(inner),
            Test::And(left, right) | Test::Or(left, right) => {
                tests.push(left);
                let operands = ast.compared(right).flat_map(|root| ast.postorder(root));
                calls.extend(operands.filter_map(|expr| match ast[expr] {
                    Expr::Call(call) => Some(call),
                    _ => None,
                }));
            }
        }
    }
    calls
}
