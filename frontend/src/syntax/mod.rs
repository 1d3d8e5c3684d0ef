//! From bytes to a syntax tree.
//!
//! 1. [`mod@decode`] turns bytes into text.
//! 2. [`token`] cuts it into tokens, and folds the synonyms among signs.
//! 3. [`lexer`] tells [`keywords`] from names, and what each bracket is for, by where they stand.
//! 4. The grammar reads a [`flat`] list of items: simple statements, the heads of `if`s, loops and
//!    procedures, `else`, and what opens or closes a block.
//! 5. [`blocks`] nests them by the style that the file uses, with an eye on its [`layout`].
//!
//! A text is first tried in the *basic* language, which has only assignments, `if`, `while`, `read`
//! and `write`. The words and signs of the *full* language apply only if that fails. So none of
//! them can change the meaning of a basic program, or the time that it takes to read.

mod actions;
mod ambiguities;
mod blocks;
mod comments;
mod cursor;
mod decode;
mod errors;
mod flat;
mod keywords;
mod layout;
mod lexer;
mod limits;
mod quote;
mod token;
mod warnings;

lalrpop_util::lalrpop_mod!(
    #[allow(private_interfaces, unreachable_pub, clippy::all, reason = "generated code")]
    grammar,
    "/syntax/grammar.rs"
);

use whilec_ir::lexeme::{self, Lexeme, LexemeKind};
use whilec_ir::{Diagnostic, Span};

use self::comments::Dialect;
use crate::Ast;
pub use decode::{DecodeError, decode};
pub(crate) use layout::is_line_end;
pub use limits::{MAX_NESTING, MAX_SOURCE_BYTES};
pub use warnings::{SyntaxWarning, SyntaxWarningKind};

/// Where a body without brackets ends, in the open block style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bodies {
    /// After one statement, but it is an error if the indentation says otherwise.
    #[default]
    Checked,
    /// After one statement, whatever the indentation: the book's rule.
    Single,
    /// Where the indentation says.
    Indent,
}

/// Whether a variable can be called `word`.
pub(crate) fn is_name(word: &str) -> bool {
    let mut cursor = cursor::Cursor::new(word);
    cursor.next() == Some(token::Token::Name) && cursor.text() == word
}

/// Whether `word` is a keyword in some place or dialect.
pub(crate) fn is_word_of_language(word: &str) -> bool {
    keywords::any_keyword(word).is_some()
}

/// All of `code`, which need not be valid.
pub(crate) fn lexemes(code: &str) -> impl Iterator<Item = Lexeme> {
    let mut cursor = cursor::Cursor::in_dialect(code, lexer::dialect_of_fragment(code));
    let tokens = std::iter::from_fn(move || {
        let end = cursor.span().end;
        if &code[end..] == "--" && end > 0 && cursor.eat_decrement() {
            return Some(Lexeme { kind: LexemeKind::Other, range: end..code.len() });
        }
        let kind = match cursor.next()? {
            token::Token::Name => LexemeKind::Word,
            token::Token::Number => LexemeKind::Number,
            token::Token::Text => LexemeKind::Text,
            _ if keywords::reserved(cursor.text()).is_some() => LexemeKind::Word,
            _ => LexemeKind::Other,
        };
        Some(Lexeme { kind, range: cursor.span() })
    });
    lexeme::with_gaps(code, tokens)
}

/// Reads a program in any of the spellings of While.
pub fn parse(source: &str, bodies: Bodies) -> Result<Ast, Diagnostic> {
    // Decoding makes a text at most three times as long, and offsets must fit 32 bits.
    if source.len() > 3 * MAX_SOURCE_BYTES {
        return Err(Diagnostic::new(Span::default(), DecodeError::TooLarge.to_string()));
    }
    if let Ok(program) = read_items(source, Dialect::Basic)
        && let Ok(program) = program.finish()
        && program.is_basic
        && let Ok(ast) = build_tree(source, program, bodies)
    {
        return Ok(ast);
    }
    let dialect = lexer::full_dialect(source);
    let program = read_items(source, dialect).map_err(|it| errors::explain(source, dialect, it))?;
    build_tree(source, program.finish()?, bodies)
}

fn read_items(source: &str, dialect: Dialect) -> Result<actions::Actions<'_>, errors::ParseError> {
    let mut actions = actions::Actions::new(source, dialect);
    grammar::ItemsParser::new().parse(&mut actions, lexer::Lexer::new(source, dialect))?;
    Ok(actions)
}

fn build_tree(source: &str, program: flat::FlatProgram, bodies: Bodies) -> Result<Ast, Diagnostic> {
    let flat::FlatProgram { mut list, mut builder, is_basic, only_observed, mut warnings } =
        program;
    ambiguities::check(source, &list, builder.symbols())?;
    if !is_basic {
        list = blocks::delimit_procedures(list);
    }
    let mut ast = blocks::nest(source, list, builder, bodies, &mut warnings)?;
    if let Some(stmt) = ast.first_nested_beyond(MAX_NESTING) {
        return Err(limits::too_deep(ast.origin(stmt).span(), "statements"));
    }
    warnings.extend(warnings::find(source, &ast, &only_observed));
    ast.add_warnings(warnings);
    Ok(ast)
}
