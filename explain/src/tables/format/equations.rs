//! The equation system, in the book's notation.

use super::document::Part;
use super::notation::unknown_at;
use super::phrase::{Phrase, fact, prose};
use super::side::Side;
use crate::tables::{AnalysisKind, Equation, Fact, Inflow, KillGen, Tables, Transfer};

/// The equations of all entries, and then those of all exits.
pub(super) fn system(tables: &Tables) -> Vec<Phrase<'_>> {
    let equations_of = |side| {
        tables.equations.iter().map(move |equation| {
            let is_inflow = side == Side::inflow(tables);
            let formula =
                if is_inflow { joined(tables, equation) } else { transferred(tables, equation) };
            unknown_at(tables, side, equation.label).prose(" = ").then(formula)
        })
    };
    equations_of(Side::Entry).chain(equations_of(Side::Exit)).collect()
}

pub(super) fn section(tables: &Tables) -> Vec<Part<'_>> {
    if tables.equations.is_empty() {
        return Vec::new();
    }
    let legend = match tables.analysis {
        AnalysisKind::ConstantPropagation => {
            Some("σ[x ↦ a] is σ with x set to the value of a in σ.")
        }
        AnalysisKind::Ranges => Some(
            "σ[x ↦ a] is σ with x set to the range of a in σ. (σ where b) is σ narrowed by the \
             test b, and ∇ is the join with widening.",
        ),
        _ => None,
    };
    let mut parts = vec![Part::Heading("Equations"), Part::Lines(system(tables))];
    parts.extend(legend.map(|legend| Part::Paragraph(prose(legend))));
    parts
}

fn joined<'t>(tables: &'t Tables, equation: &'t Equation) -> Phrase<'t> {
    let mut formula = equation.is_extremal.then(|| fact(&tables.boundary));
    let (plain, widened): (Vec<_>, _) = equation.inflows.iter().partition(|it| !it.is_widened);
    for inflow in plain.into_iter().chain(widened) {
        let join = if inflow.is_widened { '∇' } else { tables.analysis.join() };
        let so_far = formula.map(|formula| formula.prose(format_args!(" {join} ")));
        formula = Some(so_far.unwrap_or_default().then(arriving(tables, inflow)));
    }
    formula.unwrap_or_else(|| fact(&tables.bottom))
}

fn arriving<'t>(tables: &Tables, inflow: &'t Inflow) -> Phrase<'t> {
    let outflow = unknown_at(tables, Side::outflow(tables), inflow.source);
    let Some((first, rest)) = inflow.conditions.split_first() else { return outflow };
    let start = prose('(').then(outflow).prose(" where ").code(first);
    rest.iter().fold(start, |formula, condition| formula.prose(" and ").code(condition)).prose(')')
}

/// The transfer function applied to the inflow. Empty kill and gen sets are left out.
fn transferred<'t>(tables: &Tables, equation: &'t Equation) -> Phrase<'t> {
    let inflow = unknown_at(tables, Side::inflow(tables), equation.label);
    let is_empty = |set: &Fact| matches!(set, Fact::Set(members) if members.is_empty());
    match &equation.transfer {
        Transfer::KillGen(KillGen { killed, generated }) => {
            let without_killed = |inflow: Phrase<'t>| inflow.prose(" \\ ").fact(killed);
            match (is_empty(killed), is_empty(generated)) {
                (true, true) => inflow,
                (false, true) => without_killed(inflow),
                (true, false) => inflow.prose(" ∪ ").fact(generated),
                (false, false) => {
                    prose('(').then(without_killed(inflow)).prose(") ∪ ").fact(generated)
                }
            }
        }
        Transfer::Updates(updates) => updates.iter().fold(inflow, |formula, (var, value)| {
            formula.prose('[').code(var).prose(" ↦ ").code(value).prose(']')
        }),
    }
}
