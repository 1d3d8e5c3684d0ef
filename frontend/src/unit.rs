//! A parsed program, in either language.

use cranelift_entity::EntitySet;
use whilec_ir::{Diagnostic, Program, Symbols, Test, Var};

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

    /// Makes `vars` the variables and arrays whose final values are results, and no others.
    pub fn set_observed(&mut self, vars: impl IntoIterator<Item = Var>) {
        match self {
            Unit::While(ast) => ast.set_observed(vars),
            Unit::Ir(program) => observe_in_ir(program, vars),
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

/// A variable that the main body never uses as an integer stands for the array of its name, if any.
fn observe_in_ir(program: &mut Program, vars: impl IntoIterator<Item = Var>) {
    let mut integers = EntitySet::<Var>::new();
    for inst in program.all_insts() {
        integers.extend(inst.def());
        inst.for_each_use(|var| integers.extend([var]));
    }
    let tests = program.blocks().filter_map(|block| program.terminator(block).test());
    integers.extend(tests.flat_map(Test::vars));

    let named_arrays = program.named_arrays();
    let (mut observed, mut arrays) = (Vec::new(), Vec::new());
    for var in vars {
        match named_arrays.get(&*program.symbols().name(var).to_string()) {
            Some(&array) if !integers.contains(var) => arrays.push(array),
            _ => observed.push(var),
        }
    }
    program.set_observed(observed);
    program.set_observed_arrays(arrays);
}
