//! What whilec shows of a program: the [`tables`] of its analyses, the warnings of [`check`], and
//! the page of a [`report`].

pub mod check;
mod locations;
pub mod report;
#[doc(hidden)]
pub mod spreadsheet;
mod statements;
pub mod tables;
