//! The order of attempts at the checks of one program, each of which may be proved by another.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use whilec_ir::Origin;

use super::attempt::{Guessing, Solution};
use super::clauses::{ClauseId, Part, Role, Unknown};
use super::completion::Completion;
use super::draft::Product;
use super::partition::Partition;
use super::pruning::prune;
use super::schedule::Schedule;
use super::spelling::spell;
use super::{Confirm, Inference, Parts};
use crate::Invariant;
use crate::checker::Side::Left;
use crate::checker::certificate::Certificate;
use crate::search::alignment::Cursor;

/// The steps of one attempt, of the first and the later search for inputs, and of making
/// the invariants of a proof simple.
const ATTEMPT_STEPS: u64 = 1_200_000;
const REFUTING_STEPS: [u64; 2] = [60_000, 1_500_000];
const TIDYING_STEPS: u64 = 600_000;
const UNROLLING_STEPS: u64 = 400_000;
/// How many partitions are tried before the longer search for inputs.
const FIRST_PARTITIONS: usize = 10;

type Attempt = (Partition, Guessing);

/// A certificate for some checks.
pub(crate) struct Finding {
    pub(crate) parts: Parts,
    pub(crate) certificate: Certificate,
    pub(crate) invariants: Vec<Invariant>,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) proofs: Vec<Finding>,
    /// For a check that the first attempt left, the loop whose invariant was too weak.
    pub(crate) loops: FxHashMap<Part, Origin>,
    /// Whether the budget ran out before all was tried.
    pub(crate) is_cut_short: bool,
}

impl Inference<'_, '_> {
    /// Proves what it can of the `open` checks. Those that it proves or refutes are removed.
    pub(crate) fn verify(&mut self, open: &mut Parts, confirm: Confirm) -> Findings {
        let mut findings = Findings::default();
        self.refute(open, REFUTING_STEPS[0], confirm);
        let outline = &self.outlines[Left];
        let has_choice =
            outline.procedures().any(|it| outline.has_cut(it) && !outline.is_recursive(it));
        let (mut plan, mut products) = (Vec::new(), Vec::new());
        for summarises_loops in [true, false].into_iter().take(1 + usize::from(has_choice)) {
            let mut product = Product::new(Schedule { summarises_loops, ..Schedule::LOCKSTEP });
            if let Some(solution) =
                self.solve_checks(&mut product, &(Partition::default(), Guessing::Linear), open)
            {
                let attempts = self.further_attempts(&solution).into_iter().enumerate();
                plan.extend(attempts.map(|(rank, it)| (rank, products.len(), it)));
                self.note_weak_loops(&solution, &mut findings);
                findings.proofs.extend(self.conclude(solution, &product, open));
            }
            products.push(product);
        }
        plan.sort_by_key(|it| it.0);
        let later = plan.split_off(plan.partition_point(|it| it.0 <= FIRST_PARTITIONS));
        for (is_later, plan) in [(false, plan), (true, later)] {
            if is_later {
                findings.proofs.extend(self.unroll(open));
                self.refute_anyway(open, confirm);
            }
            for (_, index, attempt) in plan {
                let product = &mut products[index];
                if let Some(solution) = self.solve_coarsely(product, attempt, open) {
                    findings.proofs.extend(self.conclude(solution, product, open));
                }
            }
        }
        findings.is_cut_short = self.cx.is_exhausted();
        findings
    }

    /// A proof that needs no invariant, as a loop with a small constant bound has.
    fn unroll(&mut self, open: &mut Parts) -> Option<Finding> {
        let mut product = Product::new(Schedule { unrolls_all: true, ..Schedule::LOCKSTEP });
        let attempt = (Partition::default(), Guessing::Cheap);
        let solution =
            self.within(UNROLLING_STEPS, |this| this.solve_checks(&mut product, &attempt, open))?;
        self.conclude(solution, &product, open)
    }

    /// The longer search for inputs, which gets its steps even if the attempts have used up theirs.
    fn refute_anyway(&mut self, open: &mut Parts, confirm: Confirm) {
        let limit = self.cx.grant(REFUTING_STEPS[1]);
        self.refute(open, REFUTING_STEPS[1], confirm);
        self.cx.restore(limit);
    }

