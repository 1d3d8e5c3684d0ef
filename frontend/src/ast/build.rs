//! Building a syntax tree in the order in which it is read.

use cranelift_entity::EntitySet;
use id_arena::Arena;
use rustc_hash::FxHashSet;
use whilec_ir::{Label, Origin, Span, Symbols, Var};

use super::{Ast, Expr, ExprId, Sequence, Stmt, StmtId, Test, TestId};

/// A tree under construction. Add expressions and tests in postorder, statements in preorder.
pub(crate) struct Builder(Ast);

/// A body whose statements are being added.
#[derive(Clone, Copy)]
pub(crate) struct OpenBody {
    owner: StmtId,
    start: u32,
}

impl Builder {
    pub(crate) fn new(symbols: Symbols) -> Builder {
        Builder(Ast {
            symbols,
            exprs: Arena::new(),
            tests: Arena::new(),
            stmts: Arena::new(),
            declared: EntitySet::new(),
            observed: Vec::new(),
            warnings: Vec::new(),
        })
    }

    #[inline]
    pub(crate) fn symbols(&mut self) -> &mut Symbols {
        &mut self.0.symbols
    }

    pub(crate) fn declare(&mut self, var: Var) {
        self.0.declared.insert(var);
    }

    #[inline]
    pub(crate) fn expr(&mut self, expr: Expr, span: Span) -> ExprId {
        self.0.exprs.alloc((expr, span))
    }

    /// `-operand`, which is a literal if `operand` is one.
    pub(crate) fn negate(&mut self, operand: ExprId, span: Span) -> ExprId {
        let Expr::Const(constant) = self.0[operand] else {
            return self.expr(Expr::Neg(operand), span);
        };
        let negated = -&self.0.symbols.value(constant);
        self.0.exprs[operand] = (Expr::Const(self.0.symbols.constant(negated)), span);
        operand
    }

    #[inline]
    pub(crate) fn test(&mut self, test: Test) -> TestId {
        self.0.tests.alloc(test)
    }

    /// Adds a statement. That of an `if` or `while` comes with empty bodies.
    #[inline]
    pub(crate) fn stmt(&mut self, stmt: Stmt, origin: Origin) -> StmtId {
        self.0.stmts.alloc((stmt, origin))
    }

    /// Starts the next body of the `if` or `while` statement `owner`.
    pub(crate) fn open(&self, owner: StmtId) -> OpenBody {
        OpenBody { owner, start: self.0.body().end }
    }

    /// Ends `body`, and starts the `else` arm that may follow. An empty body gets a `skip` at `span`.
    pub(crate) fn close(&mut self, body: OpenBody, span: Span) -> OpenBody {
        let sequence = self.sequence_from(body.start, span);
        match &mut self.0.stmts[body.owner].0 {
            Stmt::If(_, then, otherwise) if then.is_empty() => {
                *then = sequence;
                *otherwise = Sequence { start: sequence.end, ..sequence };
            }
            Stmt::If(_, _, last) | Stmt::While(_, last) => *last = sequence,
            _ => unreachable!("only `if` and `while` have bodies"),
        }
        self.open(body.owner)
    }

    fn sequence_from(&mut self, start: u32, span: Span) -> Sequence {
        if self.0.body().end == start {
            self.stmt(Stmt::Skip, Origin::new(span, None));
        }
        Sequence { start, ..self.0.body() }
    }

    /// Gives the unused labels to the statements that have none. The tree observes nothing yet.
    pub(crate) fn finish(mut self) -> Ast {
        self.sequence_from(0, Span::default());
        let origins = self.0.stmts.iter().map(|(_, (_, origin))| origin);
        let written: FxHashSet<Label> = origins.filter_map(|origin| origin.label()).collect();
        let mut unused = (1..).map(Label::from_u32).filter(|label| !written.contains(label));
        for (_, (_, origin)) in self.0.stmts.iter_mut() {
            *origin = Origin::new(origin.span(), origin.label().or_else(|| unused.next()));
        }
        self.0
    }
}
