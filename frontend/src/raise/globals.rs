//! Finds out what it takes for the IR's memory to be variables and arrays of While.
//!
//! A global of the IR starts at 0, and is apart from the main body's variable of the same name,
//! which has the start value and is observed. While has one variable for both. That will do unless
//! the main body needs the two at once, with different values.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use whilec_ir::{Block, Body, Global, Inst, Op, Operand, Place, Program, Var};

pub(super) struct Globals {
    /// The globals that are one with the main body's variable of their name.
    pub(super) merged: FxHashMap<Global, Var>,
    /// Those that may be loaded before they are stored, and so must be set to 0.
    pub(super) zeroed: Vec<Global>,
}

impl Globals {
    pub(super) fn new(program: &Program) -> Globals {
        let declarations = program.symbols().declarations();
        if declarations.globals().len() == 0 {
            return Globals { merged: FxHashMap::default(), zeroed: Vec::new() };
        }
        let zeroed = loaded_first(program);
        let mut sharing = Sharing::new(program, &zeroed);
        program.cfg().order().iter().for_each(|&block| sharing.walk(block));
        let pairs = sharing.pairs.iter().filter(|(_, pair)| !pair.conflicts);
        let merged = pairs.map(|(&var, pair)| (pair.global, var)).collect();
        Globals {
            merged,
            zeroed: declarations.globals().filter(|&it| zeroed.contains(it)).collect(),
        }
    }
}

/// The instructions of `body` that a run may reach.
pub(super) fn reachable_insts(body: &Program) -> impl Iterator<Item = &Inst> {
    body.cfg().order().to_vec().into_iter().flat_map(|block| body.insts(block))
}

/// The global that `op` loads or stores, unless that is an array.
pub(super) fn accessed(op: Op) -> Option<Global> {
    match op {
        Op::Load(_, Place::Global(global)) | Op::Store(Place::Global(global), _) => Some(global),
        _ => None,
    }
}

fn stored(inst: &Inst) -> Option<Global> {
    accessed(inst.op()).filter(|_| inst.def().is_none())
}

/// The globals whose first 0 a load may see.
fn loaded_first(program: &Program) -> EntitySet<Global> {
    // This is how a procedure hands back its further results.
    let mut stored_last = FxHashSet::default();
    for (procedure, body) in program.procedures() {
        let mut finals = body.blocks().filter(|&block| body.successors(block).is_empty());
        if let (Some(last), None) = (finals.next(), finals.next()) {
            stored_last
                .extend(body.insts(last).iter().filter_map(stored).map(|it| (procedure, it)));
        }
    }
    let (mut loaded, mut stored_at_start) = (EntitySet::new(), EntitySet::new());
    let mut stored_in = SecondaryMap::<Global, Option<(Body, Block)>>::new();
    for (id, body) in program.bodies() {
        for &block in body.cfg().order() {
            let mut last_callee = None;
            for inst in body.insts(block) {
                last_callee = inst.op().callee().or(last_callee);
                let Some(global) = accessed(inst.op()) else { continue };
                if inst.def().is_none() {
                    stored_in[global] = Some((id, block));
                    let is_start =
                        id == Body::Main && block == body.entry() && last_callee.is_none();
                    stored_at_start.extend(is_start.then_some(global));
                } else if stored_in[global] != Some((id, block))
                    && !stored_at_start.contains(global)
                    && last_callee.is_none_or(|it| !stored_last.contains(&(it, global)))
                {
                    loaded.insert(global);
                }
            }
        }
    }
    loaded
}

/// A variable of the main body, and the global of its name.
struct Pair {
    global: Global,
    is_zeroed: bool,
    is_stored_by_procedure: bool,
    /// Whether the main body stores anything but the variable.
    is_stored_by_main: bool,
    /// The last change in the block that is walked.
    change: Option<Change>,
    conflicts: bool,
}

