//! One vehicle's visits, with the running sums that let a change be priced without replaying them.

use std::ops::Range;

use super::problem::{Kind, Stop, Timing};
use super::span::Span;
use super::{DEPOT, Evaluator, KindId, Node, Placement, Problem, Route, Tally};
use crate::model::{Load, Metres, Money, Seconds};

/// A [`Route`] under the search's hands. Every edit goes through the [`Evaluator`], which keeps the sums true.
#[derive(Debug)]
pub struct Duty {
    pub(super) kind: KindId,
    /// An empty duty is the depot alone.
    pub(super) nodes: Vec<Node>,
    pub(super) trips: Vec<TripSums>,
    /// Distance driven on reaching each position.
    pub(super) driven: Vec<Metres>,
    /// By position; only on days with empties.
    pub(super) peaks: Vec<Peaks>,
    /// By position; only on days when time matters.
    pub(super) clocks: Vec<Clock>,
    /// By position; only on days that need the scheduler.
    pub(super) walked: Vec<Walked>,
    pub(super) tally: Tally,
}

#[derive(Clone, Copy, Debug)]
pub struct TripSums {
    /// The positions of the depot at either end.
    pub loads_at: usize,
    pub returns_at: usize,
    pub(super) delivered: Load,
    pub(super) collected: Load,
    pub peak: Load,
    pub(super) ready: Seconds,
}

/// The most on board within the trip, up to and from the leg that leaves a position.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Peaks {
    pub before: Load,
    pub after: Load,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clock {
    /// From the start of the duty until this position's work is done.
    pub before: Span,
    /// From arriving here to the end of the duty.
    pub after: Span,
    /// Driving and work until this position's work is done: `before` without the waiting.
    pub busy: Seconds,
    /// The leg that leads here.
    pub drive: Seconds,
}

/// A position as the scheduler timed it. Holding its choices still turns any day into one that spans can estimate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Walked {
    /// The work here, in the window that was used, with the break if one follows.
    pub work: Span,
    /// The leg that led here, at the speeds it met.
    pub drive: Seconds,
    pub arrives: Seconds,
    pub leaves: Seconds,
    /// How far ahead of closing time to aim, when times are uncertain.
    pub margin: Seconds,
}

