//! How an instruction relates to the source text.

use std::hash::{Hash, Hasher};

use cranelift_entity::packed_option::PackedOption;

use crate::{Label, Span};

/// Where an instruction came from. Passes hand it on to whatever replaces the instruction.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Origin {
    span: Span,
    label: PackedOption<Label>,
    executions: Executions,
    is_rewritten: bool,
}

impl Origin {
    /// The origin at `span`, inside the While statement or test with this label, if any.
    #[inline]
    pub fn new(span: Span, label: Option<Label>) -> Origin {
        Origin { span, label: label.into(), executions: Executions::All, is_rewritten: false }
    }

    /// The source text that the instruction stands for.
    #[inline]
    pub fn span(self) -> Span {
        self.span
    }

    /// The label of the While statement. IR that was written by hand has none.
    #[inline]
    pub fn label(self) -> Option<Label> {
        self.label.expand()
    }

    /// The executions of the source that the instruction stands for.
    #[inline]
    #[doc(hidden)]
    pub fn executions(self) -> Executions {
        self.executions
    }

    /// The origin of a copy that runs for only these `executions` of the instruction.
    #[inline]
    #[doc(hidden)]
    #[must_use]
    pub fn restricted_to(self, executions: Executions) -> Origin {
        let executions = match (self.executions, executions) {
            (Executions::All, only) | (only, Executions::All) => only,
            (Executions::Generated, _) | (_, Executions::Generated) => Executions::Generated,
            (Executions::SomeCalls, Executions::SomeCalls) => Executions::SomeCalls,
            _ => Executions::SomePaths,
        };
        Origin { executions, ..self }
    }

    /// Whether the instruction may read other variables than its source does.
    #[inline]
    #[doc(hidden)]
    pub fn is_rewritten(self) -> bool {
        self.is_rewritten
    }

    /// The origin of an instruction that does the same with other variables.
    #[inline]
    #[doc(hidden)]
    #[must_use]
    pub fn rewritten(self) -> Origin {
        Origin { is_rewritten: true, ..self }
    }

    /// The origin of the source itself, whatever copy or rewrite of it this is.
    #[inline]
    #[doc(hidden)]
    #[must_use]
    pub fn as_written(self) -> Origin {
        Origin::new(self.span, self.label())
    }
}

/// Origins are equal if they name one place in the source.
impl PartialEq for Origin {
    #[inline]
    fn eq(&self, other: &Origin) -> bool {
        (self.span, self.label) == (other.span, other.label)
    }
}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.span, self.label).hash(state);
    }
}

/// The times that a statement of the source runs, for which one copy of it stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub enum Executions {
    /// Every time: it is the only copy.
    #[default]
    All,
    /// The first trip after each entry to a loop.
    FirstTrip,
    /// The other trips.
    LaterTrips,
    /// Some of the calls of its procedure.
    SomeCalls,
    /// Any other share.
    SomePaths,
    /// None: a pass made the instruction up, and the statement is only what it serves.
    Generated,
}
