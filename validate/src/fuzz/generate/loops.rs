//! Idioms made of loops. Nearly all end soon or come back to a state, so that runs are conclusive.

use super::branches::two_arms;
use super::jumps::Jumps;
use super::straight::{use_of, write};
use super::{COUNTERS, Generator, Idiom};

pub(super) const IDIOMS: &[Idiom] = &[
    |g| counted(g, |g, _| g.body()),
    |g| counted(g, |g, _| g.body()),
    |g| counted(g, invariant),
    |g| counted(g, sums),
    |g| counted(g, sums),
    nested_sums,
    triangle,
    twin_counters,
    flag_controlled,
    shrinking,
    reading,
    endless,
];

/// Runs `make` with the next free counter. If none is free, a branch has to do.
pub(super) fn with_counter(
    g: &mut Generator,
    make: impl FnOnce(&mut Generator, &str) -> String,
) -> String {
    let Some(counter) = COUNTERS.get(g.loop_depth) else { return two_arms(g) };
    g.loop_depth += 1;
    let outer_jumps = std::mem::replace(&mut g.jumps, Jumps::Break);
    let text = make(g, counter);
    g.jumps = outer_jumps;
    g.loop_depth -= 1;
    text
}

/// A value that is small, or at least is so for most inputs.
fn limit(g: &mut Generator, counter: &str) -> String {
    match g.rng.u8(..10) {
        0 => g.variable().to_owned(),
        1 if g.loop_depth > 1 => COUNTERS[g.loop_depth - 2].to_owned(),
        1..=3 => g.rng.u8(..6).to_string(),
        _ => format!("n{counter}"),
    }
}

/// A loop whose counter goes up or down, by steps of any size, under any relation.
fn counted(g: &mut Generator, body: impl FnOnce(&mut Generator, &str) -> String) -> String {
    with_counter(g, |g, i| {
        let (low, high) = (g.pick(&["0", "0", "1", "(-2)"]), limit(g, i));
        let step = g.pick(&[1, 1, 1, 1, 2, 3]);
        let (start, end, sign, relations) = if g.chance(65) {
            (low, &*high, '+', [("<", ">"), ("<=", ">=")])
        } else {
            (&*high, low, '-', [(">", "<"), (">=", "<=")])
        };
        let (relation, swapped) = g.pick(&relations);
        let (guard, test) = match g.rng.u8(..16) {
            0 | 1 => (
                format!("{i} {relation} {end} and ({end} - {i}) % {step} = 0"),
                format!("{i} != {end}"),
            ),
            2 => ("true".into(), format!("{i} {} {end}", g.pick(&["=", "=", "=", "!="]))),
            3 => ("true".into(), format!("{i} {relation} {end} and {}", g.comparison())),
            8 => {
                let (relation, _) = g.pick(&relations);
                (
                    "true".into(),
                    format!("{i} {} {} and {i} {relation} {end}", relations[0].0, g.atom()),
                )
            }
            4 => ("true".into(), format!("{i} + {} {relation} {end}", g.pick(&["1", i]))),
            5..=7 => ("true".into(), format!("{end} {swapped} {i}")),
            _ => ("true".into(), format!("{i} {relation} {end}")),
        };
        let (body, advance) = (body(g, i), format!("{i} := {i} {sign} {step}"));
        let body = match g.rng.u8(..10) {
            0 => format!("if {} then {advance}; {body}; {advance}", g.comparison()),
            1 => format!("t := {i} {sign} {step}; {i} := t; {body}"),
            2..=4 => format!("{advance}; {body}"),
            _ => format!("{body}; {advance}"),
        };
        let mut text = format!("while {test} do ({body})");
        if guard != "true" {
            text = format!("if {guard} then {text}");
        }
        let after = if g.chance(30) { use_of(g, i) } else { String::new() };
        format!("{}; {i} := {start}; {text}; {after}", set_limit(g, i, &high))
    })
}

fn set_limit(g: &mut Generator, counter: &str, limit: &str) -> String {
    if limit != format!("n{counter}") {
        return String::new();
    }
    format!("{limit} := {} % {}", g.variable(), g.pick(&["4", "5", "7"]))
}

/// A value that is the same in each round, unless the rest of the body spoils it.
fn invariant(g: &mut Generator, _: &str) -> String {
    let divisor = g.variable();
    let value = match g.rng.u8(..3) {
        0 => g.division_by(divisor),
        _ => format!("{} {} {divisor}", g.variable(), g.pick(&["+", "-", "*"])),
    };
    let needed = match g.rng.u8(..3) {
        0 => format!("s := s + {value}"),
        1 => format!("t := {value}; {}", use_of(g, "t")),
        _ => use_of(g, &value),
    };
    let needed = if g.chance(25) { format!("if {} then ({needed})", g.test()) } else { needed };
    format!("{}; {needed}; {}", g.noise(), g.noise())
}

