//! The labels and texts of IR with procedures.

use std::sync::Arc;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use whilec_ir::flow::{FlowGraph, Term};
use whilec_ir::{Block, Body, Label, Location, Printer, Program, Span};
use whilec_passes::dataflow::interprocedural::{LinkedProgram, Part};

use super::listing::{Listing, term_text};
use crate::locations::blocks;

/// The blocks of a [`LinkedProgram`], numbered from 1.
pub(super) struct LinkedListing<'p> {
    program: &'p Program,
    linked: &'p LinkedProgram,
    printers: FxHashMap<Body, Printer<'p>>,
}

impl<'p> LinkedListing<'p> {
    pub(super) fn new(program: &'p Program, linked: &'p LinkedProgram) -> LinkedListing<'p> {
        let printers = program.bodies().map(|(body, code)| (body, Printer::new(code))).collect();
        LinkedListing { program, linked, printers }
    }
}

impl Listing for LinkedListing<'_> {
    type Graph = LinkedProgram;

    fn graph(&self) -> &LinkedProgram {
        self.linked
    }

    fn blocks(&self) -> Vec<Block> {
        blocks(self.linked).collect()
    }

    fn label(&self, at: Location) -> Label {
        Label::new(at.block().index() + 1)
    }

    fn span(&self, at: Location) -> Span {
        match self.linked.part(at.block()) {
            (body, Part::Code(at) | Part::Returned(at)) => {
                self.program.body(body).origin(at).span()
            }
            (_, Part::Entry | Part::Exit) => Span::default(),
        }
    }

    fn block_name(&self, block: Block) -> Option<Arc<str>> {
        let (body, Part::Code(at) | Part::Returned(at)) = self.linked.part(block) else {
            return None;
        };
        Some(self.printers[&body].label(at.block()).into())
    }

    fn starts_block(&self, at: Location) -> bool {
        matches!(self.linked.part(at.block()), (_, Part::Code(at)) if at.index() == 0)
    }

    fn statement(&self, at: Location) -> String {
        let (body, part) = self.linked.part(at.block());
        let (code, printer) = (self.program.body(body), &self.printers[&body]);
        match (part, body) {
            (Part::Code(at) | Part::Returned(at), _) => match code.get(at) {
                Some(inst) => code.symbols().show(inst),
                None => printer.terminator(at.block()),
            },
            (Part::Entry, Body::Procedure(procedure)) => printer.header(procedure),
            (Part::Entry | Part::Exit, _) => "end".to_owned(),
        }
    }

    fn term(&self, term: Term) -> String {
        term_text(self.linked.symbols(), term)
    }

    fn program(&self) -> Option<String> {
        None
    }
}
