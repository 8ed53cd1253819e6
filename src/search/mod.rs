//! Finding a good solution for a [`Problem`]: cluster, insert, then tabu search embedded in annealed
//! rebuilding. Nothing here knows a rule; every price comes from the evaluator.

mod amend;
mod anneal;
mod classic;
mod construct;
mod decompose;
mod memetic;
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
use rand::{RngExt, SeedableRng};

pub use construct::cluster::{self, Clusters, USUAL_FUZZIFIER};
pub use settings::{Feature, Selection, Settings};
pub use stages::{Milestone, Stage, Work};

use crate::metaheuristic::{Budget, Meter, Random};
use crate::model::{Money, Strategy};
use crate::routing::{Evaluator, Node, Problem, Solution};
use crate::threads::lock;
use anneal::route_pool::EliteTrips;
use construct::sequential::{FleetTerm, Inserter};
use ruin_recreate::RuinRecreate;
use stages::Effort;
use state::instance::Instance;
use state::{ScoredSolution, State};

/// Kept back from the annealing for the closing tabu search.
const SWEEP_PER_STOP: Duration = Duration::from_micros(60);
/// Rebuild steps that a first plan may take to make room for what it left out.
const MOST_REPAIRS: usize = 3000;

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

/// What the threads of the improving stage share.
struct Context<'a> {
    meter: Meter<'a>,
    settings: &'a Settings,
    threads: usize,
    effort: Effort,
    on_best: &'a (dyn Fn(&ScoredSolution) + Sync),
}

impl Context<'_> {
    fn report(&self, best: &ScoredSolution) {
        (self.on_best)(best);
    }
}

