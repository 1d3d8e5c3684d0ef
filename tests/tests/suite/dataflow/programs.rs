//! The programs that the properties are tried on.

use std::fmt::Write;

use cranelift_entity::EntityRef;
use fastrand::Rng;
use whilec::Unit;
use whilec::frontend::{Bodies, Labelled};
use whilec::ir::flow::FlowGraph;
use whilec::ir::{Block, Int, Location, Program};

use super::{for_seeds, pick};

const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];

/// Numbers whose sums and products leave 64 bits, and whose differences and quotients come back.
const EDGES: [&str; 8] = [
    "3037000500",
    "4611686018427387904",
    "9223372036854775805",
    "9223372036854775806",
    "9223372036854775807",
    "9223372036854775808",
    "18446744073709551616",
    "340282366920938463463374607431768211456",
];

/// A small number, or one time in `edge_odds` one near or past the end of a machine word.
pub(super) fn number(rng: &mut Rng, edge_odds: u8) -> Int {
    if rng.u8(..edge_odds) > 0 {
        return rng.i64(-3..=4).into();
    }
    format!("{}{}", pick(rng, &["", "-"]), pick(rng, &EDGES)).parse().expect("it is an integer")
}

/// One of the fuzzer's programs: While, or IR that is made from it.
fn fuzzed(rng: &mut Rng) -> Unit {
    Unit::parse(&whilec::fuzz::generate(rng.u64(..)), Bodies::default()).expect("it is valid")
}

/// IR whose jumps go anywhere: it may have irreducible and endless loops, unreachable blocks,
/// jumps to the entry, and several returns or none.
fn arbitrary_graph(rng: &mut Rng) -> Program {
    let (blocks, edge_odds) = (rng.usize(1..=12), pick(rng, &[2, 5, 255]));
    let operand = |rng: &mut Rng| match rng.u8(..5) {
        0 | 1 => number(rng, edge_odds).to_string(),
        _ => pick(rng, &VARIABLES).to_owned(),
    };
    // With few operations to choose from, the same one comes up on several paths.
    let operations: Vec<String> = (0..rng.usize(2..10))
        .map(|_| {
            format!("{} {} {}", operand(rng), pick(rng, &["+", "-", "*", "/", "%"]), operand(rng))
        })
        .collect();
    let mut text = String::new();
    for block in 0..blocks {
        writeln!(text, "b{block}:").unwrap();
        for _ in 0..rng.usize(..4) {
            let var = pick(rng, &VARIABLES);
            match rng.u8(..12) {
                0 => writeln!(text, "read {var}"),
                1 => writeln!(text, "write {var}"),
                2..6 => writeln!(text, "{var} = {}", operand(rng)),
                _ => writeln!(text, "{var} = {}", pick(rng, &operations)),
            }
            .unwrap();
        }
        let anywhere = rng.usize(..blocks);
        let onward = if rng.u8(..4) == 0 { rng.usize(..blocks) } else { (block + 1) % blocks };
        let relation = pick(rng, &["<", "<=", ">", ">=", "==", "!="]);
        match rng.u8(..if block + 1 == blocks { 2 } else { 12 }) {
            0 => writeln!(text, "return a, b"),
            1..4 => writeln!(text, "goto b{onward}"),
            _ => {
                let (lhs, rhs) = (pick(rng, &VARIABLES), operand(rng));
                writeln!(text, "if {lhs} {relation} {rhs} goto b{anywhere} else b{onward}")
            }
        }
        .unwrap();
    }
    whilec::ir::parse(&text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

/// Something that holds of labelled source and of IR alike.
pub(super) trait Property {
    fn check(&mut self, graph: &impl FlowGraph, rng: &mut Rng);
}

/// Checks `property` on `count` programs, half of them the fuzzer's and half arbitrary graphs.
pub(super) fn check_on_programs(count: u64, property: &mut impl Property) {
    for_seeds(count, |rng| match any(rng) {
        Unit::While(ast) if rng.bool() => property.check(&Labelled::new(&ast), rng),
        unit => property.check(&unit.lower(), rng),
    });
}

pub(super) fn any(rng: &mut Rng) -> Unit {
    if rng.bool() { fuzzed(rng) } else { Unit::Ir(arbitrary_graph(rng)) }
}

pub(super) fn blocks(graph: &impl FlowGraph) -> impl Iterator<Item = Block> {
    (0..graph.block_count()).map(Block::new)
}

/// The reachable statements.
pub(super) fn statements(graph: &impl FlowGraph) -> Vec<Location> {
    let of = |&block| (0..graph.statement_count(block)).map(move |it| Location::new(block, it));
    graph.cfg().order().iter().flat_map(of).collect()
}
