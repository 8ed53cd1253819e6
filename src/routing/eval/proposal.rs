//! A move names the pieces of a new duty; this prices them.

use std::ops::Range;

use super::duty::Duty;
use super::evaluator::{Evaluation, Evaluator, Penalties};
use crate::model::{Metres, Money, Quantity, Seconds};
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::problem::{ClassId, DEPOT, Node, Problem};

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
        Self { duty, start: positions.start, end: positions.end, reversed: false }
    }

    pub fn reversed(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// Its first and last node.
    #[inline]
    fn ends(&self) -> [Node; 2] {
        let (first, last) = (self.duty.nodes[self.start], self.duty.nodes[self.end - 1]);
        if self.reversed { [last, first] } else { [first, last] }
    }

    /// Its time, leaving out the windows within unless it begins or ends its duty.
    #[inline]
    fn loose_span(&self, problem: &Problem) -> DurationSegment {
        let (clocks, [first, last]) = (&self.duty.clocks, self.ends());
        if self.start == 0 {
            return clocks[self.end - 1].before;
        }
        if self.end == clocks.len() && !self.reversed {
            return clocks[self.start].after;
        }
        let (first, last) = (&problem[first], &problem[last]);
        let (earliest_finish, latest_start) = (last.hull().opens + last.service, first.hull().closes);
        let busy = self.busy(problem);
        DurationSegment { busy, warp: Seconds::ZERO, earliest_finish, latest_start }
    }

    #[inline]
    fn busy(&self, problem: &Problem) -> Seconds {
        let Self { duty, start, end, .. } = *self;
        // A depot that ends a piece may turn out to need no loading.
        let unsure = if self.ends()[1] == DEPOT { problem.load_time() } else { Seconds::ZERO };
        let within = duty.clocks[end - 1].before.busy - duty.clocks[start].before.busy;
        problem[duty.nodes[start]].service + within.beyond(unsure)
    }
}

/// A duty to be: pieces driven one after another, from the depot to the depot.
pub struct RouteProposal<'a> {
    pub class: ClassId,
    /// The first `count` have positions.
    pieces: [RouteSegment<'a>; MOST_PIECES],
    count: usize,
}

const MOST_PIECES: usize = 5;

/// What a proposal drives, works and carries at least, whatever its vehicle. A piece is taken to keep
/// its length when reversed or driven at another hour, so where that is untrue this is only a guide.
#[derive(Clone, Copy, Default)]
pub struct ProposalBounds {
    has_stop: bool,
    distance: Metres,
    busy: Seconds,
    heaviest_trip: Quantity,
}

impl<'a> RouteProposal<'a> {
    #[inline(always)]
    pub fn new<const N: usize>(class: ClassId, pieces: [RouteSegment<'a>; N]) -> Self {
        const { assert!(N <= MOST_PIECES) };
        let mut proposal = Self { class, pieces: [pieces[0]; MOST_PIECES], count: 0 };
        for piece in pieces.into_iter().filter(|piece| piece.start < piece.end) {
            proposal.pieces[proposal.count] = piece;
            proposal.count += 1;
        }
        proposal
    }

    #[inline]
    fn pieces(&self) -> &[RouteSegment<'a>] {
        &self.pieces[..self.count]
    }

    /// The legs between its pieces.
    pub fn joints(&self) -> impl Iterator<Item = [Node; 2]> {
        self.pieces().windows(2).map(|pair| [pair[0].ends()[1], pair[1].ends()[0]])
    }

    pub fn first_stop(&self) -> Option<Node> {
        self.pieces()
            .iter()
            .flat_map(|piece| &piece.duty.nodes[piece.start..piece.end])
            .copied()
            .find(|&node| node != DEPOT)
    }

    pub fn write_to(&self, nodes: &mut Vec<Node>) {
        nodes.clear();
        for piece in self.pieces() {
            let from = nodes.len();
            nodes.extend_from_slice(&piece.duty.nodes[piece.start..piece.end]);
            if piece.reversed {
                nodes[from..].reverse();
            }
        }
        nodes.dedup();
    }
}

impl Evaluator<'_> {
    /// In constant time for duties of one trip.
    #[inline]
    pub fn sketch(&self, proposal: &RouteProposal) -> ProposalBounds {
        let problem = self.problem;
        let (mut sketch, mut previous, mut on_trip) = (ProposalBounds::default(), DEPOT, Quantity::ZERO);
        for piece in proposal.pieces() {
            let ([first, last], RouteSegment { duty, start, end, .. }) = (piece.ends(), *piece);
            let joint = problem.legs.leg(previous, first);
            sketch.distance += joint.distance + (duty.so_far[end - 1] - duty.so_far[start]).driven;
            if problem.is_timed() && !duty.is_empty() {
                sketch.busy += joint.time + piece.busy(problem);
            }
            let mut counted = duty.so_far[start.saturating_sub(1)].delivered;
            for trip in duty.trips.iter().filter(|trip| (start..end).contains(&trip.returns_at)) {
                let delivered = duty.so_far[trip.returns_at].delivered;
                sketch.heaviest_trip = sketch.heaviest_trip.max(on_trip + delivered - counted);
                (on_trip, counted) = (Quantity::ZERO, delivered);
            }
            on_trip += duty.so_far[end - 1].delivered - counted;
            sketch.has_stop |= end - start > 1 || first != DEPOT;
            previous = last;
        }
        sketch
    }

