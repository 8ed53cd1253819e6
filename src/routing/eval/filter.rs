//! A lower bound on what a stop costs in each gap of a trip, four gaps at a time.
//!
//! Nearly every gap is too dear, and this shows it without a branch. The sums are in single precision
//! and only ever rule gaps out; what passes is priced in whole numbers. Vectors of four exist on every
//! 64-bit processor, so no PC needs another build.

use wide::{f32x4, f64x2, i32x4};

use super::duty::Duty;
use super::evaluation::{Penalties, TIME};
use super::filter_cache::{
    FilterCache, Gaps, LANES, MeasurePairs, ROUNDING_SLACK, TimeSlack, TripRoom, in_pairs, load_in_pairs,
};
use super::sums::TripSums;
use crate::model::{Metres, Money, Seconds};
use crate::routing::params::STEEPEST_OVERLOAD;
use crate::routing::problem::Problem;
use crate::routing::problem::legs::{PackedLeg, StopLegs};
use crate::routing::problem::stop::Stop;

/// A detour and its gap sort as one number, whose low bits are the gap.
const GAP_BITS: u32 = 24;

/// One stop, ready to be held against any number of trips.
pub struct InsertionFilter<'a, L> {
    legs: &'a L,
    deliver: MeasurePairs,
    collect: MeasurePairs,
    overload_penalties: MeasurePairs,
    overload_growth: MeasurePairs,
    /// `None` on a day when time does not matter.
    times: Option<StopTimes>,
    bounds: &'a mut Bounds,
}

/// Scratch space, kept from one filter to the next.
#[derive(Default)]
pub struct Bounds(Vec<f32x4>);

/// The same in every lane.
struct StopTimes {
    opens: f32x4,
    closes: f32x4,
    service: f32x4,
    max_late: f32x4,
    penalty: f32x4,
}

impl<'a, L: StopLegs> InsertionFilter<'a, L> {
    #[inline]
    pub fn new(
        problem: &Problem,
        stop: &Stop,
        legs: &'a L,
        penalties: &Penalties,
        service: Seconds,
        bounds: &'a mut Bounds,
    ) -> Self {
        let splat = |time: Seconds| f32x4::splat(time.0 as f32);
        let times = problem.is_timed().then(|| StopTimes {
            opens: splat(stop.window_hull().opens),
            closes: splat(stop.window_hull().closes) * ROUNDING_SLACK,
            service: splat(service),
            max_late: splat(stop.max_late),
            penalty: f32x4::splat(penalties.0[TIME] as f32),
        });
        Self {
            legs,
            deliver: load_in_pairs(stop.deliver),
            collect: load_in_pairs(stop.collect),
            overload_penalties: in_pairs(|measure| penalties.0[measure]),
            overload_growth: in_pairs(|measure| problem.overload_curve.growth[measure]),
            times,
            bounds,
        }
    }

    /// Calls `price` for each gap that may cost less than `limit`, with the trip, the position before the gap
    /// and the least penalty for overload. `price` returns the limit from then on.
    #[inline]
    pub fn for_each_promising_gap(
        &mut self,
        duty: &Duty,
        mut limit: Money,
        mut price: impl FnMut(&TripSums, usize, Money) -> Money,
    ) {
        let cache = &duty.filter_cache;
        for (index, room) in cache.trips.iter().enumerate() {
            let overload = self.least_overload_penalty(room) * duty.overload_weight;
            if overload >= limit {
                continue;
            }
            let within = limit - overload;
            let price = |gap: usize| {
                let trip = &duty.trips[index];
                limit = price(trip, trip.loads_at + gap, overload);
                limit - overload
            };
            match &self.times {
                Some(times) => times.filter(self.legs, cache, room, self.bounds, within, price),
                None => self.filter_by_detour(duty, &duty.trips[index], within, price),
            }
        }
    }

    /// Wherever the stop goes, the trip leaves with its fulls and returns with its empties.
    #[inline]
    fn least_overload_penalty(&self, room: &TripRoom) -> Money {
        let penalty = |pair: usize| {
            let (out, back) = (self.deliver[pair] - room.to_deliver[pair], self.collect[pair] - room.to_collect[pair]);
            let overload = out.fast_max(back).fast_max(f64x2::ZERO);
            let factor = (f64x2::ONE + self.overload_growth[pair] * overload).fast_min(f64x2::splat(STEEPEST_OVERLOAD));
            (overload * factor * self.overload_penalties[pair]).reduce_add()
        };
        Money((0..self.deliver.len()).map(penalty).sum())
    }

    /// From the shortest detour up. With so little to work out for a gap, vectors do not pay. Nor does
    /// sorting, as the first gap nearly always settles it.
    #[inline]
    fn filter_by_detour(&self, duty: &Duty, trip: &TripSums, mut limit: Money, mut price: impl FnMut(usize) -> Money) {
        let positions = trip.loads_at..trip.returns_at + 1;
        let (nodes, totals) = (&duty.nodes[positions.clone()], &duty.totals[positions]);
        let keys = || {
            (1..nodes.len()).map(|to| {
                let detour = self.legs.via(nodes[to - 1], nodes[to]).0 - (totals[to] - totals[to - 1]).driven;
                detour.0 << GAP_BITS | (to - 1) as i64
            })
        };
        let mut key = keys().fold(i64::MAX, i64::min);
        loop {
            let least = duty.filter_cache.distance_rate * Metres(key >> GAP_BITS);
            if least >= limit || key == i64::MAX {
                return;
            }
            limit = price((key & ((1 << GAP_BITS) - 1)) as usize);
            if least >= limit - Money::NOISE {
                return;
            }
            key = keys().map(|other| if other > key { other } else { i64::MAX }).fold(i64::MAX, i64::min);
        }
    }
}

