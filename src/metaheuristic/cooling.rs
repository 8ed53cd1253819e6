//! Simulated annealing: how the temperature falls, and what it lets pass.

use rand::RngExt;
use rand_distr::Exp1;

use super::budget::Meter;
use super::random::Random;

/// A stretch of the budget, and the temperatures at its ends as multiples of the mean leg's cost.
#[derive(Clone, Copy, Debug)]
pub struct Cooling {
    pub from: f64,
    pub until: f64,
    pub hot: f64,
    pub cold: f64,
}

impl Cooling {
    pub fn temperature(&self, progress: f64) -> f64 {
        let share = ((progress - self.from) / (self.until - self.from)).clamp(0.0, 1.0);
        self.hot * (self.cold / self.hot).powf(share)
    }

    /// The progress at which `share` of it is over.
    pub fn moment(&self, share: f64) -> f64 {
        self.from + share * (self.until - self.from)
    }

    /// The same fall of temperature, between two moments of it.
    pub fn between(&self, from: f64, until: f64) -> Self {
        Self { from, until, hot: self.temperature(from), cold: self.temperature(until) }
    }

    /// Over the whole budget.
    pub fn throughout(hot: f64, cold: f64) -> Self {
        Self { from: 0.0, until: 1.0, hot, cold }
    }

    /// Calls `batch` with a falling temperature until it has taken `steps` steps, as `batch` counts
    /// them, or sooner if the budget would not last that long.
    pub fn run(&self, meter: &Meter, steps: u64, mut batch: impl FnMut(f64) -> u64) {
        let (began, mut taken) = (meter.progress(), 0);
        loop {
            let by_budget = ((meter.progress() - began) / (1.0 - began)).min(1.0);
            let progress = by_budget.max(taken as f64 / steps as f64);
            if progress >= 1.0 {
                return;
            }
            let more = batch(self.temperature(progress));
            meter.count(more);
            taken += more;
        }
    }
}

/// How much worse a step may make things and still be accepted: the Metropolis rule, drawn beforehand.
#[inline]
pub fn acceptance_threshold(temperature: f64, rng: &mut Random) -> f64 {
    temperature * rng.sample::<f64, _>(Exp1)
}
