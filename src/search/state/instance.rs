//! A problem, with what the search works out about it once and then looks up again and again.

use itertools::Itertools;
use rand::RngExt;

use super::neighbours::Neighbours;
use crate::metaheuristic::Random;
use crate::model::Money;
use crate::routing::{ClassId, DEPOT, Evaluator, Node, Problem};
use crate::search::params::neighbours::RINGS;
use crate::search::params::{prizes, thorough};

pub struct Instance<'p> {
    pub problem: &'p Problem,
    pub neighbours: Neighbours,
    /// By node.
    solo_costs: Vec<Vec<(ClassId, Money)>>,
    /// By node.
    reference_prices: Vec<ReferencePrices>,
}

/// Prices to hold the insertions of one stop against.
#[derive(Clone, Copy, Default)]
struct ReferencePrices {
    least: Money,
    /// By ring.
    good_enough: [Money; RINGS.len()],
    cheapest_solo: Money,
}

impl<'p> Instance<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        let (neighbours, mut evaluator) = (Neighbours::of(problem), Evaluator::new(problem));
        let mut solo_costs = vec![Vec::new(); problem.node_count()];
        let mut reference_prices = vec![ReferencePrices::default(); problem.node_count()];
        for stop in problem.stops() {
            let solo_cost = |class| Some((class, evaluator.feasible_cost(class, &[DEPOT, stop, DEPOT])?));
            let solo = problem.classes().filter_map(solo_cost).sorted_by(|a, b| a.1.total_cmp(&b.1)).collect_vec();
            let (least, around) = (problem.least_service_cost(stop), neighbours.around(stop));
            let good_enough = |(ring, share): (usize, f64)| {
                let edge = around[ring.min(around.len() - 1)];
                least + problem.least_leg_cost(stop, edge) * share
            };
            let cheapest_solo = solo.first().map_or(Money::INFINITE, |&(_, cost)| cost);
            reference_prices[stop.index()] =
                ReferencePrices { least, good_enough: RINGS.map(good_enough), cheapest_solo };
            solo_costs[stop.index()] = solo;
        }
        Self { problem, neighbours, solo_costs, reference_prices }
    }

    pub fn random_stop(&self, rng: &mut Random) -> Node {
        self.problem.nth_stop(rng.random_range(0..self.problem.stop_count() as u32) as usize)
    }

    /// What putting `stop` on any duty is taken to cost at least.
    #[inline]
    pub fn least_price(&self, stop: Node) -> Money {
        self.reference_prices[stop.index()].least
    }

    /// The stops around `stop` in rings, each with the price below which no duty farther out is likely to go.
    #[inline]
    pub fn rings(&self, stop: Node) -> [(&[Node], Money); RINGS.len() + 1] {
        let (around, prices) = (self.neighbours.around(stop), self.reference_prices[stop.index()].good_enough);
        let [inner, outer] = RINGS.map(|(ring, _)| around.len().min(ring + 1));
        [(&around[1..inner], prices[0]), (&around[inner..outer], prices[1]), (&around[outer..], Money::INFINITE)]
    }

    /// The classes that can serve `stop` on a duty of its own, cheapest first.
    #[inline]
    pub fn solo_costs(&self, stop: Node) -> &[(ClassId, Money)] {
        &self.solo_costs[stop.index()]
    }

    /// The first of [`Self::solo_costs`], without following its pointer. Infinite if there is none.
    #[inline]
    pub fn cheapest_solo(&self, stop: Node) -> Money {
        self.reference_prices[stop.index()].cheapest_solo
    }

    pub fn can_be_served_alone(&self, stop: Node) -> bool {
        !self.solo_costs(stop).is_empty()
    }

    /// If many stops of the highest priority among `unassigned` could be served alone, one of them.
    pub fn shortage(&self, unassigned: &[Node]) -> Option<Node> {
        let servable = unassigned.iter().copied().filter(|&stop| self.can_be_served_alone(stop));
        let highest = servable.min_set_by_key(|&stop| self.problem.by_priority(stop));
        let is_unlocked = |&stop: &Node| self.problem.priorities_after(stop, stop).is_some();
        highest.first().copied().filter(|_| highest.len() >= prizes::SHORTAGE).filter(is_unlocked)
    }

    /// Whether the shortage is so great that the fleet will hardly serve all stops.
    pub fn is_hopeless(&self, unassigned: &[Node]) -> bool {
        let servable = unassigned.iter().filter(|&&stop| self.can_be_served_alone(stop)).count();
        servable as f64 > prizes::HOPELESS * self.problem.stop_count() as f64 && self.shortage(unassigned).is_some()
    }

    /// Other stops can lead around a slow road, or give the break a place. They cannot make goods smaller.
    pub fn might_be_served(&self, stop: Node) -> bool {
        self.problem.classes().any(|class| self.problem.can_carry(class, stop))
    }
}

pub fn has_choices(problem: &Problem) -> bool {
    problem.stop_count() > 0 && problem.classes().len() > 0
}

/// Whether only capacity limits equal vehicles.
pub fn is_plain(problem: &Problem) -> bool {
    !problem.is_timed() && !problem.has_mixed_fleet()
}

/// The share of its work that a search does thoroughly. The fewer the stops, the sooner quick steps all end alike.
pub fn thoroughness(problem: &Problem) -> f64 {
    (thorough::STOPS / problem.stop_count() as f64).powi(2).min(thorough::HIGHEST_SHARE)
}
