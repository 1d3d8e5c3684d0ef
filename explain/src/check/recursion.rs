//! Recursion with no way out.
//!
//! A procedure may return if some path through it calls only procedures that may. One search finds
//! them all: a path waits at a call until its callee is found to return. The calls at which paths
//! still wait in the end are those that never return, and a cycle of them is endless recursion.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::claim::Claim;
use whilec_ir::wording::some_names;
use whilec_ir::{Body, CallGraph, Diagnostic, Location, Proc, Span, Terminator};

use super::range_facts::RangeFacts;
use super::{Subject, Warning, WarningKind};

/// A message lists at most this many procedures.
const MOST_NAMED: usize = 4;

/// Tells which edges of each body a run may take.
pub(super) type Paths = FxHashMap<Body, RangeFacts>;

/// One warning for each group of procedures that call each other without end.
pub(super) fn warnings(subject: &Subject, paths: &Paths) -> Vec<Warning> {
    let program = &subject.program;
    if !program.bodies().any(|(body, _)| subject.calls.is_recursive(body)) {
        return Vec::new();
    }
    let waiting = calls_that_never_return(subject, paths);
    let edges: Vec<_> = waiting.iter().map(|call| (call.caller, call.callee)).collect();
    let graph = CallGraph::new(program.bodies().map(|(body, _)| body).collect(), &edges);
    let mut first_calls = SecondaryMap::<Body, Option<Span>>::new();
    for call in waiting.iter().filter(|call| graph.share_component(call.caller, call.callee)) {
        let first = first_calls[call.caller].get_or_insert(call.span);
        *first = call.span.min(*first);
    }
    let warn = |component: &[Body]| {
        let member = |&body| match body {
            Body::Procedure(procedure) => Some((first_calls[body]?, procedure)),
            Body::Main => None,
        };
        let mut members: Vec<_> = component.iter().filter_map(member).collect();
        members.sort_unstable();
        warning(subject, &members)
    };
    graph.bottom_up().filter_map(warn).collect()
}

struct Call {
    caller: Body,
    callee: Body,
    span: Span,
}

/// The first such call on each path through a procedure that never returns.
fn calls_that_never_return(subject: &Subject, paths: &Paths) -> Vec<Call> {
    let mut returning = EntitySet::<Body>::new();
    let mut waiting = SecondaryMap::<Body, Vec<(Body, Location)>>::new();
    let entries = || subject.program.bodies().skip(1).map(|(name, body)| (name, body.entry()));
    let mut entered: FxHashSet<_> = entries().collect();
    let mut pending: Vec<_> =
        entries().map(|(name, entry)| (name, Location::new(entry, 0))).collect();
    while let Some((name, at)) = pending.pop() {
        let (body, block) = (subject.program.body(name), at.block());
        if let Some(inst) = body.get(at) {
            match inst.op().callee().map(Body::Procedure) {
                Some(callee) if !returning.contains(callee) => waiting[callee].push((name, at)),
                _ => pending.push((name, Location::new(block, at.index() + 1))),
            }
        } else if *body.terminator(block) == Terminator::Return {
            returning.insert(name);
            pending.append(&mut waiting[name]);
        } else {
            let taken =
                body.successors(block).iter().filter(|&&to| paths[&name].is_taken(block, to));
            let fresh = taken.filter(|&&to| entered.insert((name, to)));
            pending.extend(fresh.map(|&to| (name, Location::new(to, 0))));
        }
    }
    let calls = waiting.iter().flat_map(|(callee, sites)| {
        sites.iter().map(move |&(caller, at)| Call {
            caller,
            callee,
            span: subject.program.body(caller).origin(at).span(),
        })
    });
    calls.filter(|call| !returning.contains(call.caller)).collect()
}

/// Each of the `members` comes with its first call of another, or of itself.
fn warning(subject: &Subject, members: &[(Span, Proc)]) -> Option<Warning> {
    let (&(span, first), others) = members.split_first()?;
    let names = members.iter().map(|&(_, procedure)| subject.procedure_name(procedure));
    let message =
        format!("the recursion of {} has no way out", some_names(names, MOST_NAMED, "and"));
    let never_returns =
        |it| format!("`{}` cannot return without such a call", subject.procedure_name(it));
    let mut diagnostic = Diagnostic::new(span, message)
        .with_caption(never_returns(first))
        .with_hint("add a case that returns before the recursive call");
    for &(span, procedure) in others.iter().take(MOST_NAMED - 1) {
        diagnostic = diagnostic.with_related(span, never_returns(procedure));
    }
    let claim = Claim::NeverReturns(Body::Procedure(first));
    Some(WarningKind::EndlessRecursion.certain_warning(claim, diagnostic))
}
