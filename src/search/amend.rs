//! Placing a few stops into duties that must otherwise stay as they are.

use rand::SeedableRng;

use super::anneal::penalty_manager::Scale;
use super::anneal::route_pool::EliteTrips;
use super::ruin_recreate::{RuinRecreate, Threshold};
use super::settings::Settings;
use super::state::instance::Instance;
use super::state::{ScoredSolution, State};
use crate::metaheuristic::{Budget, Cooling, Meter, Random, acceptance_threshold};
use crate::routing::{Evaluator, Solution};

/// The dock is waiting, so a small change does not use up the whole budget.
const STEPS_PER_STOP: u64 = 1500;

/// Returns the best found and the steps taken.
pub fn improve(
    instance: &Instance,
    kept: &Solution,
    settings: &Settings,
    budget: &Budget,
    rng: &mut Random,
) -> (ScoredSolution, u64) {
    let problem = instance.problem;
    let (free, trips) = (kept.unassigned(problem), EliteTrips::default());
    let mut operator =
        RuinRecreate::new(State::new(Evaluator::new(problem), kept), instance, settings, &trips, Random::from_rng(rng));
    operator.keep_trip_numbers();
    operator.admit_what_fits();
    let mut best = operator.state.scored();
    let (meter, scale) = (Meter::start(budget), Scale::of(problem, &best.solution));
    let cooling = Cooling::throughout(settings.hot, settings.cold);
    let most_steps = STEPS_PER_STOP * free.len() as u64;
    while meter.steps() < most_steps && !meter.is_spent() {
        let progress = meter.progress().max(meter.steps() as f64 / most_steps as f64);
        let heat = acceptance_threshold(cooling.temperature(progress), rng);
        if operator.step_among(&free, Threshold::at(heat, scale)) {
            operator.state.commit();
            if operator.state.objective().beats(&best.objective) {
                best = operator.state.scored();
            }
        } else {
            operator.state.roll_back();
        }
        meter.count(1);
    }
    operator.state.reset(&best.solution);
    operator.admit_what_fits();
    (operator.state.scored(), meter.steps())
}
