//! Sums of multiples: the normal form of `+`, `-` and multiplication by a constant.

use std::ops::{Add, Neg, Sub};

use smallvec::SmallVec;

use crate::Int;

/// A sum with no more terms than this, all of which fit a word, allocates nothing.
const INLINE_TERMS: usize = 6;

/// `k₁·x₁ + … + kₙ·xₙ + constant`, where the unknowns `x` are of type `X`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear<X> {
    /// Sorted by unknown. No unknown comes twice, and no coefficient is zero.
    terms: SmallVec<[(X, Int); INLINE_TERMS]>,
    constant: Int,
}

impl<X> Default for Linear<X> {
    #[inline]
    fn default() -> Self {
        Linear { terms: SmallVec::new(), constant: Int::ZERO }
    }
}

impl<X: Clone + Ord> Linear<X> {
    /// The sum that is just `value`.
    #[inline]
    pub fn constant(value: impl Into<Int>) -> Self {
        Linear { terms: SmallVec::new(), constant: value.into() }
    }

    /// The sum that is just `unknown`.
    #[inline]
    pub fn unknown(unknown: X) -> Self {
        let mut sum = Self::default();
        sum.terms.push((unknown, Int::ONE));
        sum
    }

    /// The unknowns in ascending order, each with its coefficient, which is not zero.
    #[inline]
    pub fn terms(&self) -> &[(X, Int)] {
        &self.terms
    }

    /// The part that has no unknown.
    #[inline]
    pub fn constant_term(&self) -> &Int {
        &self.constant
    }

    /// The value, if there is no unknown.
    #[inline]
    pub fn as_constant(&self) -> Option<Int> {
        self.terms.is_empty().then(|| self.constant.clone())
    }

    /// Whether this is zero, whatever the unknowns are.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    /// The coefficients that are not zero, the constant included.
    pub fn coefficients(&self) -> impl Iterator<Item = &Int> {
        let constant = Some(&self.constant).filter(|it| !it.is_zero());
        constant.into_iter().chain(self.terms.iter().map(|(_, coefficient)| coefficient))
    }

    /// The same terms, with another constant.
    #[inline]
    #[must_use]
    pub fn with_constant(mut self, constant: impl Into<Int>) -> Self {
        self.constant = constant.into();
        self
    }

    /// Adds `coefficient * unknown`.
    #[inline]
    pub fn add_term(&mut self, unknown: X, coefficient: Int) {
        match self.terms.binary_search_by(|(known, _)| known.cmp(&unknown)) {
            Ok(index) => match &self.terms[index].1 + &coefficient {
                sum if sum.is_zero() => _ = self.terms.remove(index),
                sum => self.terms[index].1 = sum,
            },
            Err(_) if coefficient.is_zero() => {}
            Err(index) => self.terms.insert(index, (unknown, coefficient)),
        }
    }

    /// Adds `factor * other`.
    #[inline]
    pub fn add_multiple(&mut self, factor: &Int, other: &Self) {
        self.constant = &self.constant + &(factor * &other.constant);
        for (unknown, coefficient) in &other.terms {
            self.add_term(unknown.clone(), factor * coefficient);
        }
    }

    /// `factor * self`.
    #[inline]
    #[must_use]
    pub fn times(&self, factor: &Int) -> Self {
        self.map_coefficients(|coefficient| coefficient * factor)
    }

    /// The terms whose coefficients are positive.
    #[must_use]
    pub fn positive_part(&self) -> Self {
        self.map_coefficients(|coefficient| coefficient.max(&Int::ZERO).clone())
    }

    /// The quotient, if `divisor` divides every coefficient.
    #[inline]
    pub fn divided_exactly(&self, divisor: &Int) -> Option<Self> {
        let is_exact = self.coefficients().all(|it| exact_quotient(it, divisor).is_some());
        (is_exact && !divisor.is_zero()).then(|| self.divisible_part(divisor))
    }

    /// The `q` and `r` of `q * divisor + r`, where `divisor` divides no coefficient of `r`.
    pub fn divide_by_constant(&self, divisor: &Int) -> (Self, Self) {
        let quotient = self.divisible_part(divisor);
        let rest = self - &quotient.times(divisor);
        (quotient, rest)
    }

    /// The greatest common divisor of `number` and the coefficients.
    pub fn common_factor(&self, number: &Int) -> Int {
        self.coefficients().fold(number.clone(), |mut a, coefficient| {
            let mut b = coefficient.clone();
            while let Some(rest) = a.checked_rem(&b) {
                (a, b) = (b, rest);
            }
            if a.is_negative() { -&a } else { a }
        })
    }

    /// The terms that `divisor` divides, divided by it.
    fn divisible_part(&self, divisor: &Int) -> Self {
        self.map_coefficients(|it| exact_quotient(it, divisor).unwrap_or_default())
    }

    #[inline]
    fn map_coefficients(&self, map: impl Fn(&Int) -> Int) -> Self {
        let mut mapped = Self::constant(map(&self.constant));
        let terms = self.terms.iter().map(|(unknown, it)| (unknown.clone(), map(it)));
        mapped.terms.extend(terms.filter(|(_, coefficient)| !coefficient.is_zero()));
        mapped
    }
}

#[inline]
fn exact_quotient(dividend: &Int, divisor: &Int) -> Option<Int> {
    dividend.checked_rem(divisor).filter(Int::is_zero)?;
    dividend.checked_div(divisor)
}

impl<X: Clone + Ord> Add for &Linear<X> {
    type Output = Linear<X>;

    fn add(self, other: Self) -> Linear<X> {
        let mut sum = self.clone();
        sum.add_multiple(&Int::ONE, other);
        sum
    }
}

impl<X: Clone + Ord> Sub for &Linear<X> {
    type Output = Linear<X>;

    fn sub(self, other: Self) -> Linear<X> {
        let mut difference = self.clone();
        difference.add_multiple(&Int::from(-1), other);
        difference
    }
}

impl<X: Clone + Ord> Neg for &Linear<X> {
    type Output = Linear<X>;

    fn neg(self) -> Linear<X> {
        self.map_coefficients(|coefficient| -coefficient)
    }
}
