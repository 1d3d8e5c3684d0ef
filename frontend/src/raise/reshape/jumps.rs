//! Writes jumps as `return`, `break` and `continue`.
//!
//! The node that ends in such a statement leads to the header of its loop. So a loop comes to hold
//! the code of its early exits, and to have only the exit at its top.

use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::cfg::Loop;
use whilec_ir::{Operand, Span};

use super::editor::Editor;
use crate::raise::action::{Action, Code, Leave};
use crate::raise::graph::{Branch, Graph, Node, NodeId};
use crate::raise::trees::ExprTree;

/// The most nodes that are written between an exit and its `break` or `return`.
const MAX_EXIT_NODES: usize = 32;
/// How many nodes are tried as the one that follows a loop.
const MAX_CANDIDATES: usize = 8;
/// The most statements, such as the step of a `for`, that are written again before a `continue`.
const MAX_STEP: usize = 2;

/// Ends each path through a procedure that has a result with `return a`.
pub(super) fn return_result(graph: &mut Graph) {
    let Some(result) = graph.result else { return };
    let (cfg, end) = (graph.cfg(), graph.end);
    let mut others = Vec::new();
    for &from in if cfg.is_reachable(end) { cfg.predecessors(end) } else { &[] } {
        if let Node::Code(code, _) = &mut graph.nodes[from]
            && let Some((last, _)) = code.last_mut()
            && let Action::Assign(var, value) = *last
            && var == result
        {
            *last = Action::Leave(Leave::Return(Some(value)));
        } else {
            others.push(from);
        }
    }
    let mut code = cfg.order().iter().flat_map(|&id| graph.nodes[id].code());
    let is_zero =
        graph.symbols.starts_at_zero(result) && code.all(|it| it.0.assigned() != Some(result));
    let value = ExprTree::Leaf(if is_zero { Operand::ZERO } else { result.into() });
    // Outside loops, the paths meet again before they return.
    let returning = graph.nodes.push(Node::Code(ending_in(&[], Leave::Return(Some(value))), end));
    for from in others {
        graph.nodes[from].retarget(|next| if next == end { returning } else { next });
    }
}

fn ending_in(code: &[(Action, Span)], leave: Leave) -> Code {
    code.iter().cloned().chain([(Action::Leave(leave), Span::default())]).collect()
}

/// A jump out of a loop, and the nodes that only it leads to.
struct Exit {
    from: NodeId,
    to: NodeId,
    tail: IndexSet<NodeId, FxBuildHasher>,
    /// Where control goes from those, unless it returns.
    landings: Vec<NodeId>,
}

struct Exits<'a, 'g> {
    editor: &'a mut Editor<'g>,
    /// For a node that was added to a loop or moved into one, the loop's header.
    homes: SecondaryMap<NodeId, Option<NodeId>>,
}

/// Makes the early exits of each loop `break` or `return`.
pub(super) fn break_out(editor: &mut Editor) {
    let cfg = editor.cfg.clone();
    let mut sources = SecondaryMap::<Loop, Vec<NodeId>>::new();
    for &id in cfg.order() {
        if let Some(of) = cfg.loops().innermost(id) {
            sources[of].push(id);
        }
    }
    let mut exits = Exits { editor, homes: SecondaryMap::new() };
    for of in cfg.loops().iter().rev() {
        let remaining = exits.convert(of, std::mem::take(&mut sources[of]));
        if let Some(parent) = cfg.loops().parent(of) {
            sources[parent].extend(remaining);
        }
    }
}

impl Exits<'_, '_> {
    /// Converts the exits from `sources`, and gives the nodes that still leave the loop.
    fn convert(&mut self, of: Loop, sources: Vec<NodeId>) -> Vec<NodeId> {
        let cfg = self.editor.cfg.clone();
        let header = cfg.loops().header(of);
        let mut exits = Vec::new();
        for from in sources {
            let is_outside = |&&to: &&NodeId| !cfg.is_in_loop(self.homes[to].unwrap_or(to), of);
            let to = self.editor.graph.nodes[from].successors().iter().find(is_outside);
            exits.extend(to.map(|&to| self.exit(from, to)));
        }
        let top = exits.first().filter(|exit| exit.from == header).map(|exit| exit.to);
        let targets = exits.iter().rev().map(|exit| exit.to).take(MAX_CANDIDATES / 2);
        let landings = exits.iter().flat_map(|exit| exit.landings.iter().copied());
        let fits = |&follow: &NodeId| {
            exits
                .iter()
                .all(|exit| exit.to == follow || exit.landings.iter().all(|&it| it == follow))
        };
        let follow = top.into_iter().chain(targets).chain(landings).take(MAX_CANDIDATES).find(fits);
        let test = match follow {
            Some(follow) if top != Some(follow) => self.add_test(header, follow),
            _ => header,
        };
        let mut remaining = Vec::from_iter(follow.map(|_| test));
        for exit in exits.into_iter().filter(|exit| exit.from != test || follow.is_none()) {
            if follow.is_some() || exit.landings.is_empty() && exit.from != header {
                self.move_into_loop(exit, follow, [header, test]);
            } else {
                remaining.push(exit.from);
            }
        }
        if follow.is_some() {
            self.editor.graph.single_exit_loops.insert(test);
        }
        remaining
    }

