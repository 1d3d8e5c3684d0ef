//! A verification for a person to read: a line or a few for each place, in their order.

use crate::ir::wording::counted;
use crate::ir::{Origin, Span};
use crate::proof::{
    Annotation, CheckKind, CheckVerdict, Diagnosis, Invariant, InvariantKind, Judgement, Obstacle,
    State, Verification,
};
use crate::{Source, harmless};

use super::{noun, overall};

/// The most characters of the source that are quoted.
const MAX_QUOTED: usize = 60;
const TRIED: &str = "tried equations, bounds, congruences and cases, and inputs along short paths";

pub(super) fn write(verification: &Verification, source: &Source) -> String {
    let Verification { judgements, invariants, annotations, .. } = verification;
    let annotations = annotations.iter().map(|it| (it.span, annotation(it, source)));
    let invariants = invariants.iter().map(|it| (it.origin.span(), invariant(it, source)));
    let judgements = judgements.iter().map(|it| (it.check.origin.span(), judgement(it, source)));
    let mut entries: Vec<(Span, String)> =
        invariants.chain(annotations).chain(judgements).collect();
    entries.sort_by_key(|it| it.0.start());
    let name = harmless(source.name());
    let line = |(span, text): &(Span, String)| {
        format!("{name}:{}: {text}\n", source.position(span.start()))
    };
    entries.iter().map(line).chain([summary(verification)]).collect()
}

fn summary(verification: &Verification) -> String {
    let all = &verification.judgements;
    let (total, proved) =
        (all.len(), all.iter().filter(|it| it.verdict == CheckVerdict::Proved).count());
    let (checks, refuted) = (counted(total, "check"), verification.refutations().count());
    let detail = match (refuted, total - proved) {
        _ if total == 0 => "there is no assertion, divisor or index that could fail".to_owned(),
        (0, 0) => format!("{checks}, for all inputs"),
        (0, unknown) => format!("{unknown} of {checks}"),
        _ => format!("{refuted} of {checks}"),
    };
    format!("{}: {detail}\n", overall(verification).0)
}

fn judgement(Judgement { check, verdict, .. }: &Judgement, source: &Source) -> String {
    let text = quoted(check.origin.span(), source);
    let text = text.strip_prefix("assert ").unwrap_or(&text);
    let what = format!("{} `{text}`", noun(check.kind));
    match verdict {
        CheckVerdict::Proved => format!("proved: {what}"),
        CheckVerdict::Refuted(input) => {
            let failure = match check.kind {
                CheckKind::Divisor => "is zero",
                CheckKind::Index => "is out of range",
                _ => "is false",
            };
            format!("refuted: {what} {failure}\n  input: {input}")
        }
        CheckVerdict::Unknown { weak_loop, obstacle, .. } => {
            let help = weak_loop.map(|it| {
                let line = source.position(it.span().start()).line;
                format!("\n  an `invariant` for the loop in line {line} may help")
            });
            format!("unknown: {what}\n  {}{}", reason(*obstacle), help.unwrap_or_default())
        }
        _ => what,
    }
}

pub(super) fn reason(obstacle: Option<Obstacle>) -> String {
    match obstacle {
        None => TRIED.to_owned(),
        Some(Obstacle::Budget) => format!("{TRIED}, until the steps ran out"),
        Some(other) => other.to_string(),
    }
}

fn invariant(Invariant { kind, calls, test, .. }: &Invariant, source: &Source) -> String {
    let call = |it: &Origin| format!("in the call at {}, ", source.position(it.span().start()));
    let calls: String = calls.iter().map(call).collect();
    match kind {
        InvariantKind::Loop => format!("{calls}invariant {test}"),
        InvariantKind::Entry(name) => format!("on entry to {name}, {test}"),
        InvariantKind::Exit(name) => format!("on return from {name}, {test}"),
        _ => format!("{calls}here, {test}"),
    }
}

fn annotation(Annotation { is_proved, diagnosis, .. }: &Annotation, source: &Source) -> String {
    let subject =
        if *is_proved { "your invariant holds in every run, but" } else { "your invariant" };
    match diagnosis {
        Diagnosis::Holds => "your invariant holds".to_owned(),
        Diagnosis::FalseOnEntry(input, at) => {
            format!("{subject} is false on entry\n  state: {}\n  input: {input}", state(at))
        }
        Diagnosis::NotKept(input, before) => {
            let input = input.as_ref().map(|it| format!("\n  input: {it}")).unwrap_or_default();
            format!(
                "{subject} is not kept by the body\n  state before that trip: {}{input}",
                state(before)
            )
        }
        Diagnosis::TooWeak(check, at) => {
            let (what, line) =
                (noun(check.kind), source.position(check.origin.span().start()).line);
            format!(
                "{subject} is too weak for the {what} in line {line}\n  it allows this state: {}",
                state(at)
            )
        }
        Diagnosis::Unchecked => {
            format!("{subject} was not checked, since it makes a call or reads")
        }
        _ => format!("{subject} could not be shown, and no run was found in which it is false"),
    }
}

fn state(state: &State) -> String {
    state.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

/// The source at `span` on one line, and cut short if it is long.
fn quoted(span: Span, source: &Source) -> String {
    let text = source.text().get(span.range()).unwrap_or_default();
    let words = text.split_whitespace().flat_map(|word| [' '].into_iter().chain(word.chars()));
    let mut characters = words.skip(1);
    let start: String = characters.by_ref().take(MAX_QUOTED).collect();
    harmless(&start) + if characters.next().is_some() { "..." } else { "" }
}
