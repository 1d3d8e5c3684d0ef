//! Fills in the tables of one analysis.

use std::collections::HashSet;

use cranelift_entity::EntityRef;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Body, Label, Location};
use whilec_passes::dataflow::interprocedural::{Crossing, Step};
use whilec_passes::dataflow::textbook::{Equations, Statement};
use whilec_passes::dataflow::{Analysis, Direction, Lattice};

use super::analyses::Task;
use super::listing::Listing;
use super::presentation::{FactOf, Passage, Presentation};
use super::scopes::Scope;
use super::solving::Solved;
use super::tabulator::Tabulator;
use super::{Equation, Fact, InContext, Inflow, Refusal, Resumption, Row, Sides, Tables, Transfer};

pub(super) fn tabulate<P: Presentation>(
    listing: &impl Listing,
    presentation: &P,
    Task { request, sheet, budget }: &Task,
) -> Result<Tables, Refusal> {
    budget.charge::<Row>(listing.locations().count())?;
    let (graph, analysis) = (listing.graph(), presentation.analysis());
    let equations = match listing.procedures() {
        None => Equations::new(graph, analysis, listing.blocks()),
        Some(procedures) => {
            Equations::in_contexts(&procedures.contexts, analysis, listing.blocks())
        }
    };
    let tabulator = Tabulator::new(listing, presentation, request, budget, &equations);

    let mut rows = tabulator.blank_rows()?;
    let longest = rows.iter().map(|row| row.statement.len()).max().unwrap_or(0);
    let step_bytes = longest + presentation.fact_bytes();
    let mut solved = tabulator.solve(step_bytes)?;
    let narrowing = tabulator.narrow(&mut solved, step_bytes)?;
    for (row, (_, statements)) in rows.iter_mut().zip(&tabulator.rows) {
        tabulator.fill(row, statements, &solved)?;
    }
    let marking = sheet.map(|it| tabulator.mark(it, &rows, &solved.fixed_point)).transpose()?;
    let main =
        listing.procedures().map_or(Scope::Everything, |it| Scope::Within(Body::Main, &it.scopes));
    let finals = rows.iter().filter(|row| listing.is_final(row.location));
    let wanted = equations.statements().filter(|_| request.equations);
    Ok(Tables {
        analysis: request.analysis,
        name: request.name(),
        title: request.title(),
        direction: P::Analysis::DIRECTION,
        program: listing.program(),
        init: listing.label(Location::new(Block::new(0), 0)),
        finals: finals.map(|row| row.label).collect(),
        rows,
        interflow: interflow(listing),
        context: request.context,
        points: tabulator.points.keys().map(|id| tabulator.point(id)).collect(),
        boundary: presentation.fact(&analysis.boundary(), main, budget)?,
        bottom: presentation.fact(&analysis.bottom(), main, budget)?,
        equations: wanted.map(|it| tabulator.equation(it)).collect::<Result<_, _>>()?,
        chains: None,
        effort: solved.effort,
        steps: solved.steps,
        narrowing,
        marking,
    })
}

