//! Names the constructs of other languages, and says what to write in their place.

use whilec_ir::{BinOp, Diagnostic, Span};

use super::context::ErrorContext;
use crate::syntax::lexer::Clause;
use crate::syntax::token::{Opener, Token};

/// Things that While lacks, in the plural, and what to do without them.
#[derive(Clone, Copy)]
struct Unsupported(&'static str, &'static str);

const POINTERS: Unsupported =
    Unsupported("pointers", "keep the values in an array, `int A[n]`, and use indices into it");
const RECORDS: Unsupported =
    Unsupported("records", "use a variable for each field, or an array for each field of many");
const PARALLEL: Unsupported =
    Unsupported("`par` and parallel statements", "run one after the other: `S; T`");
const TYPES: Unsupported = Unsupported(
    "types other than the integers",
    "write `int x` or `var x`, and `int A[n]` for an array",
);
const MULTIPLE_ASSIGNMENTS: Unsupported = Unsupported(
    "assignments to several variables",
    "assign one at a time: `t := x; x := y; y := t`",
);
const ASSERTIONS: Unsupported =
    Unsupported("assertions in braces", "write `assert b`, or make it a comment, with `//`");
const NESTED_UPDATES: Unsupported = Unsupported(
    "`++`, `--` and `+=` inside an expression",
    "make the update a statement of its own, as in `y := x; x++`",
);
const POWERS: Unsupported = Unsupported("powers", "write `x * x`, or multiply in a loop");
const DIMENSIONS: Unsupported = Unsupported(
    "arrays with two indices",
    "write `int A[rows * columns]`, and `A[i * columns + j]` for an element",
);
const ARRAY_VALUES: Unsupported =
    Unsupported("arrays as values", "write `int A[n]`, then `A[0] := 1` for each element");
const ARRAY_PARAMETERS: Unsupported = Unsupported(
    "arrays as parameters",
    "make the array outside the procedures, and use it in them by its name",
);

/// By the words that start them, in any letter case.
const STATEMENTS: &[(&[&str], Unsupported)] = &[
    (&["alloc", "malloc", "free", "dispose", "delete"], POINTERS),
    (&["struct", "record", "class", "typedef", "type"], RECORDS),
    (&["par", "parallel", "cobegin", "fork", "spawn"], PARALLEL),
    (
        &["try", "catch", "finally", "throw", "raise"],
        Unsupported("`try` and exceptions", "test with `if` before the step that may fail"),
    ),
    (
        &["match", "switch", "case"],
        Unsupported("`match`, `switch` and `case`", "write `if ... then ... else if ...`"),
    ),
    (&["array", "new"], Unsupported("`array` and `new`", "write `int A[n]` to make an array")),
    (&["loop", "foreach"], Unsupported("`loop` and `foreach`", "write `while` or `for`")),
    (
        &["goto", "exit", "abort", "halt"],
        Unsupported(
            "jumps such as `goto` and `exit`",
            "`break` leaves a loop, `return` a procedure, and `assert false` stops the run",
        ),
    ),
    (
        &["step", "by"],
        Unsupported("steps in `for ... to`", "write `for (i := a; i <= b; i += 2) S`"),
    ),
    (
        &["requires", "ensures"],
        Unsupported("`requires` and `ensures`", "write `assume b` or `assert b` in the body"),
    ),
    (&["char", "string", "float", "double", "real", "long", "unsigned"], TYPES),
];

/// By their signs.
const OPERATORS: &[(&[&str], Unsupported)] = &[
    (&["**"], POWERS),
    (&["->"], POINTERS),
    (&["<<", ">>"], Unsupported("shifts", "multiply or divide by a power of two")),
    (&["?"], Unsupported("conditional expressions", "write `if b then x := 1 else x := 2`")),
];

impl Unsupported {
    fn at(self, span: Span) -> Diagnostic {
        Diagnostic::new(span, format!("{} are not part of the language", self.0)).with_hint(self.1)
    }
}

/// The message for a fault that is the start of a construct which While lacks.
pub(super) fn explain(cx: &ErrorContext) -> Option<Diagnostic> {
    let finders = [statement, operator, update, array, pointer, record, parallel];
    finders.into_iter().find_map(|find| find(cx))
}

/// The `++` or `--` at `span` is part of an expression.
pub(in crate::syntax) fn nested_update(span: Span) -> Diagnostic {
    NESTED_UPDATES.at(span)
}

fn by_word(word: &str) -> Option<Unsupported> {
    let word = word.to_lowercase();
    STATEMENTS.iter().find(|(words, _)| words.contains(&&*word)).map(|it| it.1)
}

