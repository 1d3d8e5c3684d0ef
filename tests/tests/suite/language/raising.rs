//! From the IR back to While.

mod procedures;
mod work;

use std::fmt::Write;

use fastrand::Rng;
use whilec::frontend::{MAX_NESTING, lower, raise, semantics};
use whilec::ir::interpret::Executable;
use whilec::ir::run::{Ending, Limits, MemoryConsole, Outcome};
use whilec::ir::{self, Int, Program, Symbols};
use whilec::passes::{Level, Pipeline};

use super::parsed;

fn raised(program: &Program) -> String {
    raise(program).unwrap_or_else(|error| panic!("{error} in\n{program}")).to_string()
}

fn optimised(source: &str, level: Level) -> Program {
    let mut program = lower(&parsed(source));
    Pipeline::standard(level).run(&mut program);
    program
}

/// Runs `program` and its While text with `a`, `b` and `c` at `values`, and compares them.
/// Tells whether the run was conclusive.
fn compare(program: &Program, text: &str, values: [i64; 3], fuel: u64) -> bool {
    let ast = parsed(text);
    let start = |symbols: &Symbols| {
        // What raising adds must not rely on its start value.
        let names =
            ["a", "b", "c"].into_iter().zip(values).chain([("next", 1), ("t1", 5), ("g", 7)]);
        let bind = |(name, value)| Some((symbols.lookup(name)?, Int::from(value)));
        names.filter_map(bind).collect::<Vec<_>>()
    };
    let describe = |outcome: Outcome, symbols: &Symbols| match outcome.ending {
        Ending::Finished(state) => {
            let values =
                state.iter().map(|(var, value)| format!("{} = {value}\n", symbols.name(*var)));
            Some(format!("{}{:?}", values.collect::<String>(), outcome.arrays))
        }
        Ending::DivisionByZero(_) => Some("division by zero".to_owned()),
        Ending::BadInput(..) => Some("bad input".to_owned()),
        Ending::IndexOutOfRange { index, size, .. } => Some(format!("index {index} of {size}")),
        Ending::NegativeSize(size, _) => Some(format!("size {size}")),
        Ending::CheckFailed(check, _) => Some(check.keyword().to_owned()),
        _ => None,
    };
    let mut limits = Limits::default();
    (limits.fuel, limits.max_bits) = (Some(fuel), 256);
    let mut before = MemoryConsole::new((0..9).map(Int::from));
    let mut after = before.clone();
    let expected = Executable::new(program).run(&start(program.symbols()), &mut before, &limits);
    let expected = describe(expected, program.symbols());
    limits.fuel = Some(if expected.is_some() { fuel * 100 } else { fuel / 4 });
    let actual = semantics::run(&ast, &start(ast.symbols()), &mut after, &limits);
    if expected.is_some() {
        assert_eq!((describe(actual, ast.symbols()), after), (expected, before), "{program}{text}");
        return true;
    }
    assert!(before.lines.iter().zip(&after.lines).all(|(a, b)| a == b), "{program}{text}");
    false
}

/// Random blocks, each of which may print its number, with jumps that mostly go forward.
fn random_graph(rng: &mut Rng) -> Program {
    let count = rng.usize(1..16);
    let mut text = "start:\n$9 = a\ngoto b0\n".to_owned();
    let operand = |rng: &mut Rng| ["a", "b", "c", "$9", "0", "1", "2", "-3"][rng.usize(..8)];
    for block in 0..count {
        let mut lines = vec![format!("b{block}:")];
        for _ in 0..rng.usize(..5).saturating_sub(1) {
            let [w, x, y, z] = [(); 4].map(|()| operand(rng));
            let (var, op) =
                (["a", "b", "c", "$9"][rng.usize(..4)], ["+", "-", "*", "/"][rng.usize(..4)]);
            lines.push(match rng.u8(..12) {
                0..3 => format!("write {block}, {x}"),
                3 => format!("{var} = {x}"),
                4..8 => format!("{var} = {var} + 1"),
                8 => format!("read {var}"),
                9 => format!("$0 = {w} {op} {x}\n$1 = {y} % {z}\n{var} = $1 - $0"),
                10 => format!("$0 = {w} {op} {x}\n{var} = {y}\nwrite $0"),
                _ => format!("$0 = 0 - {w}\n$1 = $0 * $0\n$0 = {x} {op} $1\n{var} = $0"),
            });
        }
        let [yes, no] = [(); 2].map(|()| match rng.u8(..5) {
            0 => rng.usize(..=block),
            _ => rng.usize(block + 1..=count.min(block + 4)),
        });
        let (x, relation, y) =
            (operand(rng), ["<", ">=", "==", "!="][rng.usize(..4)], operand(rng));
        lines.push(match rng.u8(..16) {
            0 => "return a, c".to_owned(),
            1..5 => format!("goto b{yes}"),
            5 => format!("$0 = {x} / b\nif $0 {relation} {y} goto b{yes} else b{no}"),
            _ => format!("if {x} {relation} {y} goto b{yes} else b{no}"),
        });
        writeln!(text, "{}", lines.join("\n")).unwrap();
    }
    ir::parse(&format!("{text}b{count}:\nreturn a, c\n")).unwrap()
}

