//! The shapes that have procedures. Each writes about `size` statements.

use super::region::region;
use super::source::Source;
use super::{INPUTS, MODULUS};

pub(super) fn called_twice(out: &mut Source, size: usize) {
    const STATEMENTS_A_PROCEDURE: usize = 6;
    let count = (size / STATEMENTS_A_PROCEDURE).max(1);
    for index in 0..count {
        let factor = out.rng.u32(2..100);
        out.statement(format_args!("fun p{index}(x, y)"));
        out.block(|out| {
            out.statement(format_args!("x := (x * {factor} + y) % {MODULUS}"));
            out.statement(format_args!("if x > c then total := (total + x) % {MODULUS}"));
            out.statement(format_args!("return x"));
        });
    }
    for index in 0..count {
        out.statement(format_args!("a := p{index}(a, b)"));
        out.statement(format_args!("b := p{index}(d, a)"));
    }
    out.statement(format_args!("write a, b, total"));
}

pub(super) fn large(out: &mut Source, size: usize) {
    const STATEMENTS_A_PROCEDURE: usize = 50;
    let count = (size / STATEMENTS_A_PROCEDURE).max(1);
    let names: Vec<String> = (0..8).map(|index| format!("v{index}")).collect();
    for index in 0..count {
        out.statement(format_args!("fun p{index}({})", INPUTS.join(", ")));
        out.block(|out| {
            out.statement(format_args!("var i1, i2, i3, {}", names.join(", ")));
            for (offset, name) in names.iter().enumerate() {
                let input = out.pick(&INPUTS);
                out.statement(format_args!("{name} := ({input} + {offset}) % {MODULUS}"));
            }
            region(out, STATEMENTS_A_PROCEDURE - names.len() - 1, &names, 3);
            out.statement(format_args!("return (v0 + v1 + v2 + v3) % {MODULUS}"));
        });
    }
    for index in 0..count {
        out.statement(format_args!("a := p{index}(a, b, c, d)"));
        out.statement(format_args!("b := p{index}(b, c, a, d)"));
    }
    out.statement(format_args!("write a, b"));
}

pub(super) fn chain(out: &mut Source, size: usize) {
    const STATEMENTS_A_PROCEDURE: usize = 3;
    let count = (size / STATEMENTS_A_PROCEDURE).max(1);
    for index in 0..count {
        let factor = out.rng.u32(2..100);
        out.statement(format_args!("fun p{index}(x)"));
        out.block(|out| {
            out.statement(format_args!("if x > c then total := (total + x) % {MODULUS}"));
            out.statement(format_args!(
                "return p{}((x * {factor} + b) % {MODULUS}) + x",
                index + 1
            ));
        });
    }
    out.statement(format_args!("fun p{count}(x)"));
    out.block(|out| out.statement(format_args!("return x + d")));
    out.statement(format_args!("write p0(a), total"));
}
