//! The names that all bodies of a program share.

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::names::composed;
use crate::{Global, Proc};

/// The names of a program's globals and procedures. Nothing is ever removed, so a handle stays
/// valid through every pass, and means the same in every body.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    globals: Names,
    procedures: Names,
}

#[derive(Clone, Debug, Default)]
struct Names(IndexSet<Box<str>, FxBuildHasher>);

impl Names {
    fn lookup<K: EntityRef>(&self, name: &str) -> Option<K> {
        self.0.get_index_of(&*composed(name)).map(K::new)
    }

    fn intern<K: EntityRef>(&mut self, name: &str) -> K {
        self.lookup(name).unwrap_or_else(|| K::new(self.0.insert_full(composed(name).into()).0))
    }
}

impl Declarations {
    /// The global called `name`, which is added if it is new.
    pub fn global(&mut self, name: &str) -> Global {
        self.globals.intern(name)
    }

    /// The procedure called `name`, which is added if it is new.
    pub fn procedure(&mut self, name: &str) -> Proc {
        self.procedures.intern(name)
    }

    /// The global called `name`, if there is one.
    pub fn lookup_global(&self, name: &str) -> Option<Global> {
        self.globals.lookup(name)
    }

    /// The procedure called `name`, if there is one.
    pub fn lookup_procedure(&self, name: &str) -> Option<Proc> {
        self.procedures.lookup(name)
    }

    /// What `global` is called, without the `@`.
    pub fn global_name(&self, global: Global) -> &str {
        &self.globals.0[global.index()]
    }

    /// What `procedure` is called.
    pub fn procedure_name(&self, procedure: Proc) -> &str {
        &self.procedures.0[procedure.index()]
    }

    /// Whether each handle has the same name in `other`.
    pub(crate) fn is_identical_to(&self, other: &Declarations) -> bool {
        std::ptr::eq(self, other)
            || self.globals.0.as_slice() == other.globals.0.as_slice()
                && self.procedures.0.as_slice() == other.procedures.0.as_slice()
    }

    /// Every global, integer or array.
    pub fn globals(&self) -> impl ExactSizeIterator<Item = Global> + use<> {
        (0..self.globals.0.len()).map(Global::new)
    }

    /// Every procedure that has a name, whether or not it still has a body.
    pub fn procedures(&self) -> impl ExactSizeIterator<Item = Proc> + use<> {
        (0..self.procedures.0.len()).map(Proc::new)
    }
}
