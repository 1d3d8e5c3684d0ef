//! Turns jumps into nesting, from the inside out.
//!
//! Each piece of code ends in jumps on all its paths. When the next node is appended and every
//! jump is to it, they are silent. Otherwise each jump sets the selector, a variable, to its
//! target, and the node is guarded by a test of the selector.

use std::mem::take;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use whilec_ir::Span;
use whilec_ir::cfg::Cfg;

use super::graph::{Branch, Graph, Node, NodeId};
use super::placement::{Placement, Role, Sequence};
use super::trees::Condition;

/// Each list is numbered after those nested in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct List(u32);
entity_impl!(List);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct JumpId(u32);
entity_impl!(JumpId);

/// The test of an `if` or `while`: the conjunction of its parts, or `true` if it has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Guard {
    /// A node, and whether the selector must equal it or differ from it.
    pub(super) selector: Option<(NodeId, bool)>,
    pub(super) condition: Option<(Condition, Span)>,
}

impl Guard {
    fn selects(id: NodeId) -> Guard {
        Guard { selector: Some((id, true)), condition: None }
    }

    fn of(branch: Branch) -> Guard {
        Guard { selector: None, condition: Some((branch.condition, branch.span)) }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Code(NodeId),
    Jump(JumpId),
    /// Sets the selector.
    Select(NodeId),
    If(Guard, List, List),
    While(Guard, List),
}

pub(super) struct Jump {
    /// Nodes that run on the way.
    pub(super) via: Vec<NodeId>,
    pub(super) target: NodeId,
    pub(super) selects: bool,
}

/// The last list is the program.
#[derive(Default)]
pub(super) struct Structure {
    pub(super) lists: PrimaryMap<List, Vec<Shape>>,
    pub(super) jumps: PrimaryMap<JumpId, Jump>,
    /// The nodes that need a test of the selector, because other jumps pass them by.
    pub(super) guarded: Vec<NodeId>,
}

#[derive(Default)]
struct Fragment {
    shapes: Vec<Shape>,
    exits: Exits,
}

/// The jumps that leave a piece of code.
#[derive(Default)]
struct Exits {
    count: usize,
    /// Those that do not set the selector yet.
    silent: Vec<JumpId>,
    /// Whether the code sets the selector for ends of its own.
    disturbs_selector: bool,
}

impl Exits {
    fn absorb(&mut self, mut other: Exits) {
        if other.silent.len() > self.silent.len() {
            std::mem::swap(&mut self.silent, &mut other.silent);
        }
        self.silent.append(&mut other.silent);
        self.count += other.count;
        self.disturbs_selector |= other.disturbs_selector;
    }
}

impl Fragment {
    /// Appends `next`, to which all jumps so far lead.
    fn continue_with(&mut self, mut next: Fragment) {
        self.shapes.append(&mut next.shapes);
        next.exits.disturbs_selector |= self.exits.disturbs_selector;
        self.exits = next.exits;
    }
}

struct Builder<'a> {
    graph: &'a Graph,
    structure: Structure,
    jumps_to: SecondaryMap<NodeId, Vec<JumpId>>,
    /// Finished arms and loops, by their first node.
    arms: FxHashMap<NodeId, Fragment>,
    loops: FxHashMap<NodeId, Fragment>,
}

pub(super) fn nested(graph: &Graph, placement: &Placement) -> Structure {
    let mut builder = Builder::new(graph);
    for sequence in placement.sequences.values().rev() {
        let fragment = builder.sequence(sequence);
        match sequence.role {
            Role::Program => drop(builder.list(fragment.shapes)),
            Role::Arm => drop(builder.arms.insert(sequence.members[0].0, fragment)),
            Role::Body(header, test) => {
                let closed = builder.close_loop(header, test, fragment);
                builder.loops.insert(header, closed);
            }
        }
    }
    builder.structure
}

/// One loop round all the nodes, each with a guard. It is hard to read, but hardly nests.
pub(super) fn dispatch_loop(graph: &Graph, cfg: &Cfg) -> Structure {
    let mut builder = Builder::new(graph);
    let mut body = Fragment::default();
    for &id in cfg.order().iter().filter(|&&id| id != graph.end) {
        let node = builder.node(id);
        builder.append_guarded(&mut body, id, node);
    }
    builder.make_explicit(&mut body.exits, |_| true);
    let goes_on = Guard { selector: Some((graph.end, false)), condition: None };
    let body = builder.list(body.shapes);
    builder.list(vec![Shape::Select(cfg.order()[0]), Shape::While(goes_on, body)]);
    builder.structure
}

