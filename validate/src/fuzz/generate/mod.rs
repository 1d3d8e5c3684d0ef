//! Random programs that are rich in what passes act on.
//!
//! A program is a series of idioms. Each is the shape that some pass looks for, filled in at random,
//! so that it is as often a near miss as a match. Half of the programs keep to the book's core
//! language. The others add arrays, procedures, assertions or the further loops.

mod arrays;
mod assertions;
mod branches;
mod calls;
mod expressions;
mod jumps;
mod loops;
mod procedures;
mod straight;
mod unstructured;

use fastrand::Rng;
use whilec_frontend::{Bodies, Language, Source, Unit};

use self::arrays::Array;
use self::jumps::Jumps;
use self::procedures::Scope;

/// Writes one or more statements.
type Idiom = fn(&mut Generator) -> String;

/// Few variables, so that statements interfere with each other.
const VARIABLES: [&str; 7] = ["a", "b", "x", "y", "c", "z", "d"];
/// Loops nest as deep as there are counters.
const COUNTERS: [&str; 3] = ["i", "j", "k"];
const MAX_DEPTH: usize = 4;

/// A random program: While, or one time in five IR whose flow no While program has.
pub(super) fn program(rng: &mut Rng) -> Source {
    let source =
        Source::new("generated.while", Generator::new(rng.fork()).program(), Language::While);
    if rng.u8(..5) == 0
        && let Ok(unit) = Unit::parse(&source, Bodies::default())
    {
        return Source::new(
            "generated.tac",
            unstructured::mutate_flow(unit.lower(), rng),
            Language::Ir,
        );
    }
    source
}

struct Generator {
    rng: Rng,
    variables: &'static [&'static str],
    /// Each program draws on its own part of the idioms, which brings out rarer combinations than
    /// one even mixture does.
    simple_idioms: Vec<Idiom>,
    nesting_idioms: Vec<Idiom>,
    /// In how many of a hundred cases a number is near the edge of a machine word.
    edge_rate: u8,
    /// In how many of a hundred cases a division has no guard.
    risk_rate: u8,
    /// How many more idioms may hold statements of their own.
    nestings_left: usize,
    depth: usize,
    loop_depth: usize,
    past_expressions: Vec<String>,
    past_comparisons: Vec<[String; 2]>,
    /// In how many of a hundred cases an operand is a cell, a call, a choice or a truth value.
    compound_operand_rate: u8,
    /// The arrays that have been made.
    arrays: Vec<Array>,
    scope: Scope,
    jumps: Jumps,
}

impl Generator {
    fn new(mut rng: Rng) -> Generator {
        let is_extended = rng.bool();
        let [has_arrays, has_procedures, has_assertions, has_jumps] =
            [60, 65, 30, 40].map(|percent| is_extended && rng.u8(..100) < percent);
        let mut some_of = |parts: &[(bool, &[Idiom])]| {
            let mut chosen = Vec::new();
            for (_, idioms) in parts.iter().filter(|(is_wanted, _)| *is_wanted) {
                let count = rng.usize(2..=idioms.len());
                chosen.extend((0..count).map(|_| idioms[rng.usize(..idioms.len())]));
            }
            chosen
        };
        Generator {
            simple_idioms: some_of(&[
                (true, straight::IDIOMS),
                (has_arrays, arrays::IDIOMS),
                (has_procedures, calls::IDIOMS),
                (has_assertions, assertions::IDIOMS),
                (has_jumps, jumps::JUMPS),
            ]),
            nesting_idioms: some_of(&[
                (true, branches::IDIOMS),
                (true, loops::IDIOMS),
                (has_arrays, arrays::LOOPS),
                (has_jumps, jumps::LOOPS),
            ]),
            compound_operand_rate: if is_extended { [3, 10, 20][rng.usize(..3)] } else { 0 },
            arrays: if has_arrays { arrays::globals(&mut rng) } else { Vec::new() },
            scope: if has_procedures { Scope::with_procedures(&mut rng) } else { Scope::default() },
            jumps: Jumps::None,
            variables: &VARIABLES[..rng.usize(2..=VARIABLES.len())],
            edge_rate: [0, 0, 3, 25][rng.usize(..4)],
            risk_rate: [0, 5, 10, 50][rng.usize(..4)],
            nestings_left: rng.usize(1..=6),
            depth: 0,
            loop_depth: 0,
            past_expressions: Vec::new(),
            past_comparisons: Vec::new(),
            rng,
        }
    }

