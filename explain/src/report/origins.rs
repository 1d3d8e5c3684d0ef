//! The program that a report is on, which relates each origin to its line and its statement.

use whilec_frontend::{Source, Unit};
use whilec_ir::{Declarations, Program, Span};

use crate::statements::{Statement, Statements};
use crate::tables::OutsideAnalysis;

pub(super) struct Origins<'a> {
    pub(super) source: &'a Source,
    pub(super) unit: &'a Unit,
    pub(super) lowered: Program,
    /// The analyses to show besides the built-in ones.
    pub(super) outside: &'a [OutsideAnalysis],
    statements: Statements,
}

impl<'a> Origins<'a> {
    pub(super) fn new(
        source: &'a Source,
        unit: &'a Unit,
        outside: &'a [OutsideAnalysis],
    ) -> Origins<'a> {
        Origins { source, unit, lowered: unit.lower(), outside, statements: Statements::of(unit) }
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
}
