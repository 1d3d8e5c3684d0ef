//! Linear inequalities, by the analysis of Cousot and Halbwachs on the clauses.
//!
//! A polyhedron is a cone whose first coordinate stands for the constant 1. A product or a load is
//! a coordinate of its own. The results are only guesses, so a division is taken to round down.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::{Int, Relation};

use super::cone::{Cone, Vector, dot, negated, primitive, unit};
use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::{AtomData, Function, Monomial, Term, Terms};
use crate::search::algebra::{atoms_within, is_linear};
use crate::search::context::Context;
use crate::search::inference::clauses::{Clause, Invariants, System, Unknown};
use crate::search::inference::names::is_of_state;

/// How often a polyhedron grows before it is widened, and before it is given up.
const DELAY: usize = 3;
const MAX_UPDATES: usize = 14;
const NARROWINGS: usize = 2;
/// How many disequations of a clause are split into two cases.
const MAX_SPLITS: usize = 2;
/// How far into divisions further ones are looked for.
const MAX_NESTING: usize = 4;
const MAX_DIMENSIONS: usize = 14;
/// A constraint with a larger factor of a variable is no guess.
const MAX_SLOPE_BITS: usize = 12;

#[derive(Clone)]
struct Polyhedron {
    generators: Cone,
    constraints: Cone,
    updates: usize,
}

struct Analysis<'s, 'a, 'p> {
    system: &'s System,
    known: &'s Invariants,
    cx: &'s mut Context<'a, 'p>,
    /// None for an invariant that nothing has reached.
    values: SecondaryMap<Unknown, Option<Polyhedron>>,
    /// The same as facts.
    facts: Invariants,
    /// Every constraint of every iterate. Widening may drop one that is kept with others' help.
    guesses: Invariants,
}

/// Guesses for each invariant of `system`, of which those `known` hold.
pub(crate) fn polyhedra(system: &System, known: &Invariants, cx: &mut Context) -> Invariants {
    let (values, guesses) = Default::default();
    let facts = Invariants::with_default(vec![Fact::FALSE]);
    let mut analysis = Analysis { system, known, cx, values, facts, guesses };
    analysis.facts[Unknown::START].clear();
    let all = || system.unknowns.keys().skip(1);
    let mut pending: BTreeSet<Unknown> = all().collect();
    while let Some(unknown) = pending.pop_first().filter(|_| !analysis.cx.is_exhausted()) {
        if analysis.ascend(unknown) {
            let users = system.unknowns[unknown].users.iter();
            pending.extend(users.filter_map(|&it| Some(system.clauses[it].target()?.of)));
        }
    }
    for unknown in (0..NARROWINGS).flat_map(|_| all()) {
        let generators = analysis.arrivals(unknown).filter(has_point);
        if let Some(constraints) = generators.and_then(|it| analysis.dual(&it, unknown)) {
            analysis.set(unknown, constraints, 0);
        }
    }
    analysis.guesses
}

