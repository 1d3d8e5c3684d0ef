//! Procedures that are never called, and results that are never set.

use cranelift_entity::{EntitySet, SecondaryMap};
use whilec_frontend::SyntaxWarningKind;
use whilec_frontend::ast::ProcId;
use whilec_ir::claim::Claim;
use whilec_ir::{Body, Diagnostic, EntityRef, Op, Proc, Program, Span, Var};

use super::{Subject, Warning, WarningKind};

pub(super) fn warnings(subject: &Subject) -> Vec<Warning> {
    // That nothing runs says it all.
    let runs = subject.unit.warnings().iter().all(|it| it.kind != SyntaxWarningKind::NothingRuns);
    let mut first_uses = SecondaryMap::<Proc, Option<Span>>::new();
    for inst in subject.program.bodies().flat_map(|(_, body)| body.all_insts()) {
        if let Op::Call(Some(_), callee, _) = inst.op() {
            first_uses[callee].get_or_insert(inst.origin.span());
        }
    }
    let mut warnings = Vec::new();
    for (procedure, body) in subject.program.procedures() {
        warnings.extend(uncalled(subject, procedure).filter(|_| runs));
        warnings.extend(unset_results(subject, procedure, body, first_uses[procedure]));
    }
    warnings
}

fn uncalled(subject: &Subject, procedure: Proc) -> Option<Warning> {
    let (body, name) = (Body::Procedure(procedure), subject.procedure_name(procedure));
    if subject.calls.is_reachable(body) || name.starts_with('_') {
        return None;
    }
    let message = format!("the procedure `{name}` is never called");
    let mut diagnostic = Diagnostic::new(subject.procedure_span(procedure), message);
    let callers = subject.calls.callers(body);
    if callers.iter().any(|&caller| caller != body) {
        diagnostic = diagnostic.with_caption("only procedures that are never called call it");
    } else if !callers.is_empty() {
        diagnostic = diagnostic.with_caption("nothing calls it but itself");
    }
    if name == "main" && subject.ast().is_some() {
        let hint = "`main` runs by itself only if no statement stands outside the procedures";
        diagnostic = diagnostic.with_hint(hint);
    }
    Some(WarningKind::UncalledProcedure.certain_warning(Claim::NeverCalled(body), diagnostic))
}

/// `first_use` is the first call that keeps the value of `procedure`, if one does.
fn unset_results(
    subject: &Subject,
    procedure: Proc,
    body: &Program,
    first_use: Option<Span>,
) -> Vec<Warning> {
    let mut set = EntitySet::<Var>::new();
    set.extend(body.symbols().parameters().chain(body.all_insts().filter_map(|inst| inst.def())));
    let name = subject.procedure_name(procedure);
    let warn = |var, diagnostic| {
        let claim = Claim::ZeroResult(Body::Procedure(procedure), var);
        WarningKind::UnsetResult.certain_warning(claim, diagnostic)
    };

    let declared = subject.ast().map(|ast| &ast[ProcId::new(procedure.index())]);
    if let Some(declared) = declared.filter(|it| !it.has_value) {
        let results = declared.results.iter().filter_map(|&it| declared.position_of(it));
        let unset = results.map(Var::new).filter(|&var| !set.contains(var));
        let describe = |var| {
            let result = body.symbols().name(var).to_string();
            let span = subject.mention_span(declared.entry.span(), &result, || 0);
            let diagnostic = Diagnostic::new(span, format!("the result `{result}` is never set"));
            warn(var, diagnostic.with_caption(format!("`{name}` always gives 0 for it")))
        };
        return unset.map(describe).collect();
    }

    let unset = body.observed().first().filter(|&&var| !set.contains(var));
    let Some((&var, first_use)) = unset.zip(first_use) else { return Vec::new() };
    let hint = match declared {
        Some(_) => "give it a value with `return a`".to_owned(),
        None => format!("assign `{}` before `return`", body.symbols().name(var)),
    };
    let message = format!("the result of `{name}` is never set");
    let diagnostic = Diagnostic::new(subject.procedure_span(procedure), message)
        .with_caption("it always gives 0")
        .with_related(first_use, "its value is used here");
    vec![warn(var, diagnostic.with_hint(hint))]
}
