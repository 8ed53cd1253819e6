//! The search's inner loop: where in a duty one more stop costs least, in constant time a position.
//!
//! A trip is first tested for load. One pass without branches then bounds the price of each of its
//! positions, and only those that can still win are priced, lowest bound first. On plain days the price
//! of a legal insertion is exact. On days that need the scheduler it is an estimate around the duty's
//! present timetable, and the edit that follows finds the true cost.

use super::duty::TripSums;
use super::legs::{Legs, Spokes, TableSpokes};
use super::problem::{Kind, Stop, Timing};
use super::span::Span;
use super::{DEPOT, Duty, Evaluator, Node, Prices, Problem};
use crate::model::{Load, Metres, Money, Seconds, Window};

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

    pub(super) fn apply(self, nodes: &mut Vec<Node>, stop: Node) {
        if self.own_trip {
            nodes.insert(self.after + 1, DEPOT);
        }
        nodes.insert(self.after + 1, stop);
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Offer {
    /// Added cost and charges.
    pub price: Money,
    pub placement: Placement,
}

impl Evaluator<'_> {
    /// The cheapest placement of `stop` that costs less than `bound` and that `wanted` agrees to.
    /// `duty` is not empty.
    #[inline]
    pub fn best_offer(
        &mut self,
        duty: &Duty,
        stop: Node,
        bound: Money,
        mut wanted: impl FnMut(Placement) -> bool,
    ) -> Option<Offer> {
        self.best_offer_among(std::slice::from_ref(duty), &[0], stop, bound, |_, at| wanted(at)).map(|(_, offer)| offer)
    }

    /// Like [`Self::best_offer`], over the `chosen` of `duties`. Also returns which of them made it.
    #[inline]
    pub fn best_offer_among(
        &mut self,
        duties: &[Duty],
        chosen: &[usize],
        stop: Node,
        bound: Money,
        wanted: impl FnMut(usize, Placement) -> bool,
    ) -> Option<(usize, Offer)> {
        let problem = self.problem;
        let permitted = chosen.iter().map(|&at| (at, &duties[at])).filter(|(_, duty)| problem[stop].admits(duty.kind));
        let mut best = Best { price: bound, found: None, duty: 0, wanted };
        match &problem.legs {
            _ if self.is_exhaustive() => self.try_every_placement(permitted, stop, &mut best),
            Legs::Tables { metres, seconds } => {
                self.scan(permitted, stop, &TableSpokes::new(metres, seconds, stop), &mut best);
            }
            legs => self.scan(permitted, stop, &(legs, stop), &mut best),
        }
        best.found.map(|(duty, placement)| (duty, Offer { price: best.price, placement }))
    }

    #[inline]
    fn scan<'d>(
        &mut self,
        duties: impl Iterator<Item = (usize, &'d Duty)>,
        node: Node,
        spokes: &impl Spokes,
        best: &mut Best<impl Wanted>,
    ) {
        let (problem, prices, stop) = (self.problem, &self.prices, &self.problem[node]);
        for (index, duty) in duties {
            best.duty = index;
            Scan { problem, prices, duty, kind: &problem[duty.kind], node, stop }.run(spokes, &mut self.bounds, best);
        }
    }

    /// The true price of one placement, by a full replay.
    pub fn price_in_full(&mut self, duty: &Duty, stop: Node, placement: Placement) -> Money {
        let mut nodes = std::mem::take(&mut self.scratch);
        nodes.clone_from(&duty.nodes);
        placement.apply(&mut nodes, stop);
        let added = self.tally(duty.kind, &nodes) - duty.tally;
        self.scratch = nodes;
        self.prices.of(added)
    }

    /// Every place that one more stop could take in `duty`.
    pub fn placements(&self, duty: &Duty) -> impl Iterator<Item = Placement> {
        let may_add_trip = duty.trips.len() < self.problem[duty.kind].spec.max_trips;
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

/// One stop against one duty.
#[derive(Clone, Copy)]
struct Scan<'a> {
    problem: &'a Problem,
    prices: &'a Prices,
    duty: &'a Duty,
    kind: &'a Kind,
    node: Node,
    stop: &'a Stop,
}

impl Scan<'_> {
    #[inline]
    fn run(&self, spokes: &impl Spokes, bounds: &mut Vec<Money>, best: &mut Best<impl Wanted>) {
        for trip in &self.duty.trips {
            let least_peak = (trip.delivered + self.stop.deliver).max(trip.collected + self.stop.collect);
            let least_overload = self.added_overload(trip, least_peak);
            if least_overload >= best.price || self.is_hopeless(trip, spokes, best.price - least_overload) {
                continue;
            }
            let mut lowest = self.bound_positions(trip, spokes, bounds);
            while lowest + least_overload < best.price
                && let Some(offset) = bounds.iter().position(|&bound| bound == lowest)
            {
                let after = trip.loads_at + offset;
                best.consider(self.price(trip, after, least_overload, spokes), Placement { after, own_trip: false });
                bounds[offset] = Money::INFINITE;
                lowest = bounds.iter().copied().fold(Money::INFINITE, Money::min);
            }
        }
        if self.duty.trips.len() < self.kind.spec.max_trips {
            self.on_own_trip(spokes, best);
        }
    }

    /// Whether every position of the trip costs `limit` or more, by its hours and its shortest detour alone.
    #[inline]
    fn is_hopeless(&self, trip: &TripSums, spokes: &impl Spokes, limit: Money) -> bool {
        let (Self { duty, stop, kind, .. }, positions) = (*self, trip.loads_at..trip.returns_at + 1);
        let Some(end) = duty.clocks.last() else { return false };
        let (clocks, hull) = (&duty.clocks[positions.clone()], stop.hull());
        let too_late = clocks[0].before.earliest_finish().beyond(hull.closes);
        let legs = duty.nodes[positions.clone()].windows(2);
        let (pay, waiting) = (kind.lowest_pay_rate(), end.before.duration - end.busy);
        let mut least = self.prices.time * too_late;
        if pay.each > 0.0 && least < limit {
            let delays = legs.clone().zip(&clocks[1..]).map(|(ends, clock)| {
                let [there, onwards] = spokes.times_via(ends[0], ends[1]);
                there + onwards - clock.drive
            });
            least += pay * (delays.fold(Seconds::UNLIMITED, Seconds::min) + stop.service).beyond(waiting);
        }
        least >= limit || {
            let detours = legs.zip(duty.driven[positions].windows(2));
            let detours = detours.map(|(ends, driven)| spokes.distance_via(ends[0], ends[1]) - (driven[1] - driven[0]));
            least + kind.spec.distance_rate * detours.fold(Metres::UNLIMITED, Metres::min) >= limit
        }
    }

    /// Fills `bounds` with the least that each position of the trip can cost, overload aside, and returns the lowest.
    #[inline]
    fn bound_positions(&self, trip: &TripSums, spokes: &impl Spokes, bounds: &mut Vec<Money>) -> Money {
        let (Self { duty, stop, kind, .. }, positions) = (*self, trip.loads_at..trip.returns_at + 1);
        let legs = duty.nodes[positions.clone()].windows(2).zip(duty.driven[positions.clone()].windows(2));
        let (rate, mut lowest) = (kind.spec.distance_rate, Money::INFINITE);
        let detours =
            legs.map(|(ends, driven)| (ends, rate * (spokes.distance_via(ends[0], ends[1]) - (driven[1] - driven[0]))));
        let mut noted = |bound: Money| {
            lowest = lowest.min(bound);
            bound
        };
        bounds.clear();
        let Some(end) = duty.clocks.last() else {
            bounds.extend(detours.map(|(_, detour)| noted(detour)));
            return lowest;
        };
        // More work must be paid for, unless it fits into time now spent waiting.
        let (waiting, pay) = (end.before.duration - end.busy, kind.lowest_pay_rate());
        let (hull, service, grace, fine) = (stop.hull(), stop.service, stop.max_late, self.prices.time);
        bounds.extend(detours.zip(duty.clocks[positions].windows(2)).map(|((ends, detour), clocks)| {
            let ([there, onwards], leaves) = (spokes.times_via(ends[0], ends[1]), clocks[0].before.earliest_finish());
            let (starts, due) = ((leaves + there).max(hull.opens), clocks[1].after.latest + grace);
            let missed = starts.beyond(hull.closes)
                + (starts.min(hull.closes) + service + onwards).beyond(due.max(leaves + clocks[1].drive));
            noted(detour + pay * (there + service + onwards - clocks[1].drive).beyond(waiting) + fine * missed)
        }));
        lowest
    }

    #[inline]
    fn price(&self, trip: &TripSums, after: usize, mut overload: Money, spokes: &impl Spokes) -> Money {
        let Self { duty, stop, .. } = *self;
        let ends = [duty.nodes[after], duty.nodes[after + 1]];
        let detour = spokes.distance_via(ends[0], ends[1]) - (duty.driven[after + 1] - duty.driven[after]);
        if self.problem.has_empties {
            let peaks = duty.peaks[after];
            overload = self.added_overload(trip, (peaks.before + stop.deliver).max(peaks.after + stop.collect));
        }
        let price = self.kind.spec.distance_rate * detour + overload;
        if self.problem.is_timed() {
            price + self.added_time(trip, after, spokes.times_via(ends[0], ends[1]))
        } else {
            price
        }
    }

    fn on_own_trip(&self, spokes: &impl Spokes, best: &mut Best<impl Wanted>) {
        let Self { duty, stop, kind, .. } = *self;
        let drive = kind.spec.distance_rate * spokes.distance_via(DEPOT, DEPOT);
        let base = drive + self.prices.for_overload(stop.bulk().beyond(kind.spec.capacity));
        if base + self.least_added_pay() >= best.price {
            return;
        }
        if !self.problem.is_timed() {
            return best.consider(base, Placement::FIRST);
        }
        let loading = Span::not_before(stop.ready, self.problem.load_time());
        let drives = spokes.times_via(DEPOT, DEPOT);
        for after in [0].into_iter().chain(duty.trips.iter().map(|trip| trip.returns_at)) {
            let back = match after.checked_sub(1) {
                Some(last) => duty.clocks[last].before.then(duty.clocks[after].drive, Span::on_shift(kind)),
                None => Span::on_shift(kind),
            };
            let (before, rest) = (back.and(loading), duty.clocks[after].after);
            let added = if self.problem.timing == Timing::Walked {
                let leaves = duty.walked[after].arrives.max(stop.ready) + loading.duration;
                self.estimate(before, rest, [DEPOT, DEPOT], leaves, drives, Seconds::ZERO).0
            } else {
                self.added_for(before.then(drives[0], Span::serving(stop)).then(drives[1], rest))
            };
            best.consider(base + added, Placement { after, own_trip: true });
        }
    }

    #[inline]
    fn added_overload(&self, trip: &TripSums, peak: Load) -> Money {
        self.prices.for_overload(peak.beyond(trip.peak.max(self.kind.spec.capacity)))
    }

    /// For a trip of its own, without the driving.
    #[inline]
    fn least_added_pay(&self) -> Money {
        let Some(end) = self.duty.clocks.last() else { return Money::ZERO };
        self.kind.lowest_pay_rate()
            * (end.busy + self.problem.load_time() + self.stop.service).beyond(end.before.duration)
    }

    #[inline]
    fn added_time(&self, trip: &TripSums, after: usize, drives: [Seconds; 2]) -> Money {
        let Self { duty, stop, .. } = *self;
        let (mut before, rest) = (duty.clocks[after].before, duty.clocks[after + 1].after);
        let mut least_warp = Seconds::ZERO;
        if stop.ready > trip.ready {
            // Loading later is the same as not being done here before the work since loading allows.
            let loading = &duty.clocks[trip.loads_at];
            let since_loading = self.problem.load_time() + duty.clocks[after].busy - loading.busy;
            before = before.and(Span::not_before(stop.ready + since_loading, Seconds::ZERO));
            least_warp = duty.span().warp + stop.ready.beyond(loading.after.latest);
        }
        if self.problem.timing == Timing::Walked {
            before.warp = before.warp.max(least_warp);
            return self.estimate_within(trip, after, before, rest, drives);
        }
        let whole = before.then(drives[0], Span::serving(stop)).then(drives[1], rest);
        self.added_for(Span { warp: whole.warp.max(least_warp), ..whole })
    }

    /// Pay and charges that a duty of span `whole` has over the present one.
    #[inline]
    fn added_for(&self, whole: Span) -> Money {
        let (kind, now) = (self.kind, self.duty.span());
        kind.pay(whole.duration) - kind.pay(now.duration)
            + self.prices.time * whole.overrun(kind).beyond(now.overrun(kind))
    }

    fn estimate_within(&self, trip: &TripSums, after: usize, before: Span, rest: Span, drives: [Seconds; 2]) -> Money {
        let Self { duty, .. } = *self;
        let (here, ends) = (&duty.walked[after], [duty.nodes[after], duty.nodes[after + 1]]);
        let (price, busy) = self.estimate(before, rest, ends, here.leaves, drives, here.margin);
        let on_the_road = duty.walked[trip.returns_at].arrives - duty.walked[trip.loads_at].leaves;
        let longer = on_the_road + busy - duty.walked[after + 1].drive;
        price + self.prices.time * longer.beyond(on_the_road.max(self.kind.spec.max_trip))
    }

    /// The added price in the stop's best window, and the time that its two legs and service take.
    fn estimate(
        &self,
        before: Span,
        rest: Span,
        ends: [Node; 2],
        leaves: Seconds,
        clear: [Seconds; 2],
        margin: Seconds,
    ) -> (Money, Seconds) {
        let Self { problem, stop, node, .. } = *self;
        let arrives = problem.road(ends[0], node).arrival(leaves, clear[0]);
        let goes_on = stop.admission(arrives).starts + stop.service;
        let drives = [arrives - leaves, problem.road(node, ends[1]).arrival(goes_on, clear[1]) - goes_on];
        let now = self.duty.span();
        let in_window = |window: &Window| {
            let aim = Window { closes: (window.closes - margin).max(window.opens), ..*window };
            let mut whole = before.then(drives[0], Span::new(aim, stop.service)).then(drives[1], rest);
            let late = whole.warp.beyond(now.warp).min(stop.max_late + margin);
            whole.warp -= late;
            if let Some(rule) = self.kind.spec.break_rule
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
