//! Turns the instructions of a block into statements, with temporaries folded into expressions.
//!
//! A temporary that is read once, in the block that assigns it, waits on a stack. An instruction
//! takes its operands from the top, and a statement first assigns whatever is left. So nothing
//! moves past a statement. Within one, operands change places only if their [`Effects`] allow it.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use whilec_ir::{Array, Block, Global, Item, Op, Operand, Place, Program, Span, Var};

use super::action::{Action, Code, Printed};
use super::effects::Effects;
use super::trees::{Condition, ExprTree, Operation, Trees};

/// The reads of the value that a temporary holds at some point.
#[derive(Clone, Copy, Default)]
struct Reads {
    count: u32,
    /// An instruction of the block, and one of its operands.
    last_inst: usize,
    last_operand: usize,
}

/// What becomes of the value that an instruction assigns.
#[derive(Clone, Copy)]
enum Fate {
    /// It is assigned, since other blocks may read it or it has a name.
    Kept,
    /// It is that of a global, which does not change before the last read.
    Reloaded,
    Local(Reads),
}

struct Deferred {
    temp: Var,
    tree: ExprTree,
    span: Span,
    reads: Reads,
}

pub(super) struct Folder<'p> {
    program: &'p Program,
    /// The variable that stands for each global.
    globals: &'p FxHashMap<Global, Var>,
    /// Whether `read` may become an operand, as `nondet()`.
    folds_input: bool,
    /// The variables whose values may pass from block to block.
    long_lived: EntitySet<Var>,
    reads: SecondaryMap<Var, Reads>,
    /// For each temporary that is [reloaded](Fate::Reloaded), the global to read in its place.
    reloads: SecondaryMap<Var, Option<Var>>,
    stack: Vec<Deferred>,
}

