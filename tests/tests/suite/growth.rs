//! The work of compiling and the size of its result grow no faster than the program.
//!
//! Work is [counted](whilec::ir::steps) and not timed, in builds with debug assertions.
#![cfg(debug_assertions)]

use whilec::check::inputs;
use whilec::frontend::{self, Bodies};
use whilec::ir::{Program, steps};
use whilec::passes::{Level, PassRun, Pipeline, all_passes};
use whilec::{Language, Source, Unit};
use whilec_tests::workload::{Nest, Shape};

const FACTOR: usize = 4;

fn lower(text: &str) -> Program {
    frontend::lower(&frontend::parse(text, Bodies::default()).unwrap())
}

/// A program, and one that is [`FACTOR`] times as large.
fn small_and_large<T>(size: usize, generate: impl Fn(usize) -> T) -> [T; 2] {
    [generate(size), generate(size * FACTOR)]
}

/// Quadratic growth would give [`FACTOR`] times as much for each instruction.
fn assert_near_linear(what: &str, programs: &[Program; 2], measures: [u64; 2]) {
    let [small, large] = [0, 1].map(|it| measures[it] as f64 / programs[it].total_size() as f64);
    assert!(large <= small * 1.75, "{what} grew from {small:.1} an instruction to {large:.1}");
}

/// Bounds the steps of `pipeline`, and the largest size that the program has on the way.
fn check(name: &str, programs: &[Program; 2], pipeline: &Pipeline) {
    let [small, large] = programs.clone().map(|mut program| {
        let mut size = 0;
        let mut watch = |run: PassRun| {
            size = size.max(run.program.total_size() as u64);
            Ok::<(), ()>(())
        };
        let steps = steps::count(|| pipeline.run_observed(&mut program, &mut watch).unwrap());
        (steps, size)
    });
    assert_near_linear(&format!("{name}: the work"), programs, [small.0, large.0]);
    assert_near_linear(&format!("{name}: the output"), programs, [small.1, large.1]);
}

/// Bounds `-O`, `check`, the search for inputs that `run` starts with, and each pass alone: in a
/// pipeline, one pass may take away what another would be slow on.
fn check_every_use(
    name: &str,
    language: Language,
    size: usize,
    generate: impl Fn(usize) -> String,
) {
    let sources = small_and_large(size, |size| Source::new(name, generate(size), language));
    let units = sources.each_ref().map(|it| Unit::parse(it, Bodies::default()).unwrap());
    let programs = units.each_ref().map(Unit::lower);
    let work = programs.each_ref().map(|program| steps::count(|| drop(inputs(program))));
    assert_near_linear(&format!("{name}: the work of finding the inputs"), &programs, work);
    for pass in all_passes() {
        let name = format!("{name}, {}", pass.name());
        check(&name, &programs, &Pipeline::new().then_shared(pass));
    }
    check(name, &programs, &Pipeline::standard(Level::O2));
    let work =
        [0, 1].map(|it| steps::count(|| drop(whilec::check::check(&sources[it], &units[it]))));
    assert_near_linear(&format!("{name}: the work of `check`"), &programs, work);
}

#[test]
fn work_is_near_linear_on_every_shape() {
    for shape in Shape::all() {
        let programs = small_and_large(8_000, |size| lower(&shape.generate(size, 1)));
        check(&shape.to_string(), &programs, &Pipeline::standard(Level::O2));
    }
}

/// The statements `link(0)` to `link(count - 1)`.
fn chain(count: usize, link: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| link(index) + ";\n").collect()
}

#[test]
fn a_chain_against_the_flow_of_a_loop_takes_few_trips() {
    let programs = small_and_large(4_000, |count| {
        let zeros = chain(count, |n| format!("v{n} := 0"));
        let links = chain(count, |n| format!("v{n} := v{}", n + 1));
        lower(&format!("{zeros} while i < a do (i := i + 1; {links}); write v0"))
    });
    check("shift", &programs, &Pipeline::standard(Level::O1));
    check("shift", &programs, &Pipeline::standard(Level::O2));
}

