//! What one stop adds to one duty at one place, in constant time.
//!
//! Unless the day is walked, the price of a feasible insertion is exact. Otherwise it is an estimate around
//! the duty's present timetable, and the edit that follows finds the true cost.

use super::duty::Duty;
use super::evaluation::Penalties;
use super::placement::Placement;
use super::sums::TripSums;
use crate::model::{Load, Money, Seconds, Window};
use crate::routing::problem::Problem;
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::duration_segment::{DurationSegment, Extent};
use crate::routing::problem::legs::StopLegs;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;
use crate::routing::problem::timing::Timing;
use crate::routing::rules::violation::Relaxed;
use crate::routing::rules::windows::admit;

#[derive(Clone, Copy)]
pub struct InsertionCost<'a> {
    pub problem: &'a Problem,
    pub penalties: &'a Penalties,
    pub duty: &'a Duty,
    pub class: &'a VehicleClass,
    pub node: Node,
    pub stop: &'a Stop,
    /// On this class.
    pub service: Seconds,
}

/// A duty on either side of a gap.
#[derive(Clone, Copy)]
struct Around {
    prefix: DurationSegment,
    suffix: DurationSegment,
    /// What a later loading makes the duty miss, wherever the stop goes.
    least_warp: Seconds,
}

impl Around {
    #[inline]
    fn with(self, work: DurationSegment, [there, onwards]: [Seconds; 2]) -> Extent {
        let whole = self.prefix.merge(there, work).merge(onwards, self.suffix).extent();
        Extent { time_warp: whole.time_warp.max(self.least_warp), ..whole }
    }
}

