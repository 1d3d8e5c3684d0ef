//! Writes the lemmas of a certificate as SMT-LIB 2 queries, for another solver to confirm.
//!
//! A lemma asserts its premises and its negated goal, and so must be `unsat`. Solvers often give up
//! on products, so there each product is an unknown of its own, and the laws that the lemma uses are
//! asserted too. Each multiplication and each law of division then gets a small query to itself.

use std::collections::BTreeSet;
use std::fmt::Write;

use indexmap::IndexSet;
use smallvec::smallvec;
use whilec_ir::Int;

use crate::checker::axioms::{Axiom, Clause};
use crate::checker::certificate::{Certificate, Move};
use crate::checker::facts::{Fact, Predicate};
use crate::checker::lemmas::{Inference, Lemma};
use crate::checker::terms::{Function, Term, Terms};

/// The queries of all lemmas. Each starts afresh, so they can be joined with others.
pub(crate) fn queries(certificate: &Certificate, terms: &mut Terms) -> String {
    let mut queries = IndexSet::new();
    for next in certificate.segments.iter().flat_map(|segment| &segment.moves) {
        if let Move::Infer(lemma) = next {
            add_lemma(lemma, &mut queries, terms);
        }
    }
    queries.into_iter().collect()
}

fn add_lemma(lemma: &Lemma, queries: &mut IndexSet<String>, terms: &mut Terms) {
    let mut clauses: Vec<Clause> = lemma.premises.iter().map(|&it| smallvec![it]).collect();
    let mut steps = Vec::from_iter(&lemma.refutation);
    while let Some(step) = steps.pop() {
        match *step {
            Inference::Contradiction(_, ref inner) => steps.extend(inner),
            Inference::Axiom(Axiom::Trichotomy(_)) => {}
            Inference::Axiom(Axiom::Sum(parts)) => {
                for (multiplier, equation) in parts {
                    if terms.as_constant(multiplier).is_none() {
                        queries.insert(product_query(multiplier, equation.term, terms));
                        let product = terms.mul(multiplier, equation.term);
                        clauses.push(smallvec![
                            terms.negate(equation),
                            terms.fact(Predicate::Zero, product)
                        ]);
                    }
                }
            }
            Inference::Axiom(ref axiom) => {
                let clause = axiom.clause(terms).unwrap_or_default();
                // The other axioms only say what the other functions are, and what equality is.
                match *axiom {
                    Axiom::Product(a, b) => _ = queries.insert(product_query(a, b, terms)),
                    Axiom::Division(a, b, _) => {
                        _ = queries.insert(division_query(a, b, &clause, terms))
                    }
                    _ => {}
                }
                clauses.push(clause);
            }
        }
    }
    let mut query = Query::new(Logic::Linear, terms);
    for clause in clauses {
        let clause = query.clause(&clause);
        query.assert(clause);
    }
    let goal = query.fact(lemma.goal);
    queries.insert(query.refuting(&goal));
}

/// The query that `a * b` was multiplied out right.
fn product_query(a: Term, b: Term, terms: &mut Terms) -> String {
    let product = terms.mul(a, b);
    let mut query = Query::new(Logic::Reals, terms);
    let [a, b, product] = [a, b, product].map(|it| query.term(it));
    query.refuting(&format!("(= (* {a} {b}) {product})"))
}

/// The query that `law` follows from what it means to divide `a` by `b`.
fn division_query(a: Term, b: Term, law: &Clause, terms: &mut Terms) -> String {
    let [q, r] = [Function::Quotient, Function::Remainder].map(|it| terms.apply(it, &[a, b]));
    let mut query = Query::new(Logic::Nonlinear, terms);
    let [a, b, q, r] = [a, b, q, r].map(|it| query.term(it));
    query.assert(format!("(= {a} (+ (* {b} {q}) {r}))"));
    query.assert(format!("(ite (= {b} 0) (= {q} 0) (< (abs {r}) (abs {b})))"));
    query.assert(format!("(ite (>= {a} 0) (>= {r} 0) (<= {r} 0))"));
    let law = query.clause(law);
    query.refuting(&law)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Logic {
    Linear,
    Nonlinear,
    /// An identity of polynomials holds of all reals too, and over those it is decidable.
    Reals,
}

struct Query<'t> {
    logic: Logic,
    terms: &'t Terms,
    unknowns: BTreeSet<String>,
    assertions: String,
}

impl<'t> Query<'t> {
    fn new(logic: Logic, terms: &'t Terms) -> Self {
        Query { logic, terms, unknowns: BTreeSet::new(), assertions: String::new() }
    }

    fn assert(&mut self, formula: String) {
        _ = writeln!(self.assertions, "(assert {formula})");
    }

    /// The text of the query, which is `unsat` if `goal` follows.
    fn refuting(self, goal: &str) -> String {
        // In a scope, Z3 leaves out a search among bit vectors that only satisfiable queries end.
        let (preamble, sort) = match self.logic {
            Logic::Linear => ("(set-logic QF_LIA)\n(push 1)\n", "Int"),
            Logic::Nonlinear => ("(set-logic QF_NIA)\n(push 1)\n", "Int"),
            Logic::Reals => ("(set-logic QF_NRA)\n", "Real"),
        };
        let mut text = preamble.to_owned();
        self.unknowns.iter().for_each(|name| _ = writeln!(text, "(declare-const {name} {sort})"));
        format!("{text}{}(assert (not {goal}))\n(check-sat)\n(reset)\n", self.assertions)
    }

    fn term(&mut self, term: Term) -> String {
        let summands = self.terms.summands(term).iter().map(|(monomial, coefficient)| {
            let factors = self.terms.factors(*monomial).iter().map(|it| format!("a{}", it.index()));
            let mut factors: Vec<String> = factors.collect();
            if self.logic == Logic::Linear && !factors.is_empty() {
                factors = vec![factors.join("*")];
            }
            self.unknowns.extend(factors.iter().cloned());
            let coefficient = (*coefficient != Int::ONE).then(|| integer(coefficient));
            list("*", "1", coefficient.into_iter().chain(factors).collect())
        });
        list("+", "0", summands.collect())
    }

    fn fact(&mut self, fact: Fact) -> String {
        let relation = match fact.predicate {
            Predicate::NonNegative => ">=",
            Predicate::Zero => "=",
            Predicate::NonZero => "distinct",
        };
        format!("({relation} {} 0)", self.term(fact.term))
    }

    fn clause(&mut self, clause: &Clause) -> String {
        list("or", "false", clause.iter().map(|&fact| self.fact(fact)).collect())
    }
}

fn integer(value: &Int) -> String {
    if value.is_negative() { format!("(- {})", -value) } else { value.to_string() }
}

fn list(operator: &str, unit: &str, mut operands: Vec<String>) -> String {
    match operands.len() {
        0 => unit.to_owned(),
        1 => operands.remove(0),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}