    fn exit(&self, from: NodeId, to: NodeId) -> Exit {
        let editor = &*self.editor;
        let mut exit = Exit { from, to, tail: IndexSet::default(), landings: Vec::new() };
        let mut pending = vec![to];
        while let Some(id) = pending.pop() {
            let is_private =
                editor.predecessors(id).all(|it| exit.tail.contains(&it) || it == from && id == to);
            if self.returns_at_once(id) || exit.tail.contains(&id) {
                continue;
            } else if is_private && id != editor.graph.end && exit.tail.len() < MAX_EXIT_NODES {
                exit.tail.insert(id);
                let node = &editor.graph.nodes[id];
                pending.extend(node.successors().iter().filter(|_| node.leave().is_none()));
            } else {
                exit.landings.push(id);
            }
        }
        exit.landings.retain(|id| !exit.tail.contains(id));
        exit
    }

    /// Whether `id` is the end of a procedure, or a `return` and no more.
    fn returns_at_once(&self, id: NodeId) -> bool {
        let (graph, node) = (&self.editor.graph, &self.editor.graph.nodes[id]);
        id == graph.end && graph.symbols.is_procedure()
            || node.size() == 1 && matches!(node.leave(), Some(Leave::Return(_)))
    }

    /// Puts `while true` before `header`, with an exit that stands for the `break`s.
    fn add_test(&mut self, header: NodeId, follow: NodeId) -> NodeId {
        let sources: Vec<_> = self.editor.predecessors(header).collect();
        let condition = self.editor.graph.trees.always();
        let test = self.editor.add(Node::Test(Branch {
            condition,
            targets: [header, follow],
            span: Span::default(),
        }));
        sources.into_iter().for_each(|from| self.editor.redirect(from, header, test));
        self.homes[test] = Some(header);
        test
    }

    fn move_into_loop(
        &mut self,
        mut exit: Exit,
        follow: Option<NodeId>,
        [header, test]: [NodeId; 2],
    ) {
        if Some(exit.to) == follow {
            exit.tail.clear();
        }
        let mut jumps = vec![(exit.from, exit.to)];
        for &id in &exit.tail {
            self.homes[id] = Some(header);
            let node = &self.editor.graph.nodes[id];
            match node.jump().filter(|_| node.leave().is_some()) {
                Some(next) => self.editor.redirect(id, next, test),
                None => jumps.extend(node.successors().iter().map(|&next| (id, next))),
            }
        }
        for (from, to) in jumps.into_iter().filter(|(_, to)| !exit.tail.contains(to)) {
            let leave = match self.editor.graph.nodes[to].leave() {
                _ if Some(to) == follow => Leave::Break,
                leave => leave.unwrap_or(Leave::Return(None)),
            };
            let leaving = self.editor.add(Node::Code(ending_in(&[], leave), test));
            self.editor.redirect(from, to, leaving);
            self.homes[leaving] = Some(header);
        }
    }
}

/// Ends the paths that pass `join` by with `continue` or `return`, if they do no more than that.
pub(super) fn skip_rest(editor: &mut Editor, join: NodeId) -> Option<()> {
    let (graph, cfg) = (&*editor.graph, editor.cfg.clone());
    let (target, leave) = match editor.level(join).map(|of| cfg.loops().header(of)) {
        Some(header) => graph.can_continue(header).then_some((header, Leave::Continue))?,
        None => graph.symbols.is_procedure().then_some((graph.end, Leave::Return(None)))?,
    };
    let (top, dominates) =
        (cfg.dominators().parent(join)?, |a, b| cfg.dominators().dominates(a, b));
    let ways_to = |id| {
        let mut sources = editor.settled_predecessors(id)?;
        sources.retain(|&it| {
            graph.nodes[it].leave().is_none()
                && (id != target || id == graph.end || dominates(target, it))
        });
        Some(sources)
    };
    let (last, step) = match (graph.nodes[join].leave(), &ways_to(target)?[..]) {
        (None, &[only])
            if only != join
                && graph.nodes[only].jump().is_some()
                && graph.nodes[only].size() <= MAX_STEP =>
        {
            (only, graph.nodes[only].code())
        }
        _ => (target, &[][..]),
    };
    let (through, mut past): (Vec<_>, Vec<_>) =
        ways_to(last)?.into_iter().partition(|&it| dominates(join, it));
    past.retain(|&it| dominates(top, it));
    (!through.is_empty() && !past.is_empty()).then_some(())?;
    let code = ending_in(step, leave);
    for from in past {
        let leaving = editor.add(Node::Code(code.clone(), target));
        editor.redirect(from, last, leaving);
    }
    Some(())
}
