//! Decomposition, for a day too large to search whole.
//!
//! One cooling runs over the entire budget, but in rounds. Each round cuts the duties into `parts` along fresh
//! fuzzy clusters, and the threads anneal the parts as subproblems, whose legs fit the processor's cache.

mod parts;

use std::cmp::Reverse;
use std::sync::Mutex;

use itertools::Itertools;
use rand::SeedableRng;

use super::anneal::penalty_manager::PenaltyManager;
use super::anneal::{Annealed, Annealer};
use super::context::Context;
use super::settings::Settings;
use super::state::assignment::Assignment;
use super::state::instance::{Instance, is_plain};
use super::state::scored::ScoredSolution;
use crate::metaheuristic::{Cooling, Meter, Random};
use crate::routing::{Problem, Scale, Solution, Subproblem};
use crate::search::params::decompose as params;
use crate::threads::lock;
use parts::cut;

/// What all parts of one round are annealed with.
#[derive(Clone, Copy)]
struct Round<'a> {
    context: &'a Context<'a>,
    whole: &'a Problem,
    cooling: Cooling,
    scale: Scale,
    manager: PenaltyManager,
}

/// Its nodes are numbered as in the whole problem again.
struct AnnealedPart {
    present: ScoredSolution,
    best: ScoredSolution,
    manager: Option<PenaltyManager>,
}

/// Returns after its first round if there turns out to be time for searching the day whole.
pub fn improve(context: &Context, whole: &Problem, start: ScoredSolution, rng: &mut Random) -> ScoredSolution {
    let Context { meter, settings, .. } = context;
    let (mut best, mut present) = (start.clone(), start.solution);
    let mut manager = PenaltyManager::new(Scale::of(whole, &present), [params::FEASIBLE_SHARE; 2]);
    while !meter.is_spent() {
        let (cooling, is_pilot) = (next_cooling(meter, settings, whole), meter.steps() == 0);
        let round = Round { context, whole, cooling, scale: Scale::of(whole, &present), manager };
        let parts = round.anneal_all(cut(context, whole, present, rng), rng);
        manager = PenaltyManager::mean(&parts.iter().filter_map(|part| part.manager).collect_vec()).unwrap_or(manager);
        if best.keep_better(join(whole, parts.iter().map(|part| &part.best))) {
            context.report(&best);
        }
        if is_pilot && has_time_for_whole(whole, meter) {
            return best;
        }
        let is_settling = cooling.from >= params::SETTLING_FROM;
        present = join(whole, parts.iter().map(|part| if is_settling { &part.best } else { &part.present })).solution;
    }
    context.counters.add_cooling();
    best
}

/// Searching a day whole is slower for each step, but with enough steps its population wins.
fn has_time_for_whole(problem: &Problem, meter: &Meter) -> bool {
    let stops = problem.stop_count();
    stops <= params::LARGEST_WHOLE && meter.expected_steps() >= params::STEPS_FOR_WHOLE * stops as f64
}

/// The next round's share of the one cooling.
fn next_cooling(meter: &Meter, settings: &Settings, problem: &Problem) -> Cooling {
    let from = meter.progress();
    if meter.steps() == 0 {
        // The pace is not known yet. If setting up took all of the last round, this one is longer.
        let until = (from + from.max(params::PILOT)).min(1.0);
        return Cooling { from, until, hot: settings.warm, cold: settings.warm };
    }
    let steps_per_stop = meter.expected_steps() / problem.stop_count() as f64;
    let wanted = params::STEPS_PER_STOP / steps_per_stop;
    let longest = (wanted / params::MOST_SHORTENING).clamp(params::LONGEST_ROUND, params::LONGEST_HURRIED_ROUND);
    let length = wanted.clamp(params::SHORTEST_ROUND, longest).min(params::ROUND_GROWTH * from);
    let heat = if is_plain(problem) { params::PLAIN_HEAT } else { params::EXTRA_HEAT };
    let affordable = (steps_per_stop / params::STEPS_FOR_FULL_HEAT).min(1.0);
    let hot = (heat * settings.hot * affordable).max(settings.warm);
    Cooling::throughout(hot, settings.cold).between(from, (from + length).min(1.0))
}

fn join<'a>(whole: &Problem, parts: impl Iterator<Item = &'a ScoredSolution> + Clone) -> ScoredSolution {
    let routes = parts.clone().flat_map(|part| part.solution.routes.clone()).collect();
    ScoredSolution::costing(whole, Solution { routes }, parts.map(|part| part.objective.cost).sum())
}

impl Round<'_> {
    /// Deals the parts out to the threads, the largest first to whichever has least.
    fn anneal_all(self, mut parts: Vec<Assignment>, rng: &mut Random) -> Vec<AnnealedPart> {
        let mut queues = vec![Vec::new(); self.context.threads];
        parts.sort_by_key(|part| Reverse(part.size()));
        for part in parts {
            let shortest = queues.iter_mut().min_by_key(|queue| queue.iter().map(Assignment::size).sum::<usize>());
            shortest.expect("there is a thread").push(part);
        }
        let annealed = Mutex::new(Vec::new());
        std::thread::scope(|scope| {
            for queue in queues {
                let (mut rng, annealed) = (Random::from_rng(rng), &annealed);
                scope.spawn(move || {
                    // Each part cools through the round's temperatures, in its share of the time that is left.
                    let mut stops_left: usize = queue.iter().map(Assignment::size).sum();
                    for part in queue {
                        let from = self.context.meter.progress();
                        let until = from + (self.cooling.until - from) * part.size() as f64 / stops_left as f64;
                        stops_left -= part.size();
                        let done = self.anneal(part, Cooling { from, until, ..self.cooling }, &mut rng);
                        lock(annealed).push(done);
                    }
                });
            }
        });
        std::mem::take(&mut lock(&annealed))
    }

    fn anneal(self, part: Assignment, cooling: Cooling, rng: &mut Random) -> AnnealedPart {
        if self.context.meter.is_spent() {
            let unchanged = ScoredSolution::of(self.whole, part.solution);
            return AnnealedPart { present: unchanged.clone(), best: unchanged, manager: None };
        }
        let subproblem = Subproblem::new(self.whole, part.stops(), &part.vehicle_counts());
        let mut start = part.solution;
        subproblem.adopt(&mut start);
        let instance = Instance::new(&subproblem.problem);
        let mut annealer = Annealer::new(self.context, &instance, self.scale, &start, rng);
        annealer.cool(cooling, Some(self.manager));
        let mut present = annealer.present();
        let Annealed { mut best, manager } = annealer.finish();
        subproblem.restore(&mut present.solution);
        subproblem.restore(&mut best.solution);
        AnnealedPart { present, best, manager }
    }
}
