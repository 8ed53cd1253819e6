//! The simplest use of several threads, and of a budget that outlasts one run.

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;

use super::Random;
use super::anneal::Cooling;
use super::budget::{Budget, Meter};

/// Runs `search` on each thread with a seed of its own, and returns the result whose `score` is least.
pub fn best_of_threads<T: Send>(
    budget: &Budget,
    score: impl Fn(&T) -> f64,
    search: impl Fn(&Meter, &mut Random) -> T + Sync,
) -> T {
    let (meter, search, seeds) = (&Meter::start(budget), &search, &mut Random::seed_from_u64(budget.seed));
    std::thread::scope(|scope| {
        let rivals: Vec<_> = (1..budget.threads)
            .map(|_| Random::from_rng(seeds))
            .map(|mut rng| scope.spawn(move || search(meter, &mut rng)))
            .collect();
        let own = search(meter, seeds);
        let results =
            rivals.into_iter().map(|rival| rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        results.fold(own, |best, other| if score(&other) < score(&best) { other } else { best })
    })
}

impl Cooling {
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
pub fn allowance(temperature: f64, rng: &mut Random) -> f64 {
    temperature * rng.sample::<f64, _>(Exp1)
}

/// The last few pairs that a tabu search has swapped.
pub struct TabuPairs {
    recent: std::collections::VecDeque<[usize; 2]>,
    tenure: usize,
}

impl TabuPairs {
    pub fn new(tenure: usize) -> Self {
        Self { recent: Default::default(), tenure }
    }

    pub fn forbids(&self, [a, b]: [usize; 2]) -> bool {
        self.recent.contains(&[a.min(b), a.max(b)])
    }

    pub fn add(&mut self, [a, b]: [usize; 2]) {
        self.recent.push_front([a.min(b), a.max(b)]);
        self.recent.truncate(self.tenure);
    }
}
