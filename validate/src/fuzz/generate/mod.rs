//! Random programs that are rich in what passes act on.
//!
//! A program is a series of idioms. Each is the shape that some pass looks for, filled in at random,
//! so that it is as often a near miss as a match.

mod branches;
mod expressions;
mod loops;
mod straight;
mod unstructured;

use fastrand::Rng;
use whilec_frontend::{Bodies, Language, Source, Unit};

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
}

impl Generator {
    fn new(mut rng: Rng) -> Generator {
        let mut some_of = |idioms: &[Idiom]| -> Vec<Idiom> {
            (0..rng.usize(2..=idioms.len())).map(|_| idioms[rng.usize(..idioms.len())]).collect()
        };
        Generator {
            simple_idioms: some_of(straight::IDIOMS),
            nesting_idioms: [some_of(branches::IDIOMS), some_of(loops::IDIOMS)].concat(),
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
        let length = self.rng.usize(1..=6);
        let mut text = self.statements(length);
        match self.rng.u8(..4) {
            0 => text += &format!(";\nwrite {}", self.variables.join(", ")),
            1 => text = format!("observe {};\n{text}", self.variables.join(", ")),
            2 => text = format!("observe {}, {};\n{text}", self.variables[0], self.variables[1]),
            _ => {}
        }
        text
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
}