impl Duty {
    pub fn empty(kind: KindId) -> Self {
        Self {
            kind,
            nodes: vec![DEPOT],
            trips: Vec::new(),
            driven: vec![Metres::ZERO],
            peaks: Vec::new(),
            clocks: Vec::new(),
            walked: Vec::new(),
            tally: Tally::default(),
        }
    }

    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.kind = other.kind;
        self.nodes.clone_from(&other.nodes);
        self.trips.clone_from(&other.trips);
        self.driven.clone_from(&other.driven);
        self.peaks.clone_from(&other.peaks);
        self.clocks.clone_from(&other.clocks);
        self.walked.clone_from(&other.walked);
        self.tally = other.tally;
    }

    #[inline]
    pub fn kind(&self) -> KindId {
        self.kind
    }

    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn stops(&self) -> impl Iterator<Item = Node> {
        self.nodes.iter().copied().filter(|&node| node != DEPOT)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.nodes.len() == 1
    }

    #[inline]
    pub fn tally(&self) -> Tally {
        self.tally
    }

    #[inline]
    pub fn trips(&self) -> &[TripSums] {
        &self.trips
    }

    /// The trip that serves the stop at `position`.
    pub fn trip_at(&self, position: usize) -> TripSums {
        self.trips[self.trips.partition_point(|trip| trip.returns_at < position)]
    }

    pub fn position_of(&self, stop: Node) -> usize {
        self.nodes.iter().position(|&node| node == stop).expect("the stop is on this duty")
    }

    #[inline]
    pub fn distance(&self) -> Metres {
        self.driven[self.driven.len() - 1]
    }

    /// The most that is ever on board.
    pub fn peak(&self) -> Load {
        self.trips.iter().fold(Load::ZERO, |peak, trip| peak.max(trip.peak))
    }

    pub fn route(&self) -> Route {
        Route { kind: self.kind, nodes: self.nodes.clone() }
    }

    /// The whole duty in time.
    #[inline]
    pub(super) fn span(&self) -> Span {
        self.clocks[self.clocks.len() - 1].before
    }

    fn sum_legs_and_trips(&mut self, problem: &Problem) {
        let starting = |loads_at| TripSums {
            loads_at,
            returns_at: loads_at,
            delivered: Load::ZERO,
            collected: Load::ZERO,
            peak: Load::ZERO,
            ready: Seconds::ZERO,
        };
        self.trips.clear();
        self.driven.resize(self.nodes.len(), Metres::ZERO);
        let (mut trip, mut driven, mut previous) = (starting(0), Metres::ZERO, DEPOT);
        for (position, (&node, so_far)) in self.nodes.iter().zip(&mut self.driven).enumerate().skip(1) {
            driven += problem.legs.distance(previous, node);
            (*so_far, previous) = (driven, node);
            if node == DEPOT {
                self.trips.push(TripSums { returns_at: position, ..trip });
                trip = starting(position);
            } else {
                trip.add(&problem[node]);
            }
        }
    }

    fn sum_peaks(&mut self, problem: &Problem) {
        self.peaks.resize(self.nodes.len(), Peaks::default());
        for trip in &mut self.trips {
            let legs = trip.loads_at..trip.returns_at;
            let peaks = &mut self.peaks[legs.clone()];
            let mut on_board = trip.delivered;
            for (&node, peaks) in self.nodes[legs].iter().zip(peaks.iter_mut()) {
                on_board += problem[node].collect - problem[node].deliver;
                trip.peak = trip.peak.max(on_board);
                *peaks = Peaks { before: trip.peak, after: on_board };
            }
            let mut most = Load::ZERO;
            for peaks in peaks.iter_mut().rev() {
                most = most.max(peaks.after);
                peaks.after = most;
            }
        }
    }

    /// Takes in a stop that has just been put at `position` of an existing trip.
    fn add_leg_and_load(&mut self, problem: &Problem, position: usize) {
        let [before, node, after] = [position - 1, position, position + 1].map(|at| self.nodes[at]);
        let reached = self.driven[position - 1] + problem.legs.distance(before, node);
        let detour = reached + problem.legs.distance(node, after) - self.driven[position];
        self.driven[position..].iter_mut().for_each(|driven| *driven += detour);
        self.driven.insert(position, reached);
        for trip in self.trips.iter_mut().filter(|trip| trip.returns_at >= position) {
            trip.returns_at += 1;
            if trip.loads_at >= position {
                trip.loads_at += 1;
            } else {
                trip.add(&problem[node]);
            }
        }
    }

    /// `changed` holds every position whose work or leg is new.
    fn sum_plain_clocks(&mut self, problem: &Problem, changed: Range<usize>) {
        let Self { nodes, trips, clocks, .. } = self;
        for at in changed.start.max(1)..changed.end {
            clocks[at].drive = problem.legs.time(nodes[at - 1], nodes[at]);
        }
        let work = |at: usize| {
            let loading = if nodes[at] == DEPOT { trips.iter().find(|trip| trip.loads_at == at) } else { None };
            loading.map_or(Span::serving(&problem[nodes[at]]), |trip| Span::not_before(trip.ready, problem.load_time()))
        };
        sum_clocks(clocks, &problem[self.kind], changed, work);
    }

    fn sum_walked_clocks(&mut self, kind: &Kind) {
        let Self { walked, clocks, .. } = self;
        clocks.iter_mut().zip(&*walked).for_each(|(clock, walked)| clock.drive = walked.drive);
        sum_clocks(clocks, kind, 0..walked.len(), |at| walked[at].work);
    }
}

impl TripSums {
    #[inline]
    fn add(&mut self, stop: &Stop) {
        self.delivered += stop.deliver;
        self.collected += stop.collect;
        self.ready = self.ready.max(stop.ready);
        self.peak = self.delivered;
    }
}

