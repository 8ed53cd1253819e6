//! The default search, from the first solution on.

use std::time::Duration;

use super::context::{Context, Counters, OnBest};
use super::regroup::leftovers::{Leftovers, place_leftovers};
use super::ruin_recreate::{RuinRecreate, complete};
use super::settings::{Feature, Settings};
use super::stages::Work;
use super::state::instance::{Instance, has_choices, thoroughness};
use super::state::scored::ScoredSolution;
use super::{decompose, memetic, regroup, tabu, ties};
use crate::metaheuristic::{Budget, Random};
use crate::routing::{Problem, ProblemMapping};
use crate::search::params::pipeline as params;

pub struct Improvement<'a> {
    pub settings: &'a Settings,
    pub on_best: OnBest<'a>,
    pub counters: Counters,
}

impl Improvement<'_> {
    /// With the stops as they are.
    pub fn run(
        self,
        instance: &Instance,
        first: ScoredSolution,
        budget: &Budget,
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        let (annealing, for_ties) = self.before_polish(instance.problem, budget);
        let best = self.anneal(instance.problem, first, &annealing, rng);
        self.polish(instance, best, &for_ties, budget, rng)
    }

    /// Anneals briefly to see which stops are in the way, regroups, anneals in earnest, and regroups again.
    /// A large day is regrouped only at the end, as its one cooling needs all the time.
    pub fn run_with_regrouping(
        self,
        mapping: &mut ProblemMapping,
        mut best: ScoredSolution,
        budget: &Budget,
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        // Orders were cut with no thought of the others, so the vehicles that they were cut for may be taken.
        let leftovers = Leftovers { only_shares: true, kept: None, settings: self.settings };
        if place_leftovers(mapping, &mut best.solution, leftovers, rng) {
            best = ScoredSolution::of(&mapping.problem, best.solution);
        }
        let (mut rest, for_ties) = self.before_polish(&mapping.problem, budget);
        let share = params::REGROUPING_SHARE.max(params::THOROUGH_REGROUPING_SHARE * thoroughness(&mapping.problem));
        if mapping.problem.stop_count() <= self.settings.largest_whole {
            let (annealing, after) = rest.split(share);
            best = self.anneal(&mapping.problem, best, &annealing, rng);
            let regrouping;
            (regrouping, rest) = after.split(share);
            best = self.regroup(mapping, best, &regrouping, rng);
        }
        let (annealing, regrouping) =
            rest.split(if mapping.is_worth_regrouping(&best.solution) { 1.0 - share } else { 1.0 });
        best = self.anneal(&mapping.problem, best, &annealing, rng);
        best = self.regroup(mapping, best, &regrouping, rng);
        self.polish(&Instance::new(&mapping.problem), best, &for_ties, budget, rng)
    }

    /// What there is for annealing and regrouping, and what for shortening routes that cost nothing.
    fn before_polish(&self, problem: &Problem, budget: &Budget) -> (Budget, Budget) {
        let sweeps = self.settings.uses(Feature::Tabu);
        let sweep_time = if sweeps { params::SWEEP_PER_STOP * problem.stop_count() as u32 } else { Duration::ZERO };
        budget.less(sweep_time).split(1.0 - ties::share_for_shortening(problem))
    }

    fn anneal(&self, problem: &Problem, mut best: ScoredSolution, budget: &Budget, rng: &mut Random) -> ScoredSolution {
        if !has_choices(problem) {
            return best;
        }
        let context = self.context(budget);
        if problem.stop_count() > self.settings.largest_whole {
            best = decompose::improve(&context, problem, best, rng);
        }
        if !context.meter.is_spent() {
            best = memetic::improve(&context, problem, best, rng);
        }
        context.finish();
        best
    }

    fn regroup(
        &self,
        mapping: &mut ProblemMapping,
        best: ScoredSolution,
        budget: &Budget,
        rng: &mut Random,
    ) -> ScoredSolution {
        let context = self.context(budget);
        let best = regroup::improve(&context, mapping, best, rng);
        context.finish();
        best
    }

    fn polish(
        self,
        instance: &Instance,
        best: ScoredSolution,
        for_ties: &Budget,
        budget: &Budget,
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        let mut best = complete(instance, self.settings, &best.solution, rng);
        let mut operator = RuinRecreate::new(instance, self.settings, &best.solution, rng);
        operator.displace_lower_priorities(|| !budget.is_spent());
        best.keep_better(operator.state.scored());
        if ties::share_for_shortening(instance.problem) > 0.0 && has_choices(instance.problem) {
            let context = self.context(for_ties);
            best.keep_better(ties::shorten(&context, instance, &best.solution, rng));
            context.finish();
        }
        let annealed_cost = best.objective.cost;
        if self.settings.uses(Feature::Tabu) {
            let (swept, counts) = tabu::sweep(instance, &best.solution, budget, rng);
            self.counters.add_tabu(counts);
            if best.keep_better(complete(instance, self.settings, &swept, rng)) {
                (self.on_best)(&best);
            }
        }
        let work = self.counters.into_work(annealed_cost, best.objective.cost);
        (best, work)
    }

    fn context<'c>(&'c self, budget: &'c Budget) -> Context<'c> {
        Context::start(budget, self.settings, &self.counters, self.on_best)
    }
}
