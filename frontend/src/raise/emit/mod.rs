//! Builds the syntax tree of one body from its outline.

mod expressions;

use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::{Array, Check, Int, Origin, Relation, Span, Var};

use super::action::{Action, Leave, Printed};
use super::graph::{Graph, NodeId};
use super::names::{Name, Names, Scope};
use super::outline::{Line, Outline};
use super::structure::{Guard, List};
use super::trees::{ExprTree, Operation};
use crate::ast::{
    Argument, Builder, Expr, ExprId, LoopKind, OpenBody, Place, Stmt, Store, Test, TestId,
};

pub(super) struct Emitter<'a> {
    graph: &'a Graph,
    builder: &'a mut Builder,
    names: &'a Names,
    scope: Scope,
    /// The integer variables that the text mentions, but for the IR's globals.
    own_vars: IndexSet<Name, FxBuildHasher>,
    selector: Option<Name>,
    /// The selector's value for each node, or 0 until one is needed.
    numbers: SecondaryMap<NodeId, i64>,
    last_number: i64,
}

enum Task {
    /// The lines of a list, from this one on.
    Lines(List, usize),
    /// Ends a body, and starts the `else` arm if that list is not empty.
    Close(OpenBody, Option<List>),
    CloseDo(OpenBody, Guard),
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        builder: &'a mut Builder,
        names: &'a Names,
        scope: Scope,
    ) -> Emitter<'a> {
        let (own_vars, numbers) = Default::default();
        Emitter { graph, builder, names, scope, own_vars, selector: None, numbers, last_number: 0 }
    }

    pub(super) fn into_own_vars(self) -> impl Iterator<Item = Name> + use<> {
        self.own_vars.into_iter()
    }

    pub(super) fn outline(&mut self, outline: &Outline) {
        let mut tasks = vec![Task::Lines(outline.body(), 0)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Lines(list, index) => {
                    if let Some(&line) = outline.lines(list).get(index) {
                        tasks.push(Task::Lines(list, index + 1));
                        self.line(line, &mut tasks);
                    }
                }
                Task::Close(body, otherwise) => {
                    let next = self.builder.close(body, Span::default());
                    if let Some(list) = otherwise.filter(|&list| !outline.lines(list).is_empty()) {
                        tasks.extend([Task::Close(next, None), Task::Lines(list, 0)]);
                    }
                }
                Task::CloseDo(body, guard) => {
                    let test = self.guard(guard);
                    self.builder.close_repeat(
                        body,
                        Span::default(),
                        LoopKind::DoWhile,
                        test,
                        origin(guard),
                    );
                }
            }
        }
    }

    /// Adds `line`, and schedules what is nested in it.
    fn line(&mut self, line: Line, tasks: &mut Vec<Task>) {
        let (stmt, guard, body, otherwise) = match line {
            Line::Code(id) => {
                let code = self.graph.nodes[id].code();
                return code.iter().for_each(|(action, span)| self.action(action, *span));
            }
            Line::Select(id) => {
                let stmt = Stmt::Assign(self.selector(), self.number(id));
                self.builder.stmt(stmt, Origin::default());
                return;
            }
            Line::DoWhile(body, guard) => {
                return tasks.extend([
                    Task::CloseDo(self.builder.open_repeat(), guard),
                    Task::Lines(body, 0),
                ]);
            }
            Line::If(guard, then, otherwise) => {
                (Stmt::if_head(self.guard(guard)), guard, then, Some(otherwise))
            }
            Line::While(guard, body) => {
                (Stmt::loop_head(LoopKind::While, self.guard(guard)), guard, body, None)
            }
        };
        let owner = self.builder.stmt(stmt, origin(guard));
        tasks.extend([Task::Close(self.builder.open(owner), otherwise), Task::Lines(body, 0)]);
    }

    pub(super) fn action(&mut self, action: &Action, span: Span) {
        let is_input = |value| self.graph.trees.root(value) == Some(&Operation::Input);
        let stmt = match *action {
            Action::Assign(var, value) if is_input(value) => {
                Stmt::Read([Place::Var(self.var(var))].into())
            }
            Action::Assign(var, value) => Stmt::Assign(self.var(var), self.tree(value, span)),
            Action::Store(array, index, None, value) if is_input(value) => {
                Stmt::Read([Place::Element(self.array(array), self.tree(index, span))].into())
            }
            Action::Store(array, index, update, value) => {
                let [index, value] = [index, value].map(|it| self.tree(it, span));
                Stmt::Store(Store { array: self.array(array), index, update, value })
            }
            Action::NewArray(array, size) => {
                Stmt::NewArray(self.array(array), self.tree(size, span))
            }
            Action::Write(ref items) => self.write(items, span),
            Action::Call(call) => Stmt::Call(self.call(call, span)),
            Action::Check(check, lhs, relation, rhs) => {
                self.check(check, (lhs, relation, rhs), span)
            }
            Action::Leave(Leave::Break) => Stmt::Break,
            Action::Leave(Leave::Continue) => Stmt::Continue,
            Action::Leave(Leave::Return(value)) => {
                Stmt::Return(value.map(|it| self.tree(it, span)))
            }
            Action::Diverge => Stmt::loop_head(LoopKind::While, self.guard(Guard::default())),
        };
        let id = self.builder.stmt(stmt, Origin::new(span, None));
        if *action == Action::Diverge {
            let body = self.builder.open(id);
            self.builder.close(body, Span::default());
        }
    }

    fn write(&mut self, items: &[Printed], span: Span) -> Stmt {
        // Unlike the IR, While has no `write` without items.
        if items.is_empty() {
            return Stmt::Write([Argument::Text(self.builder.symbols().intern_text(""))].into());
        }
        let arguments = items.iter().map(|&item| match item {
            Printed::Value(tree) => Argument::Value(self.tree(tree, span)),
            Printed::Text(text) => {
                Argument::Text(self.builder.symbols().intern_text(self.graph.symbols.text(text)))
            }
        });
        Stmt::Write(arguments.collect())
    }

    fn check(
        &mut self,
        check: Check,
        (lhs, relation, rhs): (ExprTree, Relation, ExprTree),
        span: Span,
    ) -> Stmt {
        let test = Test::Compare(self.tree(lhs, span), relation, self.tree(rhs, span));
        match check {
            Check::Assert => Stmt::Assert(self.builder.test(test)),
            Check::Assume => Stmt::Assume(self.builder.test(test)),
        }
    }

    pub(super) fn var(&mut self, var: Var) -> Name {
        if let Some(global) = self.graph.trees.global(var) {
            return self.names.global(global);
        }
        let name = self.scope.of(var, self.builder.symbols());
        self.own_vars.insert(name);
        name
    }

    pub(super) fn array(&mut self, array: Array) -> Name {
        match array {
            Array::Local(var) => self.scope.of(var, self.builder.symbols()),
            Array::Global(global) => self.names.global(global),
        }
    }

    fn selector(&mut self) -> Name {
        let name =
            *self.selector.get_or_insert_with(|| self.scope.fresh("next", self.builder.symbols()));
        self.own_vars.insert(name);
        name
    }

    fn number(&mut self, id: NodeId) -> ExprId {
        if self.numbers[id] == 0 {
            self.last_number += 1;
            self.numbers[id] = self.last_number;
        }
        self.literal(Int::from(self.numbers[id]), Span::default())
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
}

fn origin(guard: Guard) -> Origin {
    Origin::new(guard.condition.map(|(_, span)| span).unwrap_or_default(), None)
}
