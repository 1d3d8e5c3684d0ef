//! Value numbers: two computations get the same number only if they give the same integer.

mod algebra;
mod numbering;
mod relations;
mod table;

pub(crate) use algebra::Laws;
pub(crate) use numbering::Numbering;
pub(crate) use relations::{Difference, Relations};
pub(crate) use table::{Node, Value, Values};
