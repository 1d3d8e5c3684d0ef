//! Says what is wrong with a line, in a user's words.

use lalrpop_util::ParseError;
use logos::Logos;

use super::lexer::Token;
use crate::{BinOp, Diagnostic, Location, Program, Span, Var, wording};

/// The most characters of the user's text that a message repeats or compares.
const LONGEST_WORD: usize = 60;

/// The words that may start a line.
const KEYWORDS: [&str; 9] =
    ["read", "write", "goto", "if", "return", "proc", "call", "assert", "assume"];

pub(super) fn explain(text: &str, error: ParseError<usize, Token, Diagnostic>) -> Diagnostic {
    let (start, found, end, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, found, end), expected } => {
            (start, found, end, expected)
        }
        _ => unreachable!("the lexer reports its own errors, and ends the last line"),
    };
    let line_start = text[..start].rfind(['\r', '\n']).map_or(0, |end| end + 1);
    let line: Vec<_> = Token::lexer(&text[line_start..start]).flatten().collect();
    let (span, described) = match found {
        Token::LineEnd => (Span::new(start, start), "the end of the line".to_owned()),
        _ => (Span::new(start, end), quote(&text[start..end])),
    };
    let before = match &line[..] {
        [_, Token::Colon, rest @ ..] if found != Token::Assign || !rest.is_empty() => rest,
        whole => whole,
    };
    let expected = describe_expected(before, &expected);
    let mut error = Diagnostic::new(span, format!("expected {expected}, found {described}"));
    error.hints.extend(hint(before, found));
    error
}

/// Words for the grammar's `terminals`, which may follow the tokens `before` in a line.
fn describe_expected(before: &[Token], terminals: &[String]) -> String {
    let allows = |name: &str| terminals.iter().any(|terminal| terminal.trim_matches('"') == name);
    let name = match before {
        [] | [_, Token::Colon] => return "an instruction".to_owned(),
        [Token::Goto] | [Token::If, .., Token::Goto | Token::Else] => "a label",
        [Token::Proc] | [.., Token::Call] => "a procedure",
        _ => "a variable",
    };
    // A keyword may be a name too, but that is seldom what its writer meant.
    let is_keyword = matches!(before, [first] if !matches!(first, Token::Name(_) | Token::Temp(_) | Token::Global(_)));
    let choices = [
        (allows("name"), name),
        (allows("natural"), "an integer"),
        (allows("text"), "a text"),
        (allows("operator"), "an operator"),
        (allows("relation"), "a comparison"),
        (allows("=") && !is_keyword, "`=`"),
        (allows(":") && !is_keyword, "`:`"),
        (allows(","), "`,`"),
        (allows("(") && !allows("natural"), "`(`"),
        (allows(")"), "`)`"),
        (
            allows("[") && !allows("=") && matches!(before, [Token::Return, .., Token::Global(_)]),
            "`[]`",
        ),
        (allows("]"), "`]`"),
        (allows("goto") && !allows("name"), "`goto`"),
        (allows("else") && !allows("name"), "`else`"),
        (allows("line end"), "the end of the line"),
    ];
    let words: Vec<_> = choices.into_iter().filter(|choice| choice.0).map(|it| it.1).collect();
    wording::listed(&words, "or")
}

