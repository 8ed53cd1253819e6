//! One annealing step: remove a few strings of nearby stops and put them back, each where it costs
//! least (Christiaens and Vanden Berghe's SISR). Now and then a structural move comes first.

mod nearby;
mod recreate;
mod ruin;
mod shake;

#[cfg(test)]
mod tests;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::memory::Trips;
use super::pricing::Scale;
use super::solution::{Slot, Solution};
use super::terrain::Terrain;
use super::{Random, Settings, any_stop};
use crate::model::{Money, Quantity};
use crate::routing::{Duty, KindId, Node, Prices, Shortfall};
use nearby::Nearby;

/// How much worse than the present solution a step may end, and still be accepted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Allowance {
    pub cost: Money,
    /// More left unplanned. Without this, a full fleet would keep whichever orders came first.
    pub units: Quantity,
}

impl Allowance {
    /// `heat` is a temperature times a random draw.
    #[inline]
    pub fn at(heat: f64, scale: Scale) -> Self {
        Self { cost: scale.leg_cost * heat, units: Quantity((scale.stop_units.0 as f64 * 0.2 * heat) as i64) }
    }
}

/// Unplanned stops tried in one step.
const MOST_ADMITTED: usize = 6;

pub struct Rebuilder<'a, 'p> {
    pub solution: Solution<'p>,
    pub rng: Random,
    terrain: &'a Terrain<'p>,
    settings: &'a Settings,
    remembered: &'a Trips,
    /// Stops waiting to be put back.
    removed: Vec<Node>,
    /// Those that found no place.
    left_out: Vec<Node>,
    /// Duties with struck stops.
    ruined: Vec<Slot>,
    /// Duties that a stop is offered to.
    nearby: Nearby,
    buffers: [Vec<Node>; 2],
    spare_duty: Duty,
    /// Whether duties keep their vehicles, and new trips may only follow the others.
    numbers_are_fixed: bool,
    /// The kind that new duties take while there is one to spare.
    pub favourite: Option<KindId>,
    /// The stops that steps begin from; all of them if this is empty.
    pub focus: Vec<Node>,
}

impl<'a, 'p> Rebuilder<'a, 'p> {
    pub fn new(
        solution: Solution<'p>,
        terrain: &'a Terrain<'p>,
        settings: &'a Settings,
        remembered: &'a Trips,
        rng: Random,
    ) -> Self {
        Self {
            solution,
            rng,
            terrain,
            settings,
            remembered,
            removed: Vec::new(),
            left_out: Vec::new(),
            ruined: Vec::new(),
            nearby: Nearby::default(),
            buffers: Default::default(),
            spare_duty: Duty::empty(KindId(0)),
            numbers_are_fixed: false,
            favourite: None,
            focus: Vec::new(),
        }
    }

    /// Returns whether the step is accepted. The caller then commits it or rolls it back.
    pub fn step(&mut self, allowance: Allowance) -> bool {
        let seed = self.any_seed();
        let mut refitting = self.looks_at_vehicles();
        self.removed.clear();
        if self.rng.random_bool(self.settings.shake_rate) {
            refitting |= self.shake(seed);
        } else if self.rng.random_bool(self.settings.graft_rate) {
            self.graft(seed);
        }
        self.rebuild_around(seed, allowance, refitting)
    }

    /// Like [`Self::step`], for a move at `seed` that is made but not committed, and is judged with the step.
    pub fn step_after_move(&mut self, seed: Node, allowance: Allowance) -> bool {
        let refitting = self.looks_at_vehicles();
        self.removed.clear();
        self.relieve_touched();
        self.rebuild_around(seed, allowance, refitting)
    }

    pub fn any_seed(&mut self) -> Node {
        let among = if self.is_admitting() && self.rng.random_bool(0.5) { &self.solution.absent } else { &self.focus };
        among.choose(&mut self.rng).copied().unwrap_or_else(|| any_stop(self.terrain.problem, &mut self.rng))
    }

    fn looks_at_vehicles(&mut self) -> bool {
        self.terrain.problem.kinds().len() > 1 && self.rng.random_bool(self.settings.refit_rate)
    }

    /// While rules may bend, everything would find a place, so unplanned stops are tried only when they may not.
    fn is_admitting(&self) -> bool {
        !self.solution.absent.is_empty() && self.is_strict()
    }

    fn rebuild_around(&mut self, seed: Node, allowance: Allowance, refitting: bool) -> bool {
        self.ruin(seed);
        if self.is_admitting() {
            return self.recreate_with_absent(seed, allowance, refitting);
        }
        self.recreate_within(allowance.cost, refitting)
    }

    pub fn keep_trip_numbers(&mut self) {
        self.numbers_are_fixed = true;
    }

