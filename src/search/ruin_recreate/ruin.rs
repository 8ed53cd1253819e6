//! Taking stops out.

use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::RuinRecreate;
use crate::routing::Node;
use crate::search::params::ruin as params;
use crate::search::state::Slot;

/// A reload to be dropped, so that the trips on either side become one.
#[derive(Clone, Copy)]
pub struct Reload {
    slot: Slot,
    position: usize,
}

impl RuinRecreate<'_, '_> {
    /// Removes one string from each of a few trips near `seed`.
    pub(super) fn ruin(&mut self, seed: Node) {
        let (mut strings, longest) = self.random_ruin_size();
        let mut merge = None;
        for &stop in self.instance.neighbours.around(seed) {
            let Some(slot) = self.state.slot_of(stop) else { continue };
            let duty = &self.state.duties()[slot];
            let is_duty_ruined = self.ruined.contains(&slot);
            if is_duty_ruined && duty.trips().len() == 1 {
                continue;
            }
            let position = duty.position_of(stop);
            let trip = duty.trip_at(position);
            let stops = trip.stop_positions();
            let is_removed = |&other: &Node| self.state.slot_of(other).is_none();
            if is_duty_ruined && duty.nodes()[stops.clone()].iter().any(is_removed) {
                continue;
            }
            let (follows_reload, precedes_reload) = (trip.loads_at > 0, trip.returns_at + 1 < duty.nodes().len());
            let string = self.remove_string(slot, stops.clone(), position, longest);
            if (follows_reload || precedes_reload) && self.rng.random_bool(params::MERGE_CHANCE) {
                let before = (follows_reload && string.start == stops.start).then_some(trip.loads_at);
                let after = (precedes_reload && string.end == stops.end).then_some(trip.returns_at);
                merge = merge.or(before.or(after).map(|position| Reload { slot, position }));
            }
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
        self.drop_marked(merge);
    }

    /// The number of strings, and the most stops in each. Both are uniform, with means that multiply to
    /// the mean number of stops to remove.
    fn random_ruin_size(&mut self) -> (usize, f64) {
        let mean_trip = self.instance.problem.stop_count() as f64 / self.state.trip_count().max(1) as f64;
        // Long trips need longer strings before anything changes. The stops removed grow with the root of that.
        let growth = (mean_trip / params::LONG_TRIP).clamp(1.0, params::MOST_STRING_GROWTH).sqrt();
        let longest = (self.settings.longest_string * growth * growth).min(mean_trip);
        let most_strings = (4.0 * self.settings.removed * growth / (1.0 + longest) - 1.0).max(1.0);
        (1 + (self.rng.random::<f64>() * most_strings) as usize, longest)
    }

    /// Marks a string of the trip `stops` that covers `position`, and returns its positions.
    /// A split string spares some stops in its middle.
    fn remove_string(&mut self, slot: Slot, stops: Range<usize>, position: usize, longest: f64) -> Range<usize> {
        let longest = longest.min(stops.len() as f64);
        let count = (1 + (self.rng.random::<f64>() * longest) as usize).min(stops.len());
        let mut spared = 0;
        if 1 < count && count < stops.len() && self.rng.random_bool(params::SPLIT_CHANCE) {
            spared = 1;
            while count + spared < stops.len() && self.rng.random_bool(params::SPLIT_GROWTH) {
                spared += 1;
            }
        }
        let length = count + spared;
        let first_start = (position + 1).saturating_sub(length).max(stops.start);
        let last_start = position.min(stops.end - length);
        let start = self.rng.random_range(first_start..=last_start);
        let spared_from = start + if spared > 0 { self.rng.random_range(1..count) } else { count };
        self.mark_removed(slot, start..spared_from);
        self.mark_removed(slot, spared_from + spared..start + length);
        start..start + length
    }

    /// Removes some of `movable` near `seed`, and a few from anywhere.
    pub(super) fn ruin_among(&mut self, seed: Node, movable: &[Node]) {
        let count = self.rng.random_range(1..=2 * self.settings.removed as usize);
        let near = self.instance.neighbours.around(seed).iter().filter(|stop| movable.binary_search(stop).is_ok());
        for &stop in near.take(count).chain(movable.sample(&mut self.rng, params::FAR_STOPS_IN_REVISION)) {
            if let Some(slot) = self.state.slot_of(stop) {
                let position = self.state.duties()[slot].position_of(stop);
                self.mark_removed(slot, position..position + 1);
            }
        }
        self.drop_marked(None);
    }

    /// Marks the stops at `positions` for [`Self::drop_marked`].
    pub(super) fn mark_removed(&mut self, slot: Slot, positions: Range<usize>) {
        for position in positions {
            let node = self.state.duties()[slot].nodes()[position];
            if node.is_stop() {
                self.state.mark_removed(node);
                self.removed.push(node);
            }
        }
        if !self.ruined.contains(&slot) {
            self.ruined.push(slot);
        }
    }

    /// Takes the marked stops off their duties, and with them the reload `merge`.
    pub(super) fn drop_marked(&mut self, merge: Option<Reload>) {
        while let Some(slot) = self.ruined.pop() {
            self.state.drop_marked(slot, merge.filter(|reload| reload.slot == slot).map(|reload| reload.position));
        }
        if let Some(reload) = merge {
            self.remove_overload(reload.slot);
        }
    }

    /// Removes a string from each overloaded trip of a duty, just long enough that the rest fits.
    pub(super) fn remove_overload(&mut self, slot: Slot) {
        if !self.state.duties()[slot].is_overloaded() {
            return;
        }
        for trip in 0..self.state.duties()[slot].trips().len() {
            let duty = &self.state.duties()[slot];
            let stops = duty.trips()[trip].stop_positions();
            let first = self.rng.random_range(0..stops.len());
            let end = first + self.instance.problem.stops_to_unload(duty, trip, first);
            // The string goes on from the trip's beginning if it reaches the end.
            self.mark_removed(slot, stops.start + first..stops.start + end.min(stops.len()));
            self.mark_removed(slot, stops.start..stops.start + end.saturating_sub(stops.len()));
        }
        self.drop_marked(None);
    }
}
