//! Turns the instructions of a block into statements, with temporaries folded into expressions.
//!
//! A temporary that is read once, in the block that assigns it, waits on a stack. An instruction
//! takes its operands from the top, and a statement first assigns whatever is left. So nothing
//! moves past an assignment, a read or a write.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;
use whilec_ir::{Block, InstKind, Item, Operand, Program, Span, Text, Var};

use super::trees::{Condition, ExprTree, Trees};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Assign(Var, ExprTree),
    Read(Var),
    Write(Box<[Printed]>),
    /// An empty endless loop.
    Diverge,
}

impl Action {
    pub(super) fn assigned(&self) -> Option<Var> {
        match *self {
            Action::Assign(var, _) | Action::Read(var) => Some(var),
            Action::Write(_) | Action::Diverge => None,
        }
    }

    pub(super) fn operands(&self) -> impl Iterator<Item = ExprTree> {
        let (value, items) = match self {
            Action::Assign(_, value) => (Some(*value), &[][..]),
            Action::Read(_) | Action::Diverge => (None, &[][..]),
            Action::Write(items) => (None, &items[..]),
        };
        value.into_iter().chain(items.iter().filter_map(|item| match *item {
            Printed::Value(value) => Some(value),
            Printed::Text(_) => None,
        }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Printed {
    Value(ExprTree),
    Text(Text),
}

pub(super) type Code = Vec<(Action, Span)>;

/// Where a value is read: an instruction of the block, and one of its operands.
#[derive(Clone, Copy)]
struct Reader {
    inst: u32,
    operand: u32,
}

/// The reads of the value that a temporary holds at some point.
#[derive(Clone, Copy, Default)]
enum Reads {
    #[default]
    None,
    One(Reader),
    Many,
}

struct Deferred {
    temp: Var,
    tree: ExprTree,
    span: Span,
    reader: Reader,
}

pub(super) struct Folder<'p> {
    program: &'p Program,
    /// The variables whose values may pass from block to block.
    long_lived: EntitySet<Var>,
    reads: SecondaryMap<Var, Reads>,
    stack: Vec<Deferred>,
}

impl<'p> Folder<'p> {
    pub(super) fn new(program: &'p Program) -> Folder<'p> {
        let long_lived = program.long_lived_vars(program.cfg().order().iter().copied());
        Folder { program, long_lived, reads: SecondaryMap::new(), stack: Vec::new() }
    }

    /// The statements of `block`, and its condition if it ends in a branch.
    pub(super) fn fold(&mut self, block: Block, trees: &mut Trees) -> (Code, Option<Condition>) {
        let insts = self.program.insts(block);
        let mut code = Code::new();
        for (index, (inst, reader)) in insts.iter().zip(self.sole_readers(block)).enumerate() {
            let (inputs, span) = (self.take_operands(block, index, trees), inst.origin.span());
            let action = match inst.kind {
                InstKind::Copy(var, _) => Action::Assign(var, inputs[0]),
                InstKind::Binary(var, expr) => {
                    Action::Assign(var, trees.operation(inputs[0], expr.op, inputs[1]))
                }
                InstKind::Read(var) => Action::Read(var),
                InstKind::Write(ref items) => Action::Write(printed(items, &inputs)),
            };
            match (action, reader) {
                (Action::Assign(temp, tree), Some(reader)) if trees.can_nest(tree) => {
                    self.stack.push(Deferred { temp, tree, span, reader });
                }
                (action, _) => {
                    self.flush(&mut code);
                    code.push((action, span));
                }
            }
        }
        let condition = self.program.terminator(block).test().map(|test| {
            let inputs = self.take_operands(block, insts.len(), trees);
            trees.compare(inputs[0], test.relation, inputs[1])
        });
        self.flush(&mut code);
        (code, condition)
    }

    /// For each instruction that assigns a temporary, the reader of that value if it has just one.
    fn sole_readers(&mut self, block: Block) -> Vec<Option<Reader>> {
        let (insts, symbols) = (self.program.insts(block), self.program.symbols());
        let is_local = |&var: &Var| symbols.is_temp(var) && !self.long_lived.contains(var);
        let mut readers = vec![None; insts.len()];
        for index in (0..=insts.len()).rev() {
            if let Some(temp) = insts.get(index).and_then(|inst| inst.def()).filter(is_local)
                && let Reads::One(reader) = std::mem::take(&mut self.reads[temp])
            {
                readers[index] = Some(reader);
            }
            for (operand, position) in operands(self.program, block, index).into_iter().zip(0..) {
                let Some(temp) = operand.var().filter(is_local) else { continue };
                self.reads[temp] = match self.reads[temp] {
                    Reads::None => Reads::One(Reader { inst: index as u32, operand: position }),
                    _ => Reads::Many,
                };
            }
        }
        readers
    }

    /// The operands of an instruction, with those on top of the stack folded in.
    fn take_operands(
        &mut self,
        block: Block,
        index: usize,
        trees: &Trees,
    ) -> SmallVec<[ExprTree; 2]> {
        let mut inputs: SmallVec<_> =
            operands(self.program, block, index).into_iter().map(ExprTree::Leaf).collect();
        // Operands are evaluated from left to right, and divisions must fail in the same order.
        let mut first_trap = u32::MAX;
        while let Some(Deferred { tree, reader, .. }) = self.stack.pop_if(|top| {
            top.reader.inst as usize == index
                && (top.reader.operand < first_trap || !trees.may_trap(top.tree))
        }) {
            inputs[reader.operand as usize] = tree;
            if trees.may_trap(tree) {
                first_trap = reader.operand;
            }
        }
        inputs
    }

    fn flush(&mut self, code: &mut Code) {
        code.extend(self.stack.drain(..).map(|it| (Action::Assign(it.temp, it.tree), it.span)));
    }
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
