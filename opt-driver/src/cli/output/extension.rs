//! Warns when the extension of an output file promises another format than the one written.

use std::path::Path;

use crate::cli::messages;

/// A format that a file's extension can stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileFormat {
    Ir,
    While,
    Dot,
    Text,
    Json,
    Markdown,
    Csv,
    Latex,
    Html,
    /// What another tool makes of a graph.
    Image,
}

/// How a command came to write its format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    Default,
    /// The user named it with a flag.
    Explicit,
}

impl Choice {
    pub(crate) fn of<T>(flag: Option<T>) -> Choice {
        if flag.is_some() { Choice::Explicit } else { Choice::Default }
    }
}

impl FileFormat {
    /// Warns if `path`, which has been given this format, is named like a file of another.
    pub(crate) fn warn_if_misnamed(self, path: Option<&Path>, choice: Choice) {
        let Some(path) = path else { return };
        let Some((promised, hint)) = self.promised_by(path) else { return };
        // whilec itself reads a program by its extension, so there even a choice is a mistake.
        let is_program = matches!(promised, FileFormat::Ir | FileFormat::While);
        if promised != self && (choice == Choice::Default || is_program) {
            let (path, written, promised) = (path.display(), self.name(), promised.name());
            let message = format!("{path} is written as {written}, and its name says {promised}");
            messages::warn(&message, Some(format!("for {promised}, use {hint}")));
        }
    }

    /// The format that the extension of `path` stands for, and how to get that in place of this one.
    fn promised_by(self, path: &Path) -> Option<(FileFormat, &'static str)> {
        use FileFormat::*;
        let is_table = matches!(self, Text | Json | Markdown | Csv | Latex);
        Some(match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "tac" | "ir" => (Ir, "`whilec --emit ir`"),
            "while" => (While, "`whilec --emit while`"),
            "dot" | "gv" if is_table => (Dot, "`whilec analyze --format dot`"),
            "dot" | "gv" => (Dot, "`whilec --emit dot`"),
            "svg" | "png" | "pdf" if is_table => {
                (Image, "`--format dot` and Graphviz, or `--format latex` and LaTeX")
            }
            "svg" | "png" | "pdf" => (Image, "`whilec --emit dot` and Graphviz"),
            "json" => (Json, "`whilec analyze --format json`"),
            "csv" => (Csv, "`whilec analyze --format csv`"),
            "md" | "markdown" => (Markdown, "`whilec analyze --format markdown`"),
            "tex" | "latex" => (Latex, "`whilec analyze --format latex`"),
            "html" | "htm" => (Html, "`whilec report`"),
            _ => return None,
        })
    }

    fn name(self) -> &'static str {
        match self {
            FileFormat::Ir => "IR",
            FileFormat::While => "While",
            FileFormat::Dot => "a Graphviz graph",
            FileFormat::Text => "plain text",
            FileFormat::Json => "JSON",
            FileFormat::Markdown => "Markdown",
            FileFormat::Csv => "CSV",
            FileFormat::Latex => "LaTeX",
            FileFormat::Html => "a web page",
            FileFormat::Image => "an image",
        }
    }
}
