//! Decides what lives in the IR's globals.

use std::collections::BTreeSet;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use whilec_ir::{Declarations, Global, Proc, Var};

use crate::Ast;
use crate::ast::{ProcId, StmtId};

/// The names that the bodies of the lowered program share.
pub(super) struct Memory {
    /// The globals of the source that a procedure mentions. The others stay in the main body.
    globals: SecondaryMap<Var, PackedOption<Global>>,
    pub(super) procedures: PrimaryMap<ProcId, Callee>,
}

pub(super) struct Callee {
    pub(super) name: Proc,
    /// What carries each `res` parameter but the first, from just before the return to just after.
    /// No other call comes between, so recursion needs no more than one.
    pub(super) further_results: Vec<Global>,
}

impl Memory {
    pub(super) fn new(
        ast: &Ast,
        asserting: &BTreeSet<StmtId>,
        declarations: &mut Declarations,
    ) -> Memory {
        let mut globals = SecondaryMap::new();
        for var in ast.shared_globals(asserting) {
            globals[var] = declarations.global(&ast.symbols().name(var).to_string()).into();
        }
        let callee = |id: ProcId| {
            let procedure = &ast[id];
            let carrier = |&result: &Var| {
                let stem = format!("{}_{}", procedure.name, ast.symbols().name(result));
                let name = unused(&stem, |name| {
                    ast.symbols().lookup(name).is_some()
                        || declarations.lookup_global(name).is_some()
                });
                declarations.global(&name)
            };
            let further_results = procedure.results.iter().skip(1).map(carrier).collect();
            Callee { name: declarations.procedure(&procedure.name), further_results }
        };
        Memory { globals, procedures: ast.procedures().map(callee).collect() }
    }

    /// The global that holds `var`, if one does.
    #[inline]
    pub(super) fn global(&self, var: Var) -> Option<Global> {
        self.globals[var].expand()
    }

    /// Each variable that a global holds, with that global.
    pub(super) fn globals(&self) -> impl Iterator<Item = (Var, Global)> {
        self.globals.iter().filter_map(|(var, global)| Some((var, global.expand()?)))
    }
}

/// `stem`, with a number if it takes one to make a name that is not taken.
pub(super) fn unused(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2u64..).map(|number| format!("{stem}{number}"));
    let mut names = std::iter::once(stem.to_owned()).chain(numbered);
    names.find(|name| !is_taken(name)).expect("only so many names are taken")
}
