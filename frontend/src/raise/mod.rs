//! From the IR back to structured While.
//!
//! 1. [`fold`] puts temporaries back into expressions, which gives a [`graph`] of statements.
//! 2. That graph gets its `and` and `or` back, and [`loops`] get their tests at the top.
//! 3. [`placement`] decides which part of the program each node goes in, and [`structure`] turns
//!    jumps into nesting. A jump that no nesting can express sets a variable, which later code tests.
//! 4. [`outline`] drops what came to nothing, and [`emit`] builds the syntax tree.

mod emit;
mod fold;
mod graph;
mod loops;
mod names;
mod outline;
mod placement;
mod structure;
mod symbolic;
mod terms;

use whilec_ir::{Diagnostic, Printer, Program};

use self::graph::Graph;
use self::outline::Outline;
use self::placement::Placement;
use crate::{Ast, MAX_NESTING};

/// How deeply `if` may nest within a loop, once free nesting has proved too deep.
const SHALLOW: usize = 16;

/// Translates `program` to While with the same behaviour.
///
/// Fails if a loop can be entered at two places, or if While has no way to write the name of an
/// input or an observed variable. The tree has [`Symbols`](whilec_ir::Symbols) of its own, and the
/// spans of the instructions.
pub fn raise(program: &Program) -> Result<Ast, Diagnostic> {
    check_reducible(program)?;
    let names = names::Names::new(program)?;
    let mut graph = Graph::new(program);
    loops::normalise(&mut graph, program.symbols());
    Ok(emit::emit(program, &graph, &outline(&graph), names))
}

/// The most natural outline that the parser's limit on nesting allows.
fn outline(graph: &Graph) -> Outline {
    let cfg = graph.cfg();
    let mut attempts = [usize::MAX, SHALLOW].into_iter().filter_map(|depth| {
        let placement = Placement::new(graph, &cfg, depth)?;
        Some(Outline::new(graph, structure::nested(graph, &placement)))
    });
    attempts
        .find(|outline| outline.height() <= MAX_NESTING)
        .unwrap_or_else(|| Outline::new(graph, structure::dispatch_loop(graph, &cfg)))
}

fn check_reducible(program: &Program) -> Result<(), Diagnostic> {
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
