//! What of a loop becomes machine code, and which variables it shares with the interpreter.

use cranelift_entity::EntitySet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use whilec_ir::{Block, InstKind, Operand, Program, Var};

/// The most instructions in a loop that is compiled. Cranelift is quadratic on large bodies.
const MAX_SIZE: usize = 4000;

/// The part of one loop that machine code can run.
#[derive(Default)]
pub(crate) struct Region {
    /// The blocks, in reverse postorder from the header.
    pub(crate) blocks: Vec<Block>,
    /// The number of instructions in them, terminators included.
    pub(crate) size: usize,
    /// The variables that they mention and that outlive a block, in the order of the frame. The
    /// others need never leave the registers.
    pub(crate) shared: IndexSet<Var, FxBuildHasher>,
    /// Those of them that must not be negative on entry, and then never are.
    pub(crate) non_negative: FxHashSet<Var>,
}

impl Region {
    /// The region that starts at `header`, if that heads a loop that can be compiled.
    pub(crate) fn new(
        program: &Program,
        header: Block,
        long_lived: &EntitySet<Var>,
    ) -> Option<Region> {
        let cfg = program.cfg();
        let mut region = Region::default();
        let mut whole_size = 0;
        for &block in cfg.blocks_of(cfg.loops().headed_by(header)?) {
            let size = program.insts(block).len() + 1;
            whole_size += size;
            if whole_size > MAX_SIZE {
                return None;
            }
            if needs_only_words(program, block) {
                region.blocks.push(block);
                region.size += size;
                for_each_mention(program, block, |var| {
                    region.shared.extend(long_lived.contains(var).then_some(var));
                });
            }
        }
        (region.blocks.first() == Some(&header)).then_some(region)
    }
}

/// Whether `block` does without calls, memory, checks and the console, and
/// without constants that are not words.
fn needs_only_words(program: &Program, block: Block) -> bool {
    let is_word = |operand: Operand| {
        operand.constant().is_none_or(|it| program.symbols().value(it).to_i64().is_some())
    };
    let test = program.terminator(block).test();
    test.is_none_or(|test| is_word(test.lhs) && is_word(test.rhs))
        && program.insts(block).iter().all(|inst| match inst.kind {
            InstKind::Copy(_, source) => is_word(source),
            InstKind::Binary(_, expr) => is_word(expr.lhs) && is_word(expr.rhs),
            InstKind::Read(_) | InstKind::Write(_) => false,
        })
}

fn for_each_mention(program: &Program, block: Block, mut visit: impl FnMut(Var)) {
    for inst in program.insts(block) {
        inst.for_each_use(&mut visit);
        inst.def().into_iter().for_each(&mut visit);
    }
    program.for_each_terminator_use(block, visit);
}
