//! Finding a good roster for a [`Problem`]: cluster, insert, then tabu search embedded in annealed
//! rebuilding. Nothing here knows a rule; every price comes from the evaluator.

pub mod advisor;
mod amend;
mod anneal;
mod budget;
mod child;
mod classic;
mod cluster;
mod compatibility;
mod excerpt;
mod insert;
mod memory;
mod moves;
mod partition;
mod parts;
mod population;
mod pricing;
mod rebuild;
mod record;
mod rivals;
mod settings;
mod solution;
mod tabu;
mod terrain;
mod validity;
mod whole;

#[cfg(test)]
mod checks;
#[cfg(test)]
mod tests;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

pub use anneal::Cooling;
pub use budget::{Budget, Limit, Meter};
pub use cluster::Clusters;
pub use record::{Milestone, Stage, Work};
pub use rivals::{TabuPairs, allowance, best_of_threads};
pub use settings::{Feature, Selection, Settings};
pub use solution::Found;
pub use validity::Validity;

use crate::model::{Money, Strategy};
use crate::routing::{Evaluator, Node, Problem, Roster};
use crate::threads::lock;
use insert::{FleetTerm, Inserter};
use memory::Trips;
use rebuild::Rebuilder;
use record::Effort;
use solution::Solution;
use terrain::Terrain;

/// Kept back from the annealing for the closing tabu search.
const SWEEP_PER_STOP: Duration = Duration::from_micros(60);
/// Rebuild steps that a first plan may take to make room for what it left out.
const MOST_REPAIRS: usize = 3000;

/// Named, so that a seed means the same on every machine.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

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
    pub roster: Roster,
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
    on_best: &'a (dyn Fn(&Found) + Sync),
}

impl Context<'_> {
    fn report(&self, best: &Found) {
        (self.on_best)(best);
    }
}

