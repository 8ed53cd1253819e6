use rand::SeedableRng;

use super::*;
use crate::routing::Subproblem;
use crate::search::testing::{assert_sound, rough_solution};
use crate::testing::{Scene, route_of};

#[test]
fn no_step_loses_a_stop_however_wild() {
    let settings = Settings { perturb_rate: 0.5, elite_trip_rate: 0.5, class_change_rate: 0.5, ..Settings::default() };
    for seed in 0..60 {
        let scene = Scene::random(seed, 30);
        let problem = &scene.mapping().problem;
        let (instance, mut trips) = (Instance::new(problem), EliteTrips::default());
        let solution = rough_solution(&instance, seed);
        let scale = Scale::of(problem, &solution);
        trips.add(&solution);
        let rng = &mut Random::seed_from_u64(seed);
        let mut operator = RuinRecreate::new(&instance, &settings, &solution, rng).with_elite_trips(&trips);
        if seed % 2 == 0 {
            operator.insert_by_force(scale.penalties(1.0), FleetPolicy::ChangeClasses);
        }
        for _ in 0..200 {
            let is_accepted = operator.step(&[], Threshold::draw(5.0, scale, rng));
            operator.state.commit_if(is_accepted);
            let (solution, mut unassigned) = (operator.state.solution(), operator.state.unassigned().to_vec());
            assert_sound(problem, &solution, seed);
            unassigned.sort_unstable();
            assert_eq!(unassigned, solution.unassigned(problem), "seed {seed}");
        }
    }
}

#[test]
fn a_perturbation_can_call_out_another_vehicle_where_time_counts_or_vehicles_differ() {
    for (fleet, windows) in [("van,2,9", "06:00-07:00"), ("van,1,9\nlorry,1,20", "")] {
        let orders = format!("customer,x,y,demand,windows\nA,0,10,1,{windows}\nB,10,10,1,\nC,10,0,1,");
        let scene = Scene::new("", &format!("type,count,capacity\n{fleet}"), &orders);
        let problem = &scene.mapping().problem;
        let (instance, solution) = (Instance::new(problem), Solution { routes: vec![route_of(0, &[0, 1, 2, 3, 0])] });
        let splits = |seed| {
            let mut operator =
                RuinRecreate::new(&instance, &scene.settings, &solution, &mut Random::seed_from_u64(seed));
            operator.perturb(Node::stop(2), FleetPolicy::KeepClasses);
            operator.state.solution().routes.len() == 2
        };
        assert!((0..100).any(splits), "{fleet}");
    }
}

#[test]
fn a_higher_priority_displaces_no_more_of_the_lower_than_it_must() {
    let orders = "customer,x,y,demand,priority\nA,1,0,3,2\nB,2,0,3,1\nC,3,0,9,1\nD,4,0,4,0\nE,5,0,3,0";
    let scene = Scene::new("", "type,capacity,max_trips\nvan,10,1", orders);
    let (problem, rng) = (&scene.mapping().problem, &mut Random::seed_from_u64(1));
    let (instance, start) = (Instance::new(problem), Solution { routes: vec![route_of(0, &[0, 2, 4, 5, 0])] });
    let mut operator = RuinRecreate::new(&instance, &scene.settings, &start, rng);
    operator.displace_lower_priorities(|| true);
    assert_eq!(operator.state.scored().solution.unassigned(problem), [3, 5].map(Node::stop));
}

#[test]
fn displacing_loses_no_stop_and_never_makes_a_solution_worse() {
    let mut improved = 0;
    for seed in 0..100 {
        let (mut scene, rng) = (Scene::random_with_more(seed, 40, seed % 2 == 0), &mut Random::seed_from_u64(seed));
        scene.day.fleet.truncate(2);
        (0..).zip(&mut scene.day.orders).for_each(|(nth, order)| order.terms.priority = nth % 3);
        let problem = &scene.mapping().problem;
        // The start has filled the vehicles without a look at the highest priority.
        let highest = problem.stops().map(|stop| problem.by_priority(stop)).min();
        let others = problem.stops().filter(|&stop| Some(problem.by_priority(stop)) != highest);
        let subproblem = Subproblem::new(problem, others, &problem.vehicle_counts());
        let mut start = rough_solution(&Instance::new(&subproblem.problem), seed);
        subproblem.restore(&mut start);
        let instance = Instance::new(problem);
        let mut operator = RuinRecreate::new(&instance, &scene.settings, &start, rng);
        let before = operator.state.objective();
        operator.displace_lower_priorities(|| true);
        let after = operator.state.scored();
        assert_sound(problem, &after.solution, seed);
        assert_eq!(after.objective.unassigned, ScoredSolution::of(problem, after.solution).objective.unassigned);
        assert!(!before.beats(&after.objective), "seed {seed}");
        improved += usize::from(after.objective.beats(&before));
    }
    assert!(improved > 30, "{improved}");
}
