//! Petersen's double tour with stacks: collect pallets in one region, and deliver them in another,
//! without repacking the container. Pallets count from 1, and 0 is a terminal.

mod rebuild;
mod swaps;

#[cfg(test)]
mod tests;

use itertools::Itertools;

use crate::model::Container;
use crate::search::{Budget, best_of_threads};
use crate::travel::{Distances, Length};

pub const PICKUP: usize = 0;
pub const DELIVERY: usize = 1;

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

pub struct Haul {
    /// For the pickups, and for the deliveries.
    pub regions: [Distances; 2],
    /// It holds all pallets.
    pub container: Container,
}

/// Within each row, pallets are delivered in the reverse of the order that they are picked up in.
#[derive(Clone, Debug)]
pub struct Stacking {
    /// Each begins with its terminal.
    pub tours: [Vec<usize>; 2],
    /// By pallet, from 0.
    pub rows: Vec<usize>,
    pub length: Length,
}

impl Haul {
    pub fn solve(&self, method: Method, budget: &Budget) -> Stacking {
        let start = self.stacked(self.savings_order());
        if self.pallets() < 2 {
            return start;
        }
        let best = best_of_threads(
            budget,
            |best: &Stacking| best.length.0,
            |meter, rng| match method {
                Method::Rebuild => rebuild::search(self, &start, meter, rng),
                Method::Descent => swaps::descend(self, &start, meter, rng),
                Method::Tabu => swaps::search_tabu(self, &start, meter),
                Method::Annealing => swaps::anneal(self, &start, meter, rng),
            },
        );
        Stacking { length: self.length(&best.tours), ..best }
    }

    fn pallets(&self) -> usize {
        self.regions[PICKUP].places() - 1
    }

    fn length(&self, tours: &[Vec<usize>; 2]) -> Length {
        self.regions.iter().zip(tours).map(|(region, tour)| region.round_trip(tour)).sum()
    }

    /// Between any two places, on average: the measure for temperatures.
    fn mean_distance(&self) -> f64 {
        (self.regions.iter().map(|region| region.mean().0).sum::<f64>() / 2.0).max(1e-9)
    }

    /// Delivering in exactly the reverse order is legal whatever the rows.
    fn stacked(&self, order: Vec<usize>) -> Stacking {
        let mut rows = vec![usize::MAX; order.len() + 1];
        order.iter().enumerate().for_each(|(turn, &pallet)| rows[pallet] = turn % self.container.rows);
        let tours = [
            [0].into_iter().chain(order.iter().copied()).collect(),
            [0].into_iter().chain(order.into_iter().rev()).collect(),
        ];
        Stacking { length: self.length(&tours), tours, rows }
    }

    /// The paper's start: savings for one tour, on the two regions' distances added up.
    fn savings_order(&self) -> Vec<usize> {
        let both = |from, to| self.regions[PICKUP].get(from, to) + self.regions[DELIVERY].get(to, from);
        let pairs =
            (1..=self.pallets()).array_combinations().map(|[a, b]| (both(a, 0) + both(0, b) - both(a, b), a, b));
        let mut chains = (0..=self.pallets()).map(|pallet| vec![pallet]).collect_vec();
        let mut homes = (0..chains.len()).collect_vec();
        for (_, a, b) in pairs.sorted_by(|x, y| y.0.total_cmp(&x.0)) {
            let is_end =
                |pallet: usize| [chains[homes[pallet]].first(), chains[homes[pallet]].last()].contains(&Some(&pallet));
            if homes[a] != homes[b] && is_end(a) && is_end(b) {
                let (mut tail, home) = (std::mem::take(&mut chains[homes[b]]), homes[a]);
                if chains[home][0] == a {
                    chains[home].reverse();
                }
                if tail[0] != b {
                    tail.reverse();
                }
                tail.iter().for_each(|&pallet| homes[pallet] = home);
                chains[home].extend(tail);
            }
        }
        chains[1..].concat()
    }
}

impl Stacking {
    /// Each row's pallets, from the far end to the door.
    pub fn floor(&self, container: Container) -> Vec<Vec<usize>> {
        let row = |row| self.tours[PICKUP][1..].iter().copied().filter(|&pallet| self.rows[pallet] == row).collect();
        (0..container.rows).map(row).collect()
    }

    /// By pallet, its place in a tour.
    pub fn turns(&self, tour: usize) -> Vec<usize> {
        let mut turns = vec![0; self.rows.len()];
        self.tours[tour].iter().enumerate().for_each(|(turn, &pallet)| turns[pallet] = turn);
        turns
    }

    fn keep_shorter(&mut self, other: &Self) {
        if other.length < self.length - Length::NOISE {
            self.copy_from(other);
        }
    }

    /// Without allocating.
    fn copy_from(&mut self, other: &Self) {
        self.tours.clone_from(&other.tours);
        self.rows.clone_from(&other.rows);
        self.length = other.length;
    }
}
