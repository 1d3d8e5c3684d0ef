//! The solution of one analysis and the solver's way to it, from the [tables](crate::tables).

use std::collections::BTreeMap;

use serde::Serialize;
use whilec_frontend::harmless;
use whilec_ir::Label;
use whilec_passes::dataflow::Direction;

use crate::tables::{AnalysisKind, Fact, Refusal, Request, Steps, Tables, Update};

/// The most that one analysis of one graph may take. It keeps the page small enough to mail.
const MAX_TABLE_BYTES: usize = 2 << 20;
/// The page shows this many edges from the front of the worklist.
const SHOWN_EDGES: usize = 12;

/// The members of a fact. An unreachable statement has no fact.
type Members = Option<Vec<String>>;

#[derive(Serialize)]
pub(super) struct Facts {
    name: &'static str,
    title: &'static str,
    /// Why the steps, or the solution too, are left out.
    notice: Option<String>,
    solution: Option<Solution>,
    solver: Option<Solver>,
}

#[derive(Serialize)]
struct Solution {
    caption: String,
    is_forward: bool,
    /// The entry and exit fact of each label.
    sides: BTreeMap<u32, [Members; 2]>,
}

#[derive(Serialize)]
struct Solver {
    /// What flows into each label before the first step.
    start: BTreeMap<u32, Members>,
    worklist: Worklist,
    steps: Vec<Step>,
}

#[derive(Serialize)]
struct Step {
    edge: [u32; 2],
    /// The new fact at the edge's target, if it changed.
    fact: Members,
    worklist: Worklist,
}

#[derive(Serialize)]
struct Worklist {
    front: Vec<[u32; 2]>,
    length: usize,
}

impl Facts {
    pub(super) fn new(
        kind: AnalysisKind,
        tabulate: &impl Fn(Request) -> Result<Tables, Refusal>,
    ) -> Facts {
        let attempt = |steps| {
            let mut request = Request::new(kind);
            request.steps = steps;
            request.max_bytes = MAX_TABLE_BYTES;
            tabulate(request)
        };
        let (tables, notice) = match attempt(true) {
            Ok(tables) => (Some(tables), None),
            Err(Refusal::Procedures) => {
                let notice =
                    "Source with procedures is not analysed yet. Choose Lowered for the facts.";
                (None, Some(notice.to_owned()))
            }
            Err(refusal) => {
                let tables = attempt(false).ok();
                let missing = if tables.is_some() { "solver's steps" } else { "facts" };
                (tables, Some(format!("The {missing} are left out: {refusal}.")))
            }
        };
        let (solution, solver) = (tables.as_ref().map(solution), tables.as_ref().and_then(solver));
        Facts { name: kind.name(), title: kind.title(), notice, solution, solver }
    }
}

fn solution(tables: &Tables) -> Solution {
    let sides = tables
        .rows
        .iter()
        .map(|row| (row.label.as_u32(), [members(&row.facts.entry), members(&row.facts.exit)]));
    Solution {
        caption: harmless(&tables.caption()),
        is_forward: tables.direction == Direction::Forward,
        sides: sides.collect(),
    }
}

fn solver(tables: &Tables) -> Option<Solver> {
    let Some(Steps::Worklist { start, pending, updates }) = &tables.steps else { return None };
    let labels = tables.rows.iter().map(|row| row.label.as_u32());
    let step = |update: &Update| Step {
        edge: edge(update.edge),
        fact: update.fact.as_ref().and_then(members),
        worklist: worklist(&update.pending),
    };
    Some(Solver {
        start: labels.zip(start.iter().map(members)).collect(),
        worklist: worklist(pending),
        steps: updates.iter().map(step).collect(),
    })
}

fn members(fact: &Fact) -> Members {
    (*fact != Fact::Unreachable).then(|| fact.members().iter().map(|it| harmless(it)).collect())
}

fn worklist(pending: &[(Label, Label)]) -> Worklist {
    let front = pending.iter().take(SHOWN_EDGES).copied().map(edge).collect();
    Worklist { front, length: pending.len() }
}

fn edge((from, to): (Label, Label)) -> [u32; 2] {
    [from.as_u32(), to.as_u32()]
}
