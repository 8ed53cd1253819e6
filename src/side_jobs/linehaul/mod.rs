//! Petersen's double tour with stacks: collect pallets in one region, and deliver them in another,
//! without repacking the container. Pallets count from 1, and 0 is a terminal.

mod haul;
mod ruin_recreate;
mod swaps;

#[cfg(test)]
mod tests;

pub use haul::{DELIVERY, Haul, PICKUP, Stacking};

use crate::metaheuristic::{Budget, multi_start};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Remove pallets and put them back, across both tours and the rows
    #[default]
    #[value(alias = "auto")]
    Rebuild,
    /// Petersen's steepest descent with restarts
    Descent,
    /// Petersen's tabu search
    Tabu,
    /// Petersen's annealing
    Annealing,
}

impl Haul {
    pub fn solve(&self, method: Method, budget: &Budget) -> Stacking {
        let start = self.stacked(self.savings_order());
        if self.pallets() < 2 {
            return start;
        }
        let best = multi_start(
            budget,
            |best: &Stacking| best.length.0,
            |meter, rng| match method {
                Method::Rebuild => ruin_recreate::search(self, &start, meter, rng),
                Method::Descent => swaps::descend(self, &start, meter, rng),
                Method::Tabu => swaps::search_tabu(self, &start, meter),
                Method::Annealing => swaps::anneal(self, &start, meter, rng),
            },
        );
        Stacking { length: self.length(&best.tours), ..best }
    }
}
