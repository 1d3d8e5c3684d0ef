//! Relates a place in the source to its line, its statement, and the names in that.

use rustc_hash::FxHashMap;
use whilec_frontend::{Ast, Source, Unit, UnitRef};
use whilec_ir::{Declarations, Program, Span};

use super::mentions::{Mentions, Scope};
use crate::locations::locations;
use crate::statements::{Statement, Statements};

pub(super) struct Origins<'a> {
    pub(super) source: &'a Source,
    pub(super) unit: &'a Unit,
    pub(super) lowered: Program,
    statements: Statements,
}

impl<'a> Origins<'a> {
    pub(super) fn new(source: &'a Source, unit: &'a Unit) -> Origins<'a> {
        Origins { source, unit, lowered: unit.lower(), statements: Statements::of(unit) }
    }

    pub(super) fn declarations(&self) -> &Declarations {
        self.lowered.symbols().declarations()
    }

    /// The statement that `part` lies in.
    pub(super) fn statement(&self, part: Span) -> Option<Statement> {
        self.statements.around(part)
    }

    /// The line on which `part` starts.
    pub(super) fn line(&self, part: Span) -> usize {
        self.source.position(part.start()).line
    }

    /// What each statement of the source mentions.
    pub(super) fn mentions(&self) -> FxHashMap<Statement, Mentions> {
        let placed = match self.unit.view() {
            UnitRef::While(ast) => mentions_in_while(ast, self.declarations()),
            UnitRef::Ir(program) => mentions_in_ir(program),
        };
        placed.into_iter().filter_map(|(span, it)| Some((self.statement(span)?, it))).collect()
    }
}

fn mentions_in_while(ast: &Ast, declarations: &Declarations) -> Vec<(Span, Mentions)> {
    let statement = |it| (ast.origin(it).span(), Mentions::of_source(ast, it, declarations));
    ast.all_statements().map(statement).collect()
}

fn mentions_in_ir(program: &Program) -> Vec<(Span, Mentions)> {
    let statements = program.bodies().flat_map(|(name, body)| {
        let scope = Scope::of_ir(name);
        locations(body).map(move |at| (body.origin(at).span(), Mentions::of_ir(scope, body, at)))
    });
    statements.collect()
}
