//! The elementary blocks of some bodies, and the book's `flow` within each.

use std::ops::Range;

use cranelift_entity::{EntityRef, PrimaryMap};
use whilec_ir::Block;

use crate::Ast;
use crate::ast::{CallId, ProcId, Sequence, Stmt, StmtId};

/// What has a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Elementary {
    /// A simple statement other than a call, or the test of an `if` or a loop.
    Stmt(StmtId),
    /// The first half of a call, which is this statement or an operand in it.
    Call(StmtId, CallId),
    /// The second half, which copies the results.
    Returned(StmtId, CallId),
    /// The start of a procedure.
    Entry(ProcId),
    /// The end of a procedure.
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

/// The blocks of some bodies in source order, so that the first of each is where it starts.
#[derive(Debug)]
pub(super) struct Blocks {
    pub(super) all: PrimaryMap<Block, (Elementary, Flow)>,
    /// The numbers of each body's blocks.
    pub(super) bodies: Vec<Range<usize>>,
    /// The first and last block of each statement from the one numbered `first`.
    of_statements: Vec<[Block; 2]>,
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
    /// The blocks of `bodies`, which follow one another in `ast`.
    pub(super) fn new(ast: &Ast, bodies: &[Option<ProcId>]) -> Blocks {
        let first = ast.body_of(bodies[0]).first().map_or(0, StmtId::index);
        let count = bodies.iter().map(|&it| ast.body_of(it).with_nested().len()).sum();
        let of_statements = vec![[Block::new(0); 2]; count];
        let mut blocks =
            Blocks { all: PrimaryMap::new(), bodies: Vec::new(), of_statements, first };
        bodies.iter().for_each(|&procedure| blocks.add_body(ast, procedure));
        blocks
    }

    /// The block of `stmt` that runs first: that of its first call, or else its own.
    #[inline]
    pub(super) fn first_of(&self, stmt: StmtId) -> Block {
        self.of_statements[stmt.index() - self.first][0]
    }

    /// The block of `stmt` that runs last: its own, or if it is a call, its return.
    #[inline]
    fn last_of(&self, stmt: StmtId) -> Block {
        self.of_statements[stmt.index() - self.first][1]
    }

    /// The statements of all the bodies.
    pub(super) fn statements(&self, ast: &Ast) -> impl Iterator<Item = StmtId> + Clone + use<> {
        ast.statements_numbered(self.first..self.first + self.of_statements.len())
    }

    fn add_body(&mut self, ast: &Ast, procedure: Option<ProcId>) {
        let (body, start) = (ast.body_of(procedure), self.all.len());
        let entry = procedure.map(|it| self.add(Elementary::Entry(it)));
        self.add_statements(ast, body);
        let exit = procedure.map(|it| self.add(Elementary::Exit(it)));
        if let Some(entry) = entry {
            self.all[entry].1 = Flow::new(&[self.init(ast, body)]);
        }
        self.link(ast, body, exit);
        self.bodies.push(start..self.all.len());
    }

    fn add(&mut self, elementary: Elementary) -> Block {
        self.all.push((elementary, Flow::new(&[None])))
    }

    /// Adds the blocks of `stmt`, each but the last flowing to the next.
    fn add_statement(&mut self, ast: &Ast, stmt: StmtId) {
        let first = self.all.len();
        if ast.has_procedures() {
            ast.for_each_call(stmt, |call| {
                self.add(Elementary::Call(stmt, call));
                self.add(Elementary::Returned(stmt, call));
            });
        }
        if !matches!(ast[stmt], Stmt::Call(_)) {
            self.add(Elementary::Stmt(stmt));
        }
        let last = self.all.len() - 1;
        for index in first..last {
            self.all[Block::new(index)].1 = Flow::new(&[Some(Block::new(index + 1))]);
        }
        self.of_statements[stmt.index() - self.first] = [first, last].map(Block::new);
    }

    fn add_statements(&mut self, ast: &Ast, body: Sequence) {
        // The loops whose tests come after their bodies, each with its last statement.
        let mut open = Vec::new();
        for stmt in body.with_nested() {
            match ast[stmt] {
                Stmt::Loop(it) if !it.kind.tests_first() => {
                    open.push((stmt, it.body.with_nested().next_back()))
                }
                _ => self.add_statement(ast, stmt),
            }
            while let Some((ended, _)) = open.pop_if(|(_, last)| *last == Some(stmt)) {
                self.add_statement(ast, ended);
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
        Some(self.first_of(first))
    }

    fn link(&mut self, ast: &Ast, body: Sequence, exit: Option<Block>) {
        let mut pending = vec![(body, Context { after: exit, on_break: None, on_continue: None })];
        while let Some((sequence, context)) = pending.pop() {
            let Some((stmt, rest)) = ast.split_first(sequence) else { continue };
            pending.push((rest, context));
            let (block, next) = (self.first_of(stmt), self.init(ast, rest).or(context.after));
            let last = self.last_of(stmt);
            self.all[last].1 = match ast[stmt] {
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
                _ => Flow::new(&[next]),
            };
        }
    }
}
