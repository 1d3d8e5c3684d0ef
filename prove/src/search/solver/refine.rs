//! Finds the laws that a model of the linear core breaks.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::{Int, Relation};

use super::Effort;
use super::linear::System;
use super::model::Model;
use super::nonlinear::Products;
use crate::checker::axioms::Sign::{Minus, Plus};
use crate::checker::axioms::{Axiom, DivisionLaw, Store};
use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::{Atom, AtomData, Function, Monomial, Term, Terms};
use crate::search::algebra::atoms_within;

/// The laws of a division that need no case split if the divisor is a constant come first.
const DIVISION_LAWS: [DivisionLaw; 7] = [
    DivisionLaw::Equation,
    DivisionLaw::Bound(Plus, Plus),
    DivisionLaw::Bound(Plus, Minus),
    DivisionLaw::Bound(Minus, Plus),
    DivisionLaw::Bound(Minus, Minus),
    DivisionLaw::Sign(Plus),
    DivisionLaw::Sign(Minus),
];
const MAX_APPLICATIONS: usize = 96;
const MAX_MODULUS: i64 = 3;
/// How far below a variable its factorial is unfolded.
const MAX_FACTORIAL_STEPS: i64 = 2;

pub(super) struct Refiner {
    /// The applications whose laws matter, the nearest to the goal first.
    applications: IndexSet<Atom, FxBuildHasher>,
    wants_model: bool,
}

impl Refiner {
    pub(super) fn new(facts: impl Iterator<Item = Fact>, effort: Effort, terms: &Terms) -> Refiner {
        let Effort { nesting, wants_model, .. } = effort;
        let has_arguments =
            |&atom: &Atom| matches!(terms.data(atom), AtomData::Apply(_, it) if !it.is_empty());
        let atoms = facts.flat_map(|fact| atoms_within(fact.term, nesting, terms));
        let mut applications: IndexSet<_, _> = atoms.filter(has_arguments).collect();
        applications.truncate(MAX_APPLICATIONS.max(nesting * 16));
        Refiner { applications, wants_model }
    }

    /// Some axioms to add to the `known` facts, whose inequalities are `reduced` in `system`. All
    /// but the last need no case split. With none, the model is as good as can be had.
    pub(super) fn violated(
        &mut self,
        known: &[Fact],
        reduced: &[Fact],
        system: &mut System,
        terms: &mut Terms,
    ) -> Vec<Axiom> {
        let model = &mut system.model;
        if is_to_be_split(known[0], known, model, terms) {
            return vec![Axiom::Trichotomy(known[0].term)];
        }
        let mut broken = Broken { known, units: Vec::new(), split: None };
        self.check_congruence(&mut broken, model, terms);
        if broken.split.is_none() {
            self.check_definitions(&mut broken, model, terms);
        }
        if !broken.units.is_empty() {
            return broken.units;
        }
        if let Some(fact) = known.iter().find(|&&fact| is_to_be_split(fact, known, model, terms)) {
            return vec![Axiom::Trichotomy(fact.term)];
        }
        if let Some(axiom) = broken.split {
            return vec![axiom];
        }
        let branch = system.model.fractional.take().map(|(unknown, value)| {
            terms.sum([(unknown, Int::ONE), (Monomial::ONE, -&value)].into_iter().collect())
        });
        let Some(products) = Products::wrong_in(system, reduced, terms) else {
            return Vec::from_iter(branch.map(Axiom::Trichotomy));
        };
        // Wrong products can hide that a definition is broken, and splitting on them is costly.
        let model = &mut system.model;
        for &atom in &self.applications {
            definitions(atom, terms).for_each(|axiom| broken.consider(axiom, model, terms));
        }
        if !broken.units.is_empty() {
            return broken.units;
        }
        let multiplied = products.multiply(model, terms);
        if !multiplied.is_empty() {
            return multiplied;
        }
        let mut residues = Vec::new();
        for (factor, modulus) in self.moduli(model, terms) {
            let laws = DIVISION_LAWS[..3].iter();
            laws.for_each(|&law| {
                broken.consider(Axiom::Division(factor, modulus, law), model, terms)
            });
            let residue = terms.apply(Function::Remainder, &[factor, modulus]);
            let value = model.of(residue, terms);
            let value = terms.constant(value);
            residues.push(terms.sub(residue, value));
        }
        if !broken.units.is_empty() {
            return broken.units;
        }
        let goal = Some(known[0]).filter(|it| it.predicate == Predicate::NonZero).map(|it| it.term);
        let splits =
            goal.into_iter().chain(residues).chain(products.splits(self.wants_model, model, terms));
        let is_open = |axiom: &Axiom| {
            let clause = axiom.clause(terms).unwrap_or_default();
            !clause.iter().any(|it| *it == Fact::TRUE || known.contains(it) || reduced.contains(it))
        };
        splits.map(Axiom::Trichotomy).filter(is_open).take(1).collect()
    }

