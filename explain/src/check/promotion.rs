//! Register promotion: a body in which variables stand for globals, so that the analyses see them.
//!
//! - A load or store of a global becomes a copy.
//! - A call gets the globals that it may load as further arguments, and is followed by a `read` of
//!   each that it may change.
//! - Every array becomes a local one, whose variable holds its size.
//!
//! The blocks and the origins stay as they are. The result is for analysis, and cannot be run.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use whilec_ir::{Array, Block, Global, Inst, Location, Op, Operand, Origin, Place, Program, Var};
use whilec_passes::dataflow::BitSet;

use super::Subject;
use super::globals::changed_by;
use super::inputs::start_stores;

pub(super) struct Promoted<'p> {
    pub(super) program: Cow<'p, Program>,
    /// The variable of each global that is followed, and in a procedure also mentioned.
    pub(super) globals: BTreeMap<Global, Var>,
    /// The variables that are the sizes of arrays.
    pub(super) sizes: BTreeSet<Var>,
    /// Where each access to a cell stood before.
    pub(super) accesses: FxHashMap<Location, Location>,
}

pub(super) fn promote<'p>(subject: &Subject, body: &'p Program) -> Promoted<'p> {
    let mut promoter = Promoter {
        subject,
        promoted: Promoted {
            program: Cow::Borrowed(body),
            globals: BTreeMap::new(),
            sizes: BTreeSet::new(),
            accesses: FxHashMap::default(),
        },
        insts: Vec::new(),
        loaded: FxHashMap::default(),
        last_changed: FxHashMap::default(),
    };
    if !body.is_basic() {
        promoter.add_variables(body);
        body.blocks().for_each(|block| promoter.block(body, block));
    }
    promoter.promoted
}

struct Promoter<'a, 'p> {
    subject: &'a Subject<'a>,
    promoted: Promoted<'p>,
    /// The new instructions of the current block.
    insts: Vec<Inst>,
    /// For each temporary that one of them loads, the variable of the global and the index.
    loaded: FxHashMap<Var, (Var, usize)>,
    /// For each variable, the index of the last of them that assigns it.
    last_changed: FxHashMap<Var, usize>,
}

impl Promoter<'_, '_> {
    fn add_variables(&mut self, body: &Program) {
        let effects = &self.subject.effects;
        let globals = &mut self.promoted.globals;
        if self.subject.ast().is_some() {
            globals.extend(start_stores(body).into_iter().filter(|it| effects.follows(it.0)));
        }
        let wanted: Vec<Global> = if body.symbols().is_procedure() {
            let mentioned = body.all_insts().filter_map(|inst| mentioned_by(inst.op()));
            mentioned.filter(|&global| effects.follows(global)).collect()
        } else {
            effects.followed().collect()
        };
        let symbols = self.promoted.program.to_mut().symbols_mut();
        for global in wanted {
            globals
                .entry(global)
                .or_insert_with(|| symbols.new_local(&self.subject.global_name(global)));
        }
    }

    fn block(&mut self, body: &Program, block: Block) {
        (self.loaded, self.last_changed) = Default::default();
        for (at, inst) in body.located(block) {
            // Lowering moves the globals between their variables and memory at both ends.
            if self.subject.ast().is_none() || inst.origin != Origin::default() {
                self.instruction(at, inst.clone());
            }
        }
        if let Some(mut test) = body.terminator(block).test() {
            (test.lhs, test.rhs) = (self.forwarded(test.lhs), self.forwarded(test.rhs));
            *self.promoted.program.to_mut().test_mut(block).expect("it is a branch") = test;
        }
        *self.promoted.program.to_mut().insts_mut(block) = std::mem::take(&mut self.insts);
    }

    fn instruction(&mut self, at: Location, mut inst: Inst) {
        inst.for_each_operand_mut(|operand| *operand = self.forwarded(*operand));
        let (op, origin) = (inst.op(), inst.origin);
        let holder = match op.array() {
            Some(Array::Local(var)) => Some(var),
            _ => mentioned_by(op).and_then(|global| self.promoted.globals.get(&global).copied()),
        };
        if let (Some(_), Some(size)) = (op.array(), holder) {
            self.promoted.sizes.insert(size);
        }
        if let Op::Load(_, Place::Cell(..)) | Op::Store(Place::Cell(..), _) = op {
            self.promoted.accesses.insert(Location::new(at.block(), self.insts.len()), at);
        }
        let cell = |size, index| Place::Cell(Array::Local(size), index);
        match (op, holder) {
            (Op::Load(dest, Place::Global(_)), Some(var)) => {
                self.emit(Op::Copy(dest, var.into()), origin);
                if self.promoted.program.symbols().is_temp(dest) {
                    self.loaded.insert(dest, (var, self.insts.len() - 1));
                }
            }
            (Op::Store(Place::Global(_), value) | Op::NewArray(_, value), Some(var)) => {
                self.emit(Op::Copy(var, value), origin);
            }
            (Op::Load(dest, Place::Cell(_, index)), Some(size)) => {
                self.emit(Op::Load(dest, cell(size, index)), origin);
            }
            (Op::Store(Place::Cell(_, index), value), Some(size)) => {
                self.emit(Op::Store(cell(size, index), value), origin);
            }
            (Op::Call(dest, callee, arguments), _) => {
                let summary = self.subject.effects.of(callee);
                let exposed = self.vars_of(&summary.exposed).into_iter().map(Operand::from);
                let arguments: Vec<_> = arguments.iter().copied().chain(exposed).collect();
                self.emit(Op::Call(dest, callee, &arguments), origin);
                for var in self.vars_of(&summary.changed) {
                    self.emit(Op::Read(var), origin);
                }
            }
            _ => self.emit(op, origin),
        }
    }

    /// The global that `operand` is a fresh copy of, so that what a test shows is known of that.
    fn forwarded(&self, operand: Operand) -> Operand {
        let source = operand.var().and_then(|temp| self.loaded.get(&temp));
        let is_fresh =
            |(var, at): &&(Var, usize)| self.last_changed.get(var).is_none_or(|it| it < at);
        source.filter(is_fresh).map_or(operand, |&(var, _)| var.into())
    }

    fn vars_of(&self, globals: &BitSet<Global>) -> Vec<Var> {
        globals.iter().filter_map(|global| self.promoted.globals.get(&global).copied()).collect()
    }

    fn emit(&mut self, op: Op, origin: Origin) {
        let inst = Inst::from_op(op, origin);
        if let Some(var) = inst.def() {
            self.loaded.remove(&var);
            self.last_changed.insert(var, self.insts.len());
        }
        self.insts.push(inst);
    }
}

fn mentioned_by(op: Op) -> Option<Global> {
    match (op, op.array()) {
        (Op::Load(_, Place::Global(global)), _) | (_, Some(Array::Global(global))) => Some(global),
        _ => changed_by(op),
    }
}
