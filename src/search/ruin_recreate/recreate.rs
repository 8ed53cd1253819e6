//! Putting stops back.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{FleetPolicy, RuinRecreate};
use crate::metaheuristic::pick_weighted;
use crate::model::Money;
use crate::routing::{ClassId, Node, Penalties, Placement};
use crate::search::params::{recreate as params, thorough};
use crate::search::state::Slot;

#[derive(Clone, Copy)]
enum Sequence {
    Random,
    LargestFirst,
    FarthestFirst,
    NearestFirst,
    NarrowestWindowFirst,
}

const SEQUENCES: [(Sequence, u32); 5] = [
    (Sequence::Random, params::AT_RANDOM),
    (Sequence::LargestFirst, params::LARGEST_FIRST),
    (Sequence::FarthestFirst, params::FARTHEST_FIRST),
    (Sequence::NearestFirst, params::NEAREST_FIRST),
    (Sequence::NarrowestWindowFirst, params::NARROWEST_WINDOW_FIRST),
];

/// Which duties a stop is tried in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Nearby,
    Everywhere,
    /// Everywhere and without blinking, for a stop that would otherwise be left.
    Surely,
}

#[derive(Clone, Copy)]
enum Target {
    Duty(Slot, Placement),
    /// The duty moves to a larger vehicle first.
    OtherClass(Slot, ClassId, Placement),
    NewDuty(ClassId),
}

impl RuinRecreate<'_, '_> {
    /// Returns whether the step adds less than `threshold`. It ends as soon as it cannot.
    pub(super) fn recreate(&mut self, threshold: Money, policy: FleetPolicy) -> bool {
        let changes_classes = policy == FleetPolicy::ChangeClasses;
        // A cheaper vehicle at the end can win back what the insertions overspent.
        let slack = if changes_classes { self.class_change_potential() } else { Money::ZERO };
        self.sort_removed();
        // Counting on what the other stops will cost ends a bad step early.
        let (instance, is_thorough) = (self.instance, self.is_thorough);
        let expected = |stop: Node| if is_thorough { Money::ZERO } else { instance.least_price(stop) };
        let mut to_come: Money = self.removed.iter().map(|&stop| expected(stop)).sum();
        while let Some(stop) = self.removed.pop() {
            to_come -= expected(stop);
            if !self.place(stop, threshold + slack - self.state.added() - to_come, policy) {
                return false;
            }
        }
        if changes_classes {
            self.give_touched_their_cheapest_class();
        }
        self.state.added() < threshold
    }

    /// Orders the removed stops so that the first to go back is last.
    pub(super) fn sort_removed(&mut self) {
        let (problem, removed) = (self.instance.problem, &mut self.removed);
        let sequences = if problem.is_timed() { &SEQUENCES[..] } else { &SEQUENCES[..SEQUENCES.len() - 1] };
        match pick_weighted(sequences, &mut self.rng) {
            Sequence::Random => removed.shuffle(&mut self.rng),
            Sequence::LargestFirst => removed.sort_unstable_by_key(|&stop| problem.by_size(stop)),
            Sequence::FarthestFirst => removed.sort_unstable_by_key(|&stop| problem.by_depot_distance(stop)),
            Sequence::NearestFirst => removed.sort_unstable_by_key(|&stop| Reverse(problem.by_depot_distance(stop))),
            Sequence::NarrowestWindowFirst => {
                removed.sort_unstable_by_key(|&stop| Reverse(problem.by_window_width(stop)))
            }
        }
    }

    /// Puts `stop` where it adds least, unless that is `bound` or more. Returns whether it did.
    pub(super) fn place(&mut self, stop: Node, bound: Money, policy: FleetPolicy) -> bool {
        let reach = if self.rng.random_bool(params::FAR_CHANCE) { Reach::Everywhere } else { Reach::Nearby };
        let mut target = self.best_target(stop, bound, reach, policy);
        // A pinned stop's vehicle need not serve any of its neighbours.
        if target.is_none() && (bound >= Penalties::PROHIBITIVE || self.instance.problem.is_pinned(stop)) {
            target = self.best_target(stop, bound, Reach::Surely, policy);
        }
        match target {
            Some(Target::Duty(slot, placement)) => self.state.insert(slot, stop, placement),
            Some(Target::OtherClass(slot, class, placement)) => {
                self.state.change_class(slot, class);
                self.state.insert(slot, stop, placement);
            }
            Some(Target::NewDuty(class)) => _ = self.state.open(class, stop),
            None => return false,
        }
        true
    }

    /// The spare vehicle that a duty for `stop` alone would take, and what that would cost.
    pub(super) fn new_duty_for(&self, stop: Node, policy: FleetPolicy) -> Option<(ClassId, Money)> {
        let mut spare =
            self.instance.solo_costs(stop).iter().copied().filter(|&(class, _)| self.state.has_spare(class));
        let preferred = match policy {
            FleetPolicy::Prefer(preferred) => spare.clone().find(|&(class, _)| class == preferred),
            _ => None,
        };
        preferred.or_else(|| spare.next())
    }

    #[inline]
    fn best_target(&mut self, stop: Node, mut bound: Money, reach: Reach, policy: FleetPolicy) -> Option<Target> {
        let instance = self.instance;
        let mut target = None;
        if instance.cheapest_solo(stop) < bound
            && let Some((class, price)) = self.new_duty_for(stop, policy).filter(|&(_, price)| price < bound)
        {
            (bound, target) = (price, Some(Target::NewDuty(class)));
        }
        let blink_chance = match reach {
            Reach::Surely => 0.0,
            _ if self.is_thorough => thorough::BLINK_CHANCE,
            _ => params::BLINK_CHANCE,
        };
        // A full duty may yet move to a larger vehicle.
        let overload_limit = if policy == FleetPolicy::ChangeClasses { Money::INFINITE } else { bound };
        let with_room = self.nearby.clear(&self.state, self.state.evaluator().room_needed(stop, overload_limit));
        // A trip to far customers passes near ones on its way, although none of their neighbours is on it.
        let is_tight = with_room <= params::MOST_WITH_ROOM && params::ROOM_SHARE * with_room <= self.state.trip_count();
        let tries_all = reach != Reach::Nearby || is_tight;
        self.nearby.add_slots_of(&self.state, instance.neighbours.nearest(stop, params::CLOSEST));
        let mut tried = 0;
        for (ring, good_enough) in instance.rings(stop) {
            if tries_all {
                self.nearby.add_the_rest();
            } else {
                self.nearby.add_slots_of(&self.state, ring);
            }
            let slots = &self.nearby.slots()[tried..];
            tried += slots.len();
            let (evaluator, duties) = self.state.split();
            let mut wanted = |slot: Slot, at: Placement| {
                let renumbers_trips = || at.own_trip && at.after + 1 < duties[slot].nodes().len();
                !(self.rng.random_bool(blink_chance) || (policy == FleetPolicy::KeepTripNumbers && renumbers_trips()))
            };
            if !slots.is_empty()
                && let Some((slot, insertion)) = evaluator.best_insertion_among(duties, slots, stop, bound, &mut wanted)
            {
                (bound, target) = (insertion.price, Some(Target::Duty(slot, insertion.placement)));
            }
            if tries_all || bound < good_enough {
                break;
            }
        }
        if policy == FleetPolicy::ChangeClasses
            && let Some((slot, class, placement)) = self.best_place_on_other_class(stop, bound)
        {
            target = Some(Target::OtherClass(slot, class, placement));
        }
        target
    }
}
