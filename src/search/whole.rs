//! A day small enough to search whole. One long cooling would freeze early, so the threads run many
//! short ones and pool what they learn: each ends by recombining the common memory, and the later
//! ones start from the best solution known.

use std::sync::Mutex;

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};

use super::anneal::{Annealer, Cooling};
use super::memory::{Memory, Trips};
use super::pricing::{Pricing, Scale};
use super::rebuild::Rebuilder;
use super::solution::{Found, Solution};
use super::terrain::Terrain;
use super::{Context, Feature, Random, lock};
use crate::routing::{Evaluator, Roster};

/// The share of the budget spent first on measuring the pace and settling the prices.
const PILOT: f64 = 0.01;
/// Until this far through the budget, coolings start hot enough to forget where they began.
const EXPLORING: f64 = 0.5;
/// With a mixed fleet, this share of those starts from a plan built afresh.
const FRESH_RATE: f64 = 0.7;
/// Set partitioning effort for each step of the cooling before it: about a tenth of its time.
const EFFORT_PER_STEP: f64 = 1200.0;

struct Commons {
    best: Found,
    memory: Memory,
    trips: Trips,
}

pub fn improve(context: &Context, terrain: &Terrain, start: Found, rng: &mut Random) -> Found {
    let scale = Scale::of(terrain.problem, &start.roster);
    let commons = Mutex::new(Commons { best: start, memory: Memory::default(), trips: Trips::default() });
    std::thread::scope(|scope| {
        for _ in 0..context.threads {
            let (rng, commons) = (Random::from_rng(rng), &commons);
            scope.spawn(move || Worker { context, terrain, commons, pricing: Pricing::new(scale), rng }.work());
        }
    });
    lock(&commons).best.clone()
}

struct Worker<'a, 'p> {
    context: &'a Context<'a>,
    terrain: &'a Terrain<'p>,
    commons: &'a Mutex<Commons>,
    pricing: Pricing,
    rng: Random,
}

impl Worker<'_, '_> {
    fn work(mut self) {
        let Context { meter, settings, threads, .. } = self.context;
        let stops = self.terrain.problem.stop_count();
        self.cool(Cooling { from: 0.0, until: PILOT, hot: settings.warm, cold: settings.cold }, true);
        // Very small days need far fewer steps for each stop.
        let wanted = settings.steps_per_stop * stops as f64 * (stops as f64 / 100.0).min(1.0);
        let mut keenness = 1.0;
        while !meter.is_spent() {
            let from = meter.progress();
            let steps_left = (meter.steps() as f64 / *threads as f64).max(1.0) * (1.0 - from) / from;
            let coolings = (steps_left / wanted).round().max(1.0);
            let until = if coolings > 1.0 {
                from + (1.0 - from) / coolings
            } else {
                (1.0 - PILOT * 2.0_f64).max(from + (1.0 - from) / 2.0)
            };
            let is_polish = from > 1.0 - 2.5 * PILOT;
            let hot = if is_polish {
                2.0 * settings.cold
            } else if from < EXPLORING {
                settings.hot
            } else {
                settings.warm
            };
            // On a handful of stops, some orders fit only beside others, which only strict steps try.
            let bend = stops > 20 || self.rng.random_bool(0.5);
            self.cool(Cooling { from, until: if is_polish { 1.0 } else { until }, hot, cold: settings.cold }, bend);
            // Some days never gain from recombining, and should not go on paying for it in full.
            let gained = self.recombine((keenness * EFFORT_PER_STEP * steps_left / coolings) as u64);
            keenness = if gained { 1.0 } else { f64::max(0.3, 0.7 * keenness) };
        }
    }

    fn cool(&mut self, cooling: Cooling, bend: bool) {
        let Self { context, terrain, .. } = *self;
        let (start, trips) = {
            let commons = lock(self.commons);
            (commons.best.roster.clone(), commons.trips.clone())
        };
        let scale = Scale::of(terrain.problem, &start);
        let is_fresh = cooling.hot >= context.settings.hot && self.rng.random_bool(FRESH_RATE);
        let start = is_fresh.then(|| self.other_fleet(&start)).flatten().unwrap_or(start);
        let mut annealer = Annealer::new(context, terrain, scale, &trips, &start, Random::from_rng(&mut self.rng));
        annealer.memory = context.settings.uses(Feature::Memory).then(Memory::default);
        if cooling.hot >= context.settings.warm && cooling.from > 0.0 {
            annealer.cool(
                cooling.between(cooling.from, cooling.from + 0.2 * (cooling.until - cooling.from)),
                bend.then_some(self.pricing),
            );
            annealer.forget_best();
        }
        annealer.cool(cooling, bend.then_some(self.pricing));
        self.pricing = annealer.pricing.unwrap_or(self.pricing);
        let mut commons = lock(self.commons);
        if let Some(memory) = annealer.memory {
            commons.memory.absorb(memory);
            commons.memory.note_best(terrain.problem, &annealer.best.roster);
            commons.trips.note(&annealer.best.roster);
        }
        context.effort.add_cooling();
        self.offer(&mut commons, annealer.best);
    }

    /// A plan built afresh around one kind of vehicle, since no heat melts a fleet mix. `None` if it serves less than `best`.
    fn other_fleet(&mut self, best: &Roster) -> Option<Roster> {
        let (problem, trips) = (self.terrain.problem, Trips::default());
        let favourite = problem.kinds().choose(&mut self.rng).filter(|_| problem.kinds().len() > 1)?;
        let empty = Solution::new(Evaluator::new(problem), &Roster::default());
        let mut rebuilder =
            Rebuilder::new(empty, self.terrain, self.context.settings, &trips, Random::from_rng(&mut self.rng));
        rebuilder.favourite = Some(favourite);
        rebuilder.admit_what_fits();
        (rebuilder.solution.absent.len() <= best.absent(problem).len()).then(|| rebuilder.solution.found().roster)
    }

    /// Returns whether that gave a new best.
    fn recombine(&self, effort: u64) -> bool {
        if !self.context.settings.uses(Feature::Memory) {
            return false;
        }
        let (memory, best) = {
            let commons = lock(self.commons);
            (commons.memory.clone(), commons.best.clone())
        };
        let Some(found) = memory.recombine(self.terrain.problem, &best, effort, || !self.context.meter.is_spent())
        else {
            return false;
        };
        self.context.effort.add_recombination();
        self.offer(&mut lock(self.commons), found);
        true
    }

    fn offer(&self, commons: &mut Commons, found: Found) {
        if commons.best.keep_better(found) {
            self.context.report(&commons.best);
        }
    }
}
