//! The tables that a student fills in for an analysis, from the code that drives the optimiser.
//!
//! A [`Request`] names an analysis and the working to keep. [`Tables`] is the answer, as plain data.

mod analyses;
mod budget;
mod chains;
mod listing;
mod model;
mod request;
mod solving;
mod subject;
mod tabulate;

use whilec_ir::Program;

pub use budget::Refusal;
pub use model::{
    Chain, Chains, Effort, Equation, Fact, Inflow, KillGen, Row, Sides, Site, Steps, Tables,
    Transfer, Update,
};
pub use request::{AnalysisKind, Request, Solver, StartValues};

impl Tables {
    /// Analyses `program`, with a row for each instruction and terminator.
    pub fn of_ir(program: &Program, request: &Request) -> Result<Tables, Refusal> {
        analyses::analyze(&listing::IrListing::new(program), request)
    }
}