impl StopTimes {
    /// The most promising gap is priced first, which usually rules out all others.
    #[inline]
    fn filter(
        &self,
        legs: &impl StopLegs,
        cache: &FilterCache,
        room: &TripRoom,
        Bounds(bounds): &mut Bounds,
        limit: Money,
        mut price: impl FnMut(usize) -> Money,
    ) {
        let gaps = &cache.gaps[room.first..][..room.count];
        let per_metre = cache.distance_rate.each as f32;
        if bounds.len() < gaps.len() {
            bounds.resize(gaps.len(), f32x4::ZERO);
        }
        let bounds = &mut bounds[..gaps.len()];

        // Bound every gap. Each lane keeps its lowest bound, and which gap that was.
        let (mut lowest, mut lowest_at) = (f32x4::splat(f32::INFINITY), i32x4::ZERO);
        let mut numbers = i32x4::new([0, 1, 2, 3]);
        for (gaps, bound) in gaps.iter().zip(bounds.iter_mut()) {
            let into = std::array::from_fn(|lane| legs.inward(gaps.ends[lane] as usize));
            let out = std::array::from_fn(|lane| legs.outward(gaps.ends[lane + 1] as usize));
            let ([metres_in, there], [metres_out, onwards]) = (metres_and_seconds(into), metres_and_seconds(out));
            // Where driving is free, a lane past the end is not a number, and so below no limit either.
            let detour = metres_in + metres_out - f32x4::new(gaps.metres);
            *bound = detour * per_metre + self.least_time_price(gaps, &cache.slack, there, onwards);
            let is_lower = bound.simd_lt(lowest);
            lowest = is_lower.select(*bound, lowest);
            lowest_at = is_lower.to_bits().cast_signed().select(numbers, lowest_at);
            numbers += i32x4::splat(LANES as i32);
        }
        if lowest.simd_lt(f32x4::splat(limit.0 as f32)).none() {
            return;
        }

        let least = lowest.to_array().into_iter().fold(f32::INFINITY, |a, b| if b < a { b } else { a });
        let lane = lowest.simd_eq(f32x4::splat(least)).to_bitmask().trailing_zeros() as usize;
        let first = lowest_at.to_array()[lane % LANES] as usize;
        let mut limit = price(first);

        // Then every other gap whose bound is still below the limit. `open` has a bit for each such lane.
        for (index, bound) in bounds.iter().enumerate() {
            let below = |limit: Money| bound.simd_lt(f32x4::splat(limit.0 as f32)).to_bitmask();
            let priced = u32::from(index == first / LANES) << (first % LANES);
            let mut open = below(limit) & !priced;
            while open != 0 {
                limit = price(index * LANES + open.trailing_zeros() as usize);
                open &= (open - 1) & below(limit);
            }
        }
    }

    /// The pay for the added work, and the penalty for the time warp and the excess duty that it must cause.
    #[inline]
    fn least_time_price(&self, gaps: &Gaps, slack: &TimeSlack, there: f32x4, onwards: f32x4) -> f32x4 {
        let beyond = |value: f32x4, limit: f32x4| (value - limit).fast_max(f32x4::ZERO);
        let [leaves, seconds, due] = [gaps.leaves, gaps.seconds, gaps.due].map(f32x4::new);
        // A duty that is late already is penalised only for being later.
        let due = (due + self.max_late).fast_max(leaves + seconds) * ROUNDING_SLACK;
        let starts = (leaves + there).fast_max(self.opens);
        let until_next = self.service + onwards;
        let time_warp = beyond(starts, self.closes) + beyond(starts.fast_min(self.closes) + until_next, due);
        let added_work = there + until_next - seconds;
        let work_beyond = |slack: f32| beyond(added_work, f32x4::splat(slack));
        work_beyond(slack.before_pay) * slack.pay_rate
            + work_beyond(slack.before_overtime) * slack.overtime_premium
            + (work_beyond(slack.before_limit) + time_warp) * self.penalty
    }
}

/// A leg too large for a signed number turns negative, which only weakens the bound.
#[inline]
fn metres_and_seconds(legs: [PackedLeg; LANES]) -> [f32x4; 2] {
    let pair = |a: PackedLeg, b: PackedLeg| {
        f32x4::from_i32x4(i32x4::new([a.metres, a.seconds, b.metres, b.seconds].map(u32::cast_signed))).to_array()
    };
    let (low, high) = (pair(legs[0], legs[1]), pair(legs[2], legs[3]));
    [f32x4::new([low[0], low[2], high[0], high[2]]), f32x4::new([low[1], low[3], high[1], high[3]])]
}
