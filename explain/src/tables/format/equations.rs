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
                if is_inflow { joined(tables, equation) } else { outflow(tables, equation) };
            unknown_at(tables, side, equation.point).prose(" = ").then(formula)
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
        AnalysisKind::Signs => Some(
            "σ[x ↦ a] is σ with x set to the signs of a in σ. (σ where b) is σ narrowed by the test b.",
        ),
        AnalysisKind::Outside => Some("f is the transfer function of the label."),
        _ => None,
    };
    let mut parts = vec![Part::Heading("Equations"), Part::Lines(system(tables))];
    parts.extend(legend.map(|legend| Part::Paragraph(prose(legend))));
    parts.extend(call_legend(tables).map(|legend| Part::Paragraph(prose(legend))));
    parts
}

fn call_legend(tables: &Tables) -> Option<&'static str> {
    let has_bindings = |it: &Equation| matches!(it.transfer, Transfer::Bindings { .. });
    tables.equations.iter().any(has_bindings).then_some(
        "A call sets the callee's locals all at once, and puts the caller's aside. combine(σ, τ) \
         has the caller's locals from σ and the globals from τ, and what is copied into it is read \
         in τ. The value of a function f is called return within it, and f(...) in its caller.",
    )
}

fn joined<'t>(tables: &'t Tables, equation: &'t Equation) -> Phrase<'t> {
    let mut formula = equation.is_extremal.then(|| fact(&tables.boundary));
    let (plain, widened): (Vec<_>, _) = equation.inflows.iter().partition(|it| !it.is_widened);
    for inflow in plain.into_iter().chain(widened) {
        let join = if inflow.is_widened { '∇' } else { tables.analysis.join() };
        let so_far = formula.map(|formula| formula.prose(format_args!(" {join} ")));
        formula = Some(so_far.unwrap_or_default().then(arriving(tables, inflow)));
    }
    let bottom = || if tables.interflow.is_some() { prose('⊥') } else { fact(&tables.bottom) };
    formula.unwrap_or_else(bottom)
}

fn arriving<'t>(tables: &Tables, inflow: &'t Inflow) -> Phrase<'t> {
    let outflow = unknown_at(tables, Side::outflow(tables), inflow.source);
    let Some((first, rest)) = inflow.conditions.split_first() else { return outflow };
    let start = prose('(').then(outflow).prose(" where ").code(first);
    rest.iter().fold(start, |formula, condition| formula.prose(" and ").code(condition)).prose(')')
}

/// What flows out of the statement of `equation`.
fn outflow<'t>(tables: &Tables, equation: &'t Equation) -> Phrase<'t> {
    let inflow_of = |point| unknown_at(tables, Side::inflow(tables), point);
    let inflow = inflow_of(equation.point);
    let Some(resumption) = &equation.resumption else {
        return transferred(inflow, &equation.transfer);
    };
    let saved = inflow_of(resumption.saved_at);
    let formula = match &equation.transfer {
        Transfer::KillGen(KillGen { kept: Some(kept), .. }) if !is_empty(kept) => {
            let kept = prose('(').then(saved.clone()).prose(" ∩ ").fact(kept).prose(") ∪ ");
            kept.then(as_operand(inflow, &equation.transfer))
        }
        Transfer::KillGen(_) => transferred(inflow, &equation.transfer),
        _ => {
            let combined =
                prose("combine(").then(saved.clone()).prose(", ").then(inflow).prose(')');
            transferred(combined, &equation.transfer)
        }
    };
    let Some(bypass) = &resumption.bypass else { return formula };
    let join = format_args!(") {} ", tables.analysis.join());
    prose('(').then(formula).prose(join).then(as_operand(saved, bypass))
}

/// [`transferred`], in brackets if it ends in an operation on sets.
fn as_operand<'t>(inflow: Phrase<'t>, transfer: &'t Transfer) -> Phrase<'t> {
    match transfer {
        Transfer::KillGen(sets) if !is_empty(&sets.killed) || !is_empty(&sets.generated) => {
            prose('(').then(transferred(inflow, transfer)).prose(')')
        }
        _ => transferred(inflow, transfer),
    }
}

/// `transfer` applied to `inflow`. Empty kill and gen sets are left out.
fn transferred<'t>(inflow: Phrase<'t>, transfer: &'t Transfer) -> Phrase<'t> {
    match transfer {
        Transfer::KillGen(KillGen { killed, generated, .. }) => {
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
        Transfer::Opaque => prose("f(").then(inflow).prose(')'),
        Transfer::Updates(updates) => updates.chunks(1).fold(inflow, updated),
        Transfer::Bindings { updates, bindings } => {
            updated(updates.chunks(1).fold(inflow, updated), bindings)
        }
    }
}

/// `state` with `updates` made all at once, as in `σ[x ↦ a, y ↦ b]`.
fn updated<'t>(mut state: Phrase<'t>, updates: &'t [(String, String)]) -> Phrase<'t> {
    for (index, (var, value)) in updates.iter().enumerate() {
        state = state.prose(if index == 0 { "[" } else { ", " }).code(var).prose(" ↦ ").code(value);
    }
    if updates.is_empty() { state } else { state.prose(']') }
}

fn is_empty(set: &Fact) -> bool {
    matches!(set, Fact::Set(members) if members.is_empty())
}