impl<'a> Builder<'a> {
    fn new(graph: &'a Graph) -> Builder<'a> {
        let (structure, jumps_to, arms, loops) = Default::default();
        Builder { graph, structure, jumps_to, arms, loops }
    }

    fn list(&mut self, shapes: Vec<Shape>) -> List {
        self.structure.lists.push(shapes)
    }

    fn jump(&mut self, target: NodeId) -> Fragment {
        let jump = self.structure.jumps.push(Jump { via: Vec::new(), target, selects: false });
        self.jumps_to[target].push(jump);
        let exits = Exits { count: 1, silent: vec![jump], disturbs_selector: false };
        Fragment { shapes: vec![Shape::Jump(jump)], exits }
    }

    /// The node `id`, or the whole loop that it heads if that is finished.
    fn node(&mut self, id: NodeId) -> Fragment {
        match (self.loops.remove(&id), &self.graph.nodes[id]) {
            (Some(whole), _) => whole,
            (None, node) if node.leave().is_some() => {
                Fragment { shapes: vec![Shape::Code(id)], exits: Exits::default() }
            }
            (None, &Node::Code(_, next)) => {
                let mut fragment = self.jump(next);
                fragment.shapes.insert(0, Shape::Code(id));
                fragment
            }
            (None, &Node::Test(branch)) => {
                let [mut then, otherwise] =
                    branch.targets.map(|it| self.arms.remove(&it).unwrap_or_else(|| self.jump(it)));
                then.exits.absorb(otherwise.exits);
                let shape = Shape::If(
                    Guard::of(branch),
                    self.list(then.shapes),
                    self.list(otherwise.shapes),
                );
                Fragment { shapes: vec![shape], exits: then.exits }
            }
            (None, Node::End) => unreachable!("the end has no place in a sequence"),
        }
    }

    fn sequence(&mut self, sequence: &Sequence) -> Fragment {
        let (mut previous, _) = sequence.members[0];
        let mut whole = match sequence.role {
            Role::Body(_, Some(test)) => self.jump(test.targets[0]),
            _ => self.node(previous),
        };
        // The last guarded node and what has followed on from it, which is not yet in `whole`.
        let mut guarded: Option<(NodeId, Fragment)> = None;
        for &(id, dominator) in &sequence.members[1..] {
            let arrivals = self.jumps_to[id].len();
            let inside = guarded.as_ref().map_or(0, |(_, fragment)| fragment.exits.count);
            let is_sole_target = whole.exits.count + inside == arrivals;
            if !is_sole_target
                && let Some((_, fragment)) = &mut guarded
                && dominator == previous
                && inside == arrivals
            {
                fragment.continue_with(self.node(id));
            } else if is_sole_target || !self.move_into_jump(id) {
                if let Some((first, fragment)) = guarded.take() {
                    self.append_guarded(&mut whole, first, fragment);
                }
                if is_sole_target {
                    whole.continue_with(self.node(id));
                } else {
                    whole.exits.count -= arrivals;
                    self.structure.guarded.push(id);
                    guarded = Some((id, self.node(id)));
                }
            } else {
                continue;
            }
            previous = id;
        }
        if let Some((first, fragment)) = guarded {
            self.append_guarded(&mut whole, first, fragment);
        }
        whole
    }

    fn append_guarded(&mut self, whole: &mut Fragment, id: NodeId, fragment: Fragment) {
        self.make_explicit(&mut whole.exits, |_| true);
        whole.shapes.push(self.only_if(id, fragment.shapes));
        whole.exits.absorb(fragment.exits);
    }

    fn only_if(&mut self, id: NodeId, shapes: Vec<Shape>) -> Shape {
        Shape::If(Guard::selects(id), self.list(shapes), self.list(Vec::new()))
    }

    /// Makes those of `exits` set the selector whose target is `wanted`, and forgets the others.
    fn make_explicit(&mut self, exits: &mut Exits, wanted: impl Fn(NodeId) -> bool) {
        for jump in exits.silent.drain(..) {
            let jump = &mut self.structure.jumps[jump];
            jump.selects = wanted(jump.target);
        }
        exits.disturbs_selector = true;
    }

    /// If `id` is statements that one jump leads to, runs them at that jump, which then goes past them.
    fn move_into_jump(&mut self, id: NodeId) -> bool {
        let (&Node::Code(_, next), &[jump]) = (&self.graph.nodes[id], &self.jumps_to[id][..])
        else {
            return false;
        };
        if self.loops.contains_key(&id) || self.graph.nodes[id].leave().is_some() {
            return false;
        }
        self.structure.jumps[jump].via.push(id);
        self.structure.jumps[jump].target = next;
        self.jumps_to[next].push(jump);
        true
    }

    fn close_loop(&mut self, header: NodeId, test: Option<Branch>, body: Fragment) -> Fragment {
        let Fragment { shapes, mut exits } = body;
        exits.count -= take(&mut self.jumps_to[header]).len();
        let real_test = test.filter(|it| !self.graph.trees.is_always(it.condition));
        let mut guard = real_test.map(Guard::of).unwrap_or_default();
        let body = self.list(shapes);
        let last_exit = test.map(|test| self.jump(test.targets[1]));
        if exits.count == 0 {
            exits.silent.clear();
            let mut whole = Fragment { shapes: vec![Shape::While(guard, body)], exits };
            whole.continue_with(last_exit.unwrap_or_default());
            return whole;
        }
        // To go round again, the selector need only be left alone.
        let is_disturbed = exits.disturbs_selector;
        self.make_explicit(&mut exits, |target| target != header || is_disturbed);
        guard.selector = Some((header, true));
        let mut shapes = vec![Shape::Select(header), Shape::While(guard, body)];
        if let Some(last_exit) = last_exit {
            shapes.push(self.only_if(header, last_exit.shapes));
            exits.absorb(last_exit.exits);
        }
        Fragment { shapes, exits }
    }
}
