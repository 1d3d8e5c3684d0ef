//! Value numbering of loads and pure calls.
//!
//! Each global and each array has a version, which a store or a call that may write it renews.
//! A load is numbered by its index and by the last version that may have changed that cell.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Array, Block, Op, Proc, Program};

use crate::analyses::Summaries;
use crate::analyses::values::{Value, Values};

/// How many stores to other cells a load looks past.
const MAX_STORES_PASSED: usize = 16;

/// A state of one region of memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Version(u32);
entity_impl!(Version);

/// The store that made a version.
#[derive(Clone, Copy)]
struct Store {
    previous: Version,
    index: Value,
    value: Value,
}

/// Some of the regions, a bit for each: the first 63 globals and arrays of a body, and [`GLOBALS`].
#[derive(Clone, Copy, Default)]
struct Regions(u64);

/// The region that is all globals at once, for calls that read some.
const GLOBALS: usize = 63;

impl Regions {
    fn iter(self) -> impl Iterator<Item = usize> {
        (0..=GLOBALS).filter(move |region| self.0 >> region & 1 == 1)
    }
}

/// The version of each region on every path, if it has one.
type State = Box<[PackedOption<Version>; GLOBALS + 1]>;

pub(super) struct Memory<'s> {
    summaries: &'s Summaries,
    /// A global integer counts as an array of one cell.
    regions: IndexSet<Array, FxBuildHasher>,
    written_by: FxHashMap<Proc, Regions>,
    written_in: SecondaryMap<Loop, Regions>,
    state: State,
    /// The join of the states that have left for each block that is still to come.
    waiting: SecondaryMap<Block, Option<State>>,
    versions: PrimaryMap<Version, Option<Store>>,
    loads: FxHashMap<(Version, Value), Value>,
    calls: FxHashMap<PureCall, Value>,
}

/// All that the result of a pure call depends on.
#[derive(PartialEq, Eq, Hash)]
struct PureCall {
    callee: Proc,
    arguments: SmallVec<[Value; 4]>,
    /// The state of the globals, if it loads any.
    version: Option<Version>,
}

fn array_of(op: Op) -> Option<Array> {
    match op {
        Op::Load(_, place) | Op::Store(place, _) => Some(place.array()),
        _ => op.array(),
    }
}

fn unknown_state() -> State {
    Box::new([PackedOption::default(); GLOBALS + 1])
}

impl<'s> Memory<'s> {
    pub(super) fn new(body: &Program, cfg: &Cfg, summaries: &'s Summaries) -> Memory<'s> {
        let mut regions: IndexSet<_, _> =
            body.all_insts().filter_map(|it| array_of(it.op())).collect();
        regions.truncate(GLOBALS);
        let mut memory = Memory {
            summaries,
            regions,
            written_by: FxHashMap::default(),
            written_in: SecondaryMap::new(),
            state: unknown_state(),
            waiting: SecondaryMap::new(),
            versions: PrimaryMap::new(),
            loads: FxHashMap::default(),
            calls: FxHashMap::default(),
        };
        let loops = cfg.loops();
        for (block, of) in cfg.order().iter().filter_map(|&it| Some((it, loops.innermost(it)?))) {
            for inst in body.insts(block) {
                memory.written_in[of].0 |= memory.written(inst.op()).0;
            }
        }
        for (of, parent) in loops.iter().rev().filter_map(|of| Some((of, loops.parent(of)?))) {
            memory.written_in[parent].0 |= memory.written_in[of].0;
        }
        memory
    }

    /// Moves to the start of `block`, the next in order.
    pub(super) fn enter(&mut self, cfg: &Cfg, block: Block) {
        let entered = cfg.loops().headed_by(block);
        let is_natural = entered.is_none_or(|of| cfg.loops().is_natural(of));
        self.state =
            self.waiting[block].take().filter(|_| is_natural).unwrap_or_else(unknown_state);
        self.forget(entered.map(|of| self.written_in[of]).unwrap_or_default());
    }

    /// Moves past the end of `block`.
    pub(super) fn leave(&mut self, body: &Program, cfg: &Cfg, block: Block) {
        for &next in body.successors(block).iter().filter(|&&it| !cfg.is_back_edge(block, it)) {
            let known = self.waiting[next].get_or_insert_with(|| self.state.clone());
            for (known, _) in known.iter_mut().zip(&*self.state).filter(|(a, b)| a != b) {
                *known = PackedOption::default();
            }
        }
    }

    /// The value of the cell at `index` of the array that `op` loads from or stores to.
    pub(super) fn load(&mut self, op: Op, index: Value, values: &mut Values) -> Value {
        let Some(region) = self.region(op) else { return values.unknown() };
        let mut version = self.version(region);
        for _ in 0..MAX_STORES_PASSED {
            match self.versions[version] {
                Some(store) if store.index == index => return store.value,
                // Two indices that differ by a constant are two cells.
                Some(store) if values.split(store.index).0 == values.split(index).0 => {
                    version = store.previous;
                }
                _ => break,
            }
        }
        *self.loads.entry((version, index)).or_insert_with(|| values.unknown())
    }

    /// Takes note that `op` stores `value` at `index`.
    pub(super) fn store(&mut self, op: Op, index: Value, value: Value) {
        let stored = self.region(op).map(|region| (region, self.version(region)));
        self.clobber(op);
        if let Some((region, previous)) = stored {
            self.state[region] = self.versions.push(Some(Store { previous, index, value })).into();
        }
    }

    /// Forgets all that `op` may change.
    pub(super) fn clobber(&mut self, op: Op) {
        let written = self.written(op);
        self.forget(written);
    }

    /// The result of a call of `callee` with `arguments`.
    pub(super) fn result(
        &mut self,
        callee: Proc,
        arguments: SmallVec<[Value; 4]>,
        values: &mut Values,
    ) -> Value {
        let summary = self.summaries.call(callee);
        if !summary.is_pure() {
            return values.unknown();
        }
        let version = (!summary.reads.is_empty()).then(|| self.version(GLOBALS));
        *self
            .calls
            .entry(PureCall { callee, arguments, version })
            .or_insert_with(|| values.unknown())
    }

    fn region(&self, op: Op) -> Option<usize> {
        self.regions.get_index_of(&array_of(op)?)
    }

    fn version(&mut self, region: usize) -> Version {
        let version = self.state[region].expand().unwrap_or_else(|| self.versions.push(None));
        self.state[region] = version.into();
        version
    }

    fn forget(&mut self, regions: Regions) {
        regions.iter().for_each(|region| self.state[region] = PackedOption::default());
    }

    fn written(&mut self, op: Op) -> Regions {
        let bit = |region: usize, is_set: bool| u64::from(is_set) << region;
        match op {
            Op::Store(..) | Op::NewArray(..) => {
                let is_global = matches!(array_of(op), Some(Array::Global(_)));
                Regions(self.region(op).map_or(0, |it| bit(it, true)) | bit(GLOBALS, is_global))
            }
            Op::Call(_, callee, _) => *self.written_by.entry(callee).or_insert_with(|| {
                let writes = &self.summaries.call(callee).writes;
                let is_written = |array| matches!(array, Array::Global(it) if writes.contains(it));
                let bits =
                    self.regions.iter().enumerate().map(|(it, &array)| bit(it, is_written(array)));
                Regions(bits.sum::<u64>() | bit(GLOBALS, !writes.is_empty()))
            }),
            _ => Regions::default(),
        }
    }
}
