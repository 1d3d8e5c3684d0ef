//! The tables that a student fills in for an analysis, from the code that drives the optimiser.
//!
//! A [`Request`] names an analysis and the working to keep. [`Tables`] is the answer. It has the
//! facts of each statement as plain data, and can be written with its working in each [`Format`].
//!
//! ```
//! use whilec_explain::tables::{AnalysisKind, Request, Tables};
//!
//! let ast = whilec_frontend::parse("x := a + b; a := 0", Default::default())?;
//! let tables = Tables::of_source(&ast, &Request::new(AnalysisKind::AvailableExpressions))?;
//! assert_eq!(tables.rows[0].facts.exit.to_string(), "{a + b}");
//! assert_eq!(tables.rows[1].facts.exit.to_string(), "∅");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analyses;
mod budget;
mod chains;
mod format;
mod listing;
mod model;
mod presentation;
mod request;
mod solving;
mod tabulate;
mod tabulator;

use whilec_frontend::{Ast, Labelled};
use whilec_ir::Program;

pub use budget::Refusal;
pub use format::Format;
pub(crate) use listing::{IrListing, Listing};
use model::{Chain, Chains, Equation, Inflow, KillGen, Site, Transfer};
pub use model::{Effort, Fact, Row, Sides, Tables};
pub(crate) use model::{Steps, Update};
pub use request::{AnalysisKind, Request, Solver, StartValues};

impl Tables {
    /// Analyses While source as the book does, with a row for each label.
    pub fn of_source(ast: &Ast, request: &Request) -> Result<Tables, Refusal> {
        if ast.has_procedures() {
            return Err(Refusal::Procedures);
        }
        analyses::analyze(&Labelled::new(ast), request)
    }

    /// Analyses `program`, with a row for each instruction and terminator.
    pub fn of_ir(program: &Program, request: &Request) -> Result<Tables, Refusal> {
        analyses::analyze(&IrListing::new(program), request)
    }
}
