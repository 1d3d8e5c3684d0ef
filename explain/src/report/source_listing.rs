//! The source, line by line.

use serde::Serialize;
use whilec_frontend::{Labelled, Source, Unit, UnitRef};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Location, Span};

use super::tokens::{self, Token};
use crate::locations::locations;
use crate::statements::{Statement, Statements};

#[derive(Serialize)]
pub(super) struct SourceListing(Vec<Vec<Piece>>);

/// The part of a line that belongs to one statement, or to none.
#[derive(Serialize)]
struct Piece {
    statement: Option<Statement>,
    tokens: Vec<Token>,
}

impl SourceListing {
    pub(super) fn new(source: &Source, unit: &Unit, statements: &Statements) -> SourceListing {
        match unit.view() {
            UnitRef::While(ast) => {
                let labelled = Labelled::new(ast);
                SourceListing::of(source, &labelled, |at| labelled.span(at.block()), statements)
            }
            UnitRef::Ir(program) => {
                SourceListing::of(source, program, |at| program.origin(at).span(), statements)
            }
        }
    }

    fn of(
        source: &Source,
        graph: &impl FlowGraph,
        span_of: impl Fn(Location) -> Span,
        statements: &Statements,
    ) -> SourceListing {
        let mut places: Vec<_> = locations(graph).map(|at| (span_of(at), at)).collect();
        places.retain(|(span, _)| !span.range().is_empty());
        places.sort_unstable();

        let text = |start, end| source.text()[start..end].replace("\r\n", "\n").replace('\r', "\n");
        let language = source.language();
        let mut listing = SourceListing(vec![Vec::new()]);
        let mut done = 0;
        for (span, at) in places {
            listing.append(None, &tokens::between_statements(&text(done, span.start()), language));
            let code = text(span.start(), span.end());
            listing
                .append(statements.around(span), &tokens::of_statement(graph, at, &code, language));
            done = span.end();
        }
        listing
            .append(None, &tokens::between_statements(&text(done, source.text().len()), language));
        listing.0.pop_if(|last| last.is_empty());
        listing
    }

    fn append(&mut self, statement: Option<Statement>, tokens: &[Token]) {
        for (index, tokens) in tokens.split(Token::is_line_end).enumerate() {
            if index > 0 {
                self.0.push(Vec::new());
            }
            if let Some(line) = self.0.last_mut().filter(|_| !tokens.is_empty()) {
                line.push(Piece { statement, tokens: tokens.to_vec() });
            }
        }
    }
}
