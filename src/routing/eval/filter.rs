//! The least that a stop can cost in each gap of a trip, four gaps at a time.
//!
//! Nearly every gap is hopeless, and this shows it without a branch. The sums are in single precision
//! and only ever rule gaps out; what passes is priced in whole numbers. Vectors of four exist on every
//! 64-bit processor, so no PC needs another build.

use wide::{f32x4, f64x2, i32x4};

use super::duty::{Duty, TripSums};
use super::evaluator::Penalties;
use super::filter_cache::{FilterCache, Gaps, LANES, LENIENCE, Room, Slack, measures};
use crate::model::{Metres, Money, Seconds};
use crate::routing::problem::Stop;
use crate::routing::problem::legs::{Cell, Spokes};

/// A detour and its gap sort as one number, with this many bits for the gap.
const GAP_BITS: u32 = 24;

/// One stop, ready to be held against any number of trips.
pub(in crate::routing) struct InsertionFilter<'a, S> {
    spokes: &'a S,
    deliver: f64x2,
    collect: f64x2,
    overload_prices: f64x2,
    /// `None` on a day when time does not matter.
    hours: Option<Hours>,
    bounds: &'a mut Bounds,
}

/// Scratch space, kept from one sieve to the next.
#[derive(Default)]
pub(in crate::routing) struct Bounds(Vec<f32x4>);

struct Hours {
    opens: f32x4,
    closes: f32x4,
    service: f32x4,
    grace: f32x4,
    fine: f32x4,
}

impl<'a, S: Spokes> InsertionFilter<'a, S> {
    #[inline]
    pub fn new(stop: &Stop, spokes: &'a S, penalties: &Penalties, is_timed: bool, bounds: &'a mut Bounds) -> Self {
        let all = |time: Seconds| f32x4::splat(time.0 as f32);
        let hours = is_timed.then(|| Hours {
            opens: all(stop.hull().opens),
            closes: all(stop.hull().closes) * LENIENCE,
            service: all(stop.service),
            grace: all(stop.max_late),
            fine: f32x4::splat(penalties.time.each as f32),
        });
        let (deliver, collect) = (measures(stop.deliver), measures(stop.collect));
        let overload_prices = f64x2::new([penalties.units.each, penalties.weight.each]);
        Self { spokes, deliver, collect, overload_prices, hours, bounds }
    }

    /// Has `price` look at each gap of a duty that may cost less than `limit`. It is given the trip, the
    /// legs before the gap on that trip and the least charge for overload, and returns the limit from then on.
    #[inline]
    pub fn sift(&mut self, duty: &Duty, mut limit: Money, mut price: impl FnMut(usize, usize, Money) -> Money) {
        let filter_cache = &duty.filter_cache;
        for (trip, room) in filter_cache.trips.iter().enumerate() {
            let lack = (self.deliver - room.to_deliver).fast_max(self.collect - room.to_collect).fast_max(f64x2::ZERO);
            let overload = Money((lack * self.overload_prices).reduce_add());
            if overload >= limit {
                continue;
            }
            let within = limit - overload;
            let price = |offset| {
                limit = price(trip, offset, overload);
                limit - overload
            };
            match &self.hours {
                Some(hours) => hours.sift(self.spokes, filter_cache, room, self.bounds, within, price),
                None => self.sift_plain(duty, &duty.trips[trip], within, price),
            }
        }
    }

