//! One self-contained web page that shows a program's way through the pipeline.
//!
//! Everything on the page is worked out here and embedded as JSON. Its script only displays it.
//!
//! ```
//! use whilec::report::{Options, render};
//! use whilec::{Language, Source, Unit};
//!
//! let source = Source::new("answer.while", "x := 6; write x * 7", Language::While);
//! let html = render(&source, &Unit::parse(&source, Default::default())?, &Options::default())?;
//! assert!(html.contains("x is always 6 here"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod columns;
mod facts;
mod graph;
mod html;
mod layout;
mod listing;
mod summary;
mod tokens;

use serde::Serialize;
use whilec_ir::Var;
use whilec_passes::{Level, Pipeline};

use crate::difftest::Miscompilation;
use crate::statements::Statements;
use crate::{Compiler, Source, Unit, harmless};
use columns::{Columns, Recorder};
use graph::Graph;
use summary::Summary;

/// What a report shows. The default is the full pipeline, validated.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The passes to run.
    pub pipeline: Pipeline,
    /// Whether to validate their result.
    pub validates: bool,
    /// For live variables on While source, what is live at the end. By default nothing is.
    pub live_at_end: Vec<Var>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            pipeline: Pipeline::standard(Level::O2),
            validates: true,
            live_at_end: Vec::new(),
        }
    }
}

/// The HTML of the report on `unit`, which was parsed from `source`.
///
/// Of a large program, the page leaves out the graphs and then the listings, and says so.
pub fn render(source: &Source, unit: &Unit, options: &Options) -> Result<String, Miscompilation> {
    let statements = Statements::of(unit);
    let mut recorder = Recorder::new(source, &statements);
    let pipeline = options.pipeline.clone();
    let pipeline = if recorder.is_listing() { pipeline.explained() } else { pipeline };
    let compiler = Compiler::new(pipeline).validating(options.validates);
    let compiled = compiler.compile_watched(unit, |step| recorder.record(step))?;

    let lowered = unit.lower();
    let mut graphs = vec![Graph::of_source(unit, &options.live_at_end, &statements)];
    if matches!(unit, Unit::While(_)) {
        graphs.push(Graph::of_ir("Lowered", &lowered, &statements));
    }
    if !options.pipeline.is_empty() {
        graphs.push(Graph::of_ir("Optimised", &compiled.program, &statements));
    }
    Ok(html::page(&Data {
        name: harmless(source.name()),
        summary: Summary::new(&lowered, &compiled),
        pipeline: recorder.finish(unit),
        graphs,
    }))
}

/// What the page's script is given.
#[derive(Serialize)]
struct Data {
    name: String,
    summary: Summary,
    pipeline: Columns,
    graphs: Vec<Graph>,
}
