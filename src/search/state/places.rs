//! Where each stop stands in its duty, so that no duty is searched for one.

use super::spot::Spot;
use super::{Slot, State};
use crate::routing::Node;

/// By node. A stop that has no slot has a stale place.
#[derive(Default)]
pub struct Places(Vec<Place>);

#[derive(Clone, Copy, Default)]
struct Place {
    trip: u32,
    position: u32,
}

impl Places {
    /// Must be called whenever the state has changed, other than by edits that [`Self::note_touched`] has seen.
    pub fn look_over(&mut self, state: &State) {
        self.0.resize(state.evaluator().problem().node_count(), Place::default());
        (0..state.duties().len()).for_each(|slot| self.note(state, slot));
    }

    /// For edits that are about to be committed.
    pub fn note_touched(&mut self, state: &State) {
        state.touched().iter().for_each(|&slot| self.note(state, slot));
    }

    /// Like [`Spot::of`].
    #[inline(always)]
    pub fn spot(&self, state: &State, stop: Node) -> Option<Spot> {
        let (slot, Place { trip, position }) = (state.slot_of(stop)?, self.0[stop.index()]);
        let duty = &state.duties()[slot];
        debug_assert_eq!(duty.nodes()[position as usize], stop);
        Some(Spot::at(slot, duty, trip as usize, position as usize))
    }

    fn note(&mut self, state: &State, slot: Slot) {
        let duty = &state.duties()[slot];
        for (trip, sums) in (0..).zip(duty.trips()) {
            for position in sums.stop_positions() {
                self.0[duty.nodes()[position].index()] = Place { trip, position: position as u32 };
            }
        }
    }
}
