//! The messages for a token in the wrong place, with hints for the mistakes that put it there.

use whilec_ir::{Diagnostic, Relation, Span};

use super::context::{Clause, ErrorContext};
use super::keywords::intended_keyword;
use crate::syntax::layout::is_line_end;
use crate::syntax::token::{Opener, Token, reserved};

pub(super) fn explain(cx: &ErrorContext) -> Diagnostic {
    let error = reserved_name(cx)
        .or_else(|| cx.follows_lone_word().then(|| lone_word(cx)))
        .or_else(|| missing_operand(cx))
        .or_else(|| test_as_value(cx))
        .or_else(|| value_as_test(cx))
        .unwrap_or_else(|| expectation(cx));
    match comment_hint(cx) {
        Some(hint) => error.with_hint(hint),
        None => error,
    }
}

fn with_keyword_hint(error: Diagnostic, word: &str) -> Diagnostic {
    match intended_keyword(word) {
        Some(keyword) => error.with_hint(format!("did you mean `{keyword}`?")),
        None => error,
    }
}

fn reserved_name(cx: &ErrorContext) -> Option<Diagnostic> {
    let word = match cx.found.token? {
        Token::Assign => cx.before[0],
        _ if cx.after.is(Token::Assign) => cx.found,
        _ => return None,
    };
    reserved(word.text)?;
    let message = format!("{} is a keyword, and cannot name a variable", cx.quote(word));
    Some(Diagnostic::new(word.span, message).with_hint(format!("call it `{}_`, say", word.text)))
}

/// A statement starts with a name, but is no assignment.
fn lone_word(cx: &ErrorContext) -> Diagnostic {
    let [word, previous, _] = cx.before;
    let quoted = cx.quote(word);
    let is_in_list = cx.clause == Clause::List && cx.on_one_line(previous, word);
    let error = Diagnostic::new(word.span, format!("expected a statement, found {quoted}"))
        .with_caption("not a keyword, and no `:=` follows");
    if cx.found.text == "==" || cx.spelt("<-").is_some() {
        cx.expected("`:=`").with_hint(format!("an assignment is written `{} := ...`", word.text))
    } else if previous.is(Token::Number) && previous.touches(word) {
        Diagnostic::new(previous.span.to(word.span), "this is neither a number nor a name")
            .with_hint("numbers are decimal digits, and a product is written `2 * x`")
    } else if word.text.eq_ignore_ascii_case("div") {
        Diagnostic::new(word.span, format!("{quoted} is not an operator")).with_hint("write `/`")
    } else if intended_keyword(word.text).is_some() {
        with_keyword_hint(error, word.text)
    } else if is_in_list {
        error.with_hint("the items of a list have commas between them")
    } else if previous.is(Token::Open(Opener::Brace)) && cx.on_one_line(previous, word) {
        error.with_hint("braces group statements; a comment is `// ...` or `(* ... *)`")
    } else if previous.is(Token::Open(Opener::Paren)) && cx.found.token.is_some_and(Token::is_infix)
    {
        error.with_related(
            previous.span,
            "if this continues an expression, an operator is missing before it",
        )
    } else {
        error
    }
}

/// An expression is cut short, so it takes the variable of the next assignment.
fn missing_operand(cx: &ErrorContext) -> Option<Diagnostic> {
    let [name, operator, _] = cx.before;
    let is_assignment = cx.found.is(Token::Assign) || cx.found.text == "=";
    let is_next_line = name.is(Token::Name) && !cx.on_one_line(operator, name);
    (is_assignment && is_next_line).then(|| {
        let message = format!("expected an operand after {}", cx.quote(operator));
        Diagnostic::new(operator.span, message)
            .with_related(name.span, "this starts the next assignment")
    })
}

fn test_as_value(cx: &ErrorContext) -> Option<Diagnostic> {
    let follows_operand = cx.expects("multiplier") || cx.expects("and");
    let is_in_test = matches!(cx.clause, Clause::Test(_));
    match cx.found.token? {
        _ if cx.found.text == "#" && !is_in_test => None,
        Token::Relation(_) if is_in_test && cx.expects("multiplier") && cx.expects("and") => Some(
            cx.error("comparisons do not chain")
                .with_caption("this is a second comparison")
                .with_hint("write `a < b and b < c` for `a < b < c`"),
        ),
        Token::Relation(Relation::Eq) if cx.found.text == "=" && cx.clause == Clause::Value => {
            Some(not_a_value(cx).with_hint("assignments do not chain: write `y := 0; x := y`"))
        }
        Token::Relation(_) if follows_operand => Some(not_a_value(cx)),
        Token::And | Token::Or if follows_operand && !is_in_test => Some(not_a_value(cx)),
        Token::Plus | Token::Minus | Token::Multiplier(_) if cx.expects("and") => {
            Some(not_a_value(cx))
        }
        Token::True | Token::False | Token::Not if cx.expects("number") => Some(not_a_value(cx)),
        _ => None,
    }
}

