//! Collects straight-line code and jumps into blocks.
//!
//! Jumps go to [`Target`]s, which become blocks only when code is placed at them. So no block
//! just passes control on, and blocks come out in the order of their code.

use cranelift_entity::{PrimaryMap, entity_impl};
use whilec_ir::{Block, Inst, InstKind, Op, Origin, Program, Symbols, Terminator, Test, Var};

/// A point in the code that can be jumped to before it is placed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Target(u32);
entity_impl!(Target);

#[derive(Clone, Copy)]
enum Position {
    Unused,
    Awaited,
    At(Block),
}

enum Exit {
    Goto(Target),
    Branch(Test, [Target; 2]),
}

pub(super) struct Assembler {
    program: Program,
    /// The block that takes the next instruction, and those that it has so far.
    open: Option<Block>,
    insts: Vec<Inst>,
    /// While no block is open: the targets that stand for whatever comes next.
    waiting: Vec<Target>,
    positions: PrimaryMap<Target, Position>,
    /// Targets at which there was only a jump, each with the target of that jump.
    aliases: Vec<(Target, Target)>,
    exits: Vec<(Block, Exit, Origin)>,
}

impl Assembler {
    pub(super) fn new(program: Program) -> Assembler {
        Assembler {
            open: Some(program.entry()),
            program,
            insts: Vec::new(),
            waiting: Vec::new(),
            positions: PrimaryMap::new(),
            aliases: Vec::new(),
            exits: Vec::new(),
        }
    }

    pub(super) fn target(&mut self) -> Target {
        self.positions.push(Position::Unused)
    }

    /// Puts `target`, to which all jumps have been made, before the next code.
    pub(super) fn place(&mut self, target: Target) {
        if let Position::Awaited = self.positions[target] {
            if let Some(last) = self.insts.last() {
                self.close(Exit::Goto(target), last.origin);
            }
            match self.open {
                Some(empty) => self.positions[target] = Position::At(empty),
                None => self.waiting.push(target),
            }
        }
    }

    /// A target for jumps back to the next code.
    pub(super) fn loop_header(&mut self, origin: Origin) -> Target {
        let header = self.target();
        if !self.insts.is_empty() {
            self.close(Exit::Goto(header), origin);
        }
        self.positions[header] = Position::At(self.block());
        header
    }

    #[inline]
    pub(super) fn emit(&mut self, kind: InstKind, origin: Origin) {
        self.block();
        self.insts.push(Inst::new(kind, origin));
    }

    pub(super) fn emit_op(&mut self, op: Op, origin: Origin) {
        self.block();
        self.insts.push(Inst::from_op(op, origin));
    }

    #[inline]
    pub(super) fn symbols(&mut self) -> &mut Symbols {
        self.program.symbols_mut()
    }

    /// `dest`, or else a new temporary.
    #[inline]
    pub(super) fn or_temp(&mut self, dest: Option<Var>) -> Var {
        dest.unwrap_or_else(|| self.symbols().new_temp())
    }

    pub(super) fn jump(&mut self, target: Target, origin: Origin) {
        if self.open.is_some() {
            self.close(Exit::Goto(target), origin);
        } else if !self.waiting.is_empty() {
            self.aliases.extend(self.waiting.drain(..).map(|alias| (alias, target)));
        } else {
            return;
        }
        self.await_target(target);
    }

    pub(super) fn branch(&mut self, test: Test, targets: [Target; 2], origin: Origin) {
        self.close(Exit::Branch(test, targets), origin);
        targets.into_iter().for_each(|target| self.await_target(target));
    }

    fn await_target(&mut self, target: Target) {
        if let Position::Unused = self.positions[target] {
            self.positions[target] = Position::Awaited;
        }
    }

    /// The open block, which is started if there is none.
    #[inline]
    fn block(&mut self) -> Block {
        self.open.unwrap_or_else(|| self.start_block())
    }

    #[inline(never)]
    fn start_block(&mut self) -> Block {
        let block = self.program.add_block();
        self.waiting.drain(..).for_each(|target| self.positions[target] = Position::At(block));
        *self.open.insert(block)
    }

    fn close(&mut self, exit: Exit, origin: Origin) {
        let block = self.flush();
        self.exits.push((block, exit, origin));
    }

    fn flush(&mut self) -> Block {
        let block = self.block();
        self.program.insts_mut(block).reserve_exact(self.insts.len());
        self.program.insts_mut(block).append(&mut self.insts);
        self.open = None;
        block
    }

    /// Returns at `origin` after the last code, and links the blocks.
    pub(super) fn finish(mut self, origin: Origin) -> Program {
        let last = self.flush();
        self.program.terminate(last, Terminator::Return, origin);
        // A target is placed after the jumps to it, or else it is a loop header.
        for &(alias, target) in self.aliases.iter().rev() {
            self.positions[alias] = self.positions[target];
        }
        let block_at = |target| match self.positions[target] {
            Position::At(block) => block,
            _ => unreachable!("every target that is jumped to is placed"),
        };
        for (block, exit, origin) in self.exits {
            let terminator = match exit {
                Exit::Goto(target) => Terminator::Goto(block_at(target)),
                Exit::Branch(test, targets) => Terminator::Branch(test, targets.map(block_at)),
            };
            self.program.terminate(block, terminator, origin);
        }
        self.program
    }
}