    /// Like [`Self::step`], but removes none but some of `free`, which is sorted, and bends no rule.
    pub fn step_among(&mut self, free: &[Node], allowance: Allowance) -> bool {
        let Some(&seed) = free.choose(&mut self.rng) else { return false };
        let count = self.rng.random_range(1..=2 * self.settings.removed as usize);
        let near = self.terrain.around(seed).iter().filter(|stop| free.binary_search(stop).is_ok());
        self.removed.clear();
        for &stop in near.take(count).chain(free.sample(&mut self.rng, 2)) {
            if let Some(slot) = self.solution.home(stop) {
                let position = self.solution.duties()[slot].position_of(stop);
                self.strike(slot, position..position + 1);
            }
        }
        self.close_gaps(None);
        self.recreate_with_absent(seed, allowance, false)
    }

    /// Whether a stop that could be served alone is unplanned.
    pub fn leaves_orders(&self) -> bool {
        self.solution.absent.iter().any(|&stop| !self.terrain.alone(stop).is_empty())
    }

    fn is_strict(&self) -> bool {
        self.solution.evaluator.prices == Prices::STRICT
    }

    fn recreate_within(&mut self, allowance: Money, refitting: bool) -> bool {
        // A cheaper vehicle at the end can win back what the insertions overspent.
        let slack = if refitting { self.refit_potential() } else { Money::ZERO };
        self.sort_removed();
        // Counting on what the others will cost ends a hopeless step early. A tiny day has time to make sure.
        let terrain = self.terrain;
        let is_tiny = terrain.problem.stop_count() <= recreate::FEW_STOPS;
        let expected = |stop: Node| if is_tiny { Money::ZERO } else { terrain.least_price(stop) };
        let mut to_come: Money = self.removed.iter().map(|&stop| expected(stop)).sum();
        while let Some(stop) = self.removed.pop() {
            to_come -= expected(stop);
            if !self.place(stop, allowance + slack - self.solution.added() - to_come, refitting) {
                return false;
            }
        }
        if refitting {
            self.refit_touched();
        }
        self.solution.added() < allowance
    }

    fn recreate_with_absent(&mut self, seed: Node, allowance: Allowance, refitting: bool) -> bool {
        let problem = self.terrain.problem;
        let mut absent = std::mem::take(&mut self.buffers[0]);
        absent.clone_from(&self.solution.absent);
        let near_first = self.terrain.around(seed).iter().chain(self.solution.absent.choose(&mut self.rng));
        for stop in near_first {
            if absent.len() + MOST_ADMITTED > self.solution.absent.len()
                && self.solution.home(*stop).is_none()
                && let Some(position) = absent.iter().position(|other| other == stop)
            {
                self.removed.push(absent.swap_remove(position));
            }
        }
        self.sort_removed();
        if self.rng.random_bool(0.8) {
            self.removed.sort_by_key(|&stop| std::cmp::Reverse(problem[stop].rank));
        }
        self.place_all_legally(refitting);
        absent.append(&mut self.left_out);
        let (before, after) = (Shortfall::of(problem, &self.solution.absent), Shortfall::of(problem, &absent));
        let accepted = self.solution.total().is_legal()
            && match after.cmp(&before) {
                std::cmp::Ordering::Less => true,
                std::cmp::Ordering::Equal => self.solution.added() < allowance.cost,
                std::cmp::Ordering::Greater => after.units_beyond(&before) < allowance.units,
            };
        if accepted {
            std::mem::swap(&mut self.solution.absent, &mut absent);
        }
        self.buffers[0] = absent;
        accepted
    }

    fn place_all_legally(&mut self, refitting: bool) {
        while let Some(stop) = self.removed.pop() {
            if !self.place_legally(stop, refitting) {
                self.left_out.push(stop);
            }
        }
    }

    /// Gives every unplanned stop that fits a place as things stand, highest priority first, and commits.
    pub fn admit_what_fits(&mut self) {
        let problem = self.terrain.problem;
        let prices = std::mem::replace(&mut self.solution.evaluator.prices, Prices::STRICT);
        let mut absent = std::mem::take(&mut self.solution.absent);
        absent.sort_by_key(|&stop| (problem[stop].rank, std::cmp::Reverse(problem[stop].units_handled())));
        absent.retain(|&stop| {
            let placed = self.place_legally(stop, !self.numbers_are_fixed && self.favourite.is_none());
            self.solution.commit();
            !placed
        });
        self.solution.absent = absent;
        self.solution.evaluator.prices = prices;
    }

    /// Puts in every unplanned stop that could be served alone, whatever rules that bends at `prices`, and commits.
    pub fn admit_by_force(&mut self, prices: Prices) {
        self.solution.evaluator.prices = prices;
        self.removed = std::mem::take(&mut self.solution.absent);
        self.sort_removed();
        while let Some(stop) = self.removed.pop() {
            if self.terrain.alone(stop).is_empty() || !self.place(stop, Prices::PROHIBITIVE, self.favourite.is_none()) {
                self.solution.absent.push(stop);
            }
        }
        self.solution.commit();
    }
}
