//! Duties that were part of good solutions, kept for set partitioning to recombine.

use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::Money;
use crate::routing::{ClassId, Duty, Evaluator, Node, Problem, Route, Solution};
use crate::search::params::pool as params;

#[derive(Clone)]
pub struct PooledRoute {
    pub route: Route,
    pub cost: Money,
    /// The cost of the best solution that it was seen in.
    solution_cost: Money,
}

/// The cheapest known route for each set of stops and class of vehicle.
#[derive(Clone, Default)]
pub struct RoutePool {
    routes: FxHashMap<u64, PooledRoute>,
}

impl RoutePool {
    pub fn routes(&self) -> impl Iterator<Item = &PooledRoute> {
        self.routes.values()
    }

    /// Passes over a duty that is empty or infeasible.
    pub fn add(&mut self, duty: &Duty, solution_cost: Money) {
        if !duty.is_empty() && duty.evaluation().is_feasible() {
            self.keep(key(duty.class(), duty.stops()), duty.evaluation().cost, solution_cost, || duty.route());
        }
    }

    /// The duties of a cooling's best solution are kept before any other.
    pub fn add_best(&mut self, problem: &Problem, solution: &Solution) {
        let mut evaluator = Evaluator::new(problem);
        for route in &solution.routes {
            self.add(&evaluator.duty(route), Money::ZERO);
        }
    }

    pub fn absorb(&mut self, other: Self) {
        for (key, PooledRoute { route, cost, solution_cost }) in other.routes {
            self.keep(key, cost, solution_cost, || route);
        }
    }

    /// Down to its usual size, by forgetting the routes of the worst solutions.
    pub fn shrink(&mut self) {
        let routes = self.routes.drain();
        let ranked = routes.sorted_by(|a, b| a.1.solution_cost.total_cmp(&b.1.solution_cost).then(a.0.cmp(&b.0)));
        self.routes = ranked.take(params::MOST_DUTIES).collect();
    }

    fn keep(&mut self, key: u64, cost: Money, solution_cost: Money, route: impl FnOnce() -> Route) {
        match self.routes.entry(key) {
            Entry::Vacant(place) => _ = place.insert(PooledRoute { route: route(), cost, solution_cost }),
            Entry::Occupied(known) => {
                let known = known.into_mut();
                known.solution_cost = known.solution_cost.min(solution_cost);
                if cost < known.cost - Money::NOISE {
                    (known.route, known.cost) = (route(), cost);
                }
            }
        }
        if self.routes.len() >= 2 * params::MOST_DUTIES {
            self.shrink();
        }
    }
}

/// A sum of hashes, and so the same for any order of the same stops. A collision only loses a route.
fn key(class: ClassId, stops: impl Iterator<Item = Node>) -> u64 {
    let hash = |value: u64| {
        let value = value.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (value ^ (value >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
    };
    stops.fold(hash(!(class.0 as u64)), |sum, stop| sum.wrapping_add(hash(stop.index() as u64)))
}
