//! How long a search may run. Every schedule in the search is written in progress from 0 to 1, so
//! the same code obeys a wall clock and a count of steps.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Until(Instant),
    /// Repeatable on one thread.
    Steps(u64),
}

#[derive(Clone, Debug)]
pub struct Budget {
    pub limit: Limit,
    pub threads: usize,
    pub seed: u64,
    /// Once set, the search returns the best that it has.
    pub stop: Arc<AtomicBool>,
}

impl Budget {
    /// Zero `threads` means one for each core.
    pub fn new(limit: Limit, threads: usize, seed: u64, stop: Arc<AtomicBool>) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self { limit, threads: if threads == 0 { cores() } else { threads }, seed, stop }
    }

    /// With `reserve` kept back for what follows the search.
    pub fn less(&self, reserve: Duration) -> Self {
        let limit = match self.limit {
            Limit::Until(end) => Limit::Until(end.checked_sub(reserve).unwrap_or(end)),
            steps => steps,
        };
        Self { limit, ..self.clone() }
    }

    /// With no more time from now than `most`.
    pub fn at_most(&self, most: Duration) -> Self {
        let limit = match self.limit {
            Limit::Until(end) => Limit::Until(Instant::now().checked_add(most).map_or(end, |early| early.min(end))),
            steps => steps,
        };
        Self { limit, ..self.clone() }
    }

    pub fn is_spent(&self) -> bool {
        self.stop.load(Relaxed) || matches!(self.limit, Limit::Until(end) if Instant::now() >= end)
    }

    /// The first `share` of what is left, and the rest. Time that the first does not use goes to the rest.
    pub fn split(&self, share: f64) -> (Self, Self) {
        let Limit::Steps(steps) = self.limit else { return (self.first(share), self.clone()) };
        let first = (steps as f64 * share) as u64;
        [first, steps - first].map(|steps| Self { limit: Limit::Steps(steps), ..self.clone() }).into()
    }

    /// The first `share` of the time that is left, for a stage that counts no steps.
    pub fn first(&self, share: f64) -> Self {
        let now = Instant::now();
        let limit = match self.limit {
            Limit::Until(end) => Limit::Until(now + end.saturating_duration_since(now).mul_f64(share)),
            steps => steps,
        };
        Self { limit, ..self.clone() }
    }
}

/// A budget being spent, by any number of threads.
pub struct Meter<'a> {
    pub budget: &'a Budget,
    began: Instant,
    steps: AtomicU64,
}

impl<'a> Meter<'a> {
    pub fn start(budget: &'a Budget) -> Self {
        Self { budget, began: Instant::now(), steps: AtomicU64::new(0) }
    }

    pub fn count(&self, steps: u64) {
        self.steps.fetch_add(steps, Relaxed);
    }

    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }

    /// What the whole budget allows at the pace so far. Some of it must be spent.
    pub fn expected_steps(&self) -> f64 {
        self.steps() as f64 / self.progress()
    }

    pub fn progress(&self) -> f64 {
        let share = match self.budget.limit {
            _ if self.budget.stop.load(Relaxed) => 1.0,
            Limit::Until(end) => self.began.elapsed().div_duration_f64(end.saturating_duration_since(self.began)),
            Limit::Steps(limit) => self.steps() as f64 / limit as f64,
        };
        // An empty budget divides by zero, and `min` turns that into 1 as well.
        share.min(1.0)
    }

    pub fn is_spent(&self) -> bool {
        self.progress() >= 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cap_shortens_only_a_longer_time() {
        let hour = Duration::from_secs(3600);
        let budget = Budget::new(Limit::Until(Instant::now() + hour), 1, 1, Arc::default());
        assert!(budget.at_most(Duration::ZERO).is_spent() && !budget.at_most(Duration::MAX).is_spent());
        let counted = Budget { limit: Limit::Steps(9), ..budget };
        assert!(matches!(counted.at_most(Duration::ZERO).limit, Limit::Steps(9)));
    }
}
