//! A duty as the [sieve](super::sieve) sees it: the few numbers that bound an insertion, laid out for vectors.

use wide::f64x2;

use super::duty::{Clock, SoFar, TripSums};
use crate::model::{Load, Metres, Rate, Seconds};
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::problem::{DEPOT, Node, VehicleClass};

pub(in crate::routing) const LANES: usize = 4;
/// Limits are stretched by this, so that rounding never makes a feasible gap look late.
pub(in crate::routing) const LENIENCE: f32 = 1.0 + 1e-6;

#[derive(Debug, Default)]
pub(in crate::routing) struct FilterCache {
    pub trips: Vec<Room>,
    /// Each trip begins a new element.
    pub gaps: Vec<Gaps>,
    pub distance_rate: Rate<Metres>,
    pub slack: Slack,
}

/// What a trip can still deliver, and still collect, without more overload.
#[derive(Clone, Copy, Debug)]
pub(in crate::routing) struct Room {
    pub to_deliver: f64x2,
    pub to_collect: f64x2,
    /// Its stretch of the outline's gaps.
    pub first: usize,
    pub count: usize,
}

/// Units and weight. Doubles hold them exactly.
#[inline]
pub(in crate::routing) fn measures(load: Load) -> f64x2 {
    f64x2::new([load.units.0 as f64, load.weight.0 as f64])
}

/// Four consecutive legs. Those past the end of their trip have a length of minus infinity.
#[derive(Clone, Copy, Debug)]
pub(in crate::routing) struct Gaps {
    pub ends: [Node; LANES + 1],
    pub metres: [f32; LANES],
    pub seconds: [f32; LANES],
    /// The earliest that the leg can begin, and the latest that it may end.
    pub leaves: [f32; LANES],
    pub due: [f32; LANES],
}

/// How much more work a duty can take before each price sets in.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::routing) struct Slack {
    pub unpaid: f32,
    pub pay: f32,
    pub before_overtime: f32,
    pub premium: f32,
    pub before_limit: f32,
}

impl FilterCache {
    pub fn copy_from(&mut self, other: &Self) {
        self.trips.clone_from(&other.trips);
        self.gaps.clone_from(&other.gaps);
        (self.distance_rate, self.slack) = (other.distance_rate, other.slack);
    }

    /// `clocks` is empty on a day when time does not matter.
    pub fn draw(
        &mut self,
        class: &VehicleClass,
        nodes: &[Node],
        driven: &[SoFar],
        clocks: &[Clock],
        trips: &[TripSums],
    ) {
        self.distance_rate = class.spec.distance_rate;
        if let Some(end) = clocks.last() {
            self.slack = Slack::of(class, end.before);
        }
        self.trips.clear();
        self.gaps.clear();
        for trip in trips {
            let ceiling = measures(trip.peak).fast_max(measures(class.spec.capacity));
            self.trips.push(Room {
                to_deliver: ceiling - measures(trip.delivered),
                to_collect: ceiling - measures(trip.collected),
                first: self.gaps.len(),
                count: (trip.returns_at - trip.loads_at).div_ceil(LANES),
            });
            if clocks.is_empty() {
                continue;
            }
            let positions = trip.loads_at..trip.returns_at + 1;
            let (nodes, driven, clocks) = (&nodes[positions.clone()], &driven[positions.clone()], &clocks[positions]);
            let legs = nodes.len() - 1;
            for first in (0..legs).step_by(LANES) {
                let mut gaps = Gaps::PAST_THE_END;
                gaps.ends[0] = nodes[first];
                for lane in 0..LANES {
                    let (from, to) = (first + lane, first + lane + 1);
                    if to <= legs {
                        gaps.ends[lane + 1] = nodes[to];
                        gaps.metres[lane] = (driven[to] - driven[from]).driven.0 as f32;
                        gaps.seconds[lane] = clocks[to].drive.0 as f32;
                        gaps.leaves[lane] = clocks[from].before.earliest_finish.0 as f32;
                        gaps.due[lane] = clocks[to].after.latest_start.0 as f32;
                    }
                }
                self.gaps.push(gaps);
            }
        }
    }
}

impl Gaps {
    const PAST_THE_END: Self = Self {
        ends: [DEPOT; LANES + 1],
        metres: [f32::NEG_INFINITY; LANES],
        seconds: [0.0; LANES],
        leaves: [0.0; LANES],
        due: [0.0; LANES],
    };
}

impl Slack {
    #[inline]
    fn of(class: &VehicleClass, whole: DurationSegment) -> Self {
        let (pay, duration) = (class.lowest_pay_rate().each, whole.duration());
        let before = |limit: Seconds| limit.max(duration).0 as f32 * LENIENCE - whole.busy.0 as f32;
        Self {
            unpaid: (duration - whole.busy).0 as f32,
            pay: pay as f32,
            before_overtime: before(class.spec.normal_duty),
            premium: (class.spec.overtime_rate.each - pay) as f32,
            before_limit: before(class.longest_duty()),
        }
    }
}
