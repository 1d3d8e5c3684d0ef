//! Finds a name that is used as something that it is not.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::wording::{closest, counted};
use crate::{Array, Body, Diagnostic, Global, Location, Op, Place, Program, Span, Var};

/// An instruction or terminator that misuses a name.
pub(crate) struct Misuse {
    pub(crate) body: Body,
    pub(crate) at: Location,
    pub(crate) diagnostic: Diagnostic,
}

/// The first call that does not fit its procedure, or the first name that is both an array and an
/// integer. Every handle in `program` is its own.
pub(crate) fn find_misuse(program: &Program) -> Option<Misuse> {
    let mut globals = Shapes::default();
    program.bodies().find_map(|(body, code)| {
        // Most bodies have no array, and then their variables need not be looked at.
        let mut checker = (!code.is_basic()).then(|| Checker {
            program,
            body: code,
            globals: &mut globals,
            locals: Shapes::default(),
        })?;
        let places = |block| (0..=code.insts(block).len()).map(move |it| Location::new(block, it));
        code.blocks().flat_map(places).find_map(|at| {
            checker.check(at).err().map(|diagnostic| Misuse { body, at, diagnostic })
        })
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Integer,
    Array,
}

impl Shape {
    fn noun(self) -> &'static str {
        match self {
            Shape::Integer => "an integer",
            Shape::Array => "an array",
        }
    }
}

/// How each name was first used, and where.
type Shapes<K> = FxHashMap<K, (Shape, Span)>;

struct Checker<'a> {
    program: &'a Program,
    body: &'a Program,
    globals: &'a mut Shapes<Global>,
    locals: Shapes<Var>,
}

impl Checker<'_> {
    fn check(&mut self, at: Location) -> Result<(), Diagnostic> {
        let (body, span) = (self.body, self.body.origin(at).span());
        let mut integers = Vec::new();
        if let Some(inst) = body.get(at) {
            inst.for_each_use(|var| integers.push(var));
            integers.extend(inst.def());
            self.check_op(inst.op(), span)?;
        } else {
            body.for_each_terminator_use(at.block(), |var| integers.push(var));
            if body.successors(at.block()).is_empty() {
                self.check_results(span)?;
            }
        }
        let symbols = body.symbols();
        integers.into_iter().try_for_each(|var| {
            note(&mut self.locals, var, Shape::Integer, span, || symbols.show(var))
        })
    }

    fn check_op(&mut self, op: Op, span: Span) -> Result<(), Diagnostic> {
        match op {
            Op::Load(_, Place::Global(global)) | Op::Store(Place::Global(global), _) => {
                let name = || self.body.symbols().show(global);
                note(self.globals, global, Shape::Integer, span, name)
            }
            Op::Call(dest, callee, arguments) => {
                let name = || self.body.symbols().show(callee);
                let Some(callee) = self.program.procedure(callee) else {
                    return Err(self.undefined(&name(), span));
                };
                let (wanted, given) = (callee.symbols().parameters().count(), arguments.len());
                if wanted != given {
                    let wanted = counted(wanted, "argument");
                    let message = format!("`{}` takes {wanted}, and is given {given}", name());
                    return Err(Diagnostic::new(span, message));
                }
                if dest.is_some() && callee.observed().is_empty() && returns(callee) {
                    return Err(Diagnostic::new(span, format!("`{}` has no result", name()))
                        .with_hint("call it with no `=`, or end it with `return r`"));
                }
                Ok(())
            }
            _ => op.array().map_or(Ok(()), |array| self.check_array(array, span)),
        }
    }

    fn check_array(&mut self, array: Array, span: Span) -> Result<(), Diagnostic> {
        let symbols = self.body.symbols();
        let name = || symbols.show(array);
        match array {
            Array::Global(global) => note(self.globals, global, Shape::Array, span, name),
            Array::Local(var) if !symbols.is_parameter(var) => {
                note(&mut self.locals, var, Shape::Array, span, name)
            }
            Array::Local(_) => {
                Err(Diagnostic::new(span, format!("the parameter `{}` is no array", name()))
                    .with_hint("procedures share an array as a global, such as `@A`"))
            }
        }
    }

    /// Results are shown, and compared, by their names.
    fn check_results(&mut self, span: Span) -> Result<(), Diagnostic> {
        let (symbols, vars) = (self.body.symbols(), self.body.observed());
        let mut previous = None;
        for &array in self.body.observed_arrays() {
            self.check_array(array, span)?;
            let name = symbols.array_name(array);
            let names_a_variable =
                vars.binary_search_by_key(&name, |&var| symbols.name(var)).is_ok();
            if previous.replace(name) == Some(name) || names_a_variable {
                return Err(Diagnostic::new(span, format!("two results are called `{name}`")));
            }
        }
        Ok(())
    }

    fn undefined(&self, name: &str, span: Span) -> Diagnostic {
        let declarations = self.program.symbols().declarations();
        let defined = self.program.procedures().map(|(it, _)| declarations.procedure_name(it));
        let hint = match closest(name, defined, 2) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => "a procedure follows the main body, and starts with `proc f(a, b):`".to_owned(),
        };
        Diagnostic::new(span, format!("no procedure is called `{name}`")).with_hint(hint)
    }
}

/// Whether `body` has a `return`. One that has none cannot say in its text what its result is.
fn returns(body: &Program) -> bool {
    body.blocks().rev().any(|block| body.successors(block).is_empty())
}

/// Takes note that `span` uses `key` as `shape`, which must be how it was first used.
fn note<K: Eq + Hash>(
    shapes: &mut Shapes<K>,
    key: K,
    shape: Shape,
    span: Span,
    name: impl FnOnce() -> String,
) -> Result<(), Diagnostic> {
    let (first_shape, first) = *shapes.entry(key).or_insert((shape, span));
    if first_shape == shape {
        return Ok(());
    }
    let name = name();
    Err(Diagnostic::new(span, format!("`{name}` is used both as an array and as an integer"))
        .with_caption(format!("{} here", shape.noun()))
        .with_related(first, format!("{} here", first_shape.noun()))
        .with_hint(format!("a cell is `{name}[i]`, and `return` lists an array as `{name}[]`")))
}
