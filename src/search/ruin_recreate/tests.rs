use rand::SeedableRng;

use super::*;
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
