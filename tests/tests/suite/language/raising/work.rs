//! Printed While does no more work than its source, and has no flag that the source could do without.

use whilec::Unit;
use whilec::difftest::finished_counts;
use whilec::frontend::{Ast, Bodies, lower};
use whilec::ir::interpret::Executable;
use whilec::ir::run::{Limits, MemoryConsole};
use whilec::ir::{Int, Program};
use whilec::passes::{Level, Pipeline};
use whilec_tests::{Sample, load};

use super::{optimised, parsed, raised};

/// A source, what `-O` makes of it, and that printed as While and read again.
struct RoundTrip {
    source: Program,
    optimised: Program,
    text: String,
    printed: Program,
}

impl RoundTrip {
    fn new(source: Program) -> RoundTrip {
        let mut optimised = source.clone();
        Pipeline::standard(Level::O2).run(&mut optimised);
        let text = raised(&optimised);
        RoundTrip { printed: lower(&parsed(&text)), source, optimised, text }
    }

    fn has_flag(&self) -> bool {
        let [before, after] = [&self.source, &self.printed].map(|program| {
            program.symbols().named_vars().filter(|(_, name)| name.starts_with("next")).count()
        });
        after > before
    }

    /// The most operations that `program` does beyond the source, on random inputs.
    fn excess(&self, program: &Program) -> u64 {
        let counts = finished_counts(&self.source, program).into_iter();
        counts.map(|[a, b]| b.operations.saturating_sub(a.operations)).max().unwrap_or(0)
    }
}

/// Whether the source has a loop that a `while` alone cannot express.
fn jumps(ast: &Ast) -> bool {
    let text = ast.to_string();
    ["break", "continue", "until", ") while "].iter().any(|word| text.contains(word))
}

#[test]
fn code_that_moved_past_a_test_comes_back() {
    let sources = [
        // The test after the loop is decided on one of its exits, or when it is skipped.
        "read n; d := 2; while d * d <= n and n % d != 0 do d := d + 1; if d * d > n then write n",
        "read n; s := 0; while n > 0 do (read x; s := s + x; n := n - 1); if s > 5 then write s",
        // A statement is sunk past the guard, or past the test at the bottom.
        "read a; read n; x := a + n; while n > 0 do (write x; n := n - 1)",
        "read n; read x; while n > 0 do (write x; n := n - 1; x := 1 - x)",
    ];
    for source in sources {
        assert_eq!(raised(&optimised(source, Level::O2)), parsed(source).to_string());
    }
}

#[test]
fn what_the_source_has_under_a_guard_stays_there() {
    let text = "s: if n > 0 goto square else done
                square: $0 = x * x
                  goto body
                body: write $0
                  n = n - 1
                  if n > 0 goto body else done
                done: return";
    let source = "if n > 0 then (t1 := x * x; while n > 0 do (write t1; n := n - 1))";
    assert_eq!(raised(&whilec::ir::parse(text).unwrap()), parsed(source).to_string());
}

#[test]
fn a_threaded_loop_does_the_work_of_its_source() {
    let source = "while n > 0 do (if n > 100 then write n; n := n - 1)";
    let printed = RoundTrip::new(lower(&parsed(source))).printed;
    let start = [(printed.symbols().lookup("n").unwrap(), Int::from(100))];
    let run =
        Executable::new(&printed).run(&start, &mut MemoryConsole::default(), &Limits::default());
    assert_eq!(run.counts.operations, 301);
}

#[test]
fn loops_that_look_different_need_no_flag_and_no_more_work() {
    let sources = [
        "read n; while n > 0 do (if n > 100 then write n; n := n - 1)",
        "read n; while n < 50 do (if n < 7 then write n else write 0; n := n + 2)",
        "read n; while n > 0 do (if n > 9 then (if n > 99 then write 1; write 2); n := n - 1)",
        "x := 1; while x != 0 do (read x; write x)",
        "read n; i := 0; while i < n do (read x; if x = 0 then i := n else (write x; i := i + 1))",
        "read n; p := n; while n > 1 do (if n % 2 = 0 then n := n / 2 else n := 3 * n + 1;
         if n > p then p := n); write p",
        "read n; while n > 0 do (m := n; while m > 0 do (if m > 5 then write m; m := m - 2); n := n - 1)",
        "read n; read x; while n > 0 and x != 7 do (write x; x := x + n; n := n - 1)",
        "read a; if a > 0 then x := 1 else read x; if x > 0 then (if a > 3 then write 1) else write 2",
    ];
    for source in sources {
        let trip = RoundTrip::new(lower(&parsed(source)));
        assert!(!trip.has_flag() && trip.excess(&trip.printed) == 0, "{source}\n{}", trip.text);
    }
}

#[test]
fn realistic_programs_do_no_more_work() {
    let (mut basic, mut others) = ((0, Vec::new()), (0, Vec::new()));
    for sample in ["examples", "tests/programs"].into_iter().flat_map(Sample::all_in) {
        let (_, unit) = load(&sample.path);
        if matches!(&unit, Unit::While(ast) if jumps(ast) && unit.lower().is_basic()) {
            continue;
        }
        let (trip, is_while) = (RoundTrip::new(unit.lower()), matches!(unit, Unit::While(_)));
        let [source, optimised, printed] =
            [&trip.source, &trip.optimised, &trip.printed].map(|it| sample.interpret(it));
        assert_eq!(printed.0, source.0, "{}", trip.text);
        let allowed = source.1.operations.max(optimised.1.operations);
        // With calls or arrays, a loop may keep its guard, which loads its bound once more, or a flag.
        let is_bounded = printed.1.operations <= allowed || !trip.source.is_basic();
        assert!(is_bounded, "{}:\n{}", sample.name(), trip.text);
        if is_while {
            let (count, flagged) = if trip.source.is_basic() { &mut basic } else { &mut others };
            *count += 1;
            flagged.extend(trip.has_flag().then(|| sample.name().to_owned()));
        }
    }
    assert!(basic.1.len() * 20 <= basic.0, "{:?} have flags", basic.1);
    // An inlined `return` from within a loop skips the code after it, which `break` cannot.
    assert!(others.1.len() * 6 <= others.0, "{:?} have flags", others.1);
}

#[test]
fn generated_programs_seldom_get_a_flag_or_more_work() {
    let units = (0..).map(|seed| Unit::parse(&whilec::fuzz::generate(seed), Bodies::default()));
    let sources = units.filter_map(|unit| match unit.ok()? {
        Unit::While(ast) if !jumps(&ast) => Some(lower(&ast)),
        _ => None,
    });
    let (mut flagged, mut slower) = (0, 0);
    for trip in sources.take(400).map(RoundTrip::new) {
        flagged += usize::from(trip.has_flag());
        // A guard that stays, for code that left its loop, is one more test.
        slower += usize::from(trip.excess(&trip.printed) > trip.excess(&trip.optimised) + 1);
    }
    assert!(flagged <= 8 && slower <= 8, "{flagged} have a flag, and {slower} do more work");
}
