//! Terms, facts, axioms and lemmas against their meaning, on all small values of three symbols.

use std::collections::BTreeMap;

use proptest::prelude::*;
use whilec_ir::{Int, Relation};

use crate::checker::axioms::Sign::{Minus, Plus};
use crate::checker::axioms::{Axiom, DivisionLaw};
use crate::checker::facts::{Fact, Facts, Predicate};
use crate::checker::lemmas::{Inference, Lemma};
use crate::checker::state::Substitution;
use crate::checker::terms::{AtomData, Function, Symbol, Term, Terms};
use crate::search::{Effort, Solver};

const RELATIONS: [Relation; 6] =
    [Relation::Lt, Relation::Le, Relation::Gt, Relation::Ge, Relation::Eq, Relation::Ne];

/// A term as it is written, before any normal form.
#[derive(Clone, Debug)]
enum Tree {
    Constant(i64),
    Symbol(usize),
    Sum(Box<[Tree; 2]>),
    Product(Box<[Tree; 2]>),
    Apply(Function, Vec<Tree>),
}

fn apply<const N: usize>(function: Function) -> impl Fn([Tree; N]) -> Tree + Clone {
    move |arguments| Tree::Apply(function.clone(), arguments.into())
}

fn integers() -> BoxedStrategy<Tree> {
    let leaf =
        prop_oneof![(-4..=4i64).prop_map(Tree::Constant), (0..3usize).prop_map(Tree::Symbol)];
    let deeper = |inner: BoxedStrategy<Tree>| {
        let pair = || [inner.clone(), inner.clone()];
        prop_oneof![
            4 => pair().prop_map(|it| Tree::Sum(it.into())),
            2 => pair().prop_map(|it| Tree::Product(it.into())),
            1 => pair().prop_map(apply(Function::Quotient)),
            1 => pair().prop_map(apply(Function::Remainder)),
            1 => [inner.clone()].prop_map(apply(Function::Identity)),
            1 => [cells(inner.clone()), inner.clone()].prop_map(apply(Function::Select)),
        ]
    };
    leaf.prop_recursive(3, 8, 2, deeper).boxed()
}

fn cells(integer: BoxedStrategy<Tree>) -> BoxedStrategy<Tree> {
    let stores = prop::collection::vec([integer.clone(), integer], 0..3);
    let store = |cells, [index, value]: [Tree; 2]| apply(Function::Store)([cells, index, value]);
    stores.prop_map(move |stores| stores.into_iter().fold(Tree::Constant(0), store)).boxed()
}

fn comparisons() -> impl Strategy<Value = (Tree, Relation, Tree)> {
    (integers(), prop::sample::select(&RELATIONS[..]), integers())
}

impl Tree {
    fn term(&self, terms: &mut Terms) -> Term {
        match self {
            Tree::Constant(value) => terms.constant(*value),
            Tree::Symbol(index) => terms.symbol(Symbol(*index as u32 + 1)),
            Tree::Sum(parts) | Tree::Product(parts) => {
                let [a, b] = parts.each_ref().map(|it| it.term(terms));
                if matches!(self, Tree::Sum(_)) { terms.add(a, b) } else { terms.mul(a, b) }
            }
            Tree::Apply(function, arguments) => {
                let arguments: Vec<Term> = arguments.iter().map(|it| it.term(terms)).collect();
                terms.apply(function.clone(), &arguments)
            }
        }
    }
}

/// Values for the symbols, and the numbers of the arrays that have been seen.
struct World {
    symbols: [i64; 3],
    arrays: Vec<BTreeMap<Int, Int>>,
}

fn worlds() -> impl Iterator<Item = World> {
    let values = |n: i64| [n % 7 - 3, n / 7 % 7 - 3, n / 49 - 3];
    (0..343).map(move |n| World { symbols: values(n), arrays: vec![BTreeMap::new()] })
}

impl World {
    fn apply(&mut self, function: &Function, arguments: &[Int]) -> Int {
        match (function, arguments) {
            (Function::Identity, [a]) => a.clone(),
            (Function::Quotient, [a, b]) => a.checked_div(b).unwrap_or_default(),
            (Function::Remainder, [a, b]) => a.checked_rem(b).unwrap_or(a.clone()),
            (Function::Select, [cells, at]) => {
                self.arrays[cells.to_index().unwrap()].get(at).cloned().unwrap_or_default()
            }
            (Function::Store, [cells, at, value]) => {
                let mut array = self.arrays[cells.to_index().unwrap()].clone();
                array.insert(at.clone(), value.clone());
                array.retain(|_, value| !value.is_zero());
                self.arrays.push(array);
                let first = self.arrays.iter().position(|it| Some(it) == self.arrays.last());
                Int::from(first.unwrap() as i64)
            }
            _ => unreachable!("no tree has {function:?}"),
        }
    }

