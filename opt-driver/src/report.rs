//! One self-contained web page that shows a program's way through the pipeline.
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

use whilec_explain::report::Report;
use whilec_explain::tables::OutsideAnalysis;
use whilec_frontend::{Source, Unit};
use whilec_ir::Var;
use whilec_passes::{Level, Pipeline};
use whilec_validate::difftest::Miscompilation;
use whilec_validate::proof::Prover;

use crate::{Compiler, Step};

/// What a report shows. The default is the full pipeline, validated and proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The passes to run.
    pub pipeline: Pipeline,
    /// Whether to validate their result.
    pub validates: bool,
    /// Whether to prove each run of a pass, and mark it, if the program is small enough to list.
    pub proves: bool,
    /// For live variables on While source, what is live at the end. By default nothing is.
    pub live_at_end: Vec<Var>,
    /// The analyses to show besides the built-in ones.
    pub analyses: Vec<OutsideAnalysis>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            pipeline: Pipeline::standard(Level::O2),
            validates: true,
            proves: true,
            live_at_end: Vec::new(),
            analyses: Vec::new(),
        }
    }
}

/// The HTML of the report on `unit`, which was parsed from `source`.
///
/// Of a large program, the page leaves out the graphs and then the listings, and says so.
pub fn render(source: &Source, unit: &Unit, options: &Options) -> Result<String, Miscompilation> {
    let mut report = Report::new(source, unit, &options.live_at_end, &options.analyses);
    let pipeline = options.pipeline.clone();
    let pipeline = if report.shows_remarks() { pipeline.explained() } else { pipeline };
    let prover = (options.proves && report.shows_remarks()).then(Prover::new);
    let compiler = Compiler::new(pipeline).validating(options.validates).proving(prover);
    let compiled = compiler.compile_watched(unit, |step| match step {
        Step::Lowered(_) => {}
        Step::Pass(run) => report.add_pass(run),
    })?;
    Ok(report.finish(&compiled.program, compiled.evidence.as_ref(), compiled.proofs.as_ref()))
}
