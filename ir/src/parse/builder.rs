//! Puts bodies together into a program.

use std::mem;

use rustc_hash::FxHashMap;

use super::body::{BodyBuilder, Word};
use super::errors::quote;
use crate::{Array, Declarations, Diagnostic, Proc, Program, Span};

#[derive(Default)]
pub(crate) struct Builder<'t> {
    /// The body that the lines go to.
    pub(super) body: BodyBuilder<'t>,
    pub(super) declarations: Declarations,
    /// The procedure whose body that is.
    procedure: Option<Proc>,
    main: Program,
    observed_arrays: Vec<Array>,
    procedures: Vec<(Proc, Program)>,
    /// Where the header of each procedure names it.
    headers: FxHashMap<Proc, Span>,
}

impl<'t> Builder<'t> {
    pub(super) fn start_procedure(
        &mut self,
        name: Word<'t>,
        parameters: &[Word<'t>],
    ) -> Result<(), Diagnostic> {
        if self.procedure.is_none() && self.body.is_empty() {
            return Err(Diagnostic::new(name.span, "a procedure stands before the main body")
                .with_hint("the main body comes first; the shortest is `b0: return`"));
        }
        self.finish_body()?;
        let procedure = self.declarations.procedure(name.text);
        if let Some(first) = self.headers.insert(procedure, name.span) {
            let message = format!("two procedures are called {}", quote(name.text));
            return Err(Diagnostic::new(name.span, message)
                .with_caption("defined again here")
                .with_related(first, "first defined here"));
        }
        self.procedure = Some(procedure);
        self.body.start_procedure(name, parameters)
    }

    pub(super) fn finish(mut self) -> Result<Program, Diagnostic> {
        self.finish_body()?;
        let mut program = self.main;
        program.set_declarations(self.declarations);
        program.set_observed_arrays(self.observed_arrays);
        for (procedure, body) in self.procedures {
            program.define(procedure, body);
        }
        Ok(program)
    }

    fn finish_body(&mut self) -> Result<(), Diagnostic> {
        let (body, observed_arrays) = mem::take(&mut self.body).finish()?;
        match self.procedure {
            Some(procedure) => self.procedures.push((procedure, body)),
            None => (self.main, self.observed_arrays) = (body, observed_arrays),
        }
        Ok(())
    }
}
