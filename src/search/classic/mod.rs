//! The papers' methods, on the same evaluator as the default search. They never bend a rule, and each
//! thread runs one by itself. `docs/methods.md` says where each departs from its paper.

mod adaptive_memory;
mod annealing;
mod crossover;
mod genetic;
mod interchange;
mod osman_tabu;
mod roulette;
pub mod starts;

#[cfg(test)]
mod tests;

use std::sync::Mutex;

use rand::SeedableRng;

use super::cluster::Clusters;
use super::solution::{Found, Solution};
use super::terrain::Terrain;
use super::{Context, Random, complete, lock};
use crate::model::Strategy;
use crate::routing::{Evaluator, Roster};

/// One thread's way through the solutions.
struct Walk<'a, 'p> {
    context: &'a Context<'a>,
    terrain: &'a Terrain<'p>,
    clusters: &'a Clusters,
    solution: Solution<'p>,
    rng: Random,
    best: Found,
    best_of_all: &'a Mutex<Found>,
    remnants: [Vec<interchange::Remnant>; 2],
}

pub(super) fn improve(
    strategy: Strategy,
    context: &Context,
    terrain: &Terrain,
    clusters: &Clusters,
    start: Found,
    rng: &mut Random,
) -> Found {
    let best_of_all = &Mutex::new(start);
    // A descent has no random choice for a second thread to make differently.
    let threads = if strategy == Strategy::Descent { 1 } else { context.threads };
    std::thread::scope(|scope| {
        for rng in (0..threads).map(|_| Random::from_rng(rng)) {
            scope.spawn(move || {
                let mut walk = Walk::new(context, terrain, clusters, best_of_all, rng);
                match strategy {
                    Strategy::OsmanAnnealing | Strategy::Sigauke => walk.anneal(strategy),
                    Strategy::OsmanTabu => walk.search_tabu(),
                    Strategy::AdaptiveMemory => walk.search_with_memory(),
                    Strategy::Genetic => walk.evolve(),
                    _ => walk.descend(),
                }
            });
        }
    });
    lock(best_of_all).clone()
}

impl<'a, 'p> Walk<'a, 'p> {
    fn new(
        context: &'a Context<'a>,
        terrain: &'a Terrain<'p>,
        clusters: &'a Clusters,
        best_of_all: &'a Mutex<Found>,
        rng: Random,
    ) -> Self {
        let best = lock(best_of_all).clone();
        let solution = Solution::new(Evaluator::new(terrain.problem), &best.roster);
        Self { context, terrain, clusters, solution, rng, best, best_of_all, remnants: Default::default() }
    }

    fn is_over(&self) -> bool {
        self.context.meter.is_spent()
    }

    /// Returns whether the present solution is this walk's best so far.
    fn note(&mut self) -> bool {
        let is_best = self.solution.standing().beats(&self.best.standing);
        if is_best {
            self.best = self.solution.found();
            let mut best_of_all = lock(self.best_of_all);
            if best_of_all.keep_better(self.best.clone()) {
                self.context.report(&best_of_all);
            }
        }
        is_best
    }

    /// Goes on from `roster`, with whatever unplanned stops fit into it.
    fn resume(&mut self, roster: &Roster) {
        self.solution.reset(&complete(self.terrain, self.context.settings, roster, &mut self.rng).roster);
        self.note();
    }

    fn resume_from_best(&mut self) {
        self.resume(&self.best.roster.clone());
    }
}
