//! The `invariant`s that the user wrote: how they help a proof, and what is wrong with one.
//!
//! The program is lowered with an assertion of each. Those have no effect unless they fail, so once
//! they are all proved, what is proved of that program holds of the plain one.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use whilec_frontend::ast::{Expr, StmtId};
use whilec_frontend::{Ast, lower_asserting};
use whilec_ir::{Int, Program, Span};
use whilec_prove::{Check, CheckKind, Prover, Safety};

use super::hoare::AnnotatedLoop;
use super::tester::{Counterexample, Tester};
use super::{CheckVerdict, Judgement, QUICK_SPARE_FUEL, prove};
use crate::difftest::Input;

/// How often the prover is asked, each time without the invariants that it could not show.
const MAX_ROUNDS: usize = 2;
/// How many invariants are looked at for states that they allow wrongly.
const MAX_DIAGNOSED: usize = 8;

/// The values of the variables of a loop before one trip, by name.
pub type State = Vec<(String, Int)>;

/// What was found out about an `invariant`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnosis {
    /// It is proved of all runs, and no fault was found with it.
    Holds,
    /// The run on this input comes to the loop in a state in which it is false.
    FalseOnEntry(Input, State),
    /// It holds in this state, and not a trip later. The input is that of a run which gets there.
    NotKept(Option<Input>, State),
    /// It allows this state, from which the check fails.
    TooWeak(Check, State),
    /// It is neither proved nor refuted.
    Unknown,
    /// It makes a call or reads, and so was left alone.
    Unchecked,
}

/// An `invariant` of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Annotation {
    /// Where it is.
    pub span: Span,
    /// Whether it is proved of all runs. It may be, and still be too weak, or not be kept.
    pub is_proved: bool,
    /// What is wrong with it, if anything.
    pub diagnosis: Diagnosis,
}

pub(super) struct Annotations<'a> {
    ast: &'a Ast,
    all: BTreeMap<StmtId, Annotation>,
}

impl<'a> Annotations<'a> {
    pub(super) fn of(ast: &'a Ast) -> Annotations<'a> {
        let annotation = |stmt| {
            let (test, span) = ast.invariant(stmt)?;
            let mut parts = ast.compared(test).flat_map(|it| ast.postorder(it));
            let has_effect = parts.any(|it| matches!(ast[it], Expr::Call(_) | Expr::Input));
            let diagnosis = if has_effect { Diagnosis::Unchecked } else { Diagnosis::Unknown };
            Some((stmt, Annotation { span, is_proved: false, diagnosis }))
        };
        Annotations { ast, all: ast.all_statements().filter_map(annotation).collect() }
    }

    /// The loops whose invariants no run has refuted.
    fn standing(&self) -> BTreeSet<StmtId> {
        let is_standing =
            |it: &Annotation| matches!(it.diagnosis, Diagnosis::Unknown | Diagnosis::Holds);
        self.all.iter().filter(|it| is_standing(it.1)).map(|it| *it.0).collect()
    }

    /// The loop whose invariant `check` belongs to, if any.
    fn owner(&self, check: Check) -> Option<StmtId> {
        let owns = |&(&stmt, annotation): &(&StmtId, &Annotation)| match check.kind {
            CheckKind::Assertion => check.origin == self.ast.origin(stmt),
            _ => annotation.span.range().contains(&check.origin.span().start()),
        };
        self.all.iter().find(owns).map(|it| *it.0)
    }

    /// Proves what it can of the `checks` with the help of some invariants, if any can be shown.
    /// The `plain` tester gets the inputs that refute a check.
    pub(super) fn prove(
        &mut self,
        prover: Prover,
        checks: &[Check],
        plain: &mut Tester,
    ) -> Option<Safety> {
        let (mut loops, mut rounds) = (self.standing(), 0);
        while !loops.is_empty() && rounds < MAX_ROUNDS {
            let program = lower_asserting(self.ast, &loops);
            let mut tester = Tester::new(&program, QUICK_SPARE_FUEL);
            let own: Vec<Check> =
                Check::all_in(&program).into_iter().filter(|it| !checks.contains(it)).collect();
            tester.sample();
            let mut safety = None;
            if tester.unrefuted(&own).len() == own.len() {
                safety = Some(prove(
                    prover,
                    &program,
                    &[&own[..], &plain.unrefuted(checks)].concat(),
                    &mut tester,
                ));
                rounds += 1;
            }
            for failure in checks.iter().filter_map(|it| tester.failures.get(it)) {
                plain.try_input(&failure.input, 2 * failure.steps + 1_000, None);
            }
            let is_proved = |check: &Check| {
                safety.iter().flat_map(|it| &it.proofs).any(|it| it.1.contains(check))
            };
            if own.iter().all(is_proved) && safety.is_some() {
                for annotation in
                    self.all.iter_mut().filter(|it| loops.contains(it.0)).map(|it| it.1)
                {
                    (annotation.is_proved, annotation.diagnosis) = (true, Diagnosis::Holds);
                }
                return safety;
            }
            // An invariant may have gone unproved only because another, which is false, was in the way.
            let refuted: Vec<Check> =
                own.iter().copied().filter(|it| tester.failures.contains_key(it)).collect();
            let failed = if refuted.is_empty() {
                own.into_iter().filter(|it| !is_proved(it)).collect()
            } else {
                refuted
            };
            for check in failed {
                let stmt = self.owner(check)?;
                loops.remove(&stmt);
                if let Some(failure) = tester.failures.get(&check) {
                    self.all.get_mut(&stmt)?.diagnosis =
                        self.explain(stmt, &program, &tester, failure);
                }
            }
        }
        None
    }

    /// Why the invariant of `stmt` fails in a real run of `program`.
    fn explain(
        &self,
        stmt: StmtId,
        program: &Program,
        tester: &Tester,
        failure: &Counterexample,
    ) -> Diagnosis {
        let input = failure.input.clone();
        let trips = AnnotatedLoop::find(program, self.ast.origin(stmt))
            .map(|it| it.watch(tester, &input, 2 * failure.steps + 1_000).1);
        match trips.unwrap_or_default() {
            [Some(before), _] => Diagnosis::NotKept(Some(input), before),
            [None, now] => Diagnosis::FalseOnEntry(input, now.unwrap_or_default()),
        }
    }

    /// Looks for a fault with each invariant that no run has refuted, as in a proof in Hoare logic.
    pub(super) fn diagnose(mut self, prover: Prover, judgements: &[Judgement]) -> Vec<Annotation> {
        let loops = self.standing();
        let asserting = LazyCell::new(|| lower_asserting(self.ast, &loops));
        let refuted = judgements.iter().filter(|it| matches!(it.verdict, CheckVerdict::Refuted(_)));
        let refuted: Vec<Check> = refuted.map(|it| it.check).collect();
        for &stmt in loops.iter().take(MAX_DIAGNOSED) {
            let Some(annotated) = AnnotatedLoop::find(&asserting, self.ast.origin(stmt)) else {
                continue;
            };
            let checks = Check::all_in(&asserting).into_iter().filter(|it| !refuted.contains(it));
            let (own, others): (Vec<Check>, _) =
                checks.partition(|&it| self.owner(it) == Some(stmt));
            if let Some(diagnosis) = annotated.find_fault(prover, &own, &others) {
                self.all.get_mut(&stmt).expect("it is standing").diagnosis = diagnosis;
            }
        }
        let mut all: Vec<Annotation> = self.all.into_values().collect();
        all.sort_by_key(|it| it.span.start());
        all
    }
}
