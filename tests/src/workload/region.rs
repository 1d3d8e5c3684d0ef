//! Random code over a few variables, with constants, copies, repeats and dead stores.

use super::source::Source;
use super::{INPUTS, MODULUS};

/// Writes about `size` statements over `names`, with branches and loops up to `depth` deep.
pub(super) fn region(out: &mut Source, mut size: usize, names: &[String], depth: usize) {
    let mut computed = Vec::new();
    while size > 0 {
        let percentile = out.rng.u32(..100);
        if depth > 0 && size > 6 && percentile < 20 {
            let inner = out.rng.usize(3..=(size - 1).min(6 * depth));
            if percentile < 6 {
                out.counted(&format!("i{depth}"), 4, |out| {
                    region(out, inner - 2, names, depth - 1)
                });
            } else {
                branch(out, inner, names, depth - 1);
            }
            size -= inner;
        } else if percentile < 97 {
            let value = match percentile {
                ..82 => arithmetic(out, names, &mut computed),
                82..90 => out.pick(names).clone(),
                90.. => out.rng.u32(..100).to_string(),
            };
            let target = out.pick(names);
            out.statement(format_args!("{target} := {value}"));
        } else {
            let written = out.pick(names);
            out.statement(format_args!("write {written}"));
        }
        size -= 1;
    }
}

fn branch(out: &mut Source, size: usize, names: &[String], depth: usize) {
    let relation = out.pick(&["<", "<=", ">", ">=", "=", "!="]);
    let (lhs, rhs) = (out.pick(names), out.pick(names));
    out.branch(
        format_args!("{lhs} {relation} {rhs}"),
        |out| region(out, size.div_ceil(2), names, depth),
        |out| region(out, size / 2, names, depth),
    );
}

/// An expression round one of the last four that were `computed`; most often one is added first.
fn arithmetic(out: &mut Source, names: &[String], computed: &mut Vec<String>) -> String {
    if computed.is_empty() || out.rng.u32(..4) > 0 {
        let (lhs, op) = (out.pick(names), out.pick(&["+", "-", "*"]));
        let index = out.rng.usize(..names.len() + INPUTS.len());
        let rhs = names.get(index).map_or_else(|| INPUTS[index - names.len()], String::as_str);
        computed.push(format!("{lhs} {op} {rhs}"));
    }
    let recent = out.pick(last(computed, 4));
    format!("(({recent}) + {}) % {MODULUS}", out.pick(names))
}

/// The last `count` of `items`, or all if there are fewer.
pub(super) fn last<T>(items: &[T], count: usize) -> &[T] {
    &items[items.len().saturating_sub(count)..]
}
