//! Shrinks a failure: its pipeline, its program and its input.
//!
//! Each simplification is kept if the same part of the compiler still fails in the same way.

mod ir_edits;
mod speller;
mod while_edits;
mod words;

use std::mem::discriminant;
use std::slice;
use std::sync::Arc;

use whilec_frontend::{Bodies, Source, Unit, UnitRef};

use super::check::{Case, Finding};
use super::plan::Plan;
use super::{Failure, RUNS};
use crate::difftest::{Culprit, Fault, Input};

/// A smaller program often fails only on another input, so each gets more than a generated one.
const SEARCH_RUNS: usize = 3 * RUNS;
const INPUT_ATTEMPTS: usize = 200;

/// How large a program is. A simplification must make it less, so that shrinking ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Size {
    statements: usize,
    /// Every other part: operators, operands, blocks, results.
    parts: usize,
    variables: usize,
    characters: usize,
}

pub(super) fn reduce(finding: Finding) -> Failure {
    let mut reducer = Reducer { best: finding };
    reducer.remember_input();
    reducer.shrink_pipeline();
    while reducer.shrink_program() | reducer.shrink_pipeline() {}
    reducer.shrink_input();

    let Finding { case, plan, error, .. } = reducer.best;
    Failure {
        error,
        statements: parse(&case.source).map_or(0, |unit| text_and_size(&unit).1.statements),
        source: case.source,
        input: case.input.unwrap_or_default(),
        pipeline: plan.pipeline,
        level: plan.level,
    }
}

struct Reducer {
    best: Finding,
}

impl Reducer {
    /// Makes `case` under `plan` the best finding, if it fails in the same way.
    fn attempt(&mut self, case: &Case, plan: &Plan) -> bool {
        let known = &self.best.error;
        let tries_native = known.culprit == Culprit::NativeEngine;
        let Err(finding) = case.check(slice::from_ref(plan), tries_native) else { return false };
        let is_same = finding.error.culprit == known.culprit
            && discriminant(&*finding.error.fault) == discriminant(&*known.fault);
        if is_same {
            self.best = *finding;
            self.remember_input();
        }
        is_same
    }

    fn remember_input(&mut self) {
        if let Some(input) = self.best.error.fault.input() {
            self.best.case.input = Some(input.clone());
        }
    }

    /// Lists the passes that acted, and drops those that the failure can do without.
    fn shrink_pipeline(&mut self) -> bool {
        if *self.best.error.fault == Fault::NoFixedPoint {
            return false;
        }
        let Finding { case, plan, history, .. } = &self.best;
        let find = |name: &String| plan.pipeline.passes().find(|pass| pass.name() == name);
        let mut passes: Vec<_> = history.iter().filter_map(find).map(Arc::clone).collect();
        let (case, length) = (case.clone(), passes.len());
        if !self.attempt(&case, &Plan::listing(passes.clone())) {
            return false;
        }
        for index in (0..length).rev() {
            let dropped = passes.remove(index);
            if !self.attempt(&case, &Plan::listing(passes.clone())) {
                passes.insert(index, dropped);
            }
        }
        passes.len() < length
    }

    /// Goes once through the simplifications, and tells whether any was kept.
    fn shrink_program(&mut self) -> bool {
        let (mut next, mut has_shrunk) = (0, false);
        while let Some(unit) = parse(&self.best.case.source) {
            let (_, size) = text_and_size(&unit);
            let mut candidates = simplifications(&unit).enumerate().skip(next);
            let Some((index, _)) = candidates.find(|(_, text)| self.attempt_text(text, size))
            else {
                break;
            };
            // What was next in the old list has moved up to about this place in the new one.
            (next, has_shrunk) = (index, true);
        }
        has_shrunk
    }

    fn attempt_text(&mut self, text: &str, size_to_beat: Size) -> bool {
        let Case { source, .. } = &self.best.case;
        let with_text = |text: &str| Source::new(source.name(), text, source.language());
        let Some((text, size)) = parse(&with_text(text)).as_ref().map(text_and_size) else {
            return false;
        };
        let case =
            Case { source: with_text(&text), random_runs: SEARCH_RUNS, ..self.best.case.clone() };
        size < size_to_beat && self.attempt(&case, &self.best.plan.clone())
    }

    fn shrink_input(&mut self) {
        let Some(input) = self.best.case.input.clone() else { return };
        let (case, plan) = (self.best.case.clone(), self.best.plan.clone());
        let alone =
            |input: &Input| Case { input: Some(input.clone()), random_runs: 0, ..case.clone() };
        let input = input.shrink(INPUT_ATTEMPTS, |input| self.attempt(&alone(input), &plan));
        self.attempt(&alone(&input), &plan);
    }
}

fn parse(source: &Source) -> Option<Unit> {
    Unit::parse(source, Bodies::Single).ok()
}

fn text_and_size(unit: &Unit) -> (String, Size) {
    let (text, (statements, parts)) = match unit.view() {
        UnitRef::While(ast) => (ast.to_string(), while_edits::count(ast)),
        UnitRef::Ir(program) => (program.to_string(), ir_edits::count(program)),
    };
    let variables = unit.symbols().var_count();
    let size = Size { statements, parts, variables, characters: text.len() };
    (text, size)
}

/// The texts of programs that are a little simpler than `unit`, the boldest first. Not all parse.
fn simplifications(unit: &Unit) -> Box<dyn Iterator<Item = String> + '_> {
    match unit.view() {
        UnitRef::While(ast) => Box::new(while_edits::simplifications(ast)),
        UnitRef::Ir(program) => Box::new(ir_edits::simplifications(program)),
    }
}
