//! The bodies of an IR program as one graph, with one set of variables.

mod linker;

use std::sync::{Arc, OnceLock};

use cranelift_entity::PrimaryMap;
use smallvec::SmallVec;
use whilec_ir::cfg::Cfg;
use whilec_ir::flow::{Algebra, FlowGraph, Term};
use whilec_ir::linkage::{Linkage, ProgramGraph};
use whilec_ir::{Block, Body, Location, Program, Relation, Symbols, Var};

/// An IR program with its procedures. Make a [`Supergraph`](super::Supergraph) of it, to analyse it
/// across calls.
///
/// It has a block for each instruction and terminator, a second for each call, and an entry and an
/// exit for each procedure. The main body's variables keep their handles. Each global is a variable
/// too, and so is each array, which a store both uses and defines.
pub struct LinkedProgram {
    /// Has no code, but holds the symbols and gives the terms their meaning.
    terms: Program,
    blocks: PrimaryMap<Block, Statement>,
    linkage: Linkage,
    /// The globals that any procedure stores to.
    changed: Vec<Var>,
    cfg: OnceLock<Arc<Cfg>>,
}

/// What a block of a [`LinkedProgram`] stands for in its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The start of a procedure.
    Entry,
    /// An instruction or a terminator.
    Code(Location),
    /// The return of the call that is there.
    Returned(Location),
    /// The end of a procedure.
    Exit,
}

type Comparison = (Term, Relation, Term);

struct Statement {
    body: Body,
    part: Part,
    successors: SmallVec<[Block; 2]>,
    is_final: bool,
    work: Work,
}

#[derive(Default)]
struct Work {
    def: Option<(Var, Option<Term>)>,
    uses: Vec<Var>,
    computed: Option<Term>,
    divisor: Option<Var>,
    requirements: Vec<Comparison>,
    /// Each with the successor for which it holds.
    conditions: Vec<(Block, Comparison)>,
    arguments: Vec<Term>,
}

impl LinkedProgram {
    /// The blocks of all bodies of `program`.
    pub fn new(program: &Program) -> LinkedProgram {
        linker::link(program)
    }

    /// The body of the program that `block` is from, and what it is there.
    #[doc(hidden)]
    pub fn part(&self, block: Block) -> (Body, Part) {
        (self.blocks[block].body, self.blocks[block].part)
    }

    fn work(&self, at: Location) -> &Work {
        &self.blocks[at.block()].work
    }
}

impl ProgramGraph for LinkedProgram {
    type Graph = Self;

    fn graph(&self) -> &Self {
        self
    }

    fn linkage(&self) -> &Linkage {
        &self.linkage
    }

    fn arguments(&self, call: Block) -> impl Iterator<Item = Option<Term>> {
        self.blocks[call].work.arguments.iter().copied().map(Some)
    }

    fn changed_by(&self, _: Body) -> impl Iterator<Item = Var> {
        self.changed.iter().copied()
    }
}

#[doc(hidden)]
impl FlowGraph for LinkedProgram {
    type Term = Term;

    fn symbols(&self) -> &Symbols {
        self.terms.symbols()
    }

    fn cfg(&self) -> Arc<Cfg> {
        Arc::clone(self.cfg.get_or_init(|| Arc::new(Cfg::new(self))))
    }

    fn block_count(&self) -> usize {
        self.blocks.len()
    }

    fn successors(&self, block: Block) -> &[Block] {
        &self.blocks[block].successors
    }

    fn is_final(&self, block: Block) -> bool {
        self.blocks[block].is_final
    }

    fn statement_count(&self, _: Block) -> usize {
        1
    }

    fn for_each_def(&self, at: Location, mut visit: impl FnMut(Var, Option<Term>)) {
        self.work(at).def.into_iter().for_each(|(var, term)| visit(var, term));
    }

    fn for_each_use(&self, at: Location, visit: impl FnMut(Var)) {
        self.work(at).uses.iter().copied().for_each(visit);
    }

    fn for_each_computed(&self, at: Location, visit: impl FnMut(Term)) {
        self.work(at).computed.into_iter().for_each(visit);
    }

    fn divisor(&self, at: Location) -> Option<Var> {
        self.work(at).divisor
    }

    fn for_each_requirement(&self, at: Location, mut visit: impl FnMut(Term, Relation, Term)) {
        self.work(at).requirements.iter().for_each(|&(lhs, it, rhs)| visit(lhs, it, rhs));
    }

    fn for_each_condition(
        &self,
        from: Block,
        to: Block,
        mut visit: impl FnMut(Term, Relation, Term),
    ) {
        let conditions = self.blocks[from].work.conditions.iter().filter(|it| it.0 == to);
        conditions.for_each(|&(_, (lhs, relation, rhs))| visit(lhs, relation, rhs));
    }

    fn for_each_var(&self, term: Term, visit: impl FnMut(Var)) {
        self.terms.for_each_var(term, visit);
    }

    fn as_var(&self, term: Term) -> Option<Var> {
        self.terms.as_var(term)
    }

    fn evaluate<A: Algebra>(&self, term: Term, algebra: &A) -> A::Value {
        self.terms.evaluate(term, algebra)
    }
}
