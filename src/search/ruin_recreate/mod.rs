//! One step of Christiaens and Vanden Berghe's slack induction by string removals (SISR): `ruin` takes a few
//! strings of nearby stops out, and `recreate` puts each stop back where it costs least.
//!
//! Now and then a step begins with a blind structural move (`perturb`), or with a trip from a good earlier
//! solution (`elite_trips`). `class_change` moves duties to other vehicles, and `unassigned` finds places
//! for stops that have none, or has them placed `together`. Where many must be left, steps are for `prizes`,
//! and at the end higher priorities `displace` lower ones.
//!
//! Some steps are *thorough*: they use no estimate, do not give up early, and blink more.

mod class_change;
mod displace;
pub mod elite_trips;
mod nearby;
mod perturb;
mod prizes;
mod recreate;
mod ruin;
mod together;
mod unassigned;

#[cfg(test)]
mod tests;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::params::{self, thorough};
use super::settings::Settings;
use super::state::cursor::Cursor;
use super::state::instance::{Instance, thoroughness};
use super::state::scored::ScoredSolution;
use super::state::{Slot, State};
use crate::metaheuristic::{Random, acceptance_threshold};
use crate::model::{Money, Quantity};
use crate::routing::{ClassId, Duty, Node, Pricing, Scale, Solution, feasible_part};
use elite_trips::EliteTrips;
use nearby::Nearby;

/// How much worse than the present solution a step may end, and still be accepted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Threshold {
    pub cost: Money,
    /// More left unassigned. Without this, a full fleet would keep whichever orders came first.
    units: Quantity,
}

impl Threshold {
    #[inline]
    pub fn draw(temperature: f64, scale: Scale, rng: &mut Random) -> Self {
        let legs = acceptance_threshold(temperature, rng);
        let units = scale.stop_units.0 as f64 * params::recreate::UNITS_PER_LEG * legs;
        Self { cost: scale.leg_cost * legs, units: Quantity(units as i64) }
    }
}

/// What putting a stop back may do to the fleet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FleetPolicy {
    /// Duties keep their class. A new duty takes the cheapest spare vehicle.
    KeepClasses,
    /// A duty may also move to a spare vehicle of another class.
    ChangeClasses,
    /// Duties keep their class, and a new one takes this class while there is a vehicle to spare.
    Prefer(ClassId),
    /// Duties keep their class, and a new trip may only follow the others.
    KeepTripNumbers,
}

/// A state, and the steps that change it.
pub struct RuinRecreate<'a, 'p> {
    pub state: State<'p>,
    pub rng: Random,
    instance: &'a Instance<'p>,
    settings: &'a Settings,
    elite_trips: Option<&'a EliteTrips>,
    /// By node. Infinite for a stop that must keep its place, and zero for one that is not worth a try.
    prizes: Option<Vec<Money>>,
    /// The chance that a step is thorough, and whether the present one is.
    thoroughness: f64,
    is_thorough: bool,
    /// Stops waiting to be put back.
    removed: Vec<Node>,
    /// Duties with stops that are marked as removed.
    ruined: Vec<Slot>,
    /// Duties that a stop is tried in.
    nearby: Nearby,
    cursor: Cursor,
    buffers: [Vec<Node>; 2],
    trial_duty: Duty,
}

impl<'a, 'p> RuinRecreate<'a, 'p> {
    /// `seeds` gives it a generator of its own.
    pub fn new(instance: &'a Instance<'p>, settings: &'a Settings, start: &Solution, seeds: &mut Random) -> Self {
        Self {
            state: State::new(instance.problem, start),
            rng: Random::from_rng(seeds),
            instance,
            settings,
            elite_trips: None,
            prizes: None,
            thoroughness: thoroughness(instance.problem),
            is_thorough: false,
            removed: Vec::new(),
            ruined: Vec::new(),
            nearby: Nearby::default(),
            cursor: Cursor::default(),
            buffers: Default::default(),
            trial_duty: Duty::empty(ClassId(0)),
        }
    }

    pub fn with_elite_trips(self, trips: &'a EliteTrips) -> Self {
        Self { elite_trips: Some(trips), ..self }
    }

    /// Returns whether the step is accepted. The caller then commits it or rolls it back.
    /// It begins at one of `focus`, or at any stop if that is empty.
    pub fn step(&mut self, focus: &[Node], threshold: Threshold) -> bool {
        debug_assert!(self.state.touched().is_empty(), "the last step was neither committed nor rolled back");
        let seed = self.random_seed(focus);
        let mut policy = self.random_policy();
        self.removed.clear();
        if self.rng.random_bool(self.settings.perturb_rate) {
            policy = self.perturb(seed, policy);
        } else if self.rng.random_bool(self.settings.elite_trip_rate) {
            self.inject_elite_trip(seed);
        }
        self.ruin_and_recreate(seed, threshold, policy)
    }

