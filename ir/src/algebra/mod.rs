//! Symbolic algebra with exact coefficients, over any ordered type of unknowns.
//!
//! A [`Linear`] is a sum of multiples of unknowns, and a [`Polynomial`] is a `Linear` whose unknowns
//! are products. Both are normal forms: two are equal exactly if they agree on all integers.

mod linear;
mod polynomial;
#[cfg(test)]
mod tests;

pub use linear::Linear;
pub use polynomial::{Monomial, Polynomial};
