//! Candidates for invariants. A wrong one is dropped, so each kind errs on the side of plenty.

mod affine_hull;
mod cone;
mod factorials;
mod polyhedra;
mod polynomials;
mod templates;

pub(super) use self::affine_hull::AffineHull;
pub(super) use self::factorials::factorial_equations;
pub(super) use self::polyhedra::polyhedra;
pub(super) use self::polynomials::{closed_forms, polynomial_equations};
pub(super) use self::templates::{Pool, carried_forward, extremes, is_plain, orders};
