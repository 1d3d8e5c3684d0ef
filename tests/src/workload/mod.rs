//! Large generated programs, for measuring how compile time grows.
//!
//! Every program of a [`Shape`] reads four integers, ends, and keeps its values well inside 64 bits
//! when the inputs are below a million.

mod nest;
mod procedures;
mod region;
mod shapes;
mod source;

use std::fmt;

use clap::ValueEnum;

pub use nest::Nest;
use source::Source;

/// The variables that every program starts by reading.
const INPUTS: [&str; 4] = ["a", "b", "c", "d"];

/// Values are reduced modulo this prime, which keeps them small.
const MODULUS: u32 = 10007;

/// A kind of large program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Shape {
    /// Assignments, branches and loops over a sliding window of variables
    Mixed,
    /// Like mixed, but every variable is written at the end
    Wide,
    /// Like mixed, but one block
    Straight,
    /// Loop nests 30 deep
    Nested,
    /// A constant and a dead value, each handed through every branch
    Chain,
    /// Many definitions of one variable that all reach many uses
    Definitions,
    /// One loop round a mixed program
    Loop,
    /// One very long `else if` chain
    ElseIf,
    /// A huge number of variables, all live across a huge number of branches
    Live,
    /// Loop nests 900 deep
    Deep,
    /// Many small procedures, each called twice
    Procedures,
    /// Procedures of 50 statements, each called twice
    LargeProcedures,
    /// One very long chain of calls
    CallChain,
}

impl Shape {
    /// Every shape.
    pub fn all() -> &'static [Shape] {
        Shape::value_variants()
    }

    /// What a program of this shape is like.
    pub fn description(self) -> String {
        let value = self.to_possible_value().expect("no shape is hidden");
        value.get_help().expect("every shape is documented").to_string()
    }

    /// A program of about this many statements. The same arguments give the same text.
    pub fn generate(self, statements: usize, seed: u64) -> String {
        let mut source = Source::new(seed);
        for input in INPUTS {
            source.statement(format_args!("read {input}"));
        }
        let out = &mut source;
        match self {
            Shape::Mixed => shapes::mixed(out, statements, 4),
            Shape::Wide => shapes::wide(out, statements),
            Shape::Straight => shapes::mixed(out, statements, 0),
            Shape::Nested => shapes::nests(out, statements, 30),
            Shape::Chain => shapes::chain(out, statements),
            Shape::Definitions => shapes::definitions(out, statements),
            Shape::Loop => out.counted("round", 3, |out| shapes::mixed(out, statements, 4)),
            Shape::ElseIf => shapes::else_if(out, statements),
            Shape::Live => shapes::live(out, statements),
            Shape::Deep => shapes::nests(out, statements, 900),
            Shape::Procedures => procedures::called_twice(out, statements),
            Shape::LargeProcedures => procedures::large(out, statements),
            Shape::CallChain => procedures::chain(out, statements),
        }
        source.finish()
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.to_possible_value().expect("no shape is hidden").get_name())
    }
}
