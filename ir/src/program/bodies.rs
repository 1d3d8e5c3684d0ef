//! The procedures that a program owns.

use std::collections::BTreeMap;
use std::sync::Arc;

use cranelift_entity::EntityRef;

use super::Program;
use crate::{Array, Declarations, Inst, Proc, VarName};

/// One of the bodies of a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Body {
    /// The one in which a run starts.
    #[default]
    Main,
    /// That of a procedure.
    Procedure(Proc),
}

impl EntityRef for Body {
    #[inline]
    fn new(index: usize) -> Body {
        index.checked_sub(1).map_or(Body::Main, |index| Body::Procedure(Proc::new(index)))
    }

    #[inline]
    fn index(self) -> usize {
        match self {
            Body::Main => 0,
            Body::Procedure(procedure) => procedure.index() + 1,
        }
    }
}

impl Program {
    /// Gives every body these names for its globals and procedures.
    pub fn set_declarations(&mut self, declarations: Declarations) {
        let shared = Some(Arc::new(declarations));
        for body in self.procedures.values_mut() {
            body.symbols.declarations.clone_from(&shared);
        }
        self.symbols.declarations = shared;
    }

    /// Makes `body` the body of `procedure`. It has [parameters](crate::Symbols::set_parameters),
    /// and observes its result, if it has one.
    pub fn define(&mut self, procedure: Proc, mut body: Program) {
        body.symbols.declarations.clone_from(&self.symbols.declarations);
        self.procedures.insert(procedure, body);
    }

    /// Drops the procedures for which `keep` does not hold.
    pub fn retain_procedures(&mut self, mut keep: impl FnMut(Proc) -> bool) {
        self.procedures.retain(|&procedure, _| keep(procedure));
    }

    /// The procedures with their bodies, in the order of the text form.
    pub fn procedures(&self) -> impl ExactSizeIterator<Item = (Proc, &Program)> {
        self.procedures.iter().map(|(&procedure, body)| (procedure, body))
    }

    /// The same, to be changed.
    #[doc(hidden)]
    pub fn procedures_mut(&mut self) -> impl Iterator<Item = (Proc, &mut Program)> {
        self.procedures.iter_mut().map(|(&procedure, body)| (procedure, body))
    }

    /// The body of `procedure`, if it has one.
    pub fn procedure(&self, procedure: Proc) -> Option<&Program> {
        self.procedures.get(&procedure)
    }

    /// The main body, and then those of the procedures.
    pub fn bodies(&self) -> impl Iterator<Item = (Body, &Program)> {
        let procedures = self.procedures().map(|(name, body)| (Body::Procedure(name), body));
        [(Body::Main, self)].into_iter().chain(procedures)
    }

    /// Visits what [`bodies`](Program::bodies) lists, to change it.
    pub fn for_each_body_mut(&mut self, mut visit: impl FnMut(Body, &mut Program)) {
        visit(Body::Main, self);
        for (&procedure, body) in &mut self.procedures {
            visit(Body::Procedure(procedure), body);
        }
    }

    /// The blocks and variables of `body`.
    ///
    /// # Panics
    /// If that is a procedure which is not defined.
    #[inline]
    pub fn body(&self, body: Body) -> &Program {
        match body {
            Body::Main => self,
            Body::Procedure(procedure) => &self.procedures[&procedure],
        }
    }

    /// The blocks and variables of `body`, to be changed.
    ///
    /// # Panics
    /// If that is a procedure which is not defined.
    pub fn body_mut(&mut self, body: Body) -> &mut Program {
        match body {
            Body::Main => self,
            Body::Procedure(procedure) => &mut self.procedures[&procedure],
        }
    }

    /// Whether `other` has the same bodies, made of the same handles. Origins and labels may differ.
    #[doc(hidden)]
    pub fn has_code_of(&self, other: &Program) -> bool {
        let is_same_body = |((first, a), (second, b)): ((Body, &Program), (Body, &Program))| {
            let is_same_block = |block| {
                let (ours, theirs) = (a.insts(block).iter(), b.insts(block).iter());
                ours.map(Inst::op).eq(theirs.map(Inst::op))
                    && a.terminator(block) == b.terminator(block)
            };
            (first, a.block_count()) == (second, b.block_count())
                && (&a.observed, &a.observed_arrays) == (&b.observed, &b.observed_arrays)
                && a.symbols.parameters().eq(b.symbols.parameters())
                && a.blocks().all(is_same_block)
        };
        self.procedures.len() == other.procedures.len()
            && self.bodies().zip(other.bodies()).all(is_same_body)
    }

    /// Whether `other` [has the same code](Program::has_code_of), and each handle means the same.
    #[doc(hidden)]
    pub fn is_identical_to(&self, other: &Program) -> bool {
        self.has_code_of(other)
            && self.symbols.declarations().is_identical_to(other.symbols.declarations())
            && self
                .bodies()
                .zip(other.bodies())
                .all(|(a, b)| a.1.symbols.is_identical_to(&b.1.symbols))
    }

    /// The sum of the [sizes](Program::size) of all bodies.
    pub fn total_size(&self) -> usize {
        self.bodies().map(|(_, body)| body.size()).sum()
    }

    /// The arrays that could be observed, by name: the globals that any body uses as arrays, and the
    /// main body's own, which hide them.
    #[doc(hidden)]
    pub fn named_arrays(&self) -> BTreeMap<&str, Array> {
        fn used(body: &Program) -> impl Iterator<Item = Array> {
            body.all_insts().filter_map(|inst| inst.op().array())
        }
        let shared = self.procedures.values().flat_map(used);
        let arrays = shared.filter(|array| matches!(array, Array::Global(_))).chain(used(self));
        let mut named = BTreeMap::new();
        for array in arrays.chain(self.observed_arrays.iter().copied()) {
            if let VarName::Named(name) = self.symbols.array_name(array) {
                let known = named.entry(name).or_insert(array);
                *known = array.min(*known);
            }
        }
        named
    }

    /// Whether this body observes no array and has only [basic](Inst::is_basic) instructions.
    pub fn is_basic(&self) -> bool {
        self.observed_arrays.is_empty() && self.all_insts().all(Inst::is_basic)
    }
}
