//! No pass computes a costly product that the source would not.
//!
//! The runs here have a size limit that a large integer fits and a product of two does not, so such
//! a product ends the run.

use whilec::ir::interpret::Executable;
use whilec::ir::run::{Ending, Limits, MemoryConsole};
use whilec::ir::{Int, Program, Var};
use whilec::passes::{Level, Pipeline, find_pass};
use whilec::{Unit, fuzz};

use whilec_tests::parse;

const MAX_BITS: usize = 1 << 16;
const PROGRAMS: u64 = 100;

/// An integer of about four fifths of the limit.
fn large() -> Int {
    (0..15).fold(Int::from(3), |power, _| &power * &power)
}

fn run(program: &Program, start: &[(Var, Int)], input: &[Int]) -> (Vec<String>, Ending) {
    let mut limits = Limits::default();
    (limits.max_bits, limits.fuel, limits.meter_big_integers) = (MAX_BITS, Some(2_000_000), true);
    limits.detect_cycles = true;
    let mut console = MemoryConsole::new(input.iter().cloned());
    let ending = Executable::new(program).run(start, &mut console, &limits).ending;
    (console.lines, ending)
}

fn optimised(source: &Program, passes: &str) -> Program {
    let pipeline = match passes {
        "O2" => Pipeline::standard(Level::O2),
        _ => passes
            .split(',')
            .fold(Pipeline::new(), |it, name| it.then_shared(find_pass(name).unwrap())),
    };
    let mut program = source.clone();
    pipeline.run(&mut program);
    program
}

/// With `x` and `y` large, `n` 1 and all else 0, `text` must run as it did after `passes` and `-O`.
#[track_caller]
fn assert_unharmed(passes: &str, text: &str) {
    let source = parse(text).lower();
    let values = [("x", large()), ("y", large()), ("n", Int::ONE)].into_iter();
    let start: Vec<_> =
        values.filter_map(|(name, value)| Some((source.symbols().lookup(name)?, value))).collect();
    let expected = run(&source, &start, &[]);
    assert!(!matches!(expected.1, Ending::TooLarge(_) | Ending::OutOfFuel), "{:?}", expected.1);
    for passes in [passes, "O2"] {
        assert_eq!(run(&optimised(&source, passes), &start, &[]), expected, "{passes}: {text}");
    }
}

#[test]
fn licm_leaves_a_product_that_may_be_skipped() {
    for body in [
        "if d > i then write x * x",
        "if d > i then write (x + 1) * (y - 1)",
        "if d > i then (t := x * 2; write t * y)",
        "if x < 10 then if x > 0 then write x * x",
        "j := 0; while j < d do (write x * y; j := j + 1)",
        "write 1 / (d + i); write x * y",
        "read a; write x * y",
        "while d = i do skip; write x * y",
    ] {
        let text = format!("i := 0; while i < 3 do ({body}; i := i + 1); write i");
        assert_unharmed("rotate-loops,licm", &text);
    }
    assert_unharmed("licm", "while d > 0 do write x * y; write 1");
    assert_unharmed(
        "licm",
        "x := 3; k := 0; while k < 15 do (x := x*x; k := k+1);
         i := 0; while i < 3 do (if d > i then write x*x; i := i+1); write i",
    );
}

#[test]
fn regroup_does_not_multiply_large_invariants() {
    assert_unharmed("regroup", "while i < 3 do (if d > i then write i * x * y; i := i + 1)");
    assert_unharmed("regroup", "while i < n do (write i * x * y; i := i + 1)");
}

#[test]
fn a_closed_form_has_no_product_that_the_loop_lacks() {
    for text in [
        "i := 0; while i < n do (s := s + i * x * y; i := i + 1); write s",
        "while i < n do (s := s + (x - y) * (x - y + i); i := i + 1); write s",
        "j := 0; while i < n do (s := s + j * j; j := j + x; i := i + 1); write s",
        "while i < d do i := i + x * y; write i",
        "while i != d do (s := s + x * y; i := i + 1); write s",
        "m := x + 3; while x < m do (s := s + x; x := x + 1); write s % 7",
    ] {
        assert_unharmed("close-loops", text);
    }
}

#[test]
fn counters_are_not_scaled_by_a_large_literal() {
    let text = format!("while x < d do (write x * {}; x := x + 1); write 1", large());
    assert_unharmed("merge-counters", &text);
}

#[test]
fn no_product_moves_past_what_may_end_the_run() {
    for stop in ["write 1 / d", "read a"] {
        assert_unharmed("hoist", &format!("if n > 0 then ({stop}; write x * y) else write x * y"));
        assert_unharmed("pre", &format!("if d > 0 then write x * y; {stop}; write x * y"));
    }
}

#[test]
fn no_random_program_outgrows_the_limit_only_when_optimised() {
    let values = [Int::ZERO, Int::ONE, Int::from(3), large(), -&large()];
    let mut finished = 0;
    for seed in 0..PROGRAMS {
        let text = fuzz::generate(seed);
        let source = Unit::parse(&text, Default::default()).unwrap().lower();
        let result = optimised(&source, "O2");
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..4 {
            let mut draw = || values[rng.usize(..values.len())].clone();
            let inputs = whilec::passes::analyses::inputs(&source);
            let start: Vec<_> = inputs.into_iter().map(|var| (var, draw())).collect();
            let input: Vec<_> = std::iter::repeat_with(draw).take(8).collect();
            if !matches!(run(&source, &start, &input).1, Ending::TooLarge(_) | Ending::OutOfFuel) {
                finished += 1;
                let (_, ending) = run(&result, &start, &input);
                assert!(
                    !matches!(ending, Ending::TooLarge(_)),
                    "seed {seed}: {ending:?}\n{}",
                    text.text()
                );
            }
        }
    }
    assert!(finished > PROGRAMS, "only {finished} runs could tell");
}
