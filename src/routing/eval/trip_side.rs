//! One trip's part in an exchange or a chain: what losing some stops and gaining others seems to cost it.

use std::ops::Range;

use itertools::Itertools;

use super::duty::Duty;
use super::evaluation::Penalties;
use super::evaluator::Evaluator;
use super::sums::TripSums;
use crate::model::{Load, Metres, Money, Quantity, Seconds, UNITS};
use crate::routing::problem::Problem;
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::problem::legs::Legs;
use crate::routing::problem::node::Node;

pub struct TripSide<'a> {
    problem: &'a Problem,
    duty: &'a Duty,
    trip: &'a TripSums,
    class: &'a VehicleClass,
    legs: &'a Legs,
    penalties: Penalties,
}

/// Positions of stops in one trip; possibly none, which marks a place between two.
pub type Stops = Range<usize>;

/// For distance, and for the time of driving and service at the lowest rate.
pub struct Added {
    pub driving: Money,
    pub pay: Money,
}

/// What calling at a stop on the way adds: the cost of the driving and the work, and their time.
pub struct Detour {
    pub cost: Money,
    pub busy: Seconds,
}

impl<'a> TripSide<'a> {
    #[inline(always)]
    pub fn new(evaluator: &Evaluator<'a>, duty: &'a Duty, trip: usize) -> Self {
        let (problem, penalties) = (evaluator.problem, duty.penalties(&evaluator.penalties));
        let (class, legs) = (problem.class(duty.class), problem.legs(duty.class));
        Self { problem, duty, trip: &duty.trips[trip], class, legs, penalties }
    }

