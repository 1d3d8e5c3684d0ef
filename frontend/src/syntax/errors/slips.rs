//! The messages for a token in the wrong place, with hints for the slips that put it there.

use whilec_ir::{Diagnostic, Relation, Span};

use super::site::{Clause, Site};
use crate::syntax::token::{Opener, Token, reserved};

pub(super) fn unexpected(site: &Site) -> Diagnostic {
    let error = reserved_name(site)
        .or_else(|| site.follows_lone_word().then(|| lone_word(site)))
        .or_else(|| missing_operand(site))
        .or_else(|| test_as_value(site))
        .or_else(|| value_as_test(site))
        .unwrap_or_else(|| expectation(site));
    match comment_hint(site) {
        Some(hint) => error.with_hint(hint),
        None => error,
    }
}

/// The keyword that `word` is a slip for.
pub(super) fn intended_keyword(word: &str) -> Option<&'static str> {
    const KEYWORDS: [&str; 19] = [
        "if", "then", "else", "while", "do", "skip", "true", "false", "not", "and", "or", "read",
        "write", "print", "input", "output", "begin", "end", "observe",
    ];
    let lower = word.get(..word.len().min(16))?.to_lowercase();
    match &*lower {
        "writeln" | "println" | "printf" | "puts" => return Some("write"),
        "readln" | "scanf" => return Some("read"),
        _ => {}
    }
    let slips = |keyword: &str| usize::from(keyword.len() > 3);
    let is_near = |keyword: &&str| strsim::osa_distance(&lower, keyword) <= slips(keyword);
    KEYWORDS.into_iter().find(is_near).filter(|keyword| *keyword != word)
}

fn with_keyword_hint(error: Diagnostic, word: &str) -> Diagnostic {
    match intended_keyword(word) {
        Some(keyword) => error.with_hint(format!("did you mean `{keyword}`?")),
        None => error,
    }
}

fn reserved_name(site: &Site) -> Option<Diagnostic> {
    let word = match site.found.token? {
        Token::Assign => site.before[0],
        _ if site.after.is(Token::Assign) => site.found,
        _ => return None,
    };
    reserved(word.text)?;
    let message = format!("{} is a keyword, and cannot name a variable", site.quote(word));
    Some(Diagnostic::new(word.span, message).with_hint(format!("call it `{}_`, say", word.text)))
}

