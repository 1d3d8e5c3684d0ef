//! Building a syntax tree in the order in which it is read.
//!
//! **Expressions and tests** may be added long before their statement, and in any procedure:
//! operands from left to right, just before their operator. What the helpers of [`sugar`] take and
//! give is free of that order. Until the tree is finished, a [`Var`] is only a name.
//!
//! **Statements**, declarations and procedures are added in source order:
//!
//! | Source | Calls |
//! |---|---|
//! | a simple statement | [`stmt`](Builder::stmt) |
//! | `if`, `while` | `stmt` with a [head](Stmt::loop_head), [`open`](Builder::open), the body, [`close`](Builder::close) |
//! | `for (S1; b; S2) S` | `stmt` for `S1`, [`open_for`](Builder::open_for), the body, `close` |
//! | `for i := a to b do S` | [`open_counted`](Builder::open_counted), the body, `close` |
//! | `repeat`, `do` | [`open_repeat`](Builder::open_repeat), the body, [`close_repeat`](Builder::close_repeat) |
//! | `p(a, z)` | [`call`](Builder::call), in a [`Stmt::Call`] or an [`Expr::Call`] |
//! | `proc`, `fun` | [`open_procedure`](Builder::open_procedure), the body, [`close_procedure`](Builder::close_procedure) |
//! | `var x` | [`declare`](Builder::declare) |
//!
//! [`Builder::finish`] does all that needs the whole program, and reports the first static error:
//!
//! 1. [`entry`] adds the call that a file without statements implies.
//! 2. [`labels`] numbers what has no label.
//! 3. [`arrange`] puts each body's nodes in order, and has [`calls`] find the callees.
//! 4. [`jumps`] checks `break`, `continue` and `return`.
//! 5. [`scopes`] tells locals from globals, and [`arrays`] tells arrays from integers.

mod arrange;
mod arrays;
mod calls;
mod entry;
mod jumps;
mod labels;
mod scopes;
mod sugar;

use cranelift_entity::PrimaryMap;
use whilec_ir::{Diagnostic, Origin, Span, Symbols, Var};

use self::calls::{Declaration, WrittenCall};
pub(crate) use self::calls::{Header, Mode, Parameter};
use self::labels::Slot;
pub(crate) use self::sugar::{Counter, Direction};
use super::{
    Ast, CallId, Expr, ExprId, Loop, LoopKind, Place, ProcId, Sequence, Stmt, StmtId, Test, TestId,
};

type Fallible<T = ()> = Result<T, Diagnostic>;

/// How far a name may be from the one that is suggested for it.
const MAX_SLIPS: usize = 3;

/// A tree under construction.
pub(crate) struct Builder {
    /// The nodes as they were added. Calls and procedures are kept apart.
    tree: Ast,
    calls: PrimaryMap<CallId, WrittenCall>,
    procedures: PrimaryMap<ProcId, Declaration>,
    /// The procedure whose body is being added.
    inside: Option<ProcId>,
    /// The declarations outside procedures.
    globals: Vec<(Var, Span)>,
    /// All that has a label, in the order of numbering.
    slots: Vec<Slot>,
    input_names: Vec<Var>,
    observation: Observation,
    /// Whether the nodes are already those of the finished tree, as they are for the While of the
    /// book's first chapter.
    is_resolved: bool,
}

/// A body whose statements are being added.
#[derive(Clone, Copy)]
pub(crate) struct OpenBody {
    owner: StmtId,
    start: u32,
    /// The statement that is numbered after the body, although it stands before it in the tree.
    numbered_after: Option<StmtId>,
}

/// What the program says that it observes.
#[derive(Default)]
pub(crate) enum Observation {
    #[default]
    Unsaid,
    All,
    /// These globals, each with the place that names it.
    Only(Vec<(Var, Span)>),
}

impl Builder {
    pub(crate) fn new(symbols: Symbols) -> Builder {
        Builder {
            tree: Ast::empty(symbols),
            calls: PrimaryMap::new(),
            procedures: PrimaryMap::new(),
            inside: None,
            globals: Vec::new(),
            slots: Vec::new(),
            input_names: Vec::new(),
            observation: Observation::Unsaid,
            is_resolved: true,
        }
    }

    /// The names of variables, and the constants and texts.
    #[inline]
    pub(crate) fn symbols(&mut self) -> &mut Symbols {
        &mut self.tree.symbols
    }

    /// Notes `var name`, which makes it local to the procedure that is open, if any.
    /// For `int x = 1`, also add an assignment whose place starts where `span` does.
    pub(crate) fn declare(&mut self, name: Var, span: Span) {
        match self.inside {
            Some(procedure) => self.procedures[procedure].declared.push((name, span)),
            None => self.globals.push((name, span)),
        }
    }

    /// Says what is observed. Use this, and not [`Ast::set_observed`] with the builder's handles.
    pub(crate) fn observe(&mut self, observation: Observation) {
        self.observation = observation;
    }

    /// Makes sure that a name which nothing mentions in the end does not become a variable.
    pub(crate) fn forget_unused_names(&mut self) {
        self.is_resolved = false;
    }

    /// The place of `expr`, without any brackets round it.
    pub(crate) fn span(&self, expr: ExprId) -> Span {
        self.tree.span(expr)
    }

    #[inline]
    pub(crate) fn expr(&mut self, expr: Expr, span: Span) -> ExprId {
        if let Expr::Load(..) | Expr::Call(_) | Expr::Truth(_) = expr {
            self.is_resolved = false;
        }
        self.tree.exprs.alloc((expr, span))
    }

