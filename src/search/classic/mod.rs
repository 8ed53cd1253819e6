//! The papers' methods, on the same evaluator as the default search. They never relax a rule, and each
//! thread runs one by itself. `docs/methods.md` says where each departs from its paper.

mod adaptive_memory;
mod annealing;
mod crossover;
mod genetic;
mod interchange;
mod osman_tabu;
mod remnant;
mod roulette;

#[cfg(test)]
mod tests;

use std::sync::Mutex;

use rand::SeedableRng;

use super::construct::cluster::Clusters;
use super::context::Context;
use super::ruin_recreate::complete;
use super::state::State;
use super::state::instance::Instance;
use super::state::scored::ScoredSolution;
use crate::metaheuristic::Random;
use crate::model::Strategy;
use crate::routing::Solution;
use crate::threads::lock;
use remnant::Remnants;

/// One thread's search. Each method adds its steps in a file of its own.
struct ClassicSearch<'a, 'p> {
    context: &'a Context<'a>,
    instance: &'a Instance<'p>,
    clusters: &'a Clusters,
    state: State<'p>,
    rng: Random,
    best: ScoredSolution,
    best_of_all: &'a Mutex<ScoredSolution>,
    remnants: [Remnants; 2],
}

pub(super) fn improve(
    strategy: Strategy,
    context: &Context,
    instance: &Instance,
    clusters: &Clusters,
    start: ScoredSolution,
    rng: &mut Random,
) -> ScoredSolution {
    let best_of_all = &Mutex::new(start);
    // A descent has no random choice for a second thread to make differently.
    let threads = if strategy == Strategy::Descent { 1 } else { context.threads };
    std::thread::scope(|scope| {
        for rng in (0..threads).map(|_| Random::from_rng(rng)) {
            scope.spawn(move || {
                let mut search = ClassicSearch::new(context, instance, clusters, best_of_all, rng);
                match strategy {
                    Strategy::OsmanAnnealing | Strategy::Sigauke => search.anneal(strategy),
                    Strategy::OsmanTabu => search.search_tabu(),
                    Strategy::AdaptiveMemory => search.search_with_memory(),
                    Strategy::Genetic => search.evolve(),
                    _ => search.descend(),
                }
            });
        }
    });
    lock(best_of_all).clone()
}

impl<'a, 'p> ClassicSearch<'a, 'p> {
    fn new(
        context: &'a Context<'a>,
        instance: &'a Instance<'p>,
        clusters: &'a Clusters,
        best_of_all: &'a Mutex<ScoredSolution>,
        rng: Random,
    ) -> Self {
        let best = lock(best_of_all).clone();
        let state = State::new(instance.problem, &best.solution);
        Self { context, instance, clusters, state, rng, best, best_of_all, remnants: Default::default() }
    }

    fn is_over(&self) -> bool {
        self.context.meter.is_spent()
    }

    /// Returns whether the present solution is this thread's best so far.
    fn note_if_best(&mut self) -> bool {
        let is_best = self.state.objective().beats(&self.best.objective);
        if is_best {
            self.best = self.state.scored();
            let mut best_of_all = lock(self.best_of_all);
            if best_of_all.keep_better(self.best.clone()) {
                self.context.report(&best_of_all);
            }
        }
        is_best
    }

    /// Goes on from `solution`, with whatever unassigned stops fit into it.
    fn resume(&mut self, solution: &Solution) {
        self.state.reset(&complete(self.instance, self.context.settings, solution, &mut self.rng).solution);
        self.note_if_best();
    }

    fn resume_from_best(&mut self) {
        self.resume(&self.best.solution.clone());
    }
}
