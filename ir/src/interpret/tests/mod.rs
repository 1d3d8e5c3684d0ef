mod calls_and_memory;

use super::*;
use crate::parse;
use crate::run::{Ending, InputError, MemoryConsole};

fn run(text: &str, input: &[&str], limits: &Limits) -> (Outcome, Vec<String>) {
    let mut console = MemoryConsole::new(input.iter().map(|text| text.parse().unwrap()));
    let outcome = Executable::new(&parse(text).unwrap()).run(&[], &mut console, limits);
    (outcome, console.lines)
}

fn fuel(steps: u64) -> Limits {
    Limits { fuel: Some(steps), ..Limits::default() }
}

fn watchful() -> Limits {
    Limits { detect_cycles: true, ..fuel(1_000_000) }
}

const FACTORIAL: &str = "
    a: read n
       f = 1
       goto b
    b: if n > 1 goto c else d
    c: f = f * n
       n = n - 1
       goto b
    d: write \"f is\", f
       return n";

#[test]
fn computes_exactly_and_counts_its_work() {
    let (Outcome { ending, counts, .. }, lines) = run(FACTORIAL, &["25"], &Limits::default());
    assert_eq!(lines, ["f is 15511210043330985984000000"]);
    assert!(matches!(ending, Ending::Finished(results) if results[0].1 == Int::ONE));
    assert_eq!((counts.operations, counts.copies, counts.steps), (75, 1, 102));
}

#[test]
fn fuel_allows_exactly_that_many_steps() {
    assert!(matches!(run(FACTORIAL, &["25"], &fuel(102)).0.ending, Ending::Finished(_)));
    for steps in 0..102 {
        let (outcome, _) = run(FACTORIAL, &["25"], &fuel(steps));
        assert_eq!((outcome.ending, outcome.counts.steps), (Ending::OutOfFuel, steps));
    }
}

const EDGES: [&str; 10] = [
    "-1",
    "2",
    "-4611686018427387904",
    "9223372036854775807",
    "9223372036854775808",
    "-9223372036854775808",
    "-9223372036854775809",
    "340282366920938463463374607431768211456",
    "170141183460469231731687303715884105727",
    "-170141183460469231731687303715884105728",
];

