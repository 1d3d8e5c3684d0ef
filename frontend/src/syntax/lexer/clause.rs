//! The parts of an item.

use crate::syntax::token::Token;

/// The part of an item that a token is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::syntax) enum Clause {
    /// The test after this keyword. That of `for` stands for the end of its head.
    Test(Token),
    /// The right-hand side of an assignment, or the value of a `return`.
    Value,
    /// What follows this `read`, `write` or declaring keyword.
    List(Token),
    Between,
}

impl Clause {
    /// The clause that the token after `token` is in, if `token` is in this one.
    pub(in crate::syntax) fn after(self, token: Token) -> Clause {
        use Token::*;
        match token {
            If | Elif | While | Until | Assert | Assume => Clause::Test(token),
            Direction(_) | CloseFor => Clause::Test(For),
            Assign | Update(_) | ReturnValue => Clause::Value,
            Read | Write | Declare | Observe => Clause::List(token),
            Then | Do | Else | Skip | Input | Semicolon | Open(_) | Close(_) | For | Separator
            | Repeat | DoLoop | Break | Continue | Return | Call | Prefix(_) | Procedure(_) => {
                Clause::Between
            }
            _ => self,
        }
    }

    /// Whether it holds expressions.
    pub(super) fn computes(self) -> bool {
        matches!(self, Clause::Test(_) | Clause::Value | Clause::List(Token::Write))
    }
}
