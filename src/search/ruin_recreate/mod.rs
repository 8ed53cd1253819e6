//! One annealing step: remove a few strings of nearby stops and put them back, each where it costs
//! least (Christiaens and Vanden Berghe's SISR). Now and then a structural move comes first.

mod nearby;
mod perturb;
mod recreate;
mod ruin;

#[cfg(test)]
mod tests;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::anneal::penalty_manager::Scale;
use super::anneal::route_pool::EliteTrips;
use super::any_stop;
use super::settings::Settings;
use super::state::instance::Instance;
use super::state::{Slot, State};
use crate::metaheuristic::Random;
use crate::model::{Money, Quantity};
use crate::routing::{ClassId, Duty, Node, Penalties, Unassigned};
use nearby::Nearby;

/// How much worse than the present solution a step may end, and still be accepted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Threshold {
    pub cost: Money,
    /// More left unplanned. Without this, a full fleet would keep whichever orders came first.
    pub units: Quantity,
}

impl Threshold {
    /// `heat` is a temperature times a random draw.
    #[inline]
    pub fn at(heat: f64, scale: Scale) -> Self {
        Self { cost: scale.leg_cost * heat, units: Quantity((scale.stop_units.0 as f64 * 0.2 * heat) as i64) }
    }
}

/// Unplanned stops tried in one step.
const MOST_ADMITTED: usize = 6;

pub struct RuinRecreate<'a, 'p> {
    pub state: State<'p>,
    pub rng: Random,
    instance: &'a Instance<'p>,
    settings: &'a Settings,
    remembered: &'a EliteTrips,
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
    /// The class that new duties take while there is one to spare.
    pub favourite: Option<ClassId>,
    /// The stops that steps begin from; all of them if this is empty.
    pub focus: Vec<Node>,
}

impl<'a, 'p> RuinRecreate<'a, 'p> {
    pub fn new(
        state: State<'p>,
        instance: &'a Instance<'p>,
        settings: &'a Settings,
        remembered: &'a EliteTrips,
        rng: Random,
    ) -> Self {
        Self {
            state,
            rng,
            instance,
            settings,
            remembered,
            removed: Vec::new(),
            left_out: Vec::new(),
            ruined: Vec::new(),
            nearby: Nearby::default(),
            buffers: Default::default(),
            spare_duty: Duty::empty(ClassId(0)),
            numbers_are_fixed: false,
            favourite: None,
            focus: Vec::new(),
        }
    }

    /// Returns whether the step is accepted. The caller then commits it or rolls it back.
    pub fn step(&mut self, acceptance_threshold: Threshold) -> bool {
        let seed = self.any_seed();
        let mut refitting = self.looks_at_vehicles();
        self.removed.clear();
        if self.rng.random_bool(self.settings.perturb_rate) {
            refitting |= self.shake(seed);
        } else if self.rng.random_bool(self.settings.elite_trip_rate) {
            self.graft(seed);
        }
        self.rebuild_around(seed, acceptance_threshold, refitting)
    }

    /// Like [`Self::step`], for a move at `seed` that is made but not committed, and is judged with the step.
    pub fn step_after_move(&mut self, seed: Node, acceptance_threshold: Threshold) -> bool {
        let refitting = self.looks_at_vehicles();
        self.removed.clear();
        self.relieve_touched();
        self.rebuild_around(seed, acceptance_threshold, refitting)
    }

    pub fn any_seed(&mut self) -> Node {
        let among = if self.is_admitting() && self.rng.random_bool(0.5) { &self.state.unassigned } else { &self.focus };
        among.choose(&mut self.rng).copied().unwrap_or_else(|| any_stop(self.instance.problem, &mut self.rng))
    }

    fn looks_at_vehicles(&mut self) -> bool {
        self.instance.problem.classes().len() > 1 && self.rng.random_bool(self.settings.class_change_rate)
    }

    /// While rules may bend, everything would find a place, so unplanned stops are tried only when they may not.
    fn is_admitting(&self) -> bool {
        !self.state.unassigned.is_empty() && self.is_strict()
    }

    fn rebuild_around(&mut self, seed: Node, acceptance_threshold: Threshold, refitting: bool) -> bool {
        self.ruin(seed);
        if self.is_admitting() {
            return self.recreate_with_absent(seed, acceptance_threshold, refitting);
        }
        self.recreate_within(acceptance_threshold.cost, refitting)
    }

    pub fn keep_trip_numbers(&mut self) {
        self.numbers_are_fixed = true;
    }

