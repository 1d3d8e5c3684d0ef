//! The IR, line by line.

use cranelift_entity::PrimaryMap;
use indexmap::IndexSet;
use serde::{Serialize, Serializer};
use whilec_frontend::{Language, harmless};
use whilec_ir::{Block, Body, Printer, Program, Span, Terminator};

use super::mentions::{Mentions, Scope};
use super::origins::Origins;
use super::tokens::{self, Token};
use crate::locations::locations_in;
use crate::statements::Statement;

/// The distinct lines of all listings, since most of them come again and again.
#[derive(Default)]
pub(super) struct Lines(IndexSet<Line>);

/// An index into [`Lines`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub(super) struct LineId(usize);

#[derive(PartialEq, Eq, Hash, Serialize)]
struct Line {
    kind: LineKind,
    statement: Option<Statement>,
    tokens: Vec<Token>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
enum LineKind {
    /// The start of a procedure.
    Header,
    Label,
    Instruction,
}

pub(super) struct ListedBody {
    pub(super) name: Body,
    pub(super) header: Option<LineId>,
    pub(super) blocks: PrimaryMap<Block, ListedBlock>,
}

pub(super) struct ListedBlock {
    pub(super) label: LineId,
    pub(super) instructions: Vec<ListedStatement>,
    pub(super) terminator: ListedStatement,
    /// The text of the terminator's test, if it has one.
    pub(super) test: Option<String>,
    pub(super) successors: Vec<Block>,
}

#[derive(Clone, Copy)]
pub(super) struct ListedStatement {
    pub(super) line: LineId,
    pub(super) origin: Span,
}

impl Lines {
    /// Lists each body of `program`, and keeps those of its lines that are new.
    pub(super) fn list(&mut self, program: &Program, origins: &Origins) -> Vec<ListedBody> {
        program.bodies().map(|(name, body)| self.list_body(name, body, origins)).collect()
    }

    fn list_body(&mut self, name: Body, body: &Program, origins: &Origins) -> ListedBody {
        let (printer, scope) = (Printer::new(body), Scope::of_ir(name));
        let header = match name {
            Body::Main => None,
            Body::Procedure(procedure) => {
                let mentions = Mentions::of_ir_header(procedure, body);
                let tokens =
                    tokens::of_statement(&printer.header(procedure), Language::Ir, mentions);
                Some(self.intern(Line { kind: LineKind::Header, statement: None, tokens }))
            }
        };
        let block = |block| {
            let label = vec![Token::plain(harmless(&printer.label(block)) + ":")];
            let label = self.intern(Line { kind: LineKind::Label, statement: None, tokens: label });
            let statement = |at| {
                let code = match body.get(at) {
                    Some(inst) => body.symbols().show(inst),
                    None => printer.terminator(block),
                };
                let origin = body.origin(at).span();
                let line = self.intern(Line {
                    kind: LineKind::Instruction,
                    statement: origins.statement(origin),
                    tokens: tokens::of_statement(
                        &code,
                        Language::Ir,
                        Mentions::of_ir(scope, body, at),
                    ),
                });
                ListedStatement { line, origin }
            };
            let mut instructions: Vec<_> = locations_in(body, block).map(statement).collect();
            let terminator = instructions.pop().expect("every block has a terminator");
            let test = match *body.terminator(block) {
                Terminator::Branch(test, _) => Some(body.symbols().show(test)),
                _ => None,
            };
            let successors = body.successors(block).to_vec();
            ListedBlock { label, instructions, terminator, test, successors }
        };
        ListedBody { name, header, blocks: body.blocks().map(block).collect() }
    }

    fn intern(&mut self, line: Line) -> LineId {
        LineId(self.0.insert_full(line).0)
    }
}

impl Serialize for Lines {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}
