//! Changes to one or two duties. A move only names the segments of what it would make; the evaluator
//! prices them. The tabu search picks the best of these, and a perturbation a random one.

use super::spot::{REST, Spot, Stretch};
use super::{Slot, State};
use crate::routing::{ClassId, Duty, Node, RouteProposal, RouteSegment};

impl Stretch {
    /// What follows it in its duty.
    #[inline]
    fn tail(self, duties: &[Duty]) -> RouteSegment<'_> {
        RouteSegment::of(&duties[self.slot], self.end..duties[self.slot].nodes().len())
    }

    #[inline(always)]
    fn replaced_by<'a>(self, duties: &'a [Duty], new: RouteSegment<'a>) -> SlotProposal<'a> {
        let duty = &duties[self.slot];
        (self.slot, RouteProposal::new(duty.class(), [RouteSegment::of(duty, 0..self.start), new, self.tail(duties)]))
    }
}

/// One duty's part in a [`Move::Swap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Swapped {
    pub slot: Slot,
    /// The position of the stop that it gives, and the one that the stop which it takes goes before.
    pub gives: usize,
    pub takes_before: usize,
}

impl Swapped {
    pub fn given(self) -> Stretch {
        Stretch { slot: self.slot, start: self.gives, end: self.gives + 1 }
    }

    fn taking<'a>(self, duties: &'a [Duty], new: RouteSegment<'a>) -> SlotProposal<'a> {
        let Self { slot, gives, takes_before } = self;
        let kept = |positions| RouteSegment::of(&duties[slot], positions);
        let (head, tail) = (0..gives.min(takes_before), takes_before.max(gives + 1)..duties[slot].nodes().len());
        // The stops in between come before the new one or after it, so one of the two is empty.
        let segments = [kept(head), kept(gives + 1..takes_before), new, kept(takes_before..gives), kept(tail)];
        (slot, RouteProposal::new(duties[slot].class(), segments))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Two stretches trade places. By their choice this relocates, swaps, exchanges tails, moves trips or swaps vehicles.
    Exchange(Stretch, Stretch),
    /// Stretches of two duties trade places, and each is driven the other way.
    Cross(Stretch, Stretch),
    /// Stops of two duties trade duties, and each takes a place of its own there.
    Swap([Swapped; 2]),
    Reverse(Stretch),
    /// The stretch becomes a duty of its own, in an empty slot.
    Branch(Stretch, Slot),
    /// The duty takes a spare vehicle of another class.
    ChangeClass(Slot, ClassId),
}

impl Move {
    /// Puts `own` right after `near`: in between, or in exchange for the stop that is there.
    pub fn of_stops(own: Spot, near: Spot) -> impl Iterator<Item = Self> {
        [0, 1].into_iter().filter_map(move |replaced| Self::exchange(own.forwards(0, 1), near.forwards(1, replaced)))
    }

    /// Moves of whole tails and trips, which removing a few stops at a time rarely finds.
    pub fn of_tails(own: Spot, near: Spot) -> impl Iterator<Item = Self> {
        let apart = own.slot != near.slot;
        let same_trip = own.trip_key() == near.trip_key();
        let several_trips = !(own.has_one_trip() && near.has_one_trip());
        let when = |holds: bool, a, b| if holds { Self::exchange(a, b) } else { None };
        let tails = [
            when(!same_trip, own.forwards(0, REST), near.forwards(1, REST)),
            when(apart && several_trips, own.rest_of_duty(0), near.rest_of_duty(1)),
        ];
        let crossings = own.crossings(near).map(|(tail, head)| apart.then_some(Self::Cross(tail, head)));
        let reversals = own.reversals(near).into_iter().flatten().map(Self::Reverse);
        reversals.chain(tails.into_iter().chain(crossings).flatten())
    }

