//! The graphs of a program at one stage of its compilation, with one for each body.

use serde::Serialize;
use whilec_frontend::ast::ProcId;
use whilec_frontend::{Ast, Labelled, harmless};
use whilec_ir::{Body, Program, Var};

use super::drawable::{Drawable, IrBody, WhileBody, analyses_of_source};
use super::facts::Facts;
use super::graph::Graph;
use super::mentions::Scope;
use super::origins::Origins;
use crate::locations::locations;
use crate::tables::Listing;

/// A picture of more statements than this tells nobody anything.
const MAX_STATEMENTS: usize = 300;
/// These two keep the page small, however many procedures there are.
const MAX_TOTAL_STATEMENTS: usize = 1000;
const MAX_PROCEDURES: usize = 100;

#[derive(Serialize)]
pub(super) struct Stage {
    title: &'static str,
    /// The main body comes first.
    bodies: Vec<BodyGraph>,
    /// How many procedures follow those in `bodies`.
    unlisted: usize,
    /// The analyses of all bodies together. If there are none, each body has its own.
    analyses: Option<Vec<Facts>>,
}

#[derive(Serialize)]
struct BodyGraph {
    /// The main body has none.
    name: Option<String>,
    scope: Scope,
    #[serde(flatten)]
    graph: Graph,
}

impl Stage {
    /// The book's flow graphs of `ast`.
    pub(super) fn of_while(ast: &Ast, live_at_end: &[Var], origins: &Origins) -> Stage {
        let declarations = origins.declarations();
        let bodies = Labelled::bodies(ast).map(|(procedure, graph)| {
            let name = procedure.map(|it: ProcId| ast[it].name.to_string());
            let scope = Scope::of_source(ast, procedure, declarations);
            (name, scope, WhileBody { ast, graph, declarations, live_at_end })
        });
        let stage = Stage::new("Source", ast.procedures().len(), bodies, origins);
        let is_drawn = stage.bodies.iter().any(|body| matches!(body.graph, Graph::Drawn { .. }));
        let is_wanted = is_drawn && ast.has_procedures();
        Stage {
            analyses: is_wanted.then(|| analyses_of_source(ast, live_at_end, origins.outside)),
            ..stage
        }
    }

    pub(super) fn of_ir(title: &'static str, program: &Program, origins: &Origins) -> Stage {
        let bodies = program.bodies().map(|(body, code)| {
            let name = match body {
                Body::Main => None,
                Body::Procedure(procedure) => Some(code.symbols().show(procedure)),
            };
            let scope = Scope::of_ir(body);
            (name, scope, IrBody::new(scope, code))
        });
        Stage::new(title, program.procedures().len(), bodies, origins)
    }

    fn new(
        title: &'static str,
        procedure_count: usize,
        bodies: impl Iterator<Item = (Option<String>, Scope, impl Drawable)>,
        origins: &Origins,
    ) -> Stage {
        let mut total = 0;
        let bodies = bodies.take(1 + MAX_PROCEDURES).map(|(name, scope, body)| {
            let size = locations(body.listing().graph()).count();
            let graph = if size > MAX_STATEMENTS {
                Graph::too_large(format_args!("it has {size} statements, and the limit is {MAX_STATEMENTS}"))
            } else if total + size > MAX_TOTAL_STATEMENTS {
                Graph::too_large(format_args!(
                    "with the bodies before it, it has over {MAX_TOTAL_STATEMENTS} statements in all"
                ))
            } else {
                total += size;
                Graph::draw(&body, origins)
            };
            BodyGraph { name: name.as_deref().map(harmless), scope, graph }
        });
        let unlisted = procedure_count.saturating_sub(MAX_PROCEDURES);
        Stage { title, bodies: bodies.collect(), unlisted, analyses: None }
    }
}