impl Search<'_> {
    /// `earlier` is a legal roster to go on from, such as the last draft. It need not be complete.
    pub fn run(&self, earlier: Option<&Roster>) -> Searched {
        let began = Instant::now();
        let (problem, rng) = (self.problem, &mut Random::seed_from_u64(self.budget.seed));
        let milestones = Mutex::new(Vec::new());
        let on_best = |best: &Found| {
            lock(&milestones).push(Milestone { seconds: began.elapsed().as_secs_f64(), cost: best.standing.cost });
            (self.on_best)(best.standing.cost);
        };
        let mut stages = Vec::new();
        let clusters = Stage::timed(&mut stages, || self.cluster(rng));
        let (terrain, mut best) = Stage::timed(&mut stages, || {
            let terrain = Terrain::new(problem);
            let (first, work) = self.start(&terrain, &clusters, earlier, rng);
            ((terrain, first), work)
        });
        on_best(&best);
        if !matches!(self.strategy, Strategy::Insertion | Strategy::Savings) {
            best = Stage::timed(&mut stages, || self.improve(&terrain, &clusters, best, &on_best, rng));
        }
        Searched { roster: best.roster, clusters, stages, milestones: std::mem::take(&mut lock(&milestones)) }
    }

    /// Adds the stops that `kept` lacks. Its own keep their vehicle, trip and sequence.
    pub fn amend(&self, kept: &Roster) -> Searched {
        let (rng, mut stages) = (&mut Random::seed_from_u64(self.budget.seed), Vec::new());
        let clusters = Stage::timed(&mut stages, || self.cluster(rng));
        let roster = Stage::timed(&mut stages, || {
            let (found, steps) = amend::improve(&Terrain::new(self.problem), kept, self.settings, &self.budget, rng);
            (found.roster, Work::Amend { cost: found.standing.cost, steps })
        });
        Searched { roster, clusters, stages, milestones: Vec::new() }
    }

    fn cluster(&self, rng: &mut Random) -> (Clusters, Work) {
        let points = self.problem.stops().map(|stop| self.problem[stop].point).collect_vec();
        let early = self.budget.first(0.2);
        let clusters = Clusters::find(&points, rng, || self.settings.uses(Feature::Cluster) && !early.is_spent());
        let work = Work::Cluster { clusters: clusters.centres.len(), xie_beni: clusters.xie_beni };
        (clusters, work)
    }

    /// The strategy's own first plan, or the earlier roster if that is better.
    fn start(
        &self,
        terrain: &Terrain,
        clusters: &Clusters,
        earlier: Option<&Roster>,
        rng: &mut Random,
    ) -> (Found, Work) {
        let most = self.budget.first(0.5);
        let (name, roster) = match self.strategy {
            Strategy::Savings | Strategy::Descent | Strategy::OsmanAnnealing | Strategy::OsmanTabu => {
                ("savings", classic::starts::savings(terrain, &most))
            }
            Strategy::Sigauke => ("nearest-neighbour", classic::starts::nearest_neighbours(terrain, clusters, &most)),
            _ => return self.insert(terrain, clusters, earlier, rng),
        };
        let mut first = self.make_room(terrain, &roster, rng);
        earlier.into_iter().for_each(|roster| _ = first.keep_better(complete(terrain, self.settings, roster, rng)));
        let work = Work::Classic { name, cost: first.standing.cost, steps: 0 };
        (first, work)
    }

    /// Trips made without a thought for vehicles can use them all up, and the papers' moves never add a stop.
    fn make_room(&self, terrain: &Terrain, roster: &Roster, rng: &mut Random) -> Found {
        let (solution, trips) = (Solution::new(Evaluator::new(self.problem), roster), Trips::default());
        let mut rebuilder = Rebuilder::new(solution, terrain, self.settings, &trips, Random::from_rng(rng));
        rebuilder.admit_what_fits();
        for _ in (0..MOST_REPAIRS).take_while(|_| !self.budget.is_spent()) {
            if !rebuilder.leaves_orders() {
                break;
            }
            if rebuilder.step(Default::default()) {
                rebuilder.solution.commit()
            } else {
                rebuilder.solution.roll_back()
            }
        }
        rebuilder.admit_what_fits();
        rebuilder.solution.found()
    }

    /// The best of the earlier roster and of one construction for each fleet term that there is time for.
    fn insert(
        &self,
        terrain: &Terrain,
        clusters: &Clusters,
        earlier: Option<&Roster>,
        rng: &mut Random,
    ) -> (Found, Work) {
        let mut firsts =
            earlier.map(|roster| (complete(terrain, self.settings, roster, rng), None)).into_iter().collect_vec();
        if self.settings.uses(Feature::Insert) && !self.budget.is_spent() {
            let (most, spare_time) = (self.budget.first(0.5), self.budget.first(0.05));
            let inserter = Inserter::new(terrain, clusters);
            // With one kind of vehicle the terms hardly differ.
            for term in FleetTerm::ALL.into_iter().take(self.problem.kinds().len()) {
                if firsts.is_empty() || !spare_time.is_spent() {
                    firsts
                        .push((complete(terrain, self.settings, &inserter.build(term, None, &most), rng), Some(term)));
                }
            }
        }
        let best = firsts
            .into_iter()
            .reduce(|best, other| if other.0.standing.beats(&best.0.standing) { other } else { best });
        let (found, fleet_term) =
            best.unwrap_or_else(|| (complete(terrain, self.settings, &Roster::default(), rng), None));
        let work = Work::Insert { fleet_term, cost: found.standing.cost, vehicles: found.roster.routes.len() };
        (found, work)
    }

    fn improve(
        &self,
        terrain: &Terrain,
        clusters: &Clusters,
        start: Found,
        on_best: &(dyn Fn(&Found) + Sync),
        rng: &mut Random,
    ) -> (Found, Work) {
        let (stops, is_classic) =
            (self.problem.stop_count(), !matches!(self.strategy, Strategy::Auto | Strategy::Tabu));
        let sweeps = !is_classic && self.settings.uses(Feature::Tabu);
        let budget = self.budget.less(if sweeps { SWEEP_PER_STOP * stops as u32 } else { Duration::ZERO });
        let (meter, effort) = (Meter::start(&budget), Effort::default());
        let context = Context { meter, settings: self.settings, threads: budget.threads, effort, on_best };
        let best = if stops == 0 || self.problem.kinds().len() == 0 {
            start
        } else if is_classic {
            classic::improve(self.strategy, &context, terrain, clusters, start, rng)
        } else {
            let is_large = stops > self.settings.largest_whole;
            let start = if is_large { parts::improve(&context, self.problem, start, rng) } else { start };
            if context.meter.is_spent() { start } else { whole::improve(&context, self.problem, start, rng) }
        };
        let mut best = complete(terrain, self.settings, &best.roster, rng);
        let annealed = best.standing.cost;
        if sweeps {
            let (roster, mut tabu) = tabu::sweep(terrain, &best.roster, &self.budget, rng);
            context.effort.add_tabu(&mut tabu);
            if best.keep_better(complete(terrain, self.settings, &roster, rng)) {
                on_best(&best);
            }
        }
        let (steps, cost) = (context.meter.steps(), best.standing.cost);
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
fn complete(terrain: &Terrain, settings: &Settings, roster: &Roster, rng: &mut Random) -> Found {
    let (solution, trips) = (Solution::new(Evaluator::new(terrain.problem), roster), Trips::default());
    let mut rebuilder = Rebuilder::new(solution, terrain, settings, &trips, Random::from_rng(rng));
    rebuilder.admit_what_fits();
    rebuilder.solution.found()
}

/// What to keep back from a budget for ending the search and checking its answer.
pub fn time_to_finish(problem: &Problem) -> Duration {
    Duration::from_millis(10) + Duration::from_micros(40) * problem.stop_count() as u32
}

fn any_stop(problem: &Problem, rng: &mut Random) -> Node {
    Node(rng.random_range(1..=problem.stop_count() as u32))
}
