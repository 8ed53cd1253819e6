//! Osman's annealing over ordered 1-interchanges, whose temperature is reset whenever it freezes, and Sigauke's variant.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::ClassicSearch;
use crate::metaheuristic::Random;
use crate::model::{Money, Strategy};
use crate::search::params::osman as params;

#[derive(Debug)]
pub struct Schedule {
    start: f64,
    end: f64,
    alpha: f64,
    gamma: f64,
    tries: f64,
    pub temperature: f64,
    reset_to: f64,
    /// The temperature at which the best was found.
    at_best: f64,
}

impl Schedule {
    /// From a test cycle: the largest and smallest change of cost, and how many exchanges were feasible.
    pub fn new(strategy: Strategy, [start, end]: [f64; 2], stops: usize, feasible: usize) -> Self {
        let alpha =
            (stops * feasible) as f64 * if strategy == Strategy::Sigauke { params::SIGAUKE_ALPHA_SHARE } else { 1.0 };
        Self { start, end, alpha, gamma: stops as f64, tries: 0.0, temperature: start, reset_to: start, at_best: 0.0 }
    }

    pub fn cool(&mut self) {
        self.tries += 1.0;
        let beta = (self.start - self.end) / ((self.alpha + self.gamma * self.tries.sqrt()) * self.start * self.end);
        self.temperature /= 1.0 + beta * self.temperature;
    }

    pub fn note_best(&mut self) {
        self.at_best = self.temperature;
    }

    pub fn reset(&mut self) {
        self.reset_to = (self.reset_to / params::RESET_DIVISOR).max(self.at_best);
        self.temperature = self.reset_to;
    }
}

impl ClassicSearch<'_, '_> {
    pub(super) fn anneal(&mut self, strategy: Strategy) {
        while !self.is_over()
            && let Some(mut schedule) = self.test_cycle(strategy)
        {
            let (mut resets, mut lowest) = (0, self.state.total().cost);
            while resets < params::MOST_RESETS && !self.is_over() {
                if !self.cycle(&mut schedule) {
                    schedule.reset();
                    resets += 1;
                }
                if self.state.total().cost < lowest {
                    (resets, lowest) = (0, self.state.total().cost);
                }
            }
            self.resume_from_best();
        }
    }

    /// `None` if the solution has no neighbour.
    fn test_cycle(&mut self, strategy: Strategy) -> Option<Schedule> {
        let (mut largest, mut smallest, mut feasible) = (0.0, f64::INFINITY, 0);
        for pair in self.slots().into_iter().array_combinations() {
            self.scan(pair, 0, &Money::INFINITE.into(), |exchange| {
                let size = exchange.change.0.abs();
                (largest, smallest, feasible) = (size.max(largest), size.min(smallest), feasible + 1);
                false
            });
            if self.is_over() {
                break;
            }
        }
        // With one size of change it would never cool.
        let ends = [largest, smallest.min(largest / params::LEAST_COOLING)];
        (feasible > 0).then(|| Schedule::new(strategy, ends, self.instance.problem.stop_count(), feasible))
    }

    /// Every pair of duties once, in a fresh order. Returns whether any exchange was accepted.
    fn cycle(&mut self, schedule: &mut Schedule) -> bool {
        let (mut slots, mut rng, mut moved) = (self.slots(), Random::from_rng(&mut self.rng), false);
        slots.shuffle(&mut rng);
        for pair in slots.into_iter().array_combinations() {
            let mut next = 0;
            while !self.is_over()
                && let Some((index, exchange)) = self.scan(pair, next, &Money::INFINITE.into(), |exchange| {
                    schedule.cool();
                    let uphill = exchange.change.0 / schedule.temperature;
                    uphill < params::STEEPEST_DRAWN && (-uphill).exp() >= rng.random()
                })
            {
                moved |= self.make(&exchange);
                if self.note_if_best() {
                    schedule.note_best();
                }
                next = index + 1;
            }
        }
        moved
    }
}
