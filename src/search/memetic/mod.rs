//! A day small enough to search whole. One long cooling would freeze into whatever shape it met first,
//! so the threads found a population with short ones and then breed from it. Now and then the duties
//! of all good solutions are recombined.

pub mod child;
mod population;
pub mod set_partitioning;

use std::sync::Mutex;

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};

use super::Context;
use super::anneal::Annealer;
use super::anneal::penalty_manager::{PenaltyManager, Scale};
use super::anneal::route_pool::{EliteTrips, RoutePool};
use super::decompose::subproblem::Subproblem;
use super::ruin_recreate::RuinRecreate;
use super::settings::Feature;
use super::state::instance::Instance;
use super::state::{ScoredSolution, State};
use crate::metaheuristic::{Cooling, Meter, Random};
use crate::routing::{Evaluator, Problem, Solution};
use crate::threads::lock;
use child::Child;
use population::Population;

/// Where in the budget each phase ends: measuring the pace and settling the prices, founding, and
/// breeding. The rest polishes the best solution.
const PILOT: f64 = 0.01;
const FOUNDING: f64 = 0.5;
const BREEDING: f64 = 0.97;
/// The population is the root of the budget's steps for each stop, in units of this many.
const STEPS_PER_FOUNDER: f64 = 500.0;
const MOST_FOUNDERS: f64 = 40.0;
/// Founders begin this much hotter than usual, to find the number of vehicles.
const FOUNDER_HEAT: f64 = 1.5;
/// They stop this much warmer than the final polish, since their children go on from there.
const FOUNDER_WARMTH: f64 = 1.7;
/// With a mixed fleet, this share of the later founders starts from a plan built afresh.
const FRESH_RATE: f64 = 0.7;
/// The share of children that have one parent.
const UPROOT_RATE: f64 = 0.1;
const RECOMBINATIONS: usize = 6;
/// Set partitioning effort for each step of the budget.
const EFFORT_PER_STEP: f64 = 700.0;
/// On this few stops, some orders fit only beside others, which only strict steps try.
const HANDFUL: usize = 20;
/// With this many steps for each stop, breeding makes up for legs that miss the cache, up to this many stops.
const AMPLE_STEPS: f64 = 2500.0;
const LARGEST: usize = 1200;

/// Whether a day beyond [`super::Settings::largest_whole`] is better searched whole all the same, given the pace so far.
pub fn is_affordable(problem: &Problem, meter: &Meter) -> bool {
    problem.stop_count() <= LARGEST && meter.expected_steps() >= AMPLE_STEPS * problem.stop_count() as f64
}

/// What the threads pool.
struct Commons {
    best: ScoredSolution,
    population: Population,
    memory: RoutePool,
    trips: EliteTrips,
}

pub fn improve(context: &Context, whole: &Problem, mut start: ScoredSolution, rng: &mut Random) -> ScoredSolution {
    let counts: Vec<_> = whole.classes().map(|class| whole[class].count).collect();
    let subproblem = Subproblem::new(whole, whole.stops(), &counts);
    subproblem.adopt(&mut start.solution);
    let instance = &Instance::new(&subproblem.problem);
    let manager = PenaltyManager::new(Scale::of(instance.problem, &start.solution));
    let (population, memory, trips) = Default::default();
    let commons = &Mutex::new(Commons { best: start, population, memory, trips });
    std::thread::scope(|scope| {
        for _ in 0..context.threads {
            let rng = Random::from_rng(rng);
            scope.spawn(move || {
                Worker { context, instance, commons, manager, memory: RoutePool::default(), rng }.work()
            });
        }
    });
    let mut best = lock(commons).best.clone();
    subproblem.restore(&mut best.solution);
    best
}

struct Worker<'a, 'p> {
    context: &'a Context<'a>,
    instance: &'a Instance<'p>,
    commons: &'a Mutex<Commons>,
    manager: PenaltyManager,
    /// What it has seen since it last recombined.
    memory: RoutePool,
    rng: Random,
}

impl Worker<'_, '_> {
    fn work(mut self) {
        let Context { meter, settings, .. } = self.context;
        self.refine(PILOT, settings.warm, settings.cold);
        if settings.uses(Feature::Memory) {
            let steps = meter.expected_steps();
            self.found_population(steps);
            self.breed(steps);
        } else {
            self.explore(self.best(), BREEDING, settings.cold);
        }
        self.refine(1.0, 2.0 * settings.cold, 0.5 * settings.cold);
    }

    /// `steps` is what the whole budget is expected to allow.
    fn found_population(&mut self, steps: f64) {
        let Context { meter, settings, threads, .. } = self.context;
        let size = (steps / self.instance.problem.stop_count() as f64 / STEPS_PER_FOUNDER).sqrt();
        let own = (size.clamp(2.0, MOST_FOUNDERS) / *threads as f64).round().max(1.0) as usize;
        for left in (1..=own).rev() {
            let (from, best) = (meter.progress(), self.best());
            let is_fresh = left < own && self.rng.random_bool(FRESH_RATE);
            let start = is_fresh.then(|| self.other_fleet(&best)).flatten().unwrap_or(best);
            let founder = self.explore(start, from + (FOUNDING - from) / left as f64, FOUNDER_WARMTH * settings.cold);
            lock(self.commons).population.add(founder);
        }
    }

