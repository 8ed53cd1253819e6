//! The search's inner loop: where in a duty one more stop costs least, in constant time a position.
//!
//! A trip is first tested for load, and the [`InsertionFilter`] then rules out most of its positions. On plain days
//! the price of a feasible insertion is exact. On days that need the scheduler it is an estimate around the
//! duty's present timetable, and the edit that follows finds the true cost.

use super::duty::{Duty, TripSums};
use super::evaluator::{Evaluator, Penalties};
use super::filter::InsertionFilter;
use crate::model::{Load, Money, Seconds, Window};
use crate::routing::problem::duration_segment::{DurationSegment, Extent};
use crate::routing::problem::legs::{Legs, Spokes};
use crate::routing::problem::{DEPOT, Node, Problem, Stop, Timing, VehicleClass};

/// A place for a stop in a duty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    pub after: usize,
    /// On a new trip of its own; `after` is then a depot.
    pub own_trip: bool,
}

impl Placement {
    /// The only place in an empty duty.
    pub const FIRST: Self = Self { after: 0, own_trip: true };

    pub(in crate::routing) fn apply(self, nodes: &mut Vec<Node>, stop: Node) {
        if self.own_trip {
            nodes.insert(self.after + 1, DEPOT);
        }
        nodes.insert(self.after + 1, stop);
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    /// Added cost and charges.
    pub price: Money,
    pub placement: Placement,
}

impl Evaluator<'_> {
    /// The cheapest placement of `stop` that costs less than `bound` and that `wanted` agrees to.
    /// `duty` is not empty.
    #[inline]
    pub fn best_insertion(
        &mut self,
        duty: &Duty,
        stop: Node,
        bound: Money,
        mut wanted: impl FnMut(Placement) -> bool,
    ) -> Option<Insertion> {
        self.best_insertion_among(std::slice::from_ref(duty), &[0], stop, bound, |_, at| wanted(at))
            .map(|(_, insertion)| insertion)
    }

    /// Like [`Self::best_insertion`], over the `chosen` of `duties`. Also returns which of them made it.
    #[inline]
    pub fn best_insertion_among(
        &mut self,
        duties: &[Duty],
        chosen: &[usize],
        stop: Node,
        bound: Money,
        wanted: impl FnMut(usize, Placement) -> bool,
    ) -> Option<(usize, Insertion)> {
        let problem = self.problem;
        let visit = &problem[stop];
        let permitted = chosen.iter().map(|&at| (at, &duties[at])).filter(|(_, duty)| visit.admits(duty.class));
        let mut best = Best { price: bound, found: None, duty: 0, wanted };
        match &problem.legs {
            _ if self.problem.is_exhaustive => self.try_every_placement(permitted, stop, &mut best),
            Legs::Table(table) => self.scan(permitted, stop, &table.spokes(stop), &mut best),
            legs => self.scan(permitted, stop, &(legs, stop), &mut best),
        }
        best.found.map(|(duty, placement)| (duty, Insertion { price: best.price, placement }))
    }

    #[inline]
    fn scan<'d>(
        &mut self,
        duties: impl Iterator<Item = (usize, &'d Duty)>,
        node: Node,
        spokes: &impl Spokes,
        best: &mut Best<impl Wanted>,
    ) {
        let (problem, penalties, stop) = (self.problem, &self.penalties, &self.problem[node]);
        let mut sieve = InsertionFilter::new(stop, spokes, penalties, problem.is_timed(), &mut self.bounds);
        let may_reload = problem.allows_reloads();
        for (index, duty) in duties {
            best.duty = index;
            let scan = || Scan { problem, penalties, duty, class: &problem[duty.class], node, stop };
            sieve.sift(duty, best.price, |trip, offset, overload| {
                let trip = &duty.trips[trip];
                let after = trip.loads_at + offset;
                best.consider(scan().price(trip, after, overload, spokes), Placement { after, own_trip: false });
                best.price
            });
            if may_reload && duty.trips.len() < problem[duty.class].spec.max_trips {
                scan().on_own_trip(spokes, best);
            }
        }
    }

    /// The true price of one placement, by a full replay.
    pub fn price_in_full(&mut self, duty: &Duty, stop: Node, placement: Placement) -> Money {
        let mut nodes = std::mem::take(&mut self.scratch);
        nodes.clone_from(&duty.nodes);
        placement.apply(&mut nodes, stop);
        let added = self.evaluate(duty.class, &nodes) - duty.evaluation;
        self.scratch = nodes;
        self.penalties.of(added)
    }

