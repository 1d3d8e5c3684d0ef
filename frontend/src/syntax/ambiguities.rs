//! Refuses texts that the grammar takes, but that have a second plausible reading.

use whilec_ir::{Diagnostic, Span, Symbols};

use super::cursor::Cursor;
use super::flat::FlatItem;
use super::keywords::contextual;
use super::layout::{indentation, starts_line};
use super::quote::quote;
use super::token::{Closer, Opener, Token};
use crate::ast::Stmt;

type Spanned = (FlatItem, Span);

pub(super) fn check(source: &str, items: &[Spanned], symbols: &Symbols) -> Result<(), Diagnostic> {
    let ambiguity = assertion(source, items).or_else(|| closer_as_operand(source, items, symbols));
    ambiguity.map_or(Ok(()), Err)
}

/// In the Hoare triple `{ x = 1 } y := x { y = 1 }`, each assertion is also a block that assigns.
fn assertion(source: &str, items: &[Spanned]) -> Option<Diagnostic> {
    let (_, span) = items[(0..items.len()).find(|&it| reads_as_assertion(source, items, it))?];
    items.iter().any(|(item, _)| sign(source, item) == Some(Token::Assign)).then(|| {
        Diagnostic::new(span, "this could be an assertion or an assignment")
            .with_caption("elsewhere the program assigns with `:=`")
            .with_hint("write `assert b` for an assertion, or make it a comment, with `//`")
            .with_hint("or write `:=` if it assigns")
    })
}

/// Whether the item at `index` is `x = e` in braces that are no body, and that stand beside a
/// statement with no `;` between.
fn reads_as_assertion(source: &str, items: &[Spanned], index: usize) -> bool {
    let pairs = std::iter::zip(items[..index].iter().rev(), &items[index + 1..]);
    let are_braces = |((open, _), (close, _)): &(&Spanned, &Spanned)| {
        matches!((open, close), (FlatItem::Open(Opener::Brace), FlatItem::Close(Closer::Brace)))
    };
    let depth = pairs.take_while(are_braces).count();
    if depth == 0 || sign(source, &items[index].0) != Some(Token::Equals) {
        return false;
    }
    let runs_on = |from: usize| {
        let gap = &source[items[from].1.end()..items[from + 1].1.start()];
        Cursor::new(gap).next() != Some(Token::Semicolon)
    };
    let is_statement = |at: &usize| matches!(items.get(*at), Some((FlatItem::Stmt(..), _)));
    let (before, after) = (index.checked_sub(depth + 1), index + depth + 1);
    !before.is_some_and(|at| {
        items[at].0.is_head() || matches!(items[at].0, FlatItem::Procedure(_) | FlatItem::Repeat)
    }) && runs_on(index)
        && (before.filter(is_statement).is_some_and(runs_on)
            || is_statement(&after) && runs_on(after - 1))
}

/// How an assignment is spelt.
fn sign(source: &str, item: &FlatItem) -> Option<Token> {
    let FlatItem::Stmt(Stmt::Assign(..), origin) = item else { return None };
    let mut tokens = Cursor::new(&source[origin.span().range()]);
    tokens.next().and(tokens.next())
}

/// `end` and its kin can name variables, so `x := x -` takes the closer on the next line for one.
fn closer_as_operand(source: &str, items: &[Spanned], symbols: &Symbols) -> Option<Diagnostic> {
    let unassigned = symbols.named_vars().filter(|&(var, name)| {
        matches!(contextual(name), Some(Token::Close(_)))
            && !items.iter().any(|(item, _)| item.defines(var))
    });
    let words: Vec<_> = unassigned.map(|(_, name)| name).collect();
    if words.is_empty() {
        return None;
    }
    let span = items.iter().find_map(|(item, span)| {
        let FlatItem::Stmt(Stmt::Assign(..) | Stmt::Write(_), _) = item else { return None };
        let start = words.iter().find_map(|word| source[..span.end()].strip_suffix(word))?.len();
        let is_outdented = starts_line(source, start)
            && indentation(source, start) < indentation(source, span.start());
        is_outdented.then(|| Span::new(start, span.end()))
    })?;
    let message = format!("expected an operand before {}", quote(source, span));
    let error = Diagnostic::new(span, message);
    Some(error.with_hint("if this is a variable and not a closer, indent it"))
}
