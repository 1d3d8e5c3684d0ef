//! Facts in which what is known of some variables can be told from the rest.

use cranelift_entity::EntityRef;
use whilec_ir::Var;

use crate::dataflow::{BitSet, EntityMap, Lattice, May, Must, SetLattice};

/// Variables that a call puts aside.
pub struct Locals<'l, F> {
    pub(super) vars: &'l [Var],
    pub(super) forget: &'l dyn Fn(&mut F),
}

impl<F> Locals<'_, F> {
    /// The variables.
    pub fn vars(&self) -> &[Var] {
        self.vars
    }

    /// Carries `fact` across a statement that reads a new value into each of them.
    pub fn forget(&self, fact: &mut F) {
        (self.forget)(fact);
    }
}

/// A lattice whose facts can be combined at a return.
pub trait Separable: Lattice {
    /// Replaces all that `self` says of `locals` by what `saved` says of them. That includes what
    /// relates them to other variables. It must be monotone in both facts.
    fn restore(&mut self, saved: &Self, locals: &Locals<Self>);
}

impl<V: Lattice + Default> Separable for EntityMap<Var, V> {
    fn restore(&mut self, saved: &Self, locals: &Locals<Self>) {
        locals.vars.iter().for_each(|&var| self.set(var, saved.get(var)));
    }
}

impl<E: EntityRef> Separable for May<E> {
    fn restore(&mut self, saved: &Self, locals: &Locals<Self>) {
        restore_set(self, saved, locals);
    }
}

impl<E: EntityRef> Separable for Must<E> {
    fn restore(&mut self, saved: &Self, locals: &Locals<Self>) {
        restore_set(self, saved, locals);
    }
}

/// An element speaks of `locals` if assigning them kills or generates it.
fn restore_set<E: EntityRef, S: SetLattice<E>>(set: &mut S, saved: &S, locals: &Locals<S>) {
    let after_assignment = |elements: &BitSet<E>| {
        let mut fact = S::from(elements.clone());
        locals.forget(&mut fact);
        fact
    };
    let mut theirs = BitSet::clone(set);
    theirs.union(saved);
    let mut nothing = theirs.clone();
    nothing.subtract(&theirs);
    theirs.subtract(&after_assignment(&theirs));
    theirs.union(&after_assignment(&nothing));

    set.subtract(&theirs);
    theirs.intersect(saved);
    set.union(&theirs);
}

/// Where no run gets to the call, or none to the exit, none gets past the return.
impl<L: Separable> Separable for Option<L> {
    fn restore(&mut self, saved: &Self, locals: &Locals<Self>) {
        let (Some(fact), Some(saved)) = (self.as_mut(), saved) else { return *self = None };
        let forget = |fact: &mut L| {
            let mut reached = Some(fact.clone());
            locals.forget(&mut reached);
            if let Some(reached) = reached {
                *fact = reached;
            }
        };
        fact.restore(saved, &Locals { vars: locals.vars, forget: &forget });
    }
}