    fn tree(&mut self, tree: &Tree) -> Int {
        match tree {
            Tree::Constant(value) => Int::from(*value),
            Tree::Symbol(index) => Int::from(self.symbols[*index]),
            Tree::Sum(parts) => &self.tree(&parts[0]) + &self.tree(&parts[1]),
            Tree::Product(parts) => &self.tree(&parts[0]) * &self.tree(&parts[1]),
            Tree::Apply(function, arguments) => {
                let arguments: Vec<Int> = arguments.iter().map(|it| self.tree(it)).collect();
                self.apply(function, &arguments)
            }
        }
    }

    fn term(&mut self, term: Term, terms: &Terms) -> Int {
        terms.summands(term).iter().fold(Int::ZERO, |total, (monomial, coefficient)| {
            let factors = terms.factors(*monomial).iter().map(|&atom| match terms.data(atom) {
                AtomData::Symbol(symbol) => Int::from(self.symbols[symbol.0 as usize - 1]),
                AtomData::Apply(function, arguments) => {
                    let arguments: Vec<Int> =
                        arguments.iter().map(|&it| self.term(it, terms)).collect();
                    self.apply(function, &arguments)
                }
            });
            &total + &factors.fold(coefficient.clone(), |product, factor| &product * &factor)
        })
    }

    fn satisfies(&mut self, fact: Fact, terms: &Terms) -> bool {
        let value = self.term(fact.term, terms);
        match fact.predicate {
            Predicate::NonNegative => !value.is_negative(),
            Predicate::Zero => value.is_zero(),
            Predicate::NonZero => !value.is_zero(),
        }
    }
}

fn fact((a, relation, b): &(Tree, Relation, Tree), terms: &mut Terms) -> Fact {
    let (a, b) = (a.term(terms), b.term(terms));
    terms.compare(a, *relation, b)
}

fn axioms([a, b, c]: [Term; 3], cells: Term, facts: [Fact; 2], terms: &mut Terms) -> Vec<Axiom> {
    let mut laws = vec![DivisionLaw::Equation, DivisionLaw::Sign(Plus), DivisionLaw::Sign(Minus)];
    for (first, second) in [(Plus, Plus), (Plus, Minus), (Minus, Plus), (Minus, Minus)] {
        let signed = [DivisionLaw::Bound, DivisionLaw::QuotientSign, DivisionLaw::QuotientSize];
        laws.extend(signed.map(|law| law(first, second)));
    }
    let multipliers = [Term::MINUS_ONE, Term::ZERO, terms.constant(3), a];
    let sums =
        multipliers.into_iter().flat_map(|m| multipliers.map(|n| [(m, facts[0]), (n, facts[1])]));
    let others = [
        Axiom::Product(a, b),
        Axiom::Trichotomy(a),
        Axiom::Identity(a),
        Axiom::Congruence(Function::Quotient, [[a, b], [c, a]].into()),
        Axiom::SelectStored([cells, a, b], c),
        Axiom::SelectOther([cells, a, b], c),
        Axiom::StoreSame([cells, a, b]),
    ];
    laws.into_iter()
        .map(|law| Axiom::Division(a, b, law))
        .chain(sums.map(Axiom::Sum))
        .chain(others)
        .collect()
}

fn has_counterexample(lemma: &Lemma, terms: &Terms) -> bool {
    worlds().any(|mut world| {
        lemma.premises.iter().all(|&it| world.satisfies(it, terms))
            && !world.satisfies(lemma.goal, terms)
    })
}

