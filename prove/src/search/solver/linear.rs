//! Gaussian elimination of the equations, and then Fourier–Motzkin elimination of the inequalities.
//! Each fact is tightened as it is made, since the unknowns are integers.

use std::cmp::Reverse;
use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use whilec_ir::Int;

use super::Effort;
use super::derivation::{Derivation, Known};
use super::model::{Elimination, Model};
use crate::checker::axioms::Axiom;
use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::{Atom, Monomial, Summands, Term, Terms};
use crate::search::algebra::{abs, coefficient, quotient};

/// An equation is not used on a fact if that could make more summands than this.
const MAX_SUMMANDS: usize = 96;
/// How often one equation is used on one fact.
const MAX_REWRITES: usize = 6;
const MAX_INEQUALITIES: usize = 400;

pub(super) enum Solution {
    Contradiction(Known),
    /// Two inequalities have met. With this equation it is worth starting again.
    Equation(Known),
    Satisfied(System),
    TooHard,
}

/// A system in solved form. The model ignores its disequations.
pub(super) struct System {
    pub(super) model: Model,
    /// The inequalities, rewritten by the equations.
    pub(super) inequalities: Vec<Known>,
    /// The equations and disequations, rewritten likewise.
    pub(super) others: Vec<Fact>,
}

pub(super) fn solve(
    known: &[Known],
    effort: Effort,
    derivation: &mut Derivation,
    terms: &mut Terms,
) -> Solution {
    let mut eliminator = Eliminator { derivation, terms, effort, eliminations: Vec::new() };
    match eliminator.run(known.to_vec()) {
        Continue(system) => Solution::Satisfied(system),
        Break(solution) => solution,
    }
}

struct Eliminator<'a> {
    derivation: &'a mut Derivation,
    terms: &'a mut Terms,
    effort: Effort,
    eliminations: Vec<Elimination>,
}

