//! Code that no run gets to.

use rustc_hash::FxHashSet;
use whilec_frontend::ast::{Loop, Sequence, Stmt, StmtId, TestId};
use whilec_frontend::{Ast, UnitRef};
use whilec_ir::claim::Claim;
use whilec_ir::{Block, Diagnostic, Label, Location, Program, Span};

use super::constant_tests::{branches, evaluate};
use super::{RangeFacts, Subject, Warning, WarningKind};
use crate::locations::locations;

/// A statement or a comparison. One that is unreachable and does no work, such as a `skip` or a
/// `goto`, is left out: it is worth no warning, and does not end a stretch that has one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    /// A run may get to it.
    Reached,
    Unreached(Span),
}

/// One warning for each stretch of the source that is unreachable throughout.
pub(super) fn warnings(subject: &Subject, facts: &RangeFacts) -> Vec<Warning> {
    let program = &subject.program;
    if program.blocks().all(|block| facts.is_reached(block)) {
        return Vec::new();
    }
    let pieces = match subject.unit.view() {
        UnitRef::While(ast) => pieces_of_while(ast, program, facts),
        UnitRef::Ir(_) => pieces_of_ir(program, facts),
    };
    let spans =
        pieces.split(|&piece| piece == Piece::Reached).filter_map(|stretch| match stretch {
            [Piece::Unreached(only)] => Some(*only),
            [Piece::Unreached(first), .., Piece::Unreached(last)] => Some(first.to(*last)),
            _ => None,
        });
    spans.map(warning).collect()
}

fn warning(span: Span) -> Warning {
    let diagnostic = Diagnostic::new(span, "this code is unreachable");
    WarningKind::UnreachableCode
        .certain_warning(Claim::Unreachable, diagnostic.with_caption("no run gets here"))
}

fn does_work(program: &Program, at: Location) -> bool {
    program.get(at).is_some() || program.terminator(at.block()).test().is_some()
}

/// In the order of the text.
fn pieces_of_ir(program: &Program, facts: &RangeFacts) -> Vec<Piece> {
    let mut lines: Vec<_> = locations(program).collect();
    lines.sort_by_key(|&at| program.origin(at).span());
    let piece = |at: Location| match facts.is_reached(at.block()) {
        true => Some(Piece::Reached),
        false => does_work(program, at).then(|| Piece::Unreached(program.origin(at).span())),
    };
    lines.into_iter().filter_map(piece).collect()
}

/// In the order of the text. `skip`, `true` and `false` lower to nothing, so whether a run gets to
/// them is worked out from the statements before them.
fn pieces_of_while(ast: &Ast, program: &Program, facts: &RangeFacts) -> Vec<Piece> {
    let reached_work =
        locations(program).filter(|&at| facts.is_reached(at.block()) && does_work(program, at));
    let mut walk = Walk {
        ast,
        facts,
        branches: branches(program),
        reached_labels: reached_work.filter_map(|at| program.origin(at).label()).collect(),
        tasks: Vec::new(),
        is_reached: true,
        pieces: Vec::new(),
    };
    walk.schedule(ast.body());
    while let Some(task) = walk.tasks.pop() {
        walk.perform(task);
    }
    walk.pieces
}

/// Each flag tells whether a run may take the edge that it is named after.
enum Task {
    Statement(StmtId),
    Else { arm: Sequence, on_false: bool },
    Join { from_then: bool },
    LeaveLoop { on_false: bool },
}

struct Walk<'a, Branches> {
    ast: &'a Ast,
    facts: &'a RangeFacts,
    /// The blocks of the comparisons that are still to come.
    branches: Branches,
    /// The statements of which a run may get to an instruction.
    reached_labels: FxHashSet<Label>,
    /// What is left to do, last first.
    tasks: Vec<Task>,
    /// Whether a run may get to the point that the walk is at.
    is_reached: bool,
    pieces: Vec<Piece>,
}

impl<Branches: Iterator<Item = Block>> Walk<'_, Branches> {
    fn schedule(&mut self, sequence: Sequence) {
        let first = self.tasks.len();
        self.tasks.extend(self.ast.statements(sequence).map(Task::Statement));
        self.tasks[first..].reverse();
    }

    fn perform(&mut self, task: Task) {
        match task {
            Task::Statement(stmt) => self.statement(stmt),
            Task::Else { arm, on_false } => {
                self.tasks.push(Task::Join { from_then: self.is_reached });
                self.schedule(arm);
                self.is_reached = on_false;
            }
            Task::Join { from_then } => self.is_reached |= from_then,
            Task::LeaveLoop { on_false } => self.is_reached = on_false,
        }
    }

    fn statement(&mut self, stmt: StmtId) {
        match self.ast[stmt] {
            Stmt::Skip => self.pieces.extend(self.is_reached.then_some(Piece::Reached)),
            Stmt::If(test, then, arm) => {
                let on_false = self.test(stmt, test);
                self.tasks.push(Task::Else { arm, on_false });
                self.schedule(then);
            }
            Stmt::Loop(Loop { test, body, .. }) => {
                let on_false = self.test(stmt, test);
                self.tasks.push(Task::LeaveLoop { on_false });
                self.schedule(body);
            }
            _ => {
                self.is_reached = self.reached_labels.contains(&self.ast.label(stmt));
                let unreached = Piece::Unreached(self.ast.origin(stmt).span());
                self.pieces.push(if self.is_reached { Piece::Reached } else { unreached });
            }
        }
    }

    /// Goes on along the true edge of `test`, and tells whether a run may take the false one.
    fn test(&mut self, stmt: StmtId, test: TestId) -> bool {
        let mut operands = Vec::new();
        let mut has_constant_comparison = false;
        let result = evaluate(self.ast, test, |comparison| {
            let mut branch = || self.branches.next().expect("each comparison has a branch");
            let operand = operands.push_mut(comparison.map(|span| (branch(), span)));
            let outcome = self.facts.outcomes.get(&operand.as_ref()?.0)?;
            has_constant_comparison = true;
            Some(outcome.holds)
        });
        if let Some((block, _)) = operands[0] {
            self.is_reached = self.facts.is_reached(block);
        }
        if self.is_reached {
            // The warning about a constant comparison explains those that it cuts off.
            let pieces = operands.iter().map(|&operand| match operand {
                Some((block, span))
                    if !self.facts.is_reached(block) && !has_constant_comparison =>
                {
                    Piece::Unreached(span)
                }
                _ => Piece::Reached,
            });
            self.pieces.extend(pieces.chain([Piece::Reached]));
        } else if operands.iter().any(Option::is_some) {
            self.pieces.push(Piece::Unreached(self.ast.origin(stmt).span()));
        }
        let on_false = self.is_reached && result != Some(true);
        self.is_reached &= result != Some(false);
        on_false
    }
}