fn not_a_value(cx: &ErrorContext) -> Diagnostic {
    cx.error("a test is not a value")
        .with_caption("variables and operands are integers")
        .with_hint("keep a truth as a number: `if b then x := 1 else x := 0`")
}

fn value_as_test(cx: &ErrorContext) -> Option<Diagnostic> {
    let is_connective = matches!(cx.found.token, Some(Token::And | Token::Or));
    if !cx.expects("relation") || cx.expects(")") && !is_connective {
        return None;
    }
    let error = cx.expected("a comparison such as `<` or `=`");
    let [previous, ..] = cx.before;
    Some(if cx.found.is(Token::Assign) {
        error.with_hint("`:=` assigns, and `=` compares")
    } else if previous.is(Token::Name) && intended_keyword(previous.text).is_some() {
        with_keyword_hint(error, previous.text)
    } else {
        error.with_hint("an integer is not a test: write `x != 0` for `x`")
    })
}

fn expectation(cx: &ErrorContext) -> Diagnostic {
    let [previous, ..] = cx.before;
    match cx.found.token {
        Some(Token::Then) if cx.clause == Clause::Test(Token::While) => cx.expected("`do`"),
        Some(Token::Do) if cx.clause == Clause::Test(Token::If) => cx.expected("`then`"),
        Some(Token::Caret) if previous.is(Token::RightSquare) => {
            cx.error("expected the number of a label after `^`").with_hint("write `[x := 1]^4`")
        }
        _ if cx.expects("opener") => after_item(cx),
        _ if cx.expects("skip") => cx.expected("an assignment, `skip`, `read` or `write`"),
        _ if cx.expects("true") => cx.expected("a test"),
        _ if cx.expects("text") => cx.expected("an expression or a text"),
        Some(Token::Text) if cx.expects("number") => {
            cx.expected("an expression").with_hint("only `write` takes a text")
        }
        _ if cx.expects("number") => cx.expected("an expression"),
        _ if cx.expects("name") => cx.expected("a variable"),
        _ => unclosed_bracket(cx),
    }
}

/// The item so far is whole, but what follows neither continues it nor starts another.
fn after_item(cx: &ErrorContext) -> Diagnostic {
    match (cx.clause, cx.found.token) {
        (Clause::List, Some(Token::Text | Token::Number)) => cx.expected("`,` or a statement"),
        (Clause::List, Some(Token::Plus)) if cx.before[0].is(Token::Text) => {
            cx.expected("`,`").with_hint("`write \"x is\", x` prints both on one line")
        }
        (Clause::Test(Token::If), _) => cx.expected("`then`"),
        (Clause::Test(_), _) => cx.expected("`do`"),
        (Clause::Value, Some(Token::Assign)) if cx.before[0].is(Token::Name) => {
            cx.error("assignments do not chain").with_hint("write `y := 0; x := y`")
        }
        _ if cx.expects("multiplier") => cx.expected("an operator or the end of the statement"),
        (_, Some(Token::Number)) if cx.after.text == ":" => {
            cx.expected("a statement").with_hint("a label is written `[x := 1]^4`")
        }
        _ => cx.expected("a statement"),
    }
}

fn unclosed_bracket(cx: &ErrorContext) -> Diagnostic {
    let error = cx.expected(if cx.expects("]") { "`]`" } else { "`)`" });
    let Some(bracket) = cx.bracket else { return error };
    let error = error.with_related(bracket, "this bracket is not closed");
    if cx.found.is(Token::Semicolon) && cx.expects("]") {
        return error.with_hint("`[ ]` labels one statement, and `( )` groups several");
    }
    error
}

/// The fault may be in words that were meant as a comment.
fn comment_hint(cx: &ErrorContext) -> Option<&'static str> {
    let recent = cx.before.into_iter().rev().chain([cx.found]);
    let is_on_line =
        |span: Span| !cx.source[span.start()..cx.found.span.start()].contains(is_line_end);
    recent.filter(|it| it.token.is_some() && is_on_line(it.span)).find_map(|lexeme| {
        let is_spaced = !cx.source[..lexeme.span.start()].ends_with(char::is_alphanumeric);
        match lexeme.text {
            "#" => {
                Some("`#` starts a comment only as the first thing on a line; `//` does anywhere")
            }
            "%" if lexeme.span == cx.found.span && cx.expects("opener") => {
                Some("a comment starts with `//`")
            }
            "-" if is_spaced && cx.text_from(lexeme).starts_with("--") => {
                Some("`--` starts a comment only before white space")
            }
            _ => None,
        }
    })
}
