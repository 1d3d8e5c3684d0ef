//! The solver's work, which is counted and not timed, grows no faster than the program.

use whilec::frontend::{Bodies, lower, parse};
use whilec::passes::dataflow::Work;
use whilec::passes::{Level, Pipeline};
use whilec_tests::workload::Shape;

const SMALL: usize = 8_000;
const FACTOR: usize = 4;

/// The steps that `level` takes for each instruction of the program `text`.
fn steps_per_instruction(text: &str, level: Level) -> f64 {
    let mut program = lower(&parse(text, Bodies::default()).unwrap());
    let size = program.size();
    Work::of(|| Pipeline::standard(level).run(&mut program)).steps() as f64 / size as f64
}

/// Quadratic work would cost [`FACTOR`] times as much for each instruction.
fn assert_near_linear(name: &str, generate: impl Fn(usize) -> String, level: Level) {
    let small = steps_per_instruction(&generate(SMALL), level);
    let large = steps_per_instruction(&generate(SMALL * FACTOR), level);
    assert!(large < small * 1.75, "{name}: {small:.1} steps an instruction grew to {large:.1}");
}

#[test]
fn work_is_near_linear_on_every_shape() {
    for shape in Shape::all() {
        assert_near_linear(&shape.to_string(), |size| shape.generate(size, 1), Level::O2);
    }
}

/// The statements `link(0)` to `link(count - 1)`.
fn chain(count: usize, link: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| link(index) + ";\n").collect()
}

#[test]
fn a_chain_against_the_flow_of_a_loop_takes_few_trips() {
    let shift = |size: usize| {
        let zeros = chain(size / 2, |n| format!("v{n} := 0"));
        let links = chain(size / 2, |n| format!("v{n} := v{}", n + 1));
        format!("{zeros} while i < a do (i := i + 1; {links}); write v0")
    };
    assert_near_linear("shift", shift, Level::O1);
    assert_near_linear("shift", shift, Level::O2);
}

#[test]
fn chains_of_changes_take_few_rounds() {
    let repeats = |size: usize| {
        let twins = |n| format!("x{0} := x{n} * a; y{0} := y{n} * a; if a > b then read b", n + 1);
        format!("y0 := x0; {} write x{1}, y{1}", chain(size / 4, twins), size / 4)
    };
    let dead_tests =
        |size: usize| chain(size / 2, |n| format!("if u{n} > 0 then u{} := a", n + 1)) + "write a";
    assert_near_linear("repeats", repeats, Level::O1);
    assert_near_linear("dead tests", dead_tests, Level::O1);
}
