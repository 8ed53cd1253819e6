//! Each vehicle's visits, and the three changes that keep loading and unloading by turns.

use rand::RngExt;

use super::works::{Circuit, Works};
use crate::metaheuristic::{Random, acceptance_threshold};
use crate::model::ShuttleObjective;
use crate::side_jobs::params::circuits as params;
use crate::travel::Length;

/// A vehicle, and a position among its visits.
pub type Spot = (usize, usize);

#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// Henderson's: from one loading to another, both included.
    Reverse { vehicle: usize, first: usize, last: usize },
    /// Lim's: an even number of visits moves to just before a visit of the first one's kind.
    Shift { from: Spot, visits: usize, to: Spot },
    /// Two visits of one kind.
    Swap(Spot, Spot),
}

#[derive(Clone)]
pub struct Circuits<'w> {
    works: &'w Works,
    pub visits: Vec<Circuit>,
    /// By vehicle and position, the length driven to get there and that of the same legs backwards. One more closes the circuit.
    driven: Vec<Vec<[Length; 2]>>,
    energy: f64,
}

impl<'w> Circuits<'w> {
    pub fn new(works: &'w Works, visits: Vec<Circuit>) -> Self {
        let mut circuits = Self { works, driven: vec![Vec::new(); visits.len()], visits, energy: 0.0 };
        circuits.measure(0..circuits.visits.len());
        circuits
    }

    fn measure(&mut self, vehicles: impl IntoIterator<Item = usize>) {
        for vehicle in vehicles {
            let (visits, distances, mut sums) = (&self.visits[vehicle], &self.works.distances, [Length(0.0); 2]);
            let legs = visits.iter().zip(visits[1..].iter().chain(&visits[..1])).map(|(&from, &to)| {
                sums = [sums[0] + distances.get(from, to), sums[1] + distances.get(to, from)];
                sums
            });
            self.driven[vehicle].clear();
            self.driven[vehicle].extend([[Length(0.0); 2]].into_iter().chain(legs));
        }
        self.energy = self.energy_with([]);
    }

    /// The total and the longest, once some vehicles' lengths have grown.
    fn lengths_with<const N: usize>(&self, growth: [(usize, Length); N]) -> [f64; 2] {
        self.driven.iter().enumerate().fold([0.0; 2], |[total, longest], (vehicle, driven)| {
            let grown = growth.iter().filter(|grown| grown.0 == vehicle).map(|grown| grown.1);
            let length = grown.fold(driven[driven.len() - 1][0], |length, more| length + more).0;
            [total + length, length.max(longest)]
        })
    }

    fn energy_with<const N: usize>(&self, growth: [(usize, Length); N]) -> f64 {
        let [total, longest] = self.lengths_with(growth);
        match self.works.objective {
            ShuttleObjective::Distance => total,
            ShuttleObjective::Makespan => {
                params::TOTAL_WEIGHT * total + (1.0 - params::TOTAL_WEIGHT) * longest * self.visits.len() as f64
            }
        }
    }

    /// The objective. Of equal makespans, the shorter total is better.
    pub fn score(&self) -> f64 {
        let [total, longest] = self.lengths_with([]);
        if self.works.objective == ShuttleObjective::Distance { total } else { longest + 1e-6 * total }
    }

    pub fn keep_better(&mut self, other: &Self) {
        if other.score() < self.score() - 1e-9 {
            *self = other.clone();
        }
    }

    /// The site `offset` visits on, round the circuit.
    pub fn site(&self, (vehicle, position): Spot, offset: isize) -> usize {
        let visits = &self.visits[vehicle];
        visits[(position as isize + offset).rem_euclid(visits.len() as isize) as usize]
    }

