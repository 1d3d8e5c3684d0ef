//! Fills in the tables of one analysis.

use cranelift_entity::EntityRef;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Label, Location};
use whilec_passes::dataflow::textbook::{Equations, Statement};
use whilec_passes::dataflow::{Analysis, Direction};

use super::budget::Budget;
use super::listing::Listing;
use super::solving::Solved;
use super::subject::{FactOf, Subject};
use super::{Equation, Fact, Inflow, Refusal, Request, Row, Sides, Tables, Transfer};

pub(super) fn tabulate<S: Subject>(
    listing: &impl Listing,
    subject: &S,
    request: &Request,
    budget: &Budget,
) -> Result<Tables, Refusal> {
    let (graph, analysis) = (listing.graph(), subject.analysis());
    let equations = Equations::new(graph, analysis, listing.blocks());
    let mut reachable = equations.statements().peekable();
    let with_statement = |at| (at, reachable.next_if(|&it| equations.location(it) == at));
    let places = listing.locations().map(with_statement).collect();
    let tabulator = Tabulator { listing, subject, request, budget, equations: &equations, places };

    let mut rows = tabulator.blank_rows()?;
    let longest = rows.iter().map(|row| row.statement.len()).max().unwrap_or(0);
    let solved = tabulator.solve(longest + subject.fact_bytes())?;
    for (row, &(_, statement)) in rows.iter_mut().zip(&tabulator.places) {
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
        direction: S::Analysis::DIRECTION,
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

pub(super) struct Tabulator<'t, L, S: Subject> {
    pub(super) listing: &'t L,
    pub(super) subject: &'t S,
    pub(super) request: &'t Request,
    pub(super) budget: &'t Budget,
    pub(super) equations: &'t Equations<'t, S::Analysis>,
    /// For each row, its place in the graph and, if it is reachable, in the equations.
    pub(super) places: Vec<(Location, Option<Statement>)>,
}

impl<L: Listing, S: Subject> Tabulator<'_, L, S> {
    pub(super) fn label(&self, statement: Statement) -> Label {
        self.listing.label(self.equations.location(statement))
    }

    pub(super) fn fact(&self, fact: &FactOf<S>) -> Result<Fact, Refusal> {
        self.subject.fact(fact, self.budget)
    }

    fn blank_rows(&self) -> Result<Vec<Row>, Refusal> {
        let row = |&(at, _): &(Location, _)| {
            let statement = self.listing.statement(at);
            self.budget.pay_for_text(&statement)?;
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
        self.places.iter().map(row).collect()
    }

    fn fill(
        &self,
        row: &mut Row,
        statement: Statement,
        solved: &Solved<FactOf<S>>,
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
            && let Transfer::KillGen(sets) = self.subject.transfer(row.location, self.budget)?
        {
            row.kill_gen = Some(sets);
        }
        Ok(())
    }

    fn sides(&self, inflow: &FactOf<S>, outflow: &FactOf<S>) -> Result<Sides, Refusal> {
        let (inflow, outflow) = (self.fact(inflow)?, self.fact(outflow)?);
        Ok(match S::Analysis::DIRECTION {
            Direction::Forward => Sides { entry: inflow, exit: outflow },
            Direction::Backward => Sides { entry: outflow, exit: inflow },
        })
    }

    fn equation(&self, statement: Statement) -> Result<Equation, Refusal> {
        let at = self.equations.location(statement);
        let widens = self.subject.height().is_none();
        let inflows = self.equations.incoming(statement).iter().map(|link| {
            let from = self.equations.location(link.source);
            Inflow {
                source: self.label(link.source),
                conditions: if widens { self.conditions(from, at) } else { Vec::new() },
                is_widened: widens && link.closes_loop,
            }
        });
        self.budget.pay_for::<Equation>(1)?;
        Ok(Equation {
            label: self.label(statement),
            is_extremal: self.equations.is_extremal(statement),
            inflows: inflows.collect(),
            transfer: self.subject.transfer(at, self.budget)?,
        })
    }

    /// The comparisons that hold when control passes from `from` to `to`.
    fn conditions(&self, from: Location, to: Location) -> Vec<String> {
        let mut conditions = Vec::new();
        if to.index() == 0 {
            let graph = self.listing.graph();
            graph.for_each_condition(from.block(), to.block(), |lhs, relation, rhs| {
                let (lhs, rhs) = (self.listing.term(lhs), self.listing.term(rhs));
                conditions.push(format!("{lhs} {} {rhs}", relation.symbol()));
            });
        }
        conditions
    }
}
