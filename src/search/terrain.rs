//! What the search looks up about a problem again and again: who is near whom, and what serving a stop alone costs.

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::model::Money;
use crate::routing::{DEPOT, Evaluator, KindId, Node, Problem};

const NEIGHBOURS: usize = 80;

pub struct Terrain<'p> {
    pub problem: &'p Problem,
    /// `width` for each node.
    neighbours: Vec<Node>,
    width: usize,
    alone: Vec<Vec<(KindId, Money)>>,
    service_pay: Vec<Money>,
}

impl<'p> Terrain<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        let width = NEIGHBOURS.min(problem.stop_count());
        let mut neighbours = vec![DEPOT; width];
        if problem.legs.are_tabulated() {
            neighbours.extend(problem.stops().flat_map(|stop| nearest_by_road(problem, stop, width)));
        } else {
            let at = |stop: Node| [problem[stop].point.x, problem[stop].point.y];
            let tree = RTree::bulk_load(problem.stops().map(|stop| GeomWithData::new(at(stop), stop)).collect());
            for stop in problem.stops() {
                let others = tree.nearest_neighbor_iter(at(stop)).map(|near| near.data).filter(|&near| near != stop);
                neighbours.extend([stop].into_iter().chain(others).take(width));
            }
        }
        let mut evaluator = Evaluator::new(problem);
        let alone =
            [Vec::new()].into_iter().chain(problem.stops().map(|stop| lone_duties(&mut evaluator, stop))).collect();
        let service_pay =
            [DEPOT].into_iter().chain(problem.stops()).map(|stop| problem.least_service_pay(stop)).collect();
        Self { problem, neighbours, width, alone, service_pay }
    }

    /// `stop` itself, then the others from the nearest on.
    #[inline]
    pub fn around(&self, stop: Node) -> &[Node] {
        &self.neighbours[stop.index() * self.width..][..self.width]
    }

    /// Up to `count` other stops, nearest first.
    #[inline]
    pub fn nearest(&self, stop: Node, count: usize) -> &[Node] {
        &self.around(stop)[1..self.width.min(count + 1)]
    }

    /// What putting `stop` on any duty is taken to cost at least.
    #[inline]
    pub fn least_price(&self, stop: Node) -> Money {
        self.service_pay[stop.index()]
    }

    /// The kinds that can serve `stop` on a duty of its own, cheapest first.
    #[inline]
    pub fn alone(&self, stop: Node) -> &[(KindId, Money)] {
        &self.alone[stop.index()]
    }
}

fn nearest_by_road(problem: &Problem, stop: Node, count: usize) -> Vec<Node> {
    // Distance and node in one number sort several times faster than a tuple.
    let round_trip =
        |other: Node| 1 + (problem.legs.distance(stop, other) + problem.legs.distance(other, stop)).0 as u64;
    let mut all = problem
        .stops()
        .map(|other| if other == stop { 0 } else { round_trip(other) << 24 } | u64::from(other.0))
        .collect_vec();
    all.select_nth_unstable(count - 1);
    all[..count].sort_unstable();
    all[..count].iter().map(|&key| Node(key as u32 & 0xff_ffff)).collect()
}

fn lone_duties(evaluator: &mut Evaluator, stop: Node) -> Vec<(KindId, Money)> {
    let nodes = [DEPOT, stop, DEPOT];
    let legal = evaluator.problem.kinds().filter_map(|kind| {
        let tally = evaluator.permits(kind, &nodes).then(|| evaluator.tally(kind, &nodes))?;
        tally.is_legal().then_some((kind, tally.cost))
    });
    legal.sorted_by(|a, b| a.1.total_cmp(&b.1)).collect()
}
