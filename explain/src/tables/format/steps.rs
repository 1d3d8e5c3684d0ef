//! The working of each solver.

use whilec_ir::wording::counted;

use super::document::{Part, table};
use super::notation::{edge, unknown, unknown_at};
use super::phrase::{Phrase, fact, prose};
use super::side::Side;
use crate::tables::{AnalysisKind, Edge, Effort, Fact, Solver, Steps, Tables, Update};

pub(super) fn section(tables: &Tables) -> Vec<Part<'_>> {
    let (Some(steps), Some(effort)) = (&tables.steps, tables.effort) else { return Vec::new() };
    let [explanation, working] = match steps {
        Steps::Rounds(rounds) => in_rounds(tables, effort.solver, rounds),
        Steps::Worklist { pending, updates, .. } => by_worklist(tables, pending, updates),
        Steps::Paths(collected) => over_paths(tables, collected),
    };
    let mut parts = vec![Part::Heading("Steps"), explanation, working];
    if let Some(rounds) = &tables.narrowing {
        let explanation = unknown(tables, Side::inflow(tables)).prose(
            " of each label, from the result of widening to the first repeat. Each round takes the \
             labels in order. Where a loop closes, only an infinite bound is replaced.",
        );
        let working = table_of_rounds(tables, "round", rounds);
        parts.extend([Part::Heading("Narrowing"), Part::Paragraph(explanation), working]);
    }
    parts
}

/// The steps that the solver took, beside their bound.
pub(super) fn summary(tables: &Tables, effort: Effort) -> String {
    let (solver, step) = names(effort.solver);
    let steps = counted(effort.steps, step);
    let Some(changes) = effort.changes else { return format!("{solver} collected {steps}.") };
    let bound = match effort.height.zip(effort.bound()) {
        Some((height, bound)) => {
            let labels = counted(effort.labels, "label");
            let contexts = if tables.interflow.is_some() { " in context" } else { "" };
            format!("At most {bound} can: lattice height {height} × {labels}{contexts}.")
        }
        None if tables.analysis == AnalysisKind::Outside => String::new(),
        None => {
            "Lattice height gives no bound here: it is widening that ends the iteration.".into()
        }
    };
    format!("{solver} took {steps}, of which {changes} changed a fact. {bound}")
        .trim_end()
        .to_owned()
}

/// What a solver and one of its steps are called.
fn names(solver: Solver) -> (&'static str, &'static str) {
    match solver {
        Solver::Worklist => ("The worklist", "step"),
        Solver::RoundRobin => ("Round-robin iteration", "round"),
        Solver::Kleene => ("Kleene iteration", "iteration"),
        Solver::Mop => ("The meet over all paths", "distinct fact"),
    }
}

fn in_rounds<'t>(tables: &'t Tables, solver: Solver, rounds: &'t [Vec<Fact>]) -> [Part<'t>; 2] {
    let side = Side::inflow(tables);
    let method = match solver {
        Solver::Kleene => "Each iteration computes all labels from the row above.",
        _ if side == Side::Entry => {
            "Each round takes the labels in order, and uses the newest facts."
        }
        _ => "Each round takes the labels from last to first, and uses the newest facts.",
    };
    let explanation = unknown(tables, side).prose(" of each label, from ⊥ to the first repeat. ");
    [Part::Paragraph(explanation.prose(method)), table_of_rounds(tables, names(solver).1, rounds)]
}

fn table_of_rounds<'t>(tables: &'t Tables, step: &str, rounds: &'t [Vec<Fact>]) -> Part<'t> {
    let labels = tables.points.values().map(prose);
    let rows = rounds
        .iter()
        .enumerate()
        .map(|(number, facts)| [prose(number)].into_iter().chain(facts.iter().map(fact)).collect());
    table([prose(step)].into_iter().chain(labels), rows)
}

fn by_worklist<'t>(tables: &'t Tables, pending: &[Edge], updates: &'t [Update]) -> [Part<'t>; 2] {
    let side = Side::inflow(tables);
    let (extremal, edges) = match side {
        Side::Entry => ("the initial label", "flow"),
        Side::Exit => ("the final labels", "the reversed flow"),
    };
    let explanation = unknown(tables, side)
        .prose(format_args!(" starts as ι at {extremal}, and elsewhere as ⊥ = "))
        .fact(&tables.bottom)
        .prose(format_args!(
            ". The list starts with the edges of {edges}. Each step takes the first. If that \
             changes the fact at its target, the edges from there go to the front."
        ))
        .prose(match (&tables.interflow, side) {
            (None, _) => "",
            (_, Side::Entry) => " If it is a call, so do those from its return.",
            (_, Side::Exit) => " If it is a return, so do those from its call.",
        });
    let start = vec![prose(0), Phrase::default(), Phrase::default(), list(tables, pending)];
    let rows = updates.iter().zip(1..).map(|(update, number)| {
        let change = match &update.fact {
            Some(new) => unknown_at(tables, side, update.edge.1).prose(" = ").fact(new),
            None => prose("no change"),
        };
        vec![prose(number), prose(edge(tables, update.edge)), change, list(tables, &update.pending)]
    });
    let header = ["step", "edge", "update", "list afterwards"].map(prose);
    [Part::Paragraph(explanation), table(header, [start].into_iter().chain(rows))]
}

fn list<'t>(tables: &Tables, pending: &[Edge]) -> Phrase<'t> {
    let edges: Vec<String> = pending.iter().map(|&it| edge(tables, it)).collect();
    if edges.is_empty() { prose("empty") } else { prose(edges.join(" ")) }
}

fn over_paths<'t>(tables: &'t Tables, collected: &'t [Vec<Fact>]) -> [Part<'t>; 2] {
    let explanation = unknown(tables, Side::inflow(tables))
        .prose(" of a label is the join of the distinct facts that its paths bring to it.");
    let rows = tables.points.values().zip(collected).flat_map(|(point, facts)| {
        facts.iter().map(move |brought| vec![prose(point), fact(brought)])
    });
    [Part::Paragraph(explanation), table(["label", "fact"].map(prose), rows)]
}
