//! Idioms with little or no control flow.

use super::{Generator, Idiom};

/// The commonest are listed more than once.
pub(super) const IDIOMS: &[Idiom] = &[
    assignment,
    assignment,
    assignment,
    constant,
    constant_chain,
    copy,
    stale_copy,
    swap,
    update,
    repeat,
    self_killing_repeat,
    dead_store,
    remainder_in_steps,
    guarded_division,
    chained_division,
    common_factor,
    word_overflow,
    read,
    write,
    write,
];

pub(super) fn assignment(g: &mut Generator) -> String {
    format!("{} := {}", g.variable(), g.expression())
}

fn constant(g: &mut Generator) -> String {
    format!("{} := {}", g.variable(), g.number())
}

fn constant_chain(g: &mut Generator) -> String {
    let (x, op) = (g.variable(), g.pick(&["+", "-", "*", "* 3 /", "/ 2 +", "% 3 +", "* 5 %"]));
    let operand =
        if op.ends_with(['/', '%']) { g.pick(&["2", "(-3)"]).to_owned() } else { g.number() };
    format!("{x} := {}; {} := {x} {op} {operand}", g.number(), g.variable())
}

fn copy(g: &mut Generator) -> String {
    format!("{} := {}", g.variable(), g.readable())
}

fn stale_copy(g: &mut Generator) -> String {
    let (copy, source) = (g.variable(), g.variable());
    format!("{copy} := {source}; {source} := {}; {}", g.expression(), use_of(g, copy))
}

fn swap(g: &mut Generator) -> String {
    let (x, y) = (g.variable(), g.variable());
    format!("t := {x}; {x} := {y}; {y} := t")
}

fn update(g: &mut Generator) -> String {
    let x = g.variable();
    format!("{x} := {x} {} {}", g.pick(&["+", "-"]), g.atom())
}

fn repeat(g: &mut Generator) -> String {
    let value = g.operation();
    let again = g.variant_of(&value);
    format!("{} := {value}; {}; {}", g.variable(), g.noise(), use_of(g, &again))
}

fn self_killing_repeat(g: &mut Generator) -> String {
    let x = g.variable();
    let value = format!("{x} {} {}", g.pick(&["+", "-"]), g.atom());
    format!("{x} := {value}; {}", use_of(g, &value))
}

fn dead_store(g: &mut Generator) -> String {
    let x = g.variable();
    let first =
        if g.chance(20) { format!("read {x}") } else { format!("{x} := {}", g.expression()) };
    format!("{first}; {x} := {}", g.atom())
}

fn remainder_in_steps(g: &mut Generator) -> String {
    let x = g.readable();
    let divisor = if g.chance(g.risk_rate) { g.readable() } else { g.pick(&["2", "10", "(-3)"]) };
    let rest = use_of(g, &format!("{x} - t"));
    format!("t := {x} / {divisor}; {}; t := t * {divisor}; {rest}", g.noise())
}

/// Some of the guards let a zero through.
fn guarded_division(g: &mut Generator) -> String {
    let divisor = g.readable();
    let guard =
        g.pick(&["!= 0", "!= 0", "> 0", "> 0", "< 0", "> 1", ">= 1", ">= 0", "< 1", "!= 1"]);
    let (x, division) = (g.variable(), g.division_by(divisor));
    match g.rng.u8(..4) {
        0 => format!("if {divisor} {guard} and {division} > 1 then ({})", assignment(g)),
        1 => format!("if {divisor} {guard} then ({x} := {division}; {x} := {})", g.atom()),
        _ => format!("if {divisor} {guard} then ({}; {x} := {division})", g.noise()),
    }
}

/// A division of a quotient, of a remainder, or of a multiple of the divisor.
fn chained_division(g: &mut Generator) -> String {
    let (x, ops) = (g.readable(), ["/", "%"]);
    let constants = ["2", "3", "6", "(-2)", "4294967296"];
    let value = if g.chance(g.risk_rate + 20) {
        let (factor, divisor) = (g.variable(), g.variable());
        format!("{x} * {factor} {} {divisor}", g.pick(&ops))
    } else {
        let mut step = || format!("{} {}", g.pick(&ops), g.pick(&constants));
        format!("{x} {} {}", step(), step())
    };
    use_of(g, &value)
}

fn common_factor(g: &mut Generator) -> String {
    let (factor, sign) = (g.readable(), g.pick(&["+", "-"]));
    let first = format!("t := {factor} * {}; {}", g.atom(), g.noise());
    let sum = format!("t {sign} {} * {factor}", g.atom());
    let sum = if g.chance(30) { format!("{sum} + {factor} * {}", g.atom()) } else { sum };
    format!("{first}; {}", use_of(g, &sum))
}

/// A value leaves 64 bits and comes back.
fn word_overflow(g: &mut Generator) -> String {
    let (x, large) = (g.variable(), g.pick(&["4611686018427387904", "9223372036854775807"]));
    let (out, back) = g.pick(&[("+", "-"), ("-", "+"), ("*", "/"), ("*", "%")]);
    format!("{x} := {x} {out} {large}; {}; {x} := ({x} + {}) {back} {large}", g.noise(), g.atom())
}

fn read(g: &mut Generator) -> String {
    format!("read {}", g.variable())
}

pub(super) fn write(g: &mut Generator) -> String {
    match g.rng.u8(..8) {
        0 => format!("write \"a \\\"text\\\"\", {}", g.atom()),
        1 => format!("write {}, {}", g.expression(), g.expression()),
        2..=4 => format!("write {}", g.expression()),
        _ => format!("write {}", g.readable()),
    }
}

/// A statement that needs `value`.
pub(super) fn use_of(g: &mut Generator, value: &str) -> String {
    match g.rng.u8(..4) {
        0 => format!("write {value}"),
        1 => format!("{} := ({value}) + {}", g.variable(), g.atom()),
        _ => format!("{} := {value}", g.variable()),
    }
}
