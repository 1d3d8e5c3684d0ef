//! `for`, `repeat` and `do`, and the jumps out of loops.

use super::loops::with_counter;
use super::straight::use_of;
use super::{Generator, Idiom};

pub(super) const JUMPS: &[Idiom] = &[jump, jump, update];

pub(super) const LOOPS: &[Idiom] = &[for_range, c_style_for, tested_last, tested_inside];

/// The jumps that a statement may make. `continue` would keep most `while` loops from ending.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jumps {
    None,
    Break,
    BreakAndContinue,
}

fn jump(g: &mut Generator) -> String {
    let word = match g.jumps {
        Jumps::None => return update(g),
        Jumps::Break => "break",
        Jumps::BreakAndContinue => g.pick(&["break", "continue", "continue"]),
    };
    if g.chance(5) {
        word.to_owned()
    } else {
        format!("if {} then ({}; {word})", g.test(), g.noise())
    }
}

fn update(g: &mut Generator) -> String {
    let x = g.variable();
    match g.rng.u8(..5) {
        0 => format!("{x}++"),
        1 => format!("{x} {} 3", g.pick(&["*=", "/=", "%="])),
        _ => format!("{x} {} {}", g.pick(&["+=", "-="]), g.atom()),
    }
}

/// Makes a loop from its counter, a small bound, and a body that is likely to jump.
fn with_jumps(g: &mut Generator, make: fn(&mut Generator, &str, &str, &str) -> String) -> String {
    with_counter(g, |g, i| {
        g.jumps = Jumps::BreakAndContinue;
        let bound =
            if g.chance(50) { g.rng.u8(..5).to_string() } else { format!("{} % 4", g.variable()) };
        let mut parts = [g.body(), g.noise(), if g.chance(70) { jump(g) } else { String::new() }];
        g.rng.shuffle(&mut parts);
        let text = make(g, i, &bound, &parts.join("; "));
        if g.chance(30) { format!("{text}; {}", use_of(g, i)) } else { text }
    })
}

fn for_range(g: &mut Generator) -> String {
    with_jumps(g, |g, i, bound, body| {
        let range =
            if g.chance(70) { format!("1 to {bound}") } else { format!("{bound} downto 0") };
        format!("for {i} := {range} do ({body})")
    })
}

fn c_style_for(g: &mut Generator) -> String {
    with_jumps(g, |g, i, bound, body| {
        format!("for ({i} := 0; {i} < {bound}; {i}{}) {{ {body} }}", g.pick(&["++", " += 2"]))
    })
}

fn tested_last(g: &mut Generator) -> String {
    with_jumps(g, |g, i, bound, body| {
        if g.chance(50) {
            format!("{i} := 0; repeat {i}++; ({body}) until {i} >= {bound}")
        } else {
            format!("{i} := 0; do {{ {i}++; {body} }} while ({i} < {bound})")
        }
    })
}

fn tested_inside(g: &mut Generator) -> String {
    with_jumps(g, |_, i, bound, body| {
        format!("{i} := 0; while true do ({i}++; if {i} > {bound} then break; {body})")
    })
}
