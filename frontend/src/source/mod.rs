//! The text of a program, and messages about places in it.

mod excerpt;
mod position;
mod sanitize;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use whilec_ir::lexeme::{self, Lexeme};

use crate::{DecodeError, MAX_SOURCE_BYTES, decode, syntax};
pub use excerpt::Severity;
pub use position::Position;
use position::PositionIndex;
pub use sanitize::harmless;

const MAX_BYTES: u64 = MAX_SOURCE_BYTES as u64;

/// What a text is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// While, in any of its spellings.
    While,
    /// The text form of the IR.
    Ir,
}

impl Language {
    /// The language of the file at `path`: IR if its name ends in `.tac`, and otherwise While.
    pub fn of(path: &Path) -> Language {
        match path.as_os_str().as_encoded_bytes().last_chunk::<4>() {
            Some(ending) if ending.eq_ignore_ascii_case(b".tac") => Language::Ir,
            _ => Language::While,
        }
    }

    /// Whether `character` ends a line, and so a comment.
    #[doc(hidden)]
    pub fn is_line_end(self, character: char) -> bool {
        match self {
            Language::While => syntax::is_line_end(character),
            Language::Ir => matches!(character, '\n' | '\r'),
        }
    }

    /// All of `code`, which need not be valid, as this language's lexer cuts it.
    #[doc(hidden)]
    pub fn lexemes(self, code: &str) -> Vec<Lexeme> {
        match self {
            Language::While => syntax::lexemes(code).collect(),
            Language::Ir => lexeme::of_ir(code).collect(),
        }
    }
}

/// Why a program's text could not be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The operating system refused.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The bytes are too many, or are not text.
    #[error(transparent)]
    Decode(#[from] DecodeError),
}

/// The decoded text of a program, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    language: Language,
    positions: OnceLock<PositionIndex>,
}

impl Source {
    /// The program `text`, which messages call `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>, language: Language) -> Source {
        Source { name: name.into(), text: text.into(), language, positions: OnceLock::new() }
    }

    /// Reads and decodes the file at `path`, whose name [tells its language](Language::of).
    pub fn open(path: impl AsRef<Path>) -> Result<Source, ReadError> {
        let path = path.as_ref();
        let file = File::open(path)?;
        if file.metadata()?.len() > MAX_BYTES {
            return Err(DecodeError::TooLarge.into());
        }
        Source::read(path.display().to_string(), file, Language::of(path))
    }

    /// Reads and decodes all that `reader` has.
    pub fn read(
        name: impl Into<String>,
        reader: impl Read,
        language: Language,
    ) -> Result<Source, ReadError> {
        let mut bytes = Vec::new();
        reader.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        Ok(Source::new(name, decode(&bytes)?, language))
    }

    /// What messages call the program.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, which [spans](whilec_ir::Span) index.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the text is written in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The line and column of the byte at `offset`. After the first, each call takes constant time.
    pub fn position(&self, offset: usize) -> Position {
        self.positions.get_or_init(|| PositionIndex::new(self)).position(self, offset)
    }
}
