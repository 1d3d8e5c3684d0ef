//! What of a loop or a procedure becomes machine code, and what it shares with the interpreter.

use std::sync::Arc;

use cranelift_entity::EntitySet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use whilec_ir::cfg::Cfg;
use whilec_ir::interpret::Executable;
use whilec_ir::run::Limits;
use whilec_ir::{Array, Block, Body, Op, Operand, Proc, Program, Var};

use crate::interval::Interval;
use crate::liveness::Liveness;

/// The most instructions in a region that is compiled. Cranelift is quadratic on large bodies.
const MAX_SIZE: usize = 4000;

/// Where machine code starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Start {
    /// At this header, in the middle of a body that the interpreter has been running.
    Loop(Body, Block),
    /// At a call of this procedure, by the interpreter or by machine code.
    Call(Proc),
}

impl Start {
    pub(crate) fn body(self) -> Body {
        match self {
            Start::Loop(body, _) => body,
            Start::Call(procedure) => Body::Procedure(procedure),
        }
    }
}

/// The part of one loop or procedure that machine code can run.
pub(crate) struct Region<'p> {
    pub(crate) start: Start,
    pub(crate) program: &'p Program,
    pub(crate) cfg: Arc<Cfg>,
    /// The blocks, in reverse postorder from the first.
    pub(crate) blocks: Vec<Block>,
    /// The fuel that running each of them once would burn.
    pub(crate) size: usize,
    /// The variables that outlive a [segment](ends_segment), in the order of the frame. The others
    /// need never leave the registers. In a procedure's frame the parameters come first.
    pub(crate) shared: IndexSet<Var, FxBuildHasher>,
    /// Those that are live on entry, with their indices.
    pub(crate) inputs: Vec<(usize, Var)>,
    /// The variables that must not hold big integers on entry even if they are dead: a recursive
    /// call would save them, and their size would count.
    pub(crate) overwritten: Vec<Var>,
    /// The local arrays that machine code makes itself. Those of a loop are the interpreter's.
    pub(crate) own_arrays: IndexSet<Var, FxBuildHasher>,
    pub(crate) has_calls: bool,
    pub(crate) uses_memory: bool,
    /// The indices that an array may have.
    pub(crate) indices: Interval,
    pub(crate) liveness: Liveness,
}

/// Whether `op` cannot be done twice. The instructions up to such a one are a *segment*, which runs
/// whole or not at all: an exit hands the interpreter the state at its start.
pub(crate) fn ends_segment(op: Op) -> bool {
    matches!(op, Op::Store(..) | Op::NewArray(..) | Op::Call(..))
}

impl<'p> Region<'p> {
    /// The region at `start`, if there is one that can be compiled.
    pub(crate) fn new(
        executable: &Executable<'p>,
        limits: &Limits,
        start: Start,
        long_lived: &EntitySet<Var>,
    ) -> Option<Region<'p>> {
        let program = executable.program().body(start.body());
        let cfg = program.cfg();
        let scope = match start {
            Start::Loop(_, header) => cfg.blocks_of(cfg.loops().headed_by(header)?),
            Start::Call(_) => cfg.order(),
        };
        let mut region = Region {
            start,
            program,
            cfg: Arc::clone(&cfg),
            blocks: Vec::new(),
            size: 0,
            shared: IndexSet::default(),
            inputs: Vec::new(),
            overwritten: Vec::new(),
            own_arrays: IndexSet::default(),
            has_calls: false,
            uses_memory: false,
            indices: Interval { min: 0, max: limits.max_cells.try_into().unwrap_or(i64::MAX) },
            liveness: Liveness::default(),
        };
        if region.is_procedure() {
            region.shared.extend(program.symbols().parameters());
        }
        let mut whole_size = region.shared.len();
        for &block in scope {
            let callees = program.insts(block).iter().filter_map(|inst| inst.op().callee());
            let surcharge: u64 = callees.map(|it| executable.call_surcharge(it, limits)).sum();
            let size = program.insts(block).len() + 1 + surcharge as usize;
            whole_size += size;
            if whole_size > MAX_SIZE {
                return None;
            }
            if region.can_run(block) {
                region.size += size;
                region.add(block, long_lived);
            }
        }
        if region.blocks.first() != scope.first() {
            return None;
        }
        region.liveness = Liveness::new(&region, scope, long_lived);
        let live = region.liveness.at_start(region.entry());
        region.inputs = live.ones().map(|index| (index, region.shared[index])).collect();
        region.overwritten = match start {
            Start::Loop(Body::Main, _) => Vec::new(),
            Start::Loop(..) => {
                let insts = region.blocks.iter().flat_map(|&block| program.insts(block));
                let mut vars = region.shared.clone();
                vars.extend(insts.filter_map(|inst| inst.def()));
                Vec::from_iter(vars)
            }
            Start::Call(_) => program.symbols().parameters().collect(),
        };
        Some(region)
    }

    pub(crate) fn is_procedure(&self) -> bool {
        matches!(self.start, Start::Call(_))
    }

    /// Whether it calls or is called, and so needs the stack and the runtime.
    pub(crate) fn involves_calls(&self) -> bool {
        self.has_calls || self.is_procedure()
    }

    pub(crate) fn entry(&self) -> Block {
        self.blocks[0]
    }

    pub(crate) fn is_header(&self, block: Block) -> bool {
        self.cfg.loops().headed_by(block).is_some()
    }

    /// Whether `block` does without the console, without constants that are not words, and without
    /// making an array that the interpreter owns.
    fn can_run(&self, block: Block) -> bool {
        let is_word = |operand: Operand| {
            operand.constant().is_none_or(|it| self.program.symbols().value(it).to_i64().is_some())
        };
        let test = self.program.terminator(block).test();
        test.is_none_or(|test| is_word(test.lhs) && is_word(test.rhs))
            && self.program.insts(block).iter().all(|inst| {
                let mut can_run = match inst.op() {
                    Op::Copy(..) | Op::Binary(..) | Op::Check(..) => true,
                    Op::Load(..) | Op::Store(..) => true,
                    Op::Call(_, _, arguments) => arguments.len() <= MAX_SIZE,
                    Op::NewArray(Array::Local(_), _) => self.is_procedure(),
                    _ => false,
                };
                inst.for_each_operand(|operand| can_run &= is_word(operand));
                can_run
            })
    }

    fn add(&mut self, block: Block, long_lived: &EntitySet<Var>) {
        self.blocks.push(block);
        let mut assigned_in_segment = FxHashSet::default();
        for inst in self.program.insts(block) {
            inst.for_each_use(|var| {
                self.shared.extend((!assigned_in_segment.contains(&var)).then_some(var));
            });
            self.shared.extend(inst.def().filter(|&var| long_lived.contains(var)));
            assigned_in_segment.extend(inst.def());
            let op = inst.op();
            if ends_segment(op) {
                assigned_in_segment.clear();
            }
            self.has_calls |= op.callee().is_some();
            self.uses_memory |= matches!(op, Op::Load(..)) || ends_segment(op);
            if let (Some(Array::Local(array)), true) = (op.array(), self.is_procedure()) {
                self.own_arrays.insert(array);
            }
        }
        self.program.for_each_terminator_use(block, |var| {
            self.shared.extend((!assigned_in_segment.contains(&var)).then_some(var));
        });
    }
}
