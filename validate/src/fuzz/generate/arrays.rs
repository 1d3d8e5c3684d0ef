//! Arrays, and idioms made of loads and stores.

use fastrand::Rng;

use super::jumps::Jumps;
use super::loops::with_counter;
use super::straight::{assignment, use_of};
use super::{Generator, Idiom};

pub(super) const IDIOMS: &[Idiom] = &[
    |g| on_a_cell(g, store),
    |g| on_a_cell(g, store),
    |g| {
        on_a_cell(g, |g, cell| format!("{cell} {} {}", g.pick(&["+=", "+=", "-=", "*="]), g.atom()))
    },
    |g| on_a_cell(g, |_, cell| format!("read {cell}")),
    |g| on_a_cell(g, use_of),
    |g| on_a_cell(g, dead_load),
    |g| on_a_cell(g, store_then_load),
    |g| on_a_cell(g, load_twice),
    |g| on_a_cell(g, store_twice),
    remake,
];

pub(super) const LOOPS: &[Idiom] = &[traversal, traversal, stencil];

#[derive(Clone, Copy)]
pub(super) struct Array {
    pub(super) name: &'static str,
    /// It has this many cells, unless a risk was taken.
    size: i8,
}

impl Array {
    pub(super) fn new(name: &'static str, rng: &mut Rng) -> Array {
        Array { name, size: rng.i8(1..=4) }
    }

    pub(super) fn declaration(self, g: &mut Generator) -> String {
        let Array { name, size } = self;
        if g.chance(g.risk_rate / 2) {
            return format!("int {name}[{size} + {} % 3]", g.variable());
        }
        format!("int {name}[{size}]")
    }

    /// An index: often at one of the edges, and now and then just beyond.
    fn index(self, g: &mut Generator) -> String {
        let size = self.size;
        if g.chance(g.risk_rate / 2) {
            let x = g.readable();
            let choices = ["-1".into(), size.to_string(), x.into(), format!("{x} % {size}")];
            return choices[g.rng.usize(..choices.len())].clone();
        }
        match g.rng.u8(..6) {
            0 => "0".to_owned(),
            1 => (size - 1).to_string(),
            2 => g.rng.i8(0..size).to_string(),
            3 => format!("({} % {size} + {size}) % {size}", g.atom()),
            _ => format!("({} % {size} + {size}) % {size}", g.readable()),
        }
    }
}

/// The arrays that the main body makes first.
pub(super) fn globals(rng: &mut Rng) -> Vec<Array> {
    ["A", "B"][..rng.usize(1..=2)].iter().map(|name| Array::new(name, rng)).collect()
}

impl Generator {
    /// `A[i]`, if there is an array.
    pub(super) fn cell(&mut self) -> Option<String> {
        let array = *self.rng.choice(&self.arrays)?;
        Some(format!("{}[{}]", array.name, array.index(self)))
    }
}

fn on_a_cell(g: &mut Generator, idiom: fn(&mut Generator, &str) -> String) -> String {
    match g.cell() {
        Some(cell) => idiom(g, &cell),
        None => assignment(g),
    }
}

fn store(g: &mut Generator, cell: &str) -> String {
    format!("{cell} := {}", g.expression())
}

/// A store that may be to the same cell as another, or anything else that may get in between.
fn interference(g: &mut Generator) -> String {
    if g.chance(50) { on_a_cell(g, store) } else { g.noise() }
}

fn dead_load(g: &mut Generator, cell: &str) -> String {
    let x = g.variable();
    format!("{x} := {cell}; {x} := {}", g.atom())
}

fn store_then_load(g: &mut Generator, cell: &str) -> String {
    format!("{}; {}; {}", store(g, cell), interference(g), use_of(g, cell))
}

fn load_twice(g: &mut Generator, cell: &str) -> String {
    format!("t := {cell}; {}; {}", interference(g), use_of(g, &format!("{cell} - t")))
}

fn store_twice(g: &mut Generator, cell: &str) -> String {
    let between = if g.chance(50) { on_a_cell(g, use_of) } else { g.noise() };
    format!("{}; {between}; {}", store(g, cell), store(g, cell))
}

/// In a procedure this would make a global array local, so only the main body does it.
fn remake(g: &mut Generator) -> String {
    match g.rng.choice(&g.arrays) {
        Some(&array) if g.scope.is_main() => array.declaration(g),
        _ => assignment(g),
    }
}

/// A loop over an array, which may go one cell too far at either end.
fn traversal(g: &mut Generator) -> String {
    let Some(&Array { name, size }) = g.rng.choice(&g.arrays) else { return assignment(g) };
    with_counter(g, |g, i| {
        g.jumps = Jumps::BreakAndContinue;
        let (first, last) = if g.chance(g.risk_rate) {
            g.pick(&[(-1, size - 1), (0, size)])
        } else {
            (0, size - 1)
        };
        let (cell, x) = (format!("{name}[{i}]"), g.variable());
        let step = match g.rng.u8(..4) {
            0 => format!("{x} := {x} + {cell}"),
            1 => format!("if {i} > 0 then {cell} := {name}[{i} - 1] + {}", g.atom()),
            2 => format!("{cell} := {name}[0] + {i}"),
            _ => store(g, &cell),
        };
        let range = if g.chance(70) {
            format!("{first} to {last}")
        } else {
            format!("{last} downto {first}")
        };
        format!("for {i} := {range} do ({step}; {})", g.noise())
    })
}

/// A loop over neighbouring cells and rows of a larger array, whose accesses may or may not meet.
fn stencil(g: &mut Generator) -> String {
    const INDICES: [&str; 10] =
        ["I", "I", "I - 1", "I + 1", "I + 2", "r + I", "r * I + 1", "r", "r", "0"];
    with_counter(g, |g, i| {
        let access = |g: &mut Generator| {
            let mut cell = || format!("S[{}]", g.pick(&INDICES).replace('I', i));
            let (first, second, x) = (cell(), cell(), g.variable());
            match g.rng.u8(..7) {
                0 => format!("{x} := {x} + {first}"),
                4 => format!("if S[{i}] >= S[r] then r := {i}"),
                1 => format!("{first} += {i}"),
                2 => format!("if {first} < {second} then {first} := {}", g.atom()),
                3 => g.noise(),
                _ => format!("{first} := {second} + {}", g.atom()),
            }
        };
        let body: Vec<_> = (0..g.rng.u8(1..=3)).map(|_| access(g)).collect();
        let range = g.pick(&["1 to 4", "1 to r + 1", "4 downto 1", "0 to 3"]);
        let start = format!("int S[16]; r := ({} % 4 + 4) % 4; S[r] := {}", g.variable(), g.atom());
        format!(
            "{start}; for {i} := {range} do ({}); write S[1], S[2], S[4], S[5]",
            body.join("; ")
        )
    })
}