    #[inline(always)]
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    #[inline(always)]
    pub fn duty(&self) -> &'a Duty {
        self.duty
    }

    /// After Lin and Kernighan, a move that gains has some new leg that is cheaper than one that it replaces. This
    /// tells whether the leg from position `from` to `to` of `other` could be that one, and is in time.
    #[inline(always)]
    pub fn may_link(&self, from: usize, other: &Self, to: usize, tolerated: Money) -> bool {
        let (first, second) = (self.node(from), other.node(to));
        let leg = self.legs.leg(first, second);
        let replaced = self.duty.distance_to(from + 1).max(other.duty.distance_to(to));
        let visit = |node| self.problem.segment(self.class, node);
        let time_warp = || visit(first).merge(leg.time, visit(second)).time_warp;
        self.class.distance_price * (leg.distance - replaced) < tolerated
            && (!self.problem.is_timed() || self.penalties.for_time(time_warp()) <= tolerated)
    }

    #[inline(always)]
    pub fn node(&self, position: usize) -> Node {
        self.duty.nodes[position]
    }

    #[inline]
    pub fn nodes(&self, positions: &Range<usize>) -> impl DoubleEndedIterator<Item = Node> + use<'a> {
        self.duty.nodes[positions.clone()].iter().copied()
    }

    #[inline(always)]
    pub fn units(&self, stops: &Stops) -> Quantity {
        self.duty.totals[stops.end - 1].delivered - self.duty.totals[stops.start - 1].delivered
    }

    /// For the distance of the longer of the legs into and out of `stops`.
    #[inline(always)]
    pub fn ends_cost(&self, stops: &Stops) -> Money {
        self.class.distance_price * self.duty.distance_to(stops.start).max(self.duty.distance_to(stops.end))
    }

    /// Delivered and collected.
    pub fn loads(&self, stops: &Stops) -> [Load; 2] {
        let stops = self.nodes(stops).map(|node| self.problem.stop(node));
        stops.fold([Load::ZERO; 2], |[delivered, collected], stop| [delivered + stop.deliver, collected + stop.collect])
    }

    #[inline]
    pub fn time_penalty(&self) -> Money {
        self.penalty_for(self.duty.evaluation.time_excess)
    }

    #[inline]
    pub fn penalty_for(&self, time_excess: Seconds) -> Money {
        self.penalties.for_time(time_excess)
    }

    #[inline]
    pub fn overload_penalty(&self) -> Money {
        self.penalty_at(self.trip.peak)
    }

    #[inline]
    fn penalty_at(&self, peak: Load) -> Money {
        self.penalties.for_overload(self.problem.counted_overload(self.class, peak))
    }

    /// For the units that the trip leaves with, if it has `more`.
    #[inline(always)]
    pub fn penalty_with(&self, more: Quantity) -> Money {
        let overload = (self.trip.delivered.units() + more - self.class.spec.capacity.units()).0.max(0);
        Money(self.penalties.0[UNITS] * self.problem.overload_curve.in_measure(UNITS, overload as f64))
    }

    /// What the penalty grows by at least, if the trip loses and gains these [`Self::loads`].
    pub fn reloaded(&self, lost: [Load; 2], gained: [Load; 2]) -> Money {
        let (leaves, returns) = (self.trip.delivered - lost[0] + gained[0], self.trip.collected - lost[1] + gained[1]);
        self.penalty_at(leaves.max(returns)) - self.overload_penalty()
    }

    /// With the stops `new` of `other` in the place of `old`. They are taken to keep their length when reversed.
    #[inline(always)]
    pub fn replacing(&self, old: &Stops, other: &Self, new: &Stops, reversed: bool) -> Added {
        let (duty, source) = (self.duty, other.duty);
        let (before, after) = (duty.nodes[old.start - 1], duty.nodes[old.end]);
        let (mut distance, mut busy) = (Metres::ZERO, Seconds::ZERO);
        let mut drive = |from, to| {
            let leg = self.legs.leg(from, to);
            (distance, busy) = (distance + leg.distance, busy + leg.time);
        };
        if new.start == new.end {
            drive(before, after);
        } else {
            let (first, last) = (source.nodes[new.start], source.nodes[new.end - 1]);
            drive(before, if reversed { last } else { first });
            drive(if reversed { first } else { last }, after);
            distance += source.totals[new.end - 1].driven - source.totals[new.start].driven;
        }
        distance -= duty.totals[old.end].driven - duty.totals[old.start - 1].driven;
        let (driving, rate) = (self.class.distance_price * distance, self.class.lowest_pay_rate());
        if rate.each == 0.0 || duty.times.is_empty() {
            return Added { driving, pay: Money::ZERO };
        }
        if new.start < new.end {
            busy += other.busy_until_done(new) - source.times[new.start].drive;
        }
        busy -= self.busy_until_done(old) + duty.times[old.end].drive;
        Added { driving, pay: rate * busy }
    }

    /// What the driving costs more without `stops`, which is nearly always less than nothing.
    #[inline(always)]
    pub fn without(&self, stops: &Stops) -> Money {
        self.replacing(stops, self, &(stops.start..stops.start), false).driving
    }

    /// For `stop`, within `reach` of a position whose own stop is gone. Also returns the position that it goes before.
    #[inline]
    pub fn cheapest_detour(&self, stop: Node, vacated: usize, reach: usize) -> (Money, usize) {
        let (nodes, legs) = (&self.duty.nodes, self.legs);
        let via = |from: usize, to: usize| legs.distance(nodes[from], stop) + legs.distance(stop, nodes[to]);
        let mut best = (via(vacated - 1, vacated + 1) - legs.distance(nodes[vacated - 1], nodes[vacated + 1]), vacated);
        let (first, last) =
            (vacated.saturating_sub(reach).max(self.trip.loads_at + 1), self.trip.returns_at.min(vacated + 1 + reach));
        for gap in (first..vacated).chain(vacated + 2..last + 1) {
            let detour = via(gap - 1, gap) - self.duty.distance_to(gap);
            best = if detour < best.0 { (detour, gap) } else { best };
        }
        (self.class.distance_price * best.0, best.1)
    }

    /// For `stop`, on the direct way between two positions.
    #[inline(always)]
    pub fn detour(&self, from: usize, stop: Node, to: usize) -> Detour {
        let Self { problem, class, legs, .. } = *self;
        let (from, to) = (self.node(from), self.node(to));
        let (there, onwards, direct) = (legs.leg(from, stop), legs.leg(stop, to), legs.leg(from, to));
        let driving = class.distance_price * (there.distance + onwards.distance - direct.distance);
        if !problem.is_timed() {
            return Detour { cost: driving, busy: Seconds::ZERO };
        }
        let busy = there.time + problem.segment(class, stop).busy + onwards.time - direct.time;
        Detour { cost: driving + class.lowest_pay_rate() * busy, busy }
    }

    /// Of the duty with `stop` before position `gap`. `None` if the three visits alone miss a window, which removing
    /// another stop cannot mend.
    #[inline(always)]
    pub fn time_excess_with(&self, stop: Node, gap: usize) -> Option<Seconds> {
        let Self { problem, duty, class, legs, .. } = *self;
        if !problem.is_timed() {
            return Some(Seconds::ZERO);
        }
        let (from, to, visit) = (self.node(gap - 1), self.node(gap), |node| problem.segment(class, node));
        let (there, onwards) = (legs.time(from, stop), legs.time(stop, to));
        let between = |before: DurationSegment, after| before.merge(there, visit(stop)).merge(onwards, after);
        (between(visit(from), visit(to)).time_warp == Seconds::ZERO)
            .then(|| class.time_excess(between(duty.times[gap - 1].prefix, duty.times[gap].suffix).extent()))
    }

    /// What the distance costs more with `visits` in the place of `old`.
    pub fn rerouted(&self, old: &Range<usize>, visits: impl Iterator<Item = Node>) -> Money {
        let way = [self.node(old.start - 1)].into_iter().chain(visits).chain([self.node(old.end)]);
        let distance: Metres = way.tuple_windows().map(|(from, to)| self.legs.distance(from, to)).sum();
        let before = self.duty.totals[old.end].driven - self.duty.totals[old.start - 1].driven;
        self.class.distance_price * (distance - before)
    }

    /// From leaving the visit before them.
    #[inline(always)]
    fn busy_until_done(&self, stops: &Stops) -> Seconds {
        self.duty.times[stops.end - 1].prefix.busy - self.duty.times[stops.start - 1].prefix.busy
    }

    /// The pay and the penalty for time that `visits` add in the place of `old`, each in its widest window.
    /// Infinite as soon as the penalty alone is more than is `tolerated`.
    #[inline]
    pub fn retimed(&self, old: Range<usize>, visits: impl Iterator<Item = Node>, tolerated: Money) -> Money {
        let Self { problem, duty, class, legs, penalties, .. } = *self;
        if !problem.is_timed() {
            return Money::ZERO;
        }
        let (mut so_far, mut previous) = (duty.times[old.start - 1].prefix, duty.nodes[old.start - 1]);
        for node in visits {
            let work = if node.is_base() { class.loading(Seconds::ZERO, false) } else { problem.segment(class, node) };
            (so_far, previous) = (so_far.merge(legs.time(previous, node), work), node);
            if so_far.time_warp > Seconds::ZERO && penalties.for_time(so_far.time_warp) > tolerated {
                return Money::INFINITE;
            }
        }
        let whole = so_far.merge(legs.time(previous, duty.nodes[old.end]), duty.times[old.end].suffix);
        let (new, now) = (whole.extent(), duty.extent());
        class.pay(new.duration) - class.pay(now.duration)
            + penalties.for_time(class.time_excess(new) - class.time_excess(now))
    }
}
