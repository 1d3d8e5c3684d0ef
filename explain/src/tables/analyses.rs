//! Sets up each analysis for tabulation.

use std::hash::Hash;

use cranelift_entity::EntityRef;
use whilec_ir::Var;
use whilec_ir::flow::FlowGraph;
use whilec_passes::analyses::{
    AvailableExpressions, ConstantPropagation, Expression, Expressions, LiveVariables,
    RangeAnalysis, ReachingDefinitions, SignAnalysis, VeryBusyExpressions, inputs,
};
use whilec_passes::dataflow::GenKill;
use whilec_passes::dataflow::interprocedural::Separable;
use whilec_passes::dataflow::textbook::Strict;

use super::budget::Budget;
use super::chains::{chains, site};
use super::listing::Listing;
use super::presentation::{Member, SetPresentation};
use super::tabulate::tabulate;
use super::values::{ValuePresentation, Values};
use super::{AnalysisKind, Refusal, Request, Sheet, StartValues, Tables};

/// What is asked for, and what it may cost.
pub(super) struct Task<'t> {
    pub(super) request: &'t Request,
    /// A student's table, to be marked.
    pub(super) sheet: Option<&'t Sheet>,
    pub(super) budget: Budget,
}

/// Makes an analysis for any kind of graph, and tabulates it.
pub(super) trait Tabulate {
    fn tabulate(listing: &impl Listing, task: &Task) -> Result<Tables, Refusal>;
}

pub(super) struct BuiltIn;

impl Tabulate for BuiltIn {
    fn tabulate(listing: &impl Listing, task: &Task) -> Result<Tables, Refusal> {
        let (graph, Task { request, budget, .. }) = (listing.graph(), task);
        let (symbols, hides_top) = (graph.symbols(), request.hides_unknown);
        match request.analysis {
            AnalysisKind::ReachingDefinitions => reaching_definitions(listing, task),
            AnalysisKind::LiveVariables => {
                let analysis = LiveVariables::observing(graph, &request.live_at_end);
                let describe = |var| {
                    let member = Member { text: symbols.show(var).into(), vars: Some(vec![var]) };
                    (symbols.name(var), member)
                };
                tabulate(listing, &SetPresentation::new(&analysis, describe, budget)?, task)
            }
            AnalysisKind::AvailableExpressions => {
                let all = expressions(listing, budget)?;
                of_expressions(listing, &all, &AvailableExpressions::new(&all), task)
            }
            AnalysisKind::VeryBusyExpressions => {
                let all = expressions(listing, budget)?;
                of_expressions(listing, &all, &VeryBusyExpressions::new(&all), task)
            }
            AnalysisKind::ConstantPropagation => {
                let unknown: Vec<Var> = match request.start_values {
                    StartValues::InputsNac => program_inputs(listing),
                    StartValues::Undef => Vec::new(),
                    StartValues::Nac => symbols.vars().collect(),
                };
                let analysis = ConstantPropagation::plain(graph, unknown);
                tabulate(
                    listing,
                    &ValuePresentation::new(listing, analysis, Values::CONSTANTS),
                    task,
                )
            }
            AnalysisKind::Ranges => {
                let (analysis, values) =
                    (Strict(RangeAnalysis::new(graph)), Values { hides_top, ..Values::RANGES });
                tabulate(listing, &ValuePresentation::new(listing, analysis, values), task)
            }
            AnalysisKind::Signs => {
                let (analysis, values) =
                    (Strict(SignAnalysis(graph)), Values { hides_top, ..Values::SIGNS });
                tabulate(listing, &ValuePresentation::new(listing, analysis, values), task)
            }
            AnalysisKind::Outside => Err(Refusal::NoAnalysis),
        }
    }
}

/// The variables that a run may read before it assigns them, in any body.
fn program_inputs(listing: &impl Listing) -> Vec<Var> {
    let Some(procedures) = listing.procedures() else { return inputs(listing.graph()) };
    let live = procedures.contexts.solve(&LiveVariables::new(listing.graph()));
    live[0].outflow.iter().collect()
}

fn reaching_definitions(
    listing: &impl Listing,
    task @ Task { budget, .. }: &Task,
) -> Result<Tables, Refusal> {
    let analysis = ReachingDefinitions::new(listing.graph());
    let describe = |definition| {
        let (var, at) = (analysis.var(definition), analysis.site(definition));
        let (name, site) = (listing.graph().symbols().name(var), site(listing, at));
        let vars = at.is_none_or(|at| listing.is_executed(at)).then(|| vec![var]);
        ((name, site), Member { text: format!("({name},{site})").into(), vars })
    };
    let tables = tabulate(listing, &SetPresentation::new(&analysis, describe, budget)?, task)?;
    Ok(Tables { chains: Some(chains(listing, &analysis, budget)?), ..tables })
}

/// The expressions of the program. Those of a long sum grow as its square, so they are charged first.
fn expressions<'l, L: Listing>(
    listing: &'l L,
    budget: &Budget,
) -> Result<Expressions<'l, L::Graph>, Refusal> {
    for at in listing.locations() {
        let mut terms = Vec::new();
        listing.graph().for_each_computed(at, |term| terms.push(term));
        // Spelling a term out takes far longer than copying it, so its bytes count as words.
        terms.into_iter().try_for_each(|term| budget.charge::<u64>(listing.term(term).len()))?;
    }
    Ok(Expressions::new(listing.graph()))
}

fn of_expressions<L: Listing>(
    listing: &L,
    expressions: &Expressions<L::Graph>,
    analysis: &impl GenKill<Element = Expression, Set: Hash + Separable>,
    task @ Task { budget, .. }: &Task,
) -> Result<Tables, Refusal> {
    let describe = |expression: Expression| {
        let (term, mut vars) = (expressions.term(expression), Vec::new());
        listing.graph().for_each_var(term, |var| vars.push(var));
        (expression.index(), Member { text: listing.term(term).into(), vars: Some(vars) })
    };
    tabulate(listing, &SetPresentation::new(analysis, describe, budget)?, task)
}
