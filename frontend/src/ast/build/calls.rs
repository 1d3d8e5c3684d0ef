//! Procedures and calls as they are written, and the matching of one with the other.

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;
use whilec_ir::wording::{closest, counted};
use whilec_ir::{Diagnostic, Label, Origin, Span, Symbols, Var};

use super::labels::Slot;
use super::{Builder, Fallible, MAX_SLIPS};
use crate::ast::{
    Ast, Call, CallId, Expr, ExprId, INPUT_FUNCTIONS, ProcId, Procedure, Sequence, Stmt,
};

/// All of a procedure's declaration that comes before its body.
#[derive(Clone)]
pub(crate) struct Header {
    pub(crate) name: Box<str>,
    /// The place of the name.
    pub(crate) span: Span,
    /// In the order in which they are written, whatever their modes.
    pub(crate) parameters: Vec<Parameter>,
    /// Whether it is declared to have a value, as with `fun` or `int`. Any procedure without `res`
    /// parameters also has one if it says `return a`.
    pub(crate) is_function: bool,
    /// IMP's form, in which every name is local, and one may be both a `val` and a `res` parameter.
    pub(crate) is_all_local: bool,
    /// The place of the header, with the entry label if that is written.
    pub(crate) entry: Origin,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    pub(crate) name: Var,
    pub(crate) mode: Mode,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    Val,
    Res,
}

pub(super) struct Declaration {
    pub(super) header: Header,
    pub(super) body: Sequence,
    pub(super) exit: Origin,
    pub(super) declared: Vec<(Var, Span)>,
    has_value: bool,
}

pub(super) struct WrittenCall {
    name: Box<str>,
    span: Span,
    arguments: Vec<ExprId>,
    before_semicolon: Option<usize>,
    return_label: Option<Label>,
}

impl Header {
    pub(super) fn names(&self, mode: Mode) -> impl Iterator<Item = Var> {
        self.parameters.iter().filter(move |it| it.mode == mode).map(|it| it.name)
    }
}

impl Builder {
    /// Starts the body of a procedure. No other body may be open.
    pub(crate) fn open_procedure(&mut self, header: Header) {
        self.is_resolved = false;
        let body = Sequence { start: self.tree.end(), end: self.tree.end() };
        let (exit, declared) = (Origin::default(), Vec::new());
        let id =
            self.procedures.push(Declaration { header, body, exit, declared, has_value: false });
        self.slots.push(Slot::Entry(id));
        self.inside = Some(id);
    }

    /// Ends the procedure at its closer `exit`, which has the exit label if that is written.
    pub(crate) fn close_procedure(&mut self, exit: Origin) {
        let id = self.inside.take().expect("a procedure is open");
        let body = self.sequence_from(self.procedures[id].body.start, exit.span());
        let returns_value =
            body.with_nested().any(|it| matches!(self.tree[it], Stmt::Return(Some(_))));
        let procedure = &mut self.procedures[id];
        (procedure.body, procedure.exit) = (body, exit);
        procedure.has_value = (procedure.header.is_function || returns_value)
            && procedure.header.names(Mode::Res).next().is_none();
        self.slots.push(Slot::Exit(id));
    }

    /// A call of `name`, which stands at `span`, for one [`Stmt::Call`] or [`Expr::Call`]. That
    /// includes `nondet()` and its kin. A `res` argument is an [`Expr::Var`]. In IMP's `p(1, 2; z)`,
    /// `before_semicolon` is 2.
    pub(crate) fn call(
        &mut self,
        name: &str,
        span: Span,
        arguments: Vec<ExprId>,
        before_semicolon: Option<usize>,
    ) -> CallId {
        self.calls.push(WrittenCall {
            name: name.into(),
            span,
            arguments,
            before_semicolon,
            return_label: None,
        })
    }

    /// Notes the 5 of `[call p(a, z)]^4_5`. The 4 is the label of the statement.
    pub(crate) fn label_return(&mut self, call: CallId, label: Label) {
        self.calls[call].return_label = Some(label);
    }
}

