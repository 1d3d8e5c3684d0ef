use proptest::prelude::*;

use super::*;
use crate::testing::{programs, seeded};
use crate::{Declarations, Inst, InstKind, Operand, Origin, Symbols, Terminator};

/// Whether a walk from the entry that stops at assignments of `temp` meets a read of it.
fn is_read_unassigned(program: &Program, temp: Var) -> bool {
    let mut seen = vec![program.entry()];
    let mut pending = seen.clone();
    let mut is_read = false;
    'blocks: while let Some(block) = pending.pop() {
        for inst in program.insts(block) {
            inst.for_each_use(|var| is_read |= var == temp);
            if inst.def() == Some(temp) {
                continue 'blocks;
            }
        }
        program.for_each_terminator_use(block, |var| is_read |= var == temp);
        for &next in program.successors(block) {
            if !seen.contains(&next) {
                seen.push(next);
                pending.push(next);
            }
        }
    }
    is_read
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn agrees_with_a_plain_search(program in programs()) {
        let symbols = program.symbols();
        let mut temps = symbols.vars().filter(|&var| symbols.is_temp(var));
        let is_faulty = temps.any(|temp| is_read_unassigned(&program, temp));
        prop_assert_eq!(verify(&program).is_err(), is_faulty, "{}", program);
    }
}

fn complaint(damage: impl FnOnce(&mut Program, Block)) -> String {
    let mut program = Program::default();
    let entry = program.entry();
    damage(&mut program, entry);
    verify(&program).unwrap_err().to_string()
}

#[test]
fn refuses_what_is_not_the_programs_own() {
    let mut other = Symbols::default();
    let items = [
        Item::Value(other.named_var("x").into()),
        Item::Value(other.constant(i64::MAX).into()),
        Item::Text(other.intern_text("hello")),
    ];
    for item in items {
        let write = Inst::new(InstKind::Write([item].into()), Origin::default());
        assert_eq!(
            complaint(|program, entry| program.insts_mut(entry).push(write)),
            "instruction 1 of block `b0` uses a variable, constant or text of another program"
        );
    }
    assert_eq!(
        complaint(|program, entry| program.set_terminator(entry, Terminator::Goto(Block::new(1)))),
        "instruction 1 of block `b0` jumps to a block that does not exist"
    );
}

#[test]
fn refuses_an_observed_temporary() {
    let message = complaint(|program, _| {
        let temp = program.symbols_mut().new_temp();
        program.set_observed([temp]);
    });
    assert_eq!(message, "the program observes something other than its named variables");
}

#[test]
fn refuses_procedures_that_do_not_fit() {
    let damaged = |damage: fn(&mut Program, Body)| {
        let mut program = crate::parse("a: x = call f(1)\nreturn\nproc f(n): b: return n").unwrap();
        let (f, _) = program.bodies().last().unwrap();
        damage(&mut program, f);
        verify(&program).unwrap_err().to_string()
    };
    assert_eq!(
        damaged(|program, _| program.retain_procedures(|_| false)),
        "instruction 1 of block `a` is wrong: no procedure is called `f`"
    );
    assert_eq!(
        damaged(|program, f| program.body_mut(f).symbols_mut().set_parameters([])),
        "instruction 1 of block `a` is wrong: `f` takes 0 arguments, and is given 1"
    );
    assert_eq!(
        damaged(|program, f| *program.body_mut(f) = Program::default()),
        "in `f`, the list of parameters is missing"
    );
    assert_eq!(
        damaged(|program, f| {
            let store = Op::Store(Place::Global(Declarations::default().global("g")), Operand::ONE);
            let entry = program.entry();
            program.body_mut(f).insts_mut(entry).push(Inst::from_op(store, Origin::default()));
        }),
        "in `f`, instruction 1 of block `b` uses a variable, constant or text of another program"
    );
}

#[test]
fn a_body_from_another_program_is_refused() {
    let mut program = crate::parse("a: call f()\n return\nproc f():\na: return").unwrap();
    let donor = crate::parse("a: call f()\n return\nproc f():\na: @g = 7\n return").unwrap();
    let (name, body) = donor.bodies().last().unwrap();
    *program.body_mut(name) = body.clone();
    assert!(verify(&program).unwrap_err().to_string().contains("those of another program"));
}

#[test]
fn a_format_that_hides_an_operation_is_refused() {
    let program = crate::parse("a: A = array 3\n x = @g\n return").unwrap();
    let array = program.symbols().lookup("A").unwrap();
    for (index, kind) in
        [(0, InstKind::Read(array)), (1, InstKind::Write([Item::Value(array.into())].into()))]
    {
        let mut program = program.clone();
        program.inst_mut(Location::new(program.entry(), index)).kind = kind;
        assert!(verify(&program).unwrap_err().to_string().contains("format of another operation"));
    }
}

#[test]
fn two_integers_of_one_name_are_no_results() {
    let mut program = crate::parse("a: x = 3\n return x").unwrap();
    let (first, second) = (program.observed()[0], program.symbols_mut().new_local("x"));
    program.set_observed([first, second]);
    assert!(verify(&program).is_err());
}
