//! Builds expressions and tests, without recursion.

use whilec_ir::{BinOp, Int, Operand, Span};

use super::Emitter;
use crate::ast::{CallId, Expr, ExprId, Test, TestId};
use crate::raise::trees::{Condition, ExprTree, Formula, Operation};

enum ExprTask<'a> {
    Tree(ExprTree),
    Negate,
    /// Applies an operation to its operands, which are done.
    Apply(&'a Operation),
}

enum TestTask {
    Condition(Condition),
    Join(fn(TestId, TestId) -> Test),
}

impl Emitter<'_> {
    /// Writes `first and root`, with negations pushed into the comparisons.
    pub(super) fn conjunction(
        &mut self,
        first: Option<TestId>,
        root: Condition,
        span: Span,
    ) -> TestId {
        let (mut tasks, mut done) = (Vec::new(), Vec::from_iter(first));
        self.schedule_chain(root, false, &mut tasks);
        if first.is_some() {
            tasks.insert(tasks.len() - 1, TestTask::Join(Test::And));
        }
        while let Some(task) = tasks.pop() {
            let test = match task {
                TestTask::Join(join) => {
                    let second = pop(&mut done);
                    join(pop(&mut done), second)
                }
                TestTask::Condition(condition) => match self.graph.trees[condition.formula] {
                    Formula::Compare(lhs, relation, rhs) => {
                        let relation = condition.relation(relation);
                        Test::Compare(self.tree(lhs, span), relation, self.tree(rhs, span))
                    }
                    Formula::And(..) => {
                        let is_negated = condition.is_negated;
                        self.schedule_chain(
                            condition.negated_if(is_negated),
                            is_negated,
                            &mut tasks,
                        );
                        continue;
                    }
                },
            };
            done.push(self.builder.test(test));
        }
        pop(&mut done)
    }

    /// Schedules the conjuncts of `chain`, or their negations with `or`, to associate to the left.
    fn schedule_chain(&self, chain: Condition, is_negated: bool, tasks: &mut Vec<TestTask>) {
        let join = if is_negated { Test::Or } else { Test::And };
        let mut parts = vec![chain];
        while let Some(part) = parts.pop() {
            match self.graph.trees[part.formula] {
                Formula::And(first, second) if !part.is_negated => parts.extend([first, second]),
                _ => {
                    tasks.extend((!parts.is_empty()).then_some(TestTask::Join(join)));
                    tasks.push(TestTask::Condition(part.negated_if(is_negated)));
                }
            }
        }
    }

    pub(super) fn tree(&mut self, root: ExprTree, span: Span) -> ExprId {
        let graph = self.graph;
        let (mut tasks, mut done) = (vec![ExprTask::Tree(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            let expr = match task {
                ExprTask::Tree(ExprTree::Leaf(Operand::Const(constant))) => {
                    self.literal(graph.symbols.value(constant), span)
                }
                ExprTask::Tree(ExprTree::Leaf(Operand::Var(var))) => {
                    let var = self.var(var);
                    self.builder.expr(Expr::Var(var), span)
                }
                ExprTask::Tree(ExprTree::Operation(id)) => {
                    match &graph.trees[id] {
                        &Operation::Binary(ExprTree::Leaf(Operand::ZERO), BinOp::Sub, rhs) => {
                            tasks.extend([ExprTask::Negate, ExprTask::Tree(rhs)]);
                        }
                        operation => {
                            tasks.push(ExprTask::Apply(operation));
                            tasks.extend(operation.operands().rev().map(ExprTask::Tree));
                        }
                    }
                    continue;
                }
                ExprTask::Negate => self.builder.negate(pop(&mut done), span),
                ExprTask::Apply(operation) => {
                    let expr = self.apply(operation, &mut done, span);
                    self.builder.expr(expr, span)
                }
            };
            done.push(expr);
        }
        pop(&mut done)
    }

    fn apply(&mut self, operation: &Operation, done: &mut Vec<ExprId>, span: Span) -> Expr {
        match *operation {
            Operation::Binary(_, op, _) => {
                let rhs = pop(done);
                Expr::Binary(pop(done), op, rhs)
            }
            Operation::Element(array, _) => Expr::Load(self.array(array), pop(done)),
            Operation::Call(callee, ref arguments) => {
                let arguments = done.split_off(done.len() - arguments.len());
                Expr::Call(self.builder.call(self.names.procedure(callee), span, arguments, None))
            }
            Operation::Input => Expr::Input,
        }
    }

    /// The call that `tree` is, for a statement.
    pub(super) fn call(&mut self, tree: ExprTree, span: Span) -> CallId {
        let Some(Operation::Call(callee, arguments)) = self.graph.trees.root(tree) else {
            unreachable!("only a call is a statement");
        };
        let arguments = arguments.iter().map(|&it| self.tree(it, span)).collect();
        self.builder.call(self.names.procedure(*callee), span, arguments, None)
    }

    pub(super) fn literal(&mut self, value: Int, span: Span) -> ExprId {
        let constant = self.builder.symbols().constant(value);
        self.builder.expr(Expr::Const(constant), span)
    }
}

fn pop<T>(done: &mut Vec<T>) -> T {
    done.pop().expect("operands come before their operator")
}
