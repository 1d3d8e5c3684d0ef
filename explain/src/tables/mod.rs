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
mod marking;
mod model;
mod outside;
mod presentation;
mod procedures;
mod request;
mod scopes;
mod solving;
mod tabulate;
mod tabulator;
mod values;

use whilec_frontend::{Ast, Labelled, LabelledProgram};
use whilec_ir::Program;
use whilec_passes::dataflow::interprocedural::LinkedProgram;

use analyses::{BuiltIn, Tabulate, Task};
use budget::Budget;
pub use budget::Refusal;
pub use format::Format;
#[doc(hidden)]
pub use format::latex::Derivation;
use linked_listing::LinkedListing;
pub(crate) use listing::{IrListing, Listing};
#[doc(hidden)]
pub use marking::{Marking, Sheet, Unreadable};
use model::{Chain, Chains, Equation, Inflow, KillGen, Resumption, Site, Transfer};
pub(crate) use model::{Edge, Point, PointId, Steps, Update};
pub use model::{Effort, Fact, InContext, Row, Sides, Tables};
pub use outside::{OutsideAnalysis, Tabulated, VariableFact};
pub use request::{AnalysisKind, Request, Solver, StartValues};

/// What is analysed.
#[derive(Clone, Copy)]
enum Subject<'p> {
    Source(&'p Ast),
    Ir(&'p Program),
    /// One body of the IR alone, in which a call or a load gives an unknown value.
    Body(&'p Program),
}

impl Tables {
    /// Analyses While source as the book does, with a row for each label.
    pub fn of_source(ast: &Ast, request: &Request) -> Result<Tables, Refusal> {
        Tables::of(Subject::Source(ast), request, None)
    }

    /// Analyses `program`, with a row for each instruction and terminator. With procedures there is
    /// also one for each entry, exit and return from a call.
    pub fn of_ir(program: &Program, request: &Request) -> Result<Tables, Refusal> {
        Tables::of(Subject::Ir(program), request, None)
    }

    pub(crate) fn of_body(body: &Program, request: &Request) -> Result<Tables, Refusal> {
        Tables::of(Subject::Body(body), request, None)
    }

    fn of(subject: Subject, request: &Request, sheet: Option<&Sheet>) -> Result<Tables, Refusal> {
        let tabulate = request.outside.map_or(Tables::by::<BuiltIn> as _, |it| it.tabulate);
        tabulate(subject, &Task { request, sheet, budget: Budget::new(request.max_bytes) })
    }

    fn by<T: Tabulate>(subject: Subject, task: &Task) -> Result<Tables, Refusal> {
        match subject {
            Subject::Source(ast) if ast.has_procedures() => {
                let program = LabelledProgram::new(ast);
                procedures::analyze_program::<T, _>(&program, program.labelled(), task)
            }
            Subject::Source(ast) => T::tabulate(&Labelled::new(ast), task),
            Subject::Ir(program) if program.procedures().len() > 0 => {
                let linked = LinkedProgram::new(program);
                let listing = LinkedListing::new(program, &linked);
                procedures::analyze_program::<T, _>(&linked, &listing, task)
            }
            Subject::Ir(body) | Subject::Body(body) => T::tabulate(&IrListing::new(body), task),
        }
    }
}
