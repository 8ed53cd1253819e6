//! Placing a few stops into duties that must otherwise stay as they are.

use rand::SeedableRng;

use super::anneal::Cooling;
use super::budget::{Budget, Meter};
use super::memory::Trips;
use super::pricing::Scale;
use super::rebuild::{Allowance, Rebuilder};
use super::solution::{Found, Solution};
use super::terrain::Terrain;
use super::{Random, Settings, allowance};
use crate::routing::{Evaluator, Roster};

/// The dock is waiting, so a small change does not use up the whole budget.
const STEPS_PER_STOP: u64 = 1500;

/// Returns the best found and the steps taken.
pub fn improve(
    terrain: &Terrain,
    kept: &Roster,
    settings: &Settings,
    budget: &Budget,
    rng: &mut Random,
) -> (Found, u64) {
    let problem = terrain.problem;
    let (free, trips) = (kept.absent(problem), Trips::default());
    let mut rebuilder =
        Rebuilder::new(Solution::new(Evaluator::new(problem), kept), terrain, settings, &trips, Random::from_rng(rng));
    rebuilder.keep_trip_numbers();
    rebuilder.admit_what_fits();
    let mut best = rebuilder.solution.found();
    let (meter, scale) = (Meter::start(budget), Scale::of(problem, &best.roster));
    let cooling = Cooling::throughout(settings.hot, settings.cold);
    let most_steps = STEPS_PER_STOP * free.len() as u64;
    while meter.steps() < most_steps && !meter.is_spent() {
        let progress = meter.progress().max(meter.steps() as f64 / most_steps as f64);
        let heat = allowance(cooling.temperature(progress), rng);
        if rebuilder.step_among(&free, Allowance::at(heat, scale)) {
            rebuilder.solution.commit();
            if rebuilder.solution.standing().beats(&best.standing) {
                best = rebuilder.solution.found();
            }
        } else {
            rebuilder.solution.roll_back();
        }
        meter.count(1);
    }
    rebuilder.solution.reset(&best.roster);
    rebuilder.admit_what_fits();
    (rebuilder.solution.found(), meter.steps())
}
