//! The front end: what it reads, what it refuses, and what it prints.

mod flow;
mod forms;
mod full_readings;
mod limits;
mod messages;
mod raising;
mod readings;
mod semantics;
mod speller;
mod spellings;
mod static_errors;
mod warnings;

use whilec::frontend::{Ast, Bodies, parse};

fn parsed(source: &str) -> Ast {
    parse(source, Bodies::Checked).unwrap_or_else(|error| panic!("{error:?} in\n{source}"))
}