#[test]
fn every_reducible_graph_keeps_its_behaviour() {
    let mut conclusive = 0;
    for seed in 0..4000 {
        let mut rng = Rng::with_seed(seed);
        let mut program = random_graph(&mut rng);
        if seed % 4 == 0 {
            Pipeline::standard(Level::O2).run(&mut program);
        }
        let cfg = program.cfg();
        let is_reducible = cfg.loops().iter().all(|of| cfg.loops().is_natural(of));
        let raised = raise(&program).map(|ast| ast.to_string());
        assert_eq!(raised.is_ok(), is_reducible, "{program}");
        for text in raised.iter().cycle().take(4) {
            let values = [(); 3].map(|()| rng.i64(-3..4));
            conclusive += usize::from(compare(&program, text, values, 300));
        }
    }
    assert!(conclusive > 8000, "only {conclusive} runs were conclusive");
}

#[test]
fn plain_programs_come_back_as_they_were() {
    let sources = [
        "y := x; z := 1; while y > 1 do (z := z * y; y := y - 1); y := 0",
        "write -(a + b) * (a - (b - c)) / -2, \"x\", a / b % c",
        "if a > 0 and (b > 0 or c / a > 1) and a != 4 then x := 1 else if b = 2 then x := 2 else read x",
        "while a < 9 or b < 9 do (while b < a do b := b + 1; if b > 2 then a := a + 1)",
        "observe a; while true do (read a; write a)",
        "observe none; if a / b > 0 then skip",
    ];
    for source in sources {
        assert_eq!(raised(&lower(&parsed(source))), parsed(source).to_string());
    }
}

#[test]
fn rotated_loops_are_plain_again() {
    let sources = [
        "read n; i := 0; while i < n do (write i; i := i + 1)",
        "i := 1; while i <= 100 do (write i; i := i + 1)",
        "while b != 0 do (c := a % b; a := b; b := c)",
        "while a > 0 and b > a do (write a; read a)",
        "while a * a < b do (while c < a do (write c; c := c + 1); a := a + 1)",
    ];
    for source in sources {
        assert_eq!(raised(&optimised(source, Level::O2)), parsed(source).to_string());
    }
}

#[test]
fn jumps_that_do_not_nest() {
    let sources = [
        // A search that leaves its loop early.
        "top: if a < b goto body else missing
         body: read t1
           if t1 == c goto found else step
         step: a = a + 1
           goto top
         found: write \"found\", a
           return
         missing: write \"missing\"
           return",
        // A loop that is tested in the middle.
        "top: read next
           $0 = next * next
           if $0 > 0 goto more else done
         more: write $0
           goto top
         done: return next",
        // Two arms that share a block.
        "top: if a > 0 goto left else right
         left: write 1
           if b > 0 goto shared else done
         right: write 2
           goto shared
         shared: if c > 0 goto last else done
         last: write 3
           goto done
         done: return",
    ];
    let texts = sources.map(|source| raised(&ir::parse(&source.replace(": ", ":\n")).unwrap()));
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn what_while_cannot_say_is_refused() {
    let refusal = |source| raise(&ir::parse(source).unwrap()).unwrap_err().message;
    assert!(refusal("s:\nif a > 0 goto l else r\nl:\ngoto r\nr:\ngoto l").contains("two entries"));
    assert!(refusal("s:\nwrite do\nreturn").contains("`do`"));
    assert!(refusal("s:\ndo = 1\nreturn do").contains("`do`"));
    assert_eq!(
        raised(&ir::parse("s:\nread do\nwrite do\nreturn").unwrap()),
        "read t1;\nwrite t1\n"
    );
}

#[test]
fn long_and_deep_programs_stay_within_the_limit_on_nesting() {
    let steps = |count, step: fn(usize) -> String| (0..count).map(step).collect::<String>();
    let ladder =
        steps(3000, |n| format!("b{n}:\nwrite {n}\nif a > {n} goto b{} else b3000\n", n + 1));
    let heads = steps(1500, |n| format!("h{n}:\nwrite {n}\ngoto h{}\n", n + 1));
    let tails =
        steps(1500, |n| format!("t{n}:\nb = b + 1\nif b < 9 goto h{} else t{}\n", 1499 - n, n + 1));
    let horner =
        steps(3000, |n| format!("${} = ${n} * 1\n${} = b - ${}\n", n + 9000, n + 1, n + 9000));
    let graphs = [
        format!("{ladder}b3000:\nreturn a"),
        format!("{heads}h1500:\ngoto t0\n{tails}t1500:\nreturn b"),
        format!("s:\n$0 = a\n{horner}write $3000\nreturn"),
    ];
    let sources = [
        format!("write a{}", " + a".repeat(100_000)),
        steps(20_000, |n| format!("if a = {n} then {} else ", ["skip", "write a"][n % 2])) + "skip",
        format!("if {}a = 0 then write 1", "a > b or ".repeat(20_000)),
        format!("{}a := 0", "while a > 0 do ".repeat(MAX_NESTING)),
    ];
    let graphs = graphs.iter().map(|text| ir::parse(text).unwrap());
    for program in graphs.chain(sources.iter().map(|source| lower(&parsed(source)))) {
        assert!(compare(&program, &raised(&program), [2501, 2, 3], 1_000_000));
    }
}

#[test]
fn an_empty_line_is_written_as_an_empty_text() {
    let program = ir::parse("b0:\n write\n return").unwrap();
    assert_eq!(raised(&program), "write \"\"\n");
}
