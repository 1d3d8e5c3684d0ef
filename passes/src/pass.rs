//! What a pass is.

use std::fmt;

use whilec_ir::{Hints, Program};

use crate::Remarks;
use crate::analyses::Summaries;

/// A transformation that keeps a program's behaviour.
pub trait Pass: Send + Sync {
    /// The name that `--passes` knows it by.
    fn name(&self) -> &str;

    /// One line on what it does.
    fn description(&self) -> &str {
        ""
    }

    /// Whether it is right about every [`Op`](whilec_ir::Op). If not, a pipeline runs it only on
    /// [basic](Program::is_basic) bodies: those without calls, globals, arrays and assertions.
    fn handles_every_op(&self) -> bool {
        false
    }

    /// Whether a pipeline runs it once, on the main body with the procedures that this owns, and not
    /// on each body in turn.
    fn is_interprocedural(&self) -> bool {
        false
    }

    /// Whether it is one of whilec's own, whose name and input say all about what it does.
    #[doc(hidden)]
    fn is_built_in(&self) -> bool {
        false
    }

    /// Transforms one body, `program`, and reports every change to `remarks`.
    /// A pipeline takes a run that reports no change to have made none.
    fn run(&self, program: &mut Program, remarks: &mut Remarks);

    /// What it knows of the whole `program` that it is given, to help the prover. This is asked
    /// after the run, and only if the proof is hard.
    fn hints(&self, _program: &Program) -> Option<Box<dyn Hints>> {
        None
    }

    /// Like [`run`](Pass::run), with what is known of the calls in `body`.
    #[doc(hidden)]
    fn run_with(&self, body: &mut Program, _summaries: &Summaries, remarks: &mut Remarks) {
        self.run(body, remarks);
    }
}

impl fmt::Debug for dyn Pass + '_ {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
