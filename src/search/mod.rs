//! Finding a good [`Solution`] to a [`Problem`]. The default search is ruin and recreate under simulated
//! annealing, with tabu moves and a population. Nothing here knows a rule: every price comes from `routing`.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `state` | The solution being worked on, the moves that change it, and tables of neighbours. |
//! | `construct` | The first solution: clusters, then sequential insertion. |
//! | `ruin_recreate` | One step: take some stops out, and put them back. |
//! | `tabu` | The best move of tails, trips or vehicles that is not tabu. |
//! | `anneal` | One cooling of such steps and moves, with penalties that adjust themselves. |
//! | `memetic` | For a day of ordinary size: many coolings, and a population bred from them. |
//! | `decompose` | For a large day: one cooling, over subproblems that are cut afresh in rounds. |
//! | `classic` | The papers' methods, which `--strategy` chooses instead. |
//!
//! This file is the pipeline. `revise` replaces it after the final plan, and `params` has every tuned number.

mod anneal;
mod classic;
mod construct;
mod context;
mod decompose;
mod memetic;
mod params;
mod revise;
mod ruin_recreate;
mod settings;
mod stages;
mod state;
mod tabu;

#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::SeedableRng;

pub use construct::cluster::{Clusters, cluster_counts};
pub use params::cluster as cluster_params;
pub use settings::{Feature, Selection, Settings};
pub use stages::{Milestone, Stage, Work};

use params::pipeline as tuned;

use crate::metaheuristic::{Budget, Random};
use crate::model::{Money, Strategy};
use crate::routing::{Problem, Solution};
use crate::threads::lock;
use construct::Construction;
use context::{Context, OnBest};
use ruin_recreate::complete;
use state::instance::Instance;
use state::scored::ScoredSolution;

/// One search, from start to finish.
pub struct Search<'a> {
    pub problem: &'a Problem,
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

impl Search<'_> {
    /// `earlier` is a feasible solution to go on from, such as the last draft. It need not be complete.
    pub fn run(&self, earlier: Option<&Solution>) -> Searched {
        let began = Instant::now();
        let rng = &mut Random::seed_from_u64(self.budget.seed);
        let (mut stages, milestones) = (Vec::new(), Mutex::new(Vec::new()));
        let on_best = |best: &ScoredSolution| {
            lock(&milestones).push(Milestone { seconds: began.elapsed().as_secs_f64(), cost: best.objective.cost });
            (self.on_best)(best.objective.cost);
        };

        let clusters = Stage::timed(&mut stages, || self.cluster(rng));
        let (instance, mut best) = Stage::timed(&mut stages, || {
            let instance = Instance::new(self.problem);
            let construction = Construction {
                instance: &instance,
                clusters: &clusters,
                settings: self.settings,
                budget: &self.budget,
            };
            let (first, work) = construction.run(self.strategy, earlier, rng);
            ((instance, first), work)
        });
        on_best(&best);
        best = match self.strategy {
            Strategy::Insertion | Strategy::Savings => best,
            Strategy::Auto | Strategy::Tabu => {
                Stage::timed(&mut stages, || self.improve(&instance, best, &on_best, rng))
            }
            _ => Stage::timed(&mut stages, || self.improve_as_published(&instance, &clusters, best, &on_best, rng)),
        };
        Searched { solution: best.solution, clusters, stages, milestones: std::mem::take(&mut lock(&milestones)) }
    }

    /// Adds the stops that `kept` lacks. Its own keep their vehicle, trip and sequence.
    pub fn revise(&self, kept: &Solution) -> Searched {
        let rng = &mut Random::seed_from_u64(self.budget.seed);
        let mut stages = Vec::new();
        let clusters = Stage::timed(&mut stages, || self.cluster(rng));
        let solution = Stage::timed(&mut stages, || {
            let (best, steps) = revise::run(&Instance::new(self.problem), kept, self.settings, &self.budget, rng);
            (best.solution, Work::Amend { cost: best.objective.cost, steps })
        });
        Searched { solution, clusters, stages, milestones: Vec::new() }
    }

    fn cluster(&self, rng: &mut Random) -> (Clusters, Work) {
        let points = self.problem.stops().map(|stop| self.problem.point(stop)).collect_vec();
        let budget = self.budget.first(tuned::CLUSTERING_SHARE);
        let clusters = Clusters::find(&points, rng, || self.settings.uses(Feature::Cluster) && !budget.is_spent());
        let work = Work::Cluster { clusters: clusters.centres.len(), xie_beni: clusters.xie_beni };
        (clusters, work)
    }

    /// The default search.
    fn improve(
        &self,
        instance: &Instance,
        mut best: ScoredSolution,
        on_best: OnBest,
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        let Self { problem, settings, .. } = *self;
        let sweeps = settings.uses(Feature::Tabu);
        let sweep_time = if sweeps { tuned::SWEEP_PER_STOP * problem.stop_count() as u32 } else { Duration::ZERO };
        let budget = self.budget.less(sweep_time);
        let context = Context::start(&budget, settings, on_best);
        if self.has_choices() {
            if problem.stop_count() > settings.largest_whole {
                best = decompose::improve(&context, problem, best, rng);
            }
            if !context.meter.is_spent() {
                best = memetic::improve(&context, problem, best, rng);
            }
        }
        let mut best = complete(instance, settings, &best.solution, rng);
        let annealed_cost = best.objective.cost;
        if sweeps {
            let (swept, counts) = tabu::sweep(instance, &best.solution, &self.budget, rng);
            context.counters.add_tabu(counts);
            if best.keep_better(complete(instance, settings, &swept, rng)) {
                on_best(&best);
            }
        }
        let work = context.counters.into_work(context.meter.steps(), annealed_cost, best.objective.cost);
        (best, work)
    }

    fn improve_as_published(
        &self,
        instance: &Instance,
        clusters: &Clusters,
        mut best: ScoredSolution,
        on_best: OnBest,
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        let context = Context::start(&self.budget, self.settings, on_best);
        if self.has_choices() {
            best = classic::improve(self.strategy, &context, instance, clusters, best, rng);
        }
        let best = complete(instance, self.settings, &best.solution, rng);
        let work =
            Work::Classic { name: self.strategy.name(), cost: best.objective.cost, steps: context.meter.steps() };
        (best, work)
    }

    fn has_choices(&self) -> bool {
        self.problem.stop_count() > 0 && self.problem.classes().len() > 0
    }
}

/// What to keep back from a budget for ending the search and checking its answer.
pub fn time_to_finish(problem: &Problem) -> Duration {
    tuned::FINISH + tuned::FINISH_PER_STOP * problem.stop_count() as u32
}