    /// From the shortest detour up. With so little to work out for a gap, vectors do not pay.
    #[inline]
    fn sift_plain(&self, duty: &Duty, trip: &TripSums, mut limit: Money, mut price: impl FnMut(usize) -> Money) {
        let positions = trip.loads_at..trip.returns_at + 1;
        let (nodes, driven) = (&duty.nodes[positions.clone()], &duty.so_far[positions]);
        let keys = || {
            (1..nodes.len()).map(|to| {
                let detour = self.spokes.via(nodes[to - 1], nodes[to]).0 - (driven[to] - driven[to - 1]).driven;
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

impl Hours {
    /// The most promising gap is priced first, which usually rules out all others.
    #[inline]
    fn sift(
        &self,
        spokes: &impl Spokes,
        filter_cache: &FilterCache,
        room: &Room,
        Bounds(bounds): &mut Bounds,
        limit: Money,
        mut price: impl FnMut(usize) -> Money,
    ) {
        let (gaps, per_metre) =
            (&filter_cache.gaps[room.first..][..room.count], filter_cache.distance_rate.each as f32);
        if bounds.len() < gaps.len() {
            bounds.resize(gaps.len(), f32x4::ZERO);
        }
        let bounds = &mut bounds[..gaps.len()];
        let (mut lowest, mut lowest_at, mut offsets) =
            (f32x4::splat(f32::INFINITY), i32x4::ZERO, i32x4::new([0, 1, 2, 3]));
        for (gaps, bound) in gaps.iter().zip(bounds.iter_mut()) {
            let into = std::array::from_fn(|lane| spokes.inward(gaps.ends[lane]));
            let out = std::array::from_fn(|lane| spokes.outward(gaps.ends[lane + 1]));
            let ([metres_in, there], [metres_out, onwards]) = (lanes_of(into), lanes_of(out));
            // Where driving is free, a lane past the end is not a number, and so below no limit either.
            *bound = (metres_in + metres_out - f32x4::new(gaps.metres)) * per_metre
                + self.least_price(gaps, &filter_cache.slack, there, onwards);
            let is_lower = bound.simd_lt(lowest);
            (lowest, lowest_at) =
                (is_lower.select(*bound, lowest), is_lower.to_bits().cast_signed().select(offsets, lowest_at));
            offsets += i32x4::splat(LANES as i32);
        }
        if lowest.simd_lt(f32x4::splat(limit.0 as f32)).none() {
            return;
        }
        let least = lowest.to_array().into_iter().fold(f32::INFINITY, |a, b| if b < a { b } else { a });
        let lane = lowest.simd_eq(f32x4::splat(least)).to_bitmask().trailing_zeros() as usize;
        let first = lowest_at.to_array()[lane % LANES] as usize;
        let mut limit = price(first);
        for (index, bound) in bounds.iter().enumerate() {
            let mut hopeful = bound.simd_lt(f32x4::splat(limit.0 as f32)).to_bitmask();
            hopeful &= !(u32::from(index == first / LANES) << (first % LANES));
            while hopeful != 0 {
                limit = price(index * LANES + hopeful.trailing_zeros() as usize);
                hopeful &= (hopeful - 1) & bound.simd_lt(f32x4::splat(limit.0 as f32)).to_bitmask();
            }
        }
    }

    #[inline]
    fn least_price(&self, gaps: &Gaps, slack: &Slack, there: f32x4, onwards: f32x4) -> f32x4 {
        let beyond = |value: f32x4, limit: f32x4| (value - limit).fast_max(f32x4::ZERO);
        let [leaves, seconds, due] = [gaps.leaves, gaps.seconds, gaps.due].map(f32x4::new);
        // A duty that is late already is charged only for being later.
        let due = (due + self.grace).fast_max(leaves + seconds) * LENIENCE;
        let (starts, onwards) = ((leaves + there).fast_max(self.opens), self.service + onwards);
        let missed = beyond(starts, self.closes) + beyond(starts.fast_min(self.closes) + onwards, due);
        let work = there + onwards - seconds;
        let work_beyond = |slack: f32| beyond(work, f32x4::splat(slack));
        work_beyond(slack.unpaid) * slack.pay
            + work_beyond(slack.before_overtime) * slack.premium
            + (work_beyond(slack.before_limit) + missed) * self.fine
    }
}

/// Metres and seconds. A cell too large for a signed number turns negative, which only weakens the bound.
#[inline]
fn lanes_of(cells: [Cell; LANES]) -> [f32x4; 2] {
    let pair = |a: Cell, b: Cell| {
        f32x4::from_i32x4(i32x4::new([a.metres, a.seconds, b.metres, b.seconds].map(u32::cast_signed))).to_array()
    };
    let (low, high) = (pair(cells[0], cells[1]), pair(cells[2], cells[3]));
    [f32x4::new([low[0], low[2], high[0], high[2]]), f32x4::new([low[1], low[3], high[1], high[3]])]
}
