//! Lifts any [`Analysis`](super::Analysis) to a program with procedures, by call strings, as in
//! section 2.5 of *Principles of Program Analysis*.
//!
//! The analysis is made for a [`Supergraph`], which shows it parameters and results as ordinary
//! assignments. [`Contexts`] then gives each block a fact for each call string that reaches it. A
//! return takes the caller's locals from the fact before the call, and all else from the fact at
//! the callee's exit. So facts must be [`Separable`], as the framework's sets and maps are.
//!
//! ```
//! use whilec_passes::analyses::{Constant, ConstantPropagation};
//! use whilec_passes::dataflow::interprocedural::{Contexts, LinkedProgram, Supergraph};
//!
//! let text = "b0:\n x = call id(1)\n y = call id(2)\n return y\nproc id(n):\nb0:\n return n\n";
//! let program = whilec_ir::parse(text)?;
//! let (linked, y) = (LinkedProgram::new(&program), program.observed()[0]);
//! let graph = Supergraph::new(&linked);
//! let analysis = ConstantPropagation::plain(&graph, []);
//! for (k, expected) in [(0, Constant::Nac), (1, Constant::Known(2.into()))] {
//!     let solution = Contexts::new(&graph, k)?.solve(&analysis);
//!     let at_end = solution.iter().find(|it| graph.is_final(it.block)).unwrap();
//!     assert_eq!(at_end.inflow.get(y), expected);
//! }
//! # use whilec_ir::flow::FlowGraph;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod contexts;
mod crossing;
mod linked;
mod separable;
mod solution;
mod supergraph;

pub(super) use contexts::Node;
pub use contexts::{Contexts, TooManyContexts};
#[doc(hidden)]
pub use crossing::Crossing;
pub(super) use crossing::{CallTransfer, Lifted};
pub use linked::LinkedProgram;
#[doc(hidden)]
pub use linked::Part;
pub use separable::{Locals, Separable};
pub use solution::InContext;
pub use supergraph::Supergraph;
#[doc(hidden)]
pub use supergraph::{Step, Term};
