//! Placing a few stops into duties that must otherwise stay as they are.

use super::ruin_recreate::{FleetPolicy, RuinRecreate, Threshold};
use super::settings::Settings;
use super::state::instance::Instance;
use super::state::scored::ScoredSolution;
use crate::metaheuristic::{Budget, Cooling, Meter, Random};
use crate::routing::{Scale, Solution};
use crate::search::params::revise as params;

/// Returns the best found and the steps taken.
pub fn run(
    instance: &Instance,
    kept: &Solution,
    settings: &Settings,
    budget: &Budget,
    rng: &mut Random,
) -> (ScoredSolution, u64) {
    let movable = kept.unassigned(instance.problem);
    let mut operator = RuinRecreate::new(instance, settings, kept, rng);
    operator.insert_what_fits(FleetPolicy::KeepTripNumbers);
    let mut best = operator.state.scored();
    let (meter, scale) = (Meter::start(budget), Scale::of(instance.problem, &best.solution));
    let cooling = Cooling::throughout(settings.hot, settings.cold);
    let most_steps = params::STEPS_PER_STOP * movable.len() as u64;
    while meter.steps() < most_steps && !meter.is_spent() {
        let progress = meter.progress().max(meter.steps() as f64 / most_steps as f64);
        let threshold = Threshold::draw(cooling.temperature(progress), scale, rng);
        let is_accepted = operator.step_among(&movable, threshold);
        if operator.state.commit_if(is_accepted) && operator.state.objective().beats(&best.objective) {
            best = operator.state.scored();
        }
        meter.count(1);
    }
    operator.state.reset(&best.solution);
    operator.insert_what_fits(FleetPolicy::KeepTripNumbers);
    (operator.state.scored(), meter.steps())
}
