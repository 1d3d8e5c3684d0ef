//! The programs that are not written as While, and the errors that say why.

use whilec_ir::{Array, Diagnostic, Op, Printer, Program};

use super::globals::reachable_insts;

/// An array that a procedure of While makes is its own.
pub(super) fn check_arrays(program: &Program) -> Result<(), Diagnostic> {
    for inst in program.procedures().flat_map(|(_, body)| reachable_insts(body)) {
        if let Op::NewArray(array @ Array::Global(_), _) = inst.op() {
            let message =
                "this program cannot be written as While: a procedure makes a global array";
            let name = program.symbols().array_name(array);
            return Err(Diagnostic::new(inst.origin.span(), message)
                .with_caption(format!("`int {name}[n]` would make a local one here"))
                .with_hint("make it in the main body"));
        }
    }
    Ok(())
}

pub(super) fn check_reducible(program: &Program) -> Result<(), Diagnostic> {
    let cfg = program.cfg();
    let loops = cfg.loops();
    let side_entry = |of| {
        let mut edges = cfg.blocks_of(of)[1..]
            .iter()
            .flat_map(|&to| cfg.predecessors(to).iter().map(move |&from| (from, to)));
        edges.find(|&(from, _)| !cfg.is_in_loop(from, of)).map(|edge| (loops.header(of), edge))
    };
    let Some((header, (from, to))) =
        loops.iter().filter(|&of| !loops.is_natural(of)).find_map(side_entry)
    else {
        return Ok(());
    };
    let [header, to] = [header, to].map(|block| Printer::new(program).label(block));
    let span = program.terminator_origin(from).span();
    Err(Diagnostic::new(span, "this program cannot be written as While: a loop has two entries")
        .with_caption(format!("this enters at `{to}`, and another jump enters at `{header}`"))
        .with_hint("the control flow is irreducible, but a `while` is entered only at its test"))
}
