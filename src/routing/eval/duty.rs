//! One vehicle's visits, with the running sums that let a change be priced without replaying them.

use std::ops::Range;

use super::evaluation::{Evaluation, Penalties};
use super::filter_cache::FilterCache;
use super::fixed_visits::FixedVisit;
use super::sums::{Peaks, RunningTotals, TimeSums, TripSums, sum_times};
use crate::model::{Load, Metres, Seconds, Window};
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::duration_segment::{DurationSegment, Extent};
use crate::routing::problem::node::{DEPOT, Node};
use crate::routing::solution::Route;

/// A [`Route`] that a search is working on. Every edit goes through the evaluator, which keeps the sums true.
#[derive(Debug)]
pub struct Duty {
    pub(super) class: ClassId,
    /// An empty duty is one base alone.
    pub(super) nodes: Vec<Node>,
    pub(super) trips: Vec<TripSums>,
    /// By position.
    pub(super) totals: Vec<RunningTotals>,
    /// By position; only on days with empties.
    pub(super) peaks: Vec<Peaks>,
    /// By position; only on days when time matters.
    pub(super) times: Vec<TimeSums>,
    /// On a day that is walked: whether duration segments time this duty all the same. If so, the stops
    /// that are served in another window than their widest. If not, its visits by position.
    pub(super) is_by_segments: bool,
    pub(super) other_windows: Vec<(Node, Window)>,
    pub(super) fixed_visits: Vec<FixedVisit>,
    /// The start of its last best timetable, if a quick one would not have found that.
    pub(super) anchor: Option<Seconds>,
    /// Whether its timetable is known to be the best.
    pub(super) is_settled: bool,
    pub(super) filter_cache: FilterCache,
    pub(super) evaluation: Evaluation,
    /// Its overload is penalised so many times as much as usual.
    pub overload_weight: f64,
}

