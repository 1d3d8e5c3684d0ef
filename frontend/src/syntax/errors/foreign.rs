//! Names the constructs of other languages, and says what to write in their place.

use whilec_ir::{Diagnostic, Span};

use super::site::{Clause, Lexeme, Site};
use crate::syntax::token::{Opener, Token};

/// Things that While lacks, in the plural, and what to do without them.
#[derive(Clone, Copy)]
struct Missing(&'static str, &'static str);

const PROCEDURES: Missing =
    Missing("procedures and functions", "write the body in place of each call");
const ARRAYS: Missing = Missing("arrays", "a variable holds one integer");
const TYPES: Missing = Missing("types", "every variable is an integer: write `int x` or `var x`");
const DO_WHILE: Missing =
    Missing("`do ... while` loops", "write the body once before `while b do ...`");
const MULTIPLE_ASSIGNMENTS: Missing =
    Missing("assignments to several variables", "assign one at a time: `t := x; x := y; y := t`");
const ASSERTIONS: Missing = Missing("assertions in braces", "make it a comment, with `//`");

/// By the words that start them, in any letter case.
const STATEMENTS: &[(&[&str], Missing)] = &[
    (&["proc", "procedure", "function", "func", "fun", "fn", "def", "void", "call"], PROCEDURES),
    (&["return"], Missing("procedures and `return`", "`write x` prints a result")),
    (&["array"], ARRAYS),
    (
        &["for", "foreach"],
        Missing("`for` loops", "write `i := 1; while i <= n do (...; i := i + 1)`"),
    ),
    (
        &["repeat", "until"],
        Missing("`repeat` loops", "for `repeat S until b`, write `S; while not b do S`"),
    ),
    (&["loop"], Missing("`loop` statements", "write `while b do ...`")),
    (
        &["assert", "assume", "invariant"],
        Missing("`assert` and its kin", "write `if not b then write \"failed\"`"),
    ),
    (
        &["try", "catch", "finally", "throw", "raise"],
        Missing("`try` and exceptions", "test with `if` before the step that may fail"),
    ),
    (
        &["break", "continue", "goto", "exit", "abort", "halt"],
        Missing("jumps such as `break` and `goto`", "set a variable, and test it in the `while`"),
    ),
    (
        &["switch", "case", "match", "elif", "elsif", "elseif"],
        Missing("`switch`, `case` and `elif`", "write `else if`"),
    ),
    (&["let", "const"], Missing("`let` and `const`", "just assign: `x := 1`")),
    (&["bool", "boolean", "char", "string", "float", "double", "real", "long", "integer"], TYPES),
];

/// By their signs.
const OPERATORS: &[(&[&str], Missing)] = &[
    (&["+=", "-=", "*=", "%="], COMPOUND),
    (&["++"], INCREMENTS),
    (&["**"], POWERS),
    (&["<<", ">>"], Missing("shifts", "multiply or divide by a power of two")),
    (&["?"], Missing("conditional expressions", "write `if b then x := 1 else x := 2`")),
];
const COMPOUND: Missing =
    Missing("compound assignments such as `+=`", "write `x := x + 1` for `x += 1`");
const INCREMENTS: Missing = Missing("`++` and `--`", "write `x := x + 1` or `x := x - 1`");
const POWERS: Missing = Missing("powers", "write `x * x`, or multiply in a loop");

impl Missing {
    fn at(self, span: Span) -> Diagnostic {
        Diagnostic::new(span, format!("{} are not part of the language", self.0)).with_hint(self.1)
    }
}

/// The message for a fault that is the start of a construct which While lacks.
pub(super) fn construct(site: &Site) -> Option<Diagnostic> {
    statement(site).or_else(|| operator(site)).or_else(|| application(site))
}

fn statement(site: &Site) -> Option<Diagnostic> {
    let [previous, second, _] = site.before;
    let is_after_test = matches!(site.clause, Clause::Test(_));
    if site.found.is(Token::Do)
        && site.expects("opener")
        && !is_after_test
        && !site.after.is(Token::Assign)
    {
        return Some(DO_WHILE.at(site.found.span));
    }
    if site.found.text == ":" && site.clause == Clause::List && site.expects(":=") {
        return Some(TYPES.at(site.found.span));
    }
    if !site.follows_lone_word() {
        return None;
    }
    let word = previous.text.to_lowercase();
    let missing = match site.found.token {
        Some(Token::Comma) if !second.is(Token::Open(Opener::Paren)) => MULTIPLE_ASSIGNMENTS,
        Some(Token::Relation(_))
            if second.is(Token::Open(Opener::Brace)) && site.found.text != "==" =>
        {
            ASSERTIONS
        }
        _ => STATEMENTS.iter().find(|(words, _)| words.contains(&&*word))?.1,
    };
    Some(missing.at(previous.span))
}

fn operator(site: &Site) -> Option<Diagnostic> {
    let [previous, ..] = site.before;
    if site.found.is(Token::Caret) && !previous.is(Token::RightSquare) {
        return Some(POWERS.at(site.found.span));
    }
    // At the end of a line, `x--` is `x` and a comment.
    let end = previous.span.end();
    if previous.is(Token::Name) && site.source[end..].starts_with("--") {
        return Some(INCREMENTS.at(Span::new(end, end + 2)));
    }
    if let Some(span) = site.spelt("/=").filter(|_| site.follows_lone_word()) {
        return Some(COMPOUND.at(span));
    }
    OPERATORS.iter().find_map(|(spellings, missing)| {
        spellings.iter().find_map(|signs| site.spelt(signs)).map(|span| missing.at(span))
    })
}

/// `a[i]` or `f(x)`. The parser may have taken the bracket for the start of a statement, and
/// stopped a token or two into it.
fn application(site: &Site) -> Option<Diagnostic> {
    let [previous, second, third] = site.before;
    let is_operand_due = site.expects("number") && !site.expects("[");
    if site.found.is(Token::LeftSquare) && (is_operand_due || previous.is(Token::Declare)) {
        return Some(ARRAYS.at(site.found.span));
    }
    let into_statement = site.follows_lone_word().then_some((third, second));
    let at_statement = site.expects("skip").then_some((second, previous));
    let pairs = [Some((previous, site.found)), at_statement, into_statement];
    pairs.into_iter().flatten().find_map(|(name, bracket)| applied(site, name, bracket))
}

fn applied(site: &Site, name: Lexeme, bracket: Lexeme) -> Option<Diagnostic> {
    let is_at_fault = bracket.span == site.found.span;
    let is_close = name.touches(bracket) || is_at_fault && site.on_one_line(name, bracket);
    let span = name.span.to(bracket.span);
    match (name.token?, bracket.token?) {
        _ if !is_close || super::slips::intended_keyword(name.text).is_some() => None,
        (Token::Name, Token::LeftSquare) => Some(ARRAYS.at(span)),
        (Token::Name, Token::LeftParen | Token::Open(Opener::Paren))
            if name.touches(bracket) || !site.expects("relation") =>
        {
            Some(PROCEDURES.at(span))
        }
        (Token::Input, Token::Open(Opener::Paren)) => {
            Some(Missing("arguments of `input`", "`write` a prompt, then `read x`").at(span))
        }
        _ => None,
    }
}
