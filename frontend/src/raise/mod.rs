//! From the IR back to structured While.
//!
//! 1. [`fold`] puts temporaries back into expressions, which gives a [`graph`] of statements.
//! 2. That graph gets its `and` and `or` back, and [`reshape`] gives each loop one test, at its top.
//! 3. [`placement`] decides which part of the program each node goes in, and [`structure`] turns
//!    jumps into nesting. A jump that no nesting can express sets a variable, which later code tests.
//! 4. [`outline`] drops what came to nothing, and [`emit`] builds the syntax tree.

mod emit;
mod fold;
mod graph;
mod names;
mod outline;
mod placement;
mod reshape;
mod structure;
mod trees;

use whilec_ir::{Diagnostic, Printer, Program};

use self::graph::Graph;
use self::outline::Outline;
use self::placement::Placement;
use self::structure::Structure;
use crate::{Ast, MAX_NESTING};

/// How deeply `if` may nest within a loop, once free nesting has proved too deep.
const SHALLOW: usize = 16;
/// How often joins are split. A copy may itself hold a join that does not nest.
const MAX_SPLITS: usize = 4;

/// Translates `program` to While with the same behaviour.
///
/// Fails if a loop can be entered at two places, or if While has no way to write the name of an
/// input or an observed variable. The tree has [`Symbols`](whilec_ir::Symbols) of its own, and the
/// spans of the instructions.
pub fn raise(program: &Program) -> Result<Ast, Diagnostic> {
    check_reducible(program)?;
    let names = names::Names::new(program)?;
    let mut graph = Graph::new(program);
    reshape::normalise_loops(&mut graph);
    let outline = outline(&mut graph);
    Ok(emit::emit(program, &graph, &outline, names))
}

/// The most natural outline that the parser's limit on nesting allows.
fn outline(graph: &mut Graph) -> Outline {
    let mut structure = nest(graph, usize::MAX);
    for _ in 0..MAX_SPLITS {
        let Some(attempt) = &structure else { break };
        if attempt.guarded.is_empty() || !reshape::split_joins(graph, &attempt.guarded) {
            break;
        }
        structure = nest(graph, usize::MAX);
    }
    let fitting =
        |structure| Some(Outline::new(graph, structure)).filter(|it| it.height() <= MAX_NESTING);
    structure
        .and_then(fitting)
        .or_else(|| nest(graph, SHALLOW).and_then(fitting))
        .unwrap_or_else(|| Outline::new(graph, structure::dispatch_loop(graph, &graph.cfg())))
}

/// Nests `graph` with at most `max_depth` arms round one another in any one loop.
fn nest(graph: &Graph, max_depth: usize) -> Option<Structure> {
    let cfg = graph.cfg();
    Some(structure::nested(graph, &Placement::new(graph, &cfg, max_depth)?))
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
