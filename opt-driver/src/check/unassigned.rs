//! Variables that are assigned on only some of the paths to a read.
//!
//! Reaching definitions alone would blame `while n > 0 do n := n - 1`, where both the start value
//! and an assignment reach the test. But that assignment comes after a read, which shows that `n`
//! is an input. What counts is the first thing that each path does with the variable.

use cranelift_entity::EntitySet;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Diagnostic, Location, Program, Terminator, Var};
use whilec_passes::analyses::ReachingDefinitions;
use whilec_passes::dataflow::{Analysis, BitSet, Direction, Lattice, sweep};

use super::{Subject, Warning, WarningKind};
use crate::Unit;

/// One warning for each such variable, at the first such read.
pub(super) fn warnings(subject: &Subject) -> Vec<Warning> {
    let program = &subject.program;
    let is_declared = |var| matches!(subject.unit, Unit::While(ast) if ast.is_declared(var));
    let mut suspects = EntitySet::new();
    let mut reads = Vec::new();
    sweep(program, &FirstAccess(program), |at, first| {
        for_each_read(program, at, |var| {
            let is_mixed = first.untouched.contains(var) && first.assigned.contains(var);
            if is_mixed && !is_declared(var) && suspects.insert(var) {
                reads.push((at, var));
            }
        });
    });
    if reads.is_empty() {
        return Vec::new();
    }

    // Both sweeps go through the statements in the same order.
    let mut reads = reads.into_iter().peekable();
    let mut warnings = Vec::new();
    let definitions = ReachingDefinitions::tracking(program, |var| suspects.contains(var));
    sweep(program, &definitions, |at, reaching| {
        while let Some((_, var)) = reads.next_if(|&(read, _)| read == at) {
            let assignment = definitions.chain(var, reaching).find_map(|it| definitions.site(it));
            let assignment = assignment.expect("some path assigns the variable");
            warnings.push(warning(subject, var, at, assignment));
        }
    });
    warnings
}

fn warning(subject: &Subject, var: Var, read: Location, assignment: Location) -> Warning {
    let name = subject.program.symbols().name(var);
    let message = format!("`{name}` may be read before it is assigned");
    WarningKind::MaybeUnassigned.saying(
        Diagnostic::new(subject.mention_span(read, var), message)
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

/// Finds what the paths to a point did first with each named variable.
struct FirstAccess<'p>(&'p Program);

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
        let none = BitSet::empty(self.0.symbols().var_count());
        Accesses { untouched: none.clone(), assigned: none }
    }

    fn boundary(&self) -> Accesses {
        let symbols = self.0.symbols();
        let named = symbols.named_vars().map(|(var, _)| var);
        Accesses { untouched: BitSet::of(symbols.var_count(), named), ..self.bottom() }
    }

    fn transfer(&self, at: Location, first: &mut Accesses) {
        for_each_read(self.0, at, |var| first.untouched.remove(var));
        self.0.for_each_def(at, |var, _| {
            if first.untouched.contains(var) {
                first.untouched.remove(var);
                first.assigned.insert(var);
            }
        });
    }
}
