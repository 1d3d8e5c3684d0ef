//! The final nesting: jumps are spelt out, empty `if`s go, and each `if` is turned the best way.

use std::collections::VecDeque;
use std::mem::{swap, take};

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::action::{Action, Leave};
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
    DoWhile(List, Guard),
}

#[derive(Default)]
struct Lines {
    lines: VecDeque<Line>,
    /// A bound on how deeply they nest.
    height: usize,
}

impl Lines {
    /// Moves the shorter of the two, so that a long chain of appends takes little time.
    fn append(&mut self, mut later: Lines) {
        self.height = self.height.max(later.height);
        if later.lines.len() > self.lines.len() {
            swap(&mut self.lines, &mut later.lines);
            later.lines.into_iter().rev().for_each(|line| self.lines.push_front(line));
        } else {
            self.lines.append(&mut later.lines);
        }
    }
}

pub(super) struct Outline {
    lists: PrimaryMap<List, Lines>,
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
            let mut lines = Lines::default();
            for shape in shapes {
                match shape {
                    Shape::Code(id) => outline.extend(graph, &mut lines, code(id)),
                    Shape::Select(id) => lines.lines.push_back(Line::Select(id)),
                    Shape::Jump(jump) => {
                        let jump = &structure.jumps[jump];
                        outline.extend(
                            graph,
                            &mut lines,
                            jump.via.iter().copied().filter_map(code),
                        );
                        lines.lines.extend(jump.selects.then_some(Line::Select(jump.target)));
                    }
                    Shape::If(guard, then, otherwise) => {
                        let sole = guard.selector.filter(|&(id, _)| selections[id] == 1);
                        let earlier =
                            sole.and_then(|(id, _)| outline.take_forwarding_test(&mut lines, id));
                        let rest = outline.take_arm_after_leave(graph, [then, otherwise]);
                        let line =
                            outline.conditional(graph, earlier.unwrap_or(guard), then, otherwise);
                        outline.extend(graph, &mut lines, line);
                        lines.append(rest);
                    }
                    Shape::While(guard, body) => {
                        let line = outline.looping(graph, guard, body);
                        outline.extend(graph, &mut lines, [line]);
                    }
                }
            }
            outline.lists.push(lines);
        }
        outline
    }

    pub(super) fn body(&self) -> List {
        self.lists.keys().next_back().expect("the body is a list")
    }

    pub(super) fn lines(&self, list: List) -> &VecDeque<Line> {
        &self.lists[list].lines
    }

    /// How deeply the body nests, as the parser counts.
    pub(super) fn height(&self) -> usize {
        self.lists[self.body()].height
    }

    fn sole_line(&self, list: List) -> Option<Line> {
        self.lines(list).front().copied().filter(|_| self.lines(list).len() == 1)
    }

    fn extend(&self, graph: &Graph, lines: &mut Lines, more: impl IntoIterator<Item = Line>) {
        for line in more {
            lines.height = lines.height.max(self.height_of(graph, line));
            lines.lines.push_back(line);
        }
    }

    /// If `lines` end in `if next = 1 then next := id`, removes that and gives its test, which
    /// can stand for `next = id`.
    fn take_forwarding_test(&self, lines: &mut Lines, id: NodeId) -> Option<Guard> {
        let Line::If(guard, then, _) = *lines.lines.back()? else { return None };
        let only_forwards = guard.condition.is_none()
            && matches!(self.sole_line(then), Some(Line::Select(selected)) if selected == id);
        only_forwards.then(|| lines.lines.pop_back()).map(|_| guard)
    }

    /// If one of `arms` ends in `return` or its kin, empties the other, which can follow the `if`.
    fn take_arm_after_leave(&mut self, graph: &Graph, mut arms: [List; 2]) -> Lines {
        let leaves = |list| matches!(self.lines(list).back(), Some(&Line::Code(id)) if graph.nodes[id].leave().is_some());
        arms.sort_by_key(|&arm| (!leaves(arm), self.lists[arm].height, self.lines(arm).len()));
        if leaves(arms[0]) { take(&mut self.lists[arms[1]]) } else { Lines::default() }
    }

    /// `while true do (S; if b then break)` is `do S while not b`.
    fn looping(&mut self, graph: &Graph, guard: Guard, body: List) -> Line {
        if let (Guard { selector: None, condition: None }, Some(&Line::If(last, then, _))) =
            (guard, self.lines(body).back())
            && let Guard { selector: None, condition: Some((condition, span)) } = last
            && let Some(Line::Code(id)) = self.sole_line(then)
            && let [(Action::Leave(Leave::Break), _)] = graph.nodes[id].code()
        {
            self.lists[body].lines.pop_back();
            return Line::DoWhile(body, Guard { condition: Some((!condition, span)), ..last });
        }
        Line::While(guard, body)
    }

    fn height_of(&self, graph: &Graph, line: Line) -> usize {
        let height = |list| self.lists[list].height;
        match line {
            Line::Code(id) => {
                graph.nodes[id].code().iter().any(|it| it.0 == Action::Diverge).into()
            }
            Line::Select(_) => 0,
            Line::While(_, body) | Line::DoWhile(body, _) => 1 + height(body),
            Line::If(_, then, otherwise) => {
                let is_chain = matches!(self.sole_line(otherwise), Some(Line::If(..)));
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
            return graph.trees.test_effects(condition).may_trap.then_some(straight);
        }
        let turned =
            Line::If(Guard { condition: Some((!condition, span)), ..guard }, otherwise, then);
        let choices = if is_empty(then) { [turned, straight] } else { [straight, turned] };
        choices.into_iter().min_by_key(|&line| self.height_of(graph, line).max(COMFORTABLE_HEIGHT))
    }
}
