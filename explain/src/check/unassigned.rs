//! Variables that are assigned on only some of the paths to a read.
//!
//! Reaching definitions alone would blame `while n > 0 do n := n - 1`, where both the start value
//! and an assignment reach the test. But that assignment comes after a read, which shows that `n`
//! is an input. What counts is the first thing that each path does with the variable.
//!
//! Many paths that skip an assignment cannot be run, as in `if c > 0 then x := 1; if c > 0 then
//! write x`. So the ranges are worked out again for each suspect, on those paths alone.
//!
//! A call that may assign a global counts as assigning it, since the caller often tests something
//! else to learn whether it did. A procedure's own variables are meant to start at 0.

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Body, Diagnostic, Global, Location, Program, Terminator, Var};
use whilec_passes::analyses::ReachingDefinitions;
use whilec_passes::dataflow::{Analysis, BitSet, Direction, Edge, Lattice, sweep};

use super::bounds::Bounds;
use super::range_facts::RangeFacts;
use super::{Checked, Subject, Warning, WarningKind};

/// Each suspect costs a sweep of the program. Once these would cover more than this many
/// instructions in all, the remaining suspects are reported without one.
const MAX_INSTRUCTIONS_SWEPT: usize = 1_000_000;

/// Looks at the main body first, and then at the procedures.
#[derive(Default)]
pub(super) struct Unassigned {
    /// The globals that have no warning yet, and whose start values a call may read.
    passed_on: FxHashSet<Global>,
}

impl Unassigned {
    /// One warning for each such variable, at the first such read.
    pub(super) fn warnings(&mut self, subject: &Subject, body: &Checked) -> Vec<Warning> {
        let mut reads = self.suspect_reads(subject, body);
        let reported = keep_first_possible(subject, body, &mut reads);
        for (global, _) in body.promoted.globals.iter().filter(|(_, var)| reported.contains(**var))
        {
            self.passed_on.remove(global);
        }
        describe(subject, body, reads, &reported)
    }

    /// The reads that one path gets to with the variable untouched, and another with it assigned.
    fn suspect_reads(&mut self, subject: &Subject, body: &Checked) -> Vec<(Location, Var)> {
        let (program, globals) = (body.program(), &body.promoted.globals);
        let suspects: Vec<Var> = if body.name == Body::Main {
            let is_declared = |var| subject.ast().is_some_and(|ast| ast.is_declared(var));
            program
                .symbols()
                .named_vars()
                .map(|(var, _)| var)
                .filter(|&it| !is_declared(it))
                .collect()
        } else {
            globals.iter().filter(|it| self.passed_on.contains(it.0)).map(|(_, &var)| var).collect()
        };
        if suspects.is_empty() {
            return Vec::new();
        }
        let (mut reads, mut passed_on) = (Vec::new(), EntitySet::new());
        sweep(program, &FirstAccess { program, facts: &body.facts, suspects }, |at, first| {
            let is_call = program.get(at).is_some_and(|inst| inst.op().callee().is_some());
            for_each_read(program, at, |var| {
                if first.untouched.contains(var) {
                    reads.extend(first.assigned.contains(var).then_some((at, var)));
                    passed_on.extend(is_call.then_some(var));
                }
            });
        });
        self.passed_on.extend(globals.iter().filter(|it| passed_on.contains(*it.1)).map(|it| it.0));
        reads
    }
}

/// A warning for each of `reads`, which are of the `reported` variables.
fn describe(
    subject: &Subject,
    body: &Checked,
    reads: Vec<(Location, Var)>,
    reported: &EntitySet<Var>,
) -> Vec<Warning> {
    let (program, facts) = (body.program(), &body.facts);
    if reads.is_empty() {
        return Vec::new();
    }

    // Every forward sweep goes through the statements in the same order.
    let mut reads = reads.into_iter().peekable();
    let mut warnings = Vec::new();
    let definitions = ReachingDefinitions::tracking(program, |var| reported.contains(var));
    sweep(program, &definitions, |at, reaching| {
        while let Some((_, var)) = reads.next_if(|&(read, _)| read == at) {
            let mut sites = definitions.chain(var, reaching).filter_map(|it| definitions.site(it));
            let assignment = sites.find(|site| facts.is_reached(site.block()));
            warnings.push(warning(
                subject,
                program,
                var,
                [at, assignment.expect("some path assigns it")],
            ));
        }
    });
    warnings
}

