//! The flow graph of all bodies together, for an analysis that follows calls.

use cranelift_entity::{EntityRef, SecondaryMap};
use whilec_ir::linkage::{CallSite, Linkage, Outline, ProgramGraph};
use whilec_ir::{Block, Body, Symbols, Var};

use super::blocks::Blocks;
use super::segments::conditional_calls;
use super::{Elementary, Labelled, Term};
use crate::Ast;
use crate::ast::{CallId, ProcId, Stmt};

/// What the graph of a whole program has beyond that of a body.
#[derive(Debug)]
pub(super) struct Whole {
    /// Those of the tree, with the variables below.
    pub(super) symbols: Symbols,
    /// What `return a` assigns in each function.
    pub(super) results: SecondaryMap<ProcId, Option<Var>>,
    /// What holds the value of each call that is an operand.
    pub(super) values: SecondaryMap<CallId, Option<Var>>,
    linkage: Linkage,
}

impl Whole {
    pub(super) fn new(ast: &Ast, blocks: &Blocks) -> Whole {
        let mut whole = Whole {
            symbols: ast.symbols().clone(),
            results: SecondaryMap::new(),
            values: SecondaryMap::new(),
            linkage: Linkage::default(),
        };
        for (procedure, range) in ast.bodies().zip(&blocks.bodies) {
            let outline = procedure.map(|it| whole.outline(ast, it)).unwrap_or_default();
            let body = whole.linkage.bodies.push(Outline { blocks: range.clone(), ..outline });
            whole.add_calls(ast, blocks, body);
        }
        whole
    }

    /// A `res` parameter starts unknown, as in the book.
    fn outline(&mut self, ast: &Ast, id: ProcId) -> Outline {
        let procedure = &ast[id];
        let result = procedure.has_value.then(|| self.anonymous("return"));
        self.results[id] = result;
        let declared = procedure.locals().skip(procedure.parameter_count());
        let (arrays, integers): (Vec<_>, Vec<_>) = declared.partition(|&var| ast.is_array(var));
        let only_results =
            procedure.locals().take(procedure.parameter_count()).skip(procedure.parameters.len());
        Outline {
            name: procedure.name.clone(),
            blocks: 0..0,
            locals: procedure.locals().chain(result).collect(),
            parameters: procedure.parameters.to_vec(),
            zeroed: integers.into_iter().chain(result).collect(),
            unknown: only_results.chain(arrays).collect(),
            results: procedure.results.iter().copied().chain(result).collect(),
        }
    }

    fn add_calls(&mut self, ast: &Ast, blocks: &Blocks, caller: Body) {
        let mut conditional = Default::default();
        for block in self.linkage.bodies[caller].blocks.clone().map(Block::new) {
            let Elementary::Call(stmt, call) = blocks.all[block].0 else { continue };
            if block == blocks.first_of(stmt) {
                conditional = conditional_calls(ast, stmt);
            }
            let callee = ast[call].callee;
            if ast[stmt] != Stmt::Call(call) {
                let value = self.anonymous(&format!("{}(...)", ast[callee].name));
                self.values[call] = Some(value);
                self.linkage.bodies[caller].locals.push(value);
            }
            self.linkage.calls.push(CallSite {
                call: block,
                caller,
                callee: Body::new(callee.index() + 1),
                targets: ast[call].results.iter().copied().chain(self.values[call]).collect(),
                may_be_skipped: conditional.contains(&call),
            });
        }
    }

    fn anonymous(&mut self, description: &str) -> Var {
        let var = self.symbols.new_local(description);
        self.linkage.anonymous.insert(var);
        var
    }
}

/// A program with its procedures, as *Principles of Program Analysis* sees it. Make a
/// `Supergraph` of it, to analyse it across calls.
#[derive(Debug)]
pub struct LabelledProgram<'a>(Labelled<'a>);

impl<'a> LabelledProgram<'a> {
    /// The blocks of all bodies of `ast`.
    pub fn new(ast: &'a Ast) -> LabelledProgram<'a> {
        LabelledProgram(Labelled::of_program(ast))
    }

    /// The labels and texts of the blocks.
    pub fn labelled(&self) -> &Labelled<'a> {
        &self.0
    }
}

impl<'a> ProgramGraph for LabelledProgram<'a> {
    type Graph = Labelled<'a>;

    fn graph(&self) -> &Labelled<'a> {
        &self.0
    }

    fn linkage(&self) -> &Linkage {
        &self.0.whole.as_ref().expect("it was made of the whole program").linkage
    }

    fn arguments(&self, call: Block) -> impl Iterator<Item = Option<Term>> {
        let arguments = match self.0.elementary(call) {
            Elementary::Call(_, call) => &self.0.ast[call].arguments[..],
            _ => &[],
        };
        arguments.iter().map(|&argument| self.0.terms.of(argument))
    }

    fn changed_by(&self, callee: Body) -> impl Iterator<Item = Var> {
        self.0.effects.changed_by(ProcId::new(callee.index() - 1))
    }
}
