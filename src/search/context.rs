//! What the threads of one search share.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::settings::Settings;
use super::stages::Work;
use super::state::scored::ScoredSolution;
use super::tabu::TabuCounts;
use crate::metaheuristic::{Budget, Meter};
use crate::model::Money;

/// Told of each new best solution.
pub type OnBest<'a> = &'a (dyn Fn(&ScoredSolution) + Sync);

pub struct Context<'a> {
    pub meter: Meter<'a>,
    pub settings: &'a Settings,
    pub threads: usize,
    pub counters: &'a Counters,
    on_best: OnBest<'a>,
}

impl<'a> Context<'a> {
    pub fn start(budget: &'a Budget, settings: &'a Settings, counters: &'a Counters, on_best: OnBest<'a>) -> Self {
        Self { meter: Meter::start(budget), settings, threads: budget.threads, counters, on_best }
    }

    /// Adds its steps to the counters.
    pub fn finish(self) {
        self.counters.steps.fetch_add(self.meter.steps(), Relaxed);
    }

    pub fn report(&self, best: &ScoredSolution) {
        (self.on_best)(best);
    }
}

/// For `summary.json`.
#[derive(Default)]
pub struct Counters {
    steps: AtomicU64,
    coolings: AtomicU64,
    tabu_iterations: AtomicU64,
    tabu_gains: AtomicU64,
    recombinations: AtomicU64,
    regroupings: AtomicU64,
}

impl Counters {
    pub fn add_cooling(&self) {
        self.coolings.fetch_add(1, Relaxed);
    }

    pub fn add_recombination(&self) {
        self.recombinations.fetch_add(1, Relaxed);
    }

    pub fn add_regrouping(&self) {
        self.regroupings.fetch_add(1, Relaxed);
    }

    pub fn add_tabu(&self, counts: TabuCounts) {
        self.tabu_iterations.fetch_add(counts.iterations, Relaxed);
        self.tabu_gains.fetch_add(counts.gains, Relaxed);
    }

    pub fn into_work(self, annealed_cost: Money, cost: Money) -> Work {
        Work::Tabu {
            cost,
            steps: self.steps.into_inner(),
            annealed_cost,
            coolings: self.coolings.into_inner(),
            tabu_iterations: self.tabu_iterations.into_inner(),
            tabu_gains: self.tabu_gains.into_inner(),
            recombinations: self.recombinations.into_inner(),
            regroupings: self.regroupings.into_inner(),
        }
    }
}
