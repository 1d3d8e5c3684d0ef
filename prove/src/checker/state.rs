//! Symbolic states. One describes a pair of real states if, for some values of the symbols, all its
//! facts hold and each slot that it has a term for holds that term's value.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use whilec_ir::{Array, Body, EntityRef, Location};

use super::facts::{Fact, Facts};
use super::terms::{Symbol, Term, Terms};
use super::trie::Trie;

/// One of the two programs. In a compile, the left one is the earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub(crate) const BOTH: [Side; 2] = [Side::Left, Side::Right];
}

/// One thing for each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pair<T>(pub(crate) [T; 2]);

impl<T> Pair<T> {
    pub(crate) fn from_fn(make: impl FnMut(Side) -> T) -> Pair<T> {
        Pair(Side::BOTH.map(make))
    }
}

impl Pair<bool> {
    /// The sides for which it is true.
    pub(crate) fn members(self) -> impl Iterator<Item = Side> {
        Side::BOTH.into_iter().filter(move |&side| self[side])
    }
}

impl<T> Index<Side> for Pair<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self.0[side as usize]
    }
}

impl<T> IndexMut<Side> for Pair<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self.0[side as usize]
    }
}

/// The key of one term among the locals of a call, or among the globals. Each variable has two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Slot {
    Local(u32),
    Global(u32),
}

impl Slot {
    /// The slot for the value of an integer, or for the length of an array. No name is both.
    pub(crate) fn value(of: Array) -> Slot {
        Slot::part(of, 0)
    }

    pub(crate) fn cells(of: Array) -> Slot {
        Slot::part(of, 1)
    }

    fn part(of: Array, part: u32) -> Slot {
        let key = |index: usize| u32::try_from(index * 2).expect("too many names") + part;
        match of {
            Array::Local(var) => Slot::Local(key(var.index())),
            Array::Global(global) => Slot::Global(key(global.index())),
        }
    }
}

/// A slot of a [`State`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable {
    pub(crate) side: Side,
    /// For a local of a frame that waits, its index among the callers.
    pub(crate) caller: Option<u32>,
    pub(crate) slot: Slot,
}

/// A call that is under way, or the run of the main body.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) body: Body,
    /// What runs next, unless the body has returned. A caller waits at its call.
    pub(crate) at: Option<Location>,
    pub(crate) locals: Trie<Term>,
}

/// Why a run failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Failure {
    DivisionByZero,
    IndexOutOfRange,
    NegativeSize,
    Assertion,
    Assumption,
}

/// The state of one program.
#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub(crate) callers: Vec<Frame>,
    pub(crate) frame: Frame,
    pub(crate) globals: Trie<Term>,
    pub(crate) failure: Option<Failure>,
}

impl Machine {
    /// A side that takes no part. It has returned, and can take no step.
    pub(crate) fn idle() -> Machine {
        let frame = Frame { body: Body::Main, at: None, locals: Trie::Empty };
        Machine { callers: Vec::new(), frame, globals: Trie::Empty, failure: None }
    }

    pub(crate) fn get(&self, slot: Slot) -> Option<Term> {
        match slot {
            Slot::Local(key) => self.frame.locals.get(key),
            Slot::Global(key) => self.globals.get(key),
        }
    }

    pub(crate) fn set(&mut self, slot: Slot, term: Option<Term>) {
        match slot {
            Slot::Local(key) => self.frame.locals.set(key, term),
            Slot::Global(key) => self.globals.set(key, term),
        }
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.callers.iter().chain([&self.frame])
    }

    /// Whether the outermost body has returned.
    pub(crate) fn has_returned(&self) -> bool {
        self.failure.is_none() && self.callers.is_empty() && self.frame.at.is_none()
    }
}

/// The states of both programs, and what is known of their symbols.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) machines: Pair<Machine>,
    pub(crate) facts: Facts,
}

