//! Changes to one or two duties. A move only names the pieces of what it would make; the evaluator
//! prices them. The tabu search picks the best of these, and the rebuild step now and then a random one.

use std::ops::Range;

use super::{Slot, State};
use crate::routing::{ClassId, Duty, Node, RouteProposal, RouteSegment};

/// Consecutive positions of a duty; possibly none, which marks a place between two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub slot: Slot,
    pub start: usize,
    pub end: usize,
}

impl Stretch {
    fn positions(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Two stretches trade places. By their choice this relocates, swaps, exchanges tails, moves trips or swaps vehicles.
    Exchange(Stretch, Stretch),
    /// Stretches of two duties trade places, and each is driven the other way.
    Cross(Stretch, Stretch),
    Reverse(Stretch),
    /// The stretch becomes a duty of its own, in an empty slot.
    Branch(Stretch, Slot),
    /// The duty takes a spare vehicle of another class.
    ChangeClass(Slot, ClassId),
}

/// Where a stop stands.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub slot: Slot,
    position: usize,
    /// The first position of its trip, and the depot after the last.
    trip: (usize, usize),
    duty_end: usize,
}

impl Spot {
    pub fn of(state: &State, stop: Node) -> Option<Self> {
        let slot = state.home(stop)?;
        let duty = &state.duties()[slot];
        let position = duty.position_of(stop);
        let trip = duty.trip_at(position);
        Some(Self { slot, position, trip: (trip.loads_at + 1, trip.returns_at), duty_end: duty.nodes().len() })
    }

    /// The same for every stop of a trip.
    pub fn trip_key(self) -> (Slot, usize) {
        (self.slot, self.trip.0)
    }

    fn stretch(self, start: usize, end: usize) -> Stretch {
        Stretch { slot: self.slot, start, end }
    }

    /// `length` stops from `offset` after this one, if the trip has them.
    fn string(self, offset: usize, length: usize) -> Option<Stretch> {
        let start = self.position + offset;
        (start + length <= self.trip.1).then(|| self.stretch(start, start + length))
    }

    fn rest_of_trip(self, offset: usize) -> Stretch {
        self.stretch(self.position + offset, self.trip.1)
    }

    fn start_of_trip(self, offset: usize) -> Stretch {
        self.stretch(self.trip.0, self.position + offset)
    }

    fn rest_of_duty(self, offset: usize) -> Stretch {
        self.stretch(self.position + offset, self.duty_end)
    }

    /// With the depot that ends it, so that it can go wherever a trip begins.
    fn whole_trip(self) -> Stretch {
        self.stretch(self.trip.0, self.trip.1 + 1)
    }

    fn has_one_trip(self) -> bool {
        self.trip == (1, self.duty_end - 1)
    }
}

impl Move {
    /// Puts `own` right after `near`: in between, or in exchange for the stop that is there.
    pub fn of_stops(own: Spot, near: Spot) -> impl Iterator<Item = Self> {
        [0, 1].into_iter().filter_map(move |replaced| Self::exchange(own.string(0, 1)?, near.string(1, replaced)?))
    }

    /// Moves of whole tails and trips, which rebuilding a few stops at a time rarely finds.
    pub fn of_structure(own: Spot, near: Spot) -> impl Iterator<Item = Self> {
        let apart = own.slot != near.slot;
        let same_trip = !apart && own.trip == near.trip;
        let several_trips = !(own.has_one_trip() && near.has_one_trip());
        let when = |holds: bool, a, b| if holds { Self::exchange(a, b) } else { None };
        let (first, last) = (own.position.min(near.position), own.position.max(near.position));
        [
            (same_trip && first + 1 < last).then(|| Self::Reverse(own.stretch(first + 1, last + 1))),
            (same_trip && first + 1 < last).then(|| Self::Reverse(own.stretch(first, last))),
            when(!same_trip, own.rest_of_trip(0), near.rest_of_trip(1)),
            when(apart && several_trips, own.rest_of_duty(0), near.rest_of_duty(1)),
            apart.then(|| Self::Cross(own.rest_of_trip(1), near.start_of_trip(1))),
            apart.then(|| Self::Cross(own.rest_of_trip(0), near.start_of_trip(0))),
        ]
        .into_iter()
        .flatten()
    }

    /// Moves between a stop's trip and any other, near or not: only the vehicles and the hours matter.
    pub fn of_trips(own: Spot, other: Spot) -> impl Iterator<Item = Self> {
        let apart = own.slot != other.slot;
        let several_trips = !(own.has_one_trip() && other.has_one_trip());
        let when = |holds: bool, a, b| if holds { Self::exchange(a, b) } else { None };
        let (before, after) = (other.trip.0, other.trip.1 + 1);
        [
            when(true, own.whole_trip(), other.whole_trip()),
            when(true, own.whole_trip(), other.stretch(before, before)),
            when(true, own.whole_trip(), other.stretch(after, after)),
            when(apart && several_trips, own.stretch(own.trip.0, own.duty_end), other.stretch(before, other.duty_end)),
            when(apart && several_trips, own.stretch(1, own.duty_end), other.stretch(1, other.duty_end)),
        ]
        .into_iter()
        .flatten()
    }

