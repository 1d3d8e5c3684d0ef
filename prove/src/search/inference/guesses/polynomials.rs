//! The polynomial equations that some samples satisfy, by the algorithm of Buchberger and Möller.
//!
//! Monomials are taken by rising degree. One whose values are a combination of those of earlier ones
//! gives an equation, and its multiples are passed over. The elimination is modulo a prime.

use std::collections::{BTreeSet, VecDeque};

use whilec_ir::Int;

use crate::checker::facts::{Fact, Predicate, floor_div, gcd};
use crate::checker::terms::{Term, Terms};
use crate::search::algebra::is_linear;
use crate::search::context::Context;

const PRIME: u64 = (1 << 61) - 1;
const MAX_DEGREE: usize = 5;
const MAX_MONOMIALS: usize = 110;
const MAX_SAMPLES: usize = 160;
/// By how many the samples must outnumber the monomials, for an equation to be more than chance.
const MARGIN: usize = 6;
const MAX_SUMMANDS: usize = 14;
/// How many dimensions are tried in pairs.
const MAX_PAIRED: usize = 6;
/// The numerators and denominators that residues are taken for.
const MAX_COEFFICIENT: i128 = 1 << 21;

/// The indices of its factors, sorted.
type Monomial = Vec<usize>;

/// A combination of monomials that is 1 on the sample `pivot`, and 0 on the pivots before it.
struct Row {
    pivot: usize,
    values: Vec<u64>,
    coefficients: Vec<u64>,
}

/// Equations of degree 2 or more between the `dimensions`, which all `samples` satisfy.
pub(crate) fn polynomial_equations(
    dimensions: &[Term],
    samples: &[Vec<Int>],
    cx: &mut Context,
) -> Vec<Fact> {
    let stride = samples.len().div_ceil(MAX_SAMPLES).max(1);
    let samples: Vec<Vec<u64>> =
        samples.iter().step_by(stride).map(|it| it.iter().map(residue).collect()).collect();
    let limit = samples.len().saturating_sub(MARGIN).min(MAX_MONOMIALS);
    let (mut rows, mut independent, mut leading) =
        (Vec::<Row>::new(), Vec::<Monomial>::new(), Vec::<Monomial>::new());
    let (mut pending, mut equations) = (VecDeque::from([Monomial::new()]), Vec::new());
    while let Some(monomial) = pending.pop_front().filter(|_| rows.len() < limit) {
        if leading.iter().any(|it| divides(it, &monomial)) {
            continue;
        }
        let value =
            |sample: &Vec<u64>| monomial.iter().fold(1, |product, &it| times(product, sample[it]));
        let mut values: Vec<u64> = samples.iter().map(value).collect();
        let mut coefficients = [vec![0; rows.len()], vec![1]].concat();
        cx.charge(1 + rows.len() * values.len() / 64);
        for row in &rows {
            let multiple = PRIME - values[row.pivot];
            add_multiple(&mut values, multiple, &row.values);
            add_multiple(&mut coefficients, multiple, &row.coefficients);
        }
        let Some(pivot) = values.iter().position(|&it| it != 0) else {
            let summands = independent.iter().chain([&monomial]).zip(coefficients);
            equations.extend(equation(
                summands.filter(|it| it.1 != 0).collect(),
                dimensions,
                &mut cx.terms,
            ));
            leading.push(monomial);
            continue;
        };
        let scale = inverse(values[pivot]);
        values.iter_mut().chain(&mut coefficients).for_each(|it| *it = times(*it, scale));
        rows.push(Row { pivot, values, coefficients });
        if monomial.len() < MAX_DEGREE {
            let factors = monomial.last().copied().unwrap_or(0)..dimensions.len();
            pending.extend(factors.map(|it| [&monomial[..], &[it]].concat()));
        }
        independent.push(monomial);
    }
    equations
}

