//! Value numbers: two computations get the same number only if they give the same integer.

mod algebra;
mod linear;
mod numbering;
mod table;

pub(crate) use algebra::Laws;
pub(crate) use linear::Linear;
pub(crate) use numbering::Numbering;
pub(crate) use table::{Node, Value, Values};
