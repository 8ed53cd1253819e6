//! The default search: annealing whose step takes some pallets out and puts each back into the row and
//! the two tours where it adds least.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::haul::{DELIVERY, Haul, PICKUP, Stacking};
use crate::metaheuristic::{Cooling, Meter, Random, acceptance_threshold};
use crate::side_jobs::params::linehaul as params;
use crate::travel::Length;

struct RuinRecreate<'a> {
    haul: &'a Haul,
    trial: Stacking,
    removed: Vec<usize>,
    /// For each tour and row, the cheapest place in each gap between that row's pallets.
    gaps: [Vec<Vec<(Length, usize)>>; 2],
}

pub fn search(haul: &Haul, start: &Stacking, meter: &Meter, rng: &mut Random) -> Stacking {
    let gaps = [(); 2].map(|()| vec![Vec::new(); haul.container.rows]);
    let (mut best, mut search) =
        (start.clone(), RuinRecreate { haul, trial: start.clone(), removed: Vec::new(), gaps });
    let leg = (start.length.0 / (2 * haul.pallets() + 2) as f64).max(1e-9);
    while !meter.is_spent() {
        let mut present = start.clone();
        Cooling::throughout(params::HOT * leg, params::COLD * leg).run(
            meter,
            params::STEPS_PER_PAIR * (haul.pallets() as u64).pow(2),
            |temperature| {
                for _ in 0..params::BATCH {
                    if search.step(&present, present.length + Length(acceptance_threshold(temperature, rng)), rng) {
                        std::mem::swap(&mut present, &mut search.trial);
                        best.keep_shorter(&present);
                    }
                }
                params::BATCH
            },
        );
    }
    best
}

impl RuinRecreate<'_> {
    /// Returns whether the trial came out below `limit`.
    fn step(&mut self, present: &Stacking, limit: Length, rng: &mut Random) -> bool {
        self.trial.copy_from(present);
        self.choose(rng);
        self.removed.iter().for_each(|&pallet| self.trial.rows[pallet] = usize::MAX);
        for tour in &mut self.trial.tours {
            tour.retain(|&pallet| pallet == 0 || self.trial.rows[pallet] != usize::MAX);
        }
        self.trial.length = self.haul.length(&self.trial.tours);
        self.removed.shuffle(rng);
        while let Some(pallet) = self.removed.pop().filter(|_| self.trial.length < limit) {
            self.put_back(pallet, rng);
        }
        self.trial.length < limit
    }

    /// Strings of both tours around one pallet, and now and then others.
    fn choose(&mut self, rng: &mut Random) {
        let pallets = self.haul.pallets();
        let (count, mut seed) =
            (rng.random_range(2..=params::MOST_REMOVED.min(pallets)), rng.random_range(1..=pallets));
        self.removed.clear();
        while self.removed.len() < count {
            let tour = &self.trial.tours[rng.random_range(0..2)];
            let length = rng.random_range(1..=count - self.removed.len());
            let turn = tour.iter().position(|&pallet| pallet == seed).unwrap_or(1);
            let first = turn.saturating_sub(rng.random_range(0..length)).clamp(1, pallets + 1 - length);
            for pallet in &tour[first..first + length] {
                self.removed.extend((!self.removed.contains(pallet)).then_some(pallet));
            }
            seed = if rng.random_bool(0.5) {
                tour[first + rng.random_range(0..length)]
            } else {
                rng.random_range(1..=pallets)
            };
        }
    }

    /// A pallet that is picked up after `k` of its row must be delivered before just those.
    fn put_back(&mut self, pallet: usize, rng: &mut Random) {
        let Self { haul, trial, gaps, .. } = self;
        for ((tour, region), gaps) in trial.tours.iter().zip(&haul.regions).zip(gaps.iter_mut()) {
            gaps.iter_mut().for_each(Vec::clear);
            for (turn, &before) in tour.iter().enumerate() {
                let after = tour.get(turn + 1).copied().unwrap_or(0);
                let place =
                    (region.get(before, pallet) + region.get(pallet, after) - region.get(before, after), turn + 1);
                for (row, gaps) in gaps.iter_mut().enumerate() {
                    match gaps.last_mut().filter(|_| trial.rows[before] != row) {
                        Some(best) => *best = if place.0 < best.0 { place } else { *best },
                        None => gaps.push(place),
                    }
                }
            }
        }
        let mut best = (Length::INFINITE, 0, [0; 2]);
        for row in (0..haul.container.rows).filter(|&row| gaps[PICKUP][row].len() <= haul.container.row_length) {
            for (pickup, delivery) in gaps[PICKUP][row].iter().zip(gaps[DELIVERY][row].iter().rev()) {
                if pickup.0 + delivery.0 < best.0
                    && (best.0 == Length::INFINITE || !rng.random_bool(params::BLINK_RATE))
                {
                    best = (pickup.0 + delivery.0, row, [pickup.1, delivery.1]);
                }
            }
        }
        let (added, row, turns) = best;
        trial.tours.iter_mut().zip(turns).for_each(|(tour, turn)| tour.insert(turn, pallet));
        (trial.rows[pallet], trial.length) = (row, trial.length + added);
    }
}
