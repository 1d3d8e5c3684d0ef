//! Runs the IR of whilec as machine code, with exact integers.
//!
//! A run starts in the IR interpreter, and a loop or a procedure that gets hot is compiled with
//! Cranelift. Machine code does only what is quick: it computes with 64-bit words, loads and stores
//! them, and calls. Where anything else is due, such as an overflow, a bad index, a limit or the
//! console, it exits: the interpreter gets the calls that are under way, with their variables as
//! they were a few steps earlier, and goes on from there. So every result that is not a word, every
//! error and every line of output comes from the interpreter. Machine code takes over again at a
//! loop header or a call, once the variables fit.
//!
//! ```
//! use whilec_ir::interpret::Executable;
//! use whilec_ir::run::{Limits, MemoryConsole};
//! use whilec_native::Compile;
//!
//! let text = "
//!     double: x = x + x
//!             x = x + 1
//!             n = n + 1
//!             if n < 70 goto double else done
//!     done:   write x
//!             return";
//! let program = whilec_ir::parse(text).unwrap();
//! let executable = Executable::new(&program);
//! let mut console = MemoryConsole::default();
//! whilec_native::run(&executable, &[], &mut console, &Limits::default(), Compile::Eager);
//! assert_eq!(console.lines, ["1180591620717411303423"]);
//! ```

mod arithmetic;
mod context;
mod engine;
mod interval;
mod jit;
mod liveness;
mod meter;
mod ranges;
mod region;
mod runtime;
mod stack;
#[cfg(test)]
mod tests;
mod tiers;
mod translate;

use whilec_ir::interpret::Executable;
use whilec_ir::run::{Console, Limits, Outcome};
use whilec_ir::{Int, Var};

#[doc(hidden)]
pub use tiers::Usage;

/// When a loop or a procedure is compiled. One of more than a few thousand instructions never is, but the loops
/// in it are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compile {
    /// Once it has run long enough to repay the cost.
    #[default]
    Hot,
    /// As soon as it is reached, whatever that costs.
    Eager,
}

/// Whether Cranelift can generate overflow-checked arithmetic for this processor, as it can for
/// x86-64, AArch64 and s390x. If not, [`run`] only interprets.
pub fn is_supported() -> bool {
    jit::host().is_some()
}

/// Does what [`Executable::run`] does, to the last unit of fuel and the last count, but faster.
///
/// Machine code cannot watch for a state that repeats, so with [`Limits::detect_cycles`] this only
/// interprets.
pub fn run(
    executable: &Executable,
    start: &[(Var, Int)],
    console: &mut dyn Console,
    limits: &Limits,
    compile: Compile,
) -> Outcome {
    run_with_usage(executable, start, console, limits, compile).0
}

/// Like [`run`], and tells how much of the run was machine code.
#[doc(hidden)]
pub fn run_with_usage(
    executable: &Executable,
    start: &[(Var, Int)],
    console: &mut dyn Console,
    limits: &Limits,
    compile: Compile,
) -> (Outcome, Usage) {
    if limits.detect_cycles {
        return (executable.run(start, console, limits), Usage::default());
    }
    let mut tiers = tiers::Tiers::new(executable, limits, compile);
    let outcome = tiers.run(executable.start(start, limits), console);
    (outcome, tiers.usage)
}