    /// `-operand`, which is a literal if `operand` is one.
    pub(crate) fn negate(&mut self, operand: ExprId, span: Span) -> ExprId {
        let Expr::Const(constant) = self.tree[operand] else {
            return self.expr(Expr::Neg(operand), span);
        };
        let negated = -&self.tree.symbols.value(constant);
        self.tree.exprs[operand] = (Expr::Const(self.tree.symbols.constant(negated)), span);
        operand
    }

    #[inline]
    pub(crate) fn test(&mut self, test: Test) -> TestId {
        self.tree.tests.alloc(test)
    }

    /// Adds a statement. An `if` or a loop comes with empty bodies.
    #[inline]
    pub(crate) fn stmt(&mut self, stmt: Stmt, origin: Origin) -> StmtId {
        let slot = Slot::Stmt(StmtId(self.tree.end()));
        match &stmt {
            Stmt::Skip | Stmt::Assign(..) | Stmt::Write(_) | Stmt::If(..) => self.slots.push(slot),
            Stmt::Loop(it) => self.slots.extend(it.kind.tests_first().then_some(slot)),
            Stmt::Read(places) if places.iter().all(|it| matches!(it, Place::Var(_))) => {
                self.slots.push(slot);
            }
            _ => {
                self.is_resolved = false;
                self.slots.push(slot);
            }
        }
        self.tree.stmts.alloc((stmt, origin))
    }

    /// Starts the body of the `if` or loop `owner`, which was added last.
    pub(crate) fn open(&self, owner: StmtId) -> OpenBody {
        let tests_last = matches!(self.tree[owner], Stmt::Loop(it) if !it.kind.tests_first());
        OpenBody { owner, start: self.tree.end(), numbered_after: tests_last.then_some(owner) }
    }

    /// Ends `body`, and starts the `else` arm that may follow. An empty body gets a `skip` at `span`.
    pub(crate) fn close(&mut self, body: OpenBody, span: Span) -> OpenBody {
        let sequence = self.sequence_from(body.start, span);
        match &mut self.tree.stmts[body.owner].0 {
            Stmt::If(_, then, otherwise) if then.is_empty() => {
                *then = sequence;
                *otherwise = Sequence { start: sequence.end, ..sequence };
            }
            Stmt::If(_, _, otherwise) => *otherwise = sequence,
            Stmt::Loop(it) => {
                it.step = Sequence { start: body.owner.0 + 1, end: sequence.start };
                it.body = sequence;
            }
            _ => unreachable!("only an `if` or a loop has a body"),
        }
        self.slots.extend(body.numbered_after.map(Slot::Stmt));
        OpenBody { start: sequence.end, ..body }
    }

    /// Starts the body of `for (; test; step)`. The statements of `step` are simple ones.
    pub(crate) fn open_for(
        &mut self,
        test: TestId,
        origin: Origin,
        step: impl IntoIterator<Item = (Stmt, Origin)>,
    ) -> OpenBody {
        let owner = self.stmt(Stmt::loop_head(LoopKind::While, test), origin);
        for (stmt, origin) in step {
            self.stmt(stmt, origin);
        }
        self.open(owner)
    }

    /// Starts the body of a `repeat` or `do`, whose test is not known yet.
    pub(crate) fn open_repeat(&mut self) -> OpenBody {
        let unknown = self.test(Test::Bool(true));
        let owner = self.stmt(Stmt::loop_head(LoopKind::RepeatUntil, unknown), Origin::default());
        self.open(owner)
    }

    /// Ends a body from [`open_repeat`](Self::open_repeat) with the test at `origin`. An empty body
    /// gets a `skip` at `span`.
    pub(crate) fn close_repeat(
        &mut self,
        body: OpenBody,
        span: Span,
        kind: LoopKind,
        test: TestId,
        origin: Origin,
    ) {
        self.tree.stmts[body.owner] = (Stmt::loop_head(kind, test), origin);
        self.close(body, span);
    }

    /// Gives the loop whose `body` is open the invariant `test`, which stands at `span`.
    pub(crate) fn set_invariant(&mut self, body: OpenBody, test: TestId, span: Span) {
        debug_assert!(matches!(self.tree[body.owner], Stmt::Loop(Loop { .. })));
        self.is_resolved = false;
        self.tree.invariants.insert(body.owner, (test, span));
    }

    fn sequence_from(&mut self, start: u32, span: Span) -> Sequence {
        if self.tree.end() == start {
            self.stmt(Stmt::Skip, Origin::new(span, None));
        }
        Sequence { start, end: self.tree.end() }
    }

    /// The tree of a source file, or its first static error.
    pub(crate) fn finish(mut self) -> Fallible<Ast> {
        self.imply_entry();
        self.resolve()
    }

    /// The tree of a program that is made and not read. It runs only the statements that were
    /// added, and so does its text.
    pub(crate) fn finish_verbatim(mut self) -> Fallible<Ast> {
        self.imply_nothing();
        self.resolve()
    }

    fn resolve(mut self) -> Fallible<Ast> {
        if self.is_resolved {
            self.tree.declared.extend(self.globals.iter().map(|&(var, _)| var));
        } else {
            self.arrange()?;
            jumps::check(&self.tree)?;
            self.resolve_names()?;
        }
        self.number_labels();
        let mut ast = self.tree;
        match self.observation {
            Observation::Unsaid if ast.writes() => {}
            Observation::Unsaid | Observation::All => {
                let globals = ast.symbols.named_vars().map(|(var, _)| var);
                ast.observed = ast.symbols.sorted_by_name(globals);
            }
            Observation::Only(names) => ast.set_observed(names.into_iter().map(|(var, _)| var)),
        }
        Ok(ast)
    }
}

impl std::ops::Index<ExprId> for Builder {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.tree[id]
    }
}