/// A way out of the common slips.
fn hint(before: &[Token], found: Token) -> Option<String> {
    use Token::*;
    const COMPUTE_FIRST: &str =
        "an operand is a variable or an integer: compute it first, in a temporary such as `$0`";
    let hint = match (before, found) {
        ([_, Colon], Assign) | ([Name(_)], Colon) => "the IR assigns with `=`, not `:=`",
        ([Proc, ..], _) => "a procedure starts with a line such as `proc f(a, b):`",
        ([_, Assign, Name(_)] | [Name(_)], OpenParen) => "a call is written `x = call f(a, b)`",
        ([_, Assign], OpenParen) => "an instruction has at most one operator, and no parentheses",
        ([Read], Global(_)) | ([Read, _], OpenBracket) => {
            "`read` takes a variable: read into a temporary, and store that"
        }
        ([Return, .., Global(_)], _) => {
            "load a global into a variable to observe it; a whole array is listed as `@A[]`"
        }
        ([.., CloseBracket], OpenBracket) | ([.., OpenBracket, _], Comma) => {
            "an array has one index"
        }
        ([_, ..], Global(_) | OpenBracket) | ([_, Assign, .., Global(_) | CloseBracket], _) => {
            "a global or a cell is no operand: load it first, into a temporary such as `$0`"
        }
        (
            [Global(_), ..] | [_, OpenBracket, ..] | [.., OpenBracket | OpenParen | Comma, _],
            Operator(_) | Negative(_),
        ) => COMPUTE_FIRST,
        ([_, Assign], Operator(BinOp::Sub)) => "negation is written `0 - a`",
        ([_, Assign, _, _, ..], Operator(_) | Negative(_)) => {
            "an instruction has at most one operator: keep the rest in a temporary, such as `$0`"
        }
        ([_, Assign, ..], Relation(_)) => "a comparison is not a value: branch on it with `if`",
        ([_, Assign, ..], Text(_)) => "only `write` takes a text",
        ([Name(_) | Temp(_)], Operator(_)) => "an update is written in full, as in `x = x + 1`",
        ([If | Check(_), _], Assign) => "equality is written `==`",
        ([If | Write | Check(_), .., _], Operator(_) | Negative(_)) => COMPUTE_FIRST,
        ([Check(_), ..], _) => "it takes one comparison, as in `assert a < b`",
        ([If, ..], _) => "a branch is written `if a < b goto L else M`",
        ([Read, _], Comma) => "each `read` takes one variable",
        ([Return, ..], Temp(_) | Natural(_) | Negative(_)) => {
            "`return` lists the observed variables by name: assign the value to one first"
        }
        ([] | [Goto], Natural(_)) => "a label is an identifier, such as `b1`",
        ([Name("print" | "output")], _) => "the IR prints with `write`",
        ([Name("while" | "skip")], _) => "this looks like While, but a `.tac` file holds IR",
        ([Name(word)], _) => {
            let keyword = closest(word, KEYWORDS)?;
            return Some(format!("did you mean `{keyword}`?"));
        }
        _ => return None,
    };
    Some(hint.to_owned())
}

/// Explains the character at `start`, with which no token begins.
pub(super) fn stray_character(text: &str, start: usize) -> Diagnostic {
    let character = text[start..].chars().next().unwrap_or_default();
    let span = Span::new(start, start + character.len_utf8());
    let hint = match character {
        '"' => {
            return Diagnostic::new(span, "this text is not closed")
                .with_caption("opened here")
                .with_hint("end it with `\"` on the same line; a line break is written `\\n`");
        }
        '“' | '”' | '„' | '‘' | '’' | '\'' => {
            Some("a text stands between plain quotes: `\"`")
        }
        '$' => Some("a temporary is `$` and a number, such as `$0`"),
        ';' => Some("the IR has one instruction a line, and no `;`"),
        '#' => Some("a comment starts with `//`"),
        '@' => Some("a global is `@` and a name, such as `@g`"),
        '{' | '}' => Some("the IR has no braces"),
        '−' | '×' | '≤' | '≥' | '≠' | '!' | '&' | '|' => {
            Some("the operators are `+ - * / %`, and the comparisons `< <= > >= == !=`")
        }
        _ => None,
    };
    let shown =
        if character == '\'' { "'".to_owned() } else { character.escape_debug().to_string() };
    let mut error = Diagnostic::new(span, format!("unexpected character `{shown}`"));
    error.hints.extend(hint.map(str::to_owned));
    error
}

/// Explains that `temp` may be unassigned where `at` reads it.
pub(super) fn unassigned(text: &str, program: &Program, temp: Var, at: Location) -> Diagnostic {
    let name = program.symbols().show(temp);
    let line = program.origin(at).span();
    let mentions = Token::lexer(&text[line.range()]).spanned();
    let mention = mentions.filter(|(token, _)| *token == Ok(Token::Temp(&name))).last();
    let span =
        mention.map_or(line, |(_, it)| Span::new(line.start() + it.start, line.start() + it.end));
    let error = Diagnostic::new(span, format!("`{name}` may be read before it is assigned"))
        .with_hint("a temporary has no start value: assign it on every path, or use a variable");
    let mut insts = program.blocks().flat_map(|block| program.located(block));
    match insts.find(|&(place, inst)| place != at && inst.def() == Some(temp)) {
        Some((_, inst)) => {
            error.with_related(inst.origin.span(), "not every path passes here first")
        }
        None => error,
    }
}

/// `word` between backticks, cut if it is long.
pub(super) fn quote(word: &str) -> String {
    let shown = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    let head: String = word.chars().take(LONGEST_WORD).map(shown).collect();
    let ellipsis = if word.chars().nth(LONGEST_WORD).is_some() { "…" } else { "" };
    format!("`{head}{ellipsis}`")
}

/// The candidate that `word` is most likely a misspelling of.
pub(super) fn closest<'c>(
    word: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<&'c str> {
    if word.chars().count() > LONGEST_WORD {
        return None;
    }
    wording::closest(word, candidates, usize::MAX)
}
