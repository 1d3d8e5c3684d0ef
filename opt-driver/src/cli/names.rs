//! What a name on the command line means in a program.

use std::collections::BTreeMap;

use crate::Unit;
use crate::frontend::UnitRef;
use crate::ir::{Array, Program, Var, VarName};

/// The variables and arrays of a program that the command line can name.
pub(crate) struct Names<'u> {
    unit: &'u Unit,
    /// Those of the IR. An array of While is among its variables.
    arrays: BTreeMap<&'u str, Array>,
}

impl<'u> Names<'u> {
    pub(crate) fn of(unit: &'u Unit) -> Names<'u> {
        let arrays = match unit.view() {
            UnitRef::While(_) => BTreeMap::new(),
            UnitRef::Ir(program) => program.named_arrays(),
        };
        Names { unit, arrays }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &'u str> {
        self.unit.symbols().named_vars().map(|(_, name)| name).chain(self.arrays.keys().copied())
    }

    /// The variable or array of the main body that is called `name`. It hides a global of the IR.
    pub(crate) fn var(&self, name: &str) -> Option<Var> {
        self.unit.symbols().lookup(name)
    }

    /// The array of the IR that is called `name`, with or without its `@`, unless it is hidden.
    pub(crate) fn global_array(&self, name: &str) -> Option<Array> {
        let declarations = self.unit.symbols().declarations();
        let name = declarations.global_name(declarations.lookup_global(unmarked(name))?);
        self.arrays.get(name).copied().filter(|_| self.var(name).is_none())
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.var(name).is_some() || self.global_array(name).is_some()
    }

    pub(crate) fn is_array(&self, name: &str) -> bool {
        match (self.unit.view(), self.var(name)) {
            (UnitRef::While(ast), Some(var)) => ast.is_array(var),
            (UnitRef::Ir(program), Some(var)) => {
                self.arrays.get(&*program.symbols().show(var).to_string())
                    == Some(&Array::Local(var))
            }
            (_, None) => self.global_array(name).is_some(),
        }
    }

    /// What `name` is, if the program has it only where the command line cannot reach it.
    pub(crate) fn out_of_reach(&self, name: &str) -> Option<String> {
        let local_to = |procedure: &str| format!("local to `{procedure}`");
        match self.unit.view() {
            UnitRef::While(ast) => {
                let is_named = |&var: &Var| ast.symbols().name(var) == VarName::Named(name);
                let owner = ast.symbols().vars().filter(is_named).find_map(|var| ast.owner(var))?;
                Some(local_to(&ast[owner].name))
            }
            UnitRef::Ir(program) => {
                let declarations = program.symbols().declarations();
                if declarations.lookup_global(unmarked(name)).is_some() {
                    return Some("a global, and no variable of the main body".to_owned());
                }
                let has_name = |body: &Program| body.symbols().lookup(name).is_some();
                let (owner, _) = program.procedures().find(|(_, body)| has_name(body))?;
                Some(local_to(declarations.procedure_name(owner)))
            }
        }
    }
}

fn unmarked(name: &str) -> &str {
    name.strip_prefix('@').unwrap_or(name)
}
