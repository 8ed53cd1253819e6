//! A memetic search, for a day small enough to be searched whole.
//!
//! One long cooling would freeze into whatever shape it met first. So the threads fill a `population` by short
//! coolings, and then breed from it: each `child` is repaired by a very short one. Now and then the duties of
//! all good solutions are put together anew, by `set_partitioning`.

pub mod child;
mod population;
mod recombine;
mod set_partitioning;

use std::sync::Mutex;

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};

use super::anneal::penalty_manager::PenaltyManager;
use super::anneal::route_pool::RoutePool;
use super::anneal::{Annealed, Annealer};
use super::context::Context;
use super::ruin_recreate::elite_trips::EliteTrips;
use super::ruin_recreate::{FleetPolicy, RuinRecreate};
use super::settings::Feature;
use super::state::instance::{Instance, thoroughness};
use super::state::scored::ScoredSolution;
use crate::metaheuristic::{Cooling, Random};
use crate::routing::{Problem, Scale, Solution, Subproblem};
use crate::search::params::{memetic as params, prizes};
use crate::threads::lock;
use child::Child;
use population::Population;
use recombine::recombine;

/// What the threads have in common.
struct Shared {
    best: ScoredSolution,
    population: Population,
    pool: RoutePool,
    elite_trips: EliteTrips,
}

pub fn improve(context: &Context, whole: &Problem, mut start: ScoredSolution, rng: &mut Random) -> ScoredSolution {
    // All of the stops, but numbered by place.
    let renumbered = Subproblem::new(whole, whole.stops(), &whole.vehicle_counts());
    renumbered.adopt(&mut start.solution);
    let instance = &Instance::new(&renumbered.problem);
    let is_hopeless = instance.is_hopeless(&start.solution.unassigned(instance.problem));
    let feasible_shares = if is_hopeless { prizes::FEASIBLE_SHARES } else { params::FEASIBLE_SHARES };
    let manager = PenaltyManager::new(Scale::of(instance.problem, &start.solution), feasible_shares);
    let (population, pool, elite_trips) = Default::default();
    let shared = &Mutex::new(Shared { best: start, population, pool, elite_trips });
    std::thread::scope(|scope| {
        for _ in 0..context.threads {
            let rng = Random::from_rng(rng);
            scope.spawn(move || Worker { context, instance, shared, manager, pool: RoutePool::default(), rng }.run());
        }
    });
    let mut best = lock(shared).best.clone();
    renumbered.restore(&mut best.solution);
    best
}

/// One thread.
struct Worker<'a, 'p> {
    context: &'a Context<'a>,
    instance: &'a Instance<'p>,
    shared: &'a Mutex<Shared>,
    manager: PenaltyManager,
    /// What it has seen since it last recombined.
    pool: RoutePool,
    rng: Random,
}

/// Whether a cooling may return the solution that it started from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Counts,
    Forgotten,
}

impl Worker<'_, '_> {
    fn run(mut self) {
        let Context { meter, settings, .. } = self.context;
        self.refine_best(params::PILOT_UNTIL, settings.warm, settings.cold);
        if settings.uses(Feature::Memory) && !self.instance.is_hopeless(&self.best().unassigned(self.instance.problem))
        {
            let expected_steps = meter.expected_steps();
            self.make_initial_members(expected_steps);
            self.breed(expected_steps);
        } else {
            self.explore(&self.best(), params::BREEDING_UNTIL, settings.cold);
        }
        let (hot, cold) = params::POLISH;
        self.refine_best(1.0, hot * settings.cold, cold * settings.cold);
    }

    fn make_initial_members(&mut self, expected_steps: f64) {
        let Context { meter, settings, threads, .. } = self.context;
        let (fewest, most) = params::POPULATION;
        let size = (expected_steps / self.instance.problem.stop_count() as f64 / params::STEPS_PER_MEMBER).sqrt();
        let own = (size.clamp(fewest, most) / *threads as f64).round().max(1.0) as usize;
        for left in (1..=own).rev() {
            let (from, best) = (meter.progress(), self.best());
            let is_fresh = left < own && self.rng.random_bool(params::FRESH_SHARE);
            let start = is_fresh.then(|| self.with_other_fleet(&best)).flatten().unwrap_or(best);
            let until = from + (params::INITIAL_UNTIL - from) / left as f64;
            let member = self.explore(&start, until, params::INITIAL_WARMTH * settings.cold);
            lock(self.shared).population.add(member);
        }
    }

    /// Ever fewer members may be parents, so that the time goes to the best in the end.
    fn breed(&mut self, expected_steps: f64) {
        let Context { meter, threads, .. } = self.context;
        let effort = (params::EFFORT_PER_STEP * expected_steps / (params::RECOMBINATIONS * threads) as f64) as u64;
        let share_left =
            || (params::BREEDING_UNTIL - meter.progress()) / (params::BREEDING_UNTIL - params::INITIAL_UNTIL);
        for rounds_left in (0..params::RECOMBINATIONS).rev().take_while(|_| !meter.is_spent()) {
            self.recombine(effort);
            let (scale, elite_trips) = self.scale_and_elite_trips();
            let intervals_left = (rounds_left as f64 - params::RECOMBINATION_DELAY).max(0.0);
            while share_left() > intervals_left / (params::RECOMBINATIONS - 1) as f64 {
                self.make_child(share_left(), scale, &elite_trips);
            }
        }
    }