    fn program(mut self) -> String {
        let mut parts = procedures::declarations(&mut self);
        if !parts.is_empty() {
            // A name that only procedures mention might be local to them all, and so not observable.
            parts.push(format!("var {}", self.variables.join(", ")));
        }
        for array in self.arrays.clone() {
            parts.push(array.declaration(&mut self));
        }
        let length = self.rng.usize(1..=6);
        parts.push(self.statements(length));
        let text = parts.join(";\n");
        let arrays = self.arrays.iter().map(|array| array.name);
        let all: Vec<_> = self.variables.iter().copied().chain(arrays).collect();
        match self.rng.u8(..4) {
            0 => format!("{text};\nwrite {}", self.variables.join(", ")),
            1 => format!("observe {};\n{text}", all.join(", ")),
            2 => format!("observe {}, {};\n{text}", all[0], all[1]),
            _ => text,
        }
    }

    fn statements(&mut self, count: usize) -> String {
        (0..count).map(|_| self.statement()).collect::<Vec<_>>().join(";\n")
    }

    fn statement(&mut self) -> String {
        let rate = if self.depth == 0 { 55 } else { 35 };
        if self.nestings_left == 0 || self.depth == MAX_DEPTH || !self.chance(rate) {
            return self.simple_statement();
        }
        self.nestings_left -= 1;
        self.depth += 1;
        let index = self.rng.usize(..self.nesting_idioms.len());
        let text = self.nesting_idioms[index](self);
        self.depth -= 1;
        text
    }

    fn simple_statement(&mut self) -> String {
        let index = self.rng.usize(..self.simple_idioms.len());
        self.simple_idioms[index](self)
    }

    /// The inside of a branch or a loop.
    fn body(&mut self) -> String {
        let length = self.pick(&[1, 1, 1, 2, 2, 3]);
        self.statements(length)
    }

    /// Often nothing, and otherwise something that may spoil the idiom that it stands in.
    fn noise(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => self.statement(),
            1 => straight::assignment(self),
            2 => straight::write(self),
            _ => String::new(),
        }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_program_parses_and_some_have_irreducible_loops() {
        let mut irreducible = 0;
        for seed in 0..1000 {
            let source = program(&mut Rng::with_seed(seed));
            let unit = Unit::parse(&source, Bodies::default())
                .unwrap_or_else(|error| panic!("{error} in\n{}", source.text()));
            let cfg = unit.lower().cfg();
            irreducible += usize::from(cfg.loops().iter().any(|it| !cfg.loops().is_natural(it)));
        }
        assert!(irreducible >= 20, "only {irreducible} programs have an irreducible loop");
    }

    #[test]
    fn programs_have_every_construct() {
        let texts: Vec<_> =
            (0..1000).map(|seed| Generator::new(Rng::with_seed(seed)).program()).collect();
        let constructs = [
            "fun ",
            "proc ",
            "procedure ",
            "return",
            "int T[",
            "] +=",
            "read A[",
            "assert ",
            "assume ",
            "break",
            "continue",
            "for (",
            "downto",
            "repeat ",
            "nondet()",
        ];
        for construct in constructs {
            let count = texts.iter().filter(|text| text.contains(construct)).count();
            assert!(count >= 5, "only {count} programs have `{construct}`");
        }
    }
}
