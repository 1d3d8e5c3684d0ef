//! Idioms with `assert` and `assume`. Most hold on most inputs, so that runs get past them.

use super::expressions::RELATIONS;
use super::{Generator, Idiom};

pub(super) const IDIOMS: &[Idiom] = &[likely, likely, after_a_test, before_a_test, on_a_constant];

fn keyword(g: &mut Generator) -> &'static str {
    g.pick(&["assert", "assert", "assume"])
}

fn likely(g: &mut Generator) -> String {
    let unequal = format!("{} != {}", g.readable(), g.number());
    let test = match g.rng.u8(..6) {
        0 => g.test(),
        1 => format!("{} or {unequal}", g.comparison()),
        2 => format!("{unequal} and {} % 3 < 3", g.readable()),
        3 => format!("not ({} and {} = 1)", g.comparison(), g.readable()),
        _ => unequal,
    };
    format!("{} {test}", keyword(g))
}

/// The test may imply the assertion, or just fail to.
fn after_a_test(g: &mut Generator) -> String {
    let (x, bound) = (g.readable(), g.number());
    let (tested, checked) =
        g.pick(&[(">", ">="), (">", "!="), ("<", "<"), (">=", ">"), ("=", "<=")]);
    format!("if {x} {tested} {bound} then ({}; {} {x} {checked} {bound})", g.noise(), keyword(g))
}

/// The assertion may decide the test, or just fail to.
fn before_a_test(g: &mut Generator) -> String {
    let (x, (relation, bound)) =
        (g.readable(), g.pick(&[(">=", 0), (">", 0), ("!=", 0), ("<", 9)]));
    let test = format!("{x} {} {}", g.pick(&RELATIONS), bound + g.rng.i8(-1..=1));
    let rest = format!("{}; if {test} then write {}", g.noise(), g.expression());
    format!("{} {x} {relation} {bound}; {rest}", keyword(g))
}

fn on_a_constant(g: &mut Generator) -> String {
    let (x, value) = (g.variable(), g.number());
    let relation =
        if g.chance(g.risk_rate) { g.pick(&RELATIONS) } else { g.pick(&["=", "<=", ">="]) };
    format!("{x} := {value}; {}; {} {x} {relation} {value}", g.noise(), keyword(g))
}
