//! Finding a good [`Solution`] to a [`Problem`]. The default search is ruin and recreate under simulated
//! annealing, with tabu moves and a population. Nothing here knows a rule: every price comes from `routing`.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `state` | The solution being worked on, the moves that change it, and tables of neighbours. |
//! | `construct` | The first solution: clusters, then sequential insertion. |
//! | `ruin_recreate` | One step: take some stops out, and put them back. |
//! | `exchange` | Small moves of a stop towards its neighbours, by the hundred. |
//! | `chain` | Ejection chains, which pass a stop on from each of several trips to the next. |
//! | `tabu` | The best move of tails, trips or vehicles that is not tabu. |
//! | `anneal` | One cooling of such steps and moves, with penalties that adjust themselves. |
//! | `memetic` | For a day of ordinary size: many coolings, and a population bred from them. |
//! | `decompose` | For a large day: one cooling, over subproblems that are cut afresh in rounds. |
//! | `regroup` | Other stops for the same goods: parting shared stops, and cutting orders elsewhere. |
//! | `classic` | The papers' methods, which `--strategy` chooses instead. |
//!
//! This file is the pipeline, and `improve` its default last stage. `ties` chooses among equally cheap solutions,
//! `revise` replaces the pipeline after the final plan, `arrange` orders the locked stops of one vehicle, and `params`
//! has every tuned number.

mod anneal;
mod arrange;
mod chain;
mod classic;
mod construct;
mod context;
mod decompose;
mod exchange;
mod improve;
mod memetic;
mod params;
mod regroup;
mod revise;
mod ruin_recreate;
mod settings;
mod stages;
mod state;
mod tabu;
mod ties;

#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::SeedableRng;

pub use arrange::arrange;
pub use construct::cluster::{Clusters, cluster_counts};
pub use params::cluster as cluster_params;
pub use settings::{Feature, Selection, Settings};
pub use stages::{Milestone, Stage, Work};

use params::pipeline as tuned;

use crate::metaheuristic::{Budget, Random};
use crate::model::{Money, Strategy};
use crate::routing::{Problem, ProblemMapping, Solution};
use crate::threads::lock;
use construct::Construction;
use context::{Context, Counters, OnBest};
use improve::Improvement;
use regroup::leftovers::{Leftovers, place_leftovers};
use ruin_recreate::complete;
use state::instance::{Instance, has_choices};
use state::scored::ScoredSolution;

/// One search, from start to finish.
pub struct Search<'a> {
    pub strategy: Strategy,
    pub settings: &'a Settings,
    pub budget: Budget,
    /// Told the cost of each new best solution.
    pub on_best: &'a (dyn Fn(Money) + Sync),
}

pub struct Searched {
    pub solution: Solution,
    pub clusters: Clusters,
    pub stages: Vec<Stage>,
    pub milestones: Vec<Milestone>,
}

impl Searched {
    pub fn nothing() -> Self {
        Self { solution: Solution::default(), clusters: Clusters::single(), stages: Vec::new(), milestones: Vec::new() }
    }
}

