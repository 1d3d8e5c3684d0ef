//! The program as the book's flow graph, with one elementary block for each label.

mod blocks;
mod effects;
mod flow_graph;
mod outcomes;
mod program;
mod segments;
mod terms;

use std::fmt;
use std::sync::{Arc, OnceLock};

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::cfg::Cfg;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Label, Origin, Span};

use self::blocks::Blocks;
pub use self::blocks::Elementary;
use self::effects::Effects;
pub use self::program::LabelledProgram;
use self::program::Whole;
use self::segments::Segment;
pub use self::terms::Term;
use self::terms::Terms;
use crate::Ast;
use crate::ast::{ProcId, StmtId};
use crate::print::{self, Form};

/// A program as *Principles of Program Analysis* sees it: a [`FlowGraph`] with one block for
/// each label, in source order.
///
/// The graph is that of one body. A call flows straight to its return, and stands for all that it
/// may do to the globals. [`LabelledProgram`] is for following calls instead.
///
/// [`Display`](fmt::Display) gives the program with all its labels.
#[derive(Debug)]
pub struct Labelled<'a> {
    ast: &'a Ast,
    blocks: Blocks,
    terms: Terms,
    /// The work of each block of a statement with calls, but for the returns.
    segments: FxHashMap<Block, Segment>,
    effects: Arc<Effects>,
    /// There is none in the graph of one body.
    whole: Option<Whole>,
    cfg: OnceLock<Arc<Cfg>>,
}

impl<'a> Labelled<'a> {
    /// The flow graph of the main body of `ast`.
    pub fn new(ast: &'a Ast) -> Labelled<'a> {
        Labelled::of_body(ast, None, Arc::new(Effects::new(ast)))
    }

    /// The flow graph of each of [`Ast::bodies`]. They all have the variables of `ast`.
    #[doc(hidden)]
    pub fn bodies(ast: &'a Ast) -> impl Iterator<Item = (Option<ProcId>, Labelled<'a>)> {
        let effects = Arc::new(Effects::new(ast));
        ast.bodies().map(move |body| (body, Labelled::of_body(ast, body, Arc::clone(&effects))))
    }

    fn of_body(ast: &'a Ast, procedure: Option<ProcId>, effects: Arc<Effects>) -> Labelled<'a> {
        Labelled::of_blocks(ast, Blocks::new(ast, &[procedure]), effects, None)
    }

    fn of_program(ast: &'a Ast) -> Labelled<'a> {
        let blocks = Blocks::new(ast, &Vec::from_iter(ast.bodies()));
        let whole = Whole::new(ast, &blocks);
        Labelled::of_blocks(ast, blocks, Arc::new(Effects::new(ast)), Some(whole))
    }

    fn of_blocks(
        ast: &'a Ast,
        blocks: Blocks,
        effects: Arc<Effects>,
        whole: Option<Whole>,
    ) -> Labelled<'a> {
        let value_of = |call| whole.as_ref()?.values[call];
        let (mut segments, mut stale) = (FxHashMap::default(), FxHashSet::default());
        for stmt in blocks.statements(ast) {
            let first = blocks.first_of(stmt);
            if let Elementary::Call(..) = blocks.all[first].0 {
                let split = segments::split(ast, stmt, &effects, value_of);
                segments.extend((first.index()..).step_by(2).map(Block::new).zip(split.segments));
                stale.extend(split.stale);
            }
        }
        let terms = Terms::new(ast, blocks.statements(ast), &stale, value_of);
        Labelled { ast, blocks, terms, segments, effects, whole, cfg: OnceLock::new() }
    }

    /// Every block, in the order of the labels.
    pub fn blocks_by_label(&self) -> Vec<Block> {
        let mut blocks: Vec<Block> = self.blocks.all.keys().collect();
        blocks.sort_by_key(|&block| self.label(block));
        blocks
    }

    /// What `block` stands for.
    #[inline]
    #[doc(hidden)]
    pub fn elementary(&self, block: Block) -> Elementary {
        self.blocks.all[block].0
    }

    /// The block in which `stmt` starts: that of its first call, or else its own or its test's.
    #[doc(hidden)]
    pub fn block(&self, stmt: StmtId) -> Block {
        self.blocks.first_of(stmt)
    }

    /// The result of the test of `block` that leads to its first successor. It is `true`, unless
    /// that result ends the program.
    #[doc(hidden)]
    pub fn first_outcome(&self, block: Block) -> bool {
        self.blocks.all[block].1.first_is_true
    }

    fn origin(&self, block: Block) -> Origin {
        match self.elementary(block) {
            Elementary::Stmt(stmt) => self.ast.origin(stmt),
            Elementary::Call(stmt, call) => {
                let origin = self.ast.origin(stmt);
                Origin::new(origin.span(), self.ast[call].operand_label.or(origin.label()))
            }
            Elementary::Returned(stmt, call) => {
                Origin::new(self.ast.origin(stmt).span(), self.ast[call].return_label)
            }
            Elementary::Entry(procedure) => self.ast[procedure].entry,
            Elementary::Exit(procedure) => self.ast[procedure].exit,
        }
    }

    /// The label of `block`.
    pub fn label(&self, block: Block) -> Label {
        self.origin(block).label().expect("all in a finished tree has its label")
    }

    /// The place of `block` in the source.
    pub fn span(&self, block: Block) -> Span {
        self.origin(block).span()
    }

    /// The text of `block`, such as `x := a + b` or `y > 1`.
    pub fn text(&self, block: Block) -> String {
        match self.elementary(block) {
            Elementary::Stmt(stmt) => self.ast.elementary_text(stmt),
            Elementary::Call(_, call) | Elementary::Returned(_, call) => self.ast.call_text(call),
            Elementary::Entry(_) => "is".to_owned(),
            Elementary::Exit(_) => "end".to_owned(),
        }
    }

    /// The text of `term`, such as `a + b`.
    pub fn term_text(&self, term: Term) -> String {
        self.ast.expr_text(self.terms.example(term))
    }

    /// The book's `init`: the label at which a run starts.
    #[doc(hidden)]
    pub fn init(&self) -> Label {
        self.label(Block::new(0))
    }

    /// The book's `final`: the labels after which a run may finish, sorted.
    #[doc(hidden)]
    pub fn finals(&self) -> Vec<Label> {
        let finals = self.blocks_by_label().into_iter().filter(|&block| self.is_final(block));
        finals.map(|block| self.label(block)).collect()
    }

    /// The book's `flow`: the pairs of labels that control may pass between, sorted.
    #[doc(hidden)]
    pub fn flow(&self) -> Vec<(Label, Label)> {
        let edges_from = |from| self.successors(from).iter().map(move |&to| (from, to));
        let edges = self.blocks.all.keys().flat_map(edges_from);
        let mut flow: Vec<_> = edges.map(|(from, to)| (self.label(from), self.label(to))).collect();
        flow.sort_unstable();
        flow
    }
}

impl fmt::Display for Labelled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        print::program(self.ast, Form::Labelled, f)
    }
}
