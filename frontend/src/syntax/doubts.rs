//! Refuses phrases that the grammar takes, but that were more likely meant as something else.

use whilec_ir::{Diagnostic, Span, Symbols};

use super::cursor::Cursor;
use super::errors;
use super::layout::{indentation, starts_line};
use super::phrases::Phrase;
use super::token::{Closer, Opener, Token, contextual};
use crate::ast::Stmt;

type Spanned = (Phrase, Span);

pub(super) fn check(
    source: &str,
    phrases: &[Spanned],
    symbols: &Symbols,
) -> Result<(), Diagnostic> {
    let doubt = assertion(source, phrases).or_else(|| closer_as_operand(source, phrases, symbols));
    doubt.map_or(Ok(()), Err)
}

/// In the Hoare triple `{ x = 1 } y := x { y = 1 }`, each assertion is also a block that assigns.
fn assertion(source: &str, phrases: &[Spanned]) -> Option<Diagnostic> {
    let (_, span) =
        phrases[(0..phrases.len()).find(|&it| reads_as_assertion(source, phrases, it))?];
    phrases.iter().any(|(phrase, _)| sign(source, phrase) == Some(Token::Assign)).then(|| {
        Diagnostic::new(span, "this could be an assertion or an assignment")
            .with_caption("elsewhere the program assigns with `:=`")
            .with_hint("assertions are not part of the language: make it a comment, with `//`")
            .with_hint("or write `:=` if it assigns")
    })
}

/// Whether the phrase at `index` is `x = e` in braces that are no body, and that stand beside a
/// statement with no `;` between.
fn reads_as_assertion(source: &str, phrases: &[Spanned], index: usize) -> bool {
    let pairs = std::iter::zip(phrases[..index].iter().rev(), &phrases[index + 1..]);
    let are_braces = |((open, _), (close, _)): &(&Spanned, &Spanned)| {
        matches!((open, close), (Phrase::Open(Opener::Brace), Phrase::Close(Closer::Brace)))
    };
    let depth = pairs.take_while(are_braces).count();
    if depth == 0 || sign(source, &phrases[index].0) != Some(Token::Equals) {
        return false;
    }
    let runs_on = |from: usize| {
        let gap = &source[phrases[from].1.end()..phrases[from + 1].1.start()];
        Cursor::new(gap).next() != Some(Token::Semicolon)
    };
    let is_statement = |at: &usize| matches!(phrases.get(*at), Some((Phrase::Stmt(..), _)));
    let (before, after) = (index.checked_sub(depth + 1), index + depth + 1);
    !before.is_some_and(|at| phrases[at].0.is_head())
        && runs_on(index)
        && (before.filter(is_statement).is_some_and(runs_on)
            || is_statement(&after) && runs_on(after - 1))
}

/// How an assignment is spelt.
fn sign(source: &str, phrase: &Phrase) -> Option<Token> {
    let Phrase::Stmt(Stmt::Assign(..), origin) = phrase else { return None };
    let mut tokens = Cursor::new(&source[origin.span().range()]);
    tokens.next().and(tokens.next())
}

/// `end` and its kin can name variables, so `x := x -` takes the closer on the next line for one.
fn closer_as_operand(source: &str, phrases: &[Spanned], symbols: &Symbols) -> Option<Diagnostic> {
    let unassigned = symbols.named_vars().filter(|&(var, name)| {
        matches!(contextual(name), Some(Token::Close(_)))
            && !phrases.iter().any(|(phrase, _)| phrase.defines(var))
    });
    let words: Vec<_> = unassigned.map(|(_, name)| name).collect();
    if words.is_empty() {
        return None;
    }
    let span = phrases.iter().find_map(|(phrase, span)| {
        let Phrase::Stmt(Stmt::Assign(..) | Stmt::Write(_), _) = phrase else { return None };
        let start = words.iter().find_map(|word| source[..span.end()].strip_suffix(word))?.len();
        let is_outdented = starts_line(source, start)
            && indentation(source, start) < indentation(source, span.start());
        is_outdented.then(|| Span::new(start, span.end()))
    })?;
    let message = format!("expected an operand before {}", errors::quote(source, span));
    let error = Diagnostic::new(span, message);
    Some(error.with_hint("if this is a variable and not a closer, indent it"))
}