impl<'p> Folder<'p> {
    pub(super) fn new(
        program: &'p Program,
        globals: &'p FxHashMap<Global, Var>,
        folds_input: bool,
    ) -> Folder<'p> {
        let long_lived = program.long_lived_vars(program.cfg().order().iter().copied());
        let (reads, reloads, stack) = Default::default();
        Folder { program, globals, folds_input, long_lived, reads, reloads, stack }
    }

    /// The statements of `block`, and its condition if it ends in a branch.
    pub(super) fn fold(&mut self, block: Block, trees: &mut Trees) -> (Code, Option<Condition>) {
        let insts = self.program.insts(block);
        let (mut code, mut last_fate) = (Code::new(), Fate::Kept);
        for (index, (inst, fate)) in insts.iter().zip(self.fates(block)).enumerate() {
            let (inputs, span) = (self.take_operands(block, index, trees), inst.origin.span());
            if let Some(var) = inst.def() {
                self.reloads[var] = None;
            }
            let action = match (self.action(inst.op(), &inputs, trees), fate) {
                (Action::Assign(temp, ExprTree::Leaf(global)), Fate::Reloaded) => {
                    self.reloads[temp] = global.var();
                    continue;
                }
                (Action::Assign(temp, tree), Fate::Local(reads))
                    if reads.count == 1
                        && trees.can_nest(tree)
                        && (self.folds_input || inst.op() != Op::Read(temp)) =>
                {
                    self.stack.push(Deferred { temp, tree, span, reads });
                    continue;
                }
                (Action::Assign(_, call), Fate::Local(Reads { count: 0, .. }))
                    if inst.op().callee().is_some() =>
                {
                    Action::Call(call)
                }
                // The main body has moved a value between a global and its own variable for it.
                (Action::Assign(var, tree), _)
                    if trees.is_global(var) && tree == ExprTree::Leaf(var.into()) =>
                {
                    self.flush(&mut code);
                    continue;
                }
                (action, _) => action,
            };
            let may_update =
                self.stack.is_empty() && matches!(last_fate, Fate::Local(Reads { count: 2, .. }));
            self.flush(&mut code);
            match code
                .last_mut()
                .filter(|_| may_update)
                .and_then(|last| Some((as_update(&last.0, &action, trees)?, last)))
            {
                Some((update, last)) => *last = (update, span),
                None => code.push((action, span)),
            }
            last_fate = fate;
        }
        let condition = self.program.terminator(block).test().map(|test| {
            let inputs = self.take_operands(block, insts.len(), trees);
            trees.compare(inputs[0], test.relation, inputs[1])
        });
        self.flush(&mut code);
        (code, condition)
    }

    fn action(&self, op: Op, inputs: &[ExprTree], trees: &mut Trees) -> Action {
        let mut assign = |var, operation| Action::Assign(var, trees.operation(operation));
        match op {
            Op::Copy(var, _) => Action::Assign(var, inputs[0]),
            Op::Binary(var, expr) => assign(var, Operation::Binary(inputs[0], expr.op, inputs[1])),
            Op::Read(var) => assign(var, Operation::Input),
            Op::Write(items) => Action::Write(printed(items, inputs)),
            Op::Load(var, Place::Global(it)) => {
                Action::Assign(var, ExprTree::Leaf(self.globals[&it].into()))
            }
            Op::Load(var, Place::Cell(array, _)) => {
                assign(var, Operation::Element(array, inputs[0]))
            }
            Op::Store(Place::Global(it), _) => Action::Assign(self.globals[&it], inputs[0]),
            Op::Store(Place::Cell(array, _), _) => Action::Store(array, inputs[0], None, inputs[1]),
            Op::NewArray(array, _) => Action::NewArray(array, inputs[0]),
            Op::Call(dest, callee, _) => {
                let call = trees.operation(Operation::Call(callee, inputs.into()));
                dest.map_or(Action::Call(call), |var| Action::Assign(var, call))
            }
            Op::Check(check, test) => Action::Check(check, inputs[0], test.relation, inputs[1]),
            _ => unreachable!("While has a statement for every instruction"),
        }
    }

    fn fates(&mut self, block: Block) -> Vec<Fate> {
        let (insts, symbols) = (self.program.insts(block), self.program.symbols());
        let is_local = |&var: &Var| symbols.is_temp(var) && !self.long_lived.contains(var);
        let mut fates = vec![Fate::Kept; insts.len()];
        let (mut next_call, mut next_changes) = (usize::MAX, FxHashMap::default());
        for index in (0..=insts.len()).rev() {
            let op = insts.get(index).map(|inst| inst.op());
            match (insts.get(index).and_then(|inst| inst.def()), op) {
                (Some(temp), _) if is_local(&temp) => {
                    let reads = std::mem::take(&mut self.reads[temp]);
                    let lasts = |global| {
                        let change = next_changes.get(&self.globals[&global]);
                        reads.last_inst <= change.map_or(next_call, |&it| next_call.min(it))
                    };
                    fates[index] = match op {
                        Some(Op::Load(_, Place::Global(global))) if lasts(global) => Fate::Reloaded,
                        _ => Fate::Local(reads),
                    };
                }
                (Some(var), _) if !self.globals.is_empty() => _ = next_changes.insert(var, index),
                (_, Some(Op::Store(Place::Global(it), _))) => {
                    _ = next_changes.insert(self.globals[&it], index)
                }
                _ => {}
            }
            if op.and_then(Op::callee).is_some() {
                next_call = index;
            }
            for (position, operand) in operands(self.program, block, index).into_iter().enumerate()
            {
                let Some(temp) = operand.var().filter(is_local) else { continue };
                if self.reads[temp].count == 0 {
                    self.reads[temp] = Reads { count: 0, last_inst: index, last_operand: position };
                }
                self.reads[temp].count += 1;
            }
        }
        fates
    }

    /// The operands of an instruction, with those on top of the stack folded in.
    fn take_operands(
        &mut self,
        block: Block,
        index: usize,
        trees: &Trees,
    ) -> SmallVec<[ExprTree; 2]> {
        let mut inputs = SmallVec::new();
        // For each kind of effect, the first operand that has it and must come after the stack's top.
        let mut firsts = SmallVec::<[(Effects, usize); 4]>::new();
        let note = |firsts: &mut SmallVec<_>, effects, position: usize| match firsts
            .iter_mut()
            .find(|it: &&mut (Effects, usize)| it.0 == effects)
        {
            Some((_, first)) => *first = position.min(*first),
            None => firsts.push((effects, position)),
        };
        for (position, operand) in operands(self.program, block, index).into_iter().enumerate() {
            let global = operand.var().and_then(|var| self.reloads[var]);
            inputs.push(ExprTree::Leaf(global.map_or(operand, Operand::Var)));
            if global.is_some() {
                note(&mut firsts, trees.effects(inputs[position]), position);
            }
        }
        while let Some(Deferred { tree, reads, .. }) = self.stack.pop_if(|top| {
            let stays_before = |&(later, first): &(Effects, usize)| {
                top.reads.last_operand < first || trees.effects(top.tree).commute_with(later)
            };
            top.reads.last_inst == index && firsts.iter().all(stays_before)
        }) {
            inputs[reads.last_operand] = tree;
            note(&mut firsts, trees.effects(tree), reads.last_operand);
        }
        inputs
    }

    fn flush(&mut self, code: &mut Code) {
        code.extend(self.stack.drain(..).map(|it| (Action::Assign(it.temp, it.tree), it.span)));
    }
}

/// `A[i] += a` for `t := i; A[t] := A[t] + a`, where nothing else reads `t`.
fn as_update(first: &Action, second: &Action, trees: &Trees) -> Option<Action> {
    let (&Action::Assign(temp, index), &Action::Store(array, at, None, value)) = (first, second)
    else {
        return None;
    };
    let &Operation::Binary(old, op, operand) = trees.root(value)? else { return None };
    let is_old = |it: Array, cell| it == array && cell == at && at == ExprTree::Leaf(temp.into());
    matches!(*trees.root(old)?, Operation::Element(it, cell) if is_old(it, cell))
        .then_some(Action::Store(array, index, Some(op), operand))
}

/// The operands of the instruction with this index or, past the last, of the block's test.
fn operands(program: &Program, block: Block, index: usize) -> SmallVec<[Operand; 2]> {
    let mut operands = SmallVec::new();
    match program.insts(block).get(index) {
        Some(inst) => inst.for_each_operand(|operand| operands.push(operand)),
        None => operands
            .extend(program.terminator(block).test().into_iter().flat_map(|it| [it.lhs, it.rhs])),
    }
    operands
}

fn printed(items: &[Item], values: &[ExprTree]) -> Box<[Printed]> {
    let mut values = values.iter().copied();
    let printed = items.iter().filter_map(|item| match *item {
        Item::Value(_) => values.next().map(Printed::Value),
        Item::Text(text) => Some(Printed::Text(text)),
    });
    printed.collect()
}
