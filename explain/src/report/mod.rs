//! One self-contained web page that shows a program's way through the pipeline.
//!
//! Everything on the page is worked out here and embedded as JSON. Its script only displays it.
//! `whilec::report::render` compiles a program and gives its page.

mod columns;
mod diff;
mod facts;
mod graph;
mod html;
mod ir_listing;
mod layout;
mod renumbering;
mod source_listing;
mod summary;
mod tokens;

use serde::Serialize;
use whilec_frontend::{Source, Unit, harmless};
use whilec_ir::{Program, Var};
use whilec_passes::PassRun;
use whilec_validate::difftest::Evidence;

use crate::statements::Statements;
use columns::{Columns, ColumnsBuilder};
use graph::Graph;
use summary::Summary;

/// A page in the making, which is shown each run of a pass.
#[doc(hidden)]
pub struct Report<'a> {
    source: &'a Source,
    unit: &'a Unit,
    lowered: Program,
    statements: Statements,
    columns: ColumnsBuilder<'a>,
    graphs: Vec<Graph>,
    has_passes: bool,
}

impl<'a> Report<'a> {
    /// Starts the report on `unit`, which was parsed from `source`.
    pub fn new(source: &'a Source, unit: &'a Unit, live_at_end: &[Var]) -> Report<'a> {
        let (statements, lowered) = (Statements::of(unit), unit.lower());
        let mut columns = ColumnsBuilder::new(source, statements.clone());
        columns.record_lowering(&lowered);
        let mut graphs = vec![Graph::of_source(unit, live_at_end, source, &statements)];
        if matches!(unit, Unit::While(_)) {
            graphs.push(Graph::of_ir("Lowered", &lowered, source, &statements));
        }
        Report { source, unit, lowered, statements, columns, graphs, has_passes: false }
    }

    /// Whether the program is small enough for its listings, and so for the passes' remarks.
    pub fn shows_remarks(&self) -> bool {
        self.columns.is_listing()
    }

    /// Adds the next run of a pass.
    pub fn add_pass(&mut self, run: PassRun) {
        self.has_passes = true;
        self.columns.record_pass(run);
    }

    /// The HTML, once the passes have made `result`, for which validation found `evidence`.
    pub fn finish(mut self, result: &Program, evidence: Option<&Evidence>) -> String {
        if self.has_passes {
            self.graphs.push(Graph::of_ir("Optimised", result, self.source, &self.statements));
        }
        html::page(&Data {
            name: harmless(self.source.name()),
            summary: Summary::new(&self.lowered, result, evidence),
            pipeline: self.columns.finish(self.unit),
            graphs: self.graphs,
        })
    }
}

/// What the page's script is given.
#[derive(Serialize)]
struct Data {
    name: String,
    summary: Summary,
    pipeline: Columns,
    graphs: Vec<Graph>,
}