    /// What to try after the `first` attempt. A polynomial can often stand for a disjunction, but
    /// reads badly, so for a linear program the likeliest partitions come before that.
    fn further_attempts(&mut self, first: &Solution) -> Vec<Attempt> {
        let Solution { system, fixpoint, .. } = first;
        if fixpoint.unproved.is_empty() {
            return Vec::new();
        }
        let partitions = Partition::candidates(system, &fixpoint.invariants, &mut self.cx);
        let linear = partitions.iter().take(if system.is_linear(&self.cx.terms) {
            FIRST_PARTITIONS
        } else {
            0
        });
        let linear: Vec<Attempt> = linear.map(|it| (it.clone(), Guessing::Linear)).collect();
        let mut all = [vec![Partition::default()], partitions].concat();
        all[1..].rotate_left(linear.len());
        linear.into_iter().chain(all.into_iter().map(|it| (it, Guessing::Polynomial))).collect()
    }

    fn solve_checks(
        &mut self,
        product: &mut Product,
        (partition, guessing): &Attempt,
        parts: &Parts,
    ) -> Option<Solution> {
        if parts.is_empty() {
            return None;
        }
        self.within(ATTEMPT_STEPS, |this| {
            let system = product.draft(partition, this)?;
            this.solve(system, parts, *guessing)
        })
    }

    /// A solution that proves some `open` check, with no more of the splits of `attempt` than that takes.
    fn solve_coarsely(
        &mut self,
        product: &mut Product,
        mut attempt: Attempt,
        open: &Parts,
    ) -> Option<Solution> {
        let mut best = self
            .solve_checks(product, &attempt, open)
            .filter(|it| it.fixpoint.unproved.len() < open.len())?;
        self.within(TIDYING_STEPS, |this| {
            while attempt.0.split_count() > 1
                && let Some(coarser) = attempt.0.coarser().into_iter().find_map(|partition| {
                    let attempt = (partition, attempt.1);
                    let solution = this.solve_checks(product, &attempt, open)?;
                    (solution.fixpoint.unproved.len() <= best.fixpoint.unproved.len())
                        .then_some((attempt, solution))
                })
            {
                (attempt, best) = coarser;
            }
        });
        Some(best)
    }

    fn note_weak_loops(
        &self,
        Solution { system, fixpoint, .. }: &Solution,
        findings: &mut Findings,
    ) {
        for (&part, &clause) in &fixpoint.unproved {
            let source = system.clauses[clause].source;
            let Role::Point(point) = system.unknowns[source].role else { continue };
            let machine = &system.draft.points[point.index()].state.machines[Left];
            let cursor = Cursor::of(machine, self.cx.subjects[Left].program());
            if let Some(it) =
                cursor.filter(|it| source != Unknown::START && it.loop_headed().is_some())
            {
                findings.loops.entry(part).or_insert(it.code.origin(it.at));
            }
        }
    }

    /// The certificate for the `open` checks that `solution` proves, which are then removed.
    fn conclude(
        &mut self,
        solution: Solution,
        product: &Product,
        open: &mut Parts,
    ) -> Option<Finding> {
        let Solution { system, fixpoint, mut lemmas } = solution;
        let parts: Parts =
            open.iter().copied().filter(|it| !fixpoint.unproved.contains_key(it)).collect();
        let is_proved = |part| open.contains(&part) && !fixpoint.unproved.contains_key(&part);
        let violations: Vec<ClauseId> = system
            .clauses
            .iter()
            .filter(|it| it.1.violated().is_some_and(is_proved))
            .map(|it| it.0)
            .collect();
        if parts.is_empty() {
            return None;
        }
        // A proof that is in hand is finished, whatever is left of the budget.
        let limit = self.cx.grant(TIDYING_STEPS);
        let invariants =
            prune(&system, fixpoint.invariants, &violations, &mut lemmas, &mut self.cx);
        self.cx.grant(ATTEMPT_STEPS);
        let completion = Completion {
            system: &system,
            invariants: &invariants,
            lemmas: &mut lemmas,
            cx: &mut self.cx,
        };
        let certificate = completion.run(self.theorem.sides());
        self.cx.restore(limit);
        let certificate = certificate.ok()?;
        open.retain(|it| fixpoint.unproved.contains_key(it));
        Some(Finding {
            parts,
            certificate,
            invariants: spell(&system, &product.places, &invariants, self),
        })
    }
}
