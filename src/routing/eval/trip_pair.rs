//! Whether an exchange of stops between two trips, or within one, is worth making.
//!
//! Nearly all are not, so they are judged in two rounds: in constant time by driving, work and units, and then by
//! every load and window. Both are estimates. Only the edit finds the true cost.

use itertools::Either;

use super::duty::Duty;
use super::ejection::{Ejection, Entry};
use super::evaluator::Evaluator;
use super::trip_side::{Added, Stops, TripSide};
use crate::model::{Money, Quantity};

/// Two trips, which may be of one duty, or the same trip twice.
pub struct TripPair<'a> {
    sides: [TripSide<'a>; 2],
    is_one_duty: bool,
    is_one_trip: bool,
    /// The present penalties that the first round takes a change to be rid of.
    relief: Money,
}

impl Evaluator<'_> {
    /// Each trip is given by its duty, and its number in that.
    #[inline]
    pub fn trip_pair<'a>(&'a self, first: (&'a Duty, usize), second: (&'a Duty, usize)) -> TripPair<'a> {
        let sides = [first, second].map(|(duty, trip)| TripSide::new(self, duty, trip));
        let is_one_duty = std::ptr::eq(first.0, second.0);
        let is_one_trip = is_one_duty && first.1 == second.1;
        let mut relief = sides[0].time_penalty();
        if !is_one_duty {
            relief += sides[1].time_penalty();
        }
        if !is_one_trip {
            relief += sides[0].overload_penalty() + sides[1].overload_penalty();
        }
        TripPair { sides, is_one_duty, is_one_trip, relief }
    }
}

impl TripPair<'_> {
    /// Whether a leg from the first of the stops at `positions` to the second, and one the other way, may be part of a
    /// move below `limit`.
    #[inline(always)]
    pub fn may_link(&self, [first, second]: [usize; 2], limit: Money) -> [bool; 2] {
        let ([one, other], tolerated) = (&self.sides, limit + self.relief);
        [one.may_link(first, other, second, tolerated), other.may_link(second, one, first, tolerated)]
    }

    /// Whether `first` and `second` seem to add less than `limit` by trading places, each perhaps `reversed`.
    /// In one duty they must not be reversed, and must have a visit between them.
    #[inline(always)]
    pub fn exchange_seems_below(&self, first: Stops, second: Stops, reversed: bool, limit: Money) -> bool {
        let [one, other] = &self.sides;
        let mut least = Money::ZERO - self.relief;
        if !self.is_one_trip {
            least += self.penalty_after_trading(&first, &second);
        }
        // New legs hardly ever save more than this, and looking them up is the slow part.
        if least - one.ends_cost(&first) - other.ends_cost(&second) >= limit {
            return false;
        }
        let (one_adds, other_adds) =
            (one.replacing(&first, other, &second, reversed), other.replacing(&second, one, &first, reversed));
        let driving = one_adds.driving + other_adds.driving;
        least + driving + one_adds.pay + other_adds.pay < limit
            && self.loads_and_times_seem_below(first, second, reversed, limit - driving)
    }

    /// The same for driving `stops` of the first trip the other way round.
    #[inline(always)]
    pub fn reversal_seems_below(&self, stops: Stops, limit: Money) -> bool {
        let side = &self.sides[0];
        let Added { driving, pay } = side.replacing(&stops, side, &stops, true);
        driving + pay - self.relief < limit
            && driving + side.retimed(stops.clone(), side.nodes(&stops).rev(), limit - driving + self.relief) < limit
    }

    /// Vidal's SWAP*: the stops at `positions` of two duties trade trips, and each goes where its detour is shortest,
    /// within `reach` of the other's place. If that seems to add less than `limit`, the positions that they go before.
    #[inline]
    pub fn swap_below(&self, positions: [usize; 2], reach: usize, limit: Money) -> Option<[usize; 2]> {
        let ([one, other], [first, second]) = (&self.sides, positions.map(|position| position..position + 1));
        let overload = self.penalty_after_trading(&first, &second);
        let mut driving = one.without(&first) + other.without(&second);
        let moves = [(one, first.start, other.node(second.start)), (other, second.start, one.node(first.start))];
        let mut gaps = [0; 2];
        for (gap, (side, vacated, stop)) in gaps.iter_mut().zip(moves) {
            if overload + driving - self.relief >= limit {
                return None;
            }
            let detour;
            (detour, *gap) = side.cheapest_detour(stop, vacated, reach);
            driving += detour;
        }
        let tolerated = limit - driving + self.relief;
        if overload >= tolerated {
            return None;
        }
        let mut added = driving + self.reloaded(&first, &second);
        for (gap, (side, vacated, stop)) in gaps.into_iter().zip(moves) {
            let (old, visits) = Ejection::Trades(Entry { stop, before: gap }, vacated).splice(side.duty());
            added += side.retimed(old, visits, tolerated);
        }
        (added < limit).then_some(gaps)
    }

    #[inline(never)]
    fn loads_and_times_seem_below(&self, first: Stops, second: Stops, reversed: bool, limit: Money) -> bool {
        let [one, other] = &self.sides;
        let tolerated = limit + self.relief;
        let mut added = if self.is_one_duty {
            let (early, late) = if first.start < second.start { (&first, &second) } else { (&second, &first) };
            let visits = one.nodes(late).chain(one.nodes(&(early.end..late.start))).chain(one.nodes(early));
            one.retimed(early.start..late.end, visits, tolerated)
        } else {
            let way = |visits| if reversed { Either::Left(Iterator::rev(visits)) } else { Either::Right(visits) };
            let added = one.retimed(first.clone(), way(other.nodes(&second)), tolerated);
            if added == Money::INFINITE {
                return false;
            }
            added + other.retimed(second.clone(), way(one.nodes(&first)), tolerated)
        };
        if !self.is_one_trip && added < tolerated {
            added += self.reloaded(&first, &second);
        }
        added < limit
    }

    /// For the units of both trips.
    #[inline(always)]
    fn penalty_after_trading(&self, first: &Stops, second: &Stops) -> Money {
        let [one, other] = &self.sides;
        let handed_over = one.units(first) - other.units(second);
        one.penalty_with(Quantity::ZERO - handed_over) + other.penalty_with(handed_over)
    }

    /// What the same trade adds to the penalties at least, in every measure and for empties too.
    fn reloaded(&self, first: &Stops, second: &Stops) -> Money {
        let [one, other] = &self.sides;
        let (given, taken) = (one.loads(first), other.loads(second));
        one.reloaded(given, taken) + other.reloaded(taken, given)
    }
}