proptest! {
    #[test]
    fn a_fact_means_what_was_written(comparison in comparisons()) {
        let mut terms = Terms::new();
        let (fact, (a, relation, b)) = (fact(&comparison, &mut terms), &comparison);
        let (term, negated) = (a.term(&mut terms), terms.negate(fact));
        for mut world in worlds() {
            let (a, b) = (world.tree(a), world.tree(b));
            prop_assert_eq!(&world.term(term, &terms), &a);
            prop_assert_eq!(world.satisfies(fact, &terms), relation.holds(a.cmp(&b)));
            prop_assert_eq!(world.satisfies(negated, &terms), !relation.holds(a.cmp(&b)));
        }
    }

    #[test]
    fn to_substitute_is_to_change_a_value(tree in integers(), shift in -2..=2i64, index in 0..3usize) {
        let mut terms = Terms::new();
        let image = Tree::Sum([Tree::Symbol(2 - index), Tree::Constant(shift)].into());
        let mut substitution = Substitution::default();
        substitution.insert(Symbol(index as u32 + 1), image.term(&mut terms));
        let term = tree.term(&mut terms);
        let term = substitution.of(term, &mut terms);
        for mut world in worlds() {
            let found = world.term(term, &terms);
            world.symbols[index] = world.symbols[2 - index] + shift;
            prop_assert_eq!(found, world.tree(&tree));
        }
    }

    #[test]
    fn every_axiom_holds(
        trees in [integers(), integers(), integers()],
        cells in cells(integers()),
        facts in [comparisons().boxed(), comparisons().boxed()],
    ) {
        let mut terms = Terms::new();
        let (parts, cells) = (trees.map(|it| it.term(&mut terms)), cells.term(&mut terms));
        let facts = facts.map(|it| fact(&it, &mut terms));
        for axiom in axioms(parts, cells, facts, &mut terms) {
            let Some(clause) = axiom.clause(&mut terms) else { continue };
            for mut world in worlds().step_by(5) {
                let holds = clause.iter().any(|&fact| world.satisfies(fact, &terms));
                prop_assert!(holds, "{axiom:?} fails at {:?}", world.symbols);
            }
        }
    }

    /// The steps of a lemma that was found are also tried on another goal, and with a premise less.
    #[test]
    fn a_lemma_that_is_accepted_is_true(
        premises in prop::collection::vec(comparisons(), 0..5),
        goals in [comparisons().boxed(), comparisons().boxed()],
    ) {
        let (mut terms, mut facts) = (Terms::new(), Facts::default());
        premises.iter().for_each(|it| facts.insert(fact(it, &mut terms)));
        let [goal, other] = goals.map(|it| fact(&it, &mut terms));
        if let Some(lemma) = Solver::default().prove(goal, &facts, Effort::FULL, &mut terms) {
            prop_assert!(lemma.is_valid(&mut terms));
            let premises = lemma.premises.iter().skip(1).copied().collect();
            let nested = vec![Inference::Contradiction(other, lemma.refutation.clone())];
            let variants = [
                Lemma { goal: other, ..lemma.clone() },
                Lemma { goal: other, refutation: nested, ..lemma.clone() },
                Lemma { premises, ..lemma.clone() },
                lemma,
            ];
            for lemma in variants {
                prop_assert!(!lemma.is_valid(&mut terms) || !has_counterexample(&lemma, &terms));
            }
        }
    }

    /// Inside the box that the worlds fill, brute force decides, and so must the solver.
    #[test]
    fn linear_goals_in_a_box_are_decided(rows in prop::collection::vec((
        [-3..=3i64, -3..=3, -3..=3], prop::sample::select(&RELATIONS[..]), -4..=4i64), 1..5),
    ) {
        let (mut terms, mut facts) = (Terms::new(), Facts::default());
        let mut row = |(multiples, relation, bound): ([i64; 3], Relation, i64)| {
            let times = |index: usize| Tree::Product([Tree::Constant(multiples[index]), Tree::Symbol(index)].into());
            let sum = Tree::Sum([Tree::Sum([times(0), times(1)].into()), times(2)].into());
            fact(&(sum, relation, Tree::Constant(bound)), &mut terms)
        };
        let units = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].into_iter();
        let walls = units.flat_map(|unit| [(unit, Relation::Ge, -3), (unit, Relation::Le, 3)]);
        let premises: Vec<Fact> = walls.chain(rows[1..].iter().copied()).map(&mut row).collect();
        let goal = row(rows[0]);
        prop_assume!(goal != Fact::FALSE);
        premises.iter().for_each(|&it| facts.insert(it));
        let is_true = !has_counterexample(&Lemma { premises, goal, refutation: Vec::new() }, &terms);
        let lemma = Solver::default().prove(goal, &facts, Effort::FULL, &mut terms);
        prop_assert!(lemma.is_some() == is_true || facts.contains(Fact::FALSE));
    }
}
