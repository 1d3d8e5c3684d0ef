//! The IR interpreter.
//!
//! An [`Executable`] is decoded once and run many times. Each instruction and each terminator is
//! one step, and burns one unit of fuel. Calls use no machine stack.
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

mod arrays;
mod calls;
mod cells;
mod code;
mod cycles;
mod decode;
mod handover;
mod hot_loop;
mod machine;
mod memory;
mod registers;
mod step;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

#[doc(hidden)]
pub use code::{AnyBlock, ArraySlot};
pub use machine::Machine;

use crate::run::{Console, Limits, Outcome};
use crate::{Block, Body, Int, Program, Var};
use code::Code;

/// A program that is ready to run.
#[derive(Debug)]
pub struct Executable<'p> {
    code: Box<Code<'p>>,
}

impl<'p> Executable<'p> {
    /// Decodes `program`, which must pass [`verify`](crate::verify()).
    pub fn new(program: &'p Program) -> Executable<'p> {
        Executable { code: Box::new(decode::decode(program)) }
    }

    /// The program that this runs.
    pub fn program(&self) -> &'p Program {
        self.code.main().program
    }

    /// Runs the program to its end. A variable that `start` does not list starts at 0, and
    /// one that the program lacks is ignored.
    pub fn run(&self, start: &[(Var, Int)], console: &mut dyn Console, limits: &Limits) -> Outcome {
        self.start(start, limits).finish(console, |_| {})
    }

    /// Like [`run`](Executable::run), and calls `on_block` each time that a block of the main body is
    /// entered.
    pub fn run_covering(
        &self,
        start: &[(Var, Int)],
        console: &mut dyn Console,
        limits: &Limits,
        mut on_block: impl FnMut(Block),
    ) -> Outcome {
        self.run_covering_bodies(start, console, limits, |block| {
            if let (Body::Main, block) = self.locate(block) {
                on_block(block);
            }
        })
    }

    /// Like [`run_covering`](Executable::run_covering), for the blocks of every body.
    #[doc(hidden)]
    pub fn run_covering_bodies(
        &self,
        start: &[(Var, Int)],
        console: &mut dyn Console,
        limits: &Limits,
        mut on_block: impl FnMut(AnyBlock),
    ) -> Outcome {
        on_block(self.code.blocks[0]);
        self.start(start, limits).finish(console, on_block)
    }

    /// The number of blocks in all bodies together.
    #[doc(hidden)]
    pub fn block_count(&self) -> usize {
        self.code.starts.len()
    }

    /// The body of `block`, and its handle there.
    #[doc(hidden)]
    pub fn locate(&self, block: AnyBlock) -> (Body, Block) {
        let body = self.code.body_of(block);
        (body.body, body.own_block(block))
    }

    /// Like [`run`](Executable::run), and shows the machine to `watch` before each step of the
    /// main body. It does not look for cycles.
    pub fn run_watching(
        &self,
        start: &[(Var, Int)],
        console: &mut dyn Console,
        limits: &Limits,
        mut watch: impl FnMut(&Machine),
    ) -> Outcome {
        self.run_watching_bodies(start, console, limits, |machine| {
            if machine.body() == Body::Main {
                watch(machine);
            }
        })
    }

    /// Like [`run_watching`](Executable::run_watching), for the steps of every body.
    pub fn run_watching_bodies(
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
                return machine.outcome(ending);
            }
        }
    }

    /// A run that has not taken its first step, for the caller to drive.
    #[doc(hidden)]
    pub fn start(&self, start: &[(Var, Int)], limits: &Limits) -> Machine<'_> {
        Machine::new(&self.code, start, limits)
    }
}
