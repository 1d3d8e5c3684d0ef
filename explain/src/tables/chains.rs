//! Use-definition and definition-use chains, read from reaching definitions.

use std::collections::{BTreeMap, BTreeSet};

use whilec_ir::flow::FlowGraph;
use whilec_ir::{Location, Var, VarName};
use whilec_passes::analyses::{Definition, ReachingDefinitions};
use whilec_passes::dataflow::{May, sweep};

use super::budget::Budget;
use super::listing::Listing;
use super::{Chain, Chains, Refusal, Site};

type Links<'s> = BTreeMap<(Site, VarName<'s>), BTreeSet<Site>>;

pub(super) fn site(listing: &impl Listing, at: Option<Location>) -> Site {
    at.map_or(Site::Start, |at| Site::At(listing.label(at)))
}

/// Each link is a member of a fact that the budget was charged for, so their number is bounded.
pub(super) fn chains<L: Listing>(
    listing: &L,
    analysis: &ReachingDefinitions<L::Graph>,
    budget: &Budget,
) -> Result<Chains, Refusal> {
    let (graph, symbols) = (listing.graph(), listing.graph().symbols());
    let (mut definitions, mut uses) = (Links::new(), Links::new());
    let is_named = |var: Var| listing.procedures().is_none_or(|it| it.scopes.is_named(var));
    let mut link = |at, reaching: &May<Definition>| {
        let here = site(listing, Some(at));
        graph.for_each_def(at, |var, _| {
            if is_named(var) {
                uses.entry((here, symbols.name(var))).or_default();
            }
        });
        let mut used = BTreeSet::new();
        graph.for_each_use(at, |var| used.extend(is_named(var).then_some(var)));
        for var in used {
            let name = symbols.name(var);
            let sites = definitions.entry((here, name)).or_default();
            for there in analysis.chain(var, reaching).map(|it| site(listing, analysis.site(it))) {
                sites.insert(there);
                uses.entry((there, name)).or_default().insert(here);
            }
        }
    };
    match listing.procedures() {
        None => sweep(graph, analysis, link),
        Some(procedures) => {
            for solved in procedures.contexts.solve(analysis) {
                procedures
                    .executed(solved.block)
                    .into_iter()
                    .for_each(|at| link(at, &solved.inflow));
            }
        }
    }
    let (use_definition, definition_use) = (listed(definitions, budget)?, listed(uses, budget)?);
    Ok(Chains { use_definition, definition_use })
}

fn listed(links: Links, budget: &Budget) -> Result<Vec<Chain>, Refusal> {
    let chain = |((site, name), linked): ((Site, VarName), BTreeSet<Site>)| {
        budget.charge::<Chain>(1)?;
        budget.charge::<Site>(linked.len())?;
        Ok(Chain { variable: name.to_string().into(), site, linked: Vec::from_iter(linked) })
    };
    links.into_iter().map(chain).collect()
}
