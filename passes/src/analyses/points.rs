//! A dense numbering of the reachable statements, for side tables.

use cranelift_entity::{EntityRef, SecondaryMap, entity_impl};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location};

/// A reachable statement. Points rise in the order of the blocks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Point(u32);
entity_impl!(Point, "point");

pub(crate) struct Points {
    starts: SecondaryMap<Block, u32>,
    count: usize,
}

impl Points {
    /// Numbers the statements of `graph`, and shows each to `visit`.
    #[inline]
    pub(crate) fn number(graph: &impl FlowGraph, mut visit: impl FnMut(Point, Location)) -> Points {
        let mut points = Points { starts: SecondaryMap::new(), count: 0 };
        points.starts.resize(graph.block_count());
        for &block in graph.cfg().order() {
            points.starts[block] = points.count as u32;
            for index in 0..graph.statement_count(block) {
                visit(Point::new(points.count), Location::new(block, index));
                points.count += 1;
            }
        }
        points
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn of(&self, at: Location) -> Point {
        Point::new(self.starts[at.block()] as usize + at.index())
    }
}
