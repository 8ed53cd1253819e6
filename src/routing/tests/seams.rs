//! What a problem can say although no file says it yet: bases, legs and costs by class.
//! Each is set by hand here, and then goes through the unchanged search.

use std::sync::Arc;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::assert_insertions_are_exact;
use crate::metaheuristic::Random;
use crate::model::{Money, Place, Point, Strategy, Turn};
use crate::routing::eval::evaluator::Evaluator;
use crate::routing::plan::check::check_route;
use crate::routing::problem::Problem;
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::legs::Legs;
use crate::routing::problem::node::{DEPOT, Node};
use crate::routing::problem::stop::{Lock, Stop};
use crate::routing::problem::timing::Conditions;
use crate::routing::solution::Route;
use crate::search::{Feature, Search, Settings};
use crate::testing::{Scene, steps};
use crate::travel::{Estimate, Travel, Zone};

/// A day's problem, taken apart.
struct Draft {
    bases: Vec<Stop>,
    stops: Vec<Stop>,
    classes: Vec<VehicleClass>,
    conditions: Conditions,
}

impl Draft {
    fn of(scene: &Scene) -> Self {
        let problem = scene.mapping().problem;
        Self {
            bases: vec![problem.stop(DEPOT).clone()],
            stops: problem.stops().map(|stop| problem.stop(stop).clone()).collect(),
            classes: problem.classes().map(|class| problem.class(class).clone()).collect(),
            conditions: problem.conditions.clone(),
        }
    }

    fn add_base(&mut self, x: f64, y: f64) -> Node {
        let site = self.conditions.travel.site("base", Place::Plane { x, y });
        self.bases.push(Stop::at(site, Zone::default(), Point { x, y }));
        Node::base(self.bases.len() - 1)
    }

    /// As if every road were `detour` times as long.
    fn legs_with_detour(&self, scene: &Scene, detour: f64) -> Arc<Legs> {
        let roads = Arc::new(Estimate::Road { detour, speed_kmh: 60.0 }.into());
        let sites = self.bases.iter().chain(&self.stops).map(|stop| stop.site).collect();
        Arc::new(Legs::between(&Arc::new(Travel::new(&scene.day, &roads, &|| true)), sites))
    }

    fn finish(self) -> Problem {
        Problem::new(self.bases, self.stops, self.classes, self.conditions)
    }
}

/// The routes, each of which has passed the check, and their cost.
fn solve(problem: Problem, iterations: u64) -> (Vec<Route>, f64) {
    // No day has this problem, so its goods cannot be regrouped.
    let (scene, settings) = (Scene::random(0, 1), &Settings { without: vec![Feature::Regroup], ..Settings::default() });
    let mut mapping = scene.mapping();
    mapping.problem = problem;
    let search = Search { strategy: Strategy::Tabu, settings, budget: steps(iterations), on_best: &|_| {} };
    let (solution, problem) = (search.run(&mut mapping, None).solution, &mapping.problem);
    let mut evaluator = Evaluator::new(problem);
    let cost = |route: &Route| {
        assert_eq!(check_route(problem, route).err(), None, "{route:?}");
        evaluator.evaluate(route.class, &route.nodes).cost.0
    };
    let total: f64 = solution.routes.iter().map(cost).sum();
    (solution.routes.into_iter().sorted_by_key(|route| route.class).collect(), total.round())
}

const VAN_AND_WAGON: &str = "type,capacity,fixed_cost\nvan,10,1\nwagon,11,2";

#[test]
fn each_class_serves_the_stops_near_its_own_base() {
    let mut draft = Draft::of(&Scene::new("", VAN_AND_WAGON, "customer,x,y,demand\nA,5,0,1\nB,104,0,9\nC,103,0,9"));
    let east = draft.add_base(100.0, 0.0);
    let wagon = &mut draft.classes[1];
    (wagon.start, wagon.loading_place, wagon.end) = (east, east, east);
    let (routes, cost) = solve(draft.finish(), 1000);
    assert_eq!(routes[1].nodes.iter().filter(|&&node| node == east).count(), 3);
    assert_eq!(cost, 1.0 + 10.0 + 2.0 + 8.0 + 6.0);
}

#[test]
fn the_last_trip_is_the_one_on_the_way_to_the_end() {
    let mut draft = Draft::of(&Scene::new("", "type,capacity\nvan,10", "customer,x,y,demand\nA,20,0,9\nB,0,10,9"));
    let home = draft.add_base(30.0, 0.0);
    draft.classes[0].end = home;
    let problem = draft.finish();
    let best = [DEPOT, problem.nth_stop(1), DEPOT, problem.nth_stop(0), home];
    let (routes, cost) = solve(problem, 1000);
    assert_eq!(routes[0].nodes, best);
    assert_eq!(cost, 50.0);
}

#[test]
fn a_class_with_longer_roads_or_a_cost_for_the_stop_loses_it() {
    let scene = Scene::new("", VAN_AND_WAGON, "customer,x,y,demand\nA,10,0,1");
    let class_and_cost = |change: &dyn Fn(&mut Draft)| {
        let mut draft = Draft::of(&scene);
        change(&mut draft);
        let (routes, cost) = solve(draft.finish(), 200);
        (routes[0].class.0, cost)
    };
    assert_eq!(class_and_cost(&|_| {}), (0, 21.0));
    assert_eq!(
        class_and_cost(&|draft| draft.classes[0].own_legs = Some(draft.legs_with_detour(&scene, 1.5))),
        (1, 22.0)
    );
    assert_eq!(class_and_cost(&|draft| draft.stops[0].class_costs = Some([Money(9.0), Money(3.0)].into())), (1, 25.0));
}

/// A random plain day that uses every seam.
fn with_every_seam(seed: u64, orders: usize) -> Problem {
    let (scene, rng) = (Scene::random_plain(seed, orders), &mut Random::seed_from_u64(seed));
    let mut draft = Draft::of(&scene);
    let bases = [DEPOT, draft.add_base(15.0, -8.0), draft.add_base(-20.0, 5.0)];
    for class in &mut draft.classes {
        [class.start, class.loading_place, class.end] = [(); 3].map(|()| bases[rng.random_range(0..3)]);
    }
    draft.classes[0].own_legs = Some(draft.legs_with_detour(&scene, 1.2));
    for stop in &mut draft.stops {
        stop.class_costs = Some(draft.classes.iter().map(|_| Money(rng.random_range(0.0..9.0))).collect());
        let turn = rng.random_bool(0.4).then(|| Turn::of_stop(rng.random_range(0..9).into()));
        stop.lock = turn.map(|turn| Lock { trip: None, turn: Some(turn) });
    }
    draft.finish()
}

#[test]
fn with_every_seam_the_best_insertion_is_still_the_cheapest_by_full_replay() {
    let mut insertions = 0;
    for seed in 0..100 {
        let (problem, rng) = (&with_every_seam(seed, 14), &mut Random::seed_from_u64(seed));
        for _ in 0..6 {
            insertions += assert_insertions_are_exact(problem, rng, seed);
        }
    }
    assert!(insertions > 300, "{insertions}");
}

#[test]
fn with_every_seam_the_search_keeps_every_rule() {
    let served: usize =
        (0..20).flat_map(|seed| solve(with_every_seam(seed, 30), 1500).0).map(|route| route.stops().count()).sum();
    assert!(served > 300, "{served}");
}
