//! Where a stop stands in the state, and the stretches of its duty that begin or end there.

use std::ops::Range;

use super::{Slot, State};
use crate::routing::{Duty, Node};

/// Consecutive positions of a duty; possibly none, which marks a place between two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub slot: Slot,
    pub start: usize,
    pub end: usize,
}

impl Stretch {
    #[inline]
    pub fn positions(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub slot: Slot,
    pub position: usize,
    /// Its trip's number in the duty, its first position, and the base after its last.
    pub trip: usize,
    pub trip_start: usize,
    pub trip_end: usize,
    pub duty_end: usize,
}

/// As a length, the rest of any trip.
pub const REST: usize = usize::MAX / 2;

impl Spot {
    pub fn of(state: &State, stop: Node) -> Option<Self> {
        let slot = state.slot_of(stop)?;
        let duty = &state.duties()[slot];
        let position = duty.position_of(stop);
        Some(Self::at(slot, duty, duty.trips().partition_point(|trip| trip.returns_at < position), position))
    }

    #[inline]
    pub fn at(slot: Slot, duty: &Duty, trip: usize, position: usize) -> Self {
        let Range { start: trip_start, end: trip_end } = duty.trips()[trip].stop_positions();
        Self { slot, position, trip, trip_start, trip_end, duty_end: duty.nodes().len() }
    }

    /// The same for every stop of a trip.
    #[inline]
    pub fn trip_key(self) -> (Slot, usize) {
        (self.slot, self.trip)
    }

    #[inline]
    pub fn stretch(self, start: usize, end: usize) -> Stretch {
        Stretch { slot: self.slot, start, end }
    }

    /// Up to `length` stops of its trip, from `offset` after this one on.
    #[inline(always)]
    pub fn forwards(self, offset: usize, length: usize) -> Stretch {
        let start = self.position + offset;
        self.stretch(start, (start + length).min(self.trip_end))
    }

    /// Up to `length` stops of its trip, that end `offset` before this one.
    #[inline(always)]
    pub fn backwards(self, offset: usize, length: usize) -> Stretch {
        let end = self.position + 1 - offset;
        self.stretch(end.saturating_sub(length).max(self.trip_start), end)
    }

    /// The two stretches whose reversal puts it next to `near`, on the same trip. `None` if it is there already.
    #[inline]
    pub fn reversals(self, near: Self) -> Option<[Stretch; 2]> {
        let (first, last) = (self.position.min(near.position), self.position.max(near.position));
        (self.trip_key() == near.trip_key() && first + 1 < last)
            .then(|| [self.stretch(first, last), self.stretch(first + 1, last + 1)])
    }

    /// The two ways to put it next to `near` by trading the tail of its trip for the head of that one's.
    #[inline]
    pub fn crossings(self, near: Self) -> [(Stretch, Stretch); 2] {
        [0, 1].map(|offset| (self.forwards(offset, REST), near.backwards(1 - offset, REST)))
    }

    pub fn rest_of_duty(self, offset: usize) -> Stretch {
        self.stretch(self.position + offset, self.duty_end)
    }

    /// With the base that ends it, so that it can go wherever a trip begins.
    pub fn whole_trip(self) -> Stretch {
        self.stretch(self.trip_start, self.trip_end + 1)
    }

    pub fn has_one_trip(self) -> bool {
        self.trip_start == 1 && self.trip_end == self.duty_end - 1
    }
}
