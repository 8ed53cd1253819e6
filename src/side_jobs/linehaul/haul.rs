//! A line-haul problem, and a solution to it.

use itertools::Itertools;

use crate::model::Container;
use crate::travel::{Distances, Length};

pub const PICKUP: usize = 0;

pub const DELIVERY: usize = 1;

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
    pub(super) fn pallets(&self) -> usize {
        self.regions[PICKUP].places() - 1
    }

    pub(super) fn length(&self, tours: &[Vec<usize>; 2]) -> Length {
        self.regions.iter().zip(tours).map(|(region, tour)| region.round_trip(tour)).sum()
    }

    /// Between any two places, on average: the measure for temperatures.
    pub(super) fn mean_distance(&self) -> f64 {
        (self.regions.iter().map(|region| region.mean().0).sum::<f64>() / 2.0).max(1e-9)
    }

    /// Delivering in exactly the reverse order is legal whatever the rows.
    pub(super) fn stacked(&self, order: Vec<usize>) -> Stacking {
        let mut rows = vec![usize::MAX; order.len() + 1];
        order.iter().enumerate().for_each(|(turn, &pallet)| rows[pallet] = turn % self.container.rows);
        let tours = [
            [0].into_iter().chain(order.iter().copied()).collect(),
            [0].into_iter().chain(order.into_iter().rev()).collect(),
        ];
        Stacking { length: self.length(&tours), tours, rows }
    }

    /// The paper's start: savings for one tour, on the two regions' distances added up.
    pub(super) fn savings_order(&self) -> Vec<usize> {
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

    pub(super) fn keep_shorter(&mut self, other: &Self) {
        if other.length < self.length - Length::NOISE {
            self.copy_from(other);
        }
    }

    /// Without allocating.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.tours.clone_from(&other.tours);
        self.rows.clone_from(&other.rows);
        self.length = other.length;
    }
}