impl Duty {
    pub fn empty(class: ClassId) -> Self {
        Self {
            class,
            nodes: vec![DEPOT],
            trips: Vec::new(),
            totals: vec![RunningTotals::default()],
            peaks: Vec::new(),
            times: Vec::new(),
            is_by_segments: false,
            other_windows: Vec::new(),
            fixed_visits: Vec::new(),
            anchor: None,
            is_settled: false,
            filter_cache: FilterCache::default(),
            evaluation: Evaluation::default(),
            overload_weight: 1.0,
        }
    }

    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.copy_visits_from(other);
        self.trips.clone_from(&other.trips);
        self.totals.clone_from(&other.totals);
        self.peaks.clone_from(&other.peaks);
        self.times.clone_from(&other.times);
        if !other.is_by_segments && !other.fixed_visits.is_empty() {
            self.fixed_visits.clone_from(&other.fixed_visits);
        }
        self.filter_cache.copy_from(&other.filter_cache);
    }

    /// Like [`Self::copy_from`], but leaves out the sums. The next edit must be one that sums everything afresh.
    pub fn copy_visits_from(&mut self, other: &Self) {
        self.class = other.class;
        self.nodes.clone_from(&other.nodes);
        self.is_by_segments = other.is_by_segments;
        self.other_windows.clear();
        self.other_windows.extend(other.other_windows.iter().filter(|(stop, _)| other.nodes.contains(stop)));
        (self.anchor, self.is_settled, self.evaluation) = (other.anchor, other.is_settled, other.evaluation);
        self.overload_weight = other.overload_weight;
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
        self.nodes.iter().copied().filter(|node| node.is_stop())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.nodes.len() == 1
    }

    #[inline]
    pub fn evaluation(&self) -> Evaluation {
        self.evaluation
    }

    /// Its own, where those of all duties are `usual`.
    #[inline]
    pub fn penalties(&self, usual: &Penalties) -> Penalties {
        usual.weighted(self.overload_weight)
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

    pub fn route(&self) -> Route {
        Route { class: self.class, nodes: self.nodes.clone() }
    }

    /// The leg that leads to `position`.
    #[inline(always)]
    pub(super) fn distance_to(&self, position: usize) -> Metres {
        self.totals[position].driven - self.totals[position - 1].driven
    }

    /// The most that is ever on board.
    pub(in crate::routing) fn peak(&self) -> Load {
        self.trips.iter().fold(Load::ZERO, |peak, trip| peak.max(trip.peak))
    }

    #[inline]
    pub(super) fn distance(&self) -> Metres {
        self.totals[self.totals.len() - 1].driven
    }

    /// The whole duty in time.
    #[inline]
    pub(super) fn extent(&self) -> Extent {
        self.times[self.times.len() - 1].prefix.extent()
    }

    pub(super) fn sum_legs_and_trips(&mut self, problem: &Problem) {
        let legs = problem.legs(self.class);
        self.trips.clear();
        self.totals.resize(self.nodes.len(), RunningTotals::default());
        let (mut trip, mut sums) = (TripSums::starting_at(0), RunningTotals::default());
        let mut previous = self.nodes[0];
        for (position, (&node, totals)) in (1..).zip(self.nodes[1..].iter().zip(&mut self.totals[1..])) {
            sums += RunningTotals::of_visit(problem, legs, previous, node);
            *totals = sums;
            previous = node;
            if node.is_base() {
                self.trips.push(TripSums { returns_at: position, ..trip });
                trip = TripSums::starting_at(position);
            } else {
                trip.add(problem.stop(node));
            }
        }
    }

    /// Like [`Self::sum_legs_and_trips`], when one stop has just been put at `position` of an existing trip.
    pub(super) fn add_leg_and_load(&mut self, problem: &Problem, position: usize) {
        let legs = problem.legs(self.class);
        let [before, node, after] = [position - 1, position, position + 1].map(|at| self.nodes[at]);
        let reached = self.totals[position - 1] + RunningTotals::of_visit(problem, legs, before, node);
        let added = reached + RunningTotals::of_visit(problem, legs, node, after) - self.totals[position];
        for totals in &mut self.totals[position..] {
            *totals += added;
        }
        self.totals.insert(position, reached);
        for trip in self.trips.iter_mut().filter(|trip| trip.returns_at >= position) {
            trip.returns_at += 1;
            if trip.loads_at >= position {
                trip.loads_at += 1;
            } else {
                trip.add(problem.stop(node));
            }
        }
    }

    /// For the trips that have a stop among the `changed` positions.
    pub(super) fn sum_peaks(&mut self, problem: &Problem, changed: &Range<usize>) {
        self.peaks.resize(self.nodes.len(), Peaks::default());
        let has_changed = |trip: &&mut TripSums| trip.loads_at + 1 < changed.end && changed.start < trip.returns_at;
        for trip in self.trips.iter_mut().filter(has_changed) {
            let legs = trip.loads_at..trip.returns_at;
            let peaks = &mut self.peaks[legs.clone()];
            // Forwards, `after` is just the load on that leg. Backwards, it becomes the most from there on.
            let mut on_board = trip.delivered;
            for (&node, peaks) in self.nodes[legs].iter().zip(peaks.iter_mut()) {
                on_board += problem.stop(node).collect - problem.stop(node).deliver;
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

    /// The driving and service of one of its trips.
    #[inline]
    pub(super) fn busy_on(&self, trip: &TripSums) -> Seconds {
        let (loaded, served) = (&self.times[trip.loads_at], &self.times[trip.returns_at - 1]);
        served.prefix.busy - loaded.prefix.busy + self.times[trip.returns_at].drive
    }

    /// With duration segments. `changed` holds every position whose work or leg is new.
    pub(super) fn sum_segment_times(&mut self, problem: &Problem, changed: Range<usize>) {
        let Self { class, nodes, trips, times, other_windows, .. } = self;
        let (legs, class) = (problem.legs(*class), problem.class(*class));
        for at in changed.start.max(1)..changed.end {
            times[at].drive = legs.time(nodes[at - 1], nodes[at]);
        }
        let nodes = &nodes[..times.len()];
        let loading = |at: usize| {
            let trip = trips.iter().find(|trip| trip.loads_at == at)?;
            Some(class.loading(trip.ready, at == 0))
        };
        let work = |at: usize| {
            let loading = if nodes[at].is_base() { loading(at) } else { None };
            loading.unwrap_or_else(|| problem.segment(class, nodes[at]))
        };
        if other_windows.is_empty() {
            return sum_times(times, class, changed, work);
        }
        let in_its_window = |at: usize| match other_windows.iter().find(|&&(stop, _)| stop == nodes[at]) {
            Some(&(stop, window)) => DurationSegment::new(window, class.service_at(problem.stop(stop))),
            None => work(at),
        };
        sum_times(times, class, changed, in_its_window);
    }

    #[inline(always)]
    pub(super) fn fill_filter_cache(&mut self, class: &VehicleClass) {
        self.filter_cache.fill(class, &self.nodes, &self.totals, &self.times, &self.trips);
    }

    /// On a day that is walked.
    pub(super) fn sum_fixed_times(&mut self, class: &VehicleClass) {
        let Self { fixed_visits, times, .. } = self;
        for (sums, visit) in times.iter_mut().zip(&*fixed_visits) {
            sums.drive = visit.drive;
        }
        sum_times(times, class, 0..fixed_visits.len(), |at| fixed_visits[at].work);
    }
}
