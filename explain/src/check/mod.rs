//! Warnings about likely mistakes, which are read from the analyses.
//!
//! ```
//! use whilec_explain::check::{WarningKind, check};
//! use whilec_frontend::{Language, Source, Unit};
//!
//! let source = Source::new("example", "x := 1; x := 2; write x", Language::While);
//! let warnings = check(&source, &Unit::parse(&source, Default::default())?);
//! assert_eq!(warnings[0].kind, WarningKind::UnusedValue);
//! # Ok::<(), whilec_ir::Diagnostic>(())
//! ```

mod bounds;
mod comparisons;
mod constant_tests;
mod failures;
mod globals;
mod inputs;
mod json;
mod loops;
mod possible_failures;
mod procedures;
mod promotion;
mod range_facts;
mod recursion;
mod starts;
mod subject;
mod unassigned;
mod unreachable;
mod unused;
mod wording;

use whilec_frontend::{Source, SyntaxWarning, SyntaxWarningKind, Unit};
use whilec_ir::claim::Claim;
use whilec_ir::{Body, Diagnostic};

use comparisons::Comparisons;
pub use inputs::inputs;
pub use json::to_json;
use recursion::Paths;
use starts::GlobalRanges;
use subject::{Checked, Subject};
use unassigned::Unassigned;

/// The kinds of mistake that [`check`] looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A variable is read, and only some of the paths to there assign it.
    MaybeUnassigned,
    /// A value is assigned, and nothing reads it.
    UnusedValue,
    /// No run gets to a statement.
    UnreachableCode,
    /// A comparison always has the same result.
    ConstantTest,
    /// A divisor is always zero.
    DivisionByZero,
    /// Nothing in a loop changes its test.
    UnchangingLoop,
    /// A `//` that looks like a division starts a comment.
    DivisionAsComment,
    /// A `--` in an expression starts a comment, or is two minus signs.
    IgnoredDecrement,
    /// A `;` is the whole body of an `if`, `else` or loop, and a statement follows.
    EmptyBody,
    /// A variable that nothing assigns looks like a slip for another word.
    MisspeltName,
    /// A file has only procedures, and none of them is run.
    NothingRuns,
    /// No chain of calls leads from the main body to a procedure.
    UncalledProcedure,
    /// Nothing gives a value to a result of a procedure.
    UnsetResult,
    /// An index is always outside its array.
    IndexOutOfRange,
    /// An assertion is always false.
    FailingAssertion,
    /// A recursive procedure can never return.
    EndlessRecursion,
    /// A divisor is zero on some input.
    PossibleDivisionByZero,
    /// An index is outside its array on some input.
    PossibleIndexOutOfRange,
}

impl WarningKind {
    /// The name that JSON knows it by, such as `unused-value`.
    pub fn name(self) -> &'static str {
        match self {
            WarningKind::MaybeUnassigned => "maybe-unassigned",
            WarningKind::UnusedValue => "unused-value",
            WarningKind::UnreachableCode => "unreachable-code",
            WarningKind::ConstantTest => "constant-test",
            WarningKind::DivisionByZero => "division-by-zero",
            WarningKind::UnchangingLoop => "unchanging-loop",
            WarningKind::DivisionAsComment => "division-as-comment",
            WarningKind::IgnoredDecrement => "ignored-decrement",
            WarningKind::EmptyBody => "empty-body",
            WarningKind::MisspeltName => "misspelt-name",
            WarningKind::NothingRuns => "nothing-runs",
            WarningKind::UncalledProcedure => "uncalled-procedure",
            WarningKind::UnsetResult => "unset-result",
            WarningKind::IndexOutOfRange => "index-out-of-range",
            WarningKind::FailingAssertion => "failing-assertion",
            WarningKind::EndlessRecursion => "endless-recursion",
            WarningKind::PossibleDivisionByZero => "possible-division-by-zero",
            WarningKind::PossibleIndexOutOfRange => "possible-index-out-of-range",
        }
    }

    fn warning(self, diagnostic: Diagnostic) -> Warning {
        Warning { kind: self, diagnostic, claim: None }
    }

    fn certain_warning(self, claim: Claim, diagnostic: Diagnostic) -> Warning {
        Warning { kind: self, diagnostic, claim: Some(claim) }
    }
}

/// A likely mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// Its kind.
    pub kind: WarningKind,
    /// The message and the place, which [`Source::render`] lays out.
    pub diagnostic: Diagnostic,
    /// What it says of every run, if it is certain.
    #[doc(hidden)]
    pub claim: Option<Claim>,
}

/// The warnings about `unit`, which was parsed from `source`, in the order of their places.
pub fn check(source: &Source, unit: &Unit) -> Vec<Warning> {
    let subject = Subject::new(source, unit);
    let mut warnings: Vec<_> = unit.warnings().iter().map(syntax_warning).collect();
    let (mut unassigned, mut paths) = (Unassigned::default(), Paths::default());
    let mut check_body = |body: Checked| {
        warnings.extend(within_body(&subject, &body));
        warnings.extend(unassigned.warnings(&subject, &body));
        paths.insert(body.name, body.facts);
    };

    let unknown = GlobalRanges::top();
    let main = subject.analyse(Body::Main, &unknown);
    let contexts = starts::contexts(&subject.calls, &main.facts.main_calls);
    check_body(main);
    for (name, _) in subject.program.bodies().skip(1) {
        check_body(subject.analyse(name, contexts[name].as_ref().unwrap_or(&unknown)));
    }
    warnings.extend(procedures::warnings(&subject));
    warnings.extend(recursion::warnings(&subject, &paths));

    warnings.sort_by_key(|warning| (warning.diagnostic.span.start(), warning.kind));
    // One place may be lowered to several instructions, as `A[i] += 1` is.
    warnings.dedup_by(|later, earlier| later.diagnostic == earlier.diagnostic);
    warnings
}

/// Like [`check`], and also with the divisors and indices for which a quick search finds an input
/// on which they fail.
pub fn check_with_inputs(source: &Source, unit: &Unit) -> Vec<Warning> {
    let mut warnings = check(source, unit);
    warnings.extend(possible_failures::warnings(unit, &warnings));
    warnings.sort_by_key(|warning| (warning.diagnostic.span.start(), warning.kind));
    warnings
}

fn within_body(subject: &Subject, body: &Checked) -> Vec<Warning> {
    let syntax = subject.syntax_of(body.name);
    let comparisons =
        syntax.map(|(ast, statements)| Comparisons::new(ast, statements, body.program()));
    let unchanging = loops::find(body.program(), &body.facts);
    let explained = unchanging.iter().flat_map(loops::UnchangingLoop::tests).collect();

    let mut warnings: Vec<_> = unchanging.iter().map(|it| it.warning(body)).collect();
    warnings.extend(constant_tests::warnings(body, comparisons.as_ref(), &explained));
    warnings.extend(failures::warnings(body));
    warnings.extend(unreachable::warnings(body, comparisons.as_ref()));
    warnings.extend(unused::warnings(subject, body));
    warnings
}

fn syntax_warning(warning: &SyntaxWarning) -> Warning {
    let kind = match warning.kind {
        SyntaxWarningKind::DivisionAsComment => WarningKind::DivisionAsComment,
        SyntaxWarningKind::IgnoredDecrement => WarningKind::IgnoredDecrement,
        SyntaxWarningKind::EmptyBody => WarningKind::EmptyBody,
        SyntaxWarningKind::MisspeltName => WarningKind::MisspeltName,
        SyntaxWarningKind::NothingRuns => WarningKind::NothingRuns,
    };
    kind.warning(warning.diagnostic.clone())
}