    /// Like [`Self::step`], but removes none but some of `free`, which is sorted, and bends no rule.
    pub fn step_among(&mut self, free: &[Node], acceptance_threshold: Threshold) -> bool {
        let Some(&seed) = free.choose(&mut self.rng) else { return false };
        let count = self.rng.random_range(1..=2 * self.settings.removed as usize);
        let near = self.instance.around(seed).iter().filter(|stop| free.binary_search(stop).is_ok());
        self.removed.clear();
        for &stop in near.take(count).chain(free.sample(&mut self.rng, 2)) {
            if let Some(slot) = self.state.home(stop) {
                let position = self.state.duties()[slot].position_of(stop);
                self.strike(slot, position..position + 1);
            }
        }
        self.close_gaps(None);
        self.recreate_with_absent(seed, acceptance_threshold, false)
    }

    /// Whether a stop that could be served alone is unplanned.
    pub fn leaves_orders(&self) -> bool {
        self.state.unassigned.iter().any(|&stop| !self.instance.alone(stop).is_empty())
    }

    fn is_strict(&self) -> bool {
        self.state.evaluator.penalties == Penalties::STRICT
    }

    fn recreate_within(&mut self, acceptance_threshold: Money, refitting: bool) -> bool {
        // A cheaper vehicle at the end can win back what the insertions overspent.
        let slack = if refitting { self.refit_potential() } else { Money::ZERO };
        self.sort_removed();
        // Counting on what the others will cost ends a hopeless step early. A tiny day has time to make sure.
        let instance = self.instance;
        let is_tiny = instance.problem.stop_count() <= recreate::FEW_STOPS;
        let expected = |stop: Node| if is_tiny { Money::ZERO } else { instance.least_price(stop) };
        let mut to_come: Money = self.removed.iter().map(|&stop| expected(stop)).sum();
        while let Some(stop) = self.removed.pop() {
            to_come -= expected(stop);
            if !self.place(stop, acceptance_threshold + slack - self.state.added() - to_come, refitting) {
                return false;
            }
        }
        if refitting {
            self.refit_touched();
        }
        self.state.added() < acceptance_threshold
    }

    fn recreate_with_absent(&mut self, seed: Node, acceptance_threshold: Threshold, refitting: bool) -> bool {
        let problem = self.instance.problem;
        let mut unassigned = std::mem::take(&mut self.buffers[0]);
        unassigned.clone_from(&self.state.unassigned);
        let near_first = self.instance.around(seed).iter().chain(self.state.unassigned.choose(&mut self.rng));
        for stop in near_first {
            if unassigned.len() + MOST_ADMITTED > self.state.unassigned.len()
                && self.state.home(*stop).is_none()
                && let Some(position) = unassigned.iter().position(|other| other == stop)
            {
                self.removed.push(unassigned.swap_remove(position));
            }
        }
        self.sort_removed();
        if self.rng.random_bool(0.8) {
            self.removed.sort_by_key(|&stop| std::cmp::Reverse(problem[stop].rank));
        }
        self.place_all_legally(refitting);
        unassigned.append(&mut self.left_out);
        let (before, after) = (Unassigned::of(problem, &self.state.unassigned), Unassigned::of(problem, &unassigned));
        let accepted = self.state.total().is_feasible()
            && match after.cmp(&before) {
                std::cmp::Ordering::Less => true,
                std::cmp::Ordering::Equal => self.state.added() < acceptance_threshold.cost,
                std::cmp::Ordering::Greater => after.units_beyond(&before) < acceptance_threshold.units,
            };
        if accepted {
            std::mem::swap(&mut self.state.unassigned, &mut unassigned);
        }
        self.buffers[0] = unassigned;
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
        let problem = self.instance.problem;
        let penalties = std::mem::replace(&mut self.state.evaluator.penalties, Penalties::STRICT);
        let mut unassigned = std::mem::take(&mut self.state.unassigned);
        unassigned.sort_by_key(|&stop| (problem[stop].rank, std::cmp::Reverse(problem[stop].units_handled())));
        unassigned.retain(|&stop| {
            let placed = self.place_legally(stop, !self.numbers_are_fixed && self.favourite.is_none());
            self.state.commit();
            !placed
        });
        self.state.unassigned = unassigned;
        self.state.evaluator.penalties = penalties;
    }

    /// Puts in every unplanned stop that could be served alone, whatever rules that bends at `penalties`, and commits.
    pub fn admit_by_force(&mut self, penalties: Penalties) {
        self.state.evaluator.penalties = penalties;
        self.removed = std::mem::take(&mut self.state.unassigned);
        self.sort_removed();
        while let Some(stop) = self.removed.pop() {
            if self.instance.alone(stop).is_empty()
                || !self.place(stop, Penalties::PROHIBITIVE, self.favourite.is_none())
            {
                self.state.unassigned.push(stop);
            }
        }
        self.state.commit();
    }
}
