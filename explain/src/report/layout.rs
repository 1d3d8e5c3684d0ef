//! Arranges a flow graph in rows, with `layout-rs`.
//!
//! The crate orders each row and spreads it out. The heights of the rows are left to the browser,
//! since they depend on the facts that are shown.
//!
//! The crate is given an acyclic graph. A loop's header gets a dummy vertex above it, and each back
//! edge a dummy vertex below its source. A link from the upper to the lower then reserves a lane
//! beside the loop, which the edge follows upward.

use cranelift_entity::{EntityRef, SecondaryMap};
use layout::adt::dag::NodeHandle;
use layout::core::base::Orientation;
use layout::core::geometry::{Point, Position};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::optimizer::EdgeCrossOptimizer;
use layout::topo::placer::Placer;
use serde::Serialize;
use whilec_ir::Block;
use whilec_ir::cfg::reverse_postorder;
use whilec_ir::flow::FlowGraph;
use whilec_validate::panics;

use crate::locations::blocks;

/// In CSS pixels.
const NODE_WIDTH: u32 = 340;
const NODE_GAP: f64 = 28.0;
const LANE_GAP: f64 = 22.0;
/// The crate takes time that is cubic in the length of a row and quadratic in their sum.
const MAX_ROW_LENGTH: usize = 32;
const MAX_POINTS: usize = 2500;

#[derive(Serialize)]
pub(super) struct Layout {
    node_width: u32,
    /// Where each block lies.
    nodes: Vec<GridPoint>,
    edges: Vec<Edge>,
}

/// A row, and the distance of a centre from the left.
#[derive(Clone, Copy, Debug, Serialize)]
struct GridPoint {
    row: usize,
    x: i32,
}

#[derive(Serialize)]
struct Edge {
    from: usize,
    to: usize,
    /// The result of the test that leads this way.
    outcome: Option<bool>,
    /// A point in each row that it crosses, down or up.
    via: Vec<GridPoint>,
}

impl Layout {
    /// The layout of `graph`, or why it has none. `first_outcome` is the result of a block's test
    /// that leads to its first successor.
    pub(super) fn of(
        graph: &impl FlowGraph,
        first_outcome: impl Fn(Block) -> bool,
    ) -> Result<Layout, String> {
        let dag = Dag::new(graph, first_outcome);
        let lengths = dag.row_lengths();
        if lengths.iter().any(|&it| it > MAX_ROW_LENGTH)
            || lengths.iter().sum::<usize>() > MAX_POINTS
        {
            return Err("too many of its edges run side by side".to_owned());
        }
        let placed = panics::catch(|| dag.place()).map_err(|_| "no layout was found for it")?;
        let nodes = blocks(graph).map(|block| placed.point(dag.boxes[block])).collect();
        let edges = dag.routes.iter().map(|route| {
            let via = match route.lower_dummy {
                Some(dummy) => {
                    placed.between(dag.entries[route.to], dummy).into_iter().rev().collect()
                }
                None => placed.down_to(&dag, route),
            };
            Edge { from: route.from.index(), to: route.to.index(), outcome: route.outcome, via }
        });
        Ok(Layout { node_width: NODE_WIDTH, nodes, edges: edges.collect() })
    }
}

/// A block or a dummy. Every link leads to a higher number.
type Vertex = usize;

/// The acyclic graph that stands for a flow graph.
#[derive(Default)]
struct Dag {
    is_box: Vec<bool>,
    /// Sorted.
    links: Vec<(Vertex, Vertex)>,
    boxes: SecondaryMap<Block, Vertex>,
    /// Where the edges into each block lead: to the dummy above it, or to itself if it has none.
    entries: SecondaryMap<Block, Vertex>,
    routes: Vec<Route>,
}

struct Route {
    from: Block,
    to: Block,
    outcome: Option<bool>,
    /// For a back edge, the dummy below its source.
    lower_dummy: Option<Vertex>,
}

impl Dag {
    fn new(graph: &impl FlowGraph, first_outcome: impl Fn(Block) -> bool) -> Dag {
        let order = reverse_postorder(graph);
        let mut dag = Dag::default();
        for (position, &block) in order.iter().enumerate() {
            if order[position..].iter().any(|&later| graph.successors(later).contains(&block)) {
                let dummy = dag.add_vertex(false);
                dag.links.push((dummy, dummy + 1));
                (dag.entries[block], dag.boxes[block]) = (dummy, dag.add_vertex(true));
            } else {
                dag.boxes[block] = dag.add_vertex(true);
                dag.entries[block] = dag.boxes[block];
            }
        }
        for &from in &order {
            match *graph.successors(from) {
                [yes, no] if yes != no => {
                    dag.add_route(from, yes, Some(true));
                    dag.add_route(from, no, Some(false));
                }
                // A test that ends the program on its other result.
                [to] if graph.is_final(from) => dag.add_route(from, to, Some(first_outcome(from))),
                [to, ..] => dag.add_route(from, to, None),
                [] => {}
            }
        }
        dag.links.sort_by_key(|&(source, _)| source);
        dag
    }

    fn add_vertex(&mut self, is_box: bool) -> Vertex {
        self.is_box.push(is_box);
        self.is_box.len() - 1
    }

    fn add_route(&mut self, from: Block, to: Block, outcome: Option<bool>) {
        let (source, entry) = (self.boxes[from], self.entries[to]);
        let lower_dummy = (entry < source).then(|| self.add_vertex(false));
        match lower_dummy {
            Some(dummy) => self.links.extend([(entry, dummy), (source, dummy)]),
            None => self.links.push((source, entry)),
        }
        self.routes.push(Route { from, to, outcome, lower_dummy });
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

    fn place(&self) -> PlacedDag {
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
        PlacedDag { graph, vertex_count: self.is_box.len() }
    }
}

/// The vertices of a [`Dag`] in their places. After them come the points that its links cross.
struct PlacedDag {
    graph: VisualGraph,
    vertex_count: usize,
}

impl PlacedDag {
    fn point(&self, node: impl Into<NodeHandle>) -> GridPoint {
        let node = node.into();
        GridPoint {
            row: self.graph.dag.level(node),
            x: self.graph.pos(node).center().x.round() as i32,
        }
    }

    /// The points that the link from `source` to `target` crosses.
    fn between(&self, source: Vertex, target: Vertex) -> Vec<GridPoint> {
        let follow = |&first: &NodeHandle| {
            let (mut crossed, mut node) = (Vec::new(), first);
            while node.get_index() >= self.vertex_count {
                crossed.push(node);
                node = self.graph.succ(node)[0];
            }
            (node.get_index() == target).then_some(crossed)
        };
        let crossed = self.graph.succ(source.into()).iter().find_map(follow);
        crossed.expect("every link is kept").into_iter().map(|node| self.point(node)).collect()
    }

    /// The points of an edge that leads down, through the dummy above its target if there is one.
    fn down_to(&self, dag: &Dag, route: &Route) -> Vec<GridPoint> {
        let entry = dag.entries[route.to];
        let mut points = self.between(dag.boxes[route.from], entry);
        points.extend((!dag.is_box[entry]).then(|| self.point(entry)));
        points
    }
}
