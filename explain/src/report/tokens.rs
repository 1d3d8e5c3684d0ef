//! Code as a list of tokens, so that the page can colour it and make its variables clickable.

use rustc_hash::FxHashMap;
use serde::Serialize;
use whilec_frontend::harmless;
use whilec_ir::Location;
use whilec_ir::flow::FlowGraph;

use crate::words::{WordKind, words};

/// A piece of code, and the CSS class that it gets.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Token(pub(super) Class, pub(super) String);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Class {
    Var,
    /// A keyword or a label.
    Word,
    Number,
    Text,
    Comment,
    Plain,
}

/// The tokens of `code`, which spells the statement at `at`. Line ends are tokens of their own.
pub(super) fn of_statement(graph: &impl FlowGraph, at: Location, code: &str) -> Vec<Token> {
    // A variable may be spelt like a label or a keyword, so its mentions are counted.
    let mut mentions = FxHashMap::<String, usize>::default();
    let mut count = |var| *mentions.entry(graph.symbols().show(var)).or_default() += 1;
    graph.for_each_def(at, |var, _| count(var));
    graph.for_each_use(at, count);
    split(code, |name| {
        mentions.get_mut(name).filter(|left| **left > 0).map(|left| *left -= 1).is_some()
    })
}

/// The tokens of the source between two statements: keywords, brackets, labels and comments.
pub(super) fn between_statements(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some((start, length)) = next_comment(rest) {
        tokens.extend(split(&rest[..start], |_| false));
        for line in rest[start..][..length].split_inclusive('\n') {
            tokens.push(Token(Class::Comment, harmless(line.trim_end_matches('\n'))));
            tokens.extend(line.ends_with('\n').then(Token::line_end));
        }
        rest = &rest[start + length..];
    }
    tokens.extend(split(rest, |_| false));
    tokens
}

/// The start and length of the first comment. Outside statements, each of these marks opens one.
fn next_comment(text: &str) -> Option<(usize, usize)> {
    const MARKS: [(&str, &str); 6] =
        [("//", "\n"), ("--", "\n"), ("#", "\n"), ("/*", "*/"), ("(*", "*)"), ("{-", "-}")];
    text.char_indices().find_map(|(start, _)| {
        let rest = &text[start..];
        let (open, close) = MARKS.into_iter().find(|(open, _)| rest.starts_with(open))?;
        let end = rest[open.len()..].find(close).map(|at| open.len() + at + close.len());
        Some((start, end.unwrap_or(rest.len())))
    })
}

fn split(code: &str, mut is_variable: impl FnMut(&str) -> bool) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    for word in words(code) {
        let class = match word.kind {
            WordKind::Name if is_variable(word.text) => Class::Var,
            WordKind::Name => Class::Word,
            WordKind::Number => Class::Number,
            WordKind::Text => Class::Text,
            WordKind::Other => Class::Plain,
        };
        match tokens.last_mut() {
            _ if word.text == "\n" => tokens.push(Token::line_end()),
            Some(last) if class == Class::Plain && last.0 == class && !last.is_line_end() => {
                last.1 += &harmless(word.text);
            }
            _ => tokens.push(Token(class, harmless(word.text))),
        }
    }
    tokens
}

impl Token {
    fn line_end() -> Token {
        Token(Class::Plain, "\n".to_owned())
    }

    pub(super) fn is_line_end(&self) -> bool {
        self.1 == "\n"
    }
}