    /// Hands the rest of a stop's duty to a spare vehicle.
    pub fn branch(own: Spot, empty: Slot) -> Option<Self> {
        (own.position > 1).then(|| Self::Branch(own.stretch(own.position, own.duty_end - 1), empty))
    }

    /// Drives a stop's trip the other way round.
    pub fn turn(own: Spot) -> Self {
        Self::Reverse(own.stretch(own.trip.0, own.trip.1))
    }

    /// Roughly how many stops would have to be moved one by one to the same effect.
    pub fn reach(self, duties: &[Duty]) -> usize {
        let stops = |slot: Slot| duties[slot].nodes().len() - 2;
        match self {
            Self::Exchange(a, b) | Self::Cross(a, b) => {
                let moved = a.positions().len() + b.positions().len();
                let stay = (stops(a.slot) + stops(b.slot)).saturating_sub(moved);
                if a.slot != b.slot && duties[a.slot].class() == duties[b.slot].class() {
                    moved.min(stay)
                } else {
                    moved
                }
            }
            Self::Reverse(stretch) | Self::Branch(stretch, _) => stretch.positions().len(),
            Self::ChangeClass(slot, _) => stops(slot),
        }
    }

    /// `None` where the stretches overlap, or where trading them changes nothing.
    fn exchange(a: Stretch, b: Stretch) -> Option<Self> {
        if a.slot != b.slot {
            return Some(Self::Exchange(a, b));
        }
        let (a, b) = if (a.start, a.end) <= (b.start, b.end) { (a, b) } else { (b, a) };
        let idle = a.end == b.start && (a.start == a.end || b.start == b.end);
        (a.end <= b.start && !idle).then_some(Self::Exchange(a, b))
    }

    /// The duties that it would make, each with the slot that it replaces.
    #[inline]
    pub fn outcome(self, duties: &[Duty]) -> (Remake<'_>, Option<Remake<'_>>) {
        let piece = |slot: Slot, positions| RouteSegment::of(&duties[slot], positions);
        let whole = |stretch: Stretch| piece(stretch.slot, stretch.positions());
        let tail = |stretch: Stretch| piece(stretch.slot, stretch.end..duties[stretch.slot].nodes().len());
        let replace = |old: Stretch, new| {
            (old.slot, RouteProposal::new(duties[old.slot].class(), [piece(old.slot, 0..old.start), new, tail(old)]))
        };
        match self {
            Self::Exchange(a, b) if a.slot == b.slot => {
                let pieces = [piece(a.slot, 0..a.start), whole(b), piece(a.slot, a.end..b.start), whole(a), tail(b)];
                ((a.slot, RouteProposal::new(duties[a.slot].class(), pieces)), None)
            }
            Self::Exchange(a, b) => (replace(a, whole(b)), Some(replace(b, whole(a)))),
            Self::Cross(a, b) => (replace(a, whole(b).reversed()), Some(replace(b, whole(a).reversed()))),
            Self::Branch(stretch @ Stretch { slot, .. }, empty) => {
                let last = duties[slot].nodes().len() - 1;
                let branch = RouteProposal::new(
                    duties[slot].class(),
                    [piece(slot, 0..1), whole(stretch), piece(slot, last..last + 1)],
                );
                (replace(stretch, piece(slot, 0..0)), Some((empty, branch)))
            }
            Self::Reverse(stretch) => (replace(stretch, whole(stretch).reversed()), None),
            Self::ChangeClass(slot, class) => {
                ((slot, RouteProposal::new(class, [piece(slot, 0..duties[slot].nodes().len())])), None)
            }
        }
    }

    /// Does nothing and returns `false` if the move breaks a rule that never bends.
    pub fn apply(self, state: &mut State, buffers: &mut [Vec<Node>; 2]) -> bool {
        self.apply_on([None; 2], state, buffers)
    }

    /// The same, with other `classes` of vehicle for the duties that it makes.
    pub fn apply_on(self, classes: [Option<ClassId>; 2], state: &mut State, buffers: &mut [Vec<Node>; 2]) -> bool {
        let (evaluator, duties) = state.split();
        let (mut first, mut second) = self.outcome(duties);
        for ((_, proposal), class) in [&mut first].into_iter().chain(&mut second).zip(classes) {
            proposal.class = class.unwrap_or(proposal.class);
        }
        let mut targets = [None; 2];
        for (((slot, proposal), nodes), target) in
            [first].into_iter().chain(second).zip(buffers.iter_mut()).zip(&mut targets)
        {
            proposal.write_to(nodes);
            if !evaluator.permits(proposal.class, nodes) {
                return false;
            }
            *target = Some((slot, proposal.class));
        }
        for ((slot, class), nodes) in targets.into_iter().flatten().zip(buffers) {
            state.rewrite(slot, class, nodes);
        }
        true
    }
}

pub type Remake<'a> = (Slot, RouteProposal<'a>);
