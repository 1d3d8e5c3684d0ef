//! The tokens, and every way to spell each.

use logos::Logos;
use whilec_ir::{BinOp, Relation};

use super::comments::{self, Comments};
use crate::ast::{Direction, Mode};

/// A token. Its text is found through its span, which keeps the parser's stack small.
///
/// Those without a pattern are made from the others by the [lexer](super::lexer).
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(extras = Comments)]
// Besides white space: the invisible characters that pasting brings, and DOS's end of file.
#[logos(skip r"[\s\u{FEFF}\u{200B}\u{2060}\x1A]+")]
pub(super) enum Token {
    // The middle dot, with its Greek double, may be part of an identifier, but here it multiplies.
    #[regex(r"[_\p{XID_Start}][\p{XID_Continue}--[·\u{387}]]*")]
    Name,
    #[regex("[0-9]+")]
    Number,
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)]
    Text,

    #[token(":=")]
    #[token("←")]
    Assign,
    /// An assignment or a comparison, by where it stands.
    #[token("=")]
    Equals,
    #[token("==", |_| Relation::Eq)]
    #[regex("!=|<>|≠", |_| Relation::Ne)]
    #[token("#", comments::hash)]
    #[token("<", |_| Relation::Lt)]
    #[token(">", |_| Relation::Gt)]
    #[regex("<=|≤", |_| Relation::Le)]
    #[regex(">=|≥", |_| Relation::Ge)]
    Relation(Relation),
    #[token("+")]
    Plus,
    #[token("-", comments::dash)]
    #[token("−")]
    Minus,
    #[regex("[*×·∗⋅⋆]", |_| BinOp::Mul)]
    #[token("/", |_| BinOp::Div)]
    #[token("%", comments::percent)]
    Multiplier(BinOp),
    #[token("+=", |_| BinOp::Add)]
    #[regex("-=|−=", |_| BinOp::Sub)]
    #[regex("[*×]=", |_| BinOp::Mul)]
    #[token("/=", |_| BinOp::Div)]
    #[token("%=", comments::percent)]
    Update(BinOp),
    /// A `++` that is not known to be a statement's.
    #[token("++")]
    Increment,
    /// `*` as an operand.
    #[token("(*)", comments::choice)]
    Choice,
    #[regex("[!~¬]")]
    Not,
    #[regex(r"&&?|/\\|∧")]
    And,
    #[regex(r"\|\|?|\\/|∨")]
    Or,

    #[token("(")]
    LeftParen,
    #[token(")")]
    RightParen,
    #[token("[")]
    LeftSquare,
    #[token("]")]
    RightSquare,
    #[token("{", |_| Opener::Brace)]
    Open(Opener),
    #[token("}", |_| Closer::Brace)]
    Close(Closer),
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("^")]
    Caret,
    #[regex("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")]
    Superscript,
    #[regex("[₀₁₂₃₄₅₆₇₈₉]+")]
    Subscript,

    #[token("//", comments::line::<()>)]
    #[token("/*", |lexer| comments::block(lexer, "/*", "*/"))]
    #[token("(*", |lexer| comments::block(lexer, "(*", "*)"))]
    #[token("{-", |lexer| comments::block(lexer, "{-", "-}"))]
    UnclosedComment,

    /// The number of a label, with whatever is written round it.
    Label,
    True,
    False,
    Skip,
    If,
    Then,
    Else,
    While,
    Do,
    Read,
    Write,
    Declare,
    Observe,
    /// `read` or `input` as the whole right-hand side of an assignment.
    Input,
    /// Characters that are no token.
    Stray,

    // The rest are not in the basic language.
    /// The `++` or `--` before the place that a statement changes, or after it.
    Prefix(BinOp),
    Postfix(BinOp),
    OpenIndex,
    CloseIndex,
    Elif,
    For,
    OpenFor,
    CloseFor,
    /// The `,` between two statements in the head of a `for`.
    Separator,
    Direction(Direction),
    Repeat,
    /// The `do` of `do S while b`.
    DoLoop,
    Until,
    Invariant,
    Break,
    Continue,
    Assert,
    Assume,
    Procedure(ProcedureKind),
    /// The name of a procedure that is declared with no keyword.
    BareHeader,
    OpenParameters,
    CloseParameters,
    Mode(Mode),
    Is,
    Call,
    Return,
    /// A `return` that a value follows.
    ReturnValue,
}

/// What the header of a procedure starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ProcedureKind {
    Procedure,
    Function,
    /// `void` or a type, as in C.
    Void,
    Typed,
}

/// What starts a group of statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opener {
    Paren,
    Brace,
    Begin,
    Program,
}

/// What ends a group of statements, or a body in the closed style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closer {
    Paren,
    Brace,
    End,
    Done,
    EndIf,
    EndWhile,
}

impl Opener {
    pub(super) fn closer(self) -> Closer {
        match self {
            Opener::Paren => Closer::Paren,
            Opener::Brace => Closer::Brace,
            Opener::Begin | Opener::Program => Closer::End,
        }
    }
}

impl Closer {
    pub(super) fn is_word(self) -> bool {
        !matches!(self, Closer::Paren | Closer::Brace)
    }
}

impl Token {
    /// Whether this can stand between two integers.
    pub(super) fn is_infix(self) -> bool {
        use Token::*;
        matches!(self, Equals | Relation(_) | Plus | Minus | Multiplier(_))
    }
}
