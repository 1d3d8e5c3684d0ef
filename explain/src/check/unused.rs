//! Values that nothing reads.

use whilec_frontend::ast::Stmt;
use whilec_ir::claim::Claim;
use whilec_ir::{Diagnostic, Inst, Location, Op, Place, Program};
use whilec_passes::analyses::LiveVariables;
use whilec_passes::dataflow::sweep;

use super::inputs::start_stores;
use super::{Checked, Subject, Warning, WarningKind};

/// One warning for each reachable assignment after which its variable or global is not live.
pub(super) fn warnings(subject: &Subject, body: &Checked) -> Vec<Warning> {
    let (program, effects) = (subject.program.body(body.name), &subject.effects);
    let mut unused = Vec::new();
    sweep(program, &LiveVariables::new(program), |at, live_after| {
        let assigned = program.get(at).and_then(Inst::def);
        unused.extend(assigned.filter(|&var| !live_after.contains(var)).map(|_| at));
    });
    if !body.promoted.globals.is_empty() {
        let start = Location::new(program.entry(), start_stores(program).len());
        sweep(program, &effects.liveness(program), |at, live_after| {
            if let Some(Op::Store(Place::Global(global), _)) = program.get(at).map(Inst::op)
                && effects.follows(global)
                && !live_after.contains(global)
                && at >= start
            {
                unused.push(at);
            }
        });
    }
    let warn = |at| {
        let diagnostic = describe(subject, program, at)?;
        Some(
            WarningKind::UnusedValue.certain_warning(Claim::UnusedValue(body.name, at), diagnostic),
        )
    };
    unused.into_iter().filter(|at| body.facts.is_reached(at.block())).filter_map(warn).collect()
}

/// The message about the unused value at `at`, unless that is meant.
fn describe(subject: &Subject, program: &Program, at: Location) -> Option<Diagnostic> {
    let inst = program.inst(at);
    let name =
        target(subject, program, inst).filter(|it| !it.trim_start_matches('@').starts_with('_'))?;
    let is_read = match subject.ast().map(|_| subject.statement(inst.origin)) {
        // A call has to take every result, and what lowering makes up is not the user's.
        Some(Some(Stmt::Call(_)) | None) => return None,
        Some(Some(statement)) => matches!(statement, Stmt::Read(_)),
        None => matches!(inst.op(), Op::Read(_)),
    };
    if !is_read {
        let message = format!("the value assigned to `{name}` is never used");
        return Some(Diagnostic::new(subject.statement_span(inst.origin), message));
    }
    // In `read a, a`, each instruction has its own mention.
    let rest = program.insts(at.block()).iter().skip(at.index() + 1);
    let rest = rest.take_while(|it| it.origin == inst.origin);
    let later = rest.filter(|it| target(subject, program, it).as_ref() == Some(&name));
    let message = format!("the value read into `{name}` is never used");
    let diagnostic =
        Diagnostic::new(subject.mention_span(inst.origin.span(), &name, || later.count()), message);
    Some(
        diagnostic
            .with_hint("to skip a number of the input, read it into a name that starts with `_`"),
    )
}

/// What the source calls the variable or global that `inst` assigns.
fn target(subject: &Subject, program: &Program, inst: &Inst) -> Option<String> {
    let symbols = program.symbols();
    match inst.op() {
        Op::Store(Place::Global(global), _) => Some(subject.global_name(global)),
        _ => inst.def().map(|var| symbols.name(var).to_string()),
    }
}