impl Eliminator<'_> {
    fn term(&self, known: Known) -> Term {
        self.derivation.fact(known).term
    }

    fn run(&mut self, mut known: Vec<Known>) -> ControlFlow<Solution, System> {
        known.iter().try_for_each(|&it| self.check(it))?;
        let mut others = Vec::new();
        let monomials = known.iter().flat_map(|&it| self.terms.summands(self.term(it)));
        let products = monomials.map(|it| self.terms.factors(it.0)).filter(|it| it.len() > 1);
        let multiplied: FxHashSet<Atom> = products.flatten().copied().collect();
        while let Some((index, pivot)) = self.best_equation(&known, &multiplied) {
            let equation = known.remove(index);
            for other in &mut known {
                *other = self.rewrite(*other, equation, pivot)?;
            }
            others.push(self.derivation.fact(equation));
            let bounds =
                vec![self.term(equation), self.terms.mul(Term::MINUS_ONE, self.term(equation))];
            self.eliminations.push(Elimination { unknown: pivot, bounds });
        }
        let mut rows = Vec::new();
        for known in known {
            match self.derivation.fact(known) {
                Fact { predicate: Predicate::NonNegative, .. } => self.add_row(known, &mut rows)?,
                disequation => others.push(disequation),
            }
        }
        let inequalities = rows.clone();
        while let Some(unknown) = self.best_unknown(&rows) {
            self.project(unknown, &mut rows)?;
        }
        Continue(System {
            model: Model::new(&self.eliminations, self.effort.seed, self.terms),
            inequalities,
            others,
        })
    }

    fn check(&self, known: Known) -> ControlFlow<Solution> {
        if self.derivation.fact(known) == Fact::FALSE {
            return Break(Solution::Contradiction(known));
        }
        if self.derivation.steps > self.effort.steps {
            Break(Solution::TooHard)
        } else {
            Continue(())
        }
    }

    /// The equation to use next, and the monomial that it is solved for. Best is a lone atom with
    /// coefficient 1, which loses nothing of the integers, and is not `multiplied`.
    fn best_equation(
        &self,
        known: &[Known],
        multiplied: &FxHashSet<Atom>,
    ) -> Option<(usize, Monomial)> {
        let terms = &*self.terms;
        let is_equation =
            |&(_, &it): &(usize, &Known)| self.derivation.fact(it).predicate == Predicate::Zero;
        let choices = known.iter().enumerate().filter(is_equation).flat_map(|(index, &it)| {
            let (_, summands) = terms.split(self.term(it));
            summands.iter().filter_map(move |(pivot, multiple)| {
                let factors = terms.factors(*pivot);
                let divides = |other| quotient(terms.factors(other), factors).is_some();
                let is_maximal = !summands.iter().any(|it| it.0 != *pivot && divides(it.0));
                let is_lone = factors.len() == 1 && abs(multiple) == Int::ONE;
                let is_apart = is_lone && !multiplied.contains(&factors[0]);
                let simplicity = (is_lone, Reverse(summands.len()), is_apart);
                let rank = (simplicity, Reverse(abs(multiple)), factors.len(), factors.last());
                is_maximal.then_some((rank, index, *pivot))
            })
        });
        choices.max().map(|(_, index, pivot)| (index, pivot))
    }

    /// What `known` says without the multiples of `pivot`.
    fn rewrite(
        &mut self,
        mut known: Known,
        equation: Known,
        pivot: Monomial,
    ) -> ControlFlow<Solution, Known> {
        let leading = coefficient(self.term(equation), pivot, self.terms);
        for _ in 0..MAX_REWRITES {
            let terms = &*self.terms;
            let multiples = terms.summands(self.term(known)).iter().filter_map(|(it, multiple)| {
                let cofactor = quotient(terms.factors(*it), terms.factors(pivot))?;
                Some((cofactor, if leading.is_negative() { multiple.clone() } else { -multiple }))
            });
            let multiples: SmallVec<[_; 2]> = multiples.collect();
            let size = multiples.len() * terms.summands(self.term(equation)).len();
            if size == 0 || size > MAX_SUMMANDS {
                break;
            }
            let summands: Summands = multiples
                .into_iter()
                .map(|(it, multiple)| (self.terms.monomial(it), multiple))
                .collect();
            let parts =
                [(self.terms.constant(abs(&leading)), known), (self.terms.sum(summands), equation)];
            known = self.derivation.sum(parts, self.terms);
            self.check(known)?;
        }
        Continue(known)
    }

    /// Adds the inequality `new`, and keeps only the stronger of two parallel ones.
    fn add_row(&mut self, new: Known, rows: &mut Vec<Known>) -> ControlFlow<Solution> {
        self.check(new)?;
        self.derivation.steps += rows.len() as u64 / 8;
        let (constant, summands) = self.terms.split(self.term(new));
        if summands.is_empty() {
            return Continue(());
        }
        let (mut weaker, mut opposite) = (None, None);
        for (index, &row) in rows.iter().enumerate() {
            let (bound, others) = self.terms.split(self.term(row));
            if others.len() != summands.len() || others[0].0 != summands[0].0 {
                continue;
            }
            if others == summands {
                if bound <= constant {
                    return Continue(());
                }
                weaker = Some(index);
            } else if others.iter().zip(summands).all(|(a, b)| a.0 == b.0 && a.1 == -&b.1) {
                opposite = Some((row, &bound + &constant));
            }
        }
        match opposite {
            Some((row, gap)) if gap.is_negative() => {
                let falsity = self.derivation.sum([(Term::ONE, row), (Term::ONE, new)], self.terms);
                return Break(Solution::Contradiction(falsity));
            }
            Some((row, gap)) if gap.is_zero() => {
                let term = self.term(new);
                let (fact, axiom) =
                    (self.terms.fact(Predicate::Zero, term), Axiom::Trichotomy(term));
                let equation = self.derivation.conclude(fact, axiom, smallvec![row, new]);
                self.derivation.steps += 8;
                return Break(Solution::Equation(equation));
            }
            _ => {}
        }
        match weaker {
            Some(index) => rows[index] = new,
            None => rows.push(new),
        }
        Continue(())
    }

    /// Products go first, so that the model knows their factors by the time it comes to them. Then
    /// come the unknowns whose elimination is exact in the integers, and makes the fewest rows.
    fn best_unknown(&self, rows: &[Known]) -> Option<Monomial> {
        let mut uses: Vec<(Monomial, bool, bool)> = Vec::new();
        for &row in rows {
            let summands = self.terms.split(self.term(row)).1.iter();
            uses.extend(summands.map(|(it, by)| (*it, by.is_negative(), by.bits() == 1)));
        }
        uses.sort_unstable();
        let choices = uses.chunk_by(|a, b| a.0 == b.0).map(|uses| {
            let (lower, upper) = uses.split_at(uses.partition_point(|it| !it.1));
            let is_exact = [lower, upper].iter().any(|side| side.iter().all(|it| it.2));
            let unknown = uses[0].0;
            let is_product = self.terms.factors(unknown).len() > 1;
            (is_product, is_exact, Reverse(lower.len() * upper.len()), unknown)
        });
        choices.max().map(|(.., unknown)| unknown)
    }

    /// Replaces the rows that have `unknown` by their sums without it.
    fn project(&mut self, unknown: Monomial, rows: &mut Vec<Known>) -> ControlFlow<Solution> {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        self.derivation.steps += rows.len() as u64;
        rows.retain(|&row| {
            let multiple = coefficient(self.term(row), unknown, self.terms);
            if !multiple.is_zero() {
                let bounds = if multiple.is_negative() { &mut upper } else { &mut lower };
                bounds.push((self.terms.constant(abs(&multiple)), row));
            }
            multiple.is_zero()
        });
        let bounds = lower.iter().chain(&upper).map(|&(_, row)| self.term(row)).collect();
        self.eliminations.push(Elimination { unknown, bounds });
        if rows.len() + lower.len() * upper.len() > MAX_INEQUALITIES {
            return Break(Solution::TooHard);
        }
        for &(a, low) in &lower {
            for &(b, high) in &upper {
                let row = self.derivation.sum([(b, low), (a, high)], self.terms);
                self.add_row(row, rows)?;
            }
        }
        Continue(())
    }
}
