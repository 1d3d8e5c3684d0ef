//! A flow graph whose nodes are either statements or one test.

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use whilec_ir::cfg::Cfg;
use whilec_ir::{Block, Operand, Program, Relation, Span, Terminator, Test};

use super::fold::{Code, Folder};
use super::terms::{Condition, Terms};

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

    fn inverted(self) -> Branch {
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

    pub(super) fn retarget(&mut self, new: impl Fn(NodeId) -> NodeId) {
        match self {
            Node::Code(_, next) => *next = new(*next),
            Node::Test(branch) => branch.targets = branch.targets.map(new),
            Node::End => {}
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

/// Node 0 is the entry, and nothing jumps to it. There is one [`Node::End`].
pub(super) struct Graph {
    pub(super) nodes: PrimaryMap<NodeId, Node>,
    pub(super) terms: Terms,
    pub(super) end: NodeId,
}

impl Graph {
    pub(super) fn new(program: &Program) -> Graph {
        let node_of = |block: Block| NodeId::new(block.index() + 1);
        let mut nodes = PrimaryMap::new();
        nodes.push(Node::Code(Code::new(), node_of(program.entry())));
        nodes.extend(program.blocks().map(|_| Node::End));
        let end = nodes.push(Node::End);
        let (mut folder, mut terms) = (Folder::new(program), Terms::default());
        for &block in program.cfg().order() {
            let (code, condition) = folder.fold(block, &mut terms);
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
        Graph { nodes, terms, end }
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

    /// Jumps past nodes that do nothing, and joins tests into conditions with `and` and `or`.
    pub(super) fn tidy(&mut self) {
        let cfg = self.cfg();
        let mut bypass = SecondaryMap::<NodeId, Option<NodeId>>::new();
        let mut in_degrees = SecondaryMap::<NodeId, u32>::new();
        for &id in cfg.order().iter().rev() {
            self.nodes[id].retarget(|next| bypass[next].unwrap_or(next));
            match &self.nodes[id] {
                Node::Code(code, next)
                    if code.is_empty() && cfg.loops().headed_by(id).is_none() =>
                {
                    bypass[id] = Some(*next);
                }
                node => node.successors().iter().for_each(|&next| in_degrees[next] += 1),
            }
        }
        // The entry stays even if it is empty.
        if let Some(first) = bypass[cfg.order()[0]] {
            in_degrees[first] += 1;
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
            let condition = self.terms.and(first.condition, second.condition)?;
            let joined = Branch { condition, targets: second.targets, span: outer.span };
            Some((joined.toward(inner.targets[0]), shared))
        })
    }
}
