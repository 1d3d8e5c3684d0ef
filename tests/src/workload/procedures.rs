//! The shapes that have procedures. Each writes about `size` statements.

use super::MODULUS;
use super::source::Source;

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
