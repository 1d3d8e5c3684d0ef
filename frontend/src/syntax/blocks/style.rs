//! Which of the two block styles a body uses.

use whilec_ir::Span;

use crate::syntax::flat::FlatItem;
use crate::syntax::token::{Closer, Opener};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// A body is one statement or one bracket.
    Open,
    /// A body is all up to its `else` or closer.
    Closed,
}

impl Style {
    /// The style in which `items` can nest or, if they cannot, the one that most of them follow.
    /// The procedures among them have styles of their own.
    pub(super) fn of(items: &[(FlatItem, Span)]) -> Style {
        let (mut begins, mut ends, mut other_closers) = (0usize, 0usize, 0);
        let (mut compounds, mut bracketed) = (0, 0);
        let mut is_in_procedure = false;
        for (index, (item, _)) in items.iter().enumerate() {
            match item {
                FlatItem::Procedure(_) => is_in_procedure = true,
                FlatItem::EndProcedure(_) => is_in_procedure = false,
                _ if is_in_procedure => {}
                FlatItem::Open(Opener::Begin | Opener::Program) => begins += 1,
                FlatItem::Close(Closer::End) => ends += 1,
                FlatItem::Close(closer) if closer.is_word() => other_closers += 1,
                _ if item.is_compound() => {
                    compounds += 1;
                    let next = items.get(index + 1);
                    bracketed += usize::from(matches!(next, Some((FlatItem::Open(_), _))));
                }
                _ => {}
            }
        }
        let closed = ends.saturating_sub(begins) + other_closers;
        let is_closed = closed > 0 && (closed >= compounds || closed >= bracketed);
        if is_closed { Style::Closed } else { Style::Open }
    }
}
