//! Code that no run gets to.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use whilec_frontend::ast::{Loop, Sequence, Stmt, StmtId, TestId};
use whilec_ir::claim::Claim;
use whilec_ir::{Body, Diagnostic, Label, Location, Origin, Program, Span};

use super::comparisons::Comparisons;
use super::range_facts::RangeFacts;
use super::{Checked, Warning, WarningKind};
use crate::locations::locations;

/// A statement or a comparison. One that is unreachable and does no work, such as a `skip` or a
/// `goto`, is left out: it is worth no warning, and does not end a stretch that has one.
#[derive(Clone, Copy)]
struct Piece {
    span: Span,
    /// Whether a run may get to it.
    is_reached: bool,
}

/// One warning for each stretch of the source that is unreachable throughout.
pub(super) fn warnings(body: &Checked, comparisons: Option<&Comparisons>) -> Vec<Warning> {
    let mut pieces = match comparisons {
        Some(comparisons) => pieces_of_while(body, comparisons),
        None => pieces_of_ir(body.program(), &body.facts),
    };
    if pieces.iter().all(|piece| piece.is_reached) {
        return Vec::new();
    }
    pieces.sort_by_key(|piece| piece.span.start());
    let stretches = pieces.split(|piece| piece.is_reached);
    let spans = stretches.filter_map(|stretch| stretch.iter().map(|it| it.span).reduce(Span::to));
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

fn pieces_of_ir(program: &Program, facts: &RangeFacts) -> Vec<Piece> {
    let piece = |at: Location| {
        let (span, is_reached) = (program.origin(at).span(), facts.is_reached(at.block()));
        (is_reached || does_work(program, at)).then_some(Piece { span, is_reached })
    };
    locations(program).filter_map(piece).collect()
}

/// `skip`, jumps, `true` and `false` may lower to nothing, so whether a run gets to them is worked
/// out from the statements before them.
fn pieces_of_while(body: &Checked, comparisons: &Comparisons) -> Vec<Piece> {
    let (program, facts, ast) = (body.program(), &body.facts, comparisons.ast);
    let reached_work: Vec<Origin> = locations(program)
        .filter(|&at| facts.is_reached(at.block()) && does_work(program, at))
        .map(|at| program.origin(at))
        .collect();
    let mut walk = Walk {
        comparisons,
        facts,
        reached_labels: reached_work.iter().filter_map(|it| it.label()).collect(),
        reached_offsets: reached_work.iter().map(|it| it.span().range().start).collect(),
        tasks: Vec::new(),
        loops: Vec::new(),
        is_reached: true,
        pieces: Vec::new(),
    };
    walk.schedule(comparisons.statements);
    while let Some(task) = walk.tasks.pop() {
        walk.perform(task);
    }
    if body.name == Body::Main {
        // A stretch does not take in a procedure that stands between two statements.
        let procedures = ast.procedures().map(|it| Piece { span: ast[it].span, is_reached: true });
        walk.pieces.extend(procedures);
    }
    walk.pieces
}

/// Each flag tells whether a run may take the edge that it is named after.
enum Task {
    Statement(StmtId),
    Else {
        arm: Sequence,
        on_false: bool,
    },
    Join {
        from_then: bool,
    },
    /// What follows the body of this loop: its step, or its test.
    EndRound(StmtId, Loop),
    LeaveLoop,
}

/// Whether a run may get out of a loop, and to a `continue` in it.
#[derive(Default)]
struct Jumps {
    leaves: bool,
    continues: bool,
}

struct Walk<'a> {
    comparisons: &'a Comparisons<'a>,
    facts: &'a RangeFacts,
    /// The statements of which a run may get to an instruction.
    reached_labels: FxHashSet<Label>,
    /// Where the text of each such instruction starts.
    reached_offsets: BTreeSet<usize>,
    /// What is left to do, last first.
    tasks: Vec<Task>,
    /// The loops that the walk is in, the innermost last.
    loops: Vec<Jumps>,
    /// Whether a run may get to the point that the walk is at.
    is_reached: bool,
    pieces: Vec<Piece>,
}

