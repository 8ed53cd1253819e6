use std::sync::atomic::Ordering::Relaxed;

use super::memetic::child::Child;
use super::testing::{assert_sound, rough_solution};
use super::*;
use crate::model::Reason;
use crate::routing::{DEPOT, Evaluator, Objective, ProblemMapping, Route, Subproblem, Unassigned, write_up_route};
use crate::testing::{Scene, steps};

/// The best objective there is, by trying every sequence of every set of stops on every vehicle.
fn by_enumeration(mapping: &ProblemMapping) -> Objective {
    let problem = &mapping.problem;
    let sets = 1_usize << problem.stop_count();
    let mut cheapest = vec![f64::INFINITY; sets];
    cheapest[0] = 0.0;
    for class in problem.classes() {
        let mut duties = vec![f64::INFINITY; sets];
        extend(mapping, &mut Route { class, nodes: vec![DEPOT] }, 0, &mut duties);
        for _ in 0..problem.vehicle_counts()[class.0] {
            for set in (0..sets).rev() {
                let parts = (1..sets).filter(|part| part & set == *part);
                cheapest[set] = parts.map(|part| cheapest[set ^ part] + duties[part]).fold(cheapest[set], f64::min);
            }
        }
    }
    let objective = |set: usize| {
        let unassigned = problem.stops().filter(|stop| set >> (stop.index() - 1) & 1 == 0).collect_vec();
        Objective { unassigned: Unassigned::of(problem, &unassigned), cost: Money(cheapest[set]) }
    };
    let possible = (0..sets).filter(|&set| cheapest[set].is_finite()).map(objective);
    possible.reduce(|best, other| if other.beats(&best) { other } else { best }).unwrap()
}

fn extend(mapping: &ProblemMapping, route: &mut Route, set: usize, duties: &mut [f64]) {
    let (problem, class) = (&mapping.problem, route.class);
    for stop in problem.stops().filter(|&stop| set >> (stop.index() - 1) & 1 == 0 && problem.admits(stop, class)) {
        let set = set | 1 << (stop.index() - 1);
        route.nodes.extend([stop, DEPOT]);
        let spec = &mapping.day.fleet[mapping.vehicles(class)[0]].spec;
        let distance = route.nodes.windows(2).map(|leg| problem.distance(leg[0], leg[1])).sum();
        if (spec.fixed_cost + spec.distance_rate * distance).0 < duties[set]
            && let Ok(duty) = write_up_route(mapping, route, mapping.vehicles(class)[0])
        {
            duties[set] = duties[set].min(duty.costs.total().0);
        }
        if route.trips().count() < spec.max_trips {
            extend(mapping, route, set, duties);
        }
        route.nodes.pop();
        extend(mapping, route, set, duties);
        route.nodes.pop();
    }
}

fn searched(scene: &Scene, problem: &Problem) -> Searched {
    let Scene { strategy, settings, budget, .. } = scene;
    Search { problem, strategy: *strategy, settings, budget: budget.clone(), on_best: &|_| {} }.run(None)
}

