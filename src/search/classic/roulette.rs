//! Biased choices: among operators by their record, and among solutions by their rank.

use rand::RngExt;

use crate::metaheuristic::Random;
use crate::search::params::roulette as params;

pub struct Weights(pub Vec<f64>);

impl Weights {
    pub fn equal(operators: usize) -> Self {
        Self(vec![1.0; operators])
    }

    pub fn chance(&self, operator: usize) -> f64 {
        self.0[operator] / self.0.iter().sum::<f64>()
    }

    pub fn draw(&self, rng: &mut Random) -> usize {
        let mut left: f64 = rng.random();
        let is_hit = |&operator: &usize| {
            left -= self.chance(operator);
            left < 0.0
        };
        (0..self.0.len()).find(is_hit).unwrap_or_default()
    }

    /// For the operator that did best when all were tried.
    pub fn reward(&mut self, operator: usize) {
        self.0[operator] *= params::REWARD;
        let greatest = self.0.iter().copied().fold(0.0, f64::max);
        self.0.iter_mut().for_each(|weight| *weight = (*weight / greatest).max(1.0 / params::LONGEST_LEAD));
    }
}

/// One of `count`, with a chance that falls in a straight line from the first to the last.
pub fn by_rank(count: usize, rng: &mut Random) -> usize {
    rng.random_range(0..count).min(rng.random_range(0..count))
}
