//! Values that nothing reads.

use whilec_ir::claim::Claim;
use whilec_ir::{Diagnostic, InstKind, Location, Var, VarName};
use whilec_passes::analyses::LiveVariables;
use whilec_passes::dataflow::sweep;

use super::{RangeFacts, Subject, Warning, WarningKind};

/// One warning for each reachable assignment after which its variable is not live.
pub(super) fn warnings(subject: &Subject, facts: &RangeFacts) -> Vec<Warning> {
    let program = &subject.program;
    let is_marked_unused =
        |var| matches!(program.symbols().name(var), VarName::Named(name) if name.starts_with('_'));
    let mut warnings = Vec::new();
    sweep(program, &LiveVariables::new(program), |at, live_after| {
        if let Some(var) = program.get(at).and_then(|inst| inst.def())
            && !live_after.contains(var)
            && facts.is_reached(at.block())
            && !is_marked_unused(var)
        {
            let (claim, diagnostic) = (Claim::UnusedValue(at), describe(subject, at, var));
            warnings.push(WarningKind::UnusedValue.certain_warning(claim, diagnostic));
        }
    });
    warnings
}

fn describe(subject: &Subject, at: Location, var: Var) -> Diagnostic {
    let name = subject.program.symbols().name(var);
    if let InstKind::Read(_) = subject.program.inst(at).kind {
        let message = format!("the value read into `{name}` is never used");
        Diagnostic::new(subject.mention_span(at, var), message)
            .with_hint("to skip a number of the input, read it into a name that starts with `_`")
    } else {
        let message = format!("the value assigned to `{name}` is never used");
        Diagnostic::new(subject.statement_span(at), message)
    }
}