impl Declaration {
    /// The procedure with this `body`. Its variables are still names.
    pub(super) fn procedure(&self, body: Sequence) -> Procedure {
        Procedure {
            name: self.header.name.clone(),
            span: self.header.span,
            parameters: self.header.names(Mode::Val).collect(),
            results: self.header.names(Mode::Res).collect(),
            has_value: self.has_value,
            body,
            entry: self.header.entry,
            exit: self.exit,
            locals: 0..0,
        }
    }
}

/// Finds the procedure that a call means.
pub(super) struct Linker<'a> {
    tree: &'a Ast,
    calls: &'a PrimaryMap<CallId, WrittenCall>,
    procedures: &'a PrimaryMap<ProcId, Declaration>,
    /// The names, each with the number of its procedure. They are compared as variables' are.
    names: Symbols,
}

impl<'a> Linker<'a> {
    pub(super) fn new(builder: &'a Builder) -> Fallible<Linker<'a>> {
        let Builder { tree, calls, procedures, .. } = builder;
        let mut linker = Linker { tree, calls, procedures, names: Symbols::default() };
        for (id, Declaration { header, .. }) in procedures {
            let first = ProcId::new(linker.names.named_var(&header.name).index());
            if first != id {
                let message = format!("the procedure `{}` is declared twice", header.name);
                return Err(Diagnostic::new(header.span, message)
                    .with_related(procedures[first].header.span, "first declared here")
                    .with_hint("give each procedure a name of its own"));
            }
            linker.check_parameters(header)?;
        }
        Ok(linker)
    }

    fn check_parameters(&self, header: &Header) -> Fallible {
        let mut seen = FxHashMap::default();
        for &Parameter { name, mode, span } in &header.parameters {
            if let Some(first) = seen.insert((name, header.is_all_local.then_some(mode)), span) {
                let name = self.tree.symbols.name(name);
                let message = format!("`{}` has two parameters called `{name}`", header.name);
                return Err(Diagnostic::new(span, message)
                    .with_related(first, "the first is here")
                    .with_hint("give each parameter a name of its own"));
            }
        }
        Ok(())
    }

    fn callee(&self, call: &WrittenCall) -> Option<ProcId> {
        self.names.lookup(&call.name).map(|it| ProcId::new(it.index()))
    }

    /// Whether `call`, as an operand, reads an integer.
    pub(super) fn is_input(&self, call: CallId) -> bool {
        let call = &self.calls[call];
        (INPUT_FUNCTIONS.contains(&&*call.name) || ["read", "READ", "INPUT"].contains(&&*call.name))
            && call.arguments.is_empty()
            && self.callee(call).is_none()
    }

    /// A name for [`Expr::Input`] that no procedure has, if there is one.
    pub(super) fn input_function(&self) -> &'static str {
        let free = INPUT_FUNCTIONS.into_iter().find(|name| self.names.lookup(name).is_none());
        free.unwrap_or(INPUT_FUNCTIONS[0])
    }

    /// Links a call that is an operand.
    pub(super) fn operand(&self, id: CallId) -> Fallible<Call> {
        let written = &self.calls[id];
        let Some(callee) = self.callee(written).filter(|&it| !self.procedures[it].has_value) else {
            return self.link(id);
        };
        let header = &self.procedures[callee].header;
        let hint = if header.names(Mode::Res).next().is_some() {
            format!(
                "write `call {}` as a statement, and use the result after it",
                self.usage(header)
            )
        } else {
            "declare it with `fun`, and give it a value with `return a`".to_owned()
        };
        Err(Diagnostic::new(written.span, format!("`{}` has no value", header.name))
            .with_caption("called in an expression here")
            .with_related(header.span, "declared here")
            .with_hint(hint))
    }

