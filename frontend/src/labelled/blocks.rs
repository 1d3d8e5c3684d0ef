//! The elementary blocks of a body, and the book's `flow` between them.

use cranelift_entity::{EntityRef, PrimaryMap};
use whilec_ir::Block;

use crate::Ast;
use crate::ast::{ProcId, Sequence, Stmt, StmtId};

/// What has a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Elementary {
    /// A simple statement, the test of an `if` or a loop, or the first half of a call.
    Stmt(StmtId),
    /// The second half of a call that is a statement, which copies the results.
    Returned(StmtId),
    /// The start of a procedure, which gives the `val` parameters their values.
    Entry(ProcId),
    /// The end of a procedure, which reads the `res` parameters.
    Exit(ProcId),
}

/// Where control goes from an elementary block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flow {
    /// Only the first `count` are successors.
    targets: [Block; 2],
    count: u8,
    pub(super) is_final: bool,
    /// Whether the first successor is where control goes if the block's condition holds.
    pub(super) first_is_true: bool,
}

impl Flow {
    /// Goes to each of `ways`, where none is the end of the program. The true way comes first.
    fn new(ways: &[Option<Block>]) -> Flow {
        let (is_final, first_is_true) = (ways.contains(&None), ways[0].is_some());
        let mut flow = Flow { targets: [Block::new(0); 2], count: 0, is_final, first_is_true };
        for &target in ways.iter().flatten() {
            flow.targets[usize::from(flow.count)] = target;
            flow.count += 1;
        }
        flow
    }

    #[inline]
    pub(super) fn successors(&self) -> &[Block] {
        &self.targets[..usize::from(self.count)]
    }
}

/// The blocks of a body in source order, so that the first is where a run starts.
#[derive(Debug)]
pub(super) struct Blocks {
    pub(super) all: PrimaryMap<Block, (Elementary, Flow)>,
    /// The block of each statement from the one numbered `first`.
    of_statements: Vec<Block>,
    first: usize,
}

/// Where control goes from within a sequence. None is the end of the program.
#[derive(Clone, Copy)]
struct Context {
    after: Option<Block>,
    on_break: Option<Block>,
    on_continue: Option<Block>,
}

impl Blocks {
    pub(super) fn new(ast: &Ast, procedure: Option<ProcId>) -> Blocks {
        let body = ast.body_of(procedure);
        let (first, count) = (body.first().map_or(0, StmtId::index), body.with_nested().len());
        let mut blocks =
            Blocks { all: PrimaryMap::new(), of_statements: vec![Block::new(0); count], first };
        let entry = procedure.map(|it| blocks.add(Elementary::Entry(it)));
        blocks.add_statements(ast, body);
        let exit = procedure.map(|it| blocks.add(Elementary::Exit(it)));
        if let Some(entry) = entry {
            blocks.all[entry].1 = Flow::new(&[blocks.init(ast, body)]);
        }
        blocks.link(ast, body, exit);
        blocks
    }

    /// The block that is `stmt`, or its test.
    #[inline]
    pub(super) fn of(&self, stmt: StmtId) -> Block {
        self.of_statements[stmt.index() - self.first]
    }

    fn add(&mut self, elementary: Elementary) -> Block {
        let block = self.all.push((elementary, Flow::new(&[None])));
        if let Elementary::Stmt(stmt) = elementary {
            self.of_statements[stmt.index() - self.first] = block;
        }
        block
    }

    fn add_statements(&mut self, ast: &Ast, body: Sequence) {
        // The loops whose tests come after their bodies, each with its last statement.
        let mut open = Vec::new();
        for stmt in body.with_nested() {
            match ast[stmt] {
                Stmt::Loop(it) if !it.kind.tests_first() => {
                    open.push((stmt, it.body.with_nested().next_back()))
                }
                Stmt::Call(_) => drop(
                    [Elementary::Stmt(stmt), Elementary::Returned(stmt)].map(|it| self.add(it)),
                ),
                _ => drop(self.add(Elementary::Stmt(stmt))),
            }
            while let Some((ended, _)) = open.pop_if(|(_, last)| *last == Some(stmt)) {
                self.add(Elementary::Stmt(ended));
            }
        }
    }

    /// The book's `init`: the block that runs first in `sequence`, unless that is empty.
    fn init(&self, ast: &Ast, sequence: Sequence) -> Option<Block> {
        let mut first = sequence.first()?;
        while let Stmt::Loop(it) = ast[first]
            && !it.kind.tests_first()
        {
            first = it.body.first()?;
        }
        Some(self.of(first))
    }

    fn link(&mut self, ast: &Ast, body: Sequence, exit: Option<Block>) {
        let mut pending = vec![(body, Context { after: exit, on_break: None, on_continue: None })];
        while let Some((sequence, context)) = pending.pop() {
            let Some((stmt, rest)) = ast.split_first(sequence) else { continue };
            pending.push((rest, context));
            let (block, next) = (self.of(stmt), self.init(ast, rest).or(context.after));
            self.all[block].1 = match ast[stmt] {
                Stmt::If(_, then, otherwise) => {
                    pending.extend(
                        [then, otherwise].map(|arm| (arm, Context { after: next, ..context })),
                    );
                    Flow::new(&[self.init(ast, then), self.init(ast, otherwise).or(next)])
                }
                Stmt::Loop(it) => {
                    let again = self.init(ast, it.step).or(Some(block));
                    pending.push((it.step, Context { after: Some(block), ..context }));
                    pending.push((
                        it.body,
                        Context { after: again, on_break: next, on_continue: again },
                    ));
                    let round = self.init(ast, it.body);
                    Flow::new(&if it.kind.repeats_on() { [round, next] } else { [next, round] })
                }
                Stmt::Break => Flow::new(&[context.on_break]),
                Stmt::Continue => Flow::new(&[context.on_continue]),
                Stmt::Return(_) => Flow::new(&[exit]),
                Stmt::Call(_) => {
                    let returned = Block::new(block.index() + 1);
                    self.all[returned].1 = Flow::new(&[next]);
                    Flow::new(&[Some(returned)])
                }
                _ => Flow::new(&[next]),
            };
        }
    }
}
