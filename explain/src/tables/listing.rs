//! A flow graph as a reader sees it: statements with labels and texts.

use std::sync::Arc;

use cranelift_entity::{EntityRef, SecondaryMap};
use whilec_frontend::Labelled;
use whilec_ir::flow::{FlowGraph, Term};
use whilec_ir::{Block, Label, Location, Printer, Program, Span, Symbols};

use super::procedures::Procedures;
use crate::locations::locations_in;

/// The labels and texts of a [`FlowGraph`].
pub(crate) trait Listing {
    type Graph: FlowGraph;

    fn graph(&self) -> &Self::Graph;

    /// The calls and scopes, if the graph is that of a whole program with procedures.
    fn procedures(&self) -> Option<&Procedures<'_>> {
        None
    }

    /// Every block, in order of labels.
    fn blocks(&self) -> Vec<Block>;

    fn label(&self, at: Location) -> Label;

    fn span(&self, at: Location) -> Span;

    fn block_name(&self, block: Block) -> Option<Arc<str>>;

    /// Whether the name of its block stands before `at`.
    fn starts_block(&self, at: Location) -> bool {
        at.index() == 0
    }

    fn statement(&self, at: Location) -> String;

    fn term(&self, term: <Self::Graph as FlowGraph>::Term) -> String;

    /// The whole program, if its statements alone do not show it.
    fn program(&self) -> Option<String>;

    /// Every statement, in order of labels.
    fn locations(&self) -> impl Iterator<Item = Location> {
        self.blocks().into_iter().flat_map(|block| locations_in(self.graph(), block))
    }

    /// The statements that may follow the one at `at`.
    fn successors(&self, at: Location) -> Vec<Label> {
        let (block, next) = (at.block(), at.index() + 1);
        if next < self.graph().statement_count(block) {
            return vec![self.label(Location::new(block, next))];
        }
        let targets = self.graph().successors(block).iter();
        let mut labels: Vec<_> = targets.map(|&it| self.label(Location::new(it, 0))).collect();
        labels.dedup();
        labels
    }

    /// Whether a run may finish after the statement at `at`.
    fn is_final(&self, at: Location) -> bool {
        let graph = self.graph();
        graph.is_final(at.block()) && at.index() + 1 == graph.statement_count(at.block())
    }

    /// Whether a run can execute `at`, which it cannot if that is only there to question an analysis.
    fn is_executed(&self, _at: Location) -> bool {
        true
    }
}

impl Listing for Labelled<'_> {
    type Graph = Self;

    fn graph(&self) -> &Self {
        self
    }

    fn blocks(&self) -> Vec<Block> {
        self.blocks_by_label()
    }

    fn label(&self, at: Location) -> Label {
        self.label(at.block())
    }

    fn span(&self, at: Location) -> Span {
        self.span(at.block())
    }

    fn block_name(&self, _: Block) -> Option<Arc<str>> {
        None
    }

    fn statement(&self, at: Location) -> String {
        self.text(at.block())
    }

    fn term(&self, term: whilec_frontend::Term) -> String {
        self.term_text(term)
    }

    fn program(&self) -> Option<String> {
        Some(self.to_string())
    }
}

/// The IR, with its instructions and terminators numbered from 1.
pub(crate) struct IrListing<'p> {
    program: &'p Program,
    printer: Printer<'p>,
    first_labels: SecondaryMap<Block, usize>,
}

impl<'p> IrListing<'p> {
    pub(crate) fn new(program: &'p Program) -> IrListing<'p> {
        let mut first_labels = SecondaryMap::new();
        let mut next = 1;
        for block in program.blocks() {
            first_labels[block] = next;
            next += program.statement_count(block);
        }
        IrListing { program, printer: Printer::new(program), first_labels }
    }
}

impl Listing for IrListing<'_> {
    type Graph = Program;

    fn graph(&self) -> &Program {
        self.program
    }

    fn blocks(&self) -> Vec<Block> {
        self.program.blocks().collect()
    }

    fn label(&self, at: Location) -> Label {
        Label::new(self.first_labels[at.block()] + at.index())
    }

    fn span(&self, at: Location) -> Span {
        self.program.origin(at).span()
    }

    fn block_name(&self, block: Block) -> Option<Arc<str>> {
        Some(self.printer.label(block).into())
    }

    fn statement(&self, at: Location) -> String {
        match self.program.get(at) {
            Some(inst) => self.program.symbols().show(inst),
            None => self.printer.terminator(at.block()),
        }
    }

    fn term(&self, term: Term) -> String {
        term_text(self.program.symbols(), term)
    }

    fn program(&self) -> Option<String> {
        None
    }
}

pub(super) fn term_text(symbols: &Symbols, term: Term) -> String {
    match term {
        Term::Operand(operand) => symbols.show(operand),
        Term::Expr(expr) => symbols.show(expr),
    }
}
