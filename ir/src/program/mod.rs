//! A whole program: its blocks, its symbols and what it observes.

mod bodies;
mod cache;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use self::cache::Cache;
use crate::{Array, Block, Inst, Operand, Origin, Proc, Symbols, Terminator, Test, Text, Var};
pub use bodies::Body;
pub use cache::Revision;

/// A program in three-address form, or the body of one of its procedures. Its first block is the
/// entry. A method is about this body alone unless it says otherwise.
///
/// [`Display`](std::fmt::Display) gives its text form.
#[derive(Clone, Debug)]
pub struct Program {
    symbols: Symbols,
    blocks: PrimaryMap<Block, BlockData>,
    observed: Vec<Var>,
    observed_arrays: Vec<Array>,
    procedures: IndexMap<Proc, Program, FxBuildHasher>,
    cache: Cache,
}

#[derive(Clone, Debug)]
struct BlockData {
    insts: Vec<Inst>,
    terminator: Terminator,
    terminator_origin: Origin,
    name: PackedOption<Text>,
}

impl Default for BlockData {
    fn default() -> BlockData {
        BlockData {
            insts: Vec::new(),
            terminator: Terminator::Return,
            terminator_origin: Origin::default(),
            name: None.into(),
        }
    }
}

/// The place of an instruction. The index just past a block's instructions is its terminator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    block: Block,
    index: u32,
}

impl Location {
    /// The instruction of `block` with this index.
    #[inline]
    pub fn new(block: Block, index: usize) -> Location {
        Location { block, index: index as u32 }
    }

    /// The block.
    #[inline]
    pub fn block(self) -> Block {
        self.block
    }

    /// The index within the block.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }
}

impl Default for Program {
    fn default() -> Program {
        Program::new(Symbols::default())
    }
}

impl Program {
    /// A program whose only block returns at once, and that observes nothing.
    pub fn new(symbols: Symbols) -> Program {
        let blocks = [BlockData::default()].into_iter().collect();
        Program {
            symbols,
            blocks,
            observed: Vec::new(),
            observed_arrays: Vec::new(),
            procedures: IndexMap::default(),
            cache: Cache::default(),
        }
    }

    /// The variables, constants and texts.
    #[inline]
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The variables, constants and texts, to add to them.
    #[inline]
    pub fn symbols_mut(&mut self) -> &mut Symbols {
        self.cache.code_changed();
        &mut self.symbols
    }

    /// The variables whose final values are results, sorted by name. Every `return` reads them.
    /// A procedure has at most one.
    #[inline]
    pub fn observed(&self) -> &[Var] {
        &self.observed
    }

    /// Makes `vars`, of which none is a temporary, the observed variables.
    pub fn set_observed(&mut self, vars: impl IntoIterator<Item = Var>) {
        self.cache.code_changed();
        self.observed = self.symbols.sorted_by_name(vars);
    }

    /// The arrays whose final cells are results, sorted by name. A procedure has none.
    #[inline]
    pub fn observed_arrays(&self) -> &[Array] {
        &self.observed_arrays
    }

    /// Makes `arrays` the observed arrays. A global among them is already
    /// [declared](Program::set_declarations).
    pub fn set_observed_arrays(&mut self, arrays: impl IntoIterator<Item = Array>) {
        self.cache.code_changed();
        self.observed_arrays = arrays.into_iter().collect();
        self.observed_arrays.sort_by_key(|&array| (self.symbols.array_name(array), array));
        self.observed_arrays.dedup();
    }

    /// The block in which a run starts.
    #[inline]
    pub fn entry(&self) -> Block {
        Block::new(0)
    }

    /// Every block, reachable or not, in the order of the text form.
    #[inline]
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = Block> + ExactSizeIterator + use<> {
        self.blocks.keys()
    }

