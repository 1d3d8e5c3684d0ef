//! The products that the first trip round a loop computes, which a closed form may compute too.

use rustc_hash::FxHashSet;
use whilec_ir::Var;
use whilec_ir::algebra::Polynomial;

use crate::analyses::speculation::{Size, costly_terms};

/// Products of the values that variables have on entry, each as its sorted factors.
pub(super) struct Products(FxHashSet<Vec<Var>>);

impl Products {
    /// The products that are about as large as those of these pairs of `factors`.
    pub(super) fn new(factors: impl Iterator<Item = [Polynomial; 2]>) -> Products {
        let products = factors.filter_map(|[lhs, rhs]| {
            let mut product = [dominant_term(&lhs)?, dominant_term(&rhs)?].concat();
            product.sort_unstable();
            Some(product)
        });
        Products(products.collect())
    }

    /// Whether each term of `value` is cheap, or hardly larger than one of these.
    pub(super) fn cover(&self, value: &Polynomial, size: impl Fn(Var) -> Size) -> bool {
        costly_terms(value, &size).all(|factors| {
            let large: Vec<_> =
                factors.iter().copied().filter(|&it| !size(it).is_small()).collect();
            // If `a` is zero, `a * b * c` says nothing of `b * c`, which a formula may compute first.
            (large.len() == 2 || is_power(&large)) && self.0.contains(&large)
        })
    }
}

/// The factors of a term that no other term of `value` can cancel, if that is plain to see.
fn dominant_term(value: &Polynomial) -> Option<&[Var]> {
    let (highest, _) = value.terms().last()?;
    let has_rival = value.terms().len() > 1 && !is_power(&value.vars().collect::<Vec<_>>());
    let is_modest = value.coefficients().all(|it| Size::of(it).is_small());
    (is_modest && !has_rival).then_some(highest.factors())
}

fn is_power(factors: &[Var]) -> bool {
    factors.iter().all(|&var| var == factors[0])
}
