//! The steps between two looks at the clock and the penalties.

use super::{Annealer, Focus};
use crate::routing::{Node, Penalties};
use crate::search::params::pool::WORTH_POOLING;
use crate::search::params::{anneal as params, exchange, prizes, thorough};
use crate::search::ruin_recreate::{RuinRecreate, Threshold};
use crate::search::settings::Feature;
use crate::search::state::instance::thoroughness;

impl Annealer<'_, '_> {
    /// First the steps that are runs of exchanges, and then those of ruin and recreate.
    pub(super) fn batch(&mut self, temperature: f64, focus: Option<Focus>) {
        let settings = self.context.settings;
        let temperature = if self.operator.offers_prizes() { prizes::HEAT * temperature } else { temperature };
        let exchange_steps = self.exchange_steps();
        let tabu_moves = if settings.uses(Feature::Tabu) { params::TABU_MOVES } else { 0 };

        self.set_penalties();
        self.exchanges.look_over(&self.operator.state);
        for step in 0..params::BATCH {
            match step.checked_sub(exchange_steps) {
                None => self.exchange(temperature, focus),
                Some(nth) => self.ruin_and_recreate(temperature, focus, nth < tabu_moves),
            }
            if let Some(manager) = &mut self.manager {
                manager.observe(self.operator.state.total());
            }
        }
        if let Some(manager) = &mut self.manager {
            manager.adjust();
        }
        self.context.meter.count(params::BATCH);
        self.context.counters.add_tabu(self.tabu.take_counts());
    }

    /// None on a tiny day, where one step of ruin and recreate can reach any solution.
    fn exchange_steps(&self) -> u64 {
        let settings = self.context.settings;
        let rate = if settings.uses(Feature::Exchange) { settings.exchange_rate } else { 0.0 };
        let use_for_them = 1.0 - thoroughness(self.instance.problem) / thorough::HIGHEST_SHARE;
        (rate * use_for_them * params::BATCH as f64) as u64
    }

    fn set_penalties(&mut self) {
        let state = &mut self.operator.state;
        let Some(manager) = self.manager else { return state.set_penalties(Penalties::STRICT) };
        state.set_penalties(manager.penalties());
        self.weights.adjust(state.duties());
        state.weigh_overloads(self.weights.iter());
    }

    fn exchange(&mut self, temperature: f64, focus: Option<Focus>) {
        for _ in 0..exchange::STOPS_PER_STEP {
            let stop = self.exchanges.next_stop(self.instance, stops_of(focus), &mut self.operator.rng);
            for _ in 0..exchange::PARTNERS_PER_STOP {
                let RuinRecreate { state, rng, .. } = &mut self.operator;
                let limit = Threshold::draw(temperature, self.scale, rng).cost;
                if self.exchanges.try_at(state, self.instance, stop, limit, rng) {
                    self.accept(focus);
                }
            }
        }
    }

    fn ruin_and_recreate(&mut self, temperature: f64, focus: Option<Focus>, with_tabu_move: bool) {
        let threshold = Threshold::draw(temperature, self.scale, &mut self.operator.rng);
        let is_accepted = if with_tabu_move {
            self.step_with_tabu_move(stops_of(focus), threshold)
        } else {
            self.operator.step(stops_of(focus), threshold)
        };
        if is_accepted {
            self.accept(focus);
        } else {
            self.operator.state.roll_back();
        }
    }

    fn step_with_tabu_move(&mut self, seeds: &[Node], threshold: Threshold) -> bool {
        let Self { instance, scale, operator, tabu, .. } = self;
        let centre = operator.random_seed(seeds);
        let limit = threshold.cost + scale.leg_cost * params::HIGHEST_TABU_MOVE;
        let lenient = scale.penalties(params::TABU_PENALTY);
        let made = tabu.make_large_move(&mut operator.state, instance, centre, lenient, limit, &mut operator.rng);
        let Some(made) = made else { return false };
        let is_accepted = operator.step_after_move(made.at, threshold);
        let stops = if seeds.is_empty() { instance.problem.stop_count() } else { seeds.len() };
        tabu.record_verdict(&made, is_accepted.then(|| operator.state.added()), stops, &mut operator.rng);
        is_accepted
    }

    pub(super) fn accept(&mut self, focus: Option<Focus>) {
        let state = &mut self.operator.state;
        let (cost, good) = (state.penalised_cost(), focus.map_or(self.best.objective.cost, |focus| focus.parent_cost));
        if let Some(pool) = &mut self.pool
            && cost < good * (1.0 + WORTH_POOLING)
        {
            for duty in state.changed_duties() {
                pool.add(duty, cost);
            }
        }
        state.commit();
        if state.total().is_feasible() && state.objective().beats(&self.best.objective) {
            self.best = state.scored();
        }
    }
}

/// Empty for all stops.
fn stops_of(focus: Option<Focus<'_>>) -> &[Node] {
    focus.map_or(&[], |focus| focus.stops)
}
