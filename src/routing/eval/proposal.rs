//! A move names the segments of a new route. This bounds its cost in constant time, and prices it in full.

use std::ops::Range;

use super::duty::Duty;
use super::evaluation::{Evaluation, Penalties};
use super::evaluator::{Evaluator, Timetable};
use crate::model::{Load, Metres, Money, Quantity, Seconds};
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::problem::node::{Node, drop_empty_trips};

const MOST_SEGMENTS: usize = 5;

/// Consecutive positions of an existing duty.
#[derive(Clone, Copy)]
pub struct RouteSegment<'a> {
    duty: &'a Duty,
    start: usize,
    end: usize,
    reversed: bool,
}

impl<'a> RouteSegment<'a> {
    #[inline]
    pub fn of(duty: &'a Duty, positions: Range<usize>) -> Self {
        debug_assert!(positions.end <= duty.nodes.len());
        Self { duty, start: positions.start, end: positions.end, reversed: false }
    }

    pub fn reversed(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// As they stand in their duty.
    #[inline]
    fn nodes(&self) -> &'a [Node] {
        &self.duty.nodes[self.start..self.end]
    }

    /// Its first and last node.
    #[inline]
    fn ends(&self) -> [Node; 2] {
        let (first, last) = (self.duty.nodes[self.start], self.duty.nodes[self.end - 1]);
        if self.reversed { [last, first] } else { [first, last] }
    }

    /// Exact if it begins or ends its duty. Otherwise only the windows at its two ends count.
    #[inline]
    fn rough_duration(&self, problem: &Problem) -> DurationSegment {
        let times = &self.duty.times;
        if self.start == 0 {
            return times[self.end - 1].prefix;
        }
        if self.end == times.len() && !self.reversed {
            return times[self.start].suffix;
        }
        let [first, last] = self.ends().map(|node| problem.stop(node));
        DurationSegment {
            busy: self.busy(problem),
            time_warp: Seconds::ZERO,
            earliest_finish: last.window_hull().opens + problem.class(self.duty.class).service_at(last),
            latest_start: first.window_hull().closes,
        }
    }

    #[inline]
    fn busy(&self, problem: &Problem) -> Seconds {
        let Self { duty, start, end, .. } = *self;
        let class = problem.class(duty.class);
        // A base that ends a segment may turn out to need no loading.
        let unsure = if self.ends()[1].is_base() { class.load_time } else { Seconds::ZERO };
        let after_first = duty.times[end - 1].prefix.busy - duty.times[start].prefix.busy;
        class.service_at(problem.stop(duty.nodes[start])) + after_first.beyond(unsure)
    }
}

/// A route to be: segments driven one after another, from a base to a base.
pub struct RouteProposal<'a> {
    pub class: ClassId,
    /// The first `count` have positions.
    segments: [RouteSegment<'a>; MOST_SEGMENTS],
    count: usize,
}

/// What a proposal drives, works and carries at least, whatever its vehicle. A segment is taken to keep its
/// length when reversed, or driven at another hour or by another class. Where that is untrue, this is only a guide.
#[derive(Clone, Copy, Default)]
pub struct ProposalBounds {
    has_stop: bool,
    distance: Metres,
    busy: Seconds,
    heaviest_trip: Quantity,
}

impl<'a> RouteProposal<'a> {
    #[inline(always)]
    pub fn new<const N: usize>(class: ClassId, segments: [RouteSegment<'a>; N]) -> Self {
        const { assert!(N <= MOST_SEGMENTS) };
        let mut proposal = Self { class, segments: [segments[0]; MOST_SEGMENTS], count: 0 };
        for segment in segments.into_iter().filter(|segment| segment.start < segment.end) {
            proposal.segments[proposal.count] = segment;
            proposal.count += 1;
        }
        proposal
    }

    #[inline]
    fn segments(&self) -> &[RouteSegment<'a>] {
        &self.segments[..self.count]
    }

    /// The legs between its segments.
    pub fn new_legs(&self) -> impl Iterator<Item = [Node; 2]> {
        self.segments().windows(2).map(|pair| [pair[0].ends()[1], pair[1].ends()[0]])
    }

    pub fn first_stop(&self) -> Option<Node> {
        self.segments().iter().flat_map(RouteSegment::nodes).copied().find(|node| node.is_stop())
    }

    pub fn write_to(&self, nodes: &mut Vec<Node>) {
        nodes.clear();
        for segment in self.segments() {
            let from = nodes.len();
            nodes.extend_from_slice(segment.nodes());
            if segment.reversed {
                nodes[from..].reverse();
            }
        }
        drop_empty_trips(nodes);
    }
}

impl Evaluator<'_> {
    /// In constant time for duties of one trip.
    #[inline]
    pub fn bounds_of(&self, proposal: &RouteProposal) -> ProposalBounds {
        let (problem, legs) = (self.problem, self.problem.legs(proposal.class));
        let mut bounds = ProposalBounds::default();
        let mut previous = proposal.segments()[0].ends()[0];
        let mut on_trip = Quantity::ZERO;
        for segment in proposal.segments() {
            let RouteSegment { duty, start, end, .. } = *segment;
            let [first, last] = segment.ends();
            let new_leg = legs.leg(previous, first);
            bounds.distance += new_leg.distance + (duty.totals[end - 1] - duty.totals[start]).driven;
            if problem.is_timed() && !duty.is_empty() {
                bounds.busy += new_leg.time + segment.busy(problem);
            }
            // Each return within the segment ends a trip, which may have begun in an earlier segment.
            let mut counted = duty.totals[start.saturating_sub(1)].delivered;
            for trip in duty.trips.iter().filter(|trip| (start..end).contains(&trip.returns_at)) {
                let delivered = duty.totals[trip.returns_at].delivered;
                bounds.heaviest_trip = bounds.heaviest_trip.max(on_trip + delivered - counted);
                (on_trip, counted) = (Quantity::ZERO, delivered);
            }
            on_trip += duty.totals[end - 1].delivered - counted;
            bounds.has_stop |= end - start > 1 || first.is_stop();
            previous = last;
        }
        bounds
    }

