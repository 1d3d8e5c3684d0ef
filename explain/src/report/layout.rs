//! Arranges a flow graph in rows, with `layout-rs`.
//!
//! The crate orders each row and spreads it out. The heights of the rows are left to the browser,
//! since they depend on the facts that are shown.
//!
//! The crate is given an acyclic graph. A loop's header gets a *gate* above it, and each edge that
//! goes back gets a *turn* below its source. A link from the gate to the turn then reserves a lane
//! beside the loop, which the edge follows upward.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use layout::adt::dag::NodeHandle;
use layout::core::base::Orientation;
use layout::core::geometry::{Point, Position};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::optimizer::EdgeCrossOptimizer;
use layout::topo::placer::Placer;
use serde::Serialize;
use whilec_ir::Block;
use whilec_ir::flow::FlowGraph;
use whilec_validate::panics;

use crate::locations::blocks;

/// In CSS pixels.
const NODE_WIDTH: u32 = 340;
const NODE_GAP: f64 = 28.0;
const LANE_GAP: f64 = 22.0;
/// The crate takes time that is cubic in the length of a row and quadratic in their sum.
const MAX_ROW_LENGTH: usize = 32;
const MAX_SPOTS: usize = 2500;

#[derive(Serialize)]
pub(super) struct Layout {
    node_width: u32,
    /// Where each block lies.
    nodes: Vec<Spot>,
    edges: Vec<Edge>,
}

/// A row, and the distance of a centre from the left.
#[derive(Clone, Copy, Debug, Serialize)]
struct Spot {
    row: usize,
    x: i32,
}

#[derive(Serialize)]
struct Edge {
    from: usize,
    to: usize,
    /// The result of the test that leads this way.
    outcome: Option<bool>,
    /// A spot in each row that it crosses, down or up.
    via: Vec<Spot>,
}

impl Layout {
    /// The layout of `graph`, or why it has none.
    pub(super) fn of(graph: &impl FlowGraph) -> Result<Layout, String> {
        let plan = Plan::new(graph);
        let lengths = plan.row_lengths();
        if lengths.iter().any(|&it| it > MAX_ROW_LENGTH)
            || lengths.iter().sum::<usize>() > MAX_SPOTS
        {
            return Err("too many of its edges run side by side".to_owned());
        }
        let placed = panics::catch(|| plan.place()).map_err(|_| "no layout was found for it")?;
        let nodes = blocks(graph).map(|block| placed.spot(plan.boxes[block])).collect();
        let edges = plan.routes.iter().map(|route| {
            let via = match route.turn {
                Some(turn) => {
                    placed.between(plan.gates[route.to], turn).into_iter().rev().collect()
                }
                None => placed.down_to(&plan, route),
            };
            Edge { from: route.from.index(), to: route.to.index(), outcome: route.outcome, via }
        });
        Ok(Layout { node_width: NODE_WIDTH, nodes, edges: edges.collect() })
    }
}

/// A block, a gate or a turn. Every link leads to a higher number.
type Vertex = usize;

/// The acyclic graph that stands for a flow graph.
#[derive(Default)]
struct Plan {
    is_box: Vec<bool>,
    /// Sorted.
    links: Vec<(Vertex, Vertex)>,
    boxes: SecondaryMap<Block, Vertex>,
    /// Where the edges into each block lead: to its gate, or to itself if it needs none.
    gates: SecondaryMap<Block, Vertex>,
    routes: Vec<Route>,
}

struct Route {
    from: Block,
    to: Block,
    outcome: Option<bool>,
    turn: Option<Vertex>,
}

impl Plan {
    fn new(graph: &impl FlowGraph) -> Plan {
        let order = reverse_postorder(graph);
        let mut plan = Plan::default();
        for (position, &block) in order.iter().enumerate() {
            if order[position..].iter().any(|&later| graph.successors(later).contains(&block)) {
                let gate = plan.add_vertex(false);
                plan.links.push((gate, gate + 1));
                (plan.gates[block], plan.boxes[block]) = (gate, plan.add_vertex(true));
            } else {
                plan.boxes[block] = plan.add_vertex(true);
                plan.gates[block] = plan.boxes[block];
            }
        }
        for &from in &order {
            match *graph.successors(from) {
                [yes, no] if yes != no => {
                    plan.add_route(from, yes, Some(true));
                    plan.add_route(from, no, Some(false));
                }
                // A test that ends the program if it fails.
                [yes] if graph.is_final(from) => plan.add_route(from, yes, Some(true)),
                [to, ..] => plan.add_route(from, to, None),
                [] => {}
            }
        }
        plan.links.sort_by_key(|&(source, _)| source);
        plan
    }

