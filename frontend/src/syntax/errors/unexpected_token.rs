//! The messages for a token in the wrong place, with hints for the mistakes that put it there.

use whilec_ir::{Diagnostic, Span};

use super::context::ErrorContext;
use crate::syntax::keywords::intended_keyword;
use crate::syntax::keywords::{added, reserved};
use crate::syntax::layout::is_line_end;
use crate::syntax::lexer::Clause;
use crate::syntax::token::{Opener, Token};

pub(super) fn explain(cx: &ErrorContext) -> Diagnostic {
    let error = reserved_name(cx)
        .or_else(|| header(cx))
        .or_else(|| cx.follows_lone_word().then(|| lone_word(cx)))
        .or_else(|| missing_operand(cx))
        .or_else(|| misplaced_test(cx))
        .or_else(|| for_head(cx))
        .unwrap_or_else(|| expectation(cx));
    match comment_hint(cx).or_else(|| array_hint(cx)) {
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
    let is_in_list = matches!(cx.clause, Clause::List(_)) && cx.on_one_line(previous, word);
    let error = Diagnostic::new(word.span, format!("expected a statement, found {quoted}"))
        .with_caption("not a keyword, and no `:=` follows");
    if word.is(Token::CloseIndex) {
        cx.expected("`:=`").with_hint("an assignment is written `A[i] := ...`")
    } else if cx.found.text == "==" || cx.spelt("<-").is_some() {
        cx.expected("`:=`").with_hint(format!("an assignment is written `{} := ...`", word.text))
    } else if previous.is(Token::Number) && previous.touches(word) {
        implied_product(previous.span.to(word.span))
    } else if word.text == "in" {
        error.with_hint("write `var x := a; S` for `var x := a in S`")
    } else if let Some(hint) = misplaced_keyword(word.text) {
        error.with_hint(hint)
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

/// `3x`, at `span`.
pub(super) fn implied_product(span: Span) -> Diagnostic {
    Diagnostic::new(span, "this is neither a number nor a name")
        .with_caption("a product without `*` is not part of the language")
        .with_hint("numbers are decimal digits, and a product is written `2 * x`")
}

/// Where `word` belongs, if it is a keyword in only one place.
fn misplaced_keyword(word: &str) -> Option<&'static str> {
    match added(word)? {
        Token::Is | Token::Mode(_) => Some("a header is written `proc p(val a, res b) is`"),
        Token::Direction(_) => Some("a counted loop is written `for i := a to b do`"),
        _ => None,
    }
}

fn header(cx: &ErrorContext) -> Option<Diagnostic> {
    let [previous, ..] = cx.before;
    let error = match previous.token? {
        Token::Procedure(_) | Token::Call => cx.expected("the name of a procedure"),
        Token::Name
            if cx.expects("p)") && ["var", "ref", "out", "inout"].contains(&previous.text) =>
        {
            Diagnostic::new(
                previous.span,
                format!("{} is no kind of parameter", cx.quote(previous)),
            )
            .with_caption("a parameter is a `val`, copied in, or a `res`, copied out")
        }
        Token::OpenParameters => cx.expected("a parameter or `)`"),
        _ if cx.expects("p)") => cx.expected("`,` or `)`"),
        _ if cx.expects("mode") => cx.expected("a parameter"),
        _ => return None,
    };
    Some(error.with_hint("write `proc p(val a, res b) is ... end`, or `fun f(a) { ... }`"))
}

fn for_head(cx: &ErrorContext) -> Option<Diagnostic> {
    let what = match () {
        () if cx.expects("for(") => "a variable or `(`",
        () if cx.expects("direction") => "`to` or `;`",
        () if cx.expects(")for") => "`)`",
        () if cx.expects(";") && !cx.expects("opener") && !cx.expects(")") => "`;`",
        () => return None,
    };
    Some(
        cx.expected(what)
            .with_hint("write `for i := a to b do S`, or `for (i := a; i < b; i++) S`"),
    )
}

fn misplaced_test(cx: &ErrorContext) -> Option<Diagnostic> {
    let is_in_test = matches!(cx.clause, Clause::Test(_));
    let error = match cx.found.token? {
        _ if cx.found.text == "#" && !is_in_test => return None,
        Token::Equals if cx.clause == Clause::Value => cx
            .error("assignments do not chain")
            .with_hint("write `y = 0; x = y`, or `x = y == 0` for the truth of a comparison"),
        Token::Relation(_) if cx.expects("multiplier") && cx.expects("and") => cx
            .error("comparisons do not chain")
            .with_caption("this is a second comparison")
            .with_hint("write `a < b and b < c` for `a < b < c`"),
        Token::Assign if is_in_test && cx.expects("relation") && cx.before[0].is(Token::Name) => cx
            .expected("a comparison such as `<` or `=`")
            .with_hint("`:=` assigns, and `=` compares"),
        Token::Not if cx.expects("number") => {
            cx.error("a negation needs brackets here").with_hint("write `(not b)`")
        }
        _ => return None,
    };
    Some(error)
}

fn expectation(cx: &ErrorContext) -> Diagnostic {
    let [previous, ..] = cx.before;
    match cx.found.token {
        Some(Token::Then) if cx.clause == Clause::Test(Token::While) => cx.expected("`do`"),
        Some(Token::Do) if cx.clause == Clause::Test(Token::If) => cx.expected("`then`"),
        Some(Token::Caret) if previous.is(Token::RightSquare) => {
            cx.error("expected the number of a label after `^`").with_hint("write `[x := 1]^4`")
        }
        Some(Token::CloseIndex) if previous.is(Token::OpenIndex) => cx
            .expected("a size or an index")
            .with_hint("`int A[n]` makes an array, and `A[i]` is an element"),
        Some(Token::LeftSquare) if previous.is(Token::Declare) => {
            cx.expected("a variable").with_hint("an array is declared as `int A[n]`")
        }
        Some(Token::Invariant) => cx
            .error("an invariant belongs to the head of a loop")
            .with_hint("write `while b invariant I do S`"),
        _ if cx.expects("opener") => after_item(cx),
        _ if cx.expects("skip") => cx.expected("a simple statement, such as an assignment"),
        _ if cx.expects("[") && cx.expects("true") => cx.expected("a test"),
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
        (Clause::List(_), Some(Token::Text | Token::Number)) => cx.expected("`,` or a statement"),
        (Clause::List(_), Some(Token::Plus)) if cx.before[0].is(Token::Text) => {
            cx.expected("`,`").with_hint("`write \"x is\", x` prints both on one line")
        }
        (Clause::Test(Token::If | Token::Elif), _) => cx.expected("`then`"),
        (Clause::Test(Token::While | Token::For), _) => cx.expected("`do`"),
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
    let error = cx.expected(if cx.expects("]") || cx.expects("i]") { "`]`" } else { "`)`" });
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
            "%" if lexeme.span != cx.found.span && cx.follows_lone_word() => {
                Some("`%` is a remainder here; `//` starts a comment anywhere")
            }
            "-" if is_spaced && cx.text_from(lexeme).starts_with("--") => {
                Some("`--` starts a comment only before white space")
            }
            _ => None,
        }
    })
}

/// A `[` after a name that is no array was taken for that of a labelled statement.
fn array_hint(cx: &ErrorContext) -> Option<&'static str> {
    let bracket = cx.bracket.filter(|it| &cx.source[it.range()] == "[")?;
    let is_index = cx.expects("i]") || cx.expects("number");
    let follows_name = cx.source[..bracket.start()].ends_with(char::is_alphanumeric);
    (follows_name && !is_index)
        .then_some("if this `[` holds an index, first declare the array: `int A[n]`")
}
