//! Sums of multiples of values: the normal form of `+`, `-` and multiplication by a constant.

use smallvec::SmallVec;

use super::Value;

/// `k₁·v₁ + … + kₙ·vₙ + constant`. The terms are sorted by value, and no `k` is zero.
/// Arithmetic gives `None` where a number would not fit.
#[derive(Clone, Default)]
pub(crate) struct Linear {
    pub(crate) terms: SmallVec<[(Value, i32); 8]>,
    pub(crate) constant: i64,
}

impl Linear {
    #[inline]
    pub(super) fn of(value: Value) -> Linear {
        Linear { terms: SmallVec::from_slice(&[(value, 1)]), constant: 0 }
    }

    /// `self + factor * other`.
    #[inline]
    pub(super) fn plus(mut self, factor: i64, other: &Linear) -> Option<Linear> {
        self.constant = self.constant.checked_add(other.constant.checked_mul(factor)?)?;
        for &(value, multiple) in &other.terms {
            let added = i32::try_from(factor.checked_mul(multiple.into())?).ok()?;
            match self.terms.binary_search_by_key(&value, |&(value, _)| value) {
                Ok(index) => self.terms[index].1 = self.terms[index].1.checked_add(added)?,
                Err(index) => self.terms.insert(index, (value, added)),
            }
        }
        self.terms.retain(|&mut (_, multiple)| multiple != 0);
        Some(self)
    }

    #[inline]
    pub(crate) fn times(&self, factor: i64) -> Option<Linear> {
        Linear::default().plus(factor, self)
    }

    /// The quotient, if `divisor` divides every part.
    #[inline]
    pub(super) fn divided_exactly(mut self, divisor: i64) -> Option<Linear> {
        let divide = |part: i64| (part.checked_rem(divisor)? == 0).then(|| part / divisor);
        for (_, multiple) in &mut self.terms {
            *multiple = divide((*multiple).into())?.try_into().ok()?;
        }
        self.constant = divide(self.constant)?;
        Some(self)
    }
}
