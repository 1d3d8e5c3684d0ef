//! Idioms made of branches.

use super::expressions::RELATIONS;
use super::straight::use_of;
use super::{Generator, Idiom};

pub(super) const IDIOMS: &[Idiom] = &[
    one_arm,
    two_arms,
    two_arms,
    constant_test,
    constant_on_one_path,
    known_after_test,
    flag,
    implied_test,
    chained_tests,
    repeated_test,
    case_chain,
    bounded_value,
    partial_redundancy,
    very_busy,
    needed_in_one_arm,
];

fn one_arm(g: &mut Generator) -> String {
    format!("if {} then ({})", g.test(), g.body())
}

pub(super) fn two_arms(g: &mut Generator) -> String {
    let test = g.test();
    branch_on(g, &test)
}

fn branch_on(g: &mut Generator, test: &str) -> String {
    format!("if {test} then ({}) else ({})", g.body(), g.body())
}

fn constant_test(g: &mut Generator) -> String {
    let (x, value) = (g.variable(), g.number());
    let bound = if g.chance(40) { value.clone() } else { g.number() };
    let test = format!("{x} {} {bound}", g.pick(&RELATIONS));
    format!("{x} := {value}; {}; {}", g.noise(), branch_on(g, &test))
}

fn constant_on_one_path(g: &mut Generator) -> String {
    let (x, value) = (g.variable(), g.number());
    let other_arm = if g.chance(30) { format!("{x} := {value}") } else { g.noise() };
    format!("if {} then {x} := {value} else ({other_arm}); {}", g.test(), use_of(g, x))
}

fn known_after_test(g: &mut Generator) -> String {
    let x = g.readable();
    let value = format!("{x} {} {}", g.pick(&["+", "-"]), g.atom());
    let test = format!("{x} {} {}", g.pick(&["=", "=", "!=", "<="]), g.atom());
    format!("if {test} then ({}; {}) else {}", g.noise(), use_of(g, &value), use_of(g, &value))
}

/// A truth value that is kept as 0 or 1 and tested again.
fn flag(g: &mut Generator) -> String {
    let f = if g.chance(70) { g.pick(&["f", "g"]) } else { g.variable() };
    let set = match g.rng.u8(..4) {
        0 => format!("{f} := 0; if {} then ({f} := 1; {})", g.test(), g.noise()),
        1 => format!("if {} then {f} := 1 else {f} := {}", g.test(), g.atom()),
        _ => format!("if {} then ({}; {f} := 1) else {f} := 0", g.test(), g.noise()),
    };
    let test =
        g.pick(&["F = 1", "F != 0", "F = 0", "F > 0", "1 - F = 1", "F * f = 1", "F + g > 0"]);
    format!("{set}; {}; {}", g.noise(), branch_on(g, &test.replace('F', f)))
}

fn implied_test(g: &mut Generator) -> String {
    let (x, bound) = (g.readable(), g.atom());
    let outer = format!("{x} {} {bound}", g.pick(&RELATIONS));
    let inner = format!("{x} {} {bound}{}", g.pick(&RELATIONS), g.pick(&["", "", " + 1", " - 1"]));
    let inside = format!("{}; {}", g.noise(), branch_on(g, &inner));
    if g.chance(50) {
        format!("if {outer} then ({inside})")
    } else {
        format!("if {outer} then ({}) else ({inside})", g.noise())
    }
}

/// Two tests that may decide a third, by way of the variable that they share.
fn chained_tests(g: &mut Generator) -> String {
    let [x, y, z] = [g.readable(), g.readable(), g.readable()];
    let mut test = |lhs, rhs| {
        format!("{lhs} {} {rhs}{}", g.pick(&RELATIONS), g.pick(&["", "", " + 1", " - 1"]))
    };
    let [first, second, third] = [test(x, y), test(y, z), test(x, z)];
    format!("if {first} then (if {second} then ({}; {}))", g.noise(), branch_on(g, &third))
}

fn repeated_test(g: &mut Generator) -> String {
    let test = g.comparison();
    format!("if {test} then ({}); {}; {}", g.body(), g.noise(), branch_on(g, &test))
}

fn case_chain(g: &mut Generator) -> String {
    let x = g.readable();
    let mut arm = || format!("if {x} {} {} then ({})", g.pick(&["=", "<"]), g.number(), g.body());
    format!("{} else {} else {}", arm(), arm(), arm())
}

/// A value whose range decides a test or makes a division safe, or just fails to.
fn bounded_value(g: &mut Generator) -> String {
    let (x, y) = (g.variable(), g.readable());
    let bounded = match g.rng.u8(..4) {
        0 => format!("if {x} < 0 then {x} := -{x}; {x} := {x} + {}", g.pick(&["0", "1"])),
        1 => format!("if {x} > 3 then {x} := 3; if {x} < {0} then {x} := {0}", g.number()),
        2 => format!("{x} := {y} % 3 * ({} % 4) / {}", g.readable(), g.pick(&["1", "2", "(-2)"])),
        _ => format!("{x} := {y} % {} + {}", g.pick(&["2", "3", "(-4)"]), g.number()),
    };
    if g.chance(40) {
        return format!("{bounded}; t := {}", g.division_by(x));
    }
    let test = format!("{x} {} {}", g.pick(&RELATIONS), g.rng.i8(-4..=6));
    format!("{bounded}; {}", branch_on(g, &test))
}

fn partial_redundancy(g: &mut Generator) -> String {
    let value = g.operation();
    let arms = format!("({}; {}) else ({})", use_of(g, &value), g.noise(), g.noise());
    format!("if {} then {arms}; {}; {}", g.test(), g.noise(), use_of(g, &value))
}

fn very_busy(g: &mut Generator) -> String {
    let (test, value) = (g.test(), g.operation());
    let mut arm = || format!("{}; {}", g.noise(), use_of(g, &value));
    format!("if {test} then ({}) else ({})", arm(), arm())
}

fn needed_in_one_arm(g: &mut Generator) -> String {
    let x = if g.chance(60) { "t" } else { g.variable() };
    let arms = format!("({}; {}) else ({})", g.noise(), use_of(g, x), g.noise());
    format!("{x} := {}; {}; if {} then {arms}", g.expression(), g.noise(), g.test())
}
