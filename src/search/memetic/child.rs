//! New solutions from old ones. A child is feasible but incomplete, and the annealing heals it.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::metaheuristic::Random;
use crate::routing::{ClassId, Evaluator, Node, Problem, Route, Solution};
use crate::search::any_stop;
use crate::search::state::instance::Instance;

/// The most duties that a crossing brings in, and that an uprooting takes out.
const MOST_CROSSED: usize = 6;
const MOST_UPROOTED: usize = 2;

pub struct Child {
    pub solution: Solution,
    /// Stops whose duty is new, gone or on another vehicle.
    pub disturbed: Vec<Node>,
    /// The class that the missing stops should start new duties on.
    pub favourite: Option<ClassId>,
}

impl Child {
    /// Some neighbouring duties of `mate` take the place of those in `parent` that served the same stops
    /// (after Nagata and Kobayashi's selective route exchange). `None` if `mate` has no duty to offer.
    pub fn crossed(problem: &Problem, parent: &Solution, mate: &Solution, rng: &mut Random) -> Option<Self> {
        let mut overlap = Overlap::new(problem, parent);
        let mut offered = mate.routes.iter().filter(|route| !overlap.has(route)).collect_vec();
        let most = rng.random_range(1..=offered.len().div_ceil(2).clamp(2, MOST_CROSSED));
        let (mut taken, mut next) = (Vec::new(), Some((0..offered.len()).choose(rng)?));
        while let Some(index) = next.filter(|_| taken.len() < most) {
            let route = offered.swap_remove(index);
            overlap.take(route);
            taken.push(route.clone());
            let fits = offered.iter().map(|route| overlap.fit(route)).enumerate().filter(|&(_, fit)| fit > 0.0);
            next = fits.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index);
        }
        let mut dropped = overlap.most_cut();
        dropped.truncate(if rng.random_bool(0.5) { taken.len() } else { overlap.count_making_up(&dropped) });

        let gone = dropped.iter().map(|&index| &parent.routes[index]);
        let mut disturbed = taken.iter().chain(gone).flat_map(Route::stops).collect_vec();
        let kept = (0..parent.routes.len()).filter(|index| !dropped.contains(index));
        taken.extend(kept.filter_map(|index| overlap.remainder(index)));
        let solution = find_vehicles(problem, taken, &mut disturbed);
        Some(Self { solution, disturbed, favourite: None })
    }

    /// `parent` without a few neighbouring duties, to be served by some other choice of vehicles.
    pub fn uprooted(instance: &Instance, parent: &Solution, rng: &mut Random) -> Self {
        let (problem, mut solution) = (instance.problem, parent.clone());
        let count = rng.random_range(1..=MOST_UPROOTED);
        let uproot = |stop: &Node| {
            let index = solution.routes.iter().position(|route| route.nodes.contains(stop))?;
            Some(solution.routes.swap_remove(index).stops().collect_vec())
        };
        let disturbed = instance.around(any_stop(problem, rng)).iter().filter_map(uproot).take(count).concat();
        Self { solution, disturbed, favourite: problem.classes().choose(rng) }
    }
}

/// What the duties taken from a mate cut out of a parent's.
struct Overlap<'a> {
    parent: &'a Solution,
    /// By node, its duty in the parent.
    homes: Vec<Option<usize>>,
    is_taken: Vec<bool>,
    /// By duty of the parent, its stops, and how many of them are taken.
    sizes: Vec<usize>,
    lost: Vec<usize>,
}

impl<'a> Overlap<'a> {
    fn new(problem: &Problem, parent: &'a Solution) -> Self {
        let mut homes = vec![None; problem.stop_count() + 1];
        for (index, route) in parent.routes.iter().enumerate() {
            route.stops().for_each(|stop| homes[stop.index()] = Some(index));
        }
        let sizes = parent.routes.iter().map(|route| route.stops().count()).collect_vec();
        Self { parent, is_taken: vec![false; homes.len()], homes, lost: vec![0; sizes.len()], sizes }
    }

    /// Whether the parent serves the same stops with the same class of vehicle.
    fn has(&self, route: &Route) -> bool {
        let home = route.stops().map(|stop| self.homes[stop.index()]).all_equal_value().ok().flatten();
        home.is_some_and(|home| {
            self.parent.routes[home].class == route.class && self.sizes[home] == route.stops().count()
        })
    }

    fn take(&mut self, route: &Route) {
        for stop in route.stops() {
            self.is_taken[stop.index()] = true;
            self.homes[stop.index()].into_iter().for_each(|home| self.lost[home] += 1);
        }
    }

    fn share_lost(&self, duty: usize) -> f64 {
        self.lost[duty] as f64 / self.sizes[duty] as f64
    }

    /// How well `route` takes up what is left of the duties already cut.
    fn fit(&self, route: &Route) -> f64 {
        let homes = route.stops().filter_map(|stop| self.homes[stop.index()]);
        homes.map(|home| self.share_lost(home)).sum::<f64>() / route.stops().count() as f64
    }

    /// The duties that have lost stops, from the greatest share down.
    fn most_cut(&self) -> Vec<usize> {
        let cut = (0..self.lost.len()).filter(|&duty| self.lost[duty] > 0);
        cut.sorted_by(|&a, &b| self.share_lost(b).total_cmp(&self.share_lost(a))).collect()
    }

    /// How many of `duties` come nearest to having as many stops as were taken.
    fn count_making_up(&self, duties: &[usize]) -> usize {
        let mut owed: usize = self.lost.iter().sum();
        let is_owed = |&&duty: &&usize| {
            let is_owed = 2 * owed > self.sizes[duty];
            owed = owed.saturating_sub(self.sizes[duty]);
            is_owed
        };
        duties.iter().take_while(is_owed).count()
    }

    fn remainder(&self, duty: usize) -> Option<Route> {
        let Route { class, nodes } = &self.parent.routes[duty];
        let nodes = nodes.iter().copied().filter(|node| !self.is_taken[node.index()]).dedup().collect_vec();
        (nodes.len() > 1).then_some(Route { class: *class, nodes })
    }
}

/// Each route keeps its class while that lasts, and else takes the cheapest spare one or is dropped.
/// So is one that a cut has made infeasible, as it can where a detour is quicker than the direct road.
fn find_vehicles(problem: &Problem, wanted: Vec<Route>, disturbed: &mut Vec<Node>) -> Solution {
    let (mut evaluator, mut spare) =
        (Evaluator::new(problem), problem.classes().map(|class| problem[class].count).collect_vec());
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
        disturbed.extend(route.stops());
        let classes = problem.classes().filter(|&class| spare[class.0] > 0);
        let able = classes.filter_map(|class| Some((class, evaluator.feasible_cost(class, &route.nodes)?)));
        if let Some((class, _)) = able.min_by(|a, b| a.1.total_cmp(&b.1)) {
            spare[class.0] -= 1;
            routes.push(Route { class, ..route });
        }
    }
    Solution { routes }
}
