//! Compares a student's cells with the solution, and finds out which wrong ones follow from others.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{PrimaryMap, SecondaryMap};
use whilec_passes::dataflow::textbook::{Facts, Statement};
use whilec_passes::dataflow::{Analysis, Direction, Lattice};

use super::cell::{self, Reading, Vocabulary};
use super::columns::Column;
use super::{Fault, Marking, Mistake, Sheet};
use crate::tables::listing::Listing;
use crate::tables::presentation::{FactOf, Presentation};
use crate::tables::tabulator::Tabulator;
use crate::tables::{Fact, Point, Refusal, Row};

/// The fact that flows into a statement, or the one that flows out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Flow {
    In,
    Out,
}

type Unknown = (Statement, Flow);

struct Judge<'j, 't, L, P: Presentation> {
    tabulator: &'j Tabulator<'t, L, P>,
    sheet: &'j Sheet,
    /// What flows into each statement and out of it, as far as the student has a readable opinion.
    theirs: [Facts<FactOf<P>>; 2],
    /// The wrong cells that stand for one unknown, with their indices among the mistakes.
    wrong: BTreeMap<Unknown, (usize, Vec<String>)>,
    seen: BTreeSet<(Point, Column)>,
    marking: Marking,
}

impl<'t, L: Listing, P: Presentation> Tabulator<'t, L, P> {
    /// Marks `sheet` against the `rows`, which show the `solution`.
    pub(in crate::tables) fn mark(
        &self,
        sheet: &Sheet,
        rows: &[Row],
        solution: &Facts<FactOf<P>>,
    ) -> Result<Marking, Refusal> {
        let outflows = solution.keys().map(|it| self.equations.outflow(it, solution));
        let mut judge = Judge {
            tabulator: self,
            sheet,
            theirs: [solution.clone(), outflows.collect::<PrimaryMap<_, _>>()],
            wrong: BTreeMap::new(),
            seen: BTreeSet::new(),
            marking: Marking::new(self.request, self.presentation.widens()),
        };
        for (row, (_, statements)) in rows.iter().zip(&self.rows) {
            judge.mark_row(row, statements)?;
        }
        judge.trace_slips();
        judge.note_surplus();
        Ok(judge.marking)
    }
}

