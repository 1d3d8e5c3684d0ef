//! A flow graph whose nodes are either statements or one test.

use std::sync::Arc;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Block, Global, Operand, Program, Relation, Span, Symbols, Terminator, Test, Var};

use super::action::{Action, Code, Leave};
use super::fold::Folder;
use super::globals::{accessed, reachable_insts};
use super::trees::{Condition, Trees};

/// The nodes are numbered as blocks, so that the IR's analyses of shape apply to them.
pub(super) type NodeId = Block;

#[derive(Clone)]
pub(super) enum Node {
    Code(Code, NodeId),
    Test(Branch),
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) condition: Condition,
    /// Where control goes if the condition holds, and if not.
    pub(super) targets: [NodeId; 2],
    pub(super) span: Span,
}

impl Branch {
    /// The same branch, with `target` as the one for when its condition holds.
    pub(super) fn toward(self, target: NodeId) -> Branch {
        if self.targets[0] == target { self } else { self.inverted() }
    }

    pub(super) fn inverted(self) -> Branch {
        Branch { condition: !self.condition, targets: [self.targets[1], self.targets[0]], ..self }
    }
}

impl Node {
    pub(super) fn successors(&self) -> &[NodeId] {
        match self {
            Node::Code(_, next) => std::slice::from_ref(next),
            Node::Test(branch) => &branch.targets,
            Node::End => &[],
        }
    }

    pub(super) fn code(&self) -> &[(Action, Span)] {
        match self {
            Node::Code(code, _) => code,
            Node::Test(_) | Node::End => &[],
        }
    }

    /// The place of the test, or of the first statement.
    pub(super) fn span(&self) -> Span {
        match self {
            Node::Test(branch) => branch.span,
            node => node.code().first().map(|it| it.1).unwrap_or_default(),
        }
    }

    /// The `break`, `continue` or `return` that the node ends in.
    pub(super) fn leave(&self) -> Option<Leave> {
        match self.code().last() {
            Some(&(Action::Leave(leave), _)) => Some(leave),
            _ => None,
        }
    }

    /// The number of statements and tests, but at least one.
    pub(super) fn size(&self) -> usize {
        self.code().len().max(1)
    }

    pub(super) fn retarget(&mut self, new: impl Fn(NodeId) -> NodeId) {
        match self {
            Node::Code(_, next) => *next = new(*next),
            Node::Test(branch) => branch.targets = branch.targets.map(new),
            Node::End => {}
        }
    }

    /// Where the statements go on, if this is statements.
    pub(super) fn jump(&self) -> Option<NodeId> {
        match *self {
            Node::Code(_, next) => Some(next),
            Node::Test(_) | Node::End => None,
        }
    }

    /// The branch, if this is a test with two different targets.
    pub(super) fn fork(&self) -> Option<Branch> {
        match *self {
            Node::Test(branch) if branch.targets[0] != branch.targets[1] => Some(branch),
            _ => None,
        }
    }
}

/// The part of the language that the text may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Assignments, `read`, `write`, `if` and `while`, as in the book's first chapter.
    Core,
    Full,
}

/// Node 0 is the entry, and nothing jumps to it. There is one [`Node::End`].
pub(super) struct Graph {
    pub(super) nodes: PrimaryMap<NodeId, Node>,
    pub(super) trees: Trees,
    pub(super) end: NodeId,
    pub(super) symbols: Symbols,
    pub(super) observed: EntitySet<Var>,
    /// The variable that a procedure returns.
    pub(super) result: Option<Var>,
    pub(super) dialect: Dialect,
    /// The headers of loops that are known to be left only by their test, `break` and `return`.
    pub(super) single_exit_loops: EntitySet<NodeId>,
}

impl Graph {
    /// Each global becomes a variable: the one that it is `merged` with, or a new one.
    pub(super) fn new(
        program: &Program,
        merged: &FxHashMap<Global, Var>,
        dialect: Dialect,
    ) -> Graph {
        let (mut symbols, mut globals) = (program.symbols().clone(), merged.clone());
        for global in reachable_insts(program).filter_map(|inst| accessed(inst.op())) {
            globals.entry(global).or_insert_with(|| symbols.new_temp());
        }
        let node_of = |block: Block| NodeId::new(block.index() + 1);
        let mut nodes = PrimaryMap::new();
        nodes.push(Node::Code(Code::new(), node_of(program.entry())));
        nodes.extend(program.blocks().map(|_| Node::End));
        let end = nodes.push(Node::End);
        let mut folder = Folder::new(program, &globals, dialect == Dialect::Full);
        let mut trees = Trees::new(globals.iter().map(|(&global, &var)| (var, global)).collect());
        for &block in program.cfg().order() {
            let (code, condition) = folder.fold(block, &mut trees);
            let span = program.terminator_origin(block).span();
            nodes[node_of(block)] = match (*program.terminator(block), condition) {
                (Terminator::Branch(_, targets), Some(condition)) => {
                    let test =
                        Node::Test(Branch { condition, targets: targets.map(node_of), span });
                    if code.is_empty() { test } else { Node::Code(code, nodes.push(test)) }
                }
                (Terminator::Goto(target), _) => Node::Code(code, node_of(target)),
                _ => Node::Code(code, end),
            };
        }
        let mut observed = EntitySet::new();
        observed.extend(program.observed().iter().copied());
        let result = program.observed().first().copied().filter(|_| symbols.is_procedure());
        Graph {
            nodes,
            trees,
            end,
            symbols,
            observed,
            result,
            dialect,
            single_exit_loops: EntitySet::new(),
        }
    }

