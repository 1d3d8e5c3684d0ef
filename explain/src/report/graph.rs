//! A control-flow graph for the page: its blocks, where they lie, and every analysis of it.

use std::fmt::Display;

use serde::Serialize;
use whilec_frontend::harmless;
use whilec_ir::flow::FlowGraph;

use super::drawable::Drawable;
use super::facts::Facts;
use super::layout::Layout;
use super::origins::Origins;
use super::tokens::{self, Token};
use crate::locations::{blocks, locations, locations_in};
use crate::statements::Statement;
use crate::tables::Listing;

/// A few statements may be too long to draw as well.
const MAX_TEXT_BYTES: usize = 200 << 10;

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Graph {
    Drawn { nodes: Vec<Node>, layout: Layout, analyses: Option<Vec<Facts>> },
    Omitted { notice: String },
}

/// A block.
#[derive(Serialize)]
pub(super) struct Node {
    heading: Option<String>,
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
    pub(super) fn draw<D: Drawable>(body: &D, origins: &Origins) -> Graph {
        let (listing, graph) = (body.listing(), body.listing().graph());
        if locations(graph).map(|at| listing.statement(at).len()).sum::<usize>() > MAX_TEXT_BYTES {
            return Graph::too_large(format_args!(
                "it has over {} KiB of text",
                MAX_TEXT_BYTES >> 10
            ));
        }
        let layout = match Layout::of(graph, |block| body.first_outcome(block)) {
            Ok(layout) => layout,
            Err(reason) => return Graph::too_large(reason),
        };
        let statement = |at| {
            let span = listing.span(at);
            NodeStatement {
                label: listing.label(at).as_u32(),
                source_line: (!span.range().is_empty()).then(|| origins.line(span)),
                statement: origins.statement(span),
                tokens: tokens::of_statement(
                    &listing.statement(at),
                    D::LANGUAGE,
                    body.mentions(at),
                ),
            }
        };
        let node = |block| Node {
            heading: body.heading(block).as_deref().map(harmless),
            is_final: graph.is_final(block),
            statements: locations_in(graph, block).map(statement).collect(),
        };
        Graph::Drawn {
            nodes: blocks(graph).map(node).collect(),
            layout,
            analyses: body.analyses(origins.outside),
        }
    }

    pub(super) fn too_large(reason: impl Display) -> Graph {
        Graph::Omitted { notice: format!("This graph is too large to draw: {reason}.") }
    }
}