impl Analysis<'_, '_, '_> {
    /// Makes the polyhedron of `unknown` hold all that arrives there, and tells whether it grew.
    fn ascend(&mut self, unknown: Unknown) -> bool {
        let old = self.values[unknown].clone();
        let updates = old.as_ref().map_or(0, |it| it.updates + 1);
        let is_universe = |it: &Polyhedron| {
            it.generators.lines.len() == self.system.unknowns[unknown].dimensions.len()
        };
        if old.as_ref().is_some_and(is_universe) || updates > MAX_UPDATES + 1 {
            return false;
        }
        let mut generators = self.arrivals(unknown).filter(|_| updates <= MAX_UPDATES);
        if let Some(new) = &mut generators {
            let is_within =
                |old: &Polyhedron| inequalities(&old.constraints).all(|it| new.satisfies(&it));
            if !has_point(new) || old.as_ref().is_some_and(is_within) {
                return false;
            }
            new.lines.extend(old.iter().flat_map(|it| it.generators.lines.clone()));
            new.rays.extend(old.iter().flat_map(|it| it.generators.rays.clone()));
        }
        let mut constraints = generators.and_then(|it| self.dual(&it, unknown)).unwrap_or_default();
        if let Some(old) = old.filter(|_| updates >= DELAY) {
            widen(&old, &mut constraints);
        }
        self.set(unknown, constraints, updates);
        true
    }

    fn dual(&mut self, cone: &Cone, at: Unknown) -> Option<Cone> {
        let mut steps = 0;
        let dual = cone.dual(1 + self.system.unknowns[at].dimensions.len(), &mut steps);
        self.cx.charge(steps);
        dual
    }

    fn set(&mut self, unknown: Unknown, mut constraints: Cone, updates: usize) {
        let dimensions = &self.system.unknowns[unknown].dimensions;
        constraints.rays.insert(0, unit(0, 1 + dimensions.len()));
        let Some(generators) = self.dual(&constraints, unknown) else {
            return self.set(unknown, Cone::default(), updates);
        };
        self.facts[unknown].clear();
        for row in inequalities(&constraints)
            .filter(|it| it[1..].iter().all(|it| it.bits() <= MAX_SLOPE_BITS))
        {
            let terms = &mut self.cx.terms;
            let factors = [Term::ONE].into_iter().chain(dimensions.iter().copied());
            let products: Vec<_> =
                row.into_iter().map(|it| terms.constant(it)).zip(factors).collect();
            let sum = terms.sum_of_products(&products);
            self.facts[unknown].push(terms.fact(Predicate::NonNegative, sum));
        }
        self.guesses[unknown].extend(&self.facts[unknown]);
        self.values[unknown] = Some(Polyhedron { generators, constraints, updates });
    }

    /// The generators of what the clauses bring to `unknown`, unless they are too many.
    fn arrivals(&mut self, unknown: Unknown) -> Option<Cone> {
        let (system, mut all) = (self.system, Cone::default());
        if system.unknowns[unknown].dimensions.len() > MAX_DIMENSIONS || self.cx.is_exhausted() {
            return None;
        }
        for clause in system.unknowns[unknown].incoming.iter().map(|&it| &system.clauses[it]) {
            for case in self.cases(clause) {
                let arguments = &clause.target()?.arguments;
                let image =
                    Some(self.image(&case, arguments)?).filter(has_point).unwrap_or_default();
                all.lines.extend(image.lines);
                all.rays.extend(image.rays);
            }
        }
        Some(all)
    }

    /// The facts of each convex case of the body of `clause`.
    fn cases(&mut self, clause: &Clause) -> Vec<Vec<Fact>> {
        let terms = &mut self.cx.terms;
        let mut facts = clause.facts.clone();
        facts.extend(&self.system.unknowns[clause.source].given);
        for invariants in [&self.facts, self.known] {
            let linear =
                |it: &&Fact| is_linear(it.term, terms) && it.predicate != Predicate::NonZero;
            facts.extend(invariants[clause.source].iter().filter(linear).collect::<Vec<_>>());
            for call in &clause.calls {
                facts.extend(
                    invariants[call.of].iter().map(|&it| call.substitution.of_fact(it, terms)),
                );
            }
        }
        self.cx.charge(facts.len());
        let (disequations, convex): (Vec<_>, Vec<_>) =
            facts.into_iter().partition(|it| it.predicate == Predicate::NonZero);
        let mut cases = if convex.contains(&Fact::FALSE) { Vec::new() } else { vec![convex] };
        for fact in disequations.into_iter().filter(|it| is_of_state(it.term)).take(MAX_SPLITS) {
            let halves = [Relation::Lt, Relation::Gt]
                .map(|it| self.cx.terms.compare(fact.term, it, Term::ZERO));
            cases = cases
                .iter()
                .flat_map(|case| halves.map(|it| [&case[..], &[it]].concat()))
                .collect();
        }
        cases
    }

    /// The generators of the values that the `arguments` have where the `facts` hold.
    fn image(&mut self, facts: &[Fact], arguments: &[Term]) -> Option<Cone> {
        let terms = &mut self.cx.terms;
        let mentioned: Vec<Term> =
            facts.iter().map(|it| it.term).chain(arguments.iter().copied()).collect();
        let mut facts: IndexSet<Fact, FxBuildHasher> = facts.iter().copied().collect();
        mentioned.iter().for_each(|&it| facts.extend(division_laws(it, terms)));
        let mut columns = IndexSet::<Monomial, FxBuildHasher>::from_iter([Monomial::ONE]);
        let all = facts.iter().map(|it| it.term).chain(mentioned);
        columns.extend(all.flat_map(|it| terms.summands(it)).map(|it| it.0));
        let row = |term: Term| {
            let mut row = vec![Int::ZERO; columns.len()];
            terms.summands(term).iter().for_each(|(it, by)| {
                row[columns.get_index_of(it).expect("it has one")] = by.clone()
            });
            row
        };
        let rows = |predicate| {
            facts.iter().filter(move |it| it.predicate == predicate).map(|it| row(it.term))
        };
        let rays = [row(Term::ONE)].into_iter().chain(rows(Predicate::NonNegative)).collect();
        let (constraints, mut steps) = (Cone { lines: rows(Predicate::Zero).collect(), rays }, 0);
        let map: Vec<Vector> = [Term::ONE].iter().chain(arguments).map(|&it| row(it)).collect();
        let generators = (columns.len() <= 3 * MAX_DIMENSIONS)
            .then(|| constraints.dual(columns.len(), &mut steps));
        self.cx.charge(steps);
        let Cone { lines, rays } = generators??;
        let [lines, rays] = [lines, rays].map(|all| {
            all.iter().map(|it| primitive(map.iter().map(|row| dot(it, row)).collect())).collect()
        });
        Some(Cone { lines, rays })
    }
}

