//! Finds the arrays, and checks that no variable is used as both an array and an integer.

use rustc_hash::FxHashMap;
use whilec_ir::wording::closest;
use whilec_ir::{Diagnostic, Span, Var};

use super::scopes::for_each_mention;
use super::{Fallible, MAX_SLIPS};
use crate::ast::{Access, Ast, Expr, Stmt, StmtId};

const SHARE: &str = "make the array outside the procedures, and use it in them by its name";

/// `declarations` are those of integers, such as `var x`.
pub(super) fn find(ast: &mut Ast, declarations: &[(Var, Span)]) -> Fallible {
    let mut made = FxHashMap::default();
    for stmt in ast.all_statements() {
        if let Stmt::NewArray(array, _) = ast[stmt] {
            made.entry(array).or_insert(ast.origin(stmt).span());
            ast.arrays.insert(array);
        }
    }
    let checker = Checker { ast, made, declarations };
    checker.check_declarations()?;
    ast.all_statements().try_for_each(|stmt| checker.check(stmt))
}

struct Checker<'a> {
    ast: &'a Ast,
    /// Where each array is first made.
    made: FxHashMap<Var, Span>,
    declarations: &'a [(Var, Span)],
}

impl Checker<'_> {
    fn check_declarations(&self) -> Fallible {
        let parameters = self.ast.procedures.values().flat_map(|procedure| {
            procedure
                .parameters
                .iter()
                .chain(&procedure.results)
                .map(|&var| (var, procedure.entry.span()))
        });
        let mut integers = self.declarations.iter().copied().chain(parameters);
        let clash = integers.find(|&(var, _)| self.ast.is_array(var));
        clash.map_or(Ok(()), |(var, span)| Err(self.both_ways(var, self.made[&var], span)))
    }

    fn check(&self, stmt: StmtId) -> Fallible {
        let mut misuse = None;
        for_each_mention(self.ast, [stmt], |var, access, span| {
            if self.ast.is_array(var) == matches!(access, Access::Use | Access::Assign) {
                misuse.get_or_insert((var, span));
            }
        });
        match misuse {
            None => Ok(()),
            Some((var, span)) if self.ast.is_array(var) => Err(self.as_value(stmt, var, span)),
            Some((var, span)) => Err(self.no_array(var, span)),
        }
    }

    fn name(&self, var: Var) -> String {
        self.ast.symbols.name(var).to_string()
    }

    fn both_ways(&self, var: Var, as_array: Span, as_integer: Span) -> Diagnostic {
        let message = format!("`{}` is used as both an array and an integer", self.name(var));
        Diagnostic::new(as_array, message)
            .with_caption("an array here")
            .with_related(as_integer, "an integer here")
            .with_hint("give the two different names")
    }

    /// `array` stands at `span` in `stmt`, where an integer is due.
    fn as_value(&self, stmt: StmtId, array: Var, span: Span) -> Diagnostic {
        let (ast, name) = (self.ast, self.name(array));
        let is_it = |&expr: &_| ast[expr] == Expr::Var(array);
        let mut is_passed = false;
        ast.for_each_call(stmt, |call| {
            is_passed |=
                ast[call].arguments.iter().any(is_it) || ast[call].results.contains(&array);
        });
        let element = format!("write `{name}[i]` for an element");
        let (problem, hint) = match &ast[stmt] {
            _ if is_passed => ("cannot be passed", SHARE.to_owned()),
            Stmt::Return(Some(value)) if is_it(value) => ("cannot be returned", SHARE.to_owned()),
            Stmt::Assign(_, value) if is_it(value) => {
                ("cannot be assigned", element + ", and copy the elements in a loop")
            }
            Stmt::Assign(var, _) if *var == array => {
                ("cannot be assigned", element + ", or give the integer another name")
            }
            _ => ("is not an integer", element),
        };
        Diagnostic::new(span, format!("`{name}` is an array, and {problem}"))
            .with_related(self.made[&array], "made an array here")
            .with_hint(hint)
    }

    /// `var` has an index at `span`, but nothing makes it an array.
    fn no_array(&self, var: Var, span: Span) -> Diagnostic {
        let (ast, name) = (self.ast, self.name(var));
        if let Some(owner) = ast.owner(var).map(|it| &ast[it])
            && owner.parameters.iter().chain(&owner.results).any(|&it| it == var)
        {
            return Diagnostic::new(
                span,
                format!("`{name}` is a parameter, so it is not an array"),
            )
            .with_caption("an array cannot be passed")
            .with_hint(SHARE);
        }
        let declare = format!("write `int {name}[n]` before it is used, where `n` is its size");
        if let Some(as_integer) = self.integer_use(var) {
            return self
                .both_ways(var, span, as_integer)
                .with_hint(format!("for an array, {declare}"));
        }
        let error = Diagnostic::new(span, format!("the array `{name}` is never declared"));
        let arrays: Vec<_> = ast.arrays.iter().map(|it| (it, self.name(it))).collect();
        if let Some(&(namesake, _)) = arrays.iter().find(|(_, other)| *other == name) {
            let (caption, hint) = match ast.owner(namesake) {
                Some(owner) => (format!("this one is local to `{}`", ast[owner].name), SHARE),
                None => (
                    "this one is global".to_owned(),
                    "every name in `procedure p(a; b)` is local: write `proc p(val a, res b)`",
                ),
            };
            return error.with_related(self.made[&namesake], caption).with_hint(hint);
        }
        match closest(&name, arrays.iter().map(|(_, name)| &**name), MAX_SLIPS) {
            Some(near) => error.with_hint(format!("did you mean `{near}`?")),
            None => error.with_hint(declare),
        }
    }

    /// A place that declares `wanted` or uses it as an integer.
    fn integer_use(&self, wanted: Var) -> Option<Span> {
        let mut found = self.declarations.iter().find(|it| it.0 == wanted).map(|it| it.1);
        for_each_mention(self.ast, self.ast.all_statements(), |var, access, span| {
            if var == wanted && matches!(access, Access::Use | Access::Assign) {
                found.get_or_insert(span);
            }
        });
        found
    }
}
