//! What goes to standard error.

use std::io::{self, IsTerminal, Write};

use crate::cli::streams;
use crate::frontend::SyntaxWarning;
use crate::ir::Diagnostic;
use crate::{Severity, Source, harmless};
use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};

/// Whether standard error is a terminal whose user has not declined colour.
pub(crate) fn is_coloured() -> bool {
    io::stderr().is_terminal() && AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Prints `text` and a line end.
pub(crate) fn say(text: &str) {
    let line = format!("{text}\n");
    // If standard error is broken there is nowhere to say so, and the work should go on.
    let _ = if is_coloured() {
        AutoStream::always(io::stderr()).write_all(line.as_bytes())
    } else {
        streams::stderr().write_all(line.as_bytes())
    };
}

/// `text` in `style`, if there is to be colour.
pub(crate) fn styled(style: Style, text: &str) -> String {
    if is_coloured() { format!("{style}{text}{style:#}") } else { text.to_owned() }
}

/// `message` after a coloured `kind`, such as "error".
fn headed(kind: &str, colour: AnsiColor, message: &str) -> String {
    format!("{}: {message}", styled(colour.on_default().bold(), kind))
}

pub(crate) fn error(message: &str) -> String {
    headed("error", AnsiColor::BrightRed, message)
}

/// A way out, for the line after an error or a warning.
pub(crate) fn help(message: &str) -> String {
    headed("  help", AnsiColor::BrightCyan, &harmless(message))
}

pub(crate) fn warn(message: &str, hint: Option<String>) {
    say(&headed("warning", AnsiColor::Yellow, &harmless(message)));
    if let Some(hint) = hint {
        say(&help(&hint));
    }
}

/// Shows the first few of `warnings`, which are about `source`.
pub(crate) fn warn_of_syntax(source: &Source, warnings: &[SyntaxWarning]) {
    const MOST_SHOWN: usize = 5;
    for warning in warnings.iter().take(MOST_SHOWN) {
        say(&excerpt(source, Severity::Warning, &warning.diagnostic));
    }
    if warnings.len() > MOST_SHOWN {
        let message = format!("{} more not shown", warnings.len() - MOST_SHOWN);
        warn(&message, Some("`whilec check` lists them all".to_owned()));
    }
}

/// `diagnostic` with an excerpt of `source`.
pub(crate) fn excerpt(source: &Source, severity: Severity, diagnostic: &Diagnostic) -> String {
    source.render(severity, diagnostic, is_coloured())
}