/// A statement starts with a name, but is no assignment.
fn lone_word(site: &Site) -> Diagnostic {
    let [word, previous, _] = site.before;
    let quoted = site.quote(word);
    let is_in_list = site.clause == Clause::List && site.on_one_line(previous, word);
    let error = Diagnostic::new(word.span, format!("expected a statement, found {quoted}"))
        .with_caption("not a keyword, and no `:=` follows");
    if site.found.text == "==" || site.spelt("<-").is_some() {
        site.expected("`:=`").with_hint(format!("an assignment is written `{} := ...`", word.text))
    } else if previous.is(Token::Number) && previous.touches(word) {
        Diagnostic::new(previous.span.to(word.span), "this is neither a number nor a name")
            .with_hint("numbers are decimal digits, and a product is written `2 * x`")
    } else if word.text.eq_ignore_ascii_case("div") {
        Diagnostic::new(word.span, format!("{quoted} is not an operator")).with_hint("write `/`")
    } else if intended_keyword(word.text).is_some() {
        with_keyword_hint(error, word.text)
    } else if is_in_list {
        error.with_hint("the items of a list have commas between them")
    } else if previous.is(Token::Open(Opener::Brace)) && site.on_one_line(previous, word) {
        error.with_hint("braces group statements; a comment is `// ...` or `(* ... *)`")
    } else if previous.is(Token::Open(Opener::Paren))
        && site.found.token.is_some_and(Token::is_infix)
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
fn missing_operand(site: &Site) -> Option<Diagnostic> {
    let [name, operator, _] = site.before;
    let is_assignment = site.found.is(Token::Assign) || site.found.text == "=";
    let is_next_line = name.is(Token::Name) && !site.on_one_line(operator, name);
    (is_assignment && is_next_line).then(|| {
        let message = format!("expected an operand after {}", site.quote(operator));
        Diagnostic::new(operator.span, message)
            .with_related(name.span, "this starts the next assignment")
    })
}

fn test_as_value(site: &Site) -> Option<Diagnostic> {
    let follows_operand = site.expects("multiplier") || site.expects("and");
    let is_in_test = matches!(site.clause, Clause::Test(_));
    match site.found.token? {
        _ if site.found.text == "#" && !is_in_test => None,
        Token::Relation(_) if is_in_test && site.expects("multiplier") && site.expects("and") => {
            Some(
                site.error("comparisons do not chain")
                    .with_caption("this is a second comparison")
                    .with_hint("write `a < b and b < c` for `a < b < c`"),
            )
        }
        Token::Relation(Relation::Eq) if site.found.text == "=" && site.clause == Clause::Value => {
            Some(not_a_value(site).with_hint("assignments do not chain: write `y := 0; x := y`"))
        }
        Token::Relation(_) if follows_operand => Some(not_a_value(site)),
        Token::And | Token::Or if follows_operand && !is_in_test => Some(not_a_value(site)),
        Token::Plus | Token::Minus | Token::Multiplier(_) if site.expects("and") => {
            Some(not_a_value(site))
        }
        Token::True | Token::False | Token::Not if site.expects("number") => {
            Some(not_a_value(site))
        }
        _ => None,
    }
}

fn not_a_value(site: &Site) -> Diagnostic {
    site.error("a test is not a value")
        .with_caption("variables and operands are integers")
        .with_hint("keep a truth as a number: `if b then x := 1 else x := 0`")
}

fn value_as_test(site: &Site) -> Option<Diagnostic> {
    let is_connective = matches!(site.found.token, Some(Token::And | Token::Or));
    if !site.expects("relation") || site.expects(")") && !is_connective {
        return None;
    }
    let error = site.expected("a comparison such as `<` or `=`");
    let [previous, ..] = site.before;
    Some(if site.found.is(Token::Assign) {
        error.with_hint("`:=` assigns, and `=` compares")
    } else if previous.is(Token::Name) && intended_keyword(previous.text).is_some() {
        with_keyword_hint(error, previous.text)
    } else {
        error.with_hint("an integer is not a test: write `x != 0` for `x`")
    })
}

fn expectation(site: &Site) -> Diagnostic {
    let [previous, ..] = site.before;
    match site.found.token {
        Some(Token::Then) if site.clause == Clause::Test(Token::While) => site.expected("`do`"),
        Some(Token::Do) if site.clause == Clause::Test(Token::If) => site.expected("`then`"),
        Some(Token::Caret) if previous.is(Token::RightSquare) => {
            site.error("expected the number of a label after `^`").with_hint("write `[x := 1]^4`")
        }
        _ if site.expects("opener") => after_phrase(site),
        _ if site.expects("skip") => site.expected("an assignment, `skip`, `read` or `write`"),
        _ if site.expects("true") => site.expected("a test"),
        _ if site.expects("text") => site.expected("an expression or a text"),
        Some(Token::Text) if site.expects("number") => {
            site.expected("an expression").with_hint("only `write` takes a text")
        }
        _ if site.expects("number") => site.expected("an expression"),
        _ if site.expects("name") => site.expected("a variable"),
        _ => unclosed_bracket(site),
    }
}

/// The phrase so far is whole, but what follows neither continues it nor starts another.
fn after_phrase(site: &Site) -> Diagnostic {
    match (site.clause, site.found.token) {
        (Clause::List, Some(Token::Text | Token::Number)) => site.expected("`,` or a statement"),
        (Clause::List, Some(Token::Plus)) if site.before[0].is(Token::Text) => {
            site.expected("`,`").with_hint("`write \"x is\", x` prints both on one line")
        }
        (Clause::Test(Token::If), _) => site.expected("`then`"),
        (Clause::Test(_), _) => site.expected("`do`"),
        (Clause::Value, Some(Token::Assign)) if site.before[0].is(Token::Name) => {
            site.error("assignments do not chain").with_hint("write `y := 0; x := y`")
        }
        _ if site.expects("multiplier") => site.expected("an operator or the end of the statement"),
        (_, Some(Token::Number)) if site.after.text == ":" => {
            site.expected("a statement").with_hint("a label is written `[x := 1]^4`")
        }
        _ => site.expected("a statement"),
    }
}

fn unclosed_bracket(site: &Site) -> Diagnostic {
    let error = site.expected(if site.expects("]") { "`]`" } else { "`)`" });
    let Some(bracket) = site.bracket else { return error };
    let error = error.with_related(bracket, "this bracket is not closed");
    if site.found.is(Token::Semicolon) && site.expects("]") {
        return error.with_hint("`[ ]` labels one statement, and `( )` groups several");
    }
    error
}

/// The fault may be in words that were meant as a comment.
fn comment_hint(site: &Site) -> Option<&'static str> {
    let recent = site.before.into_iter().rev().chain([site.found]);
    let is_on_line =
        |span: Span| !site.source[span.start()..site.found.span.start()].contains('\n');
    recent.filter(|it| it.token.is_some() && is_on_line(it.span)).find_map(|lexeme| {
        let is_spaced = !site.source[..lexeme.span.start()].ends_with(char::is_alphanumeric);
        match lexeme.text {
            "#" => {
                Some("`#` starts a comment only as the first thing on a line; `//` does anywhere")
            }
            "%" if lexeme.span == site.found.span && site.expects("opener") => {
                Some("a comment starts with `//`")
            }
            "-" if is_spaced && site.text_from(lexeme).starts_with("--") => {
                Some("`--` starts a comment only before white space")
            }
            _ => None,
        }
    })
}
