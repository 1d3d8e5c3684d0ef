//! Any graph of blocks and of calls, with values that cross the edges of a word in both directions,
//! under limits that it is likely to meet.

use std::collections::HashSet;
use std::fmt::Write;
use std::mem::discriminant;

use fastrand::Rng;
use whilec_ir::{BinOp, Relation};

use super::*;

const PROCEDURES: usize = 2;

struct Generator {
    random: Rng,
    /// Whether to use procedures, memory and checks.
    is_full: bool,
    text: String,
}

impl Generator {
    fn program(&mut self) -> String {
        self.text = "start: a = 1\nb = -5\nc = 77\nd = 4000000000\n".to_owned();
        if self.is_full {
            self.text += "@A = array 9\n";
        }
        // Shows the variables that the run has come to, however it goes.
        self.body("n = n + 1\nif n < 100 goto go else end\ngo:\n");
        self.text += if self.is_full {
            "end: return a, b, c, d, @A[]\n"
        } else {
            "end: return a, b, c, d\n"
        };
        for procedure in (0..PROCEDURES).filter(|_| self.is_full).collect::<Vec<_>>() {
            writeln!(self.text, "proc p{procedure}(depth, a, b):").unwrap();
            self.text += "start: if depth > 0 goto more else end\nmore: depth = depth - 1\n";
            self.body("n = n + 1\nif n < 3 goto go else end\ngo:\n");
            self.text += "end: return c\n";
        }
        std::mem::take(&mut self.text)
    }

    fn body(&mut self, way_out: &str) {
        if self.is_full {
            self.text += "T = array 9\n";
        }
        self.text += "goto l0\n";
        let blocks = self.random.usize(1..8);
        for block in 0..blocks {
            writeln!(self.text, "l{block}: {}", if block == 0 { way_out } else { "" }).unwrap();
            for _ in 0..self.random.u8(..5) {
                let inst = self.instruction();
                writeln!(self.text, "{inst}").unwrap();
            }
            let (test, next) = (self.test(), (block + 1) % blocks);
            // Mostly forward, or few runs would come to the way out.
            let other = if self.random.u8(..3) == 0 {
                self.random.usize(..blocks)
            } else {
                (next + 1) % blocks
            };
            let end = match self.random.u8(..6) {
                0 => format!("goto l{next}"),
                1 => {
                    let (dest, source) = (self.variable(), self.operand());
                    format!(
                        "if {test} goto m{block} else l{next}\nm{block}: {dest} = {source}\ngoto l{next}"
                    )
                }
                _ => format!("if {test} goto l{other} else l{next}"),
            };
            writeln!(self.text, "{end}").unwrap();
        }
    }

    fn instruction(&mut self) -> String {
        let (dest, lhs, rhs) = (self.variable(), self.operand(), self.operand());
        let op = BinOp::ALL[self.random.usize(..5)];
        let array = if self.random.bool() { "@A" } else { "T" };
        let (other, callee) = (self.variable(), self.random.usize(..PROCEDURES));
        let index = format!("$0 = {other} % 5\ni = $0 + 4\n");
        let depth = if self.text.contains("proc") { "depth" } else { "6" };
        match self.random.u8(..if self.is_full { 70 } else { 30 }) {
            0 => format!("write {lhs}"),
            1 => format!("read {dest}"),
            2..5 => format!("{dest} = {lhs}"),
            5..9 => format!("$0 = {lhs} {op} {rhs}\n{dest} = $0 % 1000003"),
            9..30 => format!("{dest} = {lhs} {op} {rhs}"),
            30..35 => format!("{index}{dest} = {array}[i]"),
            35..40 => format!("{index}{array}[i] = {lhs}"),
            40..44 => format!("$1 = {array}[i]\n{array}[i] = {lhs}\n{dest} = $1 {op} {rhs}"),
            44 => format!("{dest} = {array}[{other}]"),
            45 => format!("i = i + 3\n{array}[i] = {lhs}"),
            46..49 => format!("{dest} = @g"),
            49..52 => format!("@g = {lhs}"),
            52..54 => format!("{array} = array {}", self.random.u8(7..20)),
            54 => format!("assert {}", self.test()),
            55..58 => format!("call p{callee}({depth}, {lhs}, {rhs})"),
            58..62 => format!(
                "$1 = {lhs}\n$2 = call p{callee}({depth}, {other}, {rhs})\n{dest} = $1 + $2"
            ),
            _ => format!("{dest} = call p{callee}({depth}, {lhs}, {rhs})"),
        }
    }

    fn test(&mut self) -> String {
        format!("{} {} {}", self.operand(), Relation::ALL[self.random.usize(..6)], self.operand())
    }

    fn variable(&mut self) -> char {
        self.random.char('a'..='d')
    }

    fn operand(&mut self) -> String {
        match self.random.u8(..12) {
            0 => EDGES[self.random.usize(1..EDGES.len())].to_string(),
            1..5 => self.random.i64(1..9).to_string(),
            _ => self.variable().to_string(),
        }
    }

    fn limits(&mut self) -> Limits {
        let mut limits = Limits::default();
        (limits.fuel, limits.max_bits) = (Some(self.random.u64(..6000)), 300);
        limits.meter_big_integers = self.random.bool();
        match self.random.u8(..4) {
            0 => limits.max_depth = self.random.usize(..9),
            1 => limits.max_cells = self.random.usize(..250),
            _ => {}
        }
        limits
    }
}

/// The usage of `count` programs together, and the number of ways in which they ended.
fn check_programs(count: usize, is_full: bool) -> (Usage, usize) {
    let mut generator = Generator { random: Rng::with_seed(1), is_full, text: String::new() };
    let (mut total, mut endings) = (Usage::default(), HashSet::new());
    let scale = std::env::var("WHILEC_TEST_SCALE").map_or(1, |it| it.parse().expect("a number"));
    for _ in 0..count * scale {
        let (text, limits) = (generator.program(), generator.limits());
        let (outcome, usage) = check_within(&text, &EDGES.map(Int::from), &limits, Compile::Eager);
        total += usage;
        endings.insert(discriminant(&outcome.ending));
    }
    (total, endings.len())
}

#[test]
fn random_graphs_agree_with_the_interpreter() {
    let (usage, _) = check_programs(600, false);
    assert!(!is_supported() || usage.steps > 100_000, "{usage:?}");
}

#[test]
fn random_procedures_agree_with_the_interpreter() {
    let (usage, endings) = check_programs(600, true);
    assert!(!is_supported() || usage.steps > 100_000 && usage.unwound_calls > 1000, "{usage:?}");
    assert_eq!(endings, 9);
}
