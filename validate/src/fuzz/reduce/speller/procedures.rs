//! Spells procedures and calls.

use whilec_frontend::ast::{Call, CallId, ProcId, Procedure};
use whilec_ir::Var;

use super::{Removal, Speller, Words};

/// The ways to declare a procedure.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Function,
    Book,
    /// The only one in which a parameter can be both a value and a result.
    Imp,
}

fn dialect(procedure: &Procedure) -> Dialect {
    if procedure.has_value {
        Dialect::Function
    } else if procedure.results.iter().any(|result| procedure.parameters.contains(result)) {
        Dialect::Imp
    } else {
        Dialect::Book
    }
}

impl Speller<'_> {
    /// Spells the declaration of `id`, and gives its statements.
    pub(super) fn procedure(&mut self, id: ProcId) -> Words {
        let procedure = &self.ast[id];
        let dialect = dialect(procedure);
        let (keyword, opener, closer) = match dialect {
            Dialect::Function => ("fun", "{", "};"),
            Dialect::Book => ("proc", "is", "end;"),
            Dialect::Imp => ("procedure", "begin", "end;"),
        };
        let start = self.word(format_args!("{keyword} {} (", procedure.name)).start;
        let parameters = [&procedure.parameters[..], &procedure.results].concat();
        self.parameter_list(id, |this, index| {
            if dialect == Dialect::Book {
                this.word(if index < procedure.parameters.len() { "val" } else { "res" });
            }
            this.name(parameters[index])
        });
        self.word(opener);
        let locals = procedure.locals().skip(procedure.parameter_count());
        let integers: Vec<Var> = locals.filter(|&var| !self.ast.is_array(var)).collect();
        if !integers.is_empty() {
            self.declaration("var", &integers);
        }
        let body = self.sequence(procedure.body);
        let whole = start..self.word(closer).end;
        self.on(Removal::Procedure(id), &whole, "");
        body
    }

    /// Spells `f(a, b)`, and gives the arguments.
    pub(super) fn call(&mut self, id: CallId) -> Vec<Words> {
        let Call { callee, arguments, results, .. } = &self.ast[id];
        self.word(format_args!("{} (", self.ast[*callee].name));
        self.parameter_list(*callee, |this, index| match arguments.get(index) {
            Some(&argument) => this.expr(argument),
            None => this.name(results[index - arguments.len()]),
        })
    }

    /// Spells something for each parameter of `id`, and then the closing bracket.
    fn parameter_list(
        &mut self,
        id: ProcId,
        spell: impl Fn(&mut Self, usize) -> Words,
    ) -> Vec<Words> {
        let procedure = &self.ast[id];
        let mut parts = Vec::new();
        for index in 0..procedure.parameters.len() + procedure.results.len() {
            if index == procedure.parameters.len() && dialect(procedure) == Dialect::Imp {
                self.word(";");
            }
            let item = self.item(|this| spell(this, index));
            self.on(Removal::Parameter(id, index), &item, "");
            parts.push(item.start..item.end - 1);
        }
        self.word(")");
        parts
    }
}
