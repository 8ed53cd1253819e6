//! A day too large to search whole. One cooling runs over the entire budget, but in rounds: each round
//! cuts the duties into parts along fresh fuzzy clusters, and the threads anneal the parts as problems
//! of their own, whose legs fit the processor's cache.

pub mod subproblem;

use std::sync::Mutex;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::Context;
use super::anneal::Annealer;
use super::anneal::penalty_manager::{PenaltyManager, Scale};
use super::anneal::route_pool::EliteTrips;
use super::construct::cluster::Clusters;
use super::settings::{Feature, Settings};
use super::state::ScoredSolution;
use super::state::instance::Instance;
use crate::metaheuristic::{Cooling, Meter, Random};
use crate::model::Point;
use crate::routing::{Node, Objective, Problem, Route, Solution, Unassigned};
use crate::threads::lock;
use subproblem::Subproblem;

/// A part has about this many duties or more, however long they are.
const LEAST_DUTIES: usize = 8;
/// Few rounds of c-means, so that the borders fall differently each time.
const CLUSTER_ROUNDS: usize = 2;
/// A round gives each stop about this many steps.
const STEPS_PER_STOP: f64 = 60.0;
/// As shares of the budget: the shortest round, the longest, and the longest when time is so short that setting up would eat it.
const ROUND: (f64, f64, f64) = (0.002, 0.06, 0.2);
const PILOT: f64 = 0.01;
/// The one cooling must also find the right number of vehicles, which takes more heat.
const EXTRA_HEAT: f64 = 2.5;
/// Where only the hold limits equal vehicles, their number is known, and heat would only waste time.
const PLAIN_HEAT: f64 = 0.5;
/// With fewer steps for each stop in all, there is no time to recover from that heat, and it is turned down.
const AMPLE_STEPS: f64 = 250.0;
/// From here on, each round starts from its parts' best instead of from where they stood.
const SETTLING: f64 = 0.95;

/// Some duties, some unplanned stops and a share of the spare vehicles.
#[derive(Clone, Default)]
struct Part {
    routes: Vec<Route>,
    unassigned: Vec<Node>,
    spare: Vec<usize>,
}

struct Annealed {
    present: ScoredSolution,
    best: ScoredSolution,
    manager: Option<PenaltyManager>,
}

/// Returns after its first round if the day turns out to be affordable as a whole.
pub fn improve(context: &Context, problem: &Problem, start: ScoredSolution, rng: &mut Random) -> ScoredSolution {
    let Context { meter, settings, .. } = context;
    let (mut best, mut present) = (start.clone(), start.solution);
    let mut manager = PenaltyManager::new(Scale::of(problem, &present));
    while !meter.is_spent() {
        let cooling = next_round(meter, settings, problem);
        let (from, is_pilot) = (cooling.from, meter.steps() == 0);
        let scale = Scale::of(problem, &present);
        let parts = cut(context, problem, present, rng);
        let annealed = anneal_all(context, problem, parts, cooling, scale, manager, rng);
        manager = PenaltyManager::mean(annealed.iter().filter_map(|part| part.manager)).unwrap_or(manager);
        if best.keep_better(join(problem, annealed.iter().map(|part| &part.best))) {
            context.report(&best);
        }
        if is_pilot && crate::search::memetic::is_affordable(problem, meter) {
            return best;
        }
        present = join(problem, annealed.iter().map(|part| if from < SETTLING { &part.present } else { &part.best }))
            .solution;
    }
    context.effort.add_cooling();
    best
}

fn next_round(meter: &Meter, settings: &Settings, problem: &Problem) -> Cooling {
    let from = meter.progress();
    if meter.steps() == 0 {
        // The pace is not known yet. If setting up took all of the last round, this one is longer.
        return Cooling { from, until: (from + from.max(PILOT)).min(1.0), hot: settings.warm, cold: settings.warm };
    }
    let steps_per_stop = meter.expected_steps() / problem.stop_count() as f64;
    let length = STEPS_PER_STOP / steps_per_stop;
    let length = length.clamp(ROUND.0, (length / 8.0).clamp(ROUND.1, ROUND.2));
    let heat = if problem.is_timed() || problem.classes().len() > 1 { EXTRA_HEAT } else { PLAIN_HEAT };
    let hot = (heat * settings.hot * (steps_per_stop / AMPLE_STEPS).min(1.0)).max(settings.warm);
    Cooling::throughout(hot, settings.cold).between(from, (from + length).min(1.0))
}

fn join<'a>(problem: &Problem, parts: impl Iterator<Item = &'a ScoredSolution> + Clone) -> ScoredSolution {
    let solution = Solution { routes: parts.clone().flat_map(|part| part.solution.routes.clone()).collect() };
    let unassigned = Unassigned::of(problem, &solution.unassigned(problem));
    ScoredSolution { objective: Objective { unassigned, cost: parts.map(|part| part.objective.cost).sum() }, solution }
}