fn interflow(listing: &impl Listing) -> Option<Vec<[Label; 4]>> {
    let linkage = listing.procedures()?.linkage();
    let mut calls = Vec::from_iter(linkage.calls.iter().map(|site| {
        let callee = &linkage.bodies[site.callee];
        let blocks = [site.call, callee.entry(), callee.exit(), site.returned()];
        blocks.map(|block| listing.label(Location::new(block, 0)))
    }));
    calls.sort_unstable();
    Some(calls)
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
                starts_block: self.listing.starts_block(at),
                span: self.listing.span(at),
                statement,
                successors: self.listing.successors(at),
                leaves_body: self.listing.procedures().is_some_and(|it| it.leaves_body(at.block())),
                facts: Sides { entry: Fact::Unreachable, exit: Fact::Unreachable },
                contexts: Vec::new(),
                bottom: None,
                fixed_point: None,
                kill_gen: None,
            })
        };
        self.rows.iter().map(row).collect()
    }

    /// `statements` are those of `row` in each of its contexts.
    fn fill(
        &self,
        row: &mut Row,
        statements: &[Statement],
        solved: &Solved<FactOf<P>>,
    ) -> Result<(), Refusal> {
        let Some(&first) = statements.first() else {
            let bottom = self.presentation.analysis().bottom();
            row.bottom = Some(self.sides(row.location, &(bottom.clone(), bottom))?);
            return Ok(());
        };
        let fixed = &solved.fixed_point;
        let solutions =
            statements.iter().map(|&it| (fixed[it].clone(), self.equations.outflow(it, fixed)));
        let mut solutions: Vec<_> = solutions.collect();
        row.facts = self.sides(row.location, &joined(&solutions))?;
        if let Some(paths) = &solved.over_paths {
            let exact = |&it: &Statement| (paths.inflow[it].clone(), paths.outflow[it].clone());
            solutions = statements.iter().map(exact).collect();
            let exact = self.sides(row.location, &joined(&solutions))?;
            if exact != row.facts {
                row.fixed_point = Some(std::mem::replace(&mut row.facts, exact));
            }
        }
        if self.listing.procedures().is_some() {
            for (&statement, solution) in statements.iter().zip(&solutions) {
                let facts = self.sides(row.location, solution)?;
                if facts.entry != Fact::Unreachable {
                    row.contexts.push(InContext { context: self.context(statement), facts });
                }
            }
        }
        if self.request.kill_gen
            && let Transfer::KillGen(sets) = self.transfer(first)?
        {
            row.kill_gen = Some(sets);
        }
        Ok(())
    }

    fn transfer(&self, statement: Statement) -> Result<Transfer, Refusal> {
        let at = self.equations.location(statement);
        let scopes = self.scopes(at);
        let Some((crossing, _)) = self.equations.crossing(statement) else {
            return self.presentation.transfer(at, scopes[0], self.budget);
        };
        let passage = Passage {
            block: at.block(),
            leaves_callee: matches!(crossing, Crossing::Leave(_)),
            scopes,
            transfer: &|inflow, saved| self.equations.transfer(statement, inflow, saved),
        };
        self.presentation.passage(&passage, self.budget)
    }

    fn resumption(&self, statement: Statement) -> Result<Option<Resumption>, Refusal> {
        let Some((Crossing::Leave(site), partner)) = self.equations.crossing(statement) else {
            return Ok(None);
        };
        let [_, scope] = self.scopes(self.equations.location(statement));
        let bypass = || self.presentation.transfer(Step::Evaluate.at(site), scope, self.budget);
        let bypass = site.may_be_skipped.then(bypass).transpose()?;
        Ok(Some(Resumption { saved_at: self.point_of[partner], bypass }))
    }

    fn sides(&self, at: Location, (inflow, outflow): &Flows<FactOf<P>>) -> Result<Sides, Refusal> {
        let [before, after] = self.scopes(at);
        let inflow = self.presentation.fact(inflow, before, self.budget)?;
        let outflow = self.presentation.fact(outflow, after, self.budget)?;
        Ok(match P::Analysis::DIRECTION {
            Direction::Forward => Sides { entry: inflow, exit: outflow },
            Direction::Backward => Sides { entry: outflow, exit: inflow },
        })
    }

    fn equation(&self, statement: Statement) -> Result<Equation, Refusal> {
        let at = self.equations.location(statement);
        let (learns, widens) = (self.presentation.learns_from_tests(), self.presentation.widens());
        let inflows = self.equations.incoming(statement).iter().map(|link| {
            let from = self.equations.location(link.source);
            Inflow {
                source: self.point_of[link.source],
                conditions: if learns { self.conditions(from, at) } else { Vec::new() },
                is_widened: widens && link.closes_loop,
            }
        });
        self.budget.charge::<Equation>(1)?;
        Ok(Equation {
            point: self.point_of[statement],
            is_extremal: self.equations.is_extremal(statement),
            inflows: inflows.collect(),
            transfer: self.transfer(statement)?,
            resumption: self.resumption(statement)?,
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

/// What flows into a statement, and what flows out.
type Flows<F> = (F, F);

/// The join of `solutions`, of which there is at least one.
fn joined<F: Lattice>(solutions: &[Flows<F>]) -> Flows<F> {
    let (mut inflow, mut outflow) = solutions[0].clone();
    for (other_inflow, other_outflow) in &solutions[1..] {
        inflow.join(other_inflow);
        outflow.join(other_outflow);
    }
    (inflow, outflow)
}