    /// What a proposal costs at least on its own vehicle.
    #[inline]
    pub fn least_cost(&self, proposal: &RouteProposal) -> Money {
        self.least_price(&self.sketch(proposal), proposal.class, &Penalties::NONE)
    }

    /// Cost and the charge for overload.
    #[inline]
    pub fn least_price(&self, sketch: &ProposalBounds, class: ClassId, penalties: &Penalties) -> Money {
        let class = &self.problem[class];
        if !sketch.has_stop {
            return Money::ZERO;
        }
        class.costs(sketch.distance, sketch.busy, Money::ZERO).total()
            + penalties.units * sketch.heaviest_trip.beyond(class.spec.capacity.units)
    }

    /// By how much a proposal seems to miss its windows, in constant time.
    #[inline]
    pub fn likely_warp(&self, proposal: &RouteProposal) -> Seconds {
        let problem = self.problem;
        let Some((first, rest)) = proposal.pieces().split_first().filter(|_| problem.is_timed()) else {
            return Seconds::ZERO;
        };
        let (mut span, mut previous) = (first.loose_span(problem), first.ends()[1]);
        for piece in rest {
            span = span.then(problem.legs.time(previous, piece.ends()[0]), piece.loose_span(problem));
            previous = piece.ends()[1];
        }
        span.warp
    }

    /// What driving by way of `stop` costs at least, between any two of `visits`.
    #[inline]
    pub fn least_detour(&self, class: ClassId, visits: &[Node], stop: Node) -> Money {
        let legs = &self.problem.legs;
        let detours = visits
            .windows(2)
            .map(|leg| legs.distance(leg[0], stop) + legs.distance(stop, leg[1]) - legs.distance(leg[0], leg[1]));
        self.problem[class].spec.distance_rate * detours.min().unwrap_or(Metres::ZERO)
    }

    /// What `duty` costs at least on another class of vehicle.
    #[inline]
    pub fn least_cost_as(&self, duty: &Duty, class: ClassId) -> Money {
        let busy = duty.clocks.last().map_or(Seconds::ZERO, |end| end.before.busy);
        self.problem[class].costs(duty.distance(), busy, Money::ZERO).total()
    }

    /// `None` if it breaks a rule that never bends.
    pub fn evaluate_proposal(&mut self, proposal: &RouteProposal) -> Option<Evaluation> {
        let mut nodes = std::mem::take(&mut self.scratch);
        proposal.write_to(&mut nodes);
        let evaluation = self.permits(proposal.class, &nodes).then(|| self.evaluate(proposal.class, &nodes));
        self.scratch = nodes;
        evaluation
    }
}
