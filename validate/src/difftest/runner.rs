//! Runs a program on an input, within bounds, and records its behaviour.

use whilec_frontend::{Ast, Unit, UnitRef, semantics};
use whilec_ir::interpret::Executable;
use whilec_ir::run::{Console, Ending, InputError, Limits, Outcome, OutputClosed};
use whilec_ir::{Int, Program, Symbols, Var};

use super::{Behaviour, Input};

/// Four times what the folder works with, and small enough for any one operation to be quick.
const MAX_BITS: usize = 1 << 14;
/// Small enough for a run, its snapshot and its results to be in memory at once.
const MAX_CELLS: usize = 1 << 22;
/// Bounds the memory of a loop that prints a long text.
const OUTPUT_BYTES_PER_STEP: usize = 32;

/// A program that is ready to be run many times.
pub(crate) enum Runner<'p> {
    /// While source, under the operational semantics.
    Semantics(&'p Ast),
    /// IR, under the interpreter.
    Interpreter(Executable<'p>),
}

impl<'p> Runner<'p> {
    /// Runs `unit` as it was written.
    pub(crate) fn of(unit: &'p Unit) -> Runner<'p> {
        match unit.view() {
            UnitRef::While(ast) => Runner::Semantics(ast),
            UnitRef::Ir(program) => Runner::interpreting(program),
        }
    }

    pub(crate) fn interpreting(program: &'p Program) -> Runner<'p> {
        Runner::Interpreter(Executable::new(program))
    }

    pub(crate) fn run(&self, input: &Input, fuel: u64) -> Behaviour<'p> {
        match self {
            Runner::Semantics(ast) => {
                record(ast.symbols(), input, fuel, |start, console, limits| {
                    semantics::run(ast, start, console, limits)
                })
            }
            Runner::Interpreter(executable) => {
                record(executable.program().symbols(), input, fuel, |start, console, limits| {
                    executable.run(start, console, limits)
                })
            }
        }
    }
}

/// Records what `engine` does with `input`.
pub(crate) fn record<'p>(
    symbols: &'p Symbols,
    input: &Input,
    fuel: u64,
    engine: impl FnOnce(&[(Var, Int)], &mut dyn Console, &Limits) -> Outcome,
) -> Behaviour<'p> {
    let mut console = RecordingConsole {
        unread: input.reads(),
        output: String::new(),
        write_starts: Vec::new(),
        capacity: usize::try_from(fuel).unwrap_or(usize::MAX).saturating_mul(OUTPUT_BYTES_PER_STEP),
    };
    let Outcome { ending, counts, arrays, .. } =
        engine(&input.bind(symbols), &mut console, &limits(fuel));
    let period = match ending {
        Ending::Never { period } => console.bytes_of_last(period as usize),
        _ => 0,
    };
    let reads = input.reads().len() - console.unread.len();
    Behaviour { symbols, output: console.output, period, reads, ending, arrays, counts }
}

/// Limits under which `fuel` bounds the time of a run, and a run that goes in circles says so.
pub(crate) fn limits(fuel: u64) -> Limits {
    let mut limits = Limits::default();
    limits.fuel = Some(fuel);
    limits.max_bits = MAX_BITS;
    limits.max_cells = MAX_CELLS;
    limits.meter_big_integers = true;
    limits.detect_cycles = true;
    limits
}

/// A console in memory.
struct RecordingConsole<'i> {
    unread: &'i [Int],
    output: String,
    write_starts: Vec<usize>,
    capacity: usize,
}

impl RecordingConsole<'_> {
    fn bytes_of_last(&self, writes: usize) -> usize {
        let first = self.write_starts.get(self.write_starts.len() - writes);
        first.map_or(0, |start| self.output.len() - start)
    }
}

impl Console for RecordingConsole<'_> {
    fn read(&mut self) -> Result<Int, InputError> {
        self.unread.split_off_first().cloned().ok_or(InputError::Exhausted)
    }

    fn write(&mut self, line: &str) -> Result<(), OutputClosed> {
        if self.output.len() > self.capacity {
            return Err(OutputClosed);
        }
        self.write_starts.push(self.output.len());
        self.output.push_str(line);
        self.output.push('\n');
        Ok(())
    }
}