/// Sums of polynomials in the counter, and sums of those sums.
fn sums(g: &mut Generator, counter: &str) -> String {
    const TERMS: [&str; 12] = [
        "I",
        "I",
        "1",
        "N",
        "V",
        "V",
        "I * I",
        "N * I + 1",
        "V * I",
        "I * I * I",
        "I * (I + V)",
        "I / 2",
    ];
    let sum = |g: &mut Generator| {
        let term = g.pick(&TERMS).replace('I', counter).replace('N', &g.number());
        let (total, term) = (g.variable(), term.replace('V', g.variable()));
        match g.rng.u8(..10) {
            0 => format!("{total} := {term}"),
            1 => format!("{total} := {term} - {total}"),
            2 | 3 => format!("{total} := {total} - ({term})"),
            _ => format!("{total} := {total} + {term}"),
        }
    };
    let mut parts: Vec<_> = (0..g.rng.u8(1..=3)).map(|_| sum(g)).collect();
    if g.chance(20) {
        parts.push(g.noise());
    }
    parts.join("; ")
}

fn nested_sums(g: &mut Generator) -> String {
    counted(g, |g, _| counted(g, sums))
}

/// A nest whose inner loop starts or ends at the outer counter.
fn triangle(g: &mut Generator) -> String {
    counted(g, |g, i| {
        with_counter(g, |g, j| {
            let bounds = [("0", "I"), ("1", "I"), ("I", "5"), ("I + 1", "nI"), ("0", "2 * I")];
            let (start, end) = g.pick(&bounds);
            let (start, end) = (start.replace('I', i), end.replace('I', i));
            let (relation, step) = (g.pick(&["<", "<="]), g.pick(&[1, 1, 1, 2]));
            let body = format!("{}; {j} := {j} + {step}", sums(g, j));
            format!("{j} := {start}; while {j} {relation} {end} do ({body})")
        })
    })
}

/// A second variable that moves in step with the counter.
fn twin_counters(g: &mut Generator) -> String {
    let twin = g.pick(&["u", "v"]);
    let start = if g.chance(60) { g.pick(&["0", "0", "1"]).to_owned() } else { g.atom() };
    let the_loop = counted(g, |g, counter| {
        let value = g.pick(&["U", "U - I", "U + I"]).replace('U', twin).replace('I', counter);
        let advance = format!("{twin} := {twin} {}", g.pick(&["+ 1", "+ 1", "- 1", "+ 2", "+ 3"]));
        let mut parts = [advance, use_of(g, &value), g.noise()];
        g.rng.shuffle(&mut parts);
        parts.join("; ")
    });
    format!("{twin} := {start}; {the_loop}; {}", use_of(g, twin))
}

/// How a `break` is written in While.
fn flag_controlled(g: &mut Generator) -> String {
    with_counter(g, |g, i| {
        let (go, last) = (format!("go{i}"), g.rng.u8(..5));
        let early_exit = format!("if {} then {go} := 0 else ({})", g.test(), g.body());
        let body = match g.rng.u8(..3) {
            0 => format!("if {i} >= {last} then {go} := 0 else ({})", g.body()),
            1 => format!("{}; if {i} < {last} then {go} := 1 else {go} := 0", g.body()),
            _ => format!("if {i} >= {last} then {go} := 0 else ({early_exit})"),
        };
        let test = g.pick(&["= 1", "!= 0", "> 0"]);
        format!("{go} := 1; {i} := 0; while {go} {test} do ({body}; {i} := {i} + 1)")
    })
}

/// Loops that end because a value gets smaller, as in digit sums and Euclid's algorithm.
fn shrinking(g: &mut Generator) -> String {
    with_counter(g, |g, i| {
        let (start, x) = (g.variable(), g.variable());
        let (test, body) = match g.rng.u8(..3) {
            0 => ("!= 0", format!("t := {x} % {i}; {x} := {i}; {i} := t")),
            1 => ("> 0", format!("{}; {i} := {i} / 1000", g.body())),
            _ => ("!= 0", format!("{x} := {x} + {i} % 10; {i} := {i} / 10")),
        };
        format!("{i} := {start}; while {i} {test} do ({body})")
    })
}

/// These end at the latest when the input does.
fn reading(g: &mut Generator) -> String {
    with_counter(g, |g, i| {
        let test = if g.chance(15) {
            "true".into()
        } else {
            format!("{i} {}", g.pick(&["> 2", "% 3 != 0"]))
        };
        format!("read {i}; while {test} do ({}; read {i})", g.body())
    })
}

/// A loop that, once it is entered, may well go round for ever.
fn endless(g: &mut Generator) -> String {
    let x = g.variable();
    let test = if g.chance(50) { format!("{x} = {}", g.atom()) } else { g.test() };
    let body = match g.rng.u8(..7) {
        0 => write(g),
        1 => format!("t := (t + 1) % 3; {}", g.pick(&["skip", "write t", "if t = 0 then write 1"])),
        2 => format!("t := {}", g.expression()),
        3 => format!("{x} := {}", g.atom()),
        4 => format!("{x} := -{x}; {}", g.noise()),
        _ => "skip".to_owned(),
    };
    format!("while {test} do ({body})")
}
