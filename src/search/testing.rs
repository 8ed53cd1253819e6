//! What the tests of the search's parts share.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::ruin_recreate::complete;
use super::settings::Settings;
use super::state::instance::Instance;
use crate::metaheuristic::Random;
use crate::routing::{Evaluator, Problem, Solution};
use crate::testing::Scene;

/// A feasible solution with much room for improvement.
pub fn rough_solution(instance: &Instance, seed: u64) -> Solution {
    complete(instance, &Settings::default(), &Solution::default(), &mut Random::seed_from_u64(seed)).solution
}

/// No stop is served twice, no vehicle is used twice, and no rule is broken that is never relaxed.
pub fn assert_sound(problem: &Problem, solution: &Solution, seed: u64) {
    assert!(solution.stops().all_unique(), "seed {seed}");
    for (class, count) in problem.classes().zip(problem.vehicle_counts()) {
        assert!(solution.routes.iter().filter(|route| route.class == class).count() <= count, "seed {seed}");
    }
    let evaluator = Evaluator::new(problem);
    assert!(solution.routes.iter().all(|route| evaluator.permits(route.class, &route.nodes)), "seed {seed}");
}

/// Two classes that are paid by distance and by the hour, with windows, weights and several trips.
pub fn day_that_is_estimated_exactly(rng: &mut Random) -> Scene {
    let fleet = "type,count,capacity,max_weight,cost_per_km,cost_per_hour,max_trips,fixed_cost\n\
                 van,4,12,90,1,20,2,0\ntruck,3,25,150,1.5,30,1,0";
    let mut orders = "customer,x,y,demand,weight,windows".to_owned();
    for order in 0..24 {
        let [x, y, demand, weight, opens] = [-20..20, -20..20, 1..6, 5..40, 7..13].map(|among| rng.random_range(among));
        orders += &format!("\nC{order},{x},{y},{demand},{weight},{opens:02}:00-{}:00", opens + 4);
    }
    Scene::new("", fleet, &orders)
}