impl State {
    pub(crate) fn get(&self, Variable { side, caller, slot }: Variable) -> Option<Term> {
        let machine = &self.machines[side];
        match (caller, slot) {
            (Some(index), Slot::Local(key)) => machine.callers.get(index as usize)?.locals.get(key),
            _ => machine.get(slot),
        }
    }

    /// Changes a variable of a frame that exists.
    pub(crate) fn set(&mut self, Variable { side, caller, slot }: Variable, term: Option<Term>) {
        let machine = &mut self.machines[side];
        match (caller, slot) {
            (Some(index), Slot::Local(key)) => {
                machine.callers[index as usize].locals.set(key, term)
            }
            _ => machine.set(slot, term),
        }
    }

    /// No symbol in the state is newer than this.
    pub(crate) fn newest(&self) -> Symbol {
        let machines = self.machines.0.iter();
        let memories =
            machines.flat_map(|it| it.frames().map(|it| &it.locals).chain([&it.globals]));
        memories.map(Trie::newest).fold(self.facts.newest(), Symbol::max)
    }

    /// Whether `general`, after `substitution`, says only what this state says as well.
    pub(crate) fn is_instance_of(
        &self,
        general: &State,
        substitution: &Substitution,
        terms: &mut Terms,
    ) -> bool {
        let oldest = substitution.oldest();
        let mut agree = |ours: &Trie<Term>, theirs: &Trie<Term>| {
            let mut entries = theirs.beyond(ours, oldest).into_iter();
            entries.all(|(key, term)| ours.get(key) == Some(substitution.of(term, terms)))
        };
        let machines_agree =
            self.machines.0.iter().zip(&general.machines.0).all(|(ours, theirs)| {
                (ours.failure, ours.callers.len()) == (theirs.failure, theirs.callers.len())
                    && agree(&ours.globals, &theirs.globals)
                    && ours.frames().zip(theirs.frames()).all(|(ours, theirs)| {
                        (ours.body, ours.at) == (theirs.body, theirs.at)
                            && agree(&ours.locals, &theirs.locals)
                    })
            });
        let mut facts = general.facts.beyond(&self.facts, oldest);
        machines_agree && facts.all(|fact| self.facts.contains(substitution.of_fact(fact, terms)))
    }

    /// This state without the frames that wait for a call, and with only these `sides`.
    pub(crate) fn innermost(&self, sides: Pair<bool>) -> State {
        let machines = Pair::from_fn(|side| {
            if !sides[side] {
                return Machine::idle();
            }
            let Machine { frame, globals, failure, .. } = &self.machines[side];
            let (frame, globals) = (frame.clone(), globals.clone());
            Machine { callers: Vec::new(), frame, globals, failure: *failure }
        });
        State { machines, facts: self.facts.clone() }
    }
}

/// Terms to put in place of some symbols, all at once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Substitution {
    images: FxHashMap<Symbol, Term>,
    oldest: Option<Symbol>,
}

impl Substitution {
    pub(crate) fn insert(&mut self, symbol: Symbol, image: Term) {
        self.images.insert(symbol, image);
        self.oldest = Some(self.oldest().min(symbol));
    }

    /// No symbol that is replaced is older than this.
    pub(crate) fn oldest(&self) -> Symbol {
        self.oldest.unwrap_or(Symbol(u32::MAX))
    }

    /// No symbol that it brings in is newer than this.
    pub(crate) fn newest(&self) -> Symbol {
        self.images.values().map(|term| term.newest()).max().unwrap_or_default()
    }

    pub(crate) fn image(&self, symbol: Symbol, terms: &mut Terms) -> Term {
        self.images.get(&symbol).map(|&it| terms.own(it)).unwrap_or_else(|| terms.symbol(symbol))
    }

    pub(crate) fn of(&self, term: Term, terms: &mut Terms) -> Term {
        terms.substitute(term, self.oldest(), &mut |terms, symbol| self.image(symbol, terms))
    }

    pub(crate) fn of_fact(&self, fact: Fact, terms: &mut Terms) -> Fact {
        let term = self.of(fact.term, terms);
        terms.fact(fact.predicate, term)
    }
}