    /// The number of blocks.
    #[inline]
    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The number of instructions, terminators included.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.insts.len() + 1).sum()
    }

    /// The instructions of `block`, without its terminator.
    #[inline]
    pub fn insts(&self, block: Block) -> &[Inst] {
        crate::steps::add(1);
        &self.blocks[block].insts
    }

    /// The instructions of every block, reachable or not.
    pub fn all_insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks().flat_map(|block| self.insts(block))
    }

    /// The instructions of `block`, to be changed.
    #[inline]
    pub fn insts_mut(&mut self, block: Block) -> &mut Vec<Inst> {
        self.cache.code_changed();
        &mut self.blocks[block].insts
    }

    /// The instructions of `block` and the symbols, for a rewrite that needs both at once.
    #[inline]
    pub fn edit(&mut self, block: Block) -> (&mut Vec<Inst>, &mut Symbols) {
        self.cache.code_changed();
        (&mut self.blocks[block].insts, &mut self.symbols)
    }

    /// The instructions of `block`, each with its place.
    #[inline]
    pub fn located(&self, block: Block) -> impl DoubleEndedIterator<Item = (Location, &Inst)> {
        let insts = self.insts(block).iter().enumerate();
        insts.map(move |(index, inst)| (Location::new(block, index), inst))
    }

    /// The instruction at `at`.
    ///
    /// # Panics
    /// If `at` is the place of a terminator.
    #[inline]
    pub fn inst(&self, at: Location) -> &Inst {
        &self.insts(at.block)[at.index()]
    }

    /// The instruction at `at`, or `None` if that is the place of a terminator.
    #[inline]
    pub fn get(&self, at: Location) -> Option<&Inst> {
        self.insts(at.block).get(at.index())
    }

    /// Where the instruction or terminator at `at` came from.
    #[inline]
    pub fn origin(&self, at: Location) -> Origin {
        self.get(at).map_or_else(|| self.terminator_origin(at.block), |inst| inst.origin)
    }

    /// Where the instruction or terminator at `at` came from, to be changed.
    #[inline]
    #[doc(hidden)]
    pub fn origin_mut(&mut self, at: Location) -> &mut Origin {
        let block = &mut self.blocks[at.block];
        block
            .insts
            .get_mut(at.index())
            .map_or(&mut block.terminator_origin, |inst| &mut inst.origin)
    }

    /// Where the first statement came from, which stands for the body as a whole.
    #[doc(hidden)]
    pub fn entry_origin(&self) -> Origin {
        self.origin(Location::new(self.entry(), 0)).as_written()
    }

    /// The instruction at `at`, to be changed.
    ///
    /// # Panics
    /// If `at` is the place of a terminator.
    #[inline]
    pub fn inst_mut(&mut self, at: Location) -> &mut Inst {
        &mut self.insts_mut(at.block)[at.index()]
    }

    /// How `block` ends.
    #[inline]
    pub fn terminator(&self, block: Block) -> &Terminator {
        crate::steps::add(1);
        &self.blocks[block].terminator
    }

    /// Where the terminator of `block` came from.
    #[inline]
    pub fn terminator_origin(&self, block: Block) -> Origin {
        self.blocks[block].terminator_origin
    }

    /// Visits the variables that the terminator of `block` reads.
    #[inline]
    pub fn for_each_terminator_use(&self, block: Block, visit: impl FnMut(Var)) {
        match self.terminator(block) {
            Terminator::Goto(_) => {}
            Terminator::Branch(test, _) => test.vars().for_each(visit),
            Terminator::Return => self.observed.iter().copied().for_each(visit),
        }
    }

    /// The blocks that may follow `block`.
    #[inline]
    pub fn successors(&self, block: Block) -> &[Block] {
        self.terminator(block).successors()
    }

    /// The condition of the branch that ends `block`, to be changed.
    #[inline]
    pub fn test_mut(&mut self, block: Block) -> Option<&mut Test> {
        self.cache.code_changed();
        match &mut self.blocks[block].terminator {
            Terminator::Branch(test, _) => Some(test),
            _ => None,
        }
    }

    /// Visits the operands of the instruction or branch at `at`, from left to right, to replace them.
    #[inline]
    pub fn for_each_operand_mut(&mut self, at: Location, mut visit: impl FnMut(&mut Operand)) {
        if let Some(inst) = self.insts_mut(at.block).get_mut(at.index()) {
            inst.for_each_operand_mut(visit);
        } else if let Some(test) = self.test_mut(at.block) {
            visit(&mut test.lhs);
            visit(&mut test.rhs);
        }
    }

    /// Ends `block` with `terminator`, which came from `origin`.
    #[inline]
    pub fn terminate(&mut self, block: Block, terminator: Terminator, origin: Origin) {
        self.blocks[block].terminator_origin = origin;
        self.set_terminator(block, terminator);
    }

    /// Replaces the terminator of `block`, and keeps its origin.
    #[inline]
    pub fn set_terminator(&mut self, block: Block, terminator: Terminator) {
        self.cache.edges_changed();
        self.blocks[block].terminator = terminator;
    }

    /// Makes the edges from `block` to `old` lead to `new`.
    pub fn redirect(&mut self, block: Block, old: Block, new: Block) {
        let mut terminator = *self.terminator(block);
        for target in terminator.successors_mut().iter_mut().filter(|target| **target == old) {
            *target = new;
        }
        self.set_terminator(block, terminator);
    }

    /// Adds an empty block that returns.
    #[inline]
    pub fn add_block(&mut self) -> Block {
        self.cache.edges_changed();
        self.blocks.push(BlockData::default())
    }

    /// Puts a new, empty block on the edge from `from` to `to`.
    pub fn split_edge(&mut self, from: Block, to: Block) -> Block {
        let middle = self.add_block();
        self.terminate(middle, Terminator::Goto(to), self.terminator_origin(from));
        self.redirect(from, to, middle);
        middle
    }

    /// Keeps the blocks in `order` and renumbers them in that order; the first becomes the entry.
    /// No block may be listed twice.
    ///
    /// # Panics
    /// If `order` is empty, or a block that stays jumps to one that goes.
    pub fn reorder_blocks(&mut self, order: &[Block]) {
        assert!(!order.is_empty(), "a program keeps its entry block");
        let mut renamed = SecondaryMap::<Block, PackedOption<Block>>::new();
        renamed.resize(self.blocks.len());
        for (index, &block) in order.iter().enumerate() {
            renamed[block] = Block::new(index).into();
        }
        let moved = order.iter().map(|&block| {
            let mut data = std::mem::take(&mut self.blocks[block]);
            for target in data.terminator.successors_mut() {
                *target = renamed[*target].expect("the target of a jump is kept");
            }
            data
        });
        self.blocks = moved.collect();
        self.cache.edges_changed();
    }

    /// The label that `block` had in a `.tac` file.
    #[inline]
    pub(crate) fn block_name(&self, block: Block) -> Option<&str> {
        self.blocks[block].name.map(|name| self.symbols.text(name))
    }

    pub(crate) fn set_block_name(&mut self, block: Block, name: &str) {
        self.blocks[block].name = self.symbols.intern_text(name).into();
    }
}