#[test]
fn chains_of_changes_take_few_rounds() {
    let repeats = small_and_large(2_000, |count| {
        let twins = |n| format!("x{0} := x{n} * a; y{0} := y{n} * a; if a > b then read b", n + 1);
        lower(&format!("y0 := x0; {} write x{count}, y{count}", chain(count, twins)))
    });
    let dead_tests = small_and_large(4_000, |count| {
        lower(&(chain(count, |n| format!("if u{n} > 0 then u{} := a", n + 1)) + "write a"))
    });
    check("repeats", &repeats, &Pipeline::standard(Level::O1));
    check("dead tests", &dead_tests, &Pipeline::standard(Level::O1));
}

#[test]
fn many_expressions_at_a_wide_join() {
    check_every_use("wide join", Language::While, 250, |count| {
        let products = chain(count, |n| format!("write a * b{n}"));
        let arms: String = (1..count).map(|n| format!(" else if c = {n} then read a")).collect();
        format!("if c = 0 then ({products}){arms}; {products}")
    });
}

#[test]
fn a_long_test_before_a_long_arm() {
    for connective in [" or ", " and "] {
        check_every_use(connective.trim(), Language::While, 500, |count| {
            let test: Vec<_> = (0..count).map(|n| format!("a{n} = 1")).collect();
            let arm = chain(count, |n| format!("if b > {n} then read b"));
            format!("if {} then ({arm}) else ({arm}); write b", test.join(connective))
        });
    }
}

#[test]
fn deep_nests_of_every_form() {
    for nest in Nest::ALL {
        check_every_use(&format!("{nest:?}"), Language::Ir, 250, |depth| nest.generate(depth));
    }
}

#[test]
fn check_is_near_linear_in_the_procedures() {
    // A chain of calls, and a ring.
    for last in ["write A[a]", "call p0(a)"] {
        let sources = small_and_large(500, |count| {
            let link = |n| format!("proc p{n}(val a) is g{} += a; call p{}(a) end", n % 8, n + 1);
            let links = chain(count, link);
            let text = format!("{links} proc p{count}(val a) is {last} end; int A[4]; call p0(x)");
            Source::new("calls", text, Language::While)
        });
        let [small, large] = sources.map(|source| {
            let unit = Unit::parse(&source, Bodies::default()).unwrap();
            steps::count(|| drop((whilec::check::check(&source, &unit), inputs(&unit.lower()))))
        });
        assert!(large <= small * (FACTOR as u64 + 1), "{last}: from {small} steps to {large}");
    }
}

#[test]
fn work_is_near_linear_in_loops_over_arrays() {
    check_every_use("loops over arrays", Language::While, 100, |count| {
        let sweep = |n| {
            format!(
                "for i := 1 to n do (A[b + i] := A[b + i - 1] + B[i * {n}]; if c > {n} then g := f(i))"
            )
        };
        let declarations = "fun f(x) { return A[x] + g } read n, b, c; int A[n]; int B[n];";
        format!("{declarations} {} write A[0], g", chain(count, sweep))
    });
}

#[test]
fn a_call_tree_that_would_explode_stays_within_the_bound_on_inlining() {
    for depth in [40, 160, 640] {
        let level =
            |n| format!("fun f{n}(x) {{ write x; return f{0}(x + 1) - f{0}(x * 2) }}", n + 1);
        let leaf = format!("fun f{depth}(x) {{ return x }}");
        let mut program = lower(&format!("{} {leaf} read x; write f0(x)", chain(depth, level)));
        let before = program.total_size();
        Pipeline::standard(Level::O2).run(&mut program);
        let after = program.total_size();
        assert!(after <= 2 * before + 600, "{depth} levels grew from {before} to {after}");
    }
}