    /// Ever fewer members may be parents, so that the time goes to the best in the end.
    fn breed(&mut self, steps: f64) {
        let Context { meter, threads, .. } = self.context;
        let effort = (EFFORT_PER_STEP * steps / (RECOMBINATIONS * threads) as f64) as u64;
        let share_left = || (BREEDING - meter.progress()) / (BREEDING - FOUNDING);
        for rounds_left in (0..RECOMBINATIONS).rev().take_while(|_| !meter.is_spent()) {
            self.recombine(effort);
            let (scale, trips) = {
                let commons = lock(self.commons);
                (Scale::of(self.instance.problem, &commons.best.solution), commons.trips.clone())
            };
            // The last recombination comes just before the end.
            let end = (rounds_left as f64 - 0.85).max(0.0) / (RECOMBINATIONS - 1) as f64;
            while share_left() > end {
                self.raise_child(share_left(), scale, &trips);
            }
        }
    }

    fn raise_child(&mut self, share: f64, scale: Scale, trips: &EliteTrips) {
        let Self { context, instance, .. } = *self;
        let (parent, child) = {
            let (commons, rng) = (lock(self.commons), &mut self.rng);
            let (parent, mate) = commons.population.couple(share, rng);
            let mate = mate.filter(|_| !rng.random_bool(UPROOT_RATE));
            let crossed = mate.and_then(|mate| Child::crossed(instance.problem, &parent.solution, &mate.solution, rng));
            (parent.clone(), crossed.unwrap_or_else(|| Child::uprooted(instance, &parent.solution, rng)))
        };
        let is_complete =
            parent.solution.unassigned(instance.problem).iter().all(|&stop| instance.alone(stop).is_empty());
        let manager = self.bending().filter(|_| is_complete);
        let mut annealer =
            Annealer::new(context, instance, scale, trips, &child.solution, Random::from_rng(&mut self.rng));
        annealer.memory = Some(&mut self.memory);
        annealer.heal(child, parent.objective.cost, manager);
        let Annealer { best: healed, manager, .. } = annealer;
        // One child says little about the right prices.
        self.manager = manager.map_or(self.manager, |manager| self.manager.nudged_towards(manager));
        if lock(self.commons).population.succeed(&parent, &healed) {
            self.memory.note_best(instance.problem, &healed.solution);
            self.offer(healed);
        }
    }

    /// Cools from the best solution, gently enough to keep its shape.
    fn refine(&mut self, until: f64, hot: f64, cold: f64) {
        self.cool(&self.best(), Cooling { from: self.context.meter.progress(), until, hot, cold }, false);
    }

    /// Cools from a heat that forgets where it began, and returns the best that it met afterwards.
    fn explore(&mut self, start: Solution, until: f64, cold: f64) -> ScoredSolution {
        let Context { meter, settings, .. } = self.context;
        self.cool(&start, Cooling { from: meter.progress(), until, hot: FOUNDER_HEAT * settings.hot, cold }, true)
    }

    fn cool(&mut self, start: &Solution, cooling: Cooling, forgets: bool) -> ScoredSolution {
        let Self { context, instance, .. } = *self;
        let (scale, trips) = {
            let commons = lock(self.commons);
            (Scale::of(instance.problem, &commons.best.solution), commons.trips.clone())
        };
        let manager = self.bending();
        let mut annealer = Annealer::new(context, instance, scale, &trips, start, Random::from_rng(&mut self.rng));
        annealer.memory = context.settings.uses(Feature::Memory).then_some(&mut self.memory);
        if forgets {
            annealer.cool(cooling.between(cooling.from, cooling.from + 0.2 * (cooling.until - cooling.from)), manager);
            annealer.forget_best();
        }
        annealer.cool(cooling, manager);
        let Annealer { best, manager, .. } = annealer;
        self.manager = manager.unwrap_or(self.manager);
        if context.settings.uses(Feature::Memory) {
            self.memory.note_best(instance.problem, &best.solution);
            lock(self.commons).trips.note(&best.solution);
        }
        context.effort.add_cooling();
        self.offer(best.clone());
        best
    }

    /// The prices at which rules may bend for a while, if they may.
    fn bending(&mut self) -> Option<PenaltyManager> {
        (self.instance.problem.stop_count() > HANDFUL || self.rng.random_bool(0.5)).then_some(self.manager)
    }

    /// A plan built afresh around one class of vehicle, since no heat melts a fleet mix. `None` if it serves less than `best`.
    fn other_fleet(&mut self, best: &Solution) -> Option<Solution> {
        let (problem, trips) = (self.instance.problem, EliteTrips::default());
        let favourite = problem.classes().choose(&mut self.rng).filter(|_| problem.classes().len() > 1)?;
        let empty = State::new(Evaluator::new(problem), &Solution::default());
        let mut operator =
            RuinRecreate::new(empty, self.instance, self.context.settings, &trips, Random::from_rng(&mut self.rng));
        operator.favourite = Some(favourite);
        operator.admit_what_fits();
        (operator.state.unassigned.len() <= best.unassigned(problem).len()).then(|| operator.state.scored().solution)
    }

    fn recombine(&mut self, effort: u64) {
        let (memory, best) = {
            let mut commons = lock(self.commons);
            commons.memory.absorb(std::mem::take(&mut self.memory));
            (commons.memory.clone(), commons.best.clone())
        };
        if let Some(found) = memory.recombine(self.instance.problem, &best, effort, || !self.context.meter.is_spent()) {
            self.context.effort.add_recombination();
            lock(self.commons).population.crown(&found);
            self.offer(found);
        }
    }

    fn best(&self) -> Solution {
        lock(self.commons).best.solution.clone()
    }

    fn offer(&self, found: ScoredSolution) {
        let mut commons = lock(self.commons);
        if commons.best.keep_better(found) {
            self.context.report(&commons.best);
        }
    }
}