    pub(super) fn link(&self, id: CallId) -> Fallible<Call> {
        let written = &self.calls[id];
        let callee = self.callee(written).ok_or_else(|| self.unknown(written))?;
        let header = &self.procedures[callee].header;
        self.check_arity(written, header)?;
        let (mut arguments, mut results) = (Vec::new(), Vec::new());
        for (parameter, &argument) in header.parameters.iter().zip(&written.arguments) {
            match (parameter.mode, self.tree[argument]) {
                (Mode::Val, _) => arguments.push(argument),
                (Mode::Res, Expr::Var(var)) => results.push(var),
                (Mode::Res, _) => return Err(self.no_variable(argument, parameter)),
            }
        }
        let (arguments, results) = (arguments.into(), results.into());
        Ok(Call {
            callee,
            arguments,
            results,
            operand_label: None,
            return_label: written.return_label,
        })
    }

    fn check_arity(&self, call: &WrittenCall, header: &Header) -> Fallible {
        let (wanted, given) = (header.parameters.len(), call.arguments.len());
        let values = || header.parameters.iter().take_while(|it| it.mode == Mode::Val).count();
        let (wanted, given) = match call.before_semicolon {
            _ if wanted != given => (counted(wanted, "argument"), given),
            Some(given) if given != values() => {
                (counted(values(), "value") + " before the `;`", given)
            }
            _ => return Ok(()),
        };
        let message = format!("`{}` takes {wanted}, but this call has {given}", header.name);
        Err(Diagnostic::new(call.span, message)
            .with_related(header.span, "declared here")
            .with_hint(format!("call it as `{}`", self.usage(header))))
    }

    /// A call with the parameters as arguments, as in `p(a, z)`.
    fn usage(&self, header: &Header) -> String {
        const MOST: usize = 12;
        let mut text = format!("{}(", header.name);
        let mut previous = None;
        for parameter in header.parameters.iter().take(MOST) {
            text += match previous.replace(parameter.mode) {
                None | Some(Mode::Val) if header.is_all_local && parameter.mode == Mode::Res => {
                    "; "
                }
                None => "",
                Some(_) => ", ",
            };
            text += &self.tree.symbols.name(parameter.name).to_string();
        }
        text + if header.parameters.len() > MOST { ", ...)" } else { ")" }
    }

    fn no_variable(&self, argument: ExprId, parameter: &Parameter) -> Diagnostic {
        let hint = match self.tree[argument] {
            Expr::Load(..) => "pass a variable, and store it in the array after the call",
            _ => "pass a variable to take the result, or make the parameter a `val`",
        };
        let name = self.tree.symbols.name(parameter.name);
        Diagnostic::new(self.tree.span(argument), "a `res` argument must be a variable")
            .with_related(parameter.span, format!("`{name}` is copied to it on return"))
            .with_hint(hint)
    }

    fn unknown(&self, call: &WrittenCall) -> Diagnostic {
        let name = &*call.name;
        let declared = self.procedures.values().map(|it| &*it.header.name);
        let makes_array = |stmt| matches!(self.tree[stmt], Stmt::NewArray(it, _) if Some(it) == self.tree.symbols.lookup(name));
        let hint = if INPUT_FUNCTIONS.contains(&name) {
            format!("`{name}()` is an operand and takes no arguments, as in `x := {name}()`")
        } else if self.tree.all_statements().any(makes_array) {
            format!("`{name}` is an array: write `{name}[i]` for an element")
        } else if let Some(near) = closest(name, declared.chain(INPUT_FUNCTIONS), MAX_SLIPS) {
            format!("did you mean `{near}`?")
        } else if self.tree.symbols.lookup(name).is_some() && call.arguments.len() == 1 {
            format!("`{name}` is a variable: write `{name} * (...)` for a product")
        } else {
            format!(
                "declare it, as in `proc {name}(val a, res b) is ... end` or `fun {name}(a) {{ ... }}`"
            )
        };
        Diagnostic::new(call.span, format!("there is no procedure called `{name}`")).with_hint(hint)
    }
}
