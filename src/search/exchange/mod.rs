//! Granular exchanges: a stop is put next to one of its neighbours, alone, with a string or with the rest of its trip.
//!
//! Ruin and recreate only fills room that it has made. Where trips are full, room has to be passed on from trip to
//! trip by many small exchanges. Hundreds of those are judged in the time of one such step, by the same rule of
//! acceptance.

use rand::RngExt;

use super::state::State;
use super::state::instance::Instance;
use super::state::moves::{Move, Swapped};
use super::state::places::Places;
use super::state::spot::{REST, Spot, Stretch};
use crate::metaheuristic::Random;
use crate::model::Money;
use crate::routing::{Node, TripPair};
use crate::search::params::exchange as params;

#[derive(Default)]
pub struct Exchanges {
    buffers: [Vec<Node>; 2],
}

/// A stop and a partner, and what a move of the two may add.
struct Attempt<'a> {
    trips: TripPair<'a>,
    own: Spot,
    near: Spot,
    limit: Money,
}

impl Exchanges {
    /// Moves one of `stops` towards the other, if some way of doing so seems to add less than `limit`. Returns whether
    /// it did, and the caller must then commit or roll back.
    #[inline]
    pub fn try_between(
        &mut self,
        state: &mut State,
        places: &Places,
        stops: [Node; 2],
        limit: Money,
        rng: &mut Random,
    ) -> bool {
        let promising = Attempt::new(state, places, stops, limit).and_then(|attempt| attempt.first_promising(rng));
        promising.is_some_and(|promising| promising.apply(state, &mut self.buffers))
    }
}

/// The nearer, the likelier. Now and then any stop, as a trip to far customers passes near ones on its way.
#[inline]
pub fn random_partner(instance: &Instance, stop: Node, rng: &mut Random) -> Node {
    let nearest = instance.neighbours.nearest(stop, params::NEAREST);
    let rank = rng.random::<f64>().powi(2) * nearest.len() as f64 * (1.0 + params::FAR_SHARE);
    nearest.get(rank as usize).copied().unwrap_or_else(|| instance.random_stop(rng))
}

impl<'a> Attempt<'a> {
    /// `None` if either stop is unassigned.
    #[inline]
    fn new(state: &'a State, places: &Places, stops: [Node; 2], limit: Money) -> Option<Self> {
        let (own, near, duties) = (places.spot(state, stops[0])?, places.spot(state, stops[1])?, state.duties());
        let trips = state.evaluator().trip_pair((&duties[own.slot], own.trip), (&duties[near.slot], near.trip));
        Some(Self { trips, own, near, limit })
    }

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
        let seems_good = |stops: &Stretch| self.trips.reversal_seems_below(stops.positions(), self.limit);
        self.own.reversals(self.near)?.into_iter().find(seems_good).map(Move::Reverse)
    }

    /// The tail of one trip for the head of the other.
    #[inline]
    fn cross(&self) -> Option<Move> {
        let seems_good = |(a, b): &(Stretch, Stretch)| {
            self.trips.exchange_seems_below(a.positions(), b.positions(), true, self.limit)
        };
        self.own.crossings(self.near).into_iter().find(seems_good).map(|(tail, head)| Move::Cross(tail, head))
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
