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
mod constant_tests;
mod json;
mod loops;
mod range_facts;
mod unassigned;
mod unreachable;
mod unused;

use whilec_frontend::{Source, SyntaxWarning, SyntaxWarningKind, Unit};
use whilec_ir::claim::Claim;
use whilec_ir::{Diagnostic, InstKind, Location, Operand, Program, Span, Var};

use crate::statements::Statements;
pub use json::to_json;
use range_facts::RangeFacts;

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
    let subject = Subject { source, unit, statements: Statements::of(unit), program: unit.lower() };
    let facts = RangeFacts::find(&subject.program);

    let unchanging = loops::find(&subject.program, &facts);
    let mut warnings: Vec<_> =
        unchanging.iter().map(|unchanging| unchanging.warning(&subject.program)).collect();
    let explained = unchanging.iter().flat_map(loops::UnchangingLoop::tests).collect();
    warnings.extend(constant_tests::warnings(&subject, &facts, &explained));
    warnings.extend(facts.zero_divisions.iter().map(|&at| division_by_zero(&subject.program, at)));
    warnings.extend(unreachable::warnings(&subject, &facts));
    warnings.extend(unused::warnings(&subject, &facts));
    warnings.extend(unassigned::warnings(&subject, &facts));
    warnings.extend(unit.warnings().iter().map(syntax_warning));

    warnings.sort_by_key(|warning| (warning.diagnostic.span.start(), warning.kind));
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

fn division_by_zero(program: &Program, at: Location) -> Warning {
    let divisor = program.inst(at).expr().expect("it is a division").rhs;
    let caption = format!("{} is always 0 here", name_or(program, divisor, "the divisor"));
    let diagnostic = Diagnostic::new(program.origin(at).span(), "this is a division by zero");
    WarningKind::DivisionByZero
        .certain_warning(Claim::ZeroDivisor, diagnostic.with_caption(caption))
}

/// The name of `operand` if the user gave it one, and otherwise `description`.
fn name_or(program: &Program, operand: Operand, description: &str) -> String {
    let named = operand.var().filter(|&var| !program.symbols().is_temp(var));
    named.map_or(description.to_owned(), |var| format!("`{}`", program.symbols().name(var)))
}

/// The program that is checked. While is checked in its lowered form, so that each check is written
/// once for both languages.
struct Subject<'a> {
    source: &'a Source,
    unit: &'a Unit,
    statements: Statements,
    program: Program,
}

impl Subject<'_> {
    /// The place of the statement that the instruction at `at` came from.
    fn statement_span(&self, at: Location) -> Span {
        self.statements.widen(self.program.origin(at).span())
    }

    /// The last mention of `var` in the source of the instruction at `at`, or else all that source.
    /// In `read a, a`, each instruction has its own mention.
    fn mention_span(&self, at: Location, var: Var) -> Span {
        // Each operation of a long sum spans those before it, so searching them all is quadratic.
        const LONGEST_SEARCHED: usize = 1000;
        let whole = self.program.origin(at).span();
        let name = self.program.symbols().show(var);
        let code = self.source.text().get(whole.range()).filter(|it| it.len() <= LONGEST_SEARCHED);
        let mention = code.and_then(|code| {
            let lexemes = self.source.language().lexemes(code).into_iter();
            let rest = self.program.insts(at.block()).iter().skip(at.index() + 1);
            let rest = rest.take_while(|inst| inst.origin.span() == whole);
            let later_reads = rest.filter(|inst| inst.kind == InstKind::Read(var)).count();
            let mentions = lexemes.map(|it| it.range).filter(|it| code[it.clone()] == name);
            mentions.rev().nth(later_reads)
        });
        mention.map_or(whole, |it| Span::new(whole.start() + it.start, whole.start() + it.end))
    }
}
