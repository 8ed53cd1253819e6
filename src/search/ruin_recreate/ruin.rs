//! Taking stops out.

use rand::RngExt;

use super::RuinRecreate;
use crate::model::Load;
use crate::routing::{DEPOT, Node};
use crate::search::state::Slot;

/// The chance that a string spares some stops in its middle, and that it spares one more.
const SPLIT_RATE: f64 = 0.5;
const SPLIT_GROWTH: f64 = 0.9;
/// The chance that a string which reaches a reload takes that with it, so that two trips become one.
const MERGE_RATE: f64 = 0.15;
const LONG_TRIP: f64 = 20.0;

impl RuinRecreate<'_, '_> {
    /// Removes one string from each of a few trips near `seed`.
    pub(super) fn ruin(&mut self, seed: Node) {
        let instance = self.instance;
        let trips: usize = self.state.duties().iter().map(|duty| duty.trips().len()).sum();
        let mean_trip = instance.problem.stop_count() as f64 / trips.max(1) as f64;
        // Long trips need longer strings before anything changes.
        let scale = (mean_trip / LONG_TRIP).clamp(1.0, 4.0).sqrt();
        let longest = (self.settings.longest_string * scale * scale).min(mean_trip);
        let most_strings = (4.0 * self.settings.removed * scale / (1.0 + longest) - 1.0).max(1.0);
        let mut strings = 1 + (self.rng.random::<f64>() * most_strings) as usize;
        let mut merge = None;
        for &stop in instance.around(seed) {
            let Some(slot) = self.state.home(stop) else { continue };
            let duty = &self.state.duties()[slot];
            let seen = self.ruined.contains(&slot);
            if seen && duty.trips().len() == 1 {
                continue;
            }
            let position = duty.position_of(stop);
            let trip = duty.trip_at(position);
            let stops = trip.loads_at + 1..trip.returns_at;
            if seen && duty.nodes()[stops.clone()].iter().any(|&other| self.state.home(other).is_none()) {
                continue;
            }
            let reloads = [trip.loads_at > 0, trip.returns_at + 1 < duty.nodes().len()];
            let reach = self.strike_string(slot, stops.clone(), position, longest);
            if reloads != [false; 2] && self.rng.random_bool(MERGE_RATE) {
                let at_start = (reloads[0] && reach.start == stops.start).then_some(trip.loads_at);
                let at_end = (reloads[1] && reach.end == stops.end).then_some(trip.returns_at);
                merge = merge.or(at_start.or(at_end).map(|reload| (slot, reload)));
            }
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
        self.close_gaps(merge);
    }

    /// Strikes a string of the trip `stops` around `position`, and returns how far it reached.
    fn strike_string(
        &mut self,
        slot: Slot,
        stops: std::ops::Range<usize>,
        position: usize,
        longest: f64,
    ) -> std::ops::Range<usize> {
        let length = (1 + (self.rng.random::<f64>() * longest.min(stops.len() as f64)) as usize).min(stops.len());
        let mut spared = 0;
        if 1 < length && length < stops.len() && self.rng.random_bool(SPLIT_RATE) {
            spared = 1;
            while length + spared < stops.len() && self.rng.random_bool(SPLIT_GROWTH) {
                spared += 1;
            }
        }
        let span = length + spared;
        let start = self
            .rng
            .random_range((position + 1).saturating_sub(span).max(stops.start)..=position.min(stops.end - span));
        let gap = start + if spared > 0 { self.rng.random_range(1..length) } else { length };
        self.strike(slot, start..gap);
        self.strike(slot, gap + spared..start + span);
        start..start + span
    }

    /// Marks the stops at `positions` for [`Self::close_gaps`].
    pub(super) fn strike(&mut self, slot: Slot, positions: std::ops::Range<usize>) {
        for position in positions {
            let node = self.state.duties()[slot].nodes()[position];
            if node != DEPOT {
                self.state.strike(node);
                self.removed.push(node);
            }
        }
        if !self.ruined.contains(&slot) {
            self.ruined.push(slot);
        }
    }

    /// Takes the struck stops off their duties, and with them the reload that `merge` names.
    pub(super) fn close_gaps(&mut self, merge: Option<(Slot, usize)>) {
        while let Some(slot) = self.ruined.pop() {
            self.state.close_gaps(slot, merge.filter(|merge| merge.0 == slot).map(|merge| merge.1));
        }
        if let Some((slot, _)) = merge {
            self.shed(slot);
        }
    }

    /// Removes a string from each overloaded trip of a duty, just long enough that the rest fits.
    pub(super) fn shed(&mut self, slot: Slot) {
        let problem = self.instance.problem;
        if self.state.duties()[slot].evaluation().overload == Load::ZERO {
            return;
        }
        for index in 0..self.state.duties()[slot].trips().len() {
            let duty = &self.state.duties()[slot];
            let trip = duty.trips()[index];
            let stops = &duty.nodes()[trip.loads_at + 1..trip.returns_at];
            let excess = trip.peak.beyond(problem[duty.class()].spec.capacity);
            let (first, count) = (self.rng.random_range(0..stops.len()), stops.len());
            let (mut length, mut freed) = (0, Load::ZERO);
            while length < count && !excess.fits(freed) {
                freed += problem[stops[(first + length) % count]].bulk();
                length += 1;
            }
            let base = trip.loads_at + 1;
            self.strike(slot, base + first..base + count.min(first + length));
            self.strike(slot, base..base + (first + length).saturating_sub(count));
        }
        self.close_gaps(None);
    }
}
