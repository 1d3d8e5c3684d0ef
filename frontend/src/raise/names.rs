//! Gives every variable, array and procedure of the IR a name that While can write.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Array, Diagnostic, Global, Location, Proc, Program, Span, Symbols, Var};

use super::globals::{Globals, accessed, reachable_insts};
use crate::ast::INPUT_FUNCTIONS;
use crate::syntax::{is_name, is_word_of_language};

/// A variable of the tree's builder, which is no more than a name.
pub(super) type Name = Var;

/// The names that all bodies share.
pub(super) struct Names {
    globals: SecondaryMap<Global, Option<Name>>,
    procedures: SecondaryMap<Proc, Box<str>>,
}

/// The names within one body.
#[derive(Default)]
pub(super) struct Scope {
    vars: SecondaryMap<Var, Option<Name>>,
    taken: FxHashSet<Name>,
    /// The last number in a name that was made up.
    count: usize,
}

impl Names {
    /// The shared names, and those of the main body.
    pub(super) fn new(
        program: &Program,
        plan: &Globals,
        symbols: &mut Symbols,
    ) -> Result<(Names, Scope), Diagnostic> {
        let declarations = program.symbols().declarations();
        let (mut globals, mut main) = (SecondaryMap::new(), Scope::default());
        // Results and inputs must keep their names, so they choose first.
        for &array in program.observed_arrays() {
            let name = program.symbols().array_name(array).to_string();
            let taken =
                Some(main.take(&name, symbols).ok_or_else(|| unwritable(&name, end_of(program)))?);
            match array {
                Array::Local(var) => main.vars[var] = taken,
                Array::Global(global) => globals[global] = taken,
            }
        }
        let mentioned = mentioned(program);
        for (var, name) in program.symbols().named_vars() {
            let is_needed = mentioned.contains(var) || declarations.lookup_global(name).is_none();
            if is_needed && main.vars[var].is_none() {
                main.vars[var] = main.take(name, symbols);
                if main.vars[var].is_none()
                    && let Some(span) = visible_use(program, var)
                {
                    return Err(unwritable(name, span));
                }
            }
        }
        plan.merged.iter().for_each(|(&global, &var)| globals[global] = main.vars[var]);
        let used: Vec<_> = program.bodies().flat_map(|(_, body)| used_globals(body)).collect();
        let wanted = |global| declarations.global_name(global);
        for &global in &used {
            globals[global] = globals[global].or_else(|| main.take(wanted(global), symbols));
        }
        for global in used {
            globals[global].get_or_insert_with(|| main.fresh(wanted(global), symbols));
        }
        let procedures = procedure_names(program, symbols.lookup("input").is_some());
        Ok((Names { globals, procedures }, main))
    }

    /// The names of a procedure's variables, which must not hide the globals that it uses.
    pub(super) fn scope_of(&self, body: &Program, symbols: &mut Symbols) -> Scope {
        let mut scope = Scope {
            taken: used_globals(body).map(|it| self.global(it)).collect(),
            ..Scope::default()
        };
        for (var, name) in body.symbols().named_vars() {
            scope.vars[var] = scope.take(name, symbols);
        }
        for (var, name) in body.symbols().named_vars() {
            if scope.vars[var].is_none() {
                scope.vars[var] = Some(scope.fresh(name, symbols));
            }
        }
        scope
    }

    pub(super) fn global(&self, global: Global) -> Name {
        self.globals[global].expect("a global that is used has a name")
    }

    pub(super) fn procedure(&self, procedure: Proc) -> &str {
        &self.procedures[procedure]
    }
}

impl Scope {
    /// The name for the IR's `var`. Temporaries are numbered as they come.
    pub(super) fn of(&mut self, var: Var, symbols: &mut Symbols) -> Name {
        let name = self.vars[var].unwrap_or_else(|| self.numbered("t", symbols));
        *self.vars[var].insert(name)
    }

