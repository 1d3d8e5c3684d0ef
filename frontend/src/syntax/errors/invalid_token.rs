//! The messages for characters that are no token, or that spell a sign in a way that is not read.

use whilec_ir::{Diagnostic, Span};

use super::context::ErrorContext;
use super::unexpected_token::implied_product;
use crate::syntax::lexer::Clause;
use crate::syntax::token::Token;

/// Signs of other languages, each with its spelling here.
const MISSPELT: &[(&str, &str)] = &[
    ("=<", "<="),
    ("=>", ">="),
    ("=!", "!="),
    ("~=", "!="),
    ("/=", "!="),
    ("===", "="),
    ("!==", "!="),
    (": =", ":="),
    ("=:", ":="),
    ("::=", ":="),
    ("< =", "<="),
    ("> =", ">="),
    ("! =", "!="),
];

/// Characters that word processors and slides put in place of a sign.
const LOOKALIKES: &[(&str, &str)] = &[
    ("‐‑‒–—―－", "-"),
    ("÷∕⁄／", "/"),
    ("≔", ":="),
    ("⩽≦", "<="),
    ("⩾≧", ">="),
    ("\u{37E}；", ";"),
    ("，", ","),
    ("：", ":"),
    ("＝", "="),
    ("（", "("),
    ("）", ")"),
];

pub(super) fn explain(cx: &ErrorContext) -> Option<Diagnostic> {
    if let Some((span, wrong, right)) =
        MISSPELT.iter().find_map(|(wrong, right)| Some((cx.spelt(wrong)?, wrong, right)))
    {
        let error = Diagnostic::new(span, format!("`{wrong}` is not an operator"));
        return Some(error.with_hint(format!("write `{right}`")));
    }
    match cx.found.token? {
        Token::UnclosedComment => Some(unclosed_comment(cx)),
        Token::Stray => Some(character(cx, cx.text_from(cx.found).chars().next()?)),
        _ => None,
    }
}

fn unclosed_comment(cx: &ErrorContext) -> Diagnostic {
    let close = match cx.found.text {
        "/*" => "*/",
        "(*" => "*)",
        _ => "-}",
    };
    cx.error("this comment is never closed")
        .with_caption("opened here")
        .with_hint(format!("end it with `{close}`"))
}

fn character(cx: &ErrorContext, character: char) -> Diagnostic {
    let start = cx.found.span.start();
    let span = Span::new(start, start + character.len_utf8());
    let error = |message: &str, hint: &str| Diagnostic::new(span, message).with_hint(hint);
    let [previous, ..] = cx.before;
    match character {
        _ if previous.is(Token::Number)
            && previous.touches(cx.found)
            && character.is_alphabetic() =>
        {
            implied_product(previous.span.to(cx.found.span))
        }
        '"' => error("this text is never closed", "end it with `\"` on the same line"),
        '“' | '”' | '„' | '«' | '»' | '‘' | '’' => {
            error("a curly quote cannot mark a text", "use straight quotes: `\"text\"`")
        }
        '\'' if previous.is(Token::Name) && previous.touches(cx.found) => {
            error("a name cannot have a prime", "use letters, digits and `_`")
        }
        '\'' | '`' => error("this quote cannot mark a text", "use double quotes: `\"text\"`"),
        '-' => cx
            .error("`--` could start a comment or be two minus signs")
            .with_hint("write `-- ` with a space for a comment, or `- -` for arithmetic"),
        '.' if cx.spelt("..").is_some() => {
            error("a range is not written with dots", "write `for i := a to b`, which includes `b`")
        }
        '.' if previous.is(Token::Number) && cx.after.is(Token::Number) => {
            let number = previous.span.to(cx.after.span);
            Diagnostic::new(number, "fractions are not part of the language")
                .with_hint("every value is an integer; scale by 100, say, to keep two places")
        }
        _ => unknown(cx, character, span),
    }
}

fn unknown(cx: &ErrorContext, character: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(character));
    let name = match character {
        _ if character.is_ascii_graphic() => format!("`{character}`"),
        _ if character.escape_debug().len() > 1 => code,
        _ => format!("`{character}` ({code})"),
    };
    let error = Diagnostic::new(span, format!("unexpected character {name}"));
    let lookalike = LOOKALIKES.iter().find(|(wrong, _)| wrong.contains(character));
    match (character, cx.clause, lookalike) {
        (.., Some((_, right))) => error.with_hint(format!("write `{right}`")),
        (':', ..) if cx.follows_lone_word() && !cx.on_one_line(cx.found, cx.after) => {
            error.with_hint("a label like this belongs to the IR, which is read from a `.tac` file, or with `--language tac`")
        }
        (':', ..) if cx.follows_lone_word() => error.with_hint("an assignment is written `x := 1`"),
        (':', ..) if cx.before[0].is(Token::CloseParameters) => {
            error.with_hint("put the body in braces, or between `is` and `end`")
        }
        (':', Clause::Test(Token::If), _) => error.with_hint("write `then` after the test"),
        (':', Clause::Test(_), _) => error.with_hint("write `do` after the test"),
        ('.', ..) if cx.after.token.is_none() => error.with_hint("a program needs no full stop"),
        _ => error,
    }
}
