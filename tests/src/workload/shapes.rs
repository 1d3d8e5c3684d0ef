//! The shapes. Each writes about `size` statements.

use super::region::{last, region};
use super::source::Source;
use super::{INPUTS, MODULUS};

/// How many variables a region works on.
const WINDOW: usize = 20;

pub(super) fn mixed(out: &mut Source, size: usize, depth: usize) {
    let names = sliding(out, size, 95, depth);
    write_all(out, last(&names, WINDOW));
}

pub(super) fn wide(out: &mut Source, size: usize) {
    let names = sliding(out, size, 90, 4);
    write_all(out, &names);
}

/// Regions that each bring in five new variables. Returns all the variables.
fn sliding(out: &mut Source, size: usize, region_size: usize, depth: usize) -> Vec<String> {
    let mut names = INPUTS.map(String::from).to_vec();
    for _ in 0..(size / 100).max(1) {
        for _ in 0..5 {
            let (new, old) = (format!("v{}", names.len()), out.pick(last(&names, WINDOW)));
            out.statement(format_args!("{new} := ({old} + a) % {MODULUS}"));
            names.push(new);
        }
        region(out, region_size, last(&names[INPUTS.len()..], WINDOW), depth);
    }
    names
}

pub(super) fn nests(out: &mut Source, size: usize, depth: usize) {
    const STATEMENTS_A_LEVEL: usize = 8;
    let names = new_variables(out, WINDOW);
    let depth = depth.min(size / STATEMENTS_A_LEVEL).max(1);
    for _ in 0..(size / (STATEMENTS_A_LEVEL * depth)).max(1) {
        for level in (0..depth).rev() {
            out.open_counted(format_args!("n{level}"), 2);
            region(out, 5, &names, 0);
        }
        for level in 0..depth {
            out.close_counted(format_args!("n{level}"));
        }
    }
    write_all(out, &names);
}

pub(super) fn chain(out: &mut Source, size: usize) {
    let links = (size / 5).max(1);
    out.statement(format_args!("k0 := 1"));
    out.statement(format_args!("u0 := a"));
    for (old, new) in (0..links).zip(1..) {
        out.branch(
            format_args!("k{old} > 0"),
            |out| out.statement(format_args!("k{new} := k{old} + 1")),
            |out| out.statement(format_args!("k{new} := b")),
        );
        let threshold = out.rng.u32(..100);
        out.branch(
            format_args!("c > {threshold}"),
            |out| out.statement(format_args!("u{new} := u{old} + 1")),
            |_| {},
        );
    }
    out.statement(format_args!("write k{links}"));
}

pub(super) fn definitions(out: &mut Source, size: usize) {
    for index in 0..size / 4 {
        out.statement(format_args!("if a % {} = 1 then x := b + {index}", index + 2));
    }
    for index in 0..size / 4 {
        out.statement(format_args!("if s < c + {index} then s := (s * 3 + x) % {MODULUS}"));
    }
    out.statement(format_args!("write s"));
}

pub(super) fn else_if(out: &mut Source, size: usize) {
    let names = new_variables(out, WINDOW);
    out.statement(format_args!("if a < 0 then"));
    for index in 0..size / 3 {
        out.block(|out| region(out, 2, &names, 0));
        out.append(format_args!(" else if a = {index} then"));
    }
    out.block(|_| {});
    write_all(out, &names);
}

pub(super) fn live(out: &mut Source, size: usize) {
    let names = new_variables(out, (size / 4).max(1));
    for _ in &names {
        let [tested, target, operand] = [(); 3].map(|()| out.pick(&names));
        out.statement(format_args!("if {tested} > b then {target} := ({operand} + c) % {MODULUS}"));
    }
    write_all(out, &names);
}

fn new_variables(out: &mut Source, count: usize) -> Vec<String> {
    let names: Vec<_> = (0..count).map(|index| format!("v{index}")).collect();
    for (index, name) in names.iter().enumerate() {
        out.statement(format_args!("{name} := a + {index}"));
    }
    names
}

fn write_all(out: &mut Source, names: &[String]) {
    for name in names {
        out.statement(format_args!("write {name}"));
    }
}
