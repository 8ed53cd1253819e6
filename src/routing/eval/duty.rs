//! One vehicle's visits, with the running sums that let a change be priced without replaying them.

use std::ops::Range;

use derive_more::{Add, AddAssign, Sub};

use super::evaluator::{Evaluation, Evaluator};
use super::filter_cache::FilterCache;
use super::insertion::Placement;
use crate::model::{Load, Metres, Money, Quantity, Seconds};
use crate::routing::problem::duration_segment::{DurationSegment, Extent};
use crate::routing::problem::{ClassId, DEPOT, Node, Problem, Stop, Timing, VehicleClass};
use crate::routing::solution::Route;

/// A [`Route`] under the search's hands. Every edit goes through the [`Evaluator`], which keeps the sums true.
#[derive(Debug)]
pub struct Duty {
    pub(in crate::routing) class: ClassId,
    /// An empty duty is the depot alone.
    pub(in crate::routing) nodes: Vec<Node>,
    pub(in crate::routing) trips: Vec<TripSums>,
    /// By position.
    pub(in crate::routing) so_far: Vec<SoFar>,
    /// By position; only on days with empties.
    pub(in crate::routing) peaks: Vec<Peaks>,
    /// By position; only on days when time matters.
    pub(in crate::routing) clocks: Vec<Clock>,
    /// By position; only on days that need the scheduler.
    pub(in crate::routing) walked: Vec<Walked>,
    pub(in crate::routing) filter_cache: FilterCache,
    pub(in crate::routing) evaluation: Evaluation,
}

/// From the start of the duty until a position's work is done.
#[derive(Clone, Copy, Debug, Default, Add, AddAssign, Sub)]
pub(in crate::routing) struct SoFar {
    pub driven: Metres,
    pub delivered: Quantity,
}

#[derive(Clone, Copy, Debug)]
pub struct TripSums {
    /// The positions of the depot at either end.
    pub loads_at: usize,
    pub returns_at: usize,
    pub(in crate::routing) delivered: Load,
    pub(in crate::routing) collected: Load,
    pub peak: Load,
    pub(in crate::routing) ready: Seconds,
}

/// The most on board within the trip, up to and from the leg that leaves a position.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::routing) struct Peaks {
    pub before: Load,
    pub after: Load,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::routing) struct Clock {
    /// From the start of the duty until this position's work is done.
    pub before: DurationSegment,
    /// From arriving here to the end of the duty.
    pub after: DurationSegment,
    /// The leg that leads here.
    pub drive: Seconds,
}

/// A position as the scheduler timed it. Holding its choices still turns any day into one that spans can estimate.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::routing) struct Walked {
    /// The work here, in the window that was used, with the break if one follows.
    pub work: DurationSegment,
    /// The leg that led here, at the speeds it met.
    pub drive: Seconds,
    pub arrives: Seconds,
    pub leaves: Seconds,
    /// How far ahead of closing time to aim, when times are uncertain.
    pub margin: Seconds,
}

