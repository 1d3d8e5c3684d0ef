//! A parsed program, in either language.

use whilec_ir::{Diagnostic, Program, Symbols, Var};

use crate::{Ast, Bodies, Language, Source, SyntaxWarning};

/// A program as its author wrote it, which is what an optimised program must behave like.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "the variants are released, and a unit is rare")]
pub enum Unit {
    /// A While program.
    While(Ast),
    /// A program that was written in the IR.
    Ir(Program),
}

/// A [`Unit`] as whilec's own crates match on it: with no wildcard for the languages to come.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum UnitRef<'a> {
    While(&'a Ast),
    Ir(&'a Program),
}

impl Unit {
    /// Parses `source`. `bodies` matters only to While.
    pub fn parse(source: &Source, bodies: Bodies) -> Result<Unit, Diagnostic> {
        match source.language() {
            Language::While => crate::parse(source.text(), bodies).map(Unit::While),
            Language::Ir => whilec_ir::parse(source.text()).map(Unit::Ir),
        }
    }

    /// The program, to be matched on.
    #[doc(hidden)]
    pub fn view(&self) -> UnitRef<'_> {
        match self {
            Unit::While(ast) => UnitRef::While(ast),
            Unit::Ir(program) => UnitRef::Ir(program),
        }
    }

    /// Where the source probably does not say what was meant.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[SyntaxWarning] {
        match self {
            Unit::While(ast) => ast.warnings(),
            Unit::Ir(_) => &[],
        }
    }

    /// The variables. They keep their handles in the [lowered](Unit::lower) program.
    pub fn symbols(&self) -> &Symbols {
        match self {
            Unit::While(ast) => ast.symbols(),
            Unit::Ir(program) => program.symbols(),
        }
    }

    /// Makes `vars` the variables whose final values are results.
    pub fn set_observed(&mut self, vars: impl IntoIterator<Item = Var>) {
        match self {
            Unit::While(ast) => ast.set_observed(vars),
            Unit::Ir(program) => program.set_observed(vars),
        }
    }

    /// The program as IR, before any pass.
    pub fn lower(&self) -> Program {
        match self {
            Unit::While(ast) => crate::lower(ast),
            Unit::Ir(program) => program.clone(),
        }
    }
}
