//! The solution of one analysis and the solver's way to it, from the [tables](crate::tables).

use std::collections::BTreeMap;

use serde::Serialize;
use whilec_frontend::harmless;
use whilec_passes::dataflow::Direction;

use crate::tables::{
    AnalysisKind, Edge, Fact, OutsideAnalysis, Point, Refusal, Request, Sides, Steps, Tables,
    Update,
};

/// The most that one analysis of one graph may take. It keeps the page small enough to mail.
const MAX_TABLE_BYTES: usize = 2 << 20;
/// The page shows this many edges from the front of the worklist.
const SHOWN_EDGES: usize = 12;

/// The members of a fact. An unreachable statement has no fact.
type Members = Option<Vec<String>>;

/// A label, or a label in a context as the tables write that: `2[9]`.
#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(untagged)]
enum Key {
    Label(u32),
    InContext(String),
}

impl Key {
    fn of(point: &Point) -> Key {
        match point.context[..] {
            [] => Key::Label(point.label.as_u32()),
            _ => Key::InContext(point.to_string()),
        }
    }
}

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
    /// The entry and exit fact of each label, and of each in each context.
    sides: BTreeMap<Key, [Members; 2]>,
}

#[derive(Serialize)]
struct Solver {
    /// What flows into each label before the first step.
    start: BTreeMap<Key, Members>,
    worklist: Worklist,
    steps: Vec<Step>,
}

#[derive(Serialize)]
struct Step {
    edge: [Key; 2],
    /// The new fact at the edge's target, if it changed.
    fact: Members,
    worklist: Worklist,
}

#[derive(Serialize)]
struct Worklist {
    front: Vec<[Key; 2]>,
    length: usize,
}

impl Facts {
    /// Every analysis, from the tables that `tabulate` makes.
    pub(super) fn all(
        outside: &[OutsideAnalysis],
        tabulate: &impl Fn(Request) -> Result<Tables, Refusal>,
    ) -> Vec<Facts> {
        let built_in = AnalysisKind::ALL.iter().map(|&kind| Request::new(kind));
        let requests = built_in.chain(outside.iter().map(|&it| Request::outside(it)));
        requests.map(|request| Facts::new(&request, tabulate)).collect()
    }

    fn new(asked: &Request, tabulate: &impl Fn(Request) -> Result<Tables, Refusal>) -> Facts {
        let attempt = |steps| {
            let mut request = asked.clone();
            request.steps = steps;
            request.max_bytes = MAX_TABLE_BYTES;
            tabulate(request)
        };
        let (tables, notice) = match attempt(true) {
            Ok(tables) => (Some(tables), None),
            Err(refusal) => {
                let tables = attempt(false).ok();
                let missing = if tables.is_some() { "solver's steps" } else { "facts" };
                (tables, Some(format!("The {missing} are left out: {refusal}.")))
            }
        };
        let (solution, solver) = (tables.as_ref().map(solution), tables.as_ref().and_then(solver));
        Facts { name: asked.name(), title: asked.title(), notice, solution, solver }
    }
}

fn solution(tables: &Tables) -> Solution {
    let both = |facts: &Sides| [members(&facts.entry), members(&facts.exit)];
    let mut sides = BTreeMap::new();
    for row in &tables.rows {
        for it in &row.contexts {
            let point = Point { label: row.label, context: it.context.clone() };
            sides.insert(Key::of(&point), both(&it.facts));
        }
        sides.insert(Key::Label(row.label.as_u32()), both(&row.facts));
    }
    Solution {
        caption: harmless(&tables.caption()),
        is_forward: tables.direction == Direction::Forward,
        sides,
    }
}

fn solver(tables: &Tables) -> Option<Solver> {
    let Some(Steps::Worklist { start, pending, updates }) = &tables.steps else { return None };
    let step = |update: &Update| Step {
        edge: edge(tables, update.edge),
        fact: update.fact.as_ref().and_then(members),
        worklist: worklist(tables, &update.pending),
    };
    Some(Solver {
        start: tables.points.values().map(Key::of).zip(start.iter().map(members)).collect(),
        worklist: worklist(tables, pending),
        steps: updates.iter().map(step).collect(),
    })
}

fn members(fact: &Fact) -> Members {
    (*fact != Fact::Unreachable).then(|| fact.members().iter().map(|it| harmless(it)).collect())
}

fn worklist(tables: &Tables, pending: &[Edge]) -> Worklist {
    let front = pending.iter().take(SHOWN_EDGES).map(|&it| edge(tables, it)).collect();
    Worklist { front, length: pending.len() }
}

fn edge(tables: &Tables, (from, to): Edge) -> [Key; 2] {
    [from, to].map(|point| Key::of(&tables.points[point]))
}
