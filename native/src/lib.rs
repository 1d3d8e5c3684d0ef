//! Runs the IR of whilec as machine code, with exact integers.
//!
//! A run starts in the IR interpreter, and a loop that gets hot is compiled with Cranelift.
//! Machine code does only what is quick: arithmetic and tests on 64-bit words. It runs a block
//! whole or not at all. When a block overflows, divides by zero, calls or uses memory or the console, the interpreter
//! gets the variables as they were at the start of that block, and runs it. So every result that
//! is not a word, every error and every line of output comes from the interpreter. Machine code
//! takes over again at a loop header, once the loop's variables fit.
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
mod frame;
mod jit;
mod meter;
mod region;
mod signs;
#[cfg(test)]
mod tests;
mod tiers;
mod translate;

use whilec_ir::interpret::Executable;
use whilec_ir::run::{Console, Limits, Outcome};
use whilec_ir::{Int, Var};

#[doc(hidden)]
pub use tiers::Usage;

/// When a loop is compiled. One of more than a few thousand instructions never is, but the loops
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
    let mut tiers = tiers::Tiers::new(executable, compile);
    let outcome = tiers.run(executable.start(start, limits), console);
    (outcome, tiers.usage)
}