fn edge_pairs() -> impl Iterator<Item = ([&'static str; 2], [Int; 2])> {
    let pairs = EDGES.into_iter().flat_map(|a| EDGES.map(|b| [a, b]));
    pairs.map(|pair| (pair, pair.map(|text| text.parse().unwrap())))
}

#[test]
fn a_result_may_replace_either_operand() {
    for ((input, [a, b]), op) in
        edge_pairs().flat_map(|it| crate::BinOp::ALL.map(|op| (it.clone(), op)))
    {
        for (dest, rhs, value) in [("a", "b", &b), ("b", "b", &b), ("c", "b", &b), ("a", "a", &a)] {
            let text =
                format!("l: read a\nread b\nc = b\n{dest} = a {op} {rhs}\nwrite {dest}\nreturn");
            let expected = op.eval(&a, value, 1000).unwrap().to_string();
            assert_eq!(run(&text, &input, &Limits::default()).1, [expected], "{text} {input:?}");
        }
    }
}

#[test]
fn every_relation_orders_words_and_big_integers() {
    for (input, [a, b]) in edge_pairs() {
        for relation in crate::Relation::ALL {
            let text = format!(
                "l: read a\nread b\nif a {relation} b goto y else n\ny: write 1\ngoto n\nn: return"
            );
            let (_, lines) = run(&text, &input, &Limits::default());
            assert_eq!(!lines.is_empty(), relation.holds(a.cmp(&b)), "{a} {relation} {b}");
        }
    }
}

#[test]
fn a_long_run_crosses_the_edge_of_a_word_both_ways() {
    let text = "
        wait: n = n + 1
              if n < 50000 goto wait else edge
        edge: x = -9223372036854775807 - 1
              y = x / -1
              z = y
              write x, y, z
              y = 1
              z = z - 1
              x = x % -1
              write x, y, z
              return";
    let lines =
        ["-9223372036854775808 9223372036854775808 9223372036854775808", "0 1 9223372036854775807"];
    assert_eq!(run(text, &[], &Limits::default()).1, lines);
}

#[test]
fn failures_name_their_instruction() {
    let text = "l: read x\ny = 7 % x\ny = x * x\nreturn";
    let limits = Limits { max_bits: 70, ..Limits::default() };
    let ending = |input: &[&str]| run(text, input, &limits).0.ending;
    let program = parse(text).unwrap();
    let origin = |index: usize| program.insts(program.entry())[index].origin;
    assert_eq!(ending(&[]), Ending::BadInput(InputError::Exhausted, origin(0)));
    assert_eq!(ending(&[EDGES[7]]), Ending::TooLarge(origin(0)));
    assert_eq!(ending(&["0"]), Ending::DivisionByZero(origin(1)));
    assert_eq!(ending(&[EDGES[3]]), Ending::TooLarge(origin(2)));
}

#[test]
fn start_values_of_variables_that_the_program_lacks_are_ignored() {
    let program = parse("a: y = x + 1\nwrite y\nreturn").unwrap();
    // As after a pass, which adds temporaries to its own copy.
    let mut later = program.symbols().clone();
    let start = [(); 3].map(|()| (later.new_temp(), Int::from(7)));
    let mut console = MemoryConsole::default();
    Executable::new(&program).run(&start, &mut console, &Limits::default());
    assert_eq!(console.lines, ["1"]);
}

#[test]
fn metering_stops_repeated_squaring_early() {
    let text = "a: x = 3\ngoto b\nb: x = x * x\ngoto b";
    let (outcome, _) = run(text, &[], &Limits { meter_big_integers: true, ..fuel(100_000) });
    assert_eq!((outcome.ending, outcome.counts.steps), (Ending::OutOfFuel, 100_000));
    assert!(outcome.counts.operations < 20);
}

#[test]
fn a_repeated_state_never_ends() {
    assert_eq!(run("a: goto a", &[], &watchful()).0.ending, Ending::Never { period: 0 });
    let text = "a: x = x + 1\nx = x % 70\ny = x * 99999999999999999999\nwrite y\ngoto a";
    assert_eq!(run(text, &[], &watchful()).0.ending, Ending::Never { period: 70 });
}

#[test]
fn a_run_that_changes_or_reads_is_no_cycle() {
    for step in ["1", "99999999999999999999"] {
        let text = format!("a: flag = 1 - flag\nx = x + {step}\ngoto a");
        assert_eq!(run(&text, &[], &watchful()).0.ending, Ending::OutOfFuel);
    }
    let (outcome, _) = run("a: read x\ngoto a", &["0"; 500], &watchful());
    assert!(matches!(outcome.ending, Ending::BadInput(..)));
}

#[test]
fn observers_see_every_block_and_every_step() {
    let program = parse(FACTORIAL).unwrap();
    let (executable, f) = (Executable::new(&program), program.symbols().lookup("f").unwrap());
    let console = || MemoryConsole::new([2.into()]);
    let mut blocks = Vec::new();
    executable.run_covering(&[], &mut console(), &watchful(), |block| blocks.push(block.as_u32()));
    assert_eq!(blocks, [0, 1, 2, 1, 3]);
    let mut seen = Vec::new();
    executable.run_watching(&[], &mut console(), &fuel(6), |machine| {
        let at = machine.location();
        seen.push(format!("{}.{}={}", at.block(), at.index(), machine.value(f)));
    });
    assert_eq!(seen, ["b0.0=0", "b0.1=0", "b0.2=1", "b1.0=1", "b2.0=1", "b2.1=2"]);
}