impl Search<'_> {
    /// `earlier` is a feasible solution to go on from, such as the last draft. It need not be complete.
    /// The search may give `mapping` other stops, and its solution is then one of those.
    pub fn run(&self, mapping: &mut ProblemMapping, earlier: Option<&Solution>) -> Searched {
        let Self { strategy, settings, .. } = *self;
        let began = Instant::now();
        let budget = &self.budget.less(time_to_finish(&mapping.problem)).at_most(useful_time(&mapping.problem));
        let rng = &mut Random::seed_from_u64(budget.seed);
        let (mut stages, milestones) = (Vec::new(), Mutex::new(Vec::new()));
        let on_best = &|best: &ScoredSolution| {
            lock(&milestones).push(Milestone { seconds: began.elapsed().as_secs_f64(), cost: best.objective.cost });
            (self.on_best)(best.objective.cost);
        };

        let clusters = Stage::timed(&mut stages, || self.cluster(&mapping.problem, budget, rng));
        let (instance, first) = Stage::timed(&mut stages, || {
            let instance = Instance::new(&mapping.problem);
            let construction = Construction { instance: &instance, clusters: &clusters, settings, budget };
            let (first, work) = construction.run(strategy, earlier, rng);
            ((instance, first), work)
        });
        on_best(&first);
        let regroups = settings.uses(Feature::Regroup) && mapping.is_worth_regrouping(&first.solution);
        let improvement = Improvement { settings, on_best, counters: Counters::default() };
        let best = match strategy {
            Strategy::Insertion | Strategy::Savings => first,
            Strategy::Auto | Strategy::Tabu if regroups => {
                Stage::timed(&mut stages, || improvement.run_with_regrouping(mapping, first, budget, rng))
            }
            Strategy::Auto | Strategy::Tabu => {
                Stage::timed(&mut stages, || improvement.run(&instance, first, budget, rng))
            }
            _ => Stage::timed(&mut stages, || {
                self.improve_as_published(&instance, &clusters, first, budget, on_best, rng)
            }),
        };
        let mut solution = best.solution;
        self.finish(mapping, &mut solution, None, rng);
        ties::break_ties(&mapping.problem, &mut solution);
        Searched { solution, clusters, stages, milestones: std::mem::take(&mut lock(&milestones)) }
    }

    /// Adds the stops that `kept` lacks. Its own keep their vehicle, trip and sequence.
    pub fn revise(&self, mapping: &mut ProblemMapping, kept: &Solution) -> Searched {
        let budget = &self.budget.less(time_to_finish(&mapping.problem));
        let (rng, mut stages) = (&mut Random::seed_from_u64(budget.seed), Vec::new());
        let clusters = Stage::timed(&mut stages, || self.cluster(&mapping.problem, budget, rng));
        let mut solution = Stage::timed(&mut stages, || {
            let (best, steps) = revise::run(&Instance::new(&mapping.problem), kept, self.settings, budget, rng);
            (best.solution, Work::Amend { cost: best.objective.cost, steps })
        });
        self.finish(mapping, &mut solution, Some(kept), rng);
        Searched { solution, clusters, stages, milestones: Vec::new() }
    }

    fn cluster(&self, problem: &Problem, budget: &Budget, rng: &mut Random) -> (Clusters, Work) {
        let points = problem.stops().map(|stop| problem.point(stop)).collect_vec();
        let budget = budget.first(tuned::CLUSTERING_SHARE);
        let clusters = Clusters::find(&points, rng, || self.settings.uses(Feature::Cluster) && !budget.is_spent());
        let work = Work::Cluster { clusters: clusters.centres.len(), xie_beni: clusters.xie_beni };
        (clusters, work)
    }

    fn improve_as_published(
        &self,
        instance: &Instance,
        clusters: &Clusters,
        mut best: ScoredSolution,
        budget: &Budget,
        on_best: OnBest,
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        let counters = Counters::default();
        let context = Context::start(budget, self.settings, &counters, on_best);
        if has_choices(instance.problem) {
            best = classic::improve(self.strategy, &context, instance, clusters, best, rng);
        }
        let best = complete(instance, self.settings, &best.solution, rng);
        let work =
            Work::Classic { name: self.strategy.name(), cost: best.objective.cost, steps: context.meter.steps() };
        (best, work)
    }

    /// Whatever the strategy and the budget, no order is left while a vehicle that could serve it stands idle.
    fn finish(&self, mapping: &mut ProblemMapping, solution: &mut Solution, kept: Option<&Solution>, rng: &mut Random) {
        if self.settings.uses(Feature::Regroup) {
            let leftovers = Leftovers { only_shares: false, kept, settings: self.settings };
            place_leftovers(mapping, solution, leftovers, rng);
        }
    }
}

/// A small day need not keep the printer waiting.
fn useful_time(problem: &Problem) -> Duration {
    let stops = problem.stop_count() as u32;
    tuned::USEFUL_TIME.saturating_mul(stops).saturating_mul(stops).max(tuned::LEAST_USEFUL_TIME)
}

/// What to keep back from a budget for ending the search and checking its answer.
fn time_to_finish(problem: &Problem) -> Duration {
    tuned::FINISH + tuned::FINISH_PER_STOP * problem.stop_count() as u32
}
