//! The statements of a program as it was written, by their places.

use whilec_frontend::{Unit, UnitRef};
use whilec_ir::Span;

use crate::locations::locations;

/// A statement or test of While, or a line of IR. They are numbered in the order of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub(crate) struct Statement(usize);

/// Finds the statement that an instruction came from. Its origin may be just a part of that.
#[derive(Clone)]
pub(crate) struct Statements {
    /// Disjoint and sorted.
    spans: Vec<Span>,
}

impl Statements {
    pub(crate) fn of(unit: &Unit) -> Statements {
        let mut spans: Vec<Span> = match unit.view() {
            UnitRef::While(ast) => {
                ast.all_statements().map(|stmt| ast.origin(stmt).span()).collect()
            }
            UnitRef::Ir(program) => {
                let bodies = program.bodies().map(|(_, body)| body);
                bodies.flat_map(|body| locations(body).map(|at| body.origin(at).span())).collect()
            }
        };
        // The `skip` of an empty body has no text.
        spans.retain(|span| !span.range().is_empty());
        spans.sort_unstable();
        Statements { spans }
    }

    /// The statement that `part` lies in.
    pub(crate) fn around(&self, part: Span) -> Option<Statement> {
        let index = self.spans.partition_point(|span| span.end() <= part.start());
        let is_inside = self.spans.get(index)?.start() <= part.start() && !part.range().is_empty();
        is_inside.then_some(Statement(index))
    }

    /// The place of the whole statement that `part` lies in.
    pub(crate) fn widen(&self, part: Span) -> Span {
        self.around(part).map_or(part, |Statement(index)| self.spans[index])
    }
}