    /// Every place that one more stop could take in `duty`.
    pub fn placements(&self, duty: &Duty) -> impl Iterator<Item = Placement> {
        let may_add_trip = duty.trips.len() < self.problem[duty.class].spec.max_trips;
        let depots = (0..duty.nodes.len()).filter(move |&at| may_add_trip && duty.nodes[at] == DEPOT);
        let within_trips = (0..duty.nodes.len() - 1).map(|after| Placement { after, own_trip: false });
        within_trips.chain(depots.map(|after| Placement { after, own_trip: true }))
    }

    #[cold]
    fn try_every_placement<'d>(
        &mut self,
        duties: impl Iterator<Item = (usize, &'d Duty)>,
        stop: Node,
        best: &mut Best<impl Wanted>,
    ) {
        for (index, duty) in duties {
            best.duty = index;
            for placement in self.placements(duty).collect::<Vec<_>>() {
                best.consider(self.price_in_full(duty, stop, placement), placement);
            }
        }
    }
}

trait Wanted: FnMut(usize, Placement) -> bool {}
impl<F: FnMut(usize, Placement) -> bool> Wanted for F {}

struct Best<W> {
    price: Money,
    found: Option<(usize, Placement)>,
    /// The one being scanned.
    duty: usize,
    wanted: W,
}

impl<W: Wanted> Best<W> {
    #[inline]
    fn consider(&mut self, price: Money, placement: Placement) {
        if price < self.price && (self.wanted)(self.duty, placement) {
            (self.price, self.found) = (price, Some((self.duty, placement)));
        }
    }
}

/// A duty on either side of a gap.
#[derive(Clone, Copy)]
struct Around {
    before: DurationSegment,
    rest: DurationSegment,
    /// What a later loading makes the duty miss, wherever the stop goes.
    least_warp: Seconds,
}

impl Around {
    #[inline]
    fn with(self, work: DurationSegment, [there, onwards]: [Seconds; 2]) -> Extent {
        let whole = self.before.then(there, work).then(onwards, self.rest).extent();
        Extent { warp: whole.warp.max(self.least_warp), ..whole }
    }
}

/// One stop against one duty.
#[derive(Clone, Copy)]
struct Scan<'a> {
    problem: &'a Problem,
    penalties: &'a Penalties,
    duty: &'a Duty,
    class: &'a VehicleClass,
    node: Node,
    stop: &'a Stop,
}