/// Keeps the `new` constraints that could stand for one of the `old`, as in Halbwachs's thesis.
fn widen(old: &Polyhedron, new: &mut Cone) {
    let saturated = |constraint: &Vector| -> Vec<bool> {
        old.generators.rays.iter().map(|it| dot(it, constraint).is_zero()).collect()
    };
    let faces: BTreeSet<Vec<bool>> = old.constraints.rays.iter().map(saturated).collect();
    new.rays.retain(|it| {
        let face = saturated(it);
        faces.contains(&face) || !face.contains(&false)
    });
}

fn has_point(generators: &Cone) -> bool {
    generators.rays.iter().any(|it| !it[0].is_zero())
}

fn inequalities(constraints: &Cone) -> impl Iterator<Item = Vector> {
    let halves = constraints.lines.iter().flat_map(|it| [it.clone(), negated(it)]);
    halves.chain(constraints.rays.iter().cloned())
}

/// What is taken to hold of the divisions of `term` by positive constants.
fn division_laws(term: Term, terms: &mut Terms) -> Vec<Fact> {
    let mut laws = Vec::new();
    for atom in atoms_within(term, MAX_NESTING, terms) {
        if let AtomData::Apply(Function::Quotient | Function::Remainder, arguments) =
            terms.data(atom)
            && let [a, b] = arguments[..]
            && terms.as_constant(b).is_some_and(|it| it > Int::ZERO)
        {
            let [q, r] =
                [Function::Quotient, Function::Remainder].map(|it| terms.apply(it, &[a, b]));
            let whole = terms.sum_of_products(&[(b, q), (Term::ONE, r)]);
            let all =
                [(a, Relation::Eq, whole), (r, Relation::Ge, Term::ZERO), (r, Relation::Lt, b)];
            laws.extend(all.map(|(a, relation, b)| terms.compare(a, relation, b)));
        }
    }
    laws
}