/// Equations that give one of the `dimensions` as a polynomial in another, of degree 3 or more.
/// The others imply them, but only by multiplications that the solver would have to guess.
pub(crate) fn closed_forms(
    dimensions: &[Term],
    samples: &[Vec<Int>],
    cx: &mut Context,
) -> Vec<Fact> {
    let mut equations = Vec::new();
    for (a, b) in (0..dimensions.len().min(MAX_PAIRED)).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let pairs = samples.iter().map(|it| vec![it[a].clone(), it[b].clone()]);
        let pairs = Vec::from_iter(pairs.collect::<BTreeSet<_>>());
        equations.extend(polynomial_equations(&[dimensions[a], dimensions[b]], &pairs, cx));
    }
    equations.retain(|it| {
        let products = cx.terms.summands(it.term).iter().map(|it| cx.terms.factors(it.0));
        let products: Vec<_> = products.filter(|it| it.len() > 1).collect();
        let factors: BTreeSet<_> = products.iter().copied().flatten().collect();
        factors.len() == 1 && products.iter().any(|it| it.len() > 2)
    });
    equations
}

/// The fact that the `summands` add up to 0, if it is worth trying.
fn equation(
    summands: Vec<(&Monomial, u64)>,
    dimensions: &[Term],
    terms: &mut Terms,
) -> Option<Fact> {
    let mut factors = summands.iter().flat_map(|it| it.0);
    let first = factors.next()?;
    // An equation in one variable only lists the values that it was seen to have.
    if summands.len() > MAX_SUMMANDS || factors.all(|it| it == first) {
        return None;
    }
    let fractions: Vec<[Int; 2]> =
        summands.iter().map(|it| fraction(it.1)).collect::<Option<_>>()?;
    let scale =
        fractions.iter().fold(Int::ONE, |scale, [_, it]| &scale * &floor_div(it, &gcd(it, &scale)));
    let mut products = Vec::new();
    for ((monomial, _), [numerator, denominator]) in summands.iter().zip(fractions) {
        let product =
            monomial.iter().fold(Term::ONE, |product, &it| terms.mul(product, dimensions[it]));
        products.push((terms.constant(floor_div(&(&numerator * &scale), &denominator)), product));
    }
    let sum = terms.sum_of_products(&products);
    (!is_linear(sum, terms)).then(|| terms.fact(Predicate::Zero, sum))
}

/// A small numerator and denominator with this residue, by the extended Euclidean algorithm.
fn fraction(residue: u64) -> Option<[Int; 2]> {
    let (mut old, mut new) = ((i128::from(PRIME), 0), (i128::from(residue), 1));
    while new.0 > MAX_COEFFICIENT {
        let quotient = old.0 / new.0;
        (old, new) = (new, (old.0 - quotient * new.0, old.1 - quotient * new.1));
    }
    let (numerator, denominator): (i128, i128) = new;
    let small = [numerator * denominator.signum(), denominator.abs()];
    (small[1] <= MAX_COEFFICIENT).then(|| small.map(|it| Int::from(it as i64)))
}

fn divides(divisor: &[usize], monomial: &[usize]) -> bool {
    let mut rest = monomial.iter();
    divisor.iter().all(|factor| rest.any(|it| it == factor))
}

fn residue(value: &Int) -> u64 {
    let remainder = value.checked_rem(&Int::from(PRIME as i64)).and_then(|it| it.to_i64());
    remainder.expect("it is below the prime").rem_euclid(PRIME as i64) as u64
}

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    ((product >> 61) as u64 + (product as u64 & PRIME)) % PRIME
}

fn add_multiple(sum: &mut [u64], multiple: u64, of: &[u64]) {
    sum.iter_mut().zip(of).for_each(|(sum, &it)| *sum = (*sum + times(multiple, it)) % PRIME);
}

/// By Fermat's little theorem.
fn inverse(value: u64) -> u64 {
    let bits = (0..61).rev().map(|it| (PRIME - 2) >> it & 1 == 1);
    bits.fold(1, |power, bit| times(times(power, power), if bit { value } else { 1 }))
}