    /// From a parent among the best `share` of the population.
    fn make_child(&mut self, share: f64, scale: Scale, elite_trips: &EliteTrips) {
        let Self { context, instance, .. } = *self;
        let (parent, child) = {
            let (shared, rng) = (lock(self.shared), &mut self.rng);
            let (parent, mate) = shared.population.pick_parents(share, rng);
            let mate = mate.filter(|_| !rng.random_bool(params::MUTANT_SHARE));
            let crossed = mate.and_then(|mate| Child::by_srex(instance.problem, &parent.solution, &mate.solution, rng));
            (parent.clone(), crossed.unwrap_or_else(|| Child::by_mutation(instance, &parent.solution, rng)))
        };
        let unassigned = parent.solution.unassigned(instance.problem);
        let is_complete = !unassigned.iter().any(|&stop| instance.can_be_served_alone(stop));
        let manager = self.relaxation();
        let mut annealer = Annealer::new(context, instance, scale, &child.solution, &mut self.rng)
            .with_memory(elite_trips, &mut self.pool);
        annealer.repair(&child.changed, child.policy, parent.objective.cost, is_complete, manager);
        let Annealed { best: repaired, manager } = annealer.finish();
        // One child says little about the right penalties.
        self.manager = manager.map_or(self.manager, |manager| self.manager.nudged_towards(manager));
        if lock(self.shared).population.replace_parent(&parent, &repaired) {
            self.pool.add_best(instance.problem, &repaired.solution);
            self.offer(repaired);
        }
    }

    /// Cools from the best solution, gently enough to keep its shape.
    fn refine_best(&mut self, until: f64, hot: f64, cold: f64) {
        self.cool(&self.best(), Cooling { from: self.context.meter.progress(), until, hot, cold }, Start::Counts);
    }

    /// Cools from a heat that forgets where it began, and returns the best that it met afterwards.
    fn explore(&mut self, start: &Solution, until: f64, cold: f64) -> ScoredSolution {
        let Context { meter, settings, .. } = self.context;
        let cooling = Cooling { from: meter.progress(), until, hot: params::INITIAL_HEAT * settings.hot, cold };
        self.cool(start, cooling, Start::Forgotten)
    }

    fn cool(&mut self, solution: &Solution, cooling: Cooling, start: Start) -> ScoredSolution {
        let Self { context, instance, .. } = *self;
        let remembers = context.settings.uses(Feature::Memory);
        let (scale, elite_trips) = self.scale_and_elite_trips();
        let manager = self.relaxation();
        let mut annealer = Annealer::new(context, instance, scale, solution, &mut self.rng);
        if remembers {
            annealer = annealer.with_memory(&elite_trips, &mut self.pool);
        }
        if start == Start::Forgotten {
            annealer.cool(cooling.between(cooling.from, cooling.moment(params::FORGOTTEN_SHARE)), manager);
            annealer.forget_best();
        }
        annealer.cool(cooling, manager);
        let Annealed { best, manager } = annealer.finish();
        self.manager = manager.unwrap_or(self.manager);
        if remembers {
            self.pool.add_best(instance.problem, &best.solution);
            lock(self.shared).elite_trips.add(&best.solution);
        }
        context.counters.add_cooling();
        self.offer(best.clone());
        best
    }

    /// The penalties at which rules are relaxed in the next cooling, if they are. Only a strict one trades
    /// assigned stops for unassigned ones.
    fn relaxation(&mut self) -> Option<PenaltyManager> {
        (!self.rng.random_bool(thoroughness(self.instance.problem))).then_some(self.manager)
    }

    /// A solution built afresh around one class, since even a hot cooling hardly changes the mix of vehicles.
    /// `None` if the fleet is not mixed, or if it serves fewer stops than `best`.
    fn with_other_fleet(&mut self, best: &Solution) -> Option<Solution> {
        let problem = self.instance.problem;
        let class = problem.classes().choose(&mut self.rng).filter(|_| problem.has_mixed_fleet())?;
        let mut operator = RuinRecreate::new(self.instance, self.context.settings, &Solution::default(), &mut self.rng);
        operator.insert_what_fits(FleetPolicy::Prefer(class));
        (operator.state.unassigned().len() <= best.unassigned(problem).len()).then(|| operator.state.solution())
    }

    fn recombine(&mut self, effort: u64) {
        let (pool, best) = {
            let mut shared = lock(self.shared);
            shared.pool.absorb(std::mem::take(&mut self.pool));
            (shared.pool.clone(), shared.best.clone())
        };
        let go_on = || !self.context.meter.is_spent();
        if let Some(better) = recombine(pool, self.instance.problem, &best, effort, &go_on) {
            self.context.counters.add_recombination();
            lock(self.shared).population.replace_best(&better);
            self.offer(better);
        }
    }

    fn scale_and_elite_trips(&self) -> (Scale, EliteTrips) {
        let shared = lock(self.shared);
        (Scale::of(self.instance.problem, &shared.best.solution), shared.elite_trips.clone())
    }

    fn best(&self) -> Solution {
        lock(self.shared).best.solution.clone()
    }

    fn offer(&self, candidate: ScoredSolution) {
        let mut shared = lock(self.shared);
        if shared.best.keep_better(candidate) {
            self.context.report(&shared.best);
        }
    }
}
