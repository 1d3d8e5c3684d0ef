//! Entering and leaving procedures.
//!
//! A local has one place in the state. A call puts aside what was there, and its return puts that
//! back, as in shallow binding. No scope can tell, since no procedure sees another's locals.

use std::mem::{replace, take};

use smallvec::SmallVec;
use whilec_ir::run::{Ending, Work, extra_cells};
use whilec_ir::{Int, Origin, Var};

use super::{Continuation, Machine, Step};
use crate::ast::{CallId, ExprId};

/// What an array that is put aside takes besides its elements, in cells.
const ARRAY_HEADER: usize = 3;

/// The calls that are under way.
#[derive(Debug, Default)]
pub(super) struct CallStack {
    pub(super) frames: Vec<Frame>,
    /// What the locals of each callee were before its call.
    pub(super) integers: Vec<Int>,
    pub(super) arrays: Vec<Vec<Int>>,
    /// The cells that big integers take, among those and the values that are held.
    pub(super) extra_cells: usize,
}

/// A call, and where its caller goes on.
#[derive(Debug)]
pub(super) struct Frame {
    pub(super) call: CallId,
    /// The call as an operand, if it is one. Its statement is then the first of `caller`.
    pub(super) operand: Option<ExprId>,
    pub(super) caller: Continuation,
    pub(super) bases: Bases,
    operands_done: usize,
}

/// Positions in the stacks of a [`Machine`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bases {
    pub(super) rest: usize,
    pub(super) tasks: usize,
    pub(super) held: usize,
}

impl CallStack {
    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// The cells in use, apart from the elements of arrays.
    pub(super) fn weight(&self) -> usize {
        self.integers.len() + self.arrays.len() * ARRAY_HEADER + self.extra_cells
    }
}

impl Machine<'_> {
    /// Starts the body of the callee of `call`, whose arguments are the last values held.
    pub(super) fn enter(&mut self, call: CallId, operand: Option<ExprId>, origin: Origin) -> Step {
        let callee = &self.ast[self.ast[call].callee];
        self.count_operation()?;
        if self.calls.depth() >= self.limits.max_depth {
            return Err(Ending::TooDeep(origin).into());
        }
        self.charge(Work::Clear(callee.locals().len()))?;
        for var in callee.locals() {
            if self.ast.is_array(var) {
                self.calls.arrays.push(self.arrays.take(var));
            } else {
                let earlier = self.exchange(var, Int::ZERO);
                self.calls.extra_cells += extra_cells(&earlier);
                self.calls.integers.push(earlier);
            }
        }
        for &parameter in callee.parameters.iter().rev() {
            let argument = self.release();
            self.charge(Work::Copy(&argument))?;
            self.assign(parameter, argument);
        }

        let bases = Bases { rest: self.rest.len(), tasks: self.tasks.len(), held: self.held.len() };
        self.calls.frames.push(Frame {
            call,
            operand,
            caller: replace(&mut self.current, callee.body.into()),
            bases: replace(&mut self.bases, bases),
            operands_done: take(&mut self.operands_done),
        });
        self.reserve(0, origin)
    }

    /// Ends the latest call, with `value` if it is an operand.
    pub(super) fn leave(&mut self, value: Int) {
        let frame = self.calls.frames.pop().expect("only a procedure returns");
        let call = &self.ast[frame.call];
        let callee = &self.ast[call.callee];
        let results: SmallVec<[Int; 2]> =
            callee.results.iter().map(|&it| self.state[it].clone()).collect();
        for var in callee.locals().rev() {
            if self.ast.is_array(var) {
                self.arrays.restore(var, self.calls.arrays.pop().expect("it was put aside"));
            } else {
                let earlier = self.calls.integers.pop().expect("it was put aside");
                self.calls.extra_cells -= extra_cells(&earlier);
                self.assign(var, earlier);
            }
        }
        self.cycles.note_return(self.calls.depth());
        call.results.iter().zip(results).for_each(|(&var, result)| self.assign(var, result));

        self.rest.truncate(self.bases.rest);
        (self.current, self.bases) = (frame.caller, frame.bases);
        (self.operands_done, self.returned) = (frame.operands_done, frame.operand);
        if let Some(operand) = frame.operand {
            self.hold(operand, value);
        }
        self.release_memory();
    }

    fn exchange(&mut self, var: Var, value: Int) -> Int {
        self.cycles.note_assignment(var, &self.state[var], &value);
        replace(&mut self.state[var], value)
    }

    /// The limit is on what is in use, so a deep recursion must not keep its memory once it is over.
    fn release_memory(&mut self) {
        fn trim<T>(stack: &mut Vec<T>) {
            const SMALL: usize = 1 << 20;
            if stack.capacity() > SMALL + 3 * stack.len() {
                stack.shrink_to(stack.len() + stack.len() / 2);
            }
        }
        trim(&mut self.calls.frames);
        trim(&mut self.calls.integers);
        trim(&mut self.calls.arrays);
        trim(&mut self.rest);
        trim(&mut self.tasks);
        trim(&mut self.held);
    }
}
