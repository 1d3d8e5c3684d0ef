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
mod linked_listing;
mod listing;
mod model;
mod presentation;
mod procedures;
mod request;
mod scopes;
mod solving;
mod tabulate;
mod tabulator;

use whilec_frontend::{Ast, Labelled, LabelledProgram};
use whilec_ir::Program;
use whilec_passes::dataflow::interprocedural::LinkedProgram;

use budget::Budget;
pub use budget::Refusal;
pub use format::Format;
use linked_listing::LinkedListing;
pub(crate) use listing::{IrListing, Listing};
use model::{Chain, Chains, Equation, Inflow, KillGen, Resumption, Site, Transfer};
pub(crate) use model::{Edge, Point, PointId, Steps, Update};
pub use model::{Effort, Fact, InContext, Row, Sides, Tables};
pub use request::{AnalysisKind, Request, Solver, StartValues};

impl Tables {
    /// Analyses While source as the book does, with a row for each label.
    pub fn of_source(ast: &Ast, request: &Request) -> Result<Tables, Refusal> {
        if ast.has_procedures() {
            let program = LabelledProgram::new(ast);
            return procedures::analyze_program(&program, program.labelled(), request);
        }
        analyses::analyze(&Labelled::new(ast), request, &Budget::new(request.max_bytes))
    }

    /// Analyses `program`, with a row for each instruction and terminator. With procedures there is
    /// also one for each entry, exit and return from a call.
    pub fn of_ir(program: &Program, request: &Request) -> Result<Tables, Refusal> {
        if program.procedures().len() > 0 {
            let linked = LinkedProgram::new(program);
            let listing = LinkedListing::new(program, &linked);
            return procedures::analyze_program(&linked, &listing, request);
        }
        Tables::of_body(program, request)
    }

    /// Analyses one body of the IR alone, in which a call or a load gives an unknown value.
    pub(crate) fn of_body(body: &Program, request: &Request) -> Result<Tables, Refusal> {
        analyses::analyze(&IrListing::new(body), request, &Budget::new(request.max_bytes))
    }
}
