//! Finds where each procedure ends, so that each body can have a block style of its own.
//!
//! In `proc p() is if b then S end`, the `end` is the procedure's. With one more `end` after it, it
//! is that of the `if`. Procedures do not nest, so counting the closers up to the next header tells.

use whilec_ir::Span;

use crate::syntax::flat::FlatItem;
use crate::syntax::token::{Closer, Opener};

type Spanned = (FlatItem, Span);

/// The `begin`s and the `program` that are open round the procedures.
#[derive(Clone, Copy, Default)]
struct Wrappers {
    begins: isize,
    has_program: bool,
}

/// Where a body ends, among the items after its header.
struct Extent {
    /// The bracket that is no group of statements, but starts the body.
    opener: Option<usize>,
    closer: usize,
}

/// Turns the closer of each procedure that has one into a [`FlatItem::EndProcedure`].
pub(in crate::syntax) fn delimit_procedures(mut items: Vec<Spanned>) -> Vec<Spanned> {
    let headers = items.iter().enumerate().filter_map(|(index, (item, _))| match item {
        FlatItem::Procedure(head) => Some((index, head.has_is)),
        _ => None,
    });
    let headers: Vec<_> = headers.collect();
    let Some(&(first, _)) = headers.first() else { return items };
    let wrappers = Wrappers {
        begins: (-surplus_of_closers(&items[..first])).max(0),
        has_program: items[..first]
            .iter()
            .any(|it| matches!(it.0, FlatItem::Open(Opener::Program))),
    };
    let mut is_dropped = vec![false; items.len()];
    for (position, &(header, has_is)) in headers.iter().enumerate() {
        let (start, next) = (header + 1, headers.get(position + 1));
        let segment = &items[start..next.map_or(items.len(), |it| it.0)];
        let wrappers = if next.is_none() { wrappers } else { Wrappers::default() };
        let Some(Extent { opener, closer }) = extent(segment, has_is, wrappers) else { continue };
        let label = match segment.get(closer + 1) {
            Some(&(FlatItem::ExitLabel(label), _)) => Some(label),
            _ => None,
        };
        for index in opener.into_iter().chain(label.map(|_| closer + 1)) {
            is_dropped[start + index] = true;
        }
        items[start + closer].0 = FlatItem::EndProcedure(label);
    }
    let mut is_dropped = is_dropped.into_iter();
    items.retain(|_| is_dropped.next() == Some(false));
    items
}

fn extent(segment: &[Spanned], has_is: bool, wrappers: Wrappers) -> Option<Extent> {
    let leaves_enough = |&closer: &usize| {
        let rest = &segment[closer + 1..];
        (wrappers.begins == 0 || surplus_of_closers(rest) >= wrappers.begins)
            && !(wrappers.has_program && rest.is_empty())
    };
    let closed_end = |from| unmatched_end(segment, from, true).filter(leaves_enough);
    let any_end = |from| {
        closed_end(from).or_else(|| unmatched_end(segment, from, false).filter(leaves_enough))
    };
    let with_own_end = |closer| Extent { opener: None, closer };

    // As in Pascal, declarations may stand between the header and the bracket.
    let declares = |it: &&Spanned| matches!(it.0, FlatItem::Declaration | FlatItem::Declared(..));
    let first = segment.iter().take_while(declares).count();
    let Some(&(FlatItem::Open(opener), _)) = segment.get(first) else {
        return any_end(0).map(with_own_end);
    };
    let closer = match opener {
        Opener::Begin | Opener::Program => {
            let is_pascal = wrappers.begins == 0;
            any_end(first + 1)
                .or_else(|| unmatched_end(segment, first + 1, true).filter(|_| is_pascal))?
        }
        Opener::Brace | Opener::Paren => matching_bracket(segment, first)?,
    };
    // The bracket may be only the first statement of a body that `end` closes.
    let own_end = match opener {
        _ if !has_is && first == 0 => None,
        Opener::Paren => any_end(closer + 1),
        _ => closed_end(closer + 1),
    };
    Some(own_end.map_or(Extent { opener: Some(first), closer }, with_own_end))
}

/// The first `end` from `from` on that closes nothing after `from`, in the closed or open style.
fn unmatched_end(items: &[Spanned], from: usize, is_closed: bool) -> Option<usize> {
    let mut depth = 0usize;
    for (index, (item, _)) in items.iter().enumerate().skip(from) {
        match item {
            FlatItem::Open(Opener::Begin | Opener::Program) => depth += 1,
            _ if is_closed && item.is_compound() => depth += 1,
            FlatItem::Close(Closer::End) if depth == 0 => return Some(index),
            FlatItem::Close(closer) if closer.is_word() => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// The `)` or `}` that matches the opener at `index`.
fn matching_bracket(items: &[Spanned], index: usize) -> Option<usize> {
    let FlatItem::Open(wanted) = items[index].0 else { return None };
    let mut depth = 0usize;
    let offset = items[index..].iter().position(|(item, _)| {
        match *item {
            FlatItem::Open(opener) if opener == wanted => depth += 1,
            FlatItem::Close(closer) if closer == wanted.closer() => depth -= 1,
            _ => {}
        }
        depth == 0
    });
    offset.map(|it| index + it)
}

/// How many more `end`s than `begin`s there are.
fn surplus_of_closers(items: &[Spanned]) -> isize {
    let change = |(item, _): &Spanned| match item {
        FlatItem::Open(Opener::Begin) => -1,
        FlatItem::Close(Closer::End) => 1,
        _ => 0,
    };
    items.iter().map(change).sum()
}