impl Scan<'_> {
    #[inline]
    fn price(&self, trip: &TripSums, after: usize, mut overload: Money, spokes: &impl Spokes) -> Money {
        let Self { duty, stop, .. } = *self;
        let ends = [duty.nodes[after], duty.nodes[after + 1]];
        let (distance, drives) = spokes.via(ends[0], ends[1]);
        let detour = distance - (duty.so_far[after + 1] - duty.so_far[after]).driven;
        if self.problem.has_empties {
            let peaks = duty.peaks[after];
            overload = self.added_overload(trip, (peaks.before + stop.deliver).max(peaks.after + stop.collect));
        }
        let price = self.class.spec.distance_rate * detour + overload;
        if self.problem.is_timed() { price + self.added_time(trip, after, drives) } else { price }
    }

    fn on_own_trip(&self, spokes: &impl Spokes, best: &mut Best<impl Wanted>) {
        let Self { duty, stop, class, .. } = *self;
        let (distance, drives) = spokes.via(DEPOT, DEPOT);
        let base =
            class.spec.distance_rate * distance + self.penalties.for_overload(stop.bulk().beyond(class.spec.capacity));
        if base + self.least_added_pay() >= best.price {
            return;
        }
        if !self.problem.is_timed() {
            return best.consider(base, Placement::FIRST);
        }
        let loading = DurationSegment::not_before(stop.ready, self.problem.load_time());
        for after in [0].into_iter().chain(duty.trips.iter().map(|trip| trip.returns_at)) {
            let back = match after.checked_sub(1) {
                Some(last) => duty.clocks[last].before.then(duty.clocks[after].drive, DurationSegment::on_shift(class)),
                None => DurationSegment::on_shift(class),
            };
            let around =
                Around { before: back.and(loading), rest: duty.clocks[after].after, least_warp: Seconds::ZERO };
            let added = if self.problem.timing == Timing::Walked {
                let leaves = duty.walked[after].arrives.max(stop.ready) + loading.busy;
                self.estimate(around, [DEPOT, DEPOT], leaves, drives, Seconds::ZERO).0
            } else {
                self.added_for(around.with(DurationSegment::serving(stop), drives))
            };
            best.consider(base + added, Placement { after, own_trip: true });
        }
    }

    #[inline]
    fn added_overload(&self, trip: &TripSums, peak: Load) -> Money {
        self.penalties.for_overload(peak.beyond(trip.peak.max(self.class.spec.capacity)))
    }

    /// For a trip of its own, without the driving.
    #[inline]
    fn least_added_pay(&self) -> Money {
        let Some(end) = self.duty.clocks.last() else { return Money::ZERO };
        self.class.lowest_pay_rate()
            * (end.before.busy + self.problem.load_time() + self.stop.service).beyond(end.before.duration())
    }

    #[inline]
    fn added_time(&self, trip: &TripSums, after: usize, drives: [Seconds; 2]) -> Money {
        let Self { duty, stop, .. } = *self;
        let mut around =
            Around { before: duty.clocks[after].before, rest: duty.clocks[after + 1].after, least_warp: Seconds::ZERO };
        if stop.ready > trip.ready {
            // Loading later is the same as not being done here before the work since loading allows.
            let loading = &duty.clocks[trip.loads_at];
            let since_loading = self.problem.load_time() + around.before.busy - loading.before.busy;
            around.before = around.before.and(DurationSegment::not_before(stop.ready + since_loading, Seconds::ZERO));
            around.least_warp = duty.extent().warp + stop.ready.beyond(loading.after.latest_start);
        }
        if self.problem.timing == Timing::Walked {
            return self.estimate_within(trip, after, around, drives);
        }
        self.added_for(around.with(self.problem.work(self.node), drives))
    }

    /// Pay and charges that a duty of extent `whole` has over the present one.
    #[inline]
    fn added_for(&self, whole: Extent) -> Money {
        let (class, now) = (self.class, self.duty.extent());
        class.pay(whole.duration) - class.pay(now.duration)
            + self.penalties.time * whole.overrun(class).beyond(now.overrun(class))
    }

    fn estimate_within(&self, trip: &TripSums, after: usize, around: Around, drives: [Seconds; 2]) -> Money {
        let Self { duty, .. } = *self;
        let (here, ends) = (&duty.walked[after], [duty.nodes[after], duty.nodes[after + 1]]);
        let (price, busy) = self.estimate(around, ends, here.leaves, drives, here.margin);
        let on_the_road = duty.walked[trip.returns_at].arrives - duty.walked[trip.loads_at].leaves;
        let longer = on_the_road + busy - duty.walked[after + 1].drive;
        price + self.penalties.time * longer.beyond(on_the_road.max(self.class.spec.max_trip))
    }

    /// The added price in the stop's best window, and the time that its two legs and service take.
    fn estimate(
        &self,
        around: Around,
        ends: [Node; 2],
        leaves: Seconds,
        clear: [Seconds; 2],
        margin: Seconds,
    ) -> (Money, Seconds) {
        let Self { problem, stop, node, .. } = *self;
        let arrives = problem.road(ends[0], node).arrival(leaves, clear[0]);
        let goes_on = stop.admission(arrives).starts + stop.service;
        let drives = [arrives - leaves, problem.road(node, ends[1]).arrival(goes_on, clear[1]) - goes_on];
        let now = self.duty.extent();
        let in_window = |window: &Window| {
            let aim = Window { closes: (window.closes - margin).max(window.opens), ..*window };
            let mut whole = around.with(DurationSegment::new(aim, stop.service), drives);
            let late = whole.warp.beyond(now.warp).min(stop.max_late + margin);
            whole.warp -= late;
            if let Some(rule) = self.class.spec.break_rule
                && now.duration <= rule.after
                && rule.after < whole.duration
            {
                whole.duration += rule.length;
            }
            self.added_for(whole) + stop.late_rate * late
        };
        let price = stop.windows.iter().map(in_window).fold(Money::INFINITE, Money::min);
        (price, drives[0] + stop.service + drives[1])
    }
}
