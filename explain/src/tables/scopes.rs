//! Which variables a fact shows in each body.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::linkage::Linkage;
use whilec_ir::{Body, Symbols, Var};

/// The scopes of a program with procedures.
pub(crate) struct Scopes {
    /// The variables that the program has names for.
    named: EntitySet<Var>,
    owners: SecondaryMap<Var, Option<Body>>,
    /// Each global with each body in which a local has its name.
    shadowed: FxHashSet<(Body, Var)>,
}

impl Scopes {
    /// `symbols` are the program's, without those that the analysis adds.
    pub(super) fn new(linkage: &Linkage, symbols: &Symbols) -> Scopes {
        let mut named = EntitySet::new();
        named.extend(symbols.vars().filter(|&var| !linkage.anonymous.contains(var)));
        let locals = || {
            let bodies = linkage.bodies.iter();
            bodies.flat_map(|(body, outline)| outline.locals.iter().map(move |&var| (body, var)))
        };
        let mut owners = SecondaryMap::new();
        locals().for_each(|(body, var)| owners[var] = Some(body));
        let globals = symbols.vars().filter(|&var| owners[var].is_none());
        let globals: FxHashMap<_, _> = globals.map(|var| (symbols.name(var), var)).collect();
        let shadowed = locals()
            .filter(|&(_, var)| named.contains(var))
            .filter_map(|(body, var)| Some((body, *globals.get(&symbols.name(var))?)))
            .collect();
        Scopes { named, owners, shadowed }
    }

    pub(super) fn is_named(&self, var: Var) -> bool {
        self.named.contains(var)
    }
}

/// The variables that can be written at some point.
#[derive(Clone, Copy)]
pub(super) enum Scope<'s> {
    /// All, since there are no procedures.
    Everything,
    Within(Body, &'s Scopes),
}

impl Scope<'_> {
    pub(super) fn contains(self, var: Var) -> bool {
        let Scope::Within(body, scopes) = self else { return true };
        match scopes.owners[var] {
            _ if !scopes.is_named(var) => false,
            Some(owner) => owner == body,
            None => !scopes.shadowed.contains(&(body, var)),
        }
    }
}
