//! A control-flow graph for the page: its blocks, where they lie, and every analysis of it.

use serde::Serialize;
use whilec_frontend::{Labelled, Language, Source, Unit, UnitRef, harmless};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Program, Var};

use super::facts::{Facts, MAX_TABLE_BYTES};
use super::layout::Layout;
use super::tokens::{self, Token};
use crate::statements::{Statement, Statements};
use crate::tables::{AnalysisKind, Refusal, Request, Row, Tables};

/// A picture of more statements than this tells nobody anything.
const MAX_STATEMENTS: usize = 300;

#[derive(Serialize)]
pub(super) struct Graph {
    title: &'static str,
    #[serde(flatten)]
    content: Content,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Content {
    Drawn { nodes: Vec<Node>, layout: Layout, analyses: Vec<Facts> },
    Omitted { notice: String },
}

/// A block.
#[derive(Serialize)]
struct Node {
    /// Only the blocks of the IR have one.
    name: Option<String>,
    is_final: bool,
    statements: Vec<NodeStatement>,
}

#[derive(Serialize)]
struct NodeStatement {
    label: u32,
    source_line: Option<usize>,
    statement: Option<Statement>,
    tokens: Vec<Token>,
}

impl Graph {
    /// The program as it was written. For While, this is the book's flow graph.
    pub(super) fn of_source(
        unit: &Unit,
        live_at_end: &[Var],
        source: &Source,
        statements: &Statements,
    ) -> Graph {
        let title = "Source";
        let ast = match unit.view() {
            UnitRef::While(ast) => ast,
            UnitRef::Ir(program) => return Graph::of_ir(title, program, source, statements),
        };
        let content = Content::if_small(ast.all_statements().len(), || {
            Content::draw(
                &Labelled::new(ast),
                Language::While,
                source,
                statements,
                |mut request| {
                    request.live_at_end = live_at_end.to_vec();
                    Tables::of_source(ast, &request)
                },
            )
        });
        Graph { title, content }
    }

    pub(super) fn of_ir(
        title: &'static str,
        program: &Program,
        source: &Source,
        statements: &Statements,
    ) -> Graph {
        let content = Content::if_small(program.size(), || {
            Content::draw(program, Language::Ir, source, statements, |request| {
                Tables::of_ir(program, &request)
            })
        });
        Graph { title, content }
    }
}

impl Content {
    fn if_small(size: usize, draw: impl FnOnce() -> Result<Content, String>) -> Content {
        let drawn = match size {
            ..=MAX_STATEMENTS => draw(),
            _ => Err(format!("it has {size} statements, and the limit is {MAX_STATEMENTS}")),
        };
        drawn.unwrap_or_else(|reason| Content::Omitted {
            notice: format!("This graph is too large to draw: {reason}."),
        })
    }

    fn draw(
        graph: &impl FlowGraph,
        language: Language,
        source: &Source,
        statements: &Statements,
        tabulate: impl Fn(Request) -> Result<Tables, Refusal>,
    ) -> Result<Content, String> {
        let layout = Layout::of(graph)?;
        // Any table lists the statements, and this one is the smallest.
        let mut request = Request::new(AnalysisKind::LiveVariables);
        request.max_bytes = MAX_TABLE_BYTES;
        let mut rows = tabulate(request).map_err(|refusal| refusal.to_string())?.rows;
        rows.sort_by_key(|row| row.location);
        let blocks = rows.chunk_by(|a, b| a.location.block() == b.location.block());
        let nodes =
            blocks.map(|rows| Node::new(graph, language, rows, source, statements)).collect();
        let analyses = AnalysisKind::ALL.iter().map(|&kind| Facts::new(kind, &tabulate)).collect();
        Ok(Content::Drawn { nodes, layout, analyses })
    }
}

impl Node {
    fn new(
        graph: &impl FlowGraph,
        language: Language,
        rows: &[Row],
        source: &Source,
        statements: &Statements,
    ) -> Node {
        let code = |row: &Row| NodeStatement {
            label: row.label.as_u32(),
            source_line: (!row.span.range().is_empty())
                .then(|| source.position(row.span.start()).line),
            statement: statements.around(row.span),
            tokens: tokens::of_statement(graph, row.location, &row.statement, language),
        };
        Node {
            name: rows[0].block.as_deref().map(harmless),
            is_final: graph.is_final(rows[0].location.block()),
            statements: rows.iter().map(code).collect(),
        }
    }
}
