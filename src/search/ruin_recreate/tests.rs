use rand::SeedableRng;

use super::*;
use crate::routing::{Evaluator, Route, Solution};
use crate::search::testing::{assert_sound, rough_solution};
use crate::testing::Scene;

#[test]
fn no_step_loses_a_stop_however_wild() {
    let settings = Settings { perturb_rate: 0.5, elite_trip_rate: 0.5, class_change_rate: 0.5, ..Settings::default() };
    for seed in 0..60 {
        let scene = Scene::random(seed, 30);
        let problem = &scene.mapping().problem;
        let (instance, mut trips) = (Instance::new(problem), EliteTrips::default());
        let solution = rough_solution(&instance, seed);
        let (state, scale) = (State::new(Evaluator::new(problem), &solution), Scale::of(problem, &solution));
        trips.note(&solution);
        let mut operator = RuinRecreate::new(state, &instance, &settings, &trips, Random::seed_from_u64(seed));
        if seed % 2 == 0 {
            operator.admit_by_force(scale.penalties(1.0));
        }
        for _ in 0..200 {
            if operator.step(Threshold::at(5.0, scale)) {
                operator.state.commit();
            } else {
                operator.state.roll_back();
            }
            let (solution, mut unassigned) = (operator.state.scored().solution, operator.state.unassigned.clone());
            assert_sound(problem, &solution, seed);
            unassigned.sort_unstable();
            assert_eq!(unassigned, solution.unassigned(problem), "seed {seed}");
        }
    }
}

#[test]
fn a_shake_can_call_out_another_vehicle_where_time_counts_or_vehicles_differ() {
    for (fleet, windows) in [("van,2,9", "06:00-07:00"), ("van,1,9\nlorry,1,20", "")] {
        let orders = format!("customer,x,y,demand,windows\nA,0,10,1,{windows}\nB,10,10,1,\nC,10,0,1,");
        let scene = Scene::new("", &format!("type,count,capacity\n{fleet}"), &orders);
        let problem = &scene.mapping().problem;
        let (instance, trips) = (Instance::new(problem), EliteTrips::default());
        let solution =
            Solution { routes: vec![Route { class: ClassId(0), nodes: [0, 1, 2, 3, 0].map(Node).to_vec() }] };
        let splits = |seed| {
            let state = State::new(Evaluator::new(problem), &solution);
            let mut operator =
                RuinRecreate::new(state, &instance, &scene.settings, &trips, Random::seed_from_u64(seed));
            operator.shake(Node(2));
            operator.state.scored().solution.routes.len() == 2
        };
        assert!((0..100).any(splits), "{fleet}");
    }
}
