//! The simplest use of several threads: independent runs, of which the best counts.

use rand::SeedableRng;

use super::budget::{Budget, Meter};
use super::random::Random;

/// Runs `search` on each thread with a seed of its own, and returns the result whose `score` is least.
pub fn multi_start<T: Send>(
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
