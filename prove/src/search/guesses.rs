//! Candidates for the invariant of a point, beyond its affine equalities. As in Houdini, all are
//! taken, and those that some way to the point does not keep are dropped.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::Relation::{self, Eq, Ge, Gt, Le, Lt, Ne};
use whilec_ir::{Array, Body, Hints, Location};

use super::alignment::{Cursor, Sides};
use super::context::Context;
use super::formulas::{Binding, Placeholder, Placeholders};
use super::preview::{Preview, Previewer, is_nonlinear};
use super::recurrences::Recurrences;
use crate::checker::Side::{self, Left};
use crate::checker::facts::{Fact, Predicate};
use crate::checker::state::{Slot, State, Variable};
use crate::checker::terms::Term;

/// How many of the instructions that read a variable are looked at.
const MAX_READERS: usize = 12;
/// With more variables that vary, only the hints and the code ahead suggest bounds.
const MAX_VARIABLES_BOUNDED: usize = 48;

/// The point that guesses are wanted for.
pub(super) struct Site<'s> {
    /// The states in which it is reached from before.
    pub(super) arrivals: &'s [State],
    /// The variables that may have other values another time.
    pub(super) varying: &'s BTreeSet<Variable>,
    /// The sides that go on from it.
    pub(super) sides: Sides,
    pub(super) is_loop: bool,
}

/// The hints of a pass, which are worked out when they are first wanted.
pub(super) struct LazyHints<'h> {
    pub(super) make: &'h dyn Fn() -> Option<Box<dyn Hints>>,
    pub(super) made: OnceCell<Option<Box<dyn Hints>>>,
}

impl LazyHints<'_> {
    pub(super) fn get(&self) -> Option<&dyn Hints> {
        self.made.get_or_init(self.make).as_deref()
    }
}

pub(super) struct Guesser<'h> {
    pub(super) hints: &'h LazyHints<'h>,
    pub(super) placeholders: Placeholders,
    previews: FxHashMap<(Side, Body, Location), Rc<Preview>>,
    /// For each body of the left side, the nonlinear instructions that read each slot.
    readers: FxHashMap<Body, FxHashMap<Slot, Vec<Location>>>,
    guesses: IndexSet<Fact, FxBuildHasher>,
}

impl<'h> Guesser<'h> {
    pub(super) fn new(hints: &'h LazyHints<'h>) -> Self {
        let (placeholders, previews, readers, guesses) = Default::default();
        Guesser { hints, placeholders, previews, readers, guesses }
    }

    /// Formulas that may hold at `site`.
    pub(super) fn guess(&mut self, site: &Site, cx: &mut Context) -> Vec<Fact> {
        let state = &site.arrivals[0];
        for side in site.sides.members() {
            let machine = &state.machines[side];
            let Some(cursor) = Cursor::of(machine, cx.subjects[side].program()) else { continue };
            let placeholders = &mut self.placeholders;
            let preview =
                self.previews.entry((side, machine.frame.body, cursor.at)).or_insert_with(|| {
                    let previewer =
                        Previewer { side, cx, placeholders, preview: Preview::default() };
                    Rc::new(previewer.of_code(cursor, state))
                });
            let preview = Rc::clone(preview);
            self.guess_closed_forms(&preview, site, cx);
            self.guess_tests(&preview, site, cx);
            if side == Left {
                self.guess_values(&preview, site, cx);
                self.guess_available(cursor, site, cx);
                self.take_hints(cursor, site, cx);
            }
        }
        if site.varying.len() <= MAX_VARIABLES_BOUNDED {
            self.guess_bounds(site, cx);
        }
        self.guesses.drain(..).collect()
    }

    fn add(&mut self, a: Term, relations: &[Relation], b: Term, cx: &mut Context) {
        self.guesses.extend(relations.iter().map(|&relation| cx.terms.compare(a, relation, b)));
    }

    fn current(&mut self, variable: Variable, cx: &mut Context) -> Term {
        self.placeholders.term(Placeholder::Current(variable), cx)
    }

    fn varies(&self, formula: Term, site: &Site, cx: &Context) -> bool {
        let variables = self.placeholders.variables(formula, &cx.terms);
        variables.is_some_and(|it| it.iter().any(|variable| site.varying.contains(variable)))
    }

    fn guess_closed_forms(&mut self, preview: &Preview, site: &Site, cx: &mut Context) {
        let (trip, placeholders) = (&preview.trip, &mut self.placeholders);
        let mut recurrences = Recurrences { trip, placeholders, cx };
        let variables = trip.keys().filter(|&variable| site.varying.contains(variable));
        self.guesses.extend(variables.filter_map(|&variable| recurrences.closed_form(variable)));
        if !trip.is_empty() {
            let trips = self.placeholders.term(Placeholder::Trips, cx);
            self.add(trips, &[Ge], Term::ZERO, cx);
        }
    }

