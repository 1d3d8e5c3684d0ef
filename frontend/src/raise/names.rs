//! Gives every variable of the IR a name that While can write.

use cranelift_entity::{EntitySet, SecondaryMap};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Diagnostic, Location, Program, Span, Symbols, Var};

use crate::syntax::is_name;

pub(super) struct Names {
    vars: SecondaryMap<Var, Option<Var>>,
    temps: usize,
}

impl Names {
    /// Names the named variables, in symbols that are returned too.
    pub(super) fn new(program: &Program) -> Result<(Names, Symbols), Diagnostic> {
        let (mut vars, mut symbols) = (SecondaryMap::new(), Symbols::default());
        for (var, name) in program.symbols().named_vars() {
            if is_name(name) {
                vars[var] = Some(symbols.named_var(name));
            } else if let Some(span) = visible_use(program, var) {
                let message =
                    format!("this program cannot be written as While: `{name}` is no name there");
                return Err(Diagnostic::new(span, message)
                    .with_caption("the variable is an input or a result, so its name matters")
                    .with_hint("rename it"));
            }
        }
        Ok((Names { vars, temps: 0 }, symbols))
    }

    /// The variable of `symbols` for the IR's `var`. Temporaries are numbered as they come.
    pub(super) fn of(&mut self, var: Var, symbols: &mut Symbols) -> Var {
        *self.vars[var].get_or_insert_with(|| {
            loop {
                self.temps += 1;
                let name = format!("t{}", self.temps);
                if symbols.lookup(&name).is_none() {
                    break symbols.named_var(&name);
                }
            }
        })
    }
}

/// A new variable, called `name` if that is free.
pub(super) fn fresh(name: &str, symbols: &mut Symbols) -> Var {
    let mut name = name.to_owned();
    while symbols.lookup(&name).is_some() {
        name.push('_');
    }
    symbols.named_var(&name)
}

/// A place at which the start value of `var` may be read, or its final value is observed.
fn visible_use(program: &Program, var: Var) -> Option<Span> {
    if program.observed().contains(&var) {
        let last = program.blocks().find(|&block| program.is_final(block));
        return Some(program.terminator_origin(last.unwrap_or(program.entry())).span());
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
