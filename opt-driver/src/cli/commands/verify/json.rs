//! A verification for a program to read.

use crate::Source;
use crate::ir::Span;
use crate::proof::{
    Annotation, CheckVerdict, Diagnosis, Invariant, InvariantKind, Judgement, Verification,
};
use serde_json::{Map, Value, json};

use super::text::reason;
use super::{noun, overall};
use crate::cli::proving::input_json;

pub(super) fn write(verification: &Verification, source: &Source) -> Value {
    let mut json = json!({ "verdict": overall(verification).0 });
    if let Some((check, input)) = verification.refutations().next() {
        (json["input"], json["line"]) = (input_json(input), line(check.origin.span(), source));
    }
    json["checks"] = verification.judgements.iter().map(|it| judgement(it, source)).collect();
    json["invariants"] = verification.invariants.iter().map(|it| invariant(it, source)).collect();
    json["annotations"] =
        verification.annotations.iter().map(|it| annotation(it, source)).collect();
    json
}

fn line(span: Span, source: &Source) -> Value {
    source.position(span.start()).line.into()
}

fn place(span: Span, source: &Source) -> Value {
    let position = source.position(span.start());
    json!({ "line": position.line, "column": position.column })
}

fn judgement(Judgement { check, verdict, .. }: &Judgement, source: &Source) -> Value {
    let mut json = place(check.origin.span(), source);
    (json["kind"], json["verdict"]) = (noun(check.kind).into(), "unknown".into());
    match verdict {
        CheckVerdict::Proved => json["verdict"] = "proved".into(),
        CheckVerdict::Refuted(input) => {
            (json["verdict"], json["input"]) = ("refuted".into(), input_json(input))
        }
        CheckVerdict::Unknown { weak_loop, obstacle, .. } => {
            json["reason"] = reason(*obstacle).into();
            json["loop"] = weak_loop.map(|it| line(it.span(), source)).into();
        }
        _ => {}
    }
    json
}

fn invariant(Invariant { kind, origin, calls, test, .. }: &Invariant, source: &Source) -> Value {
    let (kind, procedure) = match kind {
        InvariantKind::Loop => ("loop", None),
        InvariantKind::Entry(name) => ("entry", Some(name)),
        InvariantKind::Exit(name) => ("exit", Some(name)),
        _ => ("join", None),
    };
    let mut json = place(origin.span(), source);
    (json["kind"], json["procedure"], json["test"]) = (json!(kind), json!(procedure), json!(test));
    json["calls"] = calls.iter().map(|it| place(it.span(), source)).collect();
    json
}

fn annotation(
    Annotation { span, is_proved, diagnosis, .. }: &Annotation,
    source: &Source,
) -> Value {
    let mut json = place(*span, source);
    let (name, input, state) = match diagnosis {
        Diagnosis::Holds => ("holds", None, None),
        Diagnosis::FalseOnEntry(input, state) => ("false-on-entry", Some(input), Some(state)),
        Diagnosis::NotKept(input, state) => ("not-kept", input.as_ref(), Some(state)),
        Diagnosis::TooWeak(check, state) => {
            json["check"] = line(check.origin.span(), source);
            ("too-weak", None, Some(state))
        }
        Diagnosis::Unchecked => ("unchecked", None, None),
        _ => ("unknown", None, None),
    };
    (json["proved"], json["diagnosis"]) = (json!(is_proved), json!(name));
    if let Some(state) = state {
        json["state"] =
            Map::from_iter(state.iter().map(|it| (it.0.clone(), it.1.to_string().into()))).into();
    }
    if let Some(input) = input {
        json["input"] = input_json(input);
    }
    json
}
