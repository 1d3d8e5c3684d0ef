//! Names the constructs of other languages, and says what to write in their place.

use whilec_ir::{Diagnostic, Span};

use super::context::{Clause, ErrorContext, Lexeme};
use super::keywords::intended_keyword;
use crate::syntax::token::{Opener, Token};

/// Things that While lacks, in the plural, and what to do without them.
#[derive(Clone, Copy)]
struct Unsupported(&'static str, &'static str);

const PROCEDURES: Unsupported =
    Unsupported("procedures and functions", "write the body in place of each call");
const ARRAYS: Unsupported = Unsupported("arrays", "a variable holds one integer");
const TYPES: Unsupported =
    Unsupported("types", "every variable is an integer: write `int x` or `var x`");
const DO_WHILE: Unsupported =
    Unsupported("`do ... while` loops", "write the body once before `while b do ...`");
const MULTIPLE_ASSIGNMENTS: Unsupported = Unsupported(
    "assignments to several variables",
    "assign one at a time: `t := x; x := y; y := t`",
);
const ASSERTIONS: Unsupported = Unsupported("assertions in braces", "make it a comment, with `//`");

/// By the words that start them, in any letter case.
const STATEMENTS: &[(&[&str], Unsupported)] = &[
    (&["proc", "procedure", "function", "func", "fun", "fn", "def", "void", "call"], PROCEDURES),
    (&["return"], Unsupported("procedures and `return`", "`write x` prints a result")),
    (&["array"], ARRAYS),
    (
        &["for", "foreach"],
        Unsupported("`for` loops", "write `i := 1; while i <= n do (...; i := i + 1)`"),
    ),
    (
        &["repeat", "until"],
        Unsupported("`repeat` loops", "for `repeat S until b`, write `S; while not b do S`"),
    ),
    (&["loop"], Unsupported("`loop` statements", "write `while b do ...`")),
    (
        &["assert", "assume", "invariant"],
        Unsupported("`assert` and its kin", "write `if not b then write \"failed\"`"),
    ),
    (
        &["try", "catch", "finally", "throw", "raise"],
        Unsupported("`try` and exceptions", "test with `if` before the step that may fail"),
    ),
    (
        &["break", "continue", "goto", "exit", "abort", "halt"],
        Unsupported(
            "jumps such as `break` and `goto`",
            "set a variable, and test it in the `while`",
        ),
    ),
    (
        &["switch", "case", "match", "elif", "elsif", "elseif"],
        Unsupported("`switch`, `case` and `elif`", "write `else if`"),
    ),
    (&["let", "const"], Unsupported("`let` and `const`", "just assign: `x := 1`")),
    (&["bool", "boolean", "char", "string", "float", "double", "real", "long", "integer"], TYPES),
];

/// By their signs.
const OPERATORS: &[(&[&str], Unsupported)] = &[
    (&["+=", "-=", "*=", "%="], COMPOUND),
    (&["++"], INCREMENTS),
    (&["**"], POWERS),
    (&["<<", ">>"], Unsupported("shifts", "multiply or divide by a power of two")),
    (&["?"], Unsupported("conditional expressions", "write `if b then x := 1 else x := 2`")),
];
const COMPOUND: Unsupported =
    Unsupported("compound assignments such as `+=`", "write `x := x + 1` for `x += 1`");
const INCREMENTS: Unsupported = Unsupported("`++` and `--`", "write `x := x + 1` or `x := x - 1`");
const POWERS: Unsupported = Unsupported("powers", "write `x * x`, or multiply in a loop");

impl Unsupported {
    fn at(self, span: Span) -> Diagnostic {
        Diagnostic::new(span, format!("{} are not part of the language", self.0)).with_hint(self.1)
    }
}

/// The message for a fault that is the start of a construct which While lacks.
pub(super) fn explain(cx: &ErrorContext) -> Option<Diagnostic> {
    statement(cx).or_else(|| operator(cx)).or_else(|| application(cx))
}

fn statement(cx: &ErrorContext) -> Option<Diagnostic> {
    let [previous, second, _] = cx.before;
    let is_after_test = matches!(cx.clause, Clause::Test(_));
    if cx.found.is(Token::Do)
        && cx.expects("opener")
        && !is_after_test
        && !cx.after.is(Token::Assign)
    {
        return Some(DO_WHILE.at(cx.found.span));
    }
    if cx.found.text == ":" && cx.clause == Clause::List && cx.expects(":=") {
        return Some(TYPES.at(cx.found.span));
    }
    if !cx.follows_lone_word() {
        return None;
    }
    let word = previous.text.to_lowercase();
    let missing = match cx.found.token {
        Some(Token::Comma) if !second.is(Token::Open(Opener::Paren)) => MULTIPLE_ASSIGNMENTS,
        Some(Token::Relation(_))
            if second.is(Token::Open(Opener::Brace)) && cx.found.text != "==" =>
        {
            ASSERTIONS
        }
        _ => STATEMENTS.iter().find(|(words, _)| words.contains(&&*word))?.1,
    };
    Some(missing.at(previous.span))
}

fn operator(cx: &ErrorContext) -> Option<Diagnostic> {
    let [previous, ..] = cx.before;
    if cx.found.is(Token::Caret) && !previous.is(Token::RightSquare) {
        return Some(POWERS.at(cx.found.span));
    }
    // At the end of a line, `x--` is `x` and a comment.
    let end = previous.span.end();
    if previous.is(Token::Name) && cx.source[end..].starts_with("--") {
        return Some(INCREMENTS.at(Span::new(end, end + 2)));
    }
    if let Some(span) = cx.spelt("/=").filter(|_| cx.follows_lone_word()) {
        return Some(COMPOUND.at(span));
    }
    OPERATORS.iter().find_map(|(spellings, missing)| {
        spellings.iter().find_map(|signs| cx.spelt(signs)).map(|span| missing.at(span))
    })
}

/// `a[i]` or `f(x)`. The parser may have taken the bracket for the start of a statement, and
/// stopped a token or two into it.
fn application(cx: &ErrorContext) -> Option<Diagnostic> {
    let [previous, second, third] = cx.before;
    let is_operand_due = cx.expects("number") && !cx.expects("[");
    if cx.found.is(Token::LeftSquare) && (is_operand_due || previous.is(Token::Declare)) {
        return Some(ARRAYS.at(cx.found.span));
    }
    let into_statement = cx.follows_lone_word().then_some((third, second));
    let at_statement = cx.expects("skip").then_some((second, previous));
    let pairs = [Some((previous, cx.found)), at_statement, into_statement];
    pairs.into_iter().flatten().find_map(|(name, bracket)| applied(cx, name, bracket))
}

fn applied(cx: &ErrorContext, name: Lexeme, bracket: Lexeme) -> Option<Diagnostic> {
    let is_at_fault = bracket.span == cx.found.span;
    let is_close = name.touches(bracket) || is_at_fault && cx.on_one_line(name, bracket);
    let span = name.span.to(bracket.span);
    match (name.token?, bracket.token?) {
        _ if !is_close || intended_keyword(name.text).is_some() => None,
        (Token::Name, Token::LeftSquare) => Some(ARRAYS.at(span)),
        (Token::Name, Token::LeftParen | Token::Open(Opener::Paren))
            if name.touches(bracket) || !cx.expects("relation") =>
        {
            Some(PROCEDURES.at(span))
        }
        (Token::Input, Token::Open(Opener::Paren)) => {
            Some(Unsupported("arguments of `input`", "`write` a prompt, then `read x`").at(span))
        }
        _ => None,
    }
}