    /// What a proposal costs at least on its own class.
    #[inline]
    pub fn least_cost(&self, proposal: &RouteProposal) -> Money {
        self.least_price(&self.bounds_of(proposal), proposal.class, &Penalties::NONE)
    }

    /// The least cost on `class`, with the least penalty for overload.
    #[inline]
    pub fn least_price(&self, bounds: &ProposalBounds, class: ClassId, penalties: &Penalties) -> Money {
        if !bounds.has_stop {
            return Money::ZERO;
        }
        let class = self.problem.class(class);
        let overload = self.problem.counted_overload(class, Load::of_units(bounds.heaviest_trip));
        class.price(bounds.distance, bounds.busy, Money::ZERO) + penalties.for_overload(overload)
    }

    /// The penalty for the windows that a proposal seems to miss, in constant time.
    #[inline]
    pub fn likely_time_penalty(&self, proposal: &RouteProposal, penalties: &Penalties) -> Money {
        let (problem, legs) = (self.problem, self.problem.legs(proposal.class));
        let Some((first, rest)) = proposal.segments().split_first().filter(|_| problem.is_timed()) else {
            return Money::ZERO;
        };
        let (mut whole, mut previous) = (first.rough_duration(problem), first.ends()[1]);
        for segment in rest {
            whole = whole.merge(legs.time(previous, segment.ends()[0]), segment.rough_duration(problem));
            previous = segment.ends()[1];
        }
        penalties.for_time(whole.time_warp)
    }

    /// As the edit that makes it of `replaced` would. `None` if it breaks a rule that is never relaxed.
    pub fn evaluate_proposal(&mut self, proposal: &RouteProposal, replaced: &Duty) -> Option<Evaluation> {
        let mut nodes = std::mem::take(&mut self.scratch);
        proposal.write_to(&mut nodes);
        let timetable = if self.can_replace_by_segments(replaced, proposal.class, &nodes) {
            Timetable::Segments
        } else {
            Timetable::Quick { anchor: replaced.anchor }
        };
        let evaluation =
            self.permits(proposal.class, &nodes).then(|| self.evaluate_with(proposal.class, &nodes, timetable));
        self.scratch = nodes;
        evaluation
    }

    /// As a change of its class would.
    pub fn evaluate_as(&mut self, duty: &Duty, class: ClassId) -> Evaluation {
        self.evaluate_with(class, &duty.nodes, Timetable::Quick { anchor: duty.anchor })
    }

    /// What driving by way of `stop` costs at least, between any two of `visits` that follow one another.
    #[inline]
    pub fn least_detour(&self, class: ClassId, visits: &[Node], stop: Node) -> Money {
        let legs = self.problem.legs(class);
        let detour =
            |leg: &[Node]| legs.distance(leg[0], stop) + legs.distance(stop, leg[1]) - legs.distance(leg[0], leg[1]);
        self.problem.class(class).distance_price * visits.windows(2).map(detour).min().unwrap_or_default()
    }

    /// What `duty` costs at least on another class, if that has the same legs.
    #[inline]
    pub fn least_cost_as(&self, duty: &Duty, class: ClassId) -> Money {
        let busy = duty.times.last().map_or(Seconds::ZERO, |end| end.prefix.busy);
        self.problem.class(class).price(duty.distance(), busy, Money::ZERO)
    }

    /// [`Self::least_cost_as`], with the least penalty for overload.
    #[inline]
    pub fn least_price_as(&self, duty: &Duty, class: ClassId) -> Money {
        let overload = self.problem.counted_overload(self.problem.class(class), duty.peak());
        self.least_cost_as(duty, class) + duty.penalties(&self.penalties).for_overload(overload)
    }
}