    pub(super) fn entry(&self) -> NodeId {
        NodeId::new(0)
    }

    /// Whether a `continue` can stand for a jump to `header`. It would pass the selector by, or the
    /// test of what may become a `do`.
    pub(super) fn can_continue(&self, header: NodeId) -> bool {
        self.single_exit_loops.contains(header)
            && self.nodes[header].fork().is_some_and(|it| !self.trees.is_always(it.condition))
    }

    /// The branch at `id`, if it is directly in the loop, stays when it holds and leaves when not.
    pub(super) fn exit_test(&self, cfg: &Cfg, of: Loop, id: NodeId) -> Option<Branch> {
        let branch = self.nodes[id].fork().filter(|_| cfg.loops().innermost(id) == Some(of))?;
        let is_inside = |target| cfg.is_reachable(target) && cfg.is_in_loop(target, of);
        match branch.targets {
            [yes, no] if is_inside(yes) == is_inside(no) => None,
            [yes, no] => Some(branch.toward(if is_inside(yes) { yes } else { no })),
        }
    }

    /// The shape of the graph as it is now.
    pub(super) fn cfg(&self) -> Arc<Cfg> {
        let any_test = Test::new(Operand::ZERO, Relation::Eq, Operand::ZERO);
        let mut skeleton = Program::default();
        for (id, node) in &self.nodes {
            let block = if id.index() == 0 { skeleton.entry() } else { skeleton.add_block() };
            let terminator = match *node {
                Node::Code(_, next) => Terminator::Goto(next),
                Node::Test(branch) => Terminator::Branch(any_test, branch.targets),
                Node::End => Terminator::Return,
            };
            skeleton.set_terminator(block, terminator);
        }
        skeleton.cfg()
    }

    /// Jumps past nodes that do nothing.
    pub(super) fn bypass_empty_nodes(&mut self) {
        let cfg = self.cfg();
        let mut bypass = SecondaryMap::<NodeId, Option<NodeId>>::new();
        for &id in cfg.order().iter().rev() {
            self.nodes[id].retarget(|next| bypass[next].unwrap_or(next));
            if let Node::Code(code, next) = &self.nodes[id]
                && code.is_empty()
                && cfg.loops().headed_by(id).is_none()
            {
                bypass[id] = Some(*next);
            }
        }
    }

    /// Joins tests into conditions with `and` and `or`.
    pub(super) fn join_conditions(&mut self) {
        let cfg = self.cfg();
        let mut in_degrees = SecondaryMap::<NodeId, u32>::new();
        for &next in cfg.order().iter().flat_map(|&id| self.nodes[id].successors()) {
            in_degrees[next] += 1;
        }
        for &id in cfg.order().iter().rev() {
            while let Some((joined, shared)) = self.short_circuit(id, &in_degrees) {
                self.nodes[id] = Node::Test(joined);
                in_degrees[shared] -= 1;
            }
        }
    }

    /// Joins the test `id` with one that only it leads to, if the two have a target in common.
    fn short_circuit(
        &mut self,
        id: NodeId,
        in_degrees: &SecondaryMap<NodeId, u32>,
    ) -> Option<(Branch, NodeId)> {
        let outer = self.nodes[id].fork()?;
        [outer, outer.inverted()].into_iter().find_map(|first| {
            let [next, shared] = first.targets;
            let inner = self.nodes[next].fork().filter(|_| in_degrees[next] == 1)?;
            inner.targets.contains(&shared).then_some(())?;
            let second = inner.toward(shared).inverted();
            let condition = self.trees.and(first.condition, second.condition)?;
            let joined = Branch { condition, targets: second.targets, span: outer.span };
            Some((joined.toward(inner.targets[0]), shared))
        })
    }
}
