//! The ways to make a While program simpler.

use std::cmp::Reverse;

use whilec_frontend::Ast;
use whilec_frontend::ast::{Expr, Stmt};

use super::speller::Spelling;
use super::words::{edited, extent, text};

/// The number of statements, and of other parts.
pub(super) fn count(ast: &Ast) -> (usize, usize) {
    let mut parts = ast.observed().len();
    for procedure in ast.procedures() {
        parts += 2 + ast[procedure].locals().len();
    }
    for stmt in ast.all_statements() {
        parts += match &ast[stmt] {
            Stmt::Skip => 0,
            Stmt::Read(places) => 4 * places.len(),
            Stmt::Loop(_) => 2,
            _ => 1,
        };
        let weight = |part| if matches!(ast[part], Expr::Const(_)) { 1 } else { 2 };
        ast.for_each_expr(stmt, |expr| parts += ast.postorder(expr).map(weight).sum::<usize>());
    }
    (ast.all_statements().len(), parts)
}

pub(super) fn simplifications(ast: &Ast) -> impl Iterator<Item = String> {
    Spelling::of(ast).into_iter().flat_map(|Spelling { words, mut edits }| {
        edits.sort_by_key(|edit| Reverse(extent(edit)));
        let renamings = renamings(ast, words.clone());
        edits.into_iter().map(move |edit| edited(&words, edit)).chain(renamings)
    })
}

/// Each variable renamed to each of the first few, so that the copies between them can go.
fn renamings(ast: &Ast, words: Vec<String>) -> impl Iterator<Item = String> {
    let names = || ast.symbols().named_vars().map(|(_, name)| name);
    let pairs = names().flat_map(move |old| names().take(6).map(move |new| (old, new)));
    pairs.filter(|(old, new)| old != new).map(move |(old, new)| {
        text(words.iter().map(|word| if word == old { new } else { word }).collect())
    })
}