    /// By how much a change would raise what the search minimises.
    pub fn rise(&self, change: Change) -> f64 {
        let get = |from, to| self.works.distances.get(from, to);
        let between = |before, first, last, after| get(before, first) + get(last, after);
        let growth = match change {
            Change::Reverse { vehicle, first, last } => {
                let [before, a, b, after] = [(first, -1), (first, 0), (last, 0), (last, 1)]
                    .map(|(at, offset)| self.site((vehicle, at), offset));
                let [forth, back] =
                    [0, 1].map(|way| self.driven[vehicle][last][way] - self.driven[vehicle][first][way]);
                [(vehicle, between(before, b, a, after) - between(before, a, b, after)), (vehicle, back - forth)]
            }
            Change::Shift { from, visits, to } => {
                let [before, a, b, after] =
                    [-1, 0, visits as isize - 1, visits as isize].map(|offset| self.site(from, offset));
                let (left, right) = (self.site(to, -1), self.site(to, 0));
                let inner = self.driven[from.0][from.1 + visits - 1][0] - self.driven[from.0][from.1][0];
                [
                    (from.0, get(before, after) - between(before, a, b, after) - inner),
                    (to.0, between(left, a, b, right) + inner - get(left, right)),
                ]
            }
            Change::Swap(a, b) => [(a, b), (b, a)].map(|(spot, other)| {
                let ([before, old, after], new) =
                    ([-1, 0, 1].map(|offset| self.site(spot, offset)), self.site(other, 0));
                (spot.0, between(before, new, new, after) - between(before, old, old, after))
            }),
        };
        self.energy_with(growth) - self.energy
    }

    pub fn apply(&mut self, change: Change) {
        let changed = match change {
            Change::Reverse { vehicle, first, last } => {
                self.visits[vehicle][first..=last].reverse();
                [vehicle; 2]
            }
            Change::Shift { from, visits, to } => {
                let moved: Circuit = self.visits[from.0].drain(from.1..from.1 + visits).collect();
                let position = if from.0 == to.0 && to.1 > from.1 { to.1 - visits } else { to.1 };
                self.visits[to.0].splice(position..position, moved);
                [from.0, to.0]
            }
            Change::Swap(a, b) => {
                (self.visits[a.0][a.1], self.visits[b.0][b.1]) = (self.site(b, 0), self.site(a, 0));
                [a.0, b.0]
            }
        };
        self.measure(changed.into_iter().skip(usize::from(changed[0] == changed[1])));
    }

    /// One step of annealing.
    pub fn try_change(&mut self, change: Option<Change>, temperature: f64, best: &mut Self, rng: &mut Random) {
        if let Some(change) = change.filter(|&change| self.rise(change) < acceptance_threshold(temperature, rng)) {
            self.apply(change);
            best.keep_better(self);
        }
    }

    /// A loading if `kind` is 0, an unloading if it is 1.
    fn any_spot(&self, kind: usize, rng: &mut Random) -> Spot {
        let vehicle = rng.random_range(0..self.visits.len());
        (vehicle, 2 * rng.random_range(0..self.visits[vehicle].len() / 2) + kind)
    }

    pub fn any_reversal(&self, kind: usize, rng: &mut Random) -> Option<Change> {
        let (vehicle, one) = self.any_spot(kind, rng);
        let other = 2 * rng.random_range(0..self.visits[vehicle].len() / 2) + kind;
        (one != other).then_some(Change::Reverse { vehicle, first: one.min(other), last: one.max(other) })
    }

    /// Of at most `most_loads` loads. No vehicle is left without work.
    pub fn any_shift(&self, most_loads: usize, rng: &mut Random) -> Option<Change> {
        let kind = rng.random_range(0..2);
        let (from, to) = (self.any_spot(kind, rng), self.any_spot(kind, rng));
        let count = self.visits[from.0].len();
        let visits = 2 * rng.random_range(1..=most_loads.min((count - from.1) / 2).max(1));
        let stays_put = from.0 == to.0 && (to.1 + count - from.1) % count <= visits;
        (visits < count && from.1 + visits <= count && !stays_put).then_some(Change::Shift { from, visits, to })
    }

    pub fn any_swap(&self, rng: &mut Random) -> Option<Change> {
        let kind = rng.random_range(0..2);
        let (a, b) = (self.any_spot(kind, rng), self.any_spot(kind, rng));
        (self.site(a, 0) != self.site(b, 0)).then_some(Change::Swap(a, b))
    }
}

/// One circuit for each vehicle, with equal numbers of loads as far as they go.
pub fn dealt_out(visits: &[usize], vehicles: usize) -> Vec<Circuit> {
    let (loads, vehicles) = (visits.len() / 2, vehicles.min(visits.len() / 2));
    (0..vehicles).map(|nth| visits[2 * (nth * loads / vehicles)..2 * ((nth + 1) * loads / vehicles)].to_vec()).collect()
}