impl Walk<'_> {
    fn schedule(&mut self, sequence: Sequence) {
        let first = self.tasks.len();
        self.tasks.extend(self.comparisons.ast.statements(sequence).map(Task::Statement));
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
            Task::EndRound(stmt, it) => self.end_round(stmt, it),
            Task::LeaveLoop => self.is_reached = self.loops.pop().is_some_and(|it| it.leaves),
        }
    }

    fn statement(&mut self, stmt: StmtId) {
        let ast = self.comparisons.ast;
        match ast[stmt] {
            Stmt::If(test, then, arm) => {
                let [on_false, on_true] = self.test(stmt, test);
                self.tasks.push(Task::Else { arm, on_false });
                self.schedule(then);
                self.is_reached = on_true;
                return;
            }
            Stmt::Loop(it) => {
                let mut jumps = Jumps::default();
                if it.kind.tests_first() {
                    [jumps.leaves, self.is_reached] = self.test(stmt, it.test);
                }
                self.loops.push(jumps);
                self.tasks.extend([Task::LeaveLoop, Task::EndRound(stmt, it)]);
                return self.schedule(it.body);
            }
            Stmt::Skip if !self.is_reached => return,
            Stmt::Skip | Stmt::Assert(_) | Stmt::Assume(_) | Stmt::Return(None) => {}
            Stmt::Break => self.innermost_loop().leaves |= self.is_reached,
            Stmt::Continue => self.innermost_loop().continues |= self.is_reached,
            _ => self.is_reached = self.reached_labels.contains(&ast.label(stmt)),
        }
        self.add_piece(ast.origin(stmt).span(), self.is_reached);
        self.is_reached &= !matches!(ast[stmt], Stmt::Break | Stmt::Continue | Stmt::Return(_));
    }

    fn end_round(&mut self, stmt: StmtId, it: Loop) {
        let ast = self.comparisons.ast;
        self.is_reached |= self.innermost_loop().continues;
        // The step of `for i := a to b` has only the `to`, before the test, to stand for it.
        let is_written = |step| ast.origin(step).span() > ast.origin(stmt).span();
        if !it.kind.tests_first() {
            let leaves = self.test(stmt, it.test)[usize::from(!it.kind.repeats_on())];
            self.innermost_loop().leaves |= leaves;
        } else if ast.statements(it.step).all(is_written) {
            self.schedule(it.step);
        }
    }

    fn innermost_loop(&mut self) -> &mut Jumps {
        self.loops.last_mut().expect("the walk is in a loop")
    }

    /// Tells whether a run may find `test` false, and whether one may find it true.
    fn test(&mut self, stmt: StmtId, test: TestId) -> [bool; 2] {
        let mut operands = Vec::new();
        let mut has_constant_comparison = false;
        let result = self.comparisons.evaluate(test, |comparison| {
            operands.push(comparison);
            let outcome = self.facts.outcomes.get(&comparison?.block)?;
            has_constant_comparison = true;
            Some(outcome.holds)
        });
        let ast = self.comparisons.ast;
        if operands[0].is_some() {
            self.is_reached = self.reached_labels.contains(&ast.label(stmt));
        }
        if self.is_reached {
            let span = ast.origin(stmt).span();
            // An operand that is `true` or `false` has no place, but ends a stretch.
            let mut previous = Span::new(span.start(), span.start());
            self.pieces.push(Piece { span, is_reached: true });
            for operand in operands {
                // The warning about a constant comparison explains those that it cuts off.
                let is_reached = operand.is_none_or(|it| {
                    // One with a truth value in it starts in an earlier block than it ends in.
                    let is_begun = self.reached_offsets.range(it.span.range()).next().is_some();
                    has_constant_comparison || is_begun || self.facts.is_reached(it.block)
                });
                previous = operand.map_or(previous, |it| it.span);
                self.pieces.push(Piece { span: previous, is_reached });
            }
            self.pieces.push(Piece { span: previous, is_reached: true });
        } else if operands.iter().any(Option::is_some) {
            self.add_piece(ast.origin(stmt).span(), false);
        }
        [false, true].map(|value| self.is_reached && result != Some(!value))
    }

    /// A statement that is implied has no text to point at.
    fn add_piece(&mut self, span: Span, is_reached: bool) {
        self.pieces.extend((!span.range().is_empty()).then_some(Piece { span, is_reached }));
    }
}
