//! Exact integers, with a fast path for those that fit a machine word.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign};

/// An integer of any size.
#[derive(PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` never holds a value that fits `Small`, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<IBig>),
}

impl Int {
    /// Zero.
    pub const ZERO: Int = Int(Repr::Small(0));
    /// One.
    pub const ONE: Int = Int(Repr::Small(1));

    /// The value, if it fits a machine word.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(value) => Some(value),
            Repr::Big(_) => None,
        }
    }

    /// The value, if it can index a slice.
    #[inline]
    #[doc(hidden)]
    pub fn to_index(&self) -> Option<usize> {
        self.to_i64().and_then(|value| usize::try_from(value).ok())
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    /// Whether this is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(value) => *value < 0,
            Repr::Big(value) => value.sign() == Sign::Negative,
        }
    }

    /// The number of bits in the absolute value.
    #[inline]
    pub fn bits(&self) -> usize {
        match &self.0 {
            Repr::Small(value) => value.unsigned_abs().bit_len(),
            Repr::Big(value) => {
                let (_, words) = value.as_sign_words();
                let unused = words.last().map_or(0, |word| word.leading_zeros() as usize);
                size_of_val(words) * 8 - unused
            }
        }
    }

    /// The quotient, truncated toward zero, or `None` if `divisor` is zero.
    #[inline]
    pub fn checked_div(&self, divisor: &Int) -> Option<Int> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i64::checked_div, |a, b| a / b))
    }

    /// The remainder, with the sign of `self`, or `None` if `divisor` is zero.
    #[inline]
    pub fn checked_rem(&self, divisor: &Int) -> Option<Int> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i64::checked_rem, |a, b| a % b))
    }

    /// Appends the decimal digits to `out`, faster than a formatter does.
    #[inline]
    #[doc(hidden)]
    pub fn append_to(&self, out: &mut String) {
        match &self.0 {
            Repr::Small(value) => out.push_str(itoa::Buffer::new().format(*value)),
            Repr::Big(value) => out.push_str(&value.to_string()),
        }
    }

    #[inline]
    pub(crate) fn to_i128(&self) -> Option<i128> {
        match &self.0 {
            Repr::Small(value) => Some((*value).into()),
            Repr::Big(value) => i128::try_from(&**value).ok(),
        }
    }

    /// Sets the value, in the memory that it already has.
    #[inline]
    pub(crate) fn assign(&mut self, new: i128) {
        match (i64::try_from(new), &mut self.0) {
            (Ok(word), _) => *self = Int::from(word),
            (Err(_), Repr::Big(value)) => **value = new.into(),
            (Err(_), Repr::Small(_)) => *self = Int(Repr::Big(Box::new(new.into()))),
        }
    }

    /// Changes the value by `update`, in the memory that it already has.
    pub(crate) fn update(&mut self, other: &Int, update: fn(&mut IBig, &IBig)) {
        match &mut self.0 {
            Repr::Small(value) => {
                let mut value = IBig::from(*value);
                other.with_big(|other| update(&mut value, other));
                *self = Int::from_big(value);
            }
            Repr::Big(value) => {
                other.with_big(|other| update(value, other));
                if let Ok(word) = i64::try_from(&**value) {
                    *self = Int::from(word);
                }
            }
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Int,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        big: fn(&IBig, &IBig) -> IBig,
    ) -> Int {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return Int::from(result);
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Int, big: fn(&IBig, &IBig) -> IBig) -> Int {
        Int::from_big(self.with_big(|a| other.with_big(|b| big(a, b))))
    }

    fn with_big<R>(&self, action: impl FnOnce(&IBig) -> R) -> R {
        match &self.0 {
            Repr::Small(value) => action(&IBig::from(*value)),
            Repr::Big(value) => action(value),
        }
    }

    fn from_big(value: IBig) -> Int {
        i64::try_from(&value).map_or_else(|_| Int(Repr::Big(Box::new(value))), Int::from)
    }
}

impl Clone for Int {
    #[inline]
    fn clone(&self) -> Int {
        Int(self.0.clone())
    }

    fn clone_from(&mut self, source: &Int) {
        match (&mut self.0, &source.0) {
            (Repr::Big(value), Repr::Big(source)) => value.clone_from(source),
            _ => *self = source.clone(),
        }
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Int {
        Int(Repr::Small(value))
    }
}

impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: &Int) -> Int {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: &Int) -> Int {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }
}

impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            _ => self.with_big(|a| other.with_big(|b| a.cmp(b))),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Repr::Small(value) => value.fmt(f),
            Repr::Big(value) => value.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A text that is not an optional sign followed by decimal digits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not an integer")]
#[non_exhaustive]
pub struct ParseIntError;

impl FromStr for Int {
    type Err = ParseIntError;

    #[inline]
    fn from_str(text: &str) -> Result<Int, ParseIntError> {
        if let Ok(value) = text.parse::<i64>() {
            return Ok(Int::from(value));
        }
        // The big-integer parser would also take underscores.
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(ParseIntError);
        }
        IBig::from_str_radix(text, 10).map(Int::from_big).map_err(|_| ParseIntError)
    }
}
