//! A message about a place in the source text.

use crate::Span;

/// What is wrong and where, before it is laid out with an excerpt.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// The cause, in one line.
    pub message: String,
    /// The place.
    pub span: Span,
    /// A few words to print under the place.
    pub caption: Option<String>,
    /// Other places that matter, each with its caption.
    pub related: Vec<(Span, String)>,
    /// Ways out.
    pub hints: Vec<String>,
}

impl Diagnostic {
    /// Says `message` about `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic { message, span, caption: None, related: Vec::new(), hints: Vec::new() }
    }

    /// Sets the words under the place.
    #[must_use]
    pub fn with_caption(mut self, caption: impl Into<String>) -> Diagnostic {
        self.caption = Some(caption.into());
        self
    }

    /// Points at another place too.
    #[must_use]
    pub fn with_related(mut self, span: Span, caption: impl Into<String>) -> Diagnostic {
        self.related.push((span, caption.into()));
        self
    }

    /// Adds a way out.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.hints.push(hint.into());
        self
    }
}
