//! What the search looks up about a problem again and again: who is near whom, and what serving a stop alone costs.

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::model::Money;
use crate::routing::{ClassId, DEPOT, Evaluator, Node, Problem};

const NEIGHBOURS: usize = 80;
/// A stop is offered to the duties of so many nearest stops, ring after ring, and last to those of all its
/// neighbours. That ends at an offer whose detour costs less than this share of the drive to the ring's edge.
const RINGS: [(usize, f64); 2] = [(12, 0.35), (36, 1.0)];

pub struct Instance<'p> {
    pub problem: &'p Problem,
    /// `width` for each node.
    neighbours: Vec<Node>,
    width: usize,
    alone: Vec<Vec<(ClassId, Money)>>,
    benchmarks: Vec<Benchmarks>,
}

/// Prices to hold the offers for one stop against.
#[derive(Clone, Copy, Default)]
struct Benchmarks {
    least: Money,
    fair: [Money; RINGS.len()],
    lone: Money,
}

impl<'p> Instance<'p> {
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
            let least = problem.least_service_pay(stop);
            let fair = |(ring, share): (usize, f64)| {
                let edge = problem.legs.leg(stop, neighbours[stop.index() * width + ring.min(width - 1)]);
                let drives = problem.classes().map(|class| &problem[class].spec);
                let drives = drives.map(|spec| spec.distance_rate * edge.distance + spec.duty_rate * edge.time);
                least + drives.fold(Money::INFINITE, Money::min) * share
            };
            Benchmarks {
                least,
                fair: RINGS.map(fair),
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

    /// The stops around `stop` in rings, each with the price below which no duty farther out is likely to go.
    #[inline]
    pub fn rings(&self, stop: Node) -> [(&[Node], Money); RINGS.len() + 1] {
        let (around, fair) = (self.around(stop), self.benchmarks[stop.index()].fair);
        let [inner, outer] = RINGS.map(|(ring, _)| around.len().min(ring + 1));
        [(&around[1..inner], fair[0]), (&around[inner..outer], fair[1]), (&around[outer..], Money::INFINITE)]
    }

    /// The first price of [`Self::alone`], without following its pointer.
    #[inline]
    pub fn lone_price(&self, stop: Node) -> Money {
        self.benchmarks[stop.index()].lone
    }

    /// The classes that can serve `stop` on a duty of its own, cheapest first.
    #[inline]
    pub fn alone(&self, stop: Node) -> &[(ClassId, Money)] {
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

fn lone_duties(evaluator: &mut Evaluator, stop: Node) -> Vec<(ClassId, Money)> {
    let nodes = [DEPOT, stop, DEPOT];
    let feasible =
        evaluator.problem.classes().filter_map(|class| Some((class, evaluator.feasible_cost(class, &nodes)?)));
    feasible.sorted_by(|a, b| a.1.total_cmp(&b.1)).collect()
}
