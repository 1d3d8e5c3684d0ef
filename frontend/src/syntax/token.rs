//! The tokens, and every way to spell each.

use logos::Logos;
use whilec_ir::{BinOp, Relation};

use super::comments::{self, Comments};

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
    #[token("%", |_| BinOp::Rem)]
    Multiplier(BinOp),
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

    #[token("//", comments::line::<()>)]
    #[token("/*", |lexer| comments::block(lexer, "*/"))]
    #[token("(*", |lexer| comments::block(lexer, "*)"))]
    #[token("{-", |lexer| comments::block(lexer, "-}"))]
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

/// The keyword that `word` always is.
#[inline]
pub(super) fn reserved(word: &str) -> Option<Token> {
    Some(match word {
        "if" => Token::If,
        "then" => Token::Then,
        "else" => Token::Else,
        "while" => Token::While,
        "do" => Token::Do,
        "skip" => Token::Skip,
        "true" => Token::True,
        "false" => Token::False,
        "not" => Token::Not,
        "and" => Token::And,
        "or" => Token::Or,
        _ => return None,
    })
}

/// The keyword that `word` is where no variable can stand.
#[inline]
pub(super) fn contextual(word: &str) -> Option<Token> {
    Some(match word {
        "IF" => Token::If,
        "THEN" => Token::Then,
        "ELSE" => Token::Else,
        "WHILE" => Token::While,
        "DO" => Token::Do,
        "SKIP" => Token::Skip,
        "TRUE" => Token::True,
        "FALSE" => Token::False,
        "NOT" => Token::Not,
        "AND" => Token::And,
        "OR" => Token::Or,
        "mod" | "MOD" => Token::Multiplier(BinOp::Rem),
        "read" | "READ" | "input" | "INPUT" => Token::Read,
        "write" | "WRITE" | "print" | "PRINT" | "output" | "OUTPUT" => Token::Write,
        "int" | "INT" | "var" | "VAR" => Token::Declare,
        "observe" | "OBSERVE" => Token::Observe,
        "begin" | "BEGIN" => Token::Open(Opener::Begin),
        "program" | "PROGRAM" => Token::Open(Opener::Program),
        "end" | "END" => Token::Close(Closer::End),
        "done" | "DONE" => Token::Close(Closer::Done),
        "fi" | "FI" | "endif" | "ENDIF" => Token::Close(Closer::EndIf),
        "od" | "OD" | "endwhile" | "ENDWHILE" => Token::Close(Closer::EndWhile),
        _ => return None,
    })
}
