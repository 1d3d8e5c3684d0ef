//! Code as a list of tokens, so that the page can colour it and make its variables clickable.

use rustc_hash::FxHashMap;
use serde::Serialize;
use whilec_frontend::{Language, harmless};
use whilec_ir::Location;
use whilec_ir::flow::FlowGraph;
use whilec_ir::lexeme::LexemeKind;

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
pub(super) fn of_statement(
    graph: &impl FlowGraph,
    at: Location,
    code: &str,
    language: Language,
) -> Vec<Token> {
    // A variable may be spelt like a label or a keyword, so its mentions are counted.
    let mut mentions = FxHashMap::<String, usize>::default();
    let mut count = |var| *mentions.entry(graph.symbols().show(var)).or_default() += 1;
    graph.for_each_def(at, |var, _| count(var));
    graph.for_each_use(at, count);
    split(code, language, |name| {
        mentions.get_mut(name).filter(|left| **left > 0).map(|left| *left -= 1).is_some()
    })
}

/// The tokens of the source between two statements: keywords, brackets, labels and comments.
pub(super) fn between_statements(text: &str, language: Language) -> Vec<Token> {
    split(text, language, |_| false)
}

fn split(code: &str, language: Language, mut is_variable: impl FnMut(&str) -> bool) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    for lexeme in language.lexemes(code) {
        let text = &code[lexeme.range];
        let class = match lexeme.kind {
            LexemeKind::Word if is_variable(text) => Class::Var,
            LexemeKind::Word => Class::Word,
            LexemeKind::Number => Class::Number,
            LexemeKind::Text => Class::Text,
            LexemeKind::Comment => Class::Comment,
            LexemeKind::Other => Class::Plain,
        };
        for (index, line) in text.split(|it| language.is_line_end(it)).enumerate() {
            tokens.extend((index > 0).then(Token::line_end));
            match tokens.last_mut() {
                _ if line.is_empty() => {}
                Some(last) if class == Class::Plain && last.0 == class && !last.is_line_end() => {
                    last.1 += &harmless(line);
                }
                _ => tokens.push(Token(class, harmless(line))),
            }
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
