//! What the tests of the search's parts share.

use itertools::Itertools;
use rand::SeedableRng;

use super::ruin_recreate::complete;
use super::settings::Settings;
use super::state::instance::Instance;
use crate::metaheuristic::Random;
use crate::routing::{Evaluator, Problem, Solution};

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
