//! Random programs for property tests: any graph, awkward names, and temporaries that may be
//! unassigned.

use cranelift_entity::EntityRef;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::{
    BinOp, Block, Expr, Inst, InstKind, Int, Item, Operand, Origin, Program, Relation, Symbols,
    Terminator, Test, Var,
};

const NAMES: [&str; 10] =
    ["goto", "return", "if", "else", "read", "write", "b1", "_", "größe", "变量"];
const TEXTS: [&str; 4] = ["", "a \"b\" \\n // c", "\n\t\r", "⟨σ⟩"];
const CONSTANTS: [&str; 4] = ["0", "-5", "-9223372036854775808", "123456789012345678901234567890"];

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

pub(crate) fn programs() -> impl Strategy<Value = Program> {
    let mut symbols = Symbols::default();
    let named = NAMES.map(|name| symbols.named_var(name)).to_vec();
    let temp = symbols.new_temp();
    let constants = CONSTANTS.map(|text| symbols.constant(text.parse::<Int>().unwrap()));
    let texts = TEXTS.map(|text| Item::Text(symbols.intern_text(text))).to_vec();
    let operands = named.iter().chain([&temp]).map(|&var| Operand::Var(var));
    let operand = select(operands.chain(constants.map(Operand::Const)).collect::<Vec<_>>());
    let dest = prop_oneof![select(named.clone()), Just(temp)];
    let insts = vec(insts(dest, operand.clone(), select(texts)), 0..3);
    let test = (operand.clone(), select(&Relation::ALL), operand)
        .prop_map(|(lhs, relation, rhs)| Test::new(lhs, relation, rhs));
    let block = (insts, test, 0..8, [0..100usize, 0..100]);
    (vec(block, 1..14), vec(select(named), 0..3), 0..=NAMES.len()).prop_map(
        move |(blocks, observed, labelled)| {
            let mut program = Program::new(symbols.clone());
            program.set_observed(observed);
            let count = blocks.len();
            for (index, (insts, test, shape, targets)) in blocks.into_iter().enumerate() {
                let block = if index == 0 { program.entry() } else { program.add_block() };
                let [yes, no] = targets.map(|target| Block::new(target % count));
                let terminator = match shape {
                    0 => Terminator::Return,
                    1 | 2 => Terminator::Goto(yes),
                    3 => Terminator::Branch(test, [yes, no]),
                    _ => Terminator::Branch(test, [yes, Block::new((index + 1) % count)]),
                };
                *program.insts_mut(block) = insts;
                program.set_terminator(block, terminator);
                if let Some(label) = NAMES[labelled..].get(index / 2).filter(|_| index % 2 == 0) {
                    program.set_block_name(block, label);
                }
            }
            program
        },
    )
}

fn insts(
    dest: impl Strategy<Value = Var> + Clone,
    operand: impl Strategy<Value = Operand> + Clone,
    text: impl Strategy<Value = Item>,
) -> impl Strategy<Value = Inst> {
    let expr = (operand.clone(), select(&BinOp::ALL), operand.clone())
        .prop_map(|(lhs, op, rhs)| Expr::new(lhs, op, rhs));
    let item = prop_oneof![operand.clone().prop_map(Item::Value), text];
    let kind = prop_oneof![
        (dest.clone(), operand).prop_map(|(dest, source)| InstKind::Copy(dest, source)),
        (dest.clone(), expr).prop_map(|(dest, expr)| InstKind::Binary(dest, expr)),
        dest.prop_map(InstKind::Read),
        vec(item, 0..3).prop_map(|items| InstKind::Write(items.into())),
    ];
    kind.prop_map(|kind| Inst::new(kind, Origin::default()))
}
