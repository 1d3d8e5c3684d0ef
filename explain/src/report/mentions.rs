//! The variables and procedures that a statement names, to tell them from its other words.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use serde::Serialize;
use whilec_frontend::Ast;
use whilec_frontend::ast::{ProcId, StmtId};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Array, Body, Declarations, Location, Proc, Program, Var};

/// The body that a variable belongs to. It is the same in the source and in the IR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Scope(usize);

impl Scope {
    /// The main body's, which holds the globals too.
    pub(super) const MAIN: Scope = Scope(0);

    pub(super) fn of_ir(body: Body) -> Scope {
        Scope(body.index())
    }

    /// The scope of a procedure of `ast`, or of its main body. Lowering made `declarations`.
    pub(super) fn of_source(ast: &Ast, body: Option<ProcId>, declarations: &Declarations) -> Scope {
        let lowered = body.and_then(|it| declarations.lookup_procedure(&ast[it].name));
        Scope::of_ir(lowered.map_or(Body::Main, Body::Procedure))
    }
}

/// What a word names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Name {
    Variable(Scope),
    Procedure,
}

/// A name may be spelt like another, or like a label or a keyword, so each mention is listed.
#[derive(Clone, Default)]
pub(super) struct Mentions(FxHashMap<String, Vec<Name>>);

impl Mentions {
    /// Those of the instruction or terminator at `at` in `body`.
    pub(super) fn of_ir(scope: Scope, body: &Program, at: Location) -> Mentions {
        let (symbols, mut mentions) = (body.symbols(), Mentions::default());
        let mut add = |var| mentions.add(symbols.show(var), Name::Variable(scope));
        body.for_each_def(at, |var, _| add(var));
        body.for_each_use(at, &mut add);
        let op = body.get(at).map(|inst| inst.op());
        let observed =
            if op.is_none() && body.is_final(at.block()) { body.observed_arrays() } else { &[] };
        for &array in observed.iter().chain(&op.and_then(|op| op.array())) {
            if let Array::Local(var) = array {
                add(var);
            }
        }
        if let Some(callee) = op.and_then(|op| op.callee()) {
            mentions.add(symbols.show(callee), Name::Procedure);
        }
        mentions
    }

    /// Those of the line that starts `procedure` in the IR.
    pub(super) fn of_ir_header(procedure: Proc, body: &Program) -> Mentions {
        let (symbols, mut mentions) = (body.symbols(), Mentions::default());
        let scope = Scope::of_ir(Body::Procedure(procedure));
        symbols.parameters().for_each(|var| mentions.add(symbols.show(var), Name::Variable(scope)));
        mentions.add(symbols.show(procedure), Name::Procedure);
        mentions
    }

    /// Those of a simple statement of While, or of the test of another.
    pub(super) fn of_source(ast: &Ast, stmt: StmtId, declarations: &Declarations) -> Mentions {
        let mut mentions = Mentions::default();
        ast.for_each_mention(stmt, |var, _, _| mentions.add_of_source(ast, var, declarations));
        ast.for_each_call(stmt, |call| {
            mentions.add(ast[ast[call].callee].name.to_string(), Name::Procedure);
        });
        mentions
    }

    /// Those of the header and the declarations of `procedure` in While.
    pub(super) fn of_source_header(
        ast: &Ast,
        procedure: ProcId,
        declarations: &Declarations,
    ) -> Mentions {
        let (procedure, mut mentions) = (&ast[procedure], Mentions::default());
        let others = procedure.locals().skip(procedure.parameter_count());
        for var in procedure.parameters.iter().chain(&procedure.results).copied().chain(others) {
            mentions.add_of_source(ast, var, declarations);
        }
        mentions.add(procedure.name.to_string(), Name::Procedure);
        mentions
    }

    fn add_of_source(&mut self, ast: &Ast, var: Var, declarations: &Declarations) {
        let scope = Scope::of_source(ast, ast.owner(var), declarations);
        self.add(ast.symbols().show(var), Name::Variable(scope));
    }

    fn add(&mut self, word: String, name: Name) {
        self.0.entry(word).or_default().push(name);
    }

    /// What `word` names, if anything, where `next` follows it. This uses up that mention.
    pub(super) fn take(&mut self, word: &str, next: &str) -> Option<Name> {
        if word.starts_with('@') {
            return Some(Name::Variable(Scope::MAIN));
        }
        // Two names do not stand side by side, so this is a keyword, as in `read read`.
        if self.0.get(next).is_some_and(|names| !names.is_empty()) {
            return None;
        }
        let names = self.0.get_mut(word).filter(|names| !names.is_empty())?;
        let fitting = names.iter().position(|&name| (name == Name::Procedure) == (next == "("));
        Some(names.swap_remove(fitting.unwrap_or(0)))
    }
}
