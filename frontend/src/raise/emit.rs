//! Builds the syntax tree of an outline.

use cranelift_entity::SecondaryMap;
use whilec_ir::{BinOp, Int, Operand, Origin, Program, Relation, Span, Symbols, Var};

use super::fold::{Action, Printed};
use super::graph::{Graph, Node, NodeId};
use super::names::{self, Names};
use super::outline::{Line, Outline};
use super::structure::{Guard, List};
use super::trees::{Condition, ExprTree, Formula};
use crate::Ast;
use crate::ast::{Argument, Builder, Expr, ExprId, LoopKind, OpenBody, Place, Stmt, Test, TestId};

pub(super) fn emit(
    program: &Program,
    graph: &Graph,
    outline: &Outline,
    (names, symbols): (Names, Symbols),
) -> Ast {
    let mut emitter = Emitter {
        source: &graph.symbols,
        graph,
        builder: Builder::new(symbols),
        names,
        selector: None,
        numbers: SecondaryMap::new(),
        last_number: 0,
    };
    emitter.lines(outline);
    let observed: Vec<_> = program.observed().iter().map(|&var| emitter.var(var)).collect();
    let mut ast = emitter.builder.finish_verbatim().expect("what is raised has no static error");
    ast.set_observed(observed);
    ast
}

struct Emitter<'a> {
    source: &'a Symbols,
    graph: &'a Graph,
    builder: Builder,
    names: Names,
    selector: Option<Var>,
    /// The selector's value for each node, or 0 until one is needed.
    numbers: SecondaryMap<NodeId, i64>,
    last_number: i64,
}

enum Task<'a> {
    Lines(&'a [Line]),
    /// Ends a body, and starts the `else` arm if that list is not empty.
    Close(OpenBody, Option<List>),
}

enum ExprTask {
    Tree(ExprTree),
    Negate,
    Apply(BinOp),
}

enum TestTask {
    Condition(Condition),
    Join(fn(TestId, TestId) -> Test),
}

