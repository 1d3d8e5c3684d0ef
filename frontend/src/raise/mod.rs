//! From the IR back to structured While.
//!
//! [`globals`] and [`names`] say what everything is called. Then, for each body:
//!
//! 1. [`fold`] puts temporaries back into expressions, which gives a [`graph`] of statements.
//! 2. [`reshape`] gives that its `and` and `or` back, and each loop one test, at its top.
//! 3. [`placement`] decides which part of the body each node goes in, and [`structure`] turns
//!    jumps into nesting. A jump that no nesting can express sets a variable, which later code tests.
//! 4. [`outline`] drops what came to nothing, and [`emit`] builds the syntax tree.

mod action;
mod effects;
mod emit;
mod fold;
mod globals;
mod graph;
mod names;
mod outline;
mod placement;
mod refusals;
mod reshape;
mod structure;
mod trees;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use whilec_ir::{Array, Diagnostic, Op, Operand, Origin, Proc, Program, Span, Symbols};

use self::action::Action;
use self::emit::Emitter;
use self::globals::{Globals, reachable_insts};
use self::graph::{Dialect, Graph};
use self::names::{Names, Scope};
use self::outline::Outline;
use self::placement::Placement;
use self::structure::Structure;
use self::trees::ExprTree;
use crate::ast::{Builder, Expr, Header, Mode, Observation, Parameter, Stmt};
use crate::{Ast, MAX_NESTING};

/// How deeply `if` may nest within a loop, once free nesting has proved too deep.
const SHALLOW: usize = 16;
/// How often joins are split. A copy may itself hold a join that does not nest.
const MAX_SPLITS: usize = 4;

/// Translates `program` to While with the same behaviour.
///
/// Fails if While has no way to write the name of an input or a result, or if a procedure makes a
/// global array. A program without procedures, memory and checks gets no `break`, and fails too if
/// a loop can be entered at two places. The tree has [`Symbols`] of its own, and the spans of the
/// instructions.
pub fn raise(program: &Program) -> Result<Ast, Diagnostic> {
    let is_core = program.procedures().len() == 0 && program.is_basic();
    if is_core {
        refusals::check_reducible(program)?;
    }
    refusals::check_arrays(program)?;
    let (globals, mut builder) = (Globals::new(program), Builder::new(Symbols::default()));
    let (names, scope) = Names::new(program, &globals, builder.symbols())?;
    for (procedure, body) in program.procedures() {
        raise_procedure(procedure, body, &names, &mut builder);
    }
    let dialect = if is_core { Dialect::Core } else { Dialect::Full };
    raise_main(program, dialect, &globals, (&names, scope), &mut builder);
    Ok(builder.finish_verbatim().expect("what is raised has no static error"))
}

fn raise_main(
    program: &Program,
    dialect: Dialect,
    globals: &Globals,
    (names, scope): (&Names, Scope),
    builder: &mut Builder,
) {
    for &global in &globals.zeroed {
        let zero = builder.expr(Expr::Const(whilec_ir::Const::ZERO), Span::default());
        builder.stmt(Stmt::Assign(names.global(global), zero), Origin::default());
    }
    let (graph, outline) = outline(|| Graph::new(program, &globals.merged, dialect));
    let mut emitter = Emitter::new(&graph, builder, names, scope);
    let procedures = program.procedures().flat_map(|(_, body)| used_arrays(body));
    let shared = procedures.filter(|array| matches!(array, Array::Global(_)));
    let arrays =
        used_arrays(program).chain(shared).chain(program.observed_arrays().iter().copied());
    declare_unmade(program, arrays, &mut emitter);
    emitter.outline(&outline);
    let mut observed: Vec<_> = program.observed().iter().map(|&var| emitter.var(var)).collect();
    observed.extend(program.observed_arrays().iter().map(|&array| emitter.array(array)));
    builder
        .observe(Observation::Only(observed.into_iter().map(|it| (it, Span::default())).collect()));
}

fn raise_procedure(procedure: Proc, body: &Program, names: &Names, builder: &mut Builder) {
    let (mut scope, span) = (names.scope_of(body, builder.symbols()), Span::default());
    let parameters: IndexSet<_, FxBuildHasher> =
        body.symbols().parameters().map(|var| scope.of(var, builder.symbols())).collect();
    // A call may keep the result of a procedure that has no `return` to name one.
    let never_returns = body.blocks().all(|block| !body.successors(block).is_empty());
    builder.open_procedure(Header {
        name: names.procedure(procedure).into(),
        span,
        parameters: parameters
            .iter()
            .map(|&name| Parameter { name, mode: Mode::Val, span })
            .collect(),
        is_function: !body.observed().is_empty() || never_returns,
        is_all_local: false,
        entry: Origin::default(),
    });
    let (graph, outline) = outline(|| Graph::new(body, &FxHashMap::default(), Dialect::Full));
    let mut emitter = Emitter::new(&graph, builder, names, scope);
    declare_unmade(
        body,
        used_arrays(body).filter(|it| matches!(it, Array::Local(_))),
        &mut emitter,
    );
    emitter.outline(&outline);
    let locals = emitter.into_own_vars().filter(|name| !parameters.contains(name));
    locals.for_each(|name| builder.declare(name, span));
    builder.close_procedure(Origin::default());
}

fn used_arrays(body: &Program) -> impl Iterator<Item = Array> {
    reachable_insts(body).filter_map(|inst| inst.op().array())
}

/// While wants every array declared, so those of `arrays` that `body` never makes get no cells.
fn declare_unmade(body: &Program, arrays: impl Iterator<Item = Array>, emitter: &mut Emitter) {
    let making =
        reachable_insts(body).map(|inst| inst.op()).filter(|op| matches!(op, Op::NewArray(..)));
    let mut declared: FxHashSet<_> = making.filter_map(Op::array).collect();
    for array in arrays.filter(|&array| declared.insert(array)) {
        emitter.action(&Action::NewArray(array, ExprTree::Leaf(Operand::ZERO)), Span::default());
    }
}

/// The most natural outline of a body that the parser's limit on nesting allows.
fn outline(new_graph: impl Fn() -> Graph) -> (Graph, Outline) {
    let mut graph = new_graph();
    if let Some(outline) = nested_outline(&mut graph) {
        return (graph, outline);
    }
    let mut graph = new_graph();
    reshape::for_dispatch(&mut graph);
    let outline = Outline::new(&graph, structure::dispatch_loop(&graph, &graph.cfg()));
    (graph, outline)
}

fn nested_outline(graph: &mut Graph) -> Option<Outline> {
    Placement::is_possible(&graph.cfg()).then_some(())?;
    reshape::for_nesting(graph);
    let mut structure = nest(graph, usize::MAX)?;
    for _ in 0..MAX_SPLITS {
        if structure.guarded.is_empty() || !reshape::avoid_guards(graph, &structure.guarded) {
            break;
        }
        structure = nest(graph, usize::MAX)?;
    }
    // The brackets of a procedure are one level.
    let limit = MAX_NESTING - usize::from(graph.symbols.is_procedure());
    let fitting =
        |structure| Some(Outline::new(graph, structure)).filter(|it| it.height() <= limit);
    fitting(structure).or_else(|| fitting(nest(graph, SHALLOW)?))
}

/// Nests `graph` with at most `max_depth` arms round one another in any one loop.
fn nest(graph: &Graph, max_depth: usize) -> Option<Structure> {
    let cfg = graph.cfg();
    Placement::is_possible(&cfg)
        .then(|| structure::nested(graph, &Placement::new(graph, &cfg, max_depth)))
}
