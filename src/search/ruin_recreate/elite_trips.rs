//! Trips of good earlier solutions. What a trip costs depends on the rest of its duty, so they cannot be
//! recombined exactly, as whole duties are. A step tries them one at a time instead.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::routing::{Node, Route, Solution};
use crate::search::params::pool as params;

/// For each stop, the latest few trips that served it in a cooling's best solution.
#[derive(Clone, Default)]
pub struct EliteTrips {
    by_stop: FxHashMap<Node, Vec<Arc<[Node]>>>,
}

impl EliteTrips {
    pub fn add(&mut self, solution: &Solution) {
        for trip in solution.routes.iter().flat_map(Route::trips).map(Arc::<[Node]>::from) {
            for &stop in trip.iter() {
                let known = self.by_stop.entry(stop).or_default();
                known.retain(|other| *other != trip);
                known.insert(0, Arc::clone(&trip));
                known.truncate(params::MOST_TRIPS);
            }
        }
    }

    pub fn through(&self, stop: Node) -> &[Arc<[Node]>] {
        self.by_stop.get(&stop).map_or(&[], Vec::as_slice)
    }
}