    /// Each test ahead may be settled already, or be so but for one; in a loop, so may the test of
    /// the trip before.
    fn guess_tests(&mut self, preview: &Preview, site: &Site, cx: &mut Context) {
        for &Fact { term, predicate } in &preview.tests {
            if !self.varies(term, site, cx) {
                continue;
            }
            let (trip, placeholders) = (&preview.trip, &mut self.placeholders);
            let previous = Recurrences { trip, placeholders, cx }.previous(term);
            for term in [term].into_iter().chain(previous) {
                self.add(term, &[Ge, Le, Lt], Term::ZERO, cx);
                match predicate {
                    Predicate::NonNegative => self.add(term, &[Ge], Term::MINUS_ONE, cx),
                    _ => self.add(term, &[Gt, Eq, Ne], Term::ZERO, cx),
                }
            }
        }
    }

    /// A value that the left side is going to compute may be in a variable already, or be what it
    /// was on the first way here.
    fn guess_values(&mut self, preview: &Preview, site: &Site, cx: &mut Context) {
        for &value in &preview.values {
            if !self.varies(value, site, cx) {
                continue;
            }
            for current in site.arrivals {
                let binding = Binding { current, entry: current, trips: Term::ZERO };
                let Some(term) = self.placeholders.evaluate(value, binding, &mut cx.terms) else {
                    continue;
                };
                cx.charge(site.varying.len() / 4);
                for &holder in site.varying.iter().filter(|&&it| current.get(it) == Some(term)) {
                    let holder = self.current(holder, cx);
                    self.add(holder, &[Eq], value, cx);
                }
            }
            let (trip, placeholders) = (&preview.trip, &mut self.placeholders);
            if let Some(first) = (Recurrences { trip, placeholders, cx }).at_entry(value) {
                self.add(value, &[Eq], first, cx);
            }
        }
    }

    /// An expression from anywhere in the body may be available, and then it did not fail.
    fn guess_available(&mut self, cursor: Cursor, site: &Site, cx: &mut Context) {
        let (code, state) = (cursor.code, &site.arrivals[0]);
        let readers = self.readers.entry(state.machines[Left].frame.body).or_insert_with(|| {
            let mut readers = FxHashMap::<Slot, Vec<Location>>::default();
            let insts = code.blocks().flat_map(|block| code.located(block));
            for (at, inst) in insts.filter(|(_, inst)| is_nonlinear(inst.op())) {
                inst.for_each_use(|var| readers.entry(Slot::of(var)).or_default().push(at));
                inst.op()
                    .array()
                    .into_iter()
                    .for_each(|it| readers.entry(Slot::cells(it)).or_default().push(at));
            }
            readers
        });
        let mut places = BTreeSet::<Location>::new();
        for variable in site.varying.iter().filter(|it| (it.side, it.caller) == (Left, None)) {
            let all = readers.get(&variable.slot).map_or(&[][..], Vec::as_slice);
            let nearest = all.partition_point(|&it| it < cursor.at).saturating_sub(MAX_READERS / 2);
            places.extend(all[nearest..].iter().take(MAX_READERS));
        }
        for at in places {
            let (side, placeholders) = (Left, &mut self.placeholders);
            let previewer = Previewer { side, cx, placeholders, preview: Preview::default() };
            let preview = previewer.of_inst(code.inst(at), state);
            self.guess_values(&preview, site, cx);
            self.guesses.extend(&preview.tests);
        }
    }

    fn take_hints(&mut self, cursor: Cursor, site: &Site, cx: &mut Context) {
        let (Some(hints), Some(block)) = (self.hints.get(), cursor.block_start()) else { return };
        let body = site.arrivals[0].machines[Left].frame.body;
        for &variable in site.varying.iter().filter(|it| (it.side, it.caller) == (Left, None)) {
            let Array::Local(var) = variable.slot.owner() else { continue };
            for (relation, bound) in hints.bounds(body, block, var) {
                let (current, bound) = (self.current(variable, cx), cx.terms.constant(bound));
                self.add(current, &[relation], bound, cx);
            }
        }
    }

    /// A variable may keep its sign, never pass a constant that it has on some way here, or move
    /// one way in a loop.
    fn guess_bounds(&mut self, site: &Site, cx: &mut Context) {
        for &variable in site.varying.iter().filter(|it| !it.slot.is_cells()) {
            let current = self.current(variable, cx);
            self.add(current, &[Ge, Gt, Le, Ne], Term::ZERO, cx);
            if site.is_loop {
                let entry = self.placeholders.term(Placeholder::Entry(variable), cx);
                self.add(current, &[Ge, Le], entry, cx);
                continue;
            }
            for value in site.arrivals.iter().filter_map(|state| state.get(variable)) {
                if cx.terms.as_constant(value).is_some() {
                    self.add(current, &[Ge, Le], value, cx);
                }
            }
        }
    }
}