    fn add_vertex(&mut self, is_box: bool) -> Vertex {
        self.is_box.push(is_box);
        self.is_box.len() - 1
    }

    fn add_route(&mut self, from: Block, to: Block, outcome: Option<bool>) {
        let (source, gate) = (self.boxes[from], self.gates[to]);
        let turn = (gate < source).then(|| self.add_vertex(false));
        match turn {
            Some(turn) => self.links.extend([(gate, turn), (source, turn)]),
            None => self.links.push((source, gate)),
        }
        self.routes.push(Route { from, to, outcome, turn });
    }

    /// How many vertices and links each row will hold, with each vertex as high as it can be.
    fn row_lengths(&self) -> Vec<usize> {
        let mut rows = vec![0; self.is_box.len()];
        for &(source, target) in &self.links {
            rows[target] = rows[target].max(rows[source] + 1);
        }
        let crossed =
            self.links.iter().flat_map(|&(source, target)| rows[source] + 1..rows[target]);
        let mut lengths = vec![0; rows.len()];
        rows.iter().copied().chain(crossed).for_each(|row| lengths[row] += 1);
        lengths
    }

    fn place(&self) -> Placed {
        let mut graph = VisualGraph::new(Orientation::TopToBottom);
        // The crate looks for cycles by listing all paths, which takes exponential time. Its own
        // checks are turned off, and since the links are sorted no search gets past its first node.
        graph.dag.set_validate(false);
        for &is_box in &self.is_box {
            let mut element = Element::empty_connector(Orientation::TopToBottom);
            if is_box {
                element.shape = ShapeKind::new_box("");
            }
            graph.add_node(element);
        }
        for &(source, target) in &self.links {
            graph.add_edge(Arrow::default(), source.into(), target.into());
        }
        graph.to_valid_dag();
        graph.split_long_edges(true);
        EdgeCrossOptimizer::new(&mut graph.dag).optimize();
        for node in graph.iter_nodes() {
            let (width, gap) = if graph.is_connector(node) {
                (1.0, LANE_GAP)
            } else {
                (NODE_WIDTH.into(), NODE_GAP)
            };
            let (size, halo) = (Point::new(width, 1.0), Point::splat(gap));
            *graph.pos_mut(node) = Position::new(Point::zero(), size, Point::zero(), halo);
        }
        Placer::new(&mut graph).layout(false);
        Placed { graph, vertex_count: self.is_box.len() }
    }
}

/// All blocks, also those that [`Cfg::order`](whilec_ir::cfg::Cfg::order) leaves out as unreachable.
/// An edge leads backward in this order only if it closes a cycle.
fn reverse_postorder(graph: &impl FlowGraph) -> Vec<Block> {
    let (mut order, mut seen) = (Vec::new(), EntitySet::new());
    for root in blocks(graph) {
        let mut path = Vec::from_iter(seen.insert(root).then_some(root));
        while let Some(&block) = path.last() {
            match graph.successors(block).iter().rev().find(|&&next| seen.insert(next)) {
                Some(&next) => path.push(next),
                None => order.extend(path.pop()),
            }
        }
    }
    order.reverse();
    order
}

/// The vertices of a plan in their places. After them come the spots that its links cross.
struct Placed {
    graph: VisualGraph,
    vertex_count: usize,
}

impl Placed {
    fn spot(&self, node: impl Into<NodeHandle>) -> Spot {
        let node = node.into();
        Spot { row: self.graph.dag.level(node), x: self.graph.pos(node).center().x.round() as i32 }
    }

    /// The spots that the link from `source` to `target` crosses.
    fn between(&self, source: Vertex, target: Vertex) -> Vec<Spot> {
        let follow = |&first: &NodeHandle| {
            let (mut crossed, mut node) = (Vec::new(), first);
            while node.get_index() >= self.vertex_count {
                crossed.push(node);
                node = self.graph.succ(node)[0];
            }
            (node.get_index() == target).then_some(crossed)
        };
        let crossed = self.graph.succ(source.into()).iter().find_map(follow);
        crossed.expect("every link is kept").into_iter().map(|node| self.spot(node)).collect()
    }

    /// The spots of an edge that leads down, through its target's gate if that has one.
    fn down_to(&self, plan: &Plan, route: &Route) -> Vec<Spot> {
        let gate = plan.gates[route.to];
        let mut spots = self.between(plan.boxes[route.from], gate);
        spots.extend((!plan.is_box[gate]).then(|| self.spot(gate)));
        spots
    }
}