impl Emitter<'_> {
    fn lines(&mut self, outline: &Outline) {
        let mut tasks = vec![Task::Lines(outline.lines(outline.program()))];
        while let Some(task) = tasks.pop() {
            let (body, list, otherwise) = match task {
                Task::Lines([]) => continue,
                Task::Lines([line, rest @ ..]) => {
                    tasks.push(Task::Lines(rest));
                    let Some(opened) = self.line(*line) else { continue };
                    opened
                }
                Task::Close(body, otherwise) => {
                    let next = self.builder.close(body, Span::default());
                    match otherwise.filter(|&list| !outline.lines(list).is_empty()) {
                        Some(list) => (next, list, None),
                        None => continue,
                    }
                }
            };
            tasks.extend([Task::Close(body, otherwise), Task::Lines(outline.lines(list))]);
        }
    }

    /// Adds `line`. If it has a body, gives that, its lines, and those of any `else` arm.
    fn line(&mut self, line: Line) -> Option<(OpenBody, List, Option<List>)> {
        let (stmt, guard, body, otherwise) = match line {
            Line::Code(id) => {
                if let Node::Code(code, _) = &self.graph.nodes[id] {
                    code.iter().for_each(|(action, span)| self.action(action, *span));
                }
                return None;
            }
            Line::Select(id) => {
                let stmt = Stmt::Assign(self.selector(), self.number(id));
                self.builder.stmt(stmt, Origin::default());
                return None;
            }
            Line::If(guard, then, otherwise) => {
                (Stmt::if_head(self.guard(guard)), guard, then, Some(otherwise))
            }
            Line::While(guard, body) => {
                (Stmt::loop_head(LoopKind::While, self.guard(guard)), guard, body, None)
            }
        };
        let span = guard.condition.map(|(_, span)| span).unwrap_or_default();
        let owner = self.builder.stmt(stmt, Origin::new(span, None));
        Some((self.builder.open(owner), body, otherwise))
    }

    fn action(&mut self, action: &Action, span: Span) {
        let stmt = match *action {
            Action::Assign(var, tree) => Stmt::Assign(self.var(var), self.tree(tree, span)),
            Action::Read(var) => Stmt::Read([Place::Var(self.var(var))].into()),
            Action::Diverge => {
                let forever = Stmt::loop_head(LoopKind::While, self.guard(Guard::default()));
                let owner = self.builder.stmt(forever, Origin::new(span, None));
                let body = self.builder.open(owner);
                self.builder.close(body, Span::default());
                return;
            }
            // Unlike the IR, While has no `write` without items.
            Action::Write(ref items) if items.is_empty() => {
                Stmt::Write([Argument::Text(self.builder.symbols().intern_text(""))].into())
            }
            Action::Write(ref items) => {
                let arguments = items.iter().map(|&item| match item {
                    Printed::Value(tree) => Argument::Value(self.tree(tree, span)),
                    Printed::Text(text) => {
                        Argument::Text(self.builder.symbols().intern_text(self.source.text(text)))
                    }
                });
                Stmt::Write(arguments.collect())
            }
        };
        self.builder.stmt(stmt, Origin::new(span, None));
    }

    fn var(&mut self, var: Var) -> Var {
        self.names.of(var, self.builder.symbols())
    }

    fn selector(&mut self) -> Var {
        *self.selector.get_or_insert_with(|| names::fresh("next", self.builder.symbols()))
    }

    fn number(&mut self, id: NodeId) -> ExprId {
        if self.numbers[id] == 0 {
            self.last_number += 1;
            self.numbers[id] = self.last_number;
        }
        self.literal(Int::from(self.numbers[id]), Span::default())
    }

    fn literal(&mut self, value: Int, span: Span) -> ExprId {
        let constant = self.builder.symbols().constant(value);
        self.builder.expr(Expr::Const(constant), span)
    }

    fn guard(&mut self, guard: Guard) -> TestId {
        let selection = guard.selector.map(|(id, is_equal)| {
            let selector = Expr::Var(self.selector());
            let selector = self.builder.expr(selector, Span::default());
            let relation = if is_equal { Relation::Eq } else { Relation::Ne };
            let test = Test::Compare(selector, relation, self.number(id));
            self.builder.test(test)
        });
        match guard.condition {
            Some((condition, span)) => self.conjunction(selection, condition, span),
            None => selection.unwrap_or_else(|| self.builder.test(Test::Bool(true))),
        }
    }

    /// Writes `first and root`, with negations pushed into the comparisons.
    fn conjunction(&mut self, first: Option<TestId>, root: Condition, span: Span) -> TestId {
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

    fn tree(&mut self, root: ExprTree, span: Span) -> ExprId {
        let (mut tasks, mut done) = (vec![ExprTask::Tree(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            let expr = match task {
                ExprTask::Tree(ExprTree::Leaf(Operand::Const(constant))) => {
                    self.literal(self.source.value(constant), span)
                }
                ExprTask::Tree(ExprTree::Leaf(Operand::Var(var))) => {
                    let var = self.var(var);
                    self.builder.expr(Expr::Var(var), span)
                }
                ExprTask::Tree(ExprTree::Operation(operation)) => {
                    match self.graph.trees[operation] {
                        (ExprTree::Leaf(Operand::ZERO), BinOp::Sub, rhs) => {
                            tasks.extend([ExprTask::Negate, ExprTask::Tree(rhs)]);
                        }
                        (lhs, op, rhs) => {
                            tasks.extend([
                                ExprTask::Apply(op),
                                ExprTask::Tree(rhs),
                                ExprTask::Tree(lhs),
                            ]);
                        }
                    }
                    continue;
                }
                ExprTask::Negate => self.builder.negate(pop(&mut done), span),
                ExprTask::Apply(op) => {
                    let rhs = pop(&mut done);
                    self.builder.expr(Expr::Binary(pop(&mut done), op, rhs), span)
                }
            };
            done.push(expr);
        }
        pop(&mut done)
    }
}

fn pop<T>(done: &mut Vec<T>) -> T {
    done.pop().expect("operands come before their operator")
}
