//! A duty as the [filter](super::filter) sees it: the few numbers that bound an insertion, laid out for vectors.

use wide::f64x2;

use super::sums::{RunningTotals, TimeSums, TripSums};
use crate::model::{Load, MEASURES, Metres, Rate, Seconds};
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::problem::node::Node;

pub const LANES: usize = 4;
/// Limits are stretched by this factor, so that rounding never makes a feasible gap look late.
pub const ROUNDING_SLACK: f32 = 1.0 + 1e-6;

/// A value for each measure of a load, two to a vector. Doubles hold a load exactly.
pub type MeasurePairs = [f64x2; MEASURES.div_ceil(2)];

#[inline]
pub fn in_pairs(value: impl Fn(usize) -> f64) -> MeasurePairs {
    let lane = |measure: usize| if measure < MEASURES { value(measure) } else { 0.0 };
    std::array::from_fn(|pair| f64x2::new([lane(2 * pair), lane(2 * pair + 1)]))
}

#[inline]
pub fn load_in_pairs(load: Load) -> MeasurePairs {
    in_pairs(|measure| load.measures()[measure] as f64)
}

#[derive(Debug, Default)]
pub struct FilterCache {
    pub trips: Vec<TripRoom>,
    /// Each trip begins a new element.
    pub gaps: Vec<Gaps>,
    pub distance_rate: Rate<Metres>,
    pub slack: TimeSlack,
}

/// What a trip can still deliver, and still collect, without more overload.
#[derive(Clone, Copy, Debug)]
pub struct TripRoom {
    pub to_deliver: MeasurePairs,
    pub to_collect: MeasurePairs,
    /// Its elements of [`FilterCache::gaps`].
    pub first: usize,
    pub count: usize,
}

/// Four consecutive legs. Those past the end of their trip have a length of minus infinity, so that the
/// detour into them is infinite.
#[derive(Clone, Copy, Debug)]
pub struct Gaps {
    /// [`Node::index`] of the ends of the legs.
    pub ends: [u32; LANES + 1],
    pub metres: [f32; LANES],
    pub seconds: [f32; LANES],
    /// The earliest that the leg can begin, and the latest that it may end.
    pub leaves: [f32; LANES],
    pub due: [f32; LANES],
}

/// How many more seconds of work a duty can take before each price sets in.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeSlack {
    /// Waiting, which is paid already.
    pub before_pay: f32,
    pub pay_rate: f32,
    pub before_overtime: f32,
    /// On top of `pay_rate`.
    pub overtime_premium: f32,
    pub before_limit: f32,
}

impl FilterCache {
    pub fn copy_from(&mut self, other: &Self) {
        self.trips.clone_from(&other.trips);
        self.gaps.clone_from(&other.gaps);
        self.distance_rate = other.distance_rate;
        self.slack = other.slack;
    }

    /// `times` is empty on a day when time does not matter, and then so are the gaps.
    pub fn fill(
        &mut self,
        class: &VehicleClass,
        nodes: &[Node],
        totals: &[RunningTotals],
        times: &[TimeSums],
        trips: &[TripSums],
    ) {
        self.distance_rate = class.distance_price;
        if let Some(end) = times.last() {
            self.slack = TimeSlack::of(class, end.prefix);
        }
        self.trips.clear();
        self.gaps.clear();
        for trip in trips {
            let ceiling = trip.peak.max(class.spec.capacity);
            self.trips.push(TripRoom {
                to_deliver: load_in_pairs(ceiling - trip.delivered),
                to_collect: load_in_pairs(ceiling - trip.collected),
                first: self.gaps.len(),
                count: (trip.returns_at - trip.loads_at).div_ceil(LANES),
            });
            if !times.is_empty() {
                let positions = trip.loads_at..trip.returns_at + 1;
                self.push_gaps(&nodes[positions.clone()], &totals[positions.clone()], &times[positions]);
            }
        }
    }

    #[inline]
    fn push_gaps(&mut self, nodes: &[Node], totals: &[RunningTotals], times: &[TimeSums]) {
        let legs = nodes.len() - 1;
        for first in (0..legs).step_by(LANES) {
            let mut gaps = Gaps::PAST_THE_END;
            gaps.ends[0] = nodes[first].index() as u32;
            for lane in 0..LANES {
                let (from, to) = (first + lane, first + lane + 1);
                if to <= legs {
                    gaps.ends[lane + 1] = nodes[to].index() as u32;
                    gaps.metres[lane] = (totals[to] - totals[from]).driven.0 as f32;
                    gaps.seconds[lane] = times[to].drive.0 as f32;
                    gaps.leaves[lane] = times[from].prefix.earliest_finish.0 as f32;
                    gaps.due[lane] = times[to].suffix.latest_start.0 as f32;
                }
            }
            self.gaps.push(gaps);
        }
    }
}

impl Gaps {
    const PAST_THE_END: Self = Self {
        ends: [0; LANES + 1],
        metres: [f32::NEG_INFINITY; LANES],
        seconds: [0.0; LANES],
        leaves: [0.0; LANES],
        due: [0.0; LANES],
    };
}

impl TimeSlack {
    #[inline]
    fn of(class: &VehicleClass, whole: DurationSegment) -> Self {
        let (pay_rate, duration) = (class.lowest_pay_rate().each, whole.duration());
        let before = |limit: Seconds| limit.max(duration).0 as f32 * ROUNDING_SLACK - whole.busy.0 as f32;
        Self {
            before_pay: (duration - whole.busy).0 as f32,
            pay_rate: (pay_rate + 2.0 * class.balance_price * duration.0 as f64) as f32,
            before_overtime: before(class.spec.normal_duty),
            overtime_premium: (class.spec.overtime_rate.each - pay_rate) as f32,
            before_limit: before(class.longest_duty()),
        }
    }
}