fn cut(context: &Context, problem: &Problem, solution: Solution, rng: &mut Random) -> Vec<Part> {
    let by_size = problem.stop_count().div_ceil(context.settings.part_size).min(solution.routes.len() / LEAST_DUTIES);
    let count = by_size.max(2).next_multiple_of(context.threads).min(solution.routes.len() / 2).max(1);
    let mut parts = vec![Part { spare: vec![0; problem.classes().len()], ..Part::default() }; count];

    let centre =
        |route: &Route| Point::centre(route.stops().map(|stop| (problem[stop].point, 1.0))).unwrap_or_default();
    let mut centres = solution.routes.iter().map(centre).collect_vec();
    if !context.settings.uses(Feature::Cluster) {
        centres.shuffle(rng);
    }
    let clusters =
        if centres.is_empty() { Clusters::single() } else { Clusters::fit(&centres, count, CLUSTER_ROUNDS, rng) };
    for stop in solution.unassigned(problem) {
        parts[clusters.of(problem[stop].point)].unassigned.push(stop);
    }
    // Unplanned stops need the spare vehicles most.
    let needy = (0..count).filter(|&part| !parts[part].unassigned.is_empty()).collect_vec();
    let mut takers = if needy.is_empty() || rand::RngExt::random_bool(rng, 0.5) { (0..count).collect() } else { needy };
    for class in problem.classes() {
        takers.shuffle(rng);
        let spare = problem[class].count - solution.routes.iter().filter(|route| route.class == class).count();
        takers.iter().cycle().take(spare).for_each(|&part| parts[part].spare[class.0] += 1);
    }

    // The strongest memberships are honoured first, until a part is full.
    let claims = centres.iter().enumerate().flat_map(|(route, &centre)| {
        clusters.memberships(centre).enumerate().map(move |(part, share)| (share, route, part))
    });
    let most = (solution.routes.len() * 5).div_ceil(count * 4);
    let mut unclaimed = solution.routes.into_iter().map(Some).collect_vec();
    for (_, route, part) in claims.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
        if parts[part].routes.len() < most {
            parts[part].routes.extend(unclaimed[route].take());
        }
    }
    parts.retain(|part| part.size() > 0);
    parts
}

/// Deals the parts out to the threads, and gives each its share of the round.
fn anneal_all(
    context: &Context,
    problem: &Problem,
    mut parts: Vec<Part>,
    round: Cooling,
    scale: Scale,
    manager: PenaltyManager,
    rng: &mut Random,
) -> Vec<Annealed> {
    let mut hands = vec![Vec::new(); context.threads];
    parts.sort_by_key(|part| std::cmp::Reverse(part.size()));
    for part in parts {
        let lightest = hands.iter_mut().min_by_key(|hand| hand.iter().map(Part::size).sum::<usize>());
        lightest.expect("there is a thread").push(part);
    }
    let annealed = Mutex::new(Vec::new());
    std::thread::scope(|scope| {
        for hand in hands {
            let (mut rng, annealed) = (Random::from_rng(rng), &annealed);
            scope.spawn(move || {
                let mut stops_left: usize = hand.iter().map(Part::size).sum();
                for part in hand {
                    let from = context.meter.progress();
                    let until = from + (round.until - from) * part.size() as f64 / stops_left as f64;
                    stops_left -= part.size();
                    let done =
                        part.anneal(context, problem, Cooling { from, until, ..round }, scale, manager, &mut rng);
                    lock(annealed).push(done);
                }
            });
        }
    });
    std::mem::take(&mut lock(&annealed))
}

impl Part {
    fn size(&self) -> usize {
        self.unassigned.len() + self.routes.iter().flat_map(Route::stops).count()
    }

    fn anneal(
        self,
        context: &Context,
        whole: &Problem,
        cooling: Cooling,
        scale: Scale,
        manager: PenaltyManager,
        rng: &mut Random,
    ) -> Annealed {
        if context.meter.is_spent() {
            let found = ScoredSolution::of(whole, Solution { routes: self.routes });
            return Annealed { present: found.clone(), best: found, manager: None };
        }
        let (mut start, mut counts) = (Solution { routes: self.routes }, self.spare);
        start.routes.iter().for_each(|route| counts[route.class.0] += 1);
        let subproblem =
            Subproblem::new(whole, start.routes.iter().flat_map(Route::stops).chain(self.unassigned), &counts);
        subproblem.adopt(&mut start);
        let (instance, trips) = (Instance::new(&subproblem.problem), EliteTrips::default());
        let mut annealer = Annealer::new(context, &instance, scale, &trips, &start, Random::from_rng(rng));
        annealer.cool(cooling, Some(manager));
        let renumbered = |mut found: ScoredSolution| {
            subproblem.restore(&mut found.solution);
            found
        };
        Annealed { present: renumbered(annealer.present()), manager: annealer.manager, best: renumbered(annealer.best) }
    }
}