fn statement(cx: &ErrorContext) -> Option<Diagnostic> {
    let [previous, second, _] = cx.before;
    let is_declaring = cx.clause == Clause::List(Token::Declare) || cx.expects("p)");
    if cx.found.text == ":" && is_declaring {
        return Some(TYPES.at(cx.found.span));
    }
    if !cx.follows_lone_word() && !cx.expects("p)") {
        return None;
    }
    let missing = match cx.found.token {
        Some(Token::Comma) if !second.is(Token::Open(Opener::Paren)) => MULTIPLE_ASSIGNMENTS,
        Some(Token::Relation(_))
            if second.is(Token::Open(Opener::Brace)) && cx.found.text != "==" =>
        {
            ASSERTIONS
        }
        _ => by_word(previous.text)?,
    };
    Some(missing.at(previous.span))
}

fn operator(cx: &ErrorContext) -> Option<Diagnostic> {
    if cx.found.is(Token::Caret) && cx.expects("multiplier") {
        return Some(POWERS.at(cx.found.span));
    }
    OPERATORS.iter().find_map(|(spellings, missing)| {
        spellings.iter().find_map(|signs| cx.spelt(signs)).map(|span| missing.at(span))
    })
}

fn update(cx: &ErrorContext) -> Option<Diagnostic> {
    let is_in_expression = cx.expects("multiplier") || cx.expects("number");
    // In some languages, `/=` compares.
    let is_update =
        matches!(cx.found.token?, Token::Increment | Token::Update(_)) && cx.found.text != "/=";
    if is_update && is_in_expression {
        return Some(NESTED_UPDATES.at(cx.found.span));
    }
    // The dashes are a comment, a stray sign or two minus signs, by what follows them.
    let place = cx.before.into_iter().find(|it| !it.is(Token::Minus))?;
    let end = place.span.end();
    let is_place = place.is(Token::Name) || place.is(Token::CloseIndex);
    (is_place && cx.source[end..].starts_with("--"))
        .then(|| NESTED_UPDATES.at(Span::new(end, end + 2)))
}

fn array(cx: &ErrorContext) -> Option<Diagnostic> {
    let [previous, ..] = cx.before;
    let missing = match cx.found.token? {
        Token::OpenIndex if previous.is(Token::CloseIndex) => DIMENSIONS,
        Token::Comma if cx.expects("i]") => DIMENSIONS,
        Token::LeftSquare if cx.expects("p)") => ARRAY_PARAMETERS,
        Token::LeftSquare if cx.expects("number") && !cx.expects("[") => ARRAY_VALUES,
        _ if previous.is(Token::CloseIndex)
            && cx.clause == Clause::List(Token::Declare)
            && cx.found.text.ends_with('=') =>
        {
            ARRAY_VALUES
        }
        _ => return None,
    };
    Some(missing.at(cx.found.span))
}

fn pointer(cx: &ErrorContext) -> Option<Diagnostic> {
    let [previous, second, _] = cx.before;
    let is_prefix =
        cx.found.touches(cx.after) && cx.after.is(Token::Name) && !cx.expects("multiplier");
    let is_in_declaration = previous.is(Token::Declare) || cx.expects("p)");
    let allocates = |word| ["alloc", "new", "ref"].contains(&word);
    let span = match cx.found.text {
        "*" | "&" if is_prefix || is_in_declaration => cx.found.span,
        // The `*` that starts a line has gone on with the last expression.
        ":=" | "=" if second.is(Token::Multiplier(BinOp::Mul)) && second.touches(previous) => {
            second.span
        }
        _ if allocates(previous.text)
            && cx.on_one_line(previous, cx.found)
            && cx.clause == Clause::Value =>
        {
            previous.span
        }
        _ if allocates(second.text)
            && cx.follows_lone_word()
            && cx.on_one_line(second, previous) =>
        {
            second.span
        }
        _ => return None,
    };
    Some(POINTERS.at(span))
}

fn record(cx: &ErrorContext) -> Option<Diagnostic> {
    let [previous, ..] = cx.before;
    let is_record = match cx.found.text {
        "." => {
            !previous.is(Token::Number) && cx.found.touches(cx.after) && cx.after.is(Token::Name)
        }
        "{" => previous.is(Token::Assign) || previous.is(Token::ReturnValue),
        _ => false,
    };
    let kind = if cx.after.is(Token::Number) { ARRAY_VALUES } else { RECORDS };
    is_record.then(|| kind.at(cx.found.span))
}

/// `S || T`
fn parallel(cx: &ErrorContext) -> Option<Diagnostic> {
    let sign = if cx.found.is(Token::Assign) { cx.before[1] } else { cx.found };
    let is_between =
        cx.clause == Clause::Between || cx.clause == Clause::Value && cx.found.is(Token::Assign);
    (is_between && ["||", "∥"].contains(&sign.text)).then(|| PARALLEL.at(sign.span))
}
