//! New solutions from old ones. A child is feasible but incomplete, and a short cooling repairs it.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::metaheuristic::Random;
use crate::routing::{Evaluator, Node, Problem, Route, Solution};
use crate::search::params::memetic as params;
use crate::search::ruin_recreate::FleetPolicy;
use crate::search::state::instance::Instance;

pub struct Child {
    pub solution: Solution,
    /// Stops whose duty is new, gone or on another vehicle.
    pub changed: Vec<Node>,
    /// For putting in the missing stops.
    pub policy: FleetPolicy,
}

impl Child {
    /// After Nagata and Kobayashi's selective route exchange: some neighbouring routes of `mate` take the place
    /// of those in `parent` that served the same stops. `None` if `mate` has no route to offer.
    pub fn by_srex(problem: &Problem, parent: &Solution, mate: &Solution, rng: &mut Random) -> Option<Self> {
        let mut overlap = Overlap::new(problem, parent);
        let mut offered = mate.routes.iter().filter(|route| !overlap.parent_has(route)).collect_vec();
        let most = rng.random_range(1..=offered.len().div_ceil(2).clamp(2, params::MOST_CROSSED));

        // Any route first, and then each time the one that best takes up what those so far have left over.
        let mut routes = Vec::new();
        let mut next = Some((0..offered.len()).choose(rng)?);
        while let Some(index) = next.filter(|_| routes.len() < most) {
            let route = offered.swap_remove(index);
            overlap.take(route);
            routes.push(route.clone());
            let fits = offered.iter().map(|route| overlap.fit(route)).enumerate().filter(|&(_, fit)| fit > 0.0);
            next = fits.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index);
        }

        // The parent's routes that lost most are dropped, and the others just lose the stops taken.
        let mut dropped = overlap.most_cut();
        let equal_duties = rng.random_bool(params::EQUAL_DUTIES_CHANCE);
        dropped.truncate(if equal_duties { routes.len() } else { overlap.count_for_equal_stops(&dropped) });
        let gone = dropped.iter().map(|&index| &parent.routes[index]);
        let mut changed = routes.iter().chain(gone).flat_map(Route::stops).collect_vec();
        let kept = (0..parent.routes.len()).filter(|index| !dropped.contains(index));
        routes.extend(kept.filter_map(|index| parent.routes[index].keeping(|stop| !overlap.is_taken[stop.index()])));
        let solution = find_vehicles(problem, routes, &mut changed);
        Some(Self { solution, changed, policy: FleetPolicy::ChangeClasses })
    }

    /// `parent` without a few neighbouring routes, to be served by some other choice of vehicles.
    pub fn by_mutation(instance: &Instance, parent: &Solution, rng: &mut Random) -> Self {
        let mut solution = parent.clone();
        let count = rng.random_range(1..=params::MOST_DROPPED);
        let drop_route_of = |stop: &Node| {
            let index = solution.routes.iter().position(|route| route.nodes.contains(stop))?;
            Some(solution.routes.swap_remove(index).stops().collect_vec())
        };
        let near = instance.neighbours.around(instance.random_stop(rng));
        let changed = near.iter().filter_map(drop_route_of).take(count).concat();
        let policy = instance.problem.classes().choose(rng).map_or(FleetPolicy::ChangeClasses, FleetPolicy::Prefer);
        Self { solution, changed, policy }
    }
}

/// What the routes taken from a mate cut out of a parent's.
struct Overlap<'a> {
    parent: &'a Solution,
    /// By node, its route in the parent.
    route_of: Vec<Option<usize>>,
    is_taken: Vec<bool>,
    /// By route of the parent, its stops, and how many of them are taken.
    sizes: Vec<usize>,
    lost: Vec<usize>,
}

impl<'a> Overlap<'a> {
    fn new(problem: &Problem, parent: &'a Solution) -> Self {
        let mut route_of = vec![None; problem.node_count()];
        for (index, route) in parent.routes.iter().enumerate() {
            for stop in route.stops() {
                route_of[stop.index()] = Some(index);
            }
        }
        let sizes = parent.routes.iter().map(|route| route.stops().count()).collect_vec();
        Self { parent, is_taken: vec![false; route_of.len()], route_of, lost: vec![0; sizes.len()], sizes }
    }

    /// Whether the parent serves the same stops with the same class.
    fn parent_has(&self, route: &Route) -> bool {
        let own = route.stops().map(|stop| self.route_of[stop.index()]).all_equal_value().ok().flatten();
        own.is_some_and(|own| self.parent.routes[own].class == route.class && self.sizes[own] == route.stops().count())
    }

    fn take(&mut self, route: &Route) {
        for stop in route.stops() {
            self.is_taken[stop.index()] = true;
            if let Some(own) = self.route_of[stop.index()] {
                self.lost[own] += 1;
            }
        }
    }

    fn share_lost(&self, own: usize) -> f64 {
        self.lost[own] as f64 / self.sizes[own] as f64
    }

    /// How well `route` takes up what is left of the routes already cut.
    fn fit(&self, route: &Route) -> f64 {
        let owners = route.stops().filter_map(|stop| self.route_of[stop.index()]);
        owners.map(|own| self.share_lost(own)).sum::<f64>() / route.stops().count() as f64
    }

    /// The parent's routes that have lost stops, from the greatest share down.
    fn most_cut(&self) -> Vec<usize> {
        let cut = (0..self.lost.len()).filter(|&own| self.lost[own] > 0);
        cut.sorted_by(|&a, &b| self.share_lost(b).total_cmp(&self.share_lost(a))).collect()
    }

    /// How many of `routes` come nearest to having as many stops as were taken.
    fn count_for_equal_stops(&self, routes: &[usize]) -> usize {
        let mut missing: usize = self.lost.iter().sum();
        let comes_nearer = |&&own: &&usize| {
            let comes_nearer = 2 * missing > self.sizes[own];
            missing = missing.saturating_sub(self.sizes[own]);
            comes_nearer
        };
        routes.iter().take_while(comes_nearer).count()
    }
}

/// Each route keeps its class while that lasts, and else takes the cheapest spare one or is dropped.
/// So is one that a cut has made infeasible, as it can where a detour is quicker than the direct road.
fn find_vehicles(problem: &Problem, wanted: Vec<Route>, changed: &mut Vec<Node>) -> Solution {
    let (mut evaluator, mut spare) = (Evaluator::new(problem), problem.vehicle_counts());
    let (mut routes, mut waiting) = (Vec::new(), Vec::new());
    for route in wanted {
        if spare[route.class.0] > 0 && evaluator.feasible_cost(route.class, &route.nodes).is_some() {
            spare[route.class.0] -= 1;
            routes.push(route);
        } else {
            waiting.push(route);
        }
    }
    for route in waiting {
        changed.extend(route.stops());
        let classes = problem.classes().filter(|&class| spare[class.0] > 0);
        let able = classes.filter_map(|class| Some((class, evaluator.feasible_cost(class, &route.nodes)?)));
        if let Some((class, _)) = able.min_by(|a, b| a.1.total_cmp(&b.1)) {
            spare[class.0] -= 1;
            routes.push(Route { class, ..route });
        }
    }
    Solution { routes }
}
