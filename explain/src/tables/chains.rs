//! Use-definition and definition-use chains, read from reaching definitions.

use std::collections::BTreeMap;

use whilec_ir::flow::FlowGraph;
use whilec_ir::{Location, VarName};
use whilec_passes::analyses::ReachingDefinitions;
use whilec_passes::dataflow::sweep;

use super::budget::Budget;
use super::listing::Listing;
use super::{Chain, Chains, Refusal, Site};

type Links<'s> = BTreeMap<(Site, VarName<'s>), Vec<Site>>;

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
    sweep(graph, analysis, |at, reaching| {
        let here = site(listing, Some(at));
        graph.for_each_def(at, |var, _| {
            uses.entry((here, symbols.name(var))).or_default();
        });
        graph.for_each_use(at, |var| {
            let name = symbols.name(var);
            definitions.entry((here, name)).or_insert_with(|| {
                let chain = analysis.chain(var, reaching);
                let sites: Vec<_> = chain.map(|it| site(listing, analysis.site(it))).collect();
                sites.iter().for_each(|&there| uses.entry((there, name)).or_default().push(here));
                sites
            });
        });
    });
    let (use_definition, definition_use) = (listed(definitions, budget)?, listed(uses, budget)?);
    Ok(Chains { use_definition, definition_use })
}

fn listed(links: Links, budget: &Budget) -> Result<Vec<Chain>, Refusal> {
    let chain = |((site, name), mut linked): ((Site, VarName), Vec<Site>)| {
        budget.charge::<Chain>(1)?;
        budget.charge::<Site>(linked.len())?;
        linked.sort_unstable();
        Ok(Chain { variable: name.to_string().into(), site, linked })
    };
    links.into_iter().map(chain).collect()
}
