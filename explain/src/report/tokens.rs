//! Code as a list of tokens, so that the page can colour it and make its names clickable.

use serde::Serialize;
use whilec_frontend::{Language, harmless};
use whilec_ir::lexeme::{Lexeme, LexemeKind};

use super::mentions::{Mentions, Name, Scope};

/// A piece of code with the CSS class that it gets, and the scope of a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Token(
    Class,
    String,
    #[serde(skip_serializing_if = "Option::is_none")] Option<Scope>,
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
enum Class {
    /// A variable, a global or an array.
    Var,
    Procedure,
    /// A keyword or a label.
    Word,
    Number,
    Text,
    Comment,
    Plain,
}

/// The tokens of `code`, which spells one statement.
pub(super) fn of_statement(code: &str, language: Language, mut mentions: Mentions) -> Vec<Token> {
    of_lexemes(code, &language.lexemes(code), language, &mut mentions)
}

/// The tokens of `lexemes`, which are parts of `code`. Line ends are tokens of their own.
pub(super) fn of_lexemes(
    code: &str,
    lexemes: &[Lexeme],
    language: Language,
    mentions: &mut Mentions,
) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    for (position, Lexeme { kind, range }) in lexemes.iter().enumerate() {
        let mut later = lexemes[position + 1..].iter().map(|it| code[it.range.clone()].trim());
        let text = code[range.clone()].replace("\r\n", "\n");
        let (class, scope) = match kind {
            LexemeKind::Word => {
                match mentions.take(&text, later.find(|it| !it.is_empty()).unwrap_or("")) {
                    Some(Name::Variable(scope)) => (Class::Var, Some(scope)),
                    Some(Name::Procedure) => (Class::Procedure, None),
                    None => (Class::Word, None),
                }
            }
            LexemeKind::Number => (Class::Number, None),
            LexemeKind::Text => (Class::Text, None),
            LexemeKind::Comment => (Class::Comment, None),
            LexemeKind::Other => (Class::Plain, None),
        };
        for (index, line) in text.split(|it| language.is_line_end(it)).enumerate() {
            tokens.extend((index > 0).then(|| Token::plain("\n".to_owned())));
            match tokens.last_mut() {
                _ if line.is_empty() => {}
                Some(last) if class == Class::Plain && last.0 == class && !last.is_line_end() => {
                    last.1 += &harmless(line);
                }
                _ => tokens.push(Token(class, harmless(line), scope)),
            }
        }
    }
    tokens
}

impl Token {
    pub(super) fn plain(text: String) -> Token {
        Token(Class::Plain, text, None)
    }

    pub(super) fn is_line_end(&self) -> bool {
        self.1 == "\n"
    }
}
