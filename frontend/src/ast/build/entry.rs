//! What runs if a file has no statement outside its procedures.

use rustc_hash::FxHashSet;
use whilec_ir::{Diagnostic, Origin, Span};

use super::{Builder, Mode, Observation};
use crate::SyntaxWarningKind;
use crate::ast::{Expr, ProcId, Sequence, Stmt, StmtId};

impl Builder {
    /// The runs of statements before, between and after the procedures.
    pub(super) fn main_parts(&self) -> impl Iterator<Item = Sequence> {
        let bodies = || self.procedures.values().map(|it| it.body);
        let starts = std::iter::once(0).chain(bodies().map(|body| body.end));
        let ends = bodies().map(|body| body.start).chain([self.tree.end()]);
        starts.zip(ends).map(|(start, end)| Sequence { start, end })
    }

    fn main_statements(&self) -> impl Iterator<Item = StmtId> {
        self.main_parts().flat_map(Sequence::with_nested)
    }

    /// Calls `main`, or else a lone procedure with results.
    pub(super) fn imply_entry(&mut self) {
        if let Some(main) = self.main()
            && self.only_declares()
        {
            return self.call_with_globals(main);
        }
        if self.main_statements().next().is_some() {
            return;
        }
        if let Some((first, declaration)) = self.procedures.iter().next() {
            if self.procedures.len() == 1 && declaration.header.names(Mode::Res).next().is_some() {
                return self.call_with_globals(first);
            }
            let warning = Diagnostic::new(declaration.header.span, "this program runs nothing")
                .with_caption("no statement outside the procedures calls one")
                .with_hint("add a call after the procedures, or name one of them `main`");
            self.tree.warnings.push(SyntaxWarningKind::NothingRuns.with(warning));
        }
        self.stmt(Stmt::Skip, Origin::default());
    }

    /// Adds a `skip` if the tree's text would otherwise imply a call.
    pub(super) fn imply_nothing(&mut self) {
        if self.main_statements().next().is_none() || self.main().is_some() && self.only_declares()
        {
            self.stmt(Stmt::Skip, Origin::default());
        }
    }

    fn main(&self) -> Option<ProcId> {
        self.procedures.keys().find(|&it| &*self.procedures[it].header.name == "main")
    }

    /// Whether all that stands outside the procedures is like `int A[9]` or `int n = 9`, as in C.
    fn only_declares(&self) -> bool {
        let declarations: FxHashSet<_> =
            self.globals.iter().map(|(_, span)| span.start()).collect();
        self.main_statements().all(|stmt| match self.tree[stmt] {
            Stmt::NewArray(..) => true,
            Stmt::Assign(..) => declarations.contains(&self.tree.origin(stmt).span().start()),
            _ => false,
        })
    }

    /// Calls `procedure` with a global named after each parameter. Its results are observed.
    fn call_with_globals(&mut self, procedure: ProcId) {
        let header = self.procedures[procedure].header.clone();
        // The call has no text, so it must not share a place with the header.
        let nowhere = Span::new(header.span.start(), header.span.start());
        let arguments = header.parameters.iter().map(|it| self.expr(Expr::Var(it.name), it.span));
        let arguments = arguments.collect();
        let call = self.call(&header.name, header.span, arguments, None);
        self.stmt(Stmt::Call(call), Origin::new(nowhere, None));

        let results = header.parameters.iter().filter(|it| it.mode == Mode::Res);
        let results: Vec<_> = results.map(|it| (it.name, it.span)).collect();
        if matches!(self.observation, Observation::Unsaid) && !results.is_empty() {
            self.observation = Observation::Only(results);
        }
    }
}
