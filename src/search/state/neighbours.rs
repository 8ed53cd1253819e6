//! Each stop's nearest stops.

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::model::Metres;
use crate::routing::{DEPOT, Node, Problem};
use crate::search::params::neighbours as params;

pub struct Neighbours {
    /// `width` for each node. Those of a base are never read.
    table: Vec<Node>,
    width: usize,
}

impl Neighbours {
    pub fn of(problem: &Problem) -> Self {
        let width = params::COUNT.min(problem.stop_count());
        let mut table = vec![DEPOT; width * problem.bases().len()];
        if problem.has_distance_table() {
            table.extend(problem.stops().flat_map(|stop| nearest_by_road(problem, stop, width)));
        } else {
            let at = |stop: Node| [problem.point(stop).x, problem.point(stop).y];
            let tree = RTree::bulk_load(problem.stops().map(|stop| GeomWithData::new(at(stop), stop)).collect());
            for stop in problem.stops() {
                let others = tree.nearest_neighbor_iter(at(stop)).map(|near| near.data).filter(|&near| near != stop);
                table.extend([stop].into_iter().chain(others).take(width));
            }
        }
        Self { table, width }
    }

    /// `stop` itself, then the others from the nearest on.
    #[inline]
    pub fn around(&self, stop: Node) -> &[Node] {
        debug_assert!(stop.is_stop());
        &self.table[stop.index() * self.width..][..self.width]
    }

    /// Up to `count` other stops, nearest first.
    #[inline]
    pub fn nearest(&self, stop: Node, count: usize) -> &[Node] {
        &self.around(stop)[1..self.width.min(count + 1)]
    }
}

/// By the distance there and back and by how their windows suit, beginning with `stop`.
fn nearest_by_road(problem: &Problem, stop: Node, count: usize) -> Vec<Node> {
    // Distance and node in one number sort several times faster than a tuple.
    const NODE_BITS: u32 = 24;
    const FARTHEST: i64 = i64::MAX >> NODE_BITS;
    let key = |other: Node| {
        let round_trip = problem.distance(stop, other) + problem.distance(other, stop);
        let mismatch = if problem.is_timed() { problem.mismatch(stop, other) } else { Metres::ZERO };
        let remoteness = if other == stop { 0 } else { 1 + (round_trip + mismatch).0.min(FARTHEST) as u64 };
        remoteness << NODE_BITS | other.index() as u64
    };
    let mut keys = problem.stops().map(key).collect_vec();
    keys.select_nth_unstable(count - 1);
    keys[..count].sort_unstable();
    keys[..count].iter().map(|&key| Node::stop(key as usize & ((1 << NODE_BITS) - 1))).collect()
}
