//! The program that is checked, and its bodies.
//!
//! While is checked in its lowered form, so that each check is written once for both languages.

use rustc_hash::FxHashMap;
use whilec_frontend::ast::{ProcId, Sequence, Stmt, StmtId};
use whilec_frontend::{Ast, Source, Unit, UnitRef};
use whilec_ir::lexeme::LexemeKind;
use whilec_ir::{
    Body, CallGraph, EntityRef, Global, Label, Location, Operand, Origin, Proc, Program, Span,
};
use whilec_passes::analyses::Ranges;

use super::globals::GlobalEffects;
use super::promotion::{Promoted, promote};
use super::range_facts::RangeFacts;
use super::starts::{self, GlobalRanges};
use crate::statements::Statements;

pub(super) struct Subject<'a> {
    pub(super) source: &'a Source,
    pub(super) unit: &'a Unit,
    /// As it is lowered.
    pub(super) program: Program,
    /// The number of instructions in all its bodies.
    pub(super) size: usize,
    pub(super) calls: CallGraph,
    pub(super) effects: GlobalEffects,
    statements: Statements,
    by_label: FxHashMap<Label, StmtId>,
}

/// A body, with what is known of it.
pub(super) struct Checked<'a> {
    pub(super) name: Body,
    pub(super) promoted: Promoted<'a>,
    /// The ranges with which the promoted body starts.
    pub(super) start: Ranges,
    pub(super) facts: RangeFacts,
}

impl<'a> Subject<'a> {
    pub(super) fn new(source: &'a Source, unit: &'a Unit) -> Subject<'a> {
        let program = unit.lower();
        let calls = CallGraph::of(&program);
        let effects = GlobalEffects::find(&program, &calls);
        let by_label = match unit.view() {
            UnitRef::While(ast) => ast.all_statements().map(|it| (ast.label(it), it)).collect(),
            UnitRef::Ir(_) => FxHashMap::default(),
        };
        Subject {
            source,
            unit,
            size: program.total_size(),
            program,
            calls,
            effects,
            statements: Statements::of(unit),
            by_label,
        }
    }

    /// Analyses the body `name`. A procedure starts with the globals in `context`.
    pub(super) fn analyse(&self, name: Body, context: &GlobalRanges) -> Checked<'_> {
        let promoted = promote(self, self.program.body(name));
        let start = starts::of_body(&promoted, context);
        let facts = RangeFacts::find(self, &promoted, &start);
        Checked { name, promoted, start, facts }
    }

    /// The syntax tree, if the source is While.
    pub(super) fn ast(&self) -> Option<&'a Ast> {
        match self.unit.view() {
            UnitRef::While(ast) => Some(ast),
            UnitRef::Ir(_) => None,
        }
    }

    /// The syntax tree and the statements of `body`, if the source is While.
    pub(super) fn syntax_of(&self, body: Body) -> Option<(&'a Ast, Sequence)> {
        let procedure = body.index().checked_sub(1).map(EntityRef::new);
        self.ast().map(|ast| (ast, ast.body_of(procedure)))
    }

    /// The statement of While that an instruction came from. Lowering makes up some that have none.
    pub(super) fn statement(&self, origin: Origin) -> Option<&'a Stmt> {
        Some(&self.ast()?[*self.by_label.get(&origin.label()?)?])
    }

    /// The place of the whole statement that an instruction came from.
    pub(super) fn statement_span(&self, origin: Origin) -> Span {
        self.statements.widen(origin.span())
    }

    /// The mention of `name` within `whole` that has `later` more after it, or else all of `whole`.
    pub(super) fn mention_span(
        &self,
        whole: Span,
        name: &str,
        later: impl FnOnce() -> usize,
    ) -> Span {
        // Each operation of a long sum spans those before it, so searching them all is quadratic.
        const LONGEST_SEARCHED: usize = 1000;
        let code = self.source.text().get(whole.range()).filter(|it| it.len() <= LONGEST_SEARCHED);
        let mention = code.and_then(|code| {
            let lexemes = self.source.language().lexemes(code).into_iter();
            lexemes.map(|it| it.range).filter(|it| code[it.clone()] == *name).rev().nth(later())
        });
        mention.map_or(whole, |it| Span::new(whole.start() + it.start, whole.start() + it.end))
    }

    /// What the source calls `global`.
    pub(super) fn global_name(&self, global: Global) -> String {
        let sign = if self.ast().is_some() { "" } else { "@" };
        format!("{sign}{}", self.program.symbols().declarations().global_name(global))
    }

    pub(super) fn procedure_name(&self, procedure: Proc) -> &str {
        self.program.symbols().declarations().procedure_name(procedure)
    }

    /// Where the declaration of `procedure` names it.
    pub(super) fn procedure_span(&self, procedure: Proc) -> Span {
        if let Some(ast) = self.ast() {
            return ast[ProcId::new(procedure.index())].span;
        }
        // The IR keeps no place for a header. It is the last line before the body with two words.
        let body = self.program.body(Body::Procedure(procedure));
        let first = body.origin(Location::new(body.entry(), 0)).span();
        let before = self.source.text().get(..first.start()).unwrap_or_default();
        let mut start = before.len();
        let header = before.split_inclusive(['\n', '\r']).rev().find_map(|line| {
            start -= line.len();
            let lexemes = self.source.language().lexemes(line).into_iter();
            let name = lexemes.filter(|it| it.kind == LexemeKind::Word).nth(1)?.range;
            Some(Span::new(start + name.start, start + name.end))
        });
        header.unwrap_or(first)
    }
}

impl Checked<'_> {
    /// The promoted body.
    pub(super) fn program(&self) -> &Program {
        &self.promoted.program
    }

    /// The name of `operand` if the user gave it one, and otherwise `description`.
    pub(super) fn name_or(&self, operand: Operand, description: &str) -> String {
        let symbols = self.program().symbols();
        let named = operand.var().filter(|&var| !symbols.is_temp(var));
        named.map_or(description.to_owned(), |var| format!("`{}`", symbols.name(var)))
    }
}
