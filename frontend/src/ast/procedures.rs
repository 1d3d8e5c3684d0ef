//! Procedures, and the calls of them.

use std::collections::BTreeSet;

use std::ops::{Index, Range};

use cranelift_entity::{EntityRef, EntitySet, entity_impl};
use whilec_ir::{Label, Origin, Span, Var};

use super::{Ast, ExprId, Sequence, StmtId};

/// The names that read an integer when they are called, unless the program defines them.
pub const INPUT_FUNCTIONS: [&str; 3] = ["nondet", "unknown", "input"];

/// A procedure of an [`Ast`]. They are numbered in source order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcId(u32);
entity_impl!(ProcId, "proc");

/// A call in an [`Ast`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId(u32);
entity_impl!(CallId, "call");

/// A `proc` or a `fun`.
#[derive(Clone, Debug)]
pub struct Procedure {
    /// What it is called.
    pub name: Box<str>,
    /// The place of the name in the declaration.
    pub span: Span,
    /// The `val` parameters.
    pub parameters: Box<[Var]>,
    /// The `res` parameters. In IMP one may be among the `val` parameters too.
    pub results: Box<[Var]>,
    /// Whether a call of it has a value. Then it has no `res` parameter.
    pub has_value: bool,
    /// The body, which has at least one statement.
    pub body: Sequence,
    /// The entry label, and the place of the header.
    pub entry: Origin,
    /// The exit label, and the place of the closer.
    pub exit: Origin,
    pub(super) locals: Range<usize>,
}

impl Procedure {
    /// The variables and arrays that each call has for itself: the `val` parameters, the `res`
    /// parameters, and then the others.
    pub fn locals(&self) -> impl DoubleEndedIterator<Item = Var> + ExactSizeIterator + use<> {
        self.locals.clone().map(Var::new)
    }

    /// The number of locals that are parameters, of either kind or of both.
    pub fn parameter_count(&self) -> usize {
        let parameters = self.parameters.iter().chain(&self.results);
        parameters.filter_map(|&var| self.position_of(var)).max().map_or(0, |last| last + 1)
    }

    /// The position of `var` among the [locals](Procedure::locals), if it is one.
    #[inline]
    pub fn position_of(&self, var: Var) -> Option<usize> {
        self.locals.contains(&var.index()).then(|| var.index() - self.locals.start)
    }
}

/// A call, which has as many arguments of each kind as its callee has parameters.
#[derive(Clone, Debug)]
pub struct Call {
    /// The procedure that is called.
    pub callee: ProcId,
    /// The arguments for the `val` parameters.
    pub arguments: Box<[ExprId]>,
    /// The variables that the `res` parameters are copied to, from left to right.
    pub results: Box<[Var]>,
    /// The call label of a call that is an operand. One that is a statement has the statement's.
    pub operand_label: Option<Label>,
    /// The return label. A call in an invariant has no labels, since no run makes it.
    pub return_label: Option<Label>,
}

#[doc(hidden)]
impl Ast {
    /// The procedures, in source order.
    pub fn procedures(
        &self,
    ) -> impl DoubleEndedIterator<Item = ProcId> + ExactSizeIterator + use<> {
        self.procedures.keys()
    }

    /// Whether the program declares a procedure.
    #[inline]
    pub fn has_procedures(&self) -> bool {
        !self.procedures.is_empty()
    }

    /// The main body, as `None`, and then each procedure.
    pub fn bodies(&self) -> impl Iterator<Item = Option<ProcId>> + use<> {
        std::iter::once(None).chain(self.procedures().map(Some))
    }

    /// The body of `procedure`, or the main one.
    pub fn body_of(&self, procedure: Option<ProcId>) -> Sequence {
        procedure.map_or_else(|| self.body(), |it| self[it].body)
    }

    /// The procedure that `var` is local to. A global has none.
    #[inline]
    pub fn owner(&self, var: Var) -> Option<ProcId> {
        self.owners[var].expand()
    }

    /// The globals that some procedure mentions, in their order. Only the invariants of the
    /// `asserting` loops count.
    pub fn shared_globals(&self, asserting: &BTreeSet<StmtId>) -> Vec<Var> {
        let mut shared = EntitySet::new();
        let mut visit = |var, _, _| shared.extend(self.owner(var).is_none().then_some(var));
        for stmt in (self.body().end..self.end()).map(StmtId) {
            self.for_each_mention(stmt, &mut visit);
        }
        for (test, _) in
            asserting.range(StmtId(self.body().end)..).filter_map(|&it| self.invariant(it))
        {
            self.compared(test).for_each(|root| self.for_each_mention_in(root, &mut visit));
        }
        shared.iter().collect()
    }

    /// The first of [`INPUT_FUNCTIONS`] that the program does not define.
    pub(crate) fn input_function(&self) -> &'static str {
        self.input_function
    }

    /// The procedure that `stmt` stands in, if any.
    pub fn procedure_around(&self, stmt: StmtId) -> Option<ProcId> {
        let procedures = self.procedures.values().as_slice();
        procedures.partition_point(|it| it.body.start <= stmt.0).checked_sub(1).map(ProcId::new)
    }
}

#[doc(hidden)]
impl Index<ProcId> for Ast {
    type Output = Procedure;

    #[inline]
    fn index(&self, id: ProcId) -> &Procedure {
        &self.procedures[id]
    }
}

#[doc(hidden)]
impl Index<CallId> for Ast {
    type Output = Call;

    #[inline]
    fn index(&self, id: CallId) -> &Call {
        &self.calls[id]
    }
}
