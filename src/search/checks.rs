//! What the tests of the search's parts share.

use itertools::Itertools;
use rand::SeedableRng;

use super::terrain::Terrain;
use super::{Random, Settings, complete};
use crate::routing::{Evaluator, Problem, Roster, Route};

/// A legal roster with much room for improvement.
pub fn rough_roster(terrain: &Terrain, seed: u64) -> Roster {
    complete(terrain, &Settings::default(), &Roster::default(), &mut Random::seed_from_u64(seed)).roster
}

/// No stop is served twice, no vehicle is used twice, and no rule is broken that never bends.
pub fn assert_sound(problem: &Problem, roster: &Roster, seed: u64) {
    assert!(roster.routes.iter().flat_map(Route::stops).all_unique(), "seed {seed}");
    for kind in problem.kinds() {
        let used = roster.routes.iter().filter(|route| route.kind == kind).count();
        assert!(used <= problem[kind].count, "seed {seed}");
    }
    let evaluator = Evaluator::new(problem);
    assert!(roster.routes.iter().all(|route| evaluator.permits(route.kind, &route.nodes)), "seed {seed}");
}