impl<L: Listing, P: Presentation> Judge<'_, '_, L, P> {
    fn mark_row(&mut self, row: &Row, statements: &[Statement]) -> Result<(), Refusal> {
        let bare = Point { label: row.label, context: Vec::new() };
        if let Some(sets) = &row.kill_gen {
            let all = [(Column::Kill, Some(&sets.killed)), (Column::Gen, Some(&sets.generated))];
            for (column, right) in all.into_iter().chain([(Column::Keep, sets.kept.as_ref())]) {
                let points = row.lines().into_iter().map(|it| it.0).chain([bare.clone()]);
                self.mark_set(&points.collect(), column, right);
            }
        }
        let flows = match P::Analysis::DIRECTION {
            Direction::Forward => [Flow::In, Flow::Out],
            Direction::Backward => [Flow::Out, Flow::In],
        };
        for (column, flow) in [Column::Entry, Column::Exit].into_iter().zip(flows) {
            let right = self.joined(statements, flow);
            let mut has_own_line = false;
            for &statement in statements {
                let point = Point { label: row.label, context: self.tabulator.context(statement) };
                // A context that no run reaches has no line, and the only one needs no name.
                let is_listed = row.contexts.iter().any(|it| it.context == point.context);
                let is_only = statements.len() == 1 || is_listed && row.contexts.len() == 1;
                let point = if is_only && !self.has(&point, column) { bare.clone() } else { point };
                has_own_line |= point == bare;
                if is_listed || is_only || self.has(&point, column) {
                    self.mark_unknown(row, point, column, (statement, flow))?;
                }
            }
            match right {
                None => self.mark_unreachable(&bare, column),
                Some(right) if !has_own_line && self.has(&bare, column) => {
                    if let Some((index, reading)) =
                        self.mark_cell(row, &bare, column, flow, &right)?
                        && Some(reading.fact) == self.joined(statements, flow)
                    {
                        self.marking.mistakes[index].fault = Fault::JoinOfWrongContexts;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn has(&self, point: &Point, column: Column) -> bool {
        self.sheet.cells.get(&(point.clone(), column)).is_some_and(|it| !it.text.is_empty())
    }

    fn joined(&self, statements: &[Statement], flow: Flow) -> Option<FactOf<P>> {
        let facts = statements.iter().map(|&it| self.theirs[flow as usize][it].clone());
        facts.reduce(|mut all, it| {
            all.join(&it);
            all
        })
    }

    /// The text of a cell that must be there, unless that is a mistake already.
    fn take(&mut self, point: &Point, column: Column) -> Option<(String, Mistake)> {
        let key = (point.clone(), column);
        let cell = self.sheet.cells.get(&key);
        let mistake = Mistake::at(point, column, cell.and_then(|it| it.line));
        self.seen.insert(key);
        self.marking.cell_count += 1;
        match cell {
            Some(cell) if !cell.text.is_empty() => return Some((cell.text.clone(), mistake)),
            Some(_) => self.marking.mistakes.push(Mistake { fault: Fault::Empty, ..mistake }),
            None => self.marking.mistakes.push(Mistake { fault: Fault::Absent, ..mistake }),
        }
        None
    }

    fn mark_unreachable(&mut self, point: &Point, column: Column) {
        if let Some((text, mistake)) = self.take(point, column)
            && !cell::is_unreachable(&text)
        {
            let (missing, surplus) = (vec![Fact::Unreachable.to_string()], vec![text]);
            self.marking.mistakes.push(Mistake { missing, surplus, ..mistake });
        }
    }

    /// A kill or gen set stands alone, so any that is wrong is a slip. It may be on any of the `points`.
    fn mark_set(&mut self, points: &BTreeSet<Point>, column: Column, right: Option<&Fact>) {
        let listed =
            points.iter().filter(|&it| self.sheet.cells.contains_key(&(it.clone(), column)));
        let listed = Vec::from_iter(listed.cloned());
        self.seen.extend(listed.iter().map(|it| (it.clone(), column)));
        let point = listed.iter().find(|it| self.has(it, column)).or(listed.first());
        let Some((point, right)) = point.zip(right) else { return };
        let Some((text, mistake)) = self.take(point, column) else { return };
        let members = right.members();
        let vocabulary = Vocabulary::new(members.iter().map(String::as_str));
        self.marking.mistakes.extend(match cell::set(&text, &vocabulary, |_| true) {
            Err(why) => Some(Mistake { fault: Fault::Unreadable(why), ..mistake }),
            Ok((found, surplus)) => {
                let missing = members.into_iter().zip(0..).filter(|it| !found.contains(&it.1));
                let missing = Vec::from_iter(missing.map(|it| it.0));
                (missing.len() + surplus.len() > 0).then_some(Mistake {
                    missing,
                    surplus,
                    ..mistake
                })
            }
        });
    }

    fn mark_unknown(
        &mut self,
        row: &Row,
        point: Point,
        column: Column,
        unknown: Unknown,
    ) -> Result<(), Refusal> {
        let (statement, flow) = unknown;
        let right = self.theirs[flow as usize][statement].clone();
        if let Some((index, Reading { fact, strays })) =
            self.mark_cell(row, &point, column, flow, &right)?
        {
            self.theirs[flow as usize][statement] = fact;
            self.wrong.insert(unknown, (index, strays));
        }
        Ok(())
    }

    /// If the cell can be read and is wrong: the index of that mistake, and what the cell says.
    #[allow(clippy::type_complexity, reason = "a name would say no more")]
    fn mark_cell(
        &mut self,
        row: &Row,
        point: &Point,
        column: Column,
        flow: Flow,
        right: &FactOf<P>,
    ) -> Result<Option<(usize, Reading<FactOf<P>>)>, Refusal> {
        let Tabulator { presentation, budget, .. } = self.tabulator;
        let scope = self.tabulator.scopes(row.location)[flow as usize];
        let Some((text, mistake)) = self.take(point, column) else { return Ok(None) };
        let expected = presentation.fact(right, scope, budget)?;
        // JSON has one spelling for no state and for the state of no variables.
        if cell::is_unreachable(&text) && matches!(&expected, Fact::Map(it) if it.is_empty()) {
            return Ok(None);
        }
        let reading = match presentation.read(&text, right, scope) {
            Ok(reading) => reading,
            Err(why) => {
                self.marking.mistakes.push(Mistake { fault: Fault::Unreadable(why), ..mistake });
                return Ok(None);
            }
        };
        let members = |fact: Fact| match fact {
            Fact::Unreachable => vec![fact.to_string()],
            _ => fact.members(),
        };
        let (expected, given) =
            (members(expected), members(presentation.fact(&reading.fact, scope, budget)?));
        let without = |all: &[String], some: &[String]| {
            let some = BTreeSet::from_iter(some);
            Vec::from_iter(all.iter().filter(|it| !some.contains(it)).cloned())
        };
        let missing = without(&expected, &given);
        let surplus = [without(&given, &expected), reading.strays.clone()].concat();
        if missing.is_empty() && surplus.is_empty() {
            return Ok(None);
        }
        self.marking.mistakes.push(Mistake { missing, surplus, ..mistake });
        Ok(Some((self.marking.mistakes.len() - 1, reading)))
    }

    /// The unknowns on the right of the equation of `unknown`.
    fn sources(&self, (statement, flow): Unknown) -> Vec<Unknown> {
        let equations = self.tabulator.equations;
        match flow {
            Flow::In => {
                equations.incoming(statement).iter().map(|it| (it.source, Flow::Out)).collect()
            }
            Flow::Out => {
                let partner = equations.crossing(statement).map(|it| it.1);
                [statement].into_iter().chain(partner).map(|it| (it, Flow::In)).collect()
            }
        }
    }

    /// Whether the student's other cells give this one. Widening may overshoot by any amount.
    fn is_consistent(&self, unknown @ (statement, flow): Unknown) -> bool {
        let Tabulator { equations, presentation, .. } = self.tabulator;
        let ([inflows, outflows], own) = (&self.theirs, &self.theirs[flow as usize][statement]);
        let computed = match flow {
            Flow::In => equations.inflow(statement, |it| outflows[it].clone()),
            Flow::Out => equations.outflow(statement, inflows),
        };
        let is_widened =
            flow == Flow::In && presentation.widens() && equations.closes_loop(statement);
        let sources = self.sources(unknown);
        let inherits = |stray| {
            sources.iter().filter_map(|it| self.wrong.get(it)).any(|it| it.1.contains(stray))
        };
        let has_wrong_source = sources.iter().any(|it| self.wrong.contains_key(it));
        (computed == *own || is_widened && has_wrong_source && !own.clone().join(&computed))
            && self.wrong.get(&unknown).is_none_or(|it| it.1.iter().all(inherits))
    }

    /// A wrong cell that its equation gives follows from a slip, or else belongs to another solution.
    fn trace_slips(&mut self) {
        let mut users = SecondaryMap::<Statement, Vec<(Flow, Unknown)>>::new();
        let (consistent, slips): (Vec<Unknown>, Vec<Unknown>) =
            self.wrong.keys().partition(|&&it| self.is_consistent(it));
        for &unknown in &consistent {
            self.marking.mistakes[self.wrong[&unknown].0].fault = Fault::OtherSolution;
            self.sources(unknown).into_iter().for_each(|it| users[it.0].push((it.1, unknown)));
        }
        let mut pending = Vec::from_iter(slips.iter().rev().map(|&it| (it, self.wrong[&it].0)));
        while let Some(((statement, flow), slip)) = pending.pop() {
            for &(_, user) in users[statement].iter().filter(|it| it.0 == flow) {
                let fault = &mut self.marking.mistakes[self.wrong[&user].0].fault;
                if *fault == Fault::OtherSolution {
                    *fault = Fault::Follows(slip);
                    pending.push((user, slip));
                }
            }
        }
        let mut all =
            self.tabulator.equations.statements().flat_map(|it| [(it, Flow::In), (it, Flow::Out)]);
        let is_stale = |it| {
            self.sources(it).iter().any(|it| self.wrong.contains_key(it)) && !self.is_consistent(it)
        };
        self.marking.breaks_equations = !slips.is_empty() || all.any(is_stale);
    }

    fn note_surplus(&mut self) {
        for (key @ (point, column), cell) in &self.sheet.cells {
            let is_fact = matches!(column, Column::Entry | Column::Exit);
            if is_fact && !cell.text.is_empty() && !self.seen.contains(key) {
                let mistake = Mistake::at(point, *column, cell.line);
                self.marking.mistakes.push(Mistake { fault: Fault::NoSuchCell, ..mistake });
            }
        }
    }
}
