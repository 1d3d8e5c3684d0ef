//! The words that are keywords, always or in some places.

use whilec_ir::BinOp;

use super::token::{Closer, Opener, ProcedureKind, Token};
use crate::ast::{Direction, Mode};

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

/// Like [`contextual`], for the words that the basic language lacks.
pub(super) fn added(word: &str) -> Option<Token> {
    const LONGEST: usize = "endprocedure".len();
    let is_capitals = word.len() <= LONGEST && word.bytes().all(|it| it.is_ascii_uppercase());
    let lower = is_capitals.then(|| word.to_ascii_lowercase());
    Some(match lower.as_deref().unwrap_or(word) {
        "proc" | "procedure" => Token::Procedure(ProcedureKind::Procedure),
        "fun" | "function" | "func" | "fn" | "def" => Token::Procedure(ProcedureKind::Function),
        "void" => Token::Procedure(ProcedureKind::Void),
        "val" => Token::Mode(Mode::Val),
        "res" => Token::Mode(Mode::Res),
        "is" => Token::Is,
        "call" => Token::Call,
        "return" => Token::Return,
        "endproc" | "endprocedure" | "endfun" | "endfunction" => Token::Close(Closer::End),
        "for" => Token::For,
        "from" | "in" => Token::Assign,
        "to" | "upto" => Token::Direction(Direction::Up),
        "downto" => Token::Direction(Direction::Down),
        "endfor" | "rof" => Token::Close(Closer::EndWhile),
        "repeat" => Token::Repeat,
        "until" => Token::Until,
        "break" => Token::Break,
        "continue" => Token::Continue,
        "invariant" => Token::Invariant,
        "elif" | "elsif" | "elseif" => Token::Elif,
        "assert" => Token::Assert,
        "assume" => Token::Assume,
        "havoc" => Token::Read,
        "bool" | "boolean" | "integer" | "local" | "let" | "const" => Token::Declare,
        "div" => Token::Multiplier(BinOp::Div),
        "True" => Token::True,
        "False" => Token::False,
        _ => return None,
    })
}

/// The keyword that `word` is in some places of the full language.
pub(super) fn any_keyword(word: &str) -> Option<Token> {
    contextual(word).or_else(|| added(word))
}

/// Whether `word` names the type of a variable.
pub(super) fn is_type(word: &str) -> bool {
    ["int", "integer", "bool", "boolean"].iter().any(|it| word.eq_ignore_ascii_case(it))
}

/// Whether a statement that starts with `word(` is more likely a mistake than a call.
pub(super) fn is_foreign_keyword(word: &str) -> bool {
    let words =
        ["try", "catch", "par", "match", "switch", "case", "loop", "foreach", "exit", "new"];
    words.contains(&word) || intended_keyword(word).is_some()
}

/// The keyword that `word` is a misspelling of.
pub(super) fn intended_keyword(word: &str) -> Option<&'static str> {
    const KEYWORDS: [&str; 28] = [
        "if",
        "then",
        "else",
        "while",
        "do",
        "skip",
        "true",
        "false",
        "not",
        "and",
        "or",
        "read",
        "write",
        "print",
        "input",
        "output",
        "begin",
        "end",
        "observe",
        "for",
        "repeat",
        "until",
        "return",
        "break",
        "continue",
        "assert",
        "assume",
        "procedure",
    ];
    let lower = word.get(..word.len().min(16))?.to_lowercase();
    match &*lower {
        "writeln" | "println" | "printf" | "puts" => return Some("write"),
        "readln" | "scanf" => return Some("read"),
        _ => {}
    }
    let max_edits = |keyword: &str| usize::from(keyword.len() > 3);
    let is_near = |keyword: &&str| strsim::osa_distance(&lower, keyword) <= max_edits(keyword);
    KEYWORDS.into_iter().find(is_near).filter(|keyword| *keyword != word)
}