/// What comes before a change needs no new sum from the start, and what follows it none from the end.
#[inline]
fn sum_clocks(clocks: &mut [Clock], kind: &Kind, changed: Range<usize>, work: impl Fn(usize) -> Span) {
    let outside = Clock { before: Span::on_shift(kind), after: Span::on_shift(kind), ..Clock::default() };
    let Clock { mut before, mut busy, .. } = changed.start.checked_sub(1).map_or(outside, |at| clocks[at]);
    for (at, clock) in clocks.iter_mut().enumerate().skip(changed.start) {
        let work = work(at);
        (before, busy) = (before.then(clock.drive, work), busy + clock.drive + work.duration);
        (clock.before, clock.busy) = (before, busy);
    }
    clocks[clocks.len() - 1].before = before.and(outside.after);
    let Clock { mut after, mut drive, .. } = clocks.get(changed.end).copied().unwrap_or(outside);
    for (at, clock) in clocks[..changed.end].iter_mut().enumerate().rev() {
        after = work(at).then(drive, after);
        (clock.after, drive) = (after, clock.drive);
    }
}

/// The edits.
impl Evaluator<'_> {
    pub fn duty(&mut self, route: &Route) -> Duty {
        let mut duty = Duty::empty(route.kind);
        self.rewrite(&mut duty, route.kind, &route.nodes);
        duty
    }

    /// Gives `duty` other visits. A trip without stops is dropped.
    pub fn rewrite(&mut self, duty: &mut Duty, kind: KindId, nodes: &[Node]) {
        duty.kind = kind;
        duty.nodes.clear();
        duty.nodes.extend_from_slice(nodes);
        duty.nodes.dedup();
        self.refresh(duty);
    }

    pub fn refit(&mut self, duty: &mut Duty, kind: KindId) {
        duty.kind = kind;
        self.refresh(duty);
    }

    pub fn insert(&mut self, duty: &mut Duty, stop: Node, placement: Placement) {
        placement.apply(&mut duty.nodes, stop);
        let (problem, position) = (self.problem, placement.after + 1);
        if placement.own_trip || problem[stop].ready > duty.trip_at(position).ready {
            return self.refresh(duty);
        }
        duty.add_leg_and_load(problem, position);
        if problem.is_timed() {
            duty.clocks.insert(position, Clock::default());
        }
        self.settle(duty, position..position + 2);
    }

    /// Keeps the positions that `keep` says to, and the depot at both ends.
    pub fn retain(&mut self, duty: &mut Duty, mut keep: impl FnMut(usize, Node) -> bool) {
        let last = duty.nodes.len() - 1;
        let mut positions = 0..;
        duty.nodes.retain(|&node| positions.next().is_some_and(|at| at == 0 || at == last || keep(at, node)));
        duty.nodes.dedup();
        self.refresh(duty);
    }

    fn refresh(&mut self, duty: &mut Duty) {
        duty.sum_legs_and_trips(self.problem);
        if self.problem.is_timed() {
            duty.clocks.resize(duty.nodes.len(), Clock::default());
        }
        if duty.is_empty() { duty.tally = Tally::default() } else { self.settle(duty, 0..duty.nodes.len()) }
    }

    /// Everything that follows from the legs and trips.
    fn settle(&mut self, duty: &mut Duty, changed: Range<usize>) {
        let problem = self.problem;
        let kind = &problem[duty.kind];
        if problem.has_empties {
            duty.sum_peaks(problem);
        }
        let overload = duty.trips.iter().map(|trip| trip.peak.beyond(kind.spec.capacity)).sum();
        let (length, surcharge, overrun) = match problem.timing {
            Timing::Free => (Seconds::ZERO, Money::ZERO, Seconds::ZERO),
            Timing::Spans => {
                duty.sum_plain_clocks(problem, changed);
                (duty.span().duration, Money::ZERO, duty.span().overrun(kind))
            }
            Timing::Walked => {
                let timed = self.walk_and_hold(duty.kind, &duty.nodes, &mut duty.walked);
                duty.sum_walked_clocks(kind);
                timed
            }
        };
        duty.tally = Tally { cost: kind.costs(duty.distance(), length, surcharge).total(), overload, overrun };
    }
}
