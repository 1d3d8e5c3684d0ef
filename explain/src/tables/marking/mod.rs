//! Marks a table that a student has filled in.

pub(super) mod cell;
mod columns;
mod judge;
mod sheet;
mod text_table;
pub(super) mod value;

use std::fmt;

use serde_json::{Value, json};
use whilec_frontend::{Ast, harmless};
use whilec_ir::Program;
use whilec_ir::wording::counted;

use self::columns::Column;
pub use self::sheet::{Sheet, Unreadable};
use super::{AnalysisKind, Point, Refusal, Request, Subject, Tables};

/// How a student's table compares with the solution. It displays as a line for each wrong cell.
#[derive(Clone, Debug)]
pub struct Marking {
    name: &'static str,
    /// What the right solution is among all.
    best: &'static str,
    cell_count: usize,
    mistakes: Vec<Mistake>,
    /// Whether some cell is not what its equation makes of the student's others.
    breaks_equations: bool,
}

#[derive(Clone, Debug)]
struct Mistake {
    point: Point,
    column: Column,
    line: Option<usize>,
    fault: Fault,
    missing: Vec<String>,
    surplus: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Fault {
    /// It is not what its equation makes of the student's other cells.
    Slip,
    /// It is, but one of those is wrong through the mistake with this index.
    Follows(usize),
    /// It is, and the wrong cells behind it only hold each other up.
    OtherSolution,
    JoinOfWrongContexts,
    Unreadable(String),
    Empty,
    Absent,
    NoSuchCell,
}

impl Mistake {
    fn at(point: &Point, column: Column, line: Option<usize>) -> Mistake {
        let (point, (missing, surplus)) = (point.clone(), Default::default());
        Mistake { point, column, line, fault: Fault::Slip, missing, surplus }
    }
}

impl Marking {
    /// Marks `sheet` as a table of While source.
    pub fn of_source(ast: &Ast, request: &Request, sheet: &Sheet) -> Result<Marking, Refusal> {
        Marking::of(Subject::Source(ast), request, sheet)
    }

    /// Marks `sheet` as a table of IR.
    pub fn of_ir(program: &Program, request: &Request, sheet: &Sheet) -> Result<Marking, Refusal> {
        Marking::of(Subject::Ir(program), request, sheet)
    }

    fn of(subject: Subject, request: &Request, sheet: &Sheet) -> Result<Marking, Refusal> {
        let request =
            Request { kill_gen: sheet.has_sets(), hides_unknown: false, ..request.clone() };
        Ok(Tables::of(subject, &request, Some(sheet))?.marking.expect("there is a sheet"))
    }

    fn new(request: &Request, widens: bool) -> Marking {
        let best = match request.analysis {
            AnalysisKind::AvailableExpressions | AnalysisKind::VeryBusyExpressions => {
                "the least one, which has the largest sets"
            }
            _ if widens => "the one that whilec's widening gives",
            _ => "the least one",
        };
        let (cell_count, mistakes, breaks_equations) = Default::default();
        Marking { name: request.name(), best, cell_count, mistakes, breaks_equations }
    }

    /// Whether no cell is wrong.
    pub fn is_right(&self) -> bool {
        self.mistakes.is_empty()
    }

    fn is_other_solution(&self) -> bool {
        let solves =
            |it: &Mistake| matches!(it.fault, Fault::OtherSolution | Fault::JoinOfWrongContexts);
        !self.breaks_equations && self.mistakes.iter().all(solves)
    }

    /// The same as JSON.
    pub fn to_json(&self) -> Value {
        let verdict = match self.is_other_solution() {
            _ if self.is_right() => "right",
            true => "not-least",
            false => "wrong",
        };
        let mistakes = Vec::from_iter(self.mistakes.iter().map(|it| self.mistake_json(it)));
        json!({ "verdict": verdict, "cells": self.cell_count, "mistakes": mistakes })
    }

    fn mistake_json(&self, mistake: &Mistake) -> Value {
        let Mistake { point, column, line, fault, missing, surplus } = mistake;
        let kind = match fault {
            Fault::Slip => "slip",
            Fault::Follows(_) | Fault::JoinOfWrongContexts => "follows",
            Fault::OtherSolution => "not-least",
            Fault::Unreadable(_) => "unreadable",
            Fault::Empty | Fault::Absent => "empty",
            Fault::NoSuchCell => "no-such-cell",
        };
        json!({
            "cell": self.name_of(mistake), "label": point.label.as_u32(),
            "context": Vec::from_iter(point.context.iter().map(|it| it.as_u32())),
            "column": column.to_string(), "line": line, "kind": kind,
            "missing": missing, "surplus": surplus, "message": self.explanation(mistake),
        })
    }

    /// As in the equations: `RD_entry(3)`.
    fn name_of(&self, Mistake { point, column, .. }: &Mistake) -> String {
        match column {
            Column::Entry | Column::Exit => {
                format!("{}_{column}({point})", self.name.to_uppercase())
            }
            _ => format!("{column}({point})"),
        }
    }

    fn explanation(&self, mistake: &Mistake) -> String {
        match &mistake.fault {
            Fault::Slip => "a slip".to_owned(),
            Fault::Follows(slip) => {
                format!("only follows from the slip in {}", self.name_of(&self.mistakes[*slip]))
            }
            Fault::OtherSolution => {
                format!("fits its equation, as in a solution that is not {}", self.best)
            }
            Fault::JoinOfWrongContexts => "only follows from the lines of its contexts".to_owned(),
            Fault::Unreadable(why) => format!("cannot be read: {why}"),
            Fault::Empty => "is not filled in; an empty set is {} or ∅".to_owned(),
            Fault::Absent => "is not in the table".to_owned(),
            Fault::NoSuchCell => "the program has no such label or context".to_owned(),
        }
    }
}

impl fmt::Display for Marking {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for mistake in &self.mistakes {
            let line = mistake.line.map(|it| format!(", line {it}")).unwrap_or_default();
            writeln!(
                f,
                "{}{line}: {}",
                self.name_of(mistake),
                harmless(&self.explanation(mistake))
            )?;
            for (what, members) in [("missing", &mistake.missing), ("too much", &mistake.surplus)] {
                if !members.is_empty() {
                    writeln!(f, "  {what}: {}", harmless(&members.join(", ")))?;
                }
            }
        }
        let (wrong, cells) = (self.mistakes.len(), counted(self.cell_count, "cell"));
        let follows =
            |it: &&Mistake| matches!(it.fault, Fault::Follows(_) | Fault::JoinOfWrongContexts);
        match self.mistakes.iter().filter(follows).count() {
            _ if self.is_right() => return writeln!(f, "The table is right, in all {cells}."),
            0 => write!(f, "Wrong: {wrong} of {cells}.")?,
            following => {
                write!(f, "Wrong: {wrong} of {cells}, {following} of them only as a consequence.")?
            }
        }
        match self.is_other_solution() {
            true => writeln!(f, " The table is a solution, but not {}.", self.best),
            false if self.breaks_equations => {
                writeln!(f, " The table is no solution of the equations.")
            }
            false => writeln!(f),
        }
    }
}