    /// Moves between a stop's trip and any other, near or not: only the vehicles and the hours matter.
    pub fn of_trips(own: Spot, other: Spot) -> impl Iterator<Item = Self> {
        let apart = own.slot != other.slot;
        let several_trips = !(own.has_one_trip() && other.has_one_trip());
        let when = |holds: bool, a, b| if holds { Self::exchange(a, b) } else { None };
        let (before, after) = (other.trip_start, other.trip_end + 1);
        [
            when(true, own.whole_trip(), other.whole_trip()),
            when(true, own.whole_trip(), other.stretch(before, before)),
            when(true, own.whole_trip(), other.stretch(after, after)),
            when(
                apart && several_trips,
                own.stretch(own.trip_start, own.duty_end),
                other.stretch(before, other.duty_end),
            ),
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
    pub fn reverse_trip(own: Spot) -> Self {
        Self::Reverse(own.stretch(own.trip_start, own.trip_end))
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
            Self::Swap(_) => 2,
            Self::Reverse(stretch) | Self::Branch(stretch, _) => stretch.positions().len(),
            Self::ChangeClass(slot, _) => stops(slot),
        }
    }

    /// `None` where the stretches overlap, or where trading them changes nothing.
    pub fn exchange(a: Stretch, b: Stretch) -> Option<Self> {
        if a.slot != b.slot {
            return Some(Self::Exchange(a, b));
        }
        let (a, b) = if (a.start, a.end) <= (b.start, b.end) { (a, b) } else { (b, a) };
        let idle = a.end == b.start && (a.start == a.end || b.start == b.end);
        (a.end <= b.start && !idle).then_some(Self::Exchange(a, b))
    }

    /// The one or two routes that it would make.
    #[inline]
    pub fn proposals(self, duties: &[Duty]) -> (SlotProposal<'_>, Option<SlotProposal<'_>>) {
        let segment = |slot: Slot, positions| RouteSegment::of(&duties[slot], positions);
        let whole = |stretch: Stretch| segment(stretch.slot, stretch.positions());
        match self {
            Self::Exchange(a, b) if a.slot == b.slot => {
                let segments =
                    [segment(a.slot, 0..a.start), whole(b), segment(a.slot, a.end..b.start), whole(a), b.tail(duties)];
                ((a.slot, RouteProposal::new(duties[a.slot].class(), segments)), None)
            }
            Self::Exchange(a, b) => (a.replaced_by(duties, whole(b)), Some(b.replaced_by(duties, whole(a)))),
            Self::Cross(a, b) => {
                (a.replaced_by(duties, whole(b).reversed()), Some(b.replaced_by(duties, whole(a).reversed())))
            }
            Self::Swap([a, b]) => (a.taking(duties, whole(b.given())), Some(b.taking(duties, whole(a.given())))),
            Self::Branch(stretch @ Stretch { slot, .. }, empty) => {
                let last = duties[slot].nodes().len() - 1;
                let branch = RouteProposal::new(
                    duties[slot].class(),
                    [segment(slot, 0..1), whole(stretch), segment(slot, last..last + 1)],
                );
                (stretch.replaced_by(duties, segment(slot, 0..0)), Some((empty, branch)))
            }
            Self::Reverse(stretch) => (stretch.replaced_by(duties, whole(stretch).reversed()), None),
            Self::ChangeClass(slot, class) => {
                ((slot, RouteProposal::new(class, [segment(slot, 0..duties[slot].nodes().len())])), None)
            }
        }
    }

    /// Does nothing and returns `false` if the move breaks a rule that is never relaxed.
    pub fn apply(self, state: &mut State, buffers: &mut [Vec<Node>; 2]) -> bool {
        self.apply_on([None; 2], state, buffers)
    }

    /// The same, with other `classes` of vehicle for the duties that it makes.
    pub fn apply_on(self, classes: [Option<ClassId>; 2], state: &mut State, buffers: &mut [Vec<Node>; 2]) -> bool {
        let (evaluator, duties) = state.split();
        let (first, second) = self.proposals(duties);
        // Both routes are written out before either duty changes.
        let mut targets = [None; 2];
        for (nth, (slot, proposal)) in [first].into_iter().chain(second).enumerate() {
            let class = classes[nth].unwrap_or(proposal.class);
            proposal.write_to(&mut buffers[nth]);
            if !evaluator.permits(class, &buffers[nth]) {
                return false;
            }
            targets[nth] = Some((slot, class));
        }
        for ((slot, class), nodes) in targets.into_iter().flatten().zip(buffers) {
            state.rewrite(slot, class, nodes);
        }
        true
    }
}

/// A new route, with the slot whose duty it replaces.
pub type SlotProposal<'a> = (Slot, RouteProposal<'a>);
