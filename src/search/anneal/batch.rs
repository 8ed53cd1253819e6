//! The steps between two looks at the clock and the penalties.

use super::{Annealer, Focus};
use crate::model::Money;
use crate::routing::{Node, Penalties};
use crate::search::exchange::random_partner;
use crate::search::params::pool::WORTH_POOLING;
use crate::search::params::{anneal as params, chain, exchange, prizes, thorough};
use crate::search::ruin_recreate::{RuinRecreate, Threshold};
use crate::search::settings::Feature;
use crate::search::state::instance::thoroughness;

impl Annealer<'_, '_> {
    /// First the steps that are runs of exchanges, then runs of chains, and then those of ruin and recreate.
    pub(super) fn batch(&mut self, temperature: f64, focus: Option<Focus>) {
        let settings = self.context.settings;
        let temperature = if self.operator.offers_prizes() { prizes::HEAT * temperature } else { temperature };
        let chains_from = self.steps_for(Feature::Exchange, settings.exchange_rate);
        // A chain never reaches an unassigned stop, so on a day for prizes its time is better spent otherwise.
        let chain_rate = if self.operator.offers_prizes() { 0.0 } else { settings.chain_rate };
        let ruins_from = chains_from + self.steps_for(Feature::Chain, chain_rate);
        let tabu_until = ruins_from + if settings.uses(Feature::Tabu) { params::TABU_MOVES } else { 0 };

        self.set_penalties();
        if ruins_from > 0 {
            self.places.look_over(&self.operator.state);
        }
        for step in 0..params::BATCH {
            if step < chains_from {
                self.run_of_exchanges(temperature, focus);
            } else if step < ruins_from {
                self.run_of_chains(temperature, focus);
            } else {
                self.ruin_and_recreate(temperature, focus, step < tabu_until);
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
    fn steps_for(&self, feature: Feature, rate: f64) -> u64 {
        let rate = if self.context.settings.uses(feature) { rate } else { 0.0 };
        let use_for_them = 1.0 - thoroughness(self.instance.problem) / thorough::HIGHEST_SHARE;
        (rate * use_for_them * params::BATCH as f64).round() as u64
    }

    fn set_penalties(&mut self) {
        let state = &mut self.operator.state;
        let Some(manager) = self.manager else { return state.set_penalties(Penalties::STRICT) };
        self.weights.adjust(state.duties());
        state.set_weighted_penalties(manager.penalties(), self.weights.iter());
    }

    fn run_of_exchanges(&mut self, temperature: f64, focus: Option<Focus>) {
        for _ in 0..exchange::STOPS_PER_STEP {
            let stop = self.next_stop(focus);
            for _ in 0..exchange::PARTNERS_PER_STOP {
                let RuinRecreate { state, rng, .. } = &mut self.operator;
                let limit = Threshold::draw(temperature, self.scale, rng).cost;
                let stops = [stop, random_partner(self.instance, stop, rng)];
                if self.exchanges.try_between(state, &self.places, stops, limit, rng) {
                    self.judge_move(limit, focus);
                }
            }
        }
    }

    fn run_of_chains(&mut self, temperature: f64, focus: Option<Focus>) {
        for _ in 0..chain::STOPS_PER_STEP {
            let stop = self.next_stop(focus);
            let limit = Threshold::draw(temperature, self.scale, &mut self.operator.rng).cost;
            if self.chains.try_from(&mut self.operator.state, &self.places, self.instance, stop, limit) {
                self.judge_move(limit, focus);
            }
        }
    }

    #[inline]
    fn next_stop(&mut self, focus: Option<Focus>) -> Node {
        self.cursor.next(self.instance.problem, stops_of(focus), 1, &mut self.operator.rng)
    }

    /// An exchange or a chain was chosen by an estimate, and stands only if it truly adds less than `limit`.
    fn judge_move(&mut self, limit: Money, focus: Option<Focus>) {
        let state = &mut self.operator.state;
        if state.added() >= limit {
            return state.roll_back();
        }
        if self.instance.problem.has_quick_timetables() {
            state.settle();
        }
        self.places.note_touched(state);
        self.accept(focus);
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

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::metaheuristic::Random;
    use crate::routing::Scale;
    use crate::search::context::{Context, Counters};
    use crate::search::state::instance::Instance;
    use crate::search::testing::rough_solution;
    use crate::testing::Scene;

    #[test]
    fn without_heat_no_exchange_or_chain_stands_that_only_seemed_good() {
        let mut improved = 0;
        for seed in 0..60 {
            let (scene, counters) = (Scene::random(seed, 25), Counters::default());
            let context = Context::start(&scene.budget, &scene.settings, &counters, &|_| {});
            let problem = &scene.mapping().problem;
            let instance = Instance::new(problem);
            let (start, rng) = (rough_solution(&instance, seed), &mut Random::seed_from_u64(seed));
            let mut annealer = Annealer::new(&context, &instance, Scale::of(problem, &start), &start, rng);
            annealer.places.look_over(&annealer.operator.state);
            for run in [Annealer::run_of_chains, Annealer::run_of_exchanges].into_iter().cycle().take(10) {
                let before = annealer.operator.state.total().cost;
                run(&mut annealer, 0.0, None);
                let after = annealer.operator.state.total();
                assert!(after.is_feasible() && after.cost <= before + Money::NOISE, "seed {seed}");
                improved += usize::from(after.cost < before);
            }
        }
        assert!(improved > 100, "{improved}");
    }
}
