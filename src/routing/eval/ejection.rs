//! One trip's part in an ejection chain: it takes a stop, gives one up, or both.
//!
//! A chain looks at many of these, so each is first estimated in constant time, by driving, work, units and the time
//! that is short. The few that look good are priced by every load and window.

use std::ops::Range;

use super::duty::Duty;
use super::evaluator::Evaluator;
use super::trip_side::{Detour, TripSide};
use crate::model::{Load, Money, Quantity, Seconds};
use crate::routing::problem::node::{Node, drop_empty_trips};

/// A stop, and the position that it is to go before.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub stop: Node,
    pub before: usize,
}

/// A change to one trip. Positions are those before the change.
#[derive(Clone, Copy, Debug)]
pub enum Ejection {
    Gives(usize),
    Takes(Entry),
    Trades(Entry, usize),
}

impl Ejection {
    /// Writes the visits that `duty` then has to `nodes`.
    pub fn write_to(self, duty: &Duty, nodes: &mut Vec<Node>) {
        let (old, visits) = self.splice(duty);
        duty.nodes.clone_into(nodes);
        nodes.splice(old, visits);
        drop_empty_trips(nodes);
    }

    /// The positions from its first change to its last, and the visits that take their place.
    #[inline]
    pub(super) fn splice(self, duty: &Duty) -> (Range<usize>, impl Iterator<Item = Node> + Clone) {
        let (taken, gap, given) = match self {
            Self::Gives(position) => (None, position, position..position + 1),
            Self::Takes(Entry { stop, before }) => (Some(stop), before, before..before),
            Self::Trades(Entry { stop, before }, position) => (Some(stop), before, position..position + 1),
        };
        // The stops in between come before the new one or after it, so one of the two is empty.
        let (early, late) = (given.end..gap.max(given.end), gap.min(given.start)..given.start);
        let kept = |positions: Range<usize>| duty.nodes[positions].iter().copied();
        (late.start..early.end, kept(early).chain(taken).chain(kept(late)))
    }
}

/// What an entry does to a trip that gives up nothing.
#[derive(Clone, Copy)]
pub struct EntryEstimate {
    pub entry: Entry,
    pub detour: Money,
    time_excess: Seconds,
    units: Quantity,
}

/// A trip that a chain may pass through.
pub struct HostTrip<'a> {
    side: TripSide<'a>,
    /// For its units and its duty's times, as they are.
    penalty: Money,
}

impl Evaluator<'_> {
    /// `trip` is its number in `duty`.
    #[inline]
    pub fn host_trip<'a>(&'a self, duty: &'a Duty, trip: usize) -> HostTrip<'a> {
        let side = TripSide::new(self, duty, trip);
        HostTrip { penalty: side.penalty_with(Quantity::ZERO) + side.time_penalty(), side }
    }
}

impl HostTrip<'_> {
    /// `None` if its detour costs `limit` or more, or if its window does not suit those on either side.
    #[inline(always)]
    pub fn estimate(&self, entry: Entry, limit: Money) -> Option<EntryEstimate> {
        let (side, Entry { stop, before }) = (&self.side, entry);
        let detour = side.detour(before - 1, stop, before).cost;
        if detour >= limit {
            return None;
        }
        let time_excess = side.time_excess_with(stop, before)?;
        Some(EntryEstimate { entry, detour, time_excess, units: side.problem().stop(stop).deliver.units() })
    }

    /// What [`Ejection::Takes`] seems to add.
    #[inline(always)]
    pub fn taking(&self, new: &EntryEstimate) -> Money {
        new.detour + self.added_penalty(new.units, new.time_excess)
    }

    /// What [`Ejection::Trades`] seems to add, if all the time that is saved at `position` makes up for the new stop.
    #[inline(always)]
    pub fn trading(&self, new: &EntryEstimate, position: usize) -> Money {
        let (side, Entry { stop, before }) = (&self.side, new.entry);
        let instead = |stop| side.detour(position - 1, stop, position + 1);
        let takes_its_place = before == position || before == position + 1;
        let detour = if takes_its_place { instead(stop).cost } else { new.detour };
        let Detour { cost: saved, busy: saved_time } = instead(side.node(position));
        let more = new.units - side.units(&(position..position + 1));
        detour - saved + self.added_penalty(more, new.time_excess.beyond(saved_time))
    }

    /// As closely as an exchange is priced. Only the edit finds the true cost.
    pub fn price(&self, ejection: Ejection) -> Money {
        let side = &self.side;
        let given = |position: usize| side.loads(&(position..position + 1));
        let taken = |Entry { stop, .. }| [side.problem().stop(stop).deliver, side.problem().stop(stop).collect];
        let reloaded = match ejection {
            Ejection::Gives(position) => side.reloaded(given(position), [Load::ZERO; 2]),
            Ejection::Takes(entry) => side.reloaded([Load::ZERO; 2], taken(entry)),
            Ejection::Trades(entry, position) => side.reloaded(given(position), taken(entry)),
        };
        let (old, visits) = ejection.splice(side.duty());
        reloaded + side.rerouted(&old, visits.clone()) + side.retimed(old, visits, Money::INFINITE)
    }

    #[inline(always)]
    fn added_penalty(&self, more: Quantity, time_excess: Seconds) -> Money {
        self.side.penalty_with(more) + self.side.penalty_for(time_excess) - self.penalty
    }
}
