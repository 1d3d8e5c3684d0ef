//! A control-flow graph for the page: its blocks, where they lie, and every analysis of it.

use std::fmt::Display;

use serde::Serialize;
use whilec_frontend::harmless;
use whilec_ir::flow::FlowGraph;

use super::facts::{Facts, MAX_TABLE_BYTES};
use super::layout::Layout;
use super::origins::Origins;
use super::tokens::Token;
use crate::statements::Statement;
use crate::tables::{AnalysisKind, Refusal, Request, Row, Tables};

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Graph {
    Drawn { nodes: Vec<Node>, layout: Layout, analyses: Vec<Facts> },
    Omitted { notice: String },
}

/// A block.
#[derive(Serialize)]
pub(super) struct Node {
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
    /// Lays `graph` out, with the `tokens` of each statement and the tables of each analysis.
    pub(super) fn draw(
        graph: &impl FlowGraph,
        origins: &Origins,
        tokens: impl Fn(&Row) -> Vec<Token>,
        tabulate: impl Fn(Request) -> Result<Tables, Refusal>,
    ) -> Graph {
        let layout = match Layout::of(graph) {
            Ok(layout) => layout,
            Err(reason) => return Graph::too_large(reason),
        };
        // Any table lists the statements, and this one is the smallest.
        let mut request = Request::new(AnalysisKind::LiveVariables);
        request.max_bytes = MAX_TABLE_BYTES;
        let mut rows = match tabulate(request) {
            Ok(tables) => tables.rows,
            Err(refusal) => return Graph::too_large(refusal),
        };
        rows.sort_by_key(|row| row.location);

        let statement = |row: &Row| NodeStatement {
            label: row.label.as_u32(),
            source_line: (!row.span.range().is_empty()).then(|| origins.line(row.span)),
            statement: origins.statement(row.span),
            tokens: tokens(row),
        };
        let node = |rows: &[Row]| Node {
            name: rows[0].block.as_deref().map(harmless),
            is_final: graph.is_final(rows[0].location.block()),
            statements: rows.iter().map(statement).collect(),
        };
        let nodes =
            rows.chunk_by(|a, b| a.location.block() == b.location.block()).map(node).collect();
        let analyses = AnalysisKind::ALL.iter().map(|&kind| Facts::new(kind, &tabulate)).collect();
        Graph::Drawn { nodes, layout, analyses }
    }

    pub(super) fn too_large(reason: impl Display) -> Graph {
        Graph::Omitted { notice: format!("This graph is too large to draw: {reason}.") }
    }
}