    /// A polynomial in one atom, such as `n * n - n`, may be a multiple of a small divisor for each
    /// residue of the atom. These are the atoms and divisors, where the model has a remainder.
    fn moduli(&self, model: &mut Model, terms: &mut Terms) -> Vec<(Term, Term)> {
        let mut moduli = Vec::new();
        for &atom in &self.applications {
            if let AtomData::Apply(Function::Quotient | Function::Remainder, arguments) =
                terms.data(atom)
                && let [dividend, divisor] = arguments[..]
                && terms
                    .as_constant(divisor)
                    .is_some_and(|it| it > Int::ONE && it <= Int::from(MAX_MODULUS))
                && let [factor] = atoms_within(dividend, 0, terms)[..]
                && terms.split(dividend).1.len() > 1
            {
                let remainder = terms.apply(Function::Remainder, &[dividend, divisor]);
                if !model.of(remainder, terms).is_zero() {
                    moduli.push((terms.product(&[factor]), divisor));
                }
            }
        }
        moduli
    }

    fn check_congruence(&self, broken: &mut Broken, model: &mut Model, terms: &mut Terms) {
        let mut table = FxHashMap::<(Function, Vec<Int>), (Int, Atom)>::default();
        for &atom in &self.applications {
            let AtomData::Apply(function, arguments) = terms.data(atom).clone() else { continue };
            if function == Function::Identity {
                continue;
            }
            let key = (function.clone(), arguments.iter().map(|&it| model.of(it, terms)).collect());
            let value = model.of_atom(atom, terms);
            let (expected, first) = table.entry(key).or_insert((value.clone(), atom));
            if *expected != value
                && let AtomData::Apply(_, others) = terms.data(*first)
            {
                let pairs = arguments.iter().zip(others).map(|(&a, &b)| [a, b]).collect();
                broken.consider(Axiom::Congruence(function, pairs), model, terms);
            }
        }
    }

    fn check_definitions(&mut self, broken: &mut Broken, model: &mut Model, terms: &mut Terms) {
        let mut stores = Vec::new();
        for &atom in &self.applications {
            if let AtomData::Apply(Function::Store, arguments) = terms.data(atom)
                && let Ok(store) = Store::try_from(&arguments[..])
            {
                stores.push((model.of_atom(atom, terms), store));
            }
        }
        for atom in self.applications.clone() {
            let AtomData::Apply(function, arguments) = terms.data(atom).clone() else { continue };
            match (function, &arguments[..]) {
                (Function::Identity | Function::Quotient | Function::Remainder, _)
                    if !model.obeys_definition(atom, terms) =>
                {
                    definitions(atom, terms).for_each(|it| broken.consider(it, model, terms));
                }
                (Function::Factorial, &[a]) => {
                    broken.consider(Axiom::FactorialBase(a), model, terms);
                    broken.consider(Axiom::FactorialStep(a), model, terms);
                    let less = terms.sub(a, Term::ONE);
                    let last = terms.apply(Function::Factorial, &[less]);
                    if terms.split(less).0 >= Int::from(-MAX_FACTORIAL_STEPS) {
                        self.applications.extend(terms.as_atom(last));
                    }
                }
                (Function::Select, &[cells, at]) => {
                    let value = model.of(cells, terms);
                    if value.is_zero() {
                        let pairs = [[cells, Term::ZERO], [at, at]].into();
                        broken.consider(Axiom::Congruence(Function::Select, pairs), model, terms);
                    }
                    for &(_, store) in stores.iter().filter(|it| it.0 == value) {
                        self.look_through(store, at, terms);
                        broken.consider(Axiom::SelectStored(store, at), model, terms);
                        broken.consider(Axiom::SelectOther(store, at), model, terms);
                    }
                }
                _ => {}
            }
        }
        for (_, store) in stores {
            broken.consider(Axiom::StoreSame(store), model, terms);
        }
    }

