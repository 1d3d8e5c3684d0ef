//! The final nesting: jumps are spelt out, empty `if`s go, and each `if` is turned the best way.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::fold::Action;
use super::graph::{Graph, Node, NodeId};
use super::structure::{Guard, List, Shape, Structure};

/// Below this height, an `if` is turned the way that reads best. Above, the way that nests least.
const COMFORTABLE_HEIGHT: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Line {
    Code(NodeId),
    Select(NodeId),
    If(Guard, List, List),
    While(Guard, List),
}

pub(super) struct Outline {
    /// The lines of each list, and how deeply they nest.
    lists: PrimaryMap<List, (Vec<Line>, usize)>,
}

impl Outline {
    pub(super) fn new(graph: &Graph, structure: Structure) -> Outline {
        let mut outline = Outline { lists: PrimaryMap::with_capacity(structure.lists.len()) };
        let code = |id| {
            let is_empty = matches!(&graph.nodes[id], Node::Code(code, _) if code.is_empty());
            (!is_empty).then_some(Line::Code(id))
        };
        let mut selections = SecondaryMap::<NodeId, u32>::new();
        for jump in structure.jumps.values().filter(|jump| jump.selects) {
            selections[jump.target] += 1;
        }
        for (_, shapes) in structure.lists {
            let mut lines = Vec::new();
            for shape in shapes {
                match shape {
                    Shape::Code(id) => lines.extend(code(id)),
                    Shape::Select(id) => lines.push(Line::Select(id)),
                    Shape::Jump(jump) => {
                        let jump = &structure.jumps[jump];
                        lines.extend(jump.via.iter().copied().filter_map(code));
                        lines.extend(jump.selects.then_some(Line::Select(jump.target)));
                    }
                    Shape::If(guard, then, otherwise) => {
                        let sole = guard.selector.filter(|&(id, _)| selections[id] == 1);
                        let earlier =
                            sole.and_then(|(id, _)| outline.take_forwarding_test(&mut lines, id));
                        let guard = earlier.unwrap_or(guard);
                        lines.extend(outline.conditional(graph, guard, then, otherwise));
                    }
                    Shape::While(guard, body) => lines.push(Line::While(guard, body)),
                }
            }
            let height =
                lines.iter().map(|&line| outline.height_of(graph, line)).max().unwrap_or(0);
            outline.lists.push((lines, height));
        }
        outline
    }

    pub(super) fn program(&self) -> List {
        self.lists.keys().next_back().expect("the program is a list")
    }

    pub(super) fn lines(&self, list: List) -> &[Line] {
        &self.lists[list].0
    }

    /// How deeply the program nests, as the parser counts.
    pub(super) fn height(&self) -> usize {
        self.lists[self.program()].1
    }

    /// If `lines` end in `if next = 1 then next := id`, removes that and gives its test, which
    /// can stand for `next = id`.
    fn take_forwarding_test(&self, lines: &mut Vec<Line>, id: NodeId) -> Option<Guard> {
        let Line::If(guard, then, _) = *lines.last()? else { return None };
        let only_forwards = guard.condition.is_none()
            && matches!(*self.lines(then), [Line::Select(selected)] if selected == id);
        lines.pop_if(|_| only_forwards).map(|_| guard)
    }

    fn height_of(&self, graph: &Graph, line: Line) -> usize {
        let height = |list| self.lists[list].1;
        match line {
            Line::Code(id) => {
                graph.nodes[id].code().iter().any(|it| it.0 == Action::Diverge).into()
            }
            Line::Select(_) => 0,
            Line::While(_, body) => 1 + height(body),
            Line::If(_, then, otherwise) => {
                let is_chain = matches!(self.lines(otherwise), [Line::If(..)]);
                (1 + height(then)).max(usize::from(!is_chain) + height(otherwise))
            }
        }
    }

    fn conditional(
        &self,
        graph: &Graph,
        guard: Guard,
        then: List,
        otherwise: List,
    ) -> Option<Line> {
        let straight = Line::If(guard, then, otherwise);
        let is_empty = |list| self.lines(list).is_empty();
        let Some((condition, span)) = guard.condition else {
            return (!is_empty(then)).then_some(straight);
        };
        if is_empty(then) && is_empty(otherwise) {
            return graph.trees.test_may_trap(condition).then_some(straight);
        }
        let turned =
            Line::If(Guard { condition: Some((!condition, span)), ..guard }, otherwise, then);
        let choices = if is_empty(then) { [turned, straight] } else { [straight, turned] };
        choices.into_iter().min_by_key(|&line| self.height_of(graph, line).max(COMFORTABLE_HEIGHT))
    }
}
