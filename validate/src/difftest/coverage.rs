//! Runs IR, and notes which blocks it reaches.

use whilec_ir::Program;
use whilec_ir::interpret::Executable;

use super::{Behaviour, Coverage, Input, record};

/// A program under the interpreter, with the blocks that its runs have entered so far.
pub(super) struct CoverageTracker<'p> {
    executable: Executable<'p>,
    is_reached: Vec<bool>,
}

impl<'p> CoverageTracker<'p> {
    pub(super) fn new(program: &'p Program) -> CoverageTracker<'p> {
        let executable = Executable::new(program);
        CoverageTracker { is_reached: vec![false; executable.block_count()], executable }
    }

    pub(super) fn run(&mut self, input: &Input, fuel: u64) -> Behaviour<'p> {
        record(self.executable.program().symbols(), input, fuel, |start, console, limits| {
            self.executable.run_covering_bodies(start, console, limits, |block| {
                self.is_reached[block.as_u32() as usize] = true;
            })
        })
    }

    pub(super) fn coverage(&self) -> Coverage {
        let reached = self.is_reached.iter().filter(|&&is_reached| is_reached).count();
        Coverage { reached, total: self.is_reached.len() }
    }
}