impl InsertionCost<'_> {
    /// After position `after`. `least_overload` is the filter's penalty. Without empties, it is zero just if the stop fits.
    #[inline]
    pub fn within_trip(&self, trip: &TripSums, after: usize, least_overload: Money, legs: &impl StopLegs) -> Money {
        let Self { duty, stop, .. } = *self;
        let (distance, drives) = legs.via(duty.nodes[after], duty.nodes[after + 1]);
        let detour = distance - duty.distance_to(after + 1);
        let overload = if self.problem.has_empties {
            let peaks = duty.peaks[after];
            self.added_overload(trip.peak, (peaks.before + stop.deliver).max(peaks.after + stop.collect).max(trip.peak))
        } else if least_overload > Money::ZERO {
            self.added_overload(trip.peak, trip.peak + stop.deliver)
        } else {
            Money::ZERO
        };
        let price = self.class.distance_price * detour + overload;
        if self.problem.is_timed() { price + self.added_time(trip, after, drives) } else { price }
    }

    /// Tells `consider` of each place for a new trip, unless none can cost less than `bound`.
    /// The class has like trips.
    #[inline]
    pub fn on_own_trip(&self, legs: &impl StopLegs, bound: Money, mut consider: impl FnMut(Money, Placement)) {
        let Self { duty, stop, class, .. } = *self;
        let base = class.loading_place;
        let (distance, drives) = legs.via(base, base);
        let untimed = class.distance_price * distance + self.added_overload(Load::ZERO, stop.bulk());
        if untimed + self.least_pay_for_own_trip() >= bound {
            return;
        }
        if !self.problem.is_timed() {
            return consider(untimed, Placement::FIRST);
        }
        let loading = class.loading(stop.ready, false);
        for after in [0].into_iter().chain(duty.trips.iter().map(|trip| trip.returns_at)) {
            // The base's own prefix includes the next trip's loading, which now comes after the new trip.
            let until_back = match after.checked_sub(1) {
                Some(last_stop) => duty.times[last_stop].prefix.merge(duty.times[after].drive, class.on_shift()),
                None => class.on_shift(),
            };
            let around = Around {
                prefix: until_back.append(loading),
                suffix: duty.times[after].suffix,
                least_warp: Seconds::ZERO,
            };
            let added = if self.problem.timing != Timing::Walked {
                self.added_for(around.with(self.problem.segment(class, self.node), drives))
            } else if duty.is_by_segments {
                self.in_best_window(around, drives, Seconds::ZERO)
            } else {
                let leaves = duty.fixed_visits[after].arrives.max(stop.ready) + loading.busy;
                self.in_best_window(around, self.drives_from(leaves, [base, base], drives), Seconds::ZERO)
            };
            consider(untimed + added, Placement { after, own_trip: true });
        }
    }

    /// For the loading and the service, as far as they cannot fill time that is paid anyway.
    #[inline]
    pub fn least_pay_for_own_trip(&self) -> Money {
        let Some(whole) = self.duty.times.last().map(|end| end.prefix) else { return Money::ZERO };
        let busy = whole.busy + self.class.load_time + self.service;
        self.class.lowest_pay_rate() * busy.beyond(whole.duration())
    }

    /// The penalty for raising a trip's peak.
    #[inline]
    fn added_overload(&self, old: Load, new: Load) -> Money {
        let counted = |peak| self.problem.counted_overload(self.class, peak);
        self.duty.penalties(self.penalties).for_overload(counted(new) - counted(old))
    }

    #[inline]
    fn added_time(&self, trip: &TripSums, after: usize, drives: [Seconds; 2]) -> Money {
        let Self { duty, stop, .. } = *self;
        let mut around = Around {
            prefix: duty.times[after].prefix,
            suffix: duty.times[after + 1].suffix,
            least_warp: Seconds::ZERO,
        };
        if stop.ready > trip.ready {
            // The new stop's goods put off the trip's loading, which lies inside the merged prefix.
            // The same effect: the prefix ends no earlier than `ready` plus all its work from the loading on.
            // Earlier stops of the trip may now miss their windows, and `least_warp` accounts for that.
            let loading = &duty.times[trip.loads_at];
            let since_ready = self.class.load_time + around.prefix.busy - loading.prefix.busy;
            around.prefix = around.prefix.append(DurationSegment::not_before(stop.ready + since_ready, Seconds::ZERO));
            let sets_out = self.class.loading(stop.ready, trip.loads_at == 0);
            let earliest = sets_out.earliest_finish - sets_out.busy;
            around.least_warp = duty.extent().time_warp + earliest.beyond(loading.suffix.latest_start);
        }
        if self.problem.timing == Timing::Walked {
            return self.estimate_within_trip(trip, after, around, drives);
        }
        self.added_for(around.with(self.problem.segment(self.class, self.node), drives))
    }

    /// The pay and penalty that a duty of extent `whole` has over the present one.
    #[inline]
    fn added_for(&self, whole: Extent) -> Money {
        let (class, now) = (self.class, self.duty.extent());
        let added_excess = class.time_excess(whole).beyond(class.time_excess(now));
        class.pay(whole.duration) - class.pay(now.duration) + self.penalties.for_time(added_excess)
    }

    /// [`Self::in_best_window`], and the penalty for making the trip too long.
    fn estimate_within_trip(&self, trip: &TripSums, after: usize, around: Around, clear: [Seconds; 2]) -> Money {
        let Self { duty, class, .. } = *self;
        let (drives, margin, length) = if duty.is_by_segments {
            (clear, Seconds::ZERO, duty.busy_on(trip))
        } else {
            let visits = &duty.fixed_visits;
            let drives = self.drives_from(visits[after].leaves, [duty.nodes[after], duty.nodes[after + 1]], clear);
            (drives, visits[after].margin, visits[trip.returns_at].arrives - visits[trip.loads_at].leaves)
        };
        let new_length = length + drives[0] + self.service + drives[1] - duty.times[after + 1].drive;
        self.in_best_window(around, drives, margin)
            + self.penalties.for_time(new_length.beyond(length.max(class.spec.max_trip)))
    }

    /// The legs to the stop and on, at the speeds that they meet if the vehicle `leaves` as it does now.
    fn drives_from(&self, leaves: Seconds, [previous, next]: [Node; 2], clear: [Seconds; 2]) -> [Seconds; 2] {
        let Self { problem, stop, node, .. } = *self;
        let arrives = problem.road(previous, node).arrival(leaves, clear[0]);
        let goes_on = admit(node, stop, arrives, &mut Relaxed).starts + self.service;
        [arrives - leaves, problem.road(node, next).arrival(goes_on, clear[1]) - goes_on]
    }

    /// The added price in the stop's best window, aiming `margin` ahead of its close.
    #[inline]
    fn in_best_window(&self, around: Around, drives: [Seconds; 2], margin: Seconds) -> Money {
        let (stop, now) = (self.stop, self.duty.extent());
        let stays_on_time = self.duty.is_by_segments && !self.penalties.prefer_lateness_at(stop.late_rate);
        let most_late = if stays_on_time { Seconds::ZERO } else { stop.max_late + margin };
        let in_window = |window: &Window| {
            let aim = Window { closes: (window.closes - margin).max(window.opens), ..*window };
            let mut whole = around.with(DurationSegment::new(aim, self.service), drives);
            // Segments know only hard windows. New time warp is taken for lateness, as far as that is allowed.
            let late = whole.time_warp.beyond(now.time_warp).min(most_late);
            whole.time_warp -= late;
            if let Some(rule) = &self.class.spec.break_rule
                && rule.is_due_between(now.duration, whole.duration)
            {
                whole.duration += rule.length;
            }
            self.added_for(whole) + stop.late_rate * late
        };
        stop.windows.iter().map(in_window).fold(Money::INFINITE, Money::min)
    }
}
