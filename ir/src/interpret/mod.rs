//! The IR interpreter.
//!
//! An [`Executable`] is decoded once and run many times. Each instruction and each terminator is
//! one step, and burns one unit of fuel.
//!
//! ```
//! use whilec_ir::interpret::Executable;
//! use whilec_ir::run::{Limits, MemoryConsole};
//!
//! let program = whilec_ir::parse("b0:\n  y = x * x\n  write y\n  return").unwrap();
//! let x = program.symbols().lookup("x").unwrap();
//! let mut console = MemoryConsole::default();
//! Executable::new(&program).run(&[(x, 12.into())], &mut console, &Limits::default());
//! assert_eq!(console.lines, ["144"]);
//! ```

mod code;
mod cycles;
mod hot_loop;
mod machine;
mod registers;
mod step;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

pub use machine::Machine;

use crate::run::{Console, Limits, Outcome};
use crate::{Block, Int, Program, Var};
use code::Code;

/// A program that is ready to run.
#[derive(Debug)]
pub struct Executable<'p> {
    program: &'p Program,
    code: Code,
}

impl<'p> Executable<'p> {
    /// Decodes `program`, which must pass [`verify`](crate::verify()).
    pub fn new(program: &'p Program) -> Executable<'p> {
        Executable { program, code: Code::decode(program) }
    }

    /// The program that this runs.
    pub fn program(&self) -> &'p Program {
        self.program
    }

    /// Runs the program to its end. A variable that `start` does not list starts at 0, and
    /// one that the program lacks is ignored.
    pub fn run(&self, start: &[(Var, Int)], console: &mut dyn Console, limits: &Limits) -> Outcome {
        self.start(start, limits).finish(console, |_| {})
    }

    /// Like [`run`](Executable::run), and calls `on_block` each time that a block is entered.
    pub fn run_covering(
        &self,
        start: &[(Var, Int)],
        console: &mut dyn Console,
        limits: &Limits,
        mut on_block: impl FnMut(Block),
    ) -> Outcome {
        on_block(self.program.entry());
        self.start(start, limits).finish(console, on_block)
    }

    /// Like [`run`](Executable::run), and shows the machine to `watch` before each step.
    /// It does not look for cycles.
    pub fn run_watching(
        &self,
        start: &[(Var, Int)],
        console: &mut dyn Console,
        limits: &Limits,
        mut watch: impl FnMut(&Machine),
    ) -> Outcome {
        let mut machine = self.start(start, limits);
        loop {
            if machine.fuel_left() > 0 {
                watch(&machine);
            }
            if let ControlFlow::Break(ending) = machine.advance(1, console) {
                return Outcome::new(ending, machine.counts());
            }
        }
    }

    /// A run that has not taken its first step, for the caller to drive.
    #[doc(hidden)]
    pub fn start(&self, start: &[(Var, Int)], limits: &Limits) -> Machine<'_> {
        Machine::new(self.program, &self.code, start, limits)
    }
}
