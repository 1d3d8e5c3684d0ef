//! Sets up each analysis for tabulation.

use std::hash::Hash;

use cranelift_entity::EntityRef;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Location, Var};
use whilec_passes::analyses::{
    AvailableExpressions, Constant, ConstantPropagation, Constants, Expression, Expressions,
    Interval, LiveVariables, RangeAnalysis, Ranges, ReachingDefinitions, VeryBusyExpressions,
    inputs,
};
use whilec_passes::dataflow::GenKill;
use whilec_passes::dataflow::interprocedural::Separable;
use whilec_passes::dataflow::textbook::Strict;

use super::budget::Budget;
use super::chains::{chains, site};
use super::listing::Listing;
use super::presentation::{
    Member, Passage, Presentation, SetPresentation, Variables, assignments, bindings,
};
use super::scopes::Scope;
use super::tabulate::tabulate;
use super::{AnalysisKind, Fact, Refusal, Request, Row, StartValues, Tables, Transfer};

pub(super) fn analyze(
    listing: &impl Listing,
    request: &Request,
    budget: &Budget,
) -> Result<Tables, Refusal> {
    let graph = listing.graph();
    budget.charge::<Row>(listing.locations().count())?;
    match request.analysis {
        AnalysisKind::ReachingDefinitions => reaching_definitions(listing, request, budget),
        AnalysisKind::LiveVariables => {
            let analysis = LiveVariables::observing(graph, &request.live_at_end);
            let describe = |var| {
                let member =
                    Member { text: graph.symbols().show(var).into(), vars: Some(vec![var]) };
                (graph.symbols().name(var), member)
            };
            tabulate(listing, &SetPresentation::new(&analysis, describe, budget)?, request, budget)
        }
        AnalysisKind::AvailableExpressions => {
            let all = expressions(listing, budget)?;
            of_expressions(listing, &all, &AvailableExpressions::new(&all), request, budget)
        }
        AnalysisKind::VeryBusyExpressions => {
            let all = expressions(listing, budget)?;
            of_expressions(listing, &all, &VeryBusyExpressions::new(&all), request, budget)
        }
        AnalysisKind::ConstantPropagation => {
            let unknown: Vec<Var> = match request.start_values {
                StartValues::InputsNac => program_inputs(listing),
                StartValues::Undef => Vec::new(),
                StartValues::Nac => graph.symbols().vars().collect(),
            };
            let analysis = ConstantPropagation::plain(graph, unknown);
            let variables = Variables::new(graph.symbols());
            tabulate(
                listing,
                &ConstantPresentation { listing, analysis, variables },
                request,
                budget,
            )
        }
        AnalysisKind::Ranges => {
            let analysis = Strict(RangeAnalysis::new(graph));
            let variables = Variables::new(graph.symbols());
            tabulate(listing, &RangePresentation { listing, analysis, variables }, request, budget)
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
    request: &Request,
    budget: &Budget,
) -> Result<Tables, Refusal> {
    let analysis = ReachingDefinitions::new(listing.graph());
    let describe = |definition| {
        let (var, at) = (analysis.var(definition), analysis.site(definition));
        let (name, site) = (listing.graph().symbols().name(var), site(listing, at));
        let vars = at.is_none_or(|at| listing.is_executed(at)).then(|| vec![var]);
        ((name, site), Member { text: format!("({name},{site})").into(), vars })
    };
    let tables =
        tabulate(listing, &SetPresentation::new(&analysis, describe, budget)?, request, budget)?;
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
    request: &Request,
    budget: &Budget,
) -> Result<Tables, Refusal> {
    let describe = |expression: Expression| {
        let (term, mut vars) = (expressions.term(expression), Vec::new());
        listing.graph().for_each_var(term, |var| vars.push(var));
        (expression.index(), Member { text: listing.term(term).into(), vars: Some(vars) })
    };
    tabulate(listing, &SetPresentation::new(analysis, describe, budget)?, request, budget)
}

struct ConstantPresentation<'l, L: Listing> {
    listing: &'l L,
    analysis: ConstantPropagation<'l, L::Graph>,
    variables: Variables,
}

impl<'l, L: Listing> Presentation for ConstantPresentation<'l, L> {
    type Analysis = ConstantPropagation<'l, L::Graph>;

    fn analysis(&self) -> &Self::Analysis {
        &self.analysis
    }

    fn fact(&self, constants: &Constants, scope: Scope, budget: &Budget) -> Result<Fact, Refusal> {
        self.variables.fact(constants, scope, budget)
    }

    fn transfer(&self, at: Location, _: Scope, _: &Budget) -> Result<Transfer, Refusal> {
        Ok(Transfer::Updates(assignments(self.listing, at, Constant::Nac)))
    }

    fn passage(&self, passage: &Passage<Constants>, _: &Budget) -> Result<Transfer, Refusal> {
        Ok(bindings(self.listing, passage.block, Constant::Nac))
    }

    /// Each variable can rise from UNDEF to a number, and from that to NAC.
    fn height(&self) -> Option<usize> {
        Some(2 * self.variables.count())
    }

    fn fact_bytes(&self) -> usize {
        self.variables.count() * size_of::<Constant>()
    }
}

struct RangePresentation<'l, L: Listing> {
    listing: &'l L,
    analysis: Strict<RangeAnalysis<'l, L::Graph>>,
    variables: Variables,
}

impl<'l, L: Listing> Presentation for RangePresentation<'l, L> {
    type Analysis = Strict<RangeAnalysis<'l, L::Graph>>;

    fn analysis(&self) -> &Self::Analysis {
        &self.analysis
    }

    fn fact(
        &self,
        ranges: &Option<Ranges>,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Fact, Refusal> {
        ranges.as_ref().map_or(Ok(Fact::Unreachable), |it| self.variables.fact(it, scope, budget))
    }

    fn transfer(&self, at: Location, _: Scope, _: &Budget) -> Result<Transfer, Refusal> {
        let graph = self.listing.graph();
        let divisor = graph.divisor(at).map(|var| graph.symbols().show(var));
        let mut updates = assignments(self.listing, at, Interval::ALL);
        if let Some(name) = divisor.filter(|name| updates.iter().all(|(var, _)| var != name)) {
            updates.push((name.clone(), format!("{name} except 0")));
        }
        Ok(Transfer::Updates(updates))
    }

    fn passage(&self, passage: &Passage<Option<Ranges>>, _: &Budget) -> Result<Transfer, Refusal> {
        Ok(bindings(self.listing, passage.block, Interval::ALL))
    }

    fn height(&self) -> Option<usize> {
        None
    }

    fn fact_bytes(&self) -> usize {
        self.variables.count() * size_of::<Interval>()
    }
}
