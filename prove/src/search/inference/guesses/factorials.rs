//! Equations with factorials. A product of consecutive integers is no polynomial, and without them
//! nothing relates a loop that multiplies upwards with one that does so downwards.

use whilec_ir::{Int, Relation};

use crate::checker::facts::Fact;
use crate::checker::terms::{Function, Term};
use crate::search::context::Context;
use crate::search::inference::evaluation::Evaluator;

const MAX_DIMENSIONS: usize = 7;
/// How many samples must bear an equation out with a factorial of more than this.
const MIN_WITNESSES: usize = 3;
const MAX_TRIVIAL: i64 = 6;

/// Those of the forms `a = c!`, `a = b * c!` and `a * b! = c!` that the `samples` of the `integers`
/// satisfy, where a factorial may also be of one less.
pub(crate) fn factorial_equations(
    integers: &[Term],
    samples: &[Vec<Int>],
    cx: &mut Context,
) -> Vec<Fact> {
    if integers.len() > MAX_DIMENSIONS {
        return Vec::new();
    }
    let terms = &mut cx.terms;
    let counters: Vec<Term> =
        integers.iter().flat_map(|&it| [it, terms.sub(it, Term::ONE)]).collect();
    let factorials: Vec<Term> =
        counters.iter().map(|&it| terms.apply(Function::Factorial, &[it])).collect();
    let mut guesses = Vec::new();
    for (&a, &whole) in integers.iter().flat_map(|a| factorials.iter().map(move |it| (a, it))) {
        for &factor in [Term::ONE].iter().chain(integers) {
            let product = terms.mul(factor, whole);
            guesses.push((terms.compare(a, Relation::Eq, product), whole, 0));
        }
        for &rest in factorials.iter().filter(|&&it| it != whole) {
            let product = terms.mul(a, rest);
            guesses.push((terms.compare(product, Relation::Eq, whole), whole, 0));
        }
    }
    let (mut evaluator, count) = (Evaluator::new(), guesses.len());
    for sample in samples {
        evaluator.start_from(integers, sample, terms);
        guesses.retain_mut(|(equation, whole, witnesses)| {
            let holds = evaluator.holds(*equation, terms);
            let is_telling =
                evaluator.of(*whole, terms).is_some_and(|it| it > Int::from(MAX_TRIVIAL));
            *witnesses += usize::from(holds == Some(true) && is_telling);
            holds != Some(false)
        });
    }
    cx.charge(4 * count + evaluator.steps / 2);
    guesses.into_iter().filter(|it| it.2 >= MIN_WITNESSES).map(|it| it.0).collect()
}