impl Duty {
    pub fn empty(class: ClassId) -> Self {
        Self {
            class,
            nodes: vec![DEPOT],
            trips: Vec::new(),
            so_far: vec![SoFar::default()],
            peaks: Vec::new(),
            clocks: Vec::new(),
            walked: Vec::new(),
            filter_cache: FilterCache::default(),
            evaluation: Evaluation::default(),
        }
    }

    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.class = other.class;
        self.nodes.clone_from(&other.nodes);
        self.trips.clone_from(&other.trips);
        self.so_far.clone_from(&other.so_far);
        self.peaks.clone_from(&other.peaks);
        self.clocks.clone_from(&other.clocks);
        self.walked.clone_from(&other.walked);
        self.filter_cache.copy_from(&other.filter_cache);
        self.evaluation = other.evaluation;
    }

    #[inline]
    pub fn class(&self) -> ClassId {
        self.class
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
    pub fn evaluation(&self) -> Evaluation {
        self.evaluation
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
        self.so_far[self.so_far.len() - 1].driven
    }

    /// The most that is ever on board.
    pub fn peak(&self) -> Load {
        self.trips.iter().fold(Load::ZERO, |peak, trip| peak.max(trip.peak))
    }

    pub fn route(&self) -> Route {
        Route { class: self.class, nodes: self.nodes.clone() }
    }

    /// The whole duty in time.
    #[inline]
    pub(in crate::routing) fn extent(&self) -> Extent {
        self.clocks[self.clocks.len() - 1].before.extent()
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
        self.so_far.resize(self.nodes.len(), SoFar::default());
        let (mut trip, mut sums, mut previous) = (starting(0), SoFar::default(), DEPOT);
        for (position, (&node, so_far)) in (1..).zip(self.nodes[1..].iter().zip(&mut self.so_far[1..])) {
            sums += SoFar::visit(problem, previous, node);
            (*so_far, previous) = (sums, node);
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
        let reached = self.so_far[position - 1] + SoFar::visit(problem, before, node);
        let added = reached + SoFar::visit(problem, node, after) - self.so_far[position];
        self.so_far[position..].iter_mut().for_each(|so_far| *so_far += added);
        self.so_far.insert(position, reached);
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
        let loading = |at: usize| {
            let trip = trips.iter().find(|trip| trip.loads_at == at);
            trip.map_or(problem.work(DEPOT), |trip| DurationSegment::not_before(trip.ready, problem.load_time()))
        };
        let nodes = &nodes[..clocks.len()];
        let work = |at: usize| if nodes[at] == DEPOT { loading(at) } else { problem.work(nodes[at]) };
        sum_clocks(clocks, &problem[self.class], changed, work);
    }

    fn sum_walked_clocks(&mut self, class: &VehicleClass) {
        let Self { walked, clocks, .. } = self;
        clocks.iter_mut().zip(&*walked).for_each(|(clock, walked)| clock.drive = walked.drive);
        sum_clocks(clocks, class, 0..walked.len(), |at| walked[at].work);
    }
}

impl SoFar {
    #[inline(always)]
    fn visit(problem: &Problem, from: Node, node: Node) -> Self {
        Self { driven: problem.legs.distance(from, node), delivered: problem[node].deliver.units }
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
fn sum_clocks(
    clocks: &mut [Clock],
    class: &VehicleClass,
    changed: Range<usize>,
    work: impl Fn(usize) -> DurationSegment,
) {
    let outside =
        Clock { before: DurationSegment::on_shift(class), after: DurationSegment::on_shift(class), ..Clock::default() };
    let mut before = changed.start.checked_sub(1).map_or(outside, |at| clocks[at]).before;
    for (at, clock) in (changed.start..).zip(&mut clocks[changed.start..]) {
        before = before.then(clock.drive, work(at));
        clock.before = before;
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
        let mut duty = Duty::empty(route.class);
        self.rewrite(&mut duty, route.class, &route.nodes);
        duty
    }

    /// Gives `duty` other visits. A trip without stops is dropped.
    pub fn rewrite(&mut self, duty: &mut Duty, class: ClassId, nodes: &[Node]) {
        duty.class = class;
        duty.nodes.clear();
        duty.nodes.extend_from_slice(nodes);
        duty.nodes.dedup();
        self.refresh(duty);
    }

    pub fn change_class(&mut self, duty: &mut Duty, class: ClassId) {
        duty.class = class;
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
        if duty.is_empty() { duty.evaluation = Evaluation::default() } else { self.settle(duty, 0..duty.nodes.len()) }
    }

    /// Everything that follows from the legs and trips.
    fn settle(&mut self, duty: &mut Duty, changed: Range<usize>) {
        let problem = self.problem;
        let class = &problem[duty.class];
        if problem.has_empties {
            duty.sum_peaks(problem);
        }
        let overload = duty.trips.iter().map(|trip| trip.peak.beyond(class.spec.capacity)).sum();
        let (length, surcharge, overrun) = match problem.timing {
            Timing::Free => (Seconds::ZERO, Money::ZERO, Seconds::ZERO),
            Timing::Spans => {
                duty.sum_plain_clocks(problem, changed);
                (duty.extent().duration, Money::ZERO, duty.extent().overrun(class))
            }
            Timing::Walked => {
                let timed = self.walk_and_hold(duty.class, &duty.nodes, &mut duty.walked);
                duty.sum_walked_clocks(class);
                timed
            }
        };
        duty.filter_cache.draw(class, &duty.nodes, &duty.so_far, &duty.clocks, &duty.trips);
        duty.evaluation =
            Evaluation { cost: class.costs(duty.distance(), length, surcharge).total(), overload, overrun };
    }
}