    /// Takes note of the loads from `at` just before and after `store`.
    fn look_through(&mut self, store: Store, at: Term, terms: &mut Terms) {
        for cells in [store[0], terms.apply(Function::Store, &store)] {
            let load = terms.apply(Function::Select, &[cells, at]);
            if self.applications.len() < 2 * MAX_APPLICATIONS {
                self.applications.extend(terms.as_atom(cells));
                self.applications.extend(terms.as_atom(load));
            }
        }
    }
}

/// Whether `fact` is a disequation that the model breaks, and neither of whose sides is `known`.
fn is_to_be_split(fact: Fact, known: &[Fact], model: &mut Model, terms: &mut Terms) -> bool {
    let is_known = |relation, terms: &mut Terms| {
        known.contains(&terms.compare(fact.term, relation, Term::ZERO))
    };
    fact.predicate == Predicate::NonZero
        && !model.satisfies(fact, terms)
        && !is_known(Relation::Lt, terms)
        && !is_known(Relation::Gt, terms)
}

/// The axioms that say what `atom` is, if it is a division or an identity.
fn definitions(atom: Atom, terms: &Terms) -> impl Iterator<Item = Axiom> + use<> {
    let axioms = match terms.data(atom) {
        AtomData::Apply(Function::Identity, it) => vec![Axiom::Identity(it[0])],
        AtomData::Apply(Function::Quotient | Function::Remainder, it) => {
            // These follow from the others, but only by way of products.
            let signs = [(Plus, Plus), (Plus, Minus), (Minus, Plus), (Minus, Minus)].into_iter();
            let shortcuts =
                signs.filter(|_| terms.as_constant(it[1]).is_none()).flat_map(|(a, b)| {
                    [DivisionLaw::QuotientSign(a, b), DivisionLaw::QuotientSize(a, b)]
                });
            let laws = DIVISION_LAWS.into_iter().chain(shortcuts);
            laws.map(|law| Axiom::Division(it[0], it[1], law)).collect()
        }
        _ => Vec::new(),
    };
    axioms.into_iter()
}

/// The axioms found so far whose clauses the model falsifies.
struct Broken<'a> {
    known: &'a [Fact],
    /// Those with at most one fact that is not excluded.
    units: Vec<Axiom>,
    /// The first other one.
    split: Option<Axiom>,
}

impl Broken<'_> {
    fn consider(&mut self, axiom: Axiom, model: &mut Model, terms: &mut Terms) {
        let Some(mut clause) = axiom.clause(terms) else { return };
        model.steps += 4;
        if clause.iter().any(|fact| *fact == Fact::TRUE || self.known.contains(fact)) {
            return;
        }
        clause.retain(|&mut fact| fact != Fact::FALSE && !self.known.contains(&terms.negate(fact)));
        // The laws of a wrong division are needed together, so its free ones are all taken at once.
        let is_free =
            clause.len() <= 1 && matches!(axiom, Axiom::Division(..) | Axiom::Identity(_));
        if is_free || !clause.iter().any(|&fact| model.satisfies(fact, terms)) {
            match clause.len() {
                0 | 1 => self.units.push(axiom),
                _ => _ = self.split.get_or_insert(axiom),
            }
        }
    }
}
