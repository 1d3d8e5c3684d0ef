//! One self-contained web page that shows a program's way through the pipeline.
//!
//! Everything on the page is worked out here and embedded as JSON. Its script only displays it.
//! `whilec::report::render` compiles a program and gives its page.

mod columns;
mod diff;
mod drawable;
mod facts;
mod graph;
mod html;
mod ir_listing;
mod layout;
mod mentions;
mod origins;
mod renumbering;
mod source_listing;
mod stage;
mod summary;
mod tokens;

use serde::Serialize;
use whilec_frontend::{Source, Unit, UnitRef, harmless};
use whilec_ir::{Program, Var};
use whilec_passes::PassRun;
use whilec_validate::difftest::Evidence;
use whilec_validate::proof::Proofs;

use crate::tables::OutsideAnalysis;
use columns::{Columns, ColumnsBuilder};
use origins::Origins;
use stage::Stage;
use summary::Summary;

/// A page in the making, which is shown each run of a pass.
#[doc(hidden)]
pub struct Report<'a> {
    origins: Origins<'a>,
    columns: ColumnsBuilder,
    stages: Vec<Stage>,
    has_passes: bool,
}

impl<'a> Report<'a> {
    /// Starts the report on `unit`, which was parsed from `source`.
    pub fn new(
        source: &'a Source,
        unit: &'a Unit,
        live_at_end: &[Var],
        outside: &'a [OutsideAnalysis],
    ) -> Report<'a> {
        let origins = Origins::new(source, unit, outside);
        let stages = match unit.view() {
            UnitRef::While(ast) => vec![
                Stage::of_while(ast, live_at_end, &origins),
                Stage::of_ir("Lowered", &origins.lowered, &origins),
            ],
            UnitRef::Ir(program) => vec![Stage::of_ir("Source", program, &origins)],
        };
        Report { columns: ColumnsBuilder::new(&origins), origins, stages, has_passes: false }
    }

    /// Whether the program is small enough for its listings, and so for the passes' remarks.
    pub fn shows_remarks(&self) -> bool {
        self.columns.is_listing()
    }

    /// Adds the next run of a pass.
    pub fn add_pass(&mut self, run: PassRun) {
        self.has_passes = true;
        self.columns.record_pass(run, &self.origins);
    }

    /// The HTML, once the passes have made `result`, with this `evidence` and these `proofs`.
    pub fn finish(
        mut self,
        result: &Program,
        evidence: Option<&Evidence>,
        proofs: Option<&Proofs>,
    ) -> String {
        for verdict in proofs.iter().flat_map(|proofs| &proofs.verdicts) {
            self.columns.record_verdict(verdict, &self.origins);
        }
        if self.has_passes {
            self.stages.push(Stage::of_ir("Optimised", result, &self.origins));
        }
        html::page(&Data {
            name: harmless(self.origins.source.name()),
            summary: Summary::new(&self.origins.lowered, result, evidence, proofs),
            pipeline: self.columns.finish(),
            stages: self.stages,
        })
    }
}

/// What the page's script is given.
#[derive(Serialize)]
struct Data {
    name: String,
    summary: Summary,
    pipeline: Columns,
    stages: Vec<Stage>,
}