#[test]
fn tiny_days_with_any_rules_reach_the_optimum() {
    let mut missed = Vec::new();
    for seed in 0..200 {
        let scene = Scene { budget: steps(5000), ..Scene::random(seed, 2 + seed as usize % 5) };
        let mapping = scene.mapping();
        let scored = ScoredSolution::of(&mapping.problem, searched(&scene, &mapping.problem).solution).objective;
        let optimum = by_enumeration(&mapping);
        if scored.unassigned != optimum.unassigned || (scored.cost - optimum.cost).0.abs() > 1e-4 {
            missed.push(format!("seed {seed}: {scored:?} against {optimum:?}"));
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn every_plan_keeps_every_rule_and_leaves_no_order_beside_an_idle_vehicle() {
    let mut crowded = 0;
    for seed in 0..120 {
        let scene = Scene { budget: steps(600), ..Scene::random(seed, 40) };
        let (plan, mapping) = (scene.plan(), scene.mapping());
        let (problem, instance) = (&mapping.problem, Instance::new(&mapping.problem));
        let is_idle = |vehicle: &usize| plan.duties.iter().all(|duty| duty.vehicle != *vehicle);
        for left in plan.unplanned.iter().filter(|left| left.reason == Reason::FleetFull) {
            let order = scene.day.position_of(&left.order).unwrap();
            let stop = problem.stops().find(|&stop| mapping.parts(stop)[0].order == order);
            let mut able = stop.into_iter().flat_map(|stop| instance.solo_costs(stop));
            assert!(!able.any(|&(class, _)| mapping.vehicles(class).iter().any(is_idle)), "seed {seed}");
            crowded += 1;
        }
    }
    assert!(crowded > 20);
}

#[test]
fn a_day_cut_into_parts_on_two_threads_is_feasible_and_better_than_its_first_plan() {
    for seed in 0..6 {
        let mut scene = Scene::random(seed, 150);
        scene.settings = Settings { largest_whole: 50, part_size: 40, ..Settings::default() };
        scene.budget = Budget { threads: 2, ..steps(8000) };
        scene.plan();
        let mapping = scene.mapping();
        let objective =
            |scene: &Scene| ScoredSolution::of(&mapping.problem, searched(scene, &mapping.problem).solution).objective;
        let first = Scene { strategy: Strategy::Insertion, ..Scene::random(seed, 150) };
        assert!(objective(&scene).beats(&objective(&first)), "seed {seed}");
    }
}

#[test]
fn a_large_day_has_one_cooling_in_parts_unless_there_is_time_for_a_population() {
    let coolings = |budget| {
        let mut scene = Scene { budget: steps(budget), ..Scene::random_plain(1, 24) };
        scene.settings.largest_whole = 10;
        match searched(&scene, &scene.mapping().problem).stages.pop().map(|stage| stage.work) {
            Some(Work::Tabu { coolings, .. }) => coolings,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(coolings(5000), 1);
    assert!(coolings(80_000) > 2);
}

#[test]
fn a_search_told_to_stop_still_plans_what_fits() {
    let orders = (0..200).map(|order| format!("C{order},{},{},3", order % 17, order % 23)).join("\n");
    let scene = Scene::new("", "type,count,capacity\nvan,9,30", &format!("customer,x,y,demand\n{orders}"));
    let scene = Scene { budget: steps(u64::MAX), ..scene };
    scene.budget.stop.store(true, Relaxed);
    assert_eq!(scene.plan().unplanned, []);
}

#[test]
fn a_child_is_feasible_and_a_crossed_one_has_a_duty_that_only_its_mate_had() {
    let mut crossings = 0;
    for seed in 0..100 {
        let (scene, rng) = (Scene::random(seed, 30), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        let (instance, mut evaluator) = (Instance::new(problem), Evaluator::new(problem));
        let (parent, mate) = (rough_solution(&instance, seed), searched(&scene, problem).solution);
        let crossed = Child::by_srex(problem, &parent, &mate, rng);
        if let Some(child) = &crossed {
            let is_inherited = |route| mate.routes.contains(route) && !parent.routes.contains(route);
            assert!(child.solution.routes.iter().any(is_inherited), "seed {seed}");
            crossings += 1;
        }
        for Child { solution, .. } in crossed.into_iter().chain([Child::by_mutation(&instance, &parent, rng)]) {
            assert_sound(problem, &solution, seed);
            let is_feasible = |route: &Route| evaluator.feasible_cost(route.class, &route.nodes).is_some();
            assert!(solution.routes.iter().all(is_feasible), "seed {seed}");
        }
    }
    assert!(crossings > 80, "{crossings}");
}

#[test]
fn a_solution_costs_the_same_in_a_subproblem_and_comes_back_unchanged() {
    for seed in 0..50 {
        let scene = Scene::random(seed, 40);
        let problem = &scene.mapping().problem;
        let mut some = rough_solution(&Instance::new(problem), seed);
        some.routes.truncate(3);
        let counts = problem.classes().map(|class| problem.vehicle_counts()[class.0]).collect_vec();
        let subproblem = Subproblem::new(problem, some.routes.iter().flat_map(Route::stops), &counts);
        let mut solution = some.clone();
        subproblem.adopt(&mut solution);
        let cost = |problem, solution: &Solution| ScoredSolution::of(problem, solution.clone()).objective.cost;
        assert_eq!(cost(&subproblem.problem, &solution), cost(problem, &some), "seed {seed}");
        subproblem.restore(&mut solution);
        assert_eq!(solution, some, "seed {seed}");
    }
}