#[derive(Clone, Copy)]
struct Change {
    block: Block,
    /// The number of calls that were walked before it.
    calls: usize,
    /// Whose value the one variable of While has after it.
    holder: Holder,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holder {
    Variable,
    Global,
    Both,
}

/// Checks that each read finds its value, if each pair has one variable. That variable must have
/// the global's value at every call and between blocks.
struct Sharing<'p> {
    main: &'p Program,
    pairs: IndexMap<Var, Pair, FxBuildHasher>,
    vars: SecondaryMap<Global, Option<Var>>,
    block: Block,
    calls: usize,
    /// The variables that were assigned since the last call.
    assigned: Vec<Var>,
}

impl<'p> Sharing<'p> {
    fn new(main: &'p Program, zeroed: &EntitySet<Global>) -> Sharing<'p> {
        let (symbols, mut vars, mut pairs) =
            (main.symbols(), SecondaryMap::new(), IndexMap::default());
        let arrays = reachable_insts(main).filter_map(|inst| inst.op().array());
        let arrays: FxHashSet<_> = arrays.chain(main.observed_arrays().iter().copied()).collect();
        for (id, body) in main.bodies() {
            for inst in reachable_insts(body) {
                let Some(global) = accessed(inst.op()) else { continue };
                let var = symbols.lookup(symbols.declarations().global_name(global));
                vars[global] = var.filter(|&var| !arrays.contains(&whilec_ir::Array::Local(var)));
                let Some(var) = vars[global] else { continue };
                let pair = pairs.entry(var).or_insert(Pair {
                    global,
                    is_zeroed: zeroed.contains(global),
                    is_stored_by_procedure: false,
                    is_stored_by_main: false,
                    change: None,
                    conflicts: false,
                });
                if let Op::Store(_, value) = inst.op() {
                    pair.is_stored_by_procedure |= id != Body::Main;
                    pair.is_stored_by_main |= id == Body::Main && value != Operand::Var(var);
                }
            }
        }
        Sharing { main, pairs, vars, block: main.entry(), calls: 0, assigned: Vec::new() }
    }

    fn walk(&mut self, block: Block) {
        let main = self.main;
        self.block = block;
        for inst in main.insts(block) {
            inst.for_each_use(|var| self.read(var));
            let own = accessed(inst.op()).and_then(|global| self.vars[global]);
            match (inst.op(), own) {
                (Op::Call(..), _) => {
                    self.need_globals();
                    self.calls += 1;
                }
                (Op::Load(..), Some(var)) => self.load(var),
                (Op::Store(_, value), Some(var)) => {
                    self.change(
                        var,
                        if value == var.into() { Holder::Both } else { Holder::Global },
                    );
                }
                _ => {}
            }
            if let Some(var) = inst.def() {
                self.change(var, if own == Some(var) { Holder::Both } else { Holder::Variable });
            }
        }
        main.for_each_terminator_use(block, |var| self.read(var));
        if !main.successors(block).is_empty() {
            self.need_globals();
        }
        self.assigned.clear();
    }

    fn read(&mut self, var: Var) {
        let is_first_block = self.main.cfg().predecessors(self.block).is_empty();
        let Some(pair) = self.pairs.get_mut(&var) else { return };
        let is_intact = |calls| calls == self.calls || !pair.is_stored_by_procedure;
        pair.conflicts |= !match pair.change.filter(|it| it.block == self.block) {
            Some(change) => change.holder != Holder::Global && is_intact(change.calls),
            None if is_first_block => !pair.is_zeroed && is_intact(0),
            None => !(pair.is_zeroed || pair.is_stored_by_main || pair.is_stored_by_procedure),
        };
    }

    fn load(&mut self, var: Var) {
        let pair = &mut self.pairs[&var];
        pair.conflicts |=
            pair.change.is_some_and(|it| it.block == self.block && it.holder == Holder::Variable);
    }

    fn need_globals(&mut self) {
        std::mem::take(&mut self.assigned).into_iter().for_each(|var| self.load(var));
    }

    fn change(&mut self, var: Var, holder: Holder) {
        if let Some(pair) = self.pairs.get_mut(&var) {
            pair.change = Some(Change { block: self.block, calls: self.calls, holder });
            self.assigned.push(var);
        }
    }
}
