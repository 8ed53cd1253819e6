//! What the search looks up about a problem again and again: who is near whom, and what serving a stop alone costs.

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::model::Money;
use crate::routing::{DEPOT, Evaluator, KindId, Node, Problem};

const NEIGHBOURS: usize = 80;
/// A stop is first offered to the duties of this many nearest stops.
pub const INNER_RING: usize = 12;
/// An offer is fair if its detour costs less than this share of the drive to the edge of that ring.
const FAIR_DETOUR: f64 = 0.5;

pub struct Terrain<'p> {
    pub problem: &'p Problem,
    /// `width` for each node.
    neighbours: Vec<Node>,
    width: usize,
    alone: Vec<Vec<(KindId, Money)>>,
    benchmarks: Vec<Benchmarks>,
}

/// Prices to hold the offers for one stop against.
#[derive(Clone, Copy, Default)]
struct Benchmarks {
    least: Money,
    fair: Money,
    lone: Money,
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
        let alone: Vec<Vec<_>> =
            [Vec::new()].into_iter().chain(problem.stops().map(|stop| lone_duties(&mut evaluator, stop))).collect();
        let benchmarks = problem.stops().map(|stop| {
            let edge = problem.legs.leg(stop, neighbours[stop.index() * width + INNER_RING.min(width - 1)]);
            let drives = problem.kinds().map(|kind| &problem[kind].spec);
            let drives = drives.map(|spec| spec.distance_rate * edge.distance + spec.duty_rate * edge.time);
            let least = problem.least_service_pay(stop);
            Benchmarks {
                least,
                fair: least + drives.fold(Money::INFINITE, Money::min) * FAIR_DETOUR,
                lone: alone[stop.index()].first().map_or(Money::INFINITE, |&(_, price)| price),
            }
        });
        let benchmarks = [Benchmarks::default()].into_iter().chain(benchmarks).collect();
        Self { problem, neighbours, width, alone, benchmarks }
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
        self.benchmarks[stop.index()].least
    }

    /// An offer below this is hardly beaten by a duty that has no stop in the inner ring.
    #[inline]
    pub fn fair_price(&self, stop: Node) -> Money {
        self.benchmarks[stop.index()].fair
    }

    /// The first price of [`Self::alone`], without following its pointer.
    #[inline]
    pub fn lone_price(&self, stop: Node) -> Money {
        self.benchmarks[stop.index()].lone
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
    let legal = evaluator.problem.kinds().filter_map(|kind| Some((kind, evaluator.legal_cost(kind, &nodes)?)));
    legal.sorted_by(|a, b| a.1.total_cmp(&b.1)).collect()
}
