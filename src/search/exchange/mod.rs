//! Granular exchanges: a stop is put next to one of its neighbours, alone, with a string or with the rest of its trip.
//!
//! Ruin and recreate only fills room that it has made. Where trips are full, room has to be passed on from trip to
//! trip by many small exchanges. Hundreds of those are judged in the time of one such step, by the same rule of
//! acceptance.

use rand::RngExt;

use super::state::cursor::Cursor;
use super::state::instance::Instance;
use super::state::moves::{Move, Swapped};
use super::state::spot::{REST, Spot, Stretch};
use super::state::{Slot, State};
use crate::metaheuristic::Random;
use crate::model::Money;
use crate::routing::{Node, TripPair};
use crate::search::params::exchange as params;

#[derive(Default)]
pub struct Exchanges {
    /// By node, so that no duty is searched for a stop. One that has no slot has a stale place.
    places: Vec<Place>,
    cursor: Cursor,
    buffers: [Vec<Node>; 2],
}

#[derive(Clone, Copy, Default)]
struct Place {
    trip: u32,
    position: u32,
}

/// A stop and a partner, and what a move of the two may add.
struct Attempt<'a> {
    trips: TripPair<'a>,
    own: Spot,
    near: Spot,
    limit: Money,
}

impl Exchanges {
    /// Must be called before [`Self::try_at`] whenever something else has changed the state.
    pub fn look_over(&mut self, state: &State) {
        self.places.resize(state.evaluator().problem().node_count(), Place::default());
        (0..state.duties().len()).for_each(|slot| self.note_places(state, slot));
    }

    /// Each of `focus` in turn, or of all stops if that is empty.
    #[inline]
    pub fn next_stop(&mut self, instance: &Instance, focus: &[Node], rng: &mut Random) -> Node {
        self.cursor.next(instance.problem, focus, 1, rng)
    }

    /// Moves `stop` towards a random partner, if some way of doing so adds less than `limit`. Returns whether it
    /// did, and the caller must then commit.
    #[inline]
    pub fn try_at(
        &mut self,
        state: &mut State,
        instance: &Instance,
        stop: Node,
        limit: Money,
        rng: &mut Random,
    ) -> bool {
        let attempt = self.attempt(state, [stop, random_partner(instance, stop, rng)], limit);
        let Some(promising) = attempt.and_then(|attempt| attempt.first_promising(rng)) else { return false };
        if !(promising.apply(state, &mut self.buffers) && state.added() < limit) {
            state.roll_back();
            return false;
        }
        if instance.problem.has_quick_timetables() {
            state.settle();
        }
        state.touched().iter().for_each(|&slot| self.note_places(state, slot));
        true
    }

    /// `None` if either stop is unassigned.
    #[inline]
    fn attempt<'a>(&self, state: &'a State, stops: [Node; 2], limit: Money) -> Option<Attempt<'a>> {
        let duties = state.duties();
        let spot = |stop: Node| {
            let (slot, Place { trip, position }) = (state.slot_of(stop)?, self.places[stop.index()]);
            debug_assert_eq!(duties[slot].nodes()[position as usize], stop);
            Some(Spot::at(slot, &duties[slot], trip as usize, position as usize))
        };
        let (own, near) = (spot(stops[0])?, spot(stops[1])?);
        let trips = state.evaluator().trip_pair((&duties[own.slot], own.trip), (&duties[near.slot], near.trip));
        Some(Attempt { trips, own, near, limit })
    }

    fn note_places(&mut self, state: &State, slot: Slot) {
        let duty = &state.duties()[slot];
        for (trip, sums) in (0..).zip(duty.trips()) {
            for position in sums.stop_positions() {
                self.places[duty.nodes()[position].index()] = Place { trip, position: position as u32 };
            }
        }
    }
}

/// The nearer, the likelier. Now and then any stop, as a trip to far customers passes near ones on its way.
#[inline]
fn random_partner(instance: &Instance, stop: Node, rng: &mut Random) -> Node {
    let nearest = instance.neighbours.nearest(stop, params::NEAREST);
    let rank = rng.random::<f64>().powi(2) * nearest.len() as f64 * (1.0 + params::FAR_SHARE);
    nearest.get(rank as usize).copied().unwrap_or_else(|| instance.random_stop(rng))
}

impl Attempt<'_> {
    #[inline]
    fn first_promising(&self, rng: &mut Random) -> Option<Move> {
        let Self { own, near, .. } = *self;
        let [may_precede, may_follow] = self.trips.may_link([own.position, near.position], self.limit);
        if !may_precede && !may_follow {
            return None;
        }
        // So many stops move, and so many beside the partner take their place.
        let longest = params::LONGEST_TRADED as u32;
        let strings = [rng.random_range(2..=longest), rng.random_range(0..=longest)].map(|length| length as usize);
        for [moved, replaced] in [[1, 0], [1, 1], strings, [REST, REST]] {
            let (after, instead) = (own.forwards(0, moved), near.forwards(1, replaced));
            if may_follow && self.trade_seems_good(after, instead) {
                return Move::exchange(after, instead);
            }
            let (before, instead) = (own.backwards(0, moved), near.backwards(1, replaced));
            if may_precede && self.trade_seems_good(before, instead) {
                return Move::exchange(before, instead);
            }
        }
        if own.slot == near.slot {
            return self.reversal();
        }
        let cross = if may_precede && may_follow { self.cross() } else { None };
        cross.or_else(|| self.swap())
    }

    #[inline(always)]
    fn trade_seems_good(&self, a: Stretch, b: Stretch) -> bool {
        let are_apart = a.slot != b.slot || a.end < b.start || b.end < a.start;
        are_apart && self.trips.exchange_seems_below(a.positions(), b.positions(), false, self.limit)
    }

    /// 2-opt.
    #[inline]
    fn reversal(&self) -> Option<Move> {
        let Self { own, near, .. } = *self;
        let (first, last) = (own.position.min(near.position), own.position.max(near.position));
        if own.trip != near.trip || last < first + 2 {
            return None;
        }
        let mut between = [own.stretch(first, last), own.stretch(first + 1, last + 1)].into_iter();
        between.find(|stops| self.trips.reversal_seems_below(stops.positions(), self.limit)).map(Move::Reverse)
    }

    /// The tail of one trip for the head of the other.
    #[inline]
    fn cross(&self) -> Option<Move> {
        let ends = |offset: usize| (self.own.forwards(offset, REST), self.near.backwards(1 - offset, REST));
        let seems_good = |(a, b): &(Stretch, Stretch)| {
            self.trips.exchange_seems_below(a.positions(), b.positions(), true, self.limit)
        };
        (0..2).map(ends).find(seems_good).map(|(tail, head)| Move::Cross(tail, head))
    }

    #[inline]
    fn swap(&self) -> Option<Move> {
        let Self { own, near, .. } = *self;
        let [own_gap, near_gap] =
            self.trips.swap_below([own.position, near.position], params::SWAP_REACH, self.limit)?;
        let swapped = |spot: Spot, takes_before| Swapped { slot: spot.slot, gives: spot.position, takes_before };
        Some(Move::Swap([swapped(own, own_gap), swapped(near, near_gap)]))
    }
}

#[cfg(test)]
mod tests;
