//! Fills in the tables of one analysis.

use std::collections::HashSet;

use cranelift_entity::EntityRef;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location};
use whilec_passes::dataflow::textbook::{Equations, Statement};
use whilec_passes::dataflow::{Analysis, Direction};

use super::budget::Budget;
use super::listing::Listing;
use super::presentation::{FactOf, Presentation};
use super::solving::Solved;
use super::tabulator::Tabulator;
use super::{Equation, Fact, Inflow, Refusal, Request, Row, Sides, Tables, Transfer};

pub(super) fn tabulate<P: Presentation>(
    listing: &impl Listing,
    presentation: &P,
    request: &Request,
    budget: &Budget,
) -> Result<Tables, Refusal> {
    let (graph, analysis) = (listing.graph(), presentation.analysis());
    let equations = Equations::new(graph, analysis, listing.blocks());
    let mut reachable = equations.statements().peekable();
    let with_statement = |at| (at, reachable.next_if(|&it| equations.location(it) == at));
    let row_locations = listing.locations().map(with_statement).collect();
    let tabulator =
        Tabulator { listing, presentation, request, budget, equations: &equations, row_locations };

    let mut rows = tabulator.blank_rows()?;
    let longest = rows.iter().map(|row| row.statement.len()).max().unwrap_or(0);
    let solved = tabulator.solve(longest + presentation.fact_bytes())?;
    for (row, &(_, statement)) in rows.iter_mut().zip(&tabulator.row_locations) {
        match statement {
            Some(statement) => tabulator.fill(row, statement, &solved)?,
            // Where a format has no word for "unreachable", it prints bottom.
            None => drop(tabulator.sides(&analysis.bottom(), &analysis.bottom())?),
        }
    }
    let is_final = |at: Location| {
        graph.is_final(at.block()) && at.index() + 1 == graph.statement_count(at.block())
    };
    let wanted = equations.statements().filter(|_| request.equations);
    Ok(Tables {
        analysis: request.analysis,
        direction: P::Analysis::DIRECTION,
        program: listing.program(),
        init: listing.label(Location::new(Block::new(0), 0)),
        finals: rows.iter().filter(|row| is_final(row.location)).map(|row| row.label).collect(),
        rows,
        boundary: tabulator.fact(&analysis.boundary())?,
        bottom: tabulator.fact(&analysis.bottom())?,
        equations: wanted.map(|it| tabulator.equation(it)).collect::<Result<_, _>>()?,
        chains: None,
        effort: solved.effort,
        steps: solved.steps,
    })
}

impl<L: Listing, P: Presentation> Tabulator<'_, L, P> {
    fn blank_rows(&self) -> Result<Vec<Row>, Refusal> {
        let row = |&(at, _): &(Location, _)| {
            let statement = self.listing.statement(at);
            self.budget.charge_text(&statement)?;
            Ok(Row {
                label: self.listing.label(at),
                location: at,
                block: self.listing.block_name(at.block()),
                span: self.listing.span(at),
                statement,
                successors: self.listing.successors(at),
                facts: Sides { entry: Fact::Unreachable, exit: Fact::Unreachable },
                fixed_point: None,
                kill_gen: None,
            })
        };
        self.row_locations.iter().map(row).collect()
    }

    fn fill(
        &self,
        row: &mut Row,
        statement: Statement,
        solved: &Solved<FactOf<P>>,
    ) -> Result<(), Refusal> {
        let inflow = &solved.fixed_point[statement];
        row.facts = self.sides(inflow, &self.equations.outflow(statement, inflow))?;
        if let Some(paths) = &solved.over_paths {
            let exact = self.sides(&paths.inflow[statement], &paths.outflow[statement])?;
            if exact != row.facts {
                row.fixed_point = Some(std::mem::replace(&mut row.facts, exact));
            }
        }
        if self.request.kill_gen
            && let Transfer::KillGen(sets) =
                self.presentation.transfer(row.location, self.budget)?
        {
            row.kill_gen = Some(sets);
        }
        Ok(())
    }

    fn sides(&self, inflow: &FactOf<P>, outflow: &FactOf<P>) -> Result<Sides, Refusal> {
        let (inflow, outflow) = (self.fact(inflow)?, self.fact(outflow)?);
        Ok(match P::Analysis::DIRECTION {
            Direction::Forward => Sides { entry: inflow, exit: outflow },
            Direction::Backward => Sides { entry: outflow, exit: inflow },
        })
    }

    fn equation(&self, statement: Statement) -> Result<Equation, Refusal> {
        let at = self.equations.location(statement);
        let widens = self.presentation.height().is_none();
        let inflows = self.equations.incoming(statement).iter().map(|link| {
            let from = self.equations.location(link.source);
            Inflow {
                source: self.label(link.source),
                conditions: if widens { self.conditions(from, at) } else { Vec::new() },
                is_widened: widens && link.closes_loop,
            }
        });
        self.budget.charge::<Equation>(1)?;
        Ok(Equation {
            label: self.label(statement),
            is_extremal: self.equations.is_extremal(statement),
            inflows: inflows.collect(),
            transfer: self.presentation.transfer(at, self.budget)?,
        })
    }

    /// What holds when control passes from `from` to `to`: comparisons, or if these do not say it
    /// all, the whole test.
    fn conditions(&self, from: Location, to: Location) -> Vec<String> {
        if to.index() != 0 {
            return Vec::new();
        }
        let graph = self.listing.graph();
        let (mut conditions, mut implied) = (Vec::new(), HashSet::new());
        graph.for_each_condition(from.block(), to.block(), |lhs, relation, rhs| {
            implied.insert((lhs, relation, rhs));
            let (lhs, rhs) = (self.listing.term(lhs), self.listing.term(rhs));
            conditions.push(format!("{lhs} {} {rhs}", relation.symbol()));
        });
        let is_implied = |lhs, relation, rhs| implied.contains(&(lhs, relation, rhs));
        if graph.is_feasible(from.block(), to.block(), is_implied) {
            return conditions;
        }
        let test = self.listing.statement(from);
        let is_true_edge = graph.successors(from.block())[0] == to.block();
        vec![if is_true_edge { test } else { format!("not ({test})") }]
    }
}
