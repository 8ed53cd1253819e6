use std::sync::atomic::Ordering::Relaxed;

use super::memetic::child::Child;
use super::testing::{assert_sound, rough_solution};
use super::*;
use crate::intake::{Benchmark, read_benchmark};
use crate::routing::{Evaluator, Route, Subproblem};
use crate::testing::{Scene, steps};
use crate::travel::Rounding;

/// With the mapping that the solution belongs to.
fn searched(scene: &Scene) -> (Searched, ProblemMapping<'_>) {
    let Scene { strategy, settings, budget, .. } = scene;
    let mut mapping = scene.mapping();
    let searched =
        Search { strategy: *strategy, settings, budget: budget.clone(), on_best: &|_| {} }.run(&mut mapping, None);
    (searched, mapping)
}

#[test]
fn a_day_cut_into_parts_on_two_threads_is_feasible_and_better_than_its_first_plan() {
    for seed in 0..6 {
        let mut scene = Scene::random(seed, 150);
        scene.settings = Settings { largest_whole: 50, part_size: 40, ..Settings::default() };
        scene.budget = Budget { threads: 2, ..steps(8000) };
        scene.plan();
        let objective = |scene: &Scene| {
            let (searched, mapping) = searched(scene);
            ScoredSolution::of(&mapping.problem, searched.solution).objective
        };
        let first = Scene { strategy: Strategy::Insertion, ..Scene::random(seed, 150) };
        let (first, improved) = (objective(&first), objective(&scene));
        assert!(improved.beats(&first), "seed {seed}: {improved:?} against {first:?}");
    }
}

#[test]
fn a_large_day_has_one_cooling_in_parts_unless_there_is_time_for_a_population() {
    let coolings = |budget| {
        let mut scene = Scene { budget: steps(budget), ..Scene::random_plain(1, 24) };
        scene.settings.largest_whole = 10;
        match searched(&scene).0.stages.pop().map(|stage| stage.work) {
            Some(Work::Tabu { coolings, .. }) => coolings,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(coolings(5000), 1);
    assert!(coolings(80_000) > 2);
}

#[test]
fn a_large_day_without_times_starts_from_savings_unless_they_leave_a_stop() {
    let places = (1..=60).map(|node| format!("{node} {} {}", node * 7 % 31, node * 5 % 23)).join("\n");
    let demands = (2..=60).map(|node| format!("{node} {}", 1 + node % 4)).join("\n");
    let is_from_savings = |vehicles: usize| {
        let text = format!(
            "DIMENSION: 60\nVEHICLES: {vehicles}\nCAPACITY: 20\nEDGE_WEIGHT_TYPE: EUC_2D\n\
             NODE_COORD_SECTION\n{places}\nDEMAND_SECTION\n1 0\n{demands}\nDEPOT_SECTION\n1\n-1\nEOF\n"
        );
        let Benchmark { day, roads } = read_benchmark("plain.vrp", text.as_bytes(), Rounding::Round).unwrap();
        let mut scene = Scene { day, roads, ..Scene::random_plain(1, 3) };
        scene.settings.largest_whole = 10;
        match searched(&scene).0.stages.swap_remove(1).work {
            Work::Insert { fleet_term, .. } => fleet_term.is_none(),
            other => panic!("{other:?}"),
        }
    };
    assert_eq!([12, 5].map(is_from_savings), [true, false]);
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
        let (Searched { solution: mate, .. }, mapping) = searched(&scene);
        let problem = &mapping.problem;
        let (instance, mut evaluator) = (Instance::new(problem), Evaluator::new(problem));
        let parent = rough_solution(&instance, seed);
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