    /// A new name, which is `wanted` or like it.
    pub(super) fn fresh(&mut self, wanted: &str, symbols: &mut Symbols) -> Name {
        let like = format!("{wanted}_");
        let stem = if is_name(&like) { &like } else { "t" };
        let name = self.take(wanted, symbols).or_else(|| self.take(&like, symbols));
        name.unwrap_or_else(|| self.numbered(stem, symbols))
    }

    fn numbered(&mut self, stem: &str, symbols: &mut Symbols) -> Name {
        loop {
            self.count += 1;
            if let Some(name) = self.take(&format!("{stem}{}", self.count), symbols) {
                return name;
            }
        }
    }

    /// The name `text`, if While can write it and it is free.
    fn take(&mut self, text: &str, symbols: &mut Symbols) -> Option<Name> {
        is_name(text).then(|| symbols.named_var(text)).filter(|&name| self.taken.insert(name))
    }
}

/// A procedure is renamed if a call of it could read as something else. So is `main` where it would
/// make a variable `input` read the input.
fn procedure_names(program: &Program, has_input: bool) -> SecondaryMap<Proc, Box<str>> {
    let (mut scope, mut symbols, mut names) =
        (Scope::default(), Symbols::default(), SecondaryMap::new());
    let misleads = |name| {
        is_word_of_language(name) || INPUT_FUNCTIONS.contains(&name) || name == "main" && has_input
    };
    let declarations = program.symbols().declarations();
    let wanted = program.procedures().map(|(it, _)| (it, declarations.procedure_name(it)));
    let (renamed, kept): (Vec<_>, Vec<_>) =
        wanted.partition(|&(_, name)| misleads(name) || !is_name(name));
    for (procedure, wanted) in kept.into_iter().chain(renamed) {
        if misleads(wanted) {
            scope.take(wanted, &mut symbols);
        }
        let name = scope.fresh(wanted, &mut symbols);
        names[procedure] = symbols.name(name).to_string().into();
    }
    names
}

fn used_globals(body: &Program) -> impl Iterator<Item = Global> {
    reachable_insts(body).filter_map(|inst| match inst.op().array() {
        Some(Array::Global(global)) => Some(global),
        _ => accessed(inst.op()),
    })
}

/// The variables and local arrays that the main body uses or observes.
fn mentioned(main: &Program) -> EntitySet<Var> {
    let mut mentioned = EntitySet::new();
    mentioned.extend(main.observed().iter().copied());
    for inst in main.all_insts() {
        inst.for_each_use(|var| _ = mentioned.insert(var));
        mentioned.extend(inst.def());
        if let Some(Array::Local(var)) = inst.op().array() {
            mentioned.insert(var);
        }
    }
    let tests = main.blocks().filter_map(|block| main.terminator(block).test());
    mentioned.extend(tests.flat_map(|test| test.vars()));
    mentioned
}

fn unwritable(name: &str, span: Span) -> Diagnostic {
    let reason = if is_name(name) { "is an array too" } else { "is no name there" };
    Diagnostic::new(span, format!("this program cannot be written as While: `{name}` {reason}"))
        .with_caption("the variable is an input or a result, so its name matters")
        .with_hint("rename it")
}

fn end_of(program: &Program) -> Span {
    let last = program.blocks().find(|&block| program.is_final(block));
    program.terminator_origin(last.unwrap_or(program.entry())).span()
}

/// A place at which the start value of `var` may be read, or its final value is observed.
fn visible_use(program: &Program, var: Var) -> Option<Span> {
    if program.observed().contains(&var) {
        return Some(end_of(program));
    }
    let (mut pending, mut seen) = (vec![program.entry()], EntitySet::new());
    'blocks: while let Some(block) = pending.pop() {
        for at in (0..program.statement_count(block)).map(|index| Location::new(block, index)) {
            let mut is_read = false;
            program.for_each_use(at, |used| is_read |= used == var);
            if is_read {
                return Some(program.origin(at).span());
            }
            if program.get(at).is_some_and(|inst| inst.def() == Some(var)) {
                continue 'blocks;
            }
        }
        pending.extend(program.successors(block).iter().filter(|&&next| seen.insert(next)));
    }
    None
}