    /// Like [`Self::step`], for a move at `seed` that is made but not committed, and is judged with the step.
    pub fn step_after_move(&mut self, seed: Node, threshold: Threshold) -> bool {
        let policy = self.random_policy();
        self.removed.clear();
        self.remove_overload_of_move();
        self.ruin_and_recreate(seed, threshold, policy)
    }

    /// Like [`Self::step`], but moves only stops of `movable`, which is sorted. Penalties must be strict.
    pub fn step_among(&mut self, movable: &[Node], threshold: Threshold) -> bool {
        debug_assert!(movable.is_sorted() && self.is_strict());
        let Some(&seed) = movable.choose(&mut self.rng) else { return false };
        self.removed.clear();
        self.begin_step();
        self.ruin_among(seed, movable);
        let is_accepted = self.recreate_with_unassigned(seed, threshold, FleetPolicy::KeepTripNumbers);
        self.end_step(is_accepted)
    }

    pub fn random_seed(&mut self, focus: &[Node]) -> Node {
        let is_for_unassigned = self.tries_unassigned() && self.rng.random_bool(params::ruin::UNASSIGNED_SEED_CHANCE);
        let unassigned = if is_for_unassigned { self.state.unassigned().choose(&mut self.rng) } else { None };
        let stride = params::ruin::STRIDE as u32;
        unassigned.copied().unwrap_or_else(|| self.cursor.next(self.instance.problem, focus, stride, &mut self.rng))
    }

    fn random_policy(&mut self) -> FleetPolicy {
        let changes = self.instance.problem.has_mixed_fleet() && self.rng.random_bool(self.settings.class_change_rate);
        if changes { FleetPolicy::ChangeClasses } else { FleetPolicy::KeepClasses }
    }

    fn ruin_and_recreate(&mut self, seed: Node, threshold: Threshold, policy: FleetPolicy) -> bool {
        self.begin_step();
        let is_accepted = if let Some(prizes) = self.prizes.take() {
            self.ruin(seed);
            let is_accepted = self.recreate_for(&prizes, seed, threshold.cost, policy);
            self.prizes = Some(prizes);
            is_accepted
        } else if self.tries_unassigned() {
            let centre = self.centre_of_ruin_for(seed);
            self.ruin(centre);
            self.recreate_with_unassigned(seed, threshold, policy)
        } else {
            self.ruin(seed);
            self.recreate(threshold.cost, policy)
        };
        self.end_step(is_accepted)
    }

    #[inline]
    fn begin_step(&mut self) {
        self.state.earn(thorough::EFFORT_PER_STEP + (thorough::EFFORT_FOR_THOROUGHNESS * self.thoroughness) as i64);
        if self.rng.random::<f64>() < self.thoroughness && self.state.evaluator().has_credit() {
            self.set_thorough(true);
        }
    }

    #[inline]
    fn end_step(&mut self, is_accepted: bool) -> bool {
        if is_accepted && self.instance.problem.has_quick_timetables() {
            self.state.settle();
        }
        self.set_thorough(false);
        is_accepted
    }

    #[inline]
    fn set_thorough(&mut self, is_thorough: bool) {
        self.is_thorough = is_thorough;
        let in_full = is_thorough && self.instance.problem.has_quick_timetables();
        self.state.set_pricing(if in_full { Pricing::Full } else { Pricing::Quick });
    }

    /// While rules are relaxed, everything would find a place, so unassigned stops are tried only when they are not.
    fn tries_unassigned(&self) -> bool {
        !self.state.unassigned().is_empty() && self.is_strict()
    }

    fn is_strict(&self) -> bool {
        self.state.evaluator().penalties().is_strict()
    }
}

/// Adds every unassigned stop that fits, so that none is left while a suitable vehicle stands idle.
pub fn complete(instance: &Instance, settings: &Settings, solution: &Solution, rng: &mut Random) -> ScoredSolution {
    let mut operator = RuinRecreate::new(instance, settings, solution, rng);
    if !operator.state.total().is_feasible() {
        // In congestion, rounding can hide from the exact scheduler a timetable that had only seconds to spare.
        let (evaluator, _) = operator.state.split();
        let routes = solution.routes.iter().filter_map(|route| feasible_part(evaluator, route)).collect();
        operator.state.reset(&Solution { routes });
    }
    operator.insert_what_fits(FleetPolicy::ChangeClasses);
    operator.state.scored()
}