impl Search<'_> {
    /// `earlier` is a feasible solution to go on from, such as the last draft. It need not be complete.
    pub fn run(&self, earlier: Option<&Solution>) -> Searched {
        let began = Instant::now();
        let (problem, rng) = (self.problem, &mut Random::seed_from_u64(self.budget.seed));
        let milestones = Mutex::new(Vec::new());
        let on_best = |best: &ScoredSolution| {
            lock(&milestones).push(Milestone { seconds: began.elapsed().as_secs_f64(), cost: best.objective.cost });
            (self.on_best)(best.objective.cost);
        };
        let mut stages = Vec::new();
        let clusters = Stage::timed(&mut stages, || self.cluster(rng));
        let (instance, mut best) = Stage::timed(&mut stages, || {
            let instance = Instance::new(problem);
            let (first, work) = self.start(&instance, &clusters, earlier, rng);
            ((instance, first), work)
        });
        on_best(&best);
        if !matches!(self.strategy, Strategy::Insertion | Strategy::Savings) {
            best = Stage::timed(&mut stages, || self.improve(&instance, &clusters, best, &on_best, rng));
        }
        Searched { solution: best.solution, clusters, stages, milestones: std::mem::take(&mut lock(&milestones)) }
    }

    /// Adds the stops that `kept` lacks. Its own keep their vehicle, trip and sequence.
    pub fn amend(&self, kept: &Solution) -> Searched {
        let (rng, mut stages) = (&mut Random::seed_from_u64(self.budget.seed), Vec::new());
        let clusters = Stage::timed(&mut stages, || self.cluster(rng));
        let solution = Stage::timed(&mut stages, || {
            let (found, steps) = amend::improve(&Instance::new(self.problem), kept, self.settings, &self.budget, rng);
            (found.solution, Work::Amend { cost: found.objective.cost, steps })
        });
        Searched { solution, clusters, stages, milestones: Vec::new() }
    }

    fn cluster(&self, rng: &mut Random) -> (Clusters, Work) {
        let points = self.problem.stops().map(|stop| self.problem[stop].point).collect_vec();
        let early = self.budget.first(0.2);
        let clusters = Clusters::find(&points, rng, || self.settings.uses(Feature::Cluster) && !early.is_spent());
        let work = Work::Cluster { clusters: clusters.centres.len(), xie_beni: clusters.xie_beni };
        (clusters, work)
    }

    /// The strategy's own first plan, or the earlier solution if that is better.
    fn start(
        &self,
        instance: &Instance,
        clusters: &Clusters,
        earlier: Option<&Solution>,
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        let most = self.budget.first(0.5);
        let (name, solution) = match self.strategy {
            Strategy::Savings | Strategy::Descent | Strategy::OsmanAnnealing | Strategy::OsmanTabu => {
                ("savings", classic::starts::savings(instance, &most))
            }
            Strategy::Sigauke => ("nearest-neighbour", classic::starts::nearest_neighbours(instance, clusters, &most)),
            _ => return self.insert(instance, clusters, earlier, rng),
        };
        let mut first = self.make_room(instance, &solution, rng);
        earlier
            .into_iter()
            .for_each(|solution| _ = first.keep_better(complete(instance, self.settings, solution, rng)));
        let work = Work::Classic { name, cost: first.objective.cost, steps: 0 };
        (first, work)
    }

    /// Trips made without a thought for vehicles can use them all up, and the papers' moves never add a stop.
    fn make_room(&self, instance: &Instance, solution: &Solution, rng: &mut Random) -> ScoredSolution {
        let (state, trips) = (State::new(Evaluator::new(self.problem), solution), EliteTrips::default());
        let mut operator = RuinRecreate::new(state, instance, self.settings, &trips, Random::from_rng(rng));
        operator.admit_what_fits();
        for _ in (0..MOST_REPAIRS).take_while(|_| !self.budget.is_spent()) {
            if !operator.leaves_orders() {
                break;
            }
            if operator.step(Default::default()) { operator.state.commit() } else { operator.state.roll_back() }
        }
        operator.admit_what_fits();
        operator.state.scored()
    }

    /// The best of the earlier solution and of one construction for each fleet term that there is time for.
    fn insert(
        &self,
        instance: &Instance,
        clusters: &Clusters,
        earlier: Option<&Solution>,
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        let mut firsts =
            earlier.map(|solution| (complete(instance, self.settings, solution, rng), None)).into_iter().collect_vec();
        if self.settings.uses(Feature::Insert) && !self.budget.is_spent() {
            let (most, spare_time) = (self.budget.first(0.5), self.budget.first(0.05));
            let inserter = Inserter::new(instance, clusters);
            // With one class of vehicle the terms hardly differ.
            for term in FleetTerm::ALL.into_iter().take(self.problem.classes().len()) {
                if firsts.is_empty() || !spare_time.is_spent() {
                    firsts
                        .push((complete(instance, self.settings, &inserter.build(term, None, &most), rng), Some(term)));
                }
            }
        }
        let best = firsts
            .into_iter()
            .reduce(|best, other| if other.0.objective.beats(&best.0.objective) { other } else { best });
        let (found, fleet_term) =
            best.unwrap_or_else(|| (complete(instance, self.settings, &Solution::default(), rng), None));
        let work = Work::Insert { fleet_term, cost: found.objective.cost, vehicles: found.solution.routes.len() };
        (found, work)
    }

    fn improve(
        &self,
        instance: &Instance,
        clusters: &Clusters,
        start: ScoredSolution,
        on_best: &(dyn Fn(&ScoredSolution) + Sync),
        rng: &mut Random,
    ) -> (ScoredSolution, Work) {
        let (stops, is_classic) =
            (self.problem.stop_count(), !matches!(self.strategy, Strategy::Auto | Strategy::Tabu));
        let sweeps = !is_classic && self.settings.uses(Feature::Tabu);
        let budget = self.budget.less(if sweeps { SWEEP_PER_STOP * stops as u32 } else { Duration::ZERO });
        let (meter, effort) = (Meter::start(&budget), Effort::default());
        let context = Context { meter, settings: self.settings, threads: budget.threads, effort, on_best };
        let best = if stops == 0 || self.problem.classes().len() == 0 {
            start
        } else if is_classic {
            classic::improve(self.strategy, &context, instance, clusters, start, rng)
        } else {
            let is_large = stops > self.settings.largest_whole;
            let start = if is_large { decompose::improve(&context, self.problem, start, rng) } else { start };
            if context.meter.is_spent() { start } else { memetic::improve(&context, self.problem, start, rng) }
        };
        let mut best = complete(instance, self.settings, &best.solution, rng);
        let annealed = best.objective.cost;
        if sweeps {
            let (solution, mut tabu) = tabu::sweep(instance, &best.solution, &self.budget, rng);
            context.effort.add_tabu(&mut tabu);
            if best.keep_better(complete(instance, self.settings, &solution, rng)) {
                on_best(&best);
            }
        }
        let (steps, cost) = (context.meter.steps(), best.objective.cost);
        (
            best,
            if is_classic {
                Work::Classic { name: self.strategy.name(), cost, steps }
            } else {
                context.effort.work(steps, annealed, cost)
            },
        )
    }
}

/// Adds every unplanned stop that fits, so that none is left while a suitable vehicle stands idle.
fn complete(instance: &Instance, settings: &Settings, solution: &Solution, rng: &mut Random) -> ScoredSolution {
    let (state, trips) = (State::new(Evaluator::new(instance.problem), solution), EliteTrips::default());
    let mut operator = RuinRecreate::new(state, instance, settings, &trips, Random::from_rng(rng));
    operator.admit_what_fits();
    operator.state.scored()
}

/// What to keep back from a budget for ending the search and checking its answer.
pub fn time_to_finish(problem: &Problem) -> Duration {
    Duration::from_millis(10) + Duration::from_micros(40) * problem.stop_count() as u32
}

fn any_stop(problem: &Problem, rng: &mut Random) -> Node {
    Node(rng.random_range(1..=problem.stop_count() as u32))
}
