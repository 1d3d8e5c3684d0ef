//! The graphs of a program at one stage of its compilation, with one for each body.

use serde::Serialize;
use whilec_frontend::{Ast, Labelled, Language, harmless};
use whilec_ir::{Body, Program, Var};

use super::graph::Graph;
use super::mentions::{Mentions, Scope};
use super::origins::Origins;
use super::tokens;
use crate::tables::{Request, Row, Tables};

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
    /// The book's flow graph of `ast`.
    pub(super) fn of_while(ast: &Ast, live_at_end: &[Var], origins: &Origins) -> Stage {
        let graph = if ast.has_procedures() {
            let notice = "Source with procedures is not analysed yet. The graphs of its IR are.";
            Graph::Omitted { notice: notice.to_owned() }
        } else {
            Allowance::new().draw(ast.all_statements().len(), || {
                let mentions = origins.mentions();
                let tokens = |row: &Row| {
                    let found = origins.statement(row.span).and_then(|it| mentions.get(&it));
                    tokens::of_statement(
                        &row.statement,
                        Language::While,
                        found.cloned().unwrap_or_default(),
                    )
                };
                Graph::draw(&Labelled::new(ast), origins, tokens, |mut request: Request| {
                    request.live_at_end = live_at_end.to_vec();
                    Tables::of_source(ast, &request)
                })
            })
        };
        let bodies = vec![BodyGraph { name: None, scope: Scope::MAIN, graph }];
        Stage { title: "Source", bodies, unlisted: 0 }
    }

    pub(super) fn of_ir(title: &'static str, program: &Program, origins: &Origins) -> Stage {
        let mut allowance = Allowance::new();
        let body_graph = |(body, code): (Body, &Program)| {
            let scope = Scope::of_ir(body);
            let tokens = |row: &Row| {
                tokens::of_statement(
                    &row.statement,
                    Language::Ir,
                    Mentions::of_ir(scope, code, row.location),
                )
            };
            let graph = allowance.draw(code.size(), || {
                Graph::draw(code, origins, tokens, |request| Tables::of_ir(code, &request))
            });
            let name = match body {
                Body::Main => None,
                Body::Procedure(procedure) => Some(harmless(&code.symbols().show(procedure))),
            };
            BodyGraph { name, scope, graph }
        };
        let bodies = program.bodies().take(1 + MAX_PROCEDURES).map(body_graph).collect();
        Stage { title, bodies, unlisted: program.procedures().len().saturating_sub(MAX_PROCEDURES) }
    }
}

/// How many more statements the graphs of a stage may have.
struct Allowance(usize);

impl Allowance {
    fn new() -> Allowance {
        Allowance(MAX_TOTAL_STATEMENTS)
    }

    /// The graph that `draw` makes of a body with `size` statements, if that many are allowed.
    fn draw(&mut self, size: usize, draw: impl FnOnce() -> Graph) -> Graph {
        if size > MAX_STATEMENTS {
            Graph::too_large(format_args!(
                "it has {size} statements, and the limit is {MAX_STATEMENTS}"
            ))
        } else if size > self.0 {
            Graph::too_large(format_args!(
                "with those before it, it would pass the limit of {MAX_TOTAL_STATEMENTS} statements in all"
            ))
        } else {
            self.0 -= size;
            draw()
        }
    }
}
