//! The source, line by line.

use rustc_hash::FxHashMap;
use serde::Serialize;
use whilec_frontend::UnitRef;
use whilec_frontend::ast::ProcId;
use whilec_ir::lexeme::Lexeme;
use whilec_ir::{Program, Span};

use super::mentions::{Mentions, Scope};
use super::origins::Origins;
use super::tokens::{self, Token};
use crate::locations::locations;
use crate::statements::Statement;

#[derive(Serialize)]
pub(super) struct SourceListing(Vec<Vec<Piece>>);

/// The part of a line that belongs to one statement, or to none.
#[derive(Serialize)]
struct Piece {
    statement: Option<Statement>,
    tokens: Vec<Token>,
}

/// What a procedure declares, which is outside any statement.
struct Header {
    /// An offset at or before its name, and after the statements that precede that.
    start: usize,
    mentions: Mentions,
}

impl SourceListing {
    pub(super) fn new(origins: &Origins) -> SourceListing {
        let (text, language) = (origins.source.text(), origins.source.language());
        let (mut in_statements, mut headers) = (mentions(origins), headers(origins));
        let place = |Lexeme { range, .. }: &Lexeme| {
            let header = headers.partition_point(|it| it.start <= range.start).checked_sub(1);
            (origins.statement(Span::new(range.start, range.end)), header)
        };
        let lexemes = language.lexemes(text);
        let runs = lexemes.chunk_by(|a, b| place(a) == place(b)).map(|run| (place(&run[0]), run));

        let mut listing = SourceListing(vec![Vec::new()]);
        for ((statement, header), run) in Vec::from_iter(runs) {
            let mentions = match (statement, header) {
                (Some(statement), _) => in_statements.entry(statement).or_default(),
                (None, Some(header)) => &mut headers[header].mentions,
                (None, None) => &mut Mentions::default(),
            };
            listing.append(statement, &tokens::of_lexemes(text, run, language, mentions));
        }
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

/// What each statement mentions.
fn mentions(origins: &Origins) -> FxHashMap<Statement, Mentions> {
    let mut all = FxHashMap::default();
    let mut add = |span, mentions| all.extend(origins.statement(span).zip(Some(mentions)));
    match origins.unit.view() {
        UnitRef::While(ast) => {
            for stmt in ast.all_statements() {
                add(
                    ast.origin(stmt).span(),
                    Mentions::of_source(ast, stmt, origins.declarations()),
                );
            }
        }
        UnitRef::Ir(program) => {
            for (name, body) in program.bodies() {
                for at in locations(body) {
                    add(body.origin(at).span(), Mentions::of_ir(Scope::of_ir(name), body, at));
                }
            }
        }
    }
    all
}

/// The header of each procedure, in the order of the text.
fn headers(origins: &Origins) -> Vec<Header> {
    match origins.unit.view() {
        UnitRef::While(ast) => {
            let header = |procedure: ProcId| Header {
                start: ast[procedure].span.start(),
                mentions: Mentions::of_source_header(ast, procedure, origins.declarations()),
            };
            ast.procedures().map(header).collect()
        }
        UnitRef::Ir(program) => {
            let end = |body: &Program| locations(body).map(|at| body.origin(at).span().end()).max();
            let header = |((procedure, body), (_, previous))| Header {
                start: end(previous).unwrap_or(0),
                mentions: Mentions::of_ir_header(procedure, body),
            };
            program.procedures().zip(program.bodies()).map(header).collect()
        }
    }
}
