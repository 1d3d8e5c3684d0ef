//! Turns names into variables: one for each global, and one for each local of each procedure.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::{Diagnostic, Span, Var};

use super::calls::Declaration;
use super::{Builder, Fallible, Mode, Observation, arrays};
use crate::ast::{Access, Ast, Expr, ExprId, Place, ProcId, Stmt, StmtId};

/// The names of a procedure's locals, in their order.
type Locals = IndexSet<Var, FxBuildHasher>;

impl Builder {
    pub(super) fn resolve_names(&mut self) -> Fallible {
        self.resolve_inputs();
        let locals: PrimaryMap<ProcId, Locals> =
            self.procedures.iter().map(|(id, it)| self.locals(id, it)).collect();
        let globals = self.global_names(&locals)?;

        let names = self.tree.symbols.without_vars();
        let names = std::mem::replace(&mut self.tree.symbols, names);
        let mut global_of = SecondaryMap::new();
        for (name, text) in names.named_vars().filter(|&(name, _)| globals.contains(name)) {
            global_of[name] = Some(self.tree.symbols.named_var(text));
        }
        let global = |name| global_of[name].expect("a name that is not local is global");
        self.rename(None, global);
        for (id, locals) in &locals {
            let first = self.tree.symbols.var_count();
            for &name in locals {
                let var = self.tree.symbols.new_local(&names.name(name).to_string());
                self.tree.owners[var] = id.into();
            }
            self.tree.procedures[id].locals = first..first + locals.len();
            let vars: Vec<Var> = self.tree[id].locals().collect();
            self.rename(Some(id), |name| {
                locals.get_index_of(&name).map_or_else(|| global(name), |it| vars[it])
            });
        }
        let local_declarations = self.procedures.values().flat_map(|it| &it.declared);
        let declarations: Vec<_> = self.globals.iter().chain(local_declarations).copied().collect();
        self.tree.declared.extend(declarations.iter().map(|&(var, _)| var));
        arrays::find(&mut self.tree, &declarations)
    }

    /// Makes reads of the operands that [`Builder::read_unless_defined`] asked for.
    fn resolve_inputs(&mut self) {
        for &name in &self.input_names {
            let parameters = self.procedures.values().flat_map(|it| &it.header.parameters);
            let declared =
                self.procedures.values().flat_map(|it| &it.declared).chain(&self.globals);
            let mut is_defined =
                parameters.map(|it| it.name).chain(declared.map(|it| it.0)).any(|it| it == name);
            for_each_mention(&self.tree, self.tree.all_statements(), |var, access, _| {
                is_defined |= var == name && access != Access::Use;
            });
            for (_, (expr, _)) in self.tree.exprs.iter_mut() {
                if !is_defined && *expr == Expr::Var(name) {
                    *expr = Expr::Input;
                }
            }
        }
    }

    fn locals(&self, id: ProcId, Declaration { header, declared, .. }: &Declaration) -> Locals {
        let parameters = header.names(Mode::Val).chain(header.names(Mode::Res));
        let mut locals: Locals = parameters.chain(declared.iter().map(|it| it.0)).collect();
        for_each_mention(&self.tree, self.tree[id].body.with_nested(), |name, access, _| {
            locals.extend((header.is_all_local || access == Access::Make).then_some(name));
        });
        locals
    }

    fn global_names(&self, locals: &PrimaryMap<ProcId, Locals>) -> Fallible<EntitySet<Var>> {
        let mut globals = EntitySet::new();
        globals.extend(self.globals.iter().map(|it| it.0));
        for body in self.tree.bodies() {
            for_each_mention(&self.tree, self.tree.body_of(body).with_nested(), |name, _, _| {
                globals.extend(body.is_none_or(|it| !locals[it].contains(&name)).then_some(name));
            });
        }
        let Observation::Only(observed) = &self.observation else { return Ok(globals) };
        let mut owners = SecondaryMap::new();
        for (id, locals) in locals {
            locals.iter().for_each(|&name| owners[name] = Some(id));
        }
        for &(name, span) in observed {
            if let Some(owner) = owners[name].filter(|_| !globals.contains(name))
                && !span.range().is_empty()
            {
                let (name, owner) = (self.tree.symbols.name(name), &self.tree[owner].name);
                return Err(Diagnostic::new(span, format!("`{name}` is local to `{owner}`"))
                    .with_caption("only a global can be observed")
                    .with_hint(
                        "assign it to a global and observe that, or print it with `write`",
                    ));
            }
            globals.insert(name);
        }
        Ok(globals)
    }

    /// Replaces each name in a body, and in what is declared with it, by its variable.
    fn rename(&mut self, body: Option<ProcId>, variable: impl Fn(Var) -> Var) {
        let rename = |name: &mut Var| *name = variable(*name);
        let mut exprs = Vec::new();
        for stmt in self.tree.body_of(body).with_nested() {
            for_each_root(&self.tree, stmt, |root| exprs.extend(self.tree.postorder(root)));
            match &mut self.tree.stmts[stmt].0 {
                Stmt::Assign(name, _) | Stmt::NewArray(name, _) => rename(name),
                Stmt::Store(store) => rename(&mut store.array),
                Stmt::Read(places) => {
                    for Place::Var(name) | Place::Element(name, _) in places {
                        rename(name);
                    }
                }
                Stmt::Call(call) => self.tree.calls[*call].results.iter_mut().for_each(rename),
                _ => {}
            }
        }
        for expr in exprs {
            if let Expr::Var(name) | Expr::Load(name, _) = &mut self.tree.exprs[expr].0 {
                rename(name);
            }
        }
        let Some(id) = body else {
            self.globals.iter_mut().for_each(|(name, _)| rename(name));
            if let Observation::Only(observed) = &mut self.observation {
                observed.iter_mut().for_each(|(name, _)| rename(name));
            }
            return;
        };
        self.procedures[id].declared.iter_mut().for_each(|(name, _)| rename(name));
        let procedure = &mut self.tree.procedures[id];
        procedure.parameters.iter_mut().chain(&mut procedure.results).for_each(rename);
    }
}

/// The whole expressions of `stmt`, and of its invariant.
fn for_each_root(ast: &Ast, stmt: StmtId, mut visit: impl FnMut(ExprId)) {
    ast.for_each_expr(stmt, &mut visit);
    if let Some((invariant, _)) = ast.invariant(stmt) {
        ast.compared(invariant).for_each(visit);
    }
}

/// The variables that `stmts` mention, also in invariants.
pub(super) fn for_each_mention(
    ast: &Ast,
    stmts: impl IntoIterator<Item = StmtId>,
    mut visit: impl FnMut(Var, Access, Span),
) {
    for stmt in stmts {
        ast.for_each_mention(stmt, &mut visit);
        if let Some((invariant, _)) = ast.invariant(stmt) {
            ast.compared(invariant).for_each(|root| ast.for_each_mention_in(root, &mut visit));
        }
    }
}