/// Keeps, for each variable, the first of `reads` that a run may get to without assigning it.
/// Gives the variables that have one.
fn keep_first_possible(
    subject: &Subject,
    body: &Checked,
    reads: &mut Vec<(Location, Var)>,
) -> EntitySet<Var> {
    let max_sweeps = MAX_INSTRUCTIONS_SWEPT / subject.size;
    let mut reached_without = FxHashMap::<Var, EntitySet<Block>>::default();
    let mut reported = EntitySet::new();
    reads.retain(|&(at, var)| {
        if reached_without.len() < max_sweeps {
            reached_without.entry(var).or_insert_with(|| blocks_reached_without(body, var));
        }
        let is_possible = reached_without.get(&var).is_none_or(|it| it.contains(at.block()));
        is_possible && reported.insert(var)
    });
    reported
}

/// The blocks that a run may enter before it has assigned `var`.
fn blocks_reached_without(body: &Checked, var: Var) -> EntitySet<Block> {
    let mut reached = EntitySet::new();
    sweep(
        body.program(),
        &Bounds::new(body.program(), &body.start).until_assigned(var),
        |at, _| {
            reached.insert(at.block());
        },
    );
    reached
}

fn warning(subject: &Subject, program: &Program, var: Var, places: [Location; 2]) -> Warning {
    let [read, assignment] = places.map(|at| program.origin(at));
    let name = program.symbols().name(var).to_string();
    let message = format!("`{name}` may be read before it is assigned");
    WarningKind::MaybeUnassigned.warning(
        Diagnostic::new(subject.mention_span(read.span(), &name, || 0), message)
            .with_caption("on some paths, this is still its start value")
            .with_related(subject.statement_span(assignment), "on other paths it is assigned here")
            .with_hint(format!("give `{name}` a value on every path")),
    )
}

/// `return` is left out: a result that keeps its start value on some paths is no mistake.
fn for_each_read(program: &Program, at: Location, visit: impl FnMut(Var)) {
    if program.get(at).is_some() || *program.terminator(at.block()) != Terminator::Return {
        program.for_each_use(at, visit);
    }
}

/// Finds what the paths to a point did first with each of the `suspects`.
struct FirstAccess<'a> {
    program: &'a Program,
    facts: &'a RangeFacts,
    suspects: Vec<Var>,
}

#[derive(Clone, PartialEq, Eq)]
struct Accesses {
    /// Those that some path has neither read nor assigned.
    untouched: BitSet<Var>,
    /// Those that some path assigned before it read them.
    assigned: BitSet<Var>,
}

impl Lattice for Accesses {
    fn join(&mut self, other: &Accesses) -> bool {
        self.untouched.union(&other.untouched) | self.assigned.union(&other.assigned)
    }
}

impl Analysis for FirstAccess<'_> {
    type Fact = Accesses;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Accesses {
        let none = BitSet::empty(self.program.symbols().var_count());
        Accesses { untouched: none.clone(), assigned: none }
    }

    fn boundary(&self) -> Accesses {
        let universe = self.program.symbols().var_count();
        Accesses { untouched: BitSet::of(universe, self.suspects.iter().copied()), ..self.bottom() }
    }

    fn transfer(&self, at: Location, first: &mut Accesses) {
        for_each_read(self.program, at, |var| first.untouched.remove(var));
        self.program.for_each_def(at, |var, _| {
            if first.untouched.contains(var) {
                first.untouched.remove(var);
                first.assigned.insert(var);
            }
        });
    }

    fn transfer_edge(&self, from: Block, to: Block, _: &mut Accesses) -> Edge {
        if self.facts.is_taken(from, to) { Edge::Executable } else { Edge::Dead }
    }
}
