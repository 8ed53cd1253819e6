//! The running sums that a duty caches.

use std::ops::Range;

use derive_more::{Add, AddAssign, Sub};

use crate::model::{Load, Metres, Quantity, Seconds};
use crate::routing::problem::Problem;
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::problem::legs::Legs;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;

/// From the start of the duty until a position's work is done.
#[derive(Clone, Copy, Debug, Default, Add, AddAssign, Sub)]
pub struct RunningTotals {
    pub driven: Metres,
    pub delivered: Quantity,
}

impl RunningTotals {
    /// What one more visit adds.
    #[inline(always)]
    pub fn of_visit(problem: &Problem, legs: &Legs, from: Node, node: Node) -> Self {
        Self { driven: legs.distance(from, node), delivered: problem.stop(node).deliver.units() }
    }
}

/// One trip of a duty.
#[derive(Clone, Copy, Debug)]
pub struct TripSums {
    /// The positions of the base at either end.
    pub loads_at: usize,
    pub returns_at: usize,
    pub(in crate::routing) delivered: Load,
    pub(super) collected: Load,
    pub(in crate::routing) peak: Load,
    pub(super) ready: Seconds,
}

impl TripSums {
    pub(super) fn starting_at(loads_at: usize) -> Self {
        Self {
            loads_at,
            returns_at: loads_at,
            delivered: Load::ZERO,
            collected: Load::ZERO,
            peak: Load::ZERO,
            ready: Seconds::ZERO,
        }
    }

    /// The positions of its stops.
    #[inline]
    pub fn stop_positions(&self) -> Range<usize> {
        self.loads_at + 1..self.returns_at
    }

    /// Leaves `peak` as it is without empties.
    #[inline]
    pub(super) fn add(&mut self, stop: &Stop) {
        self.delivered += stop.deliver;
        self.collected += stop.collect;
        self.ready = self.ready.max(stop.ready);
        self.peak = self.delivered;
    }
}

/// The most on board within the trip, up to and from the leg that leaves a position. A stop put on that leg
/// adds its fulls to the first, and its empties to the second.
#[derive(Clone, Copy, Debug, Default)]
pub struct Peaks {
    pub before: Load,
    pub after: Load,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct TimeSums {
    /// From the start of the duty until this position's work is done.
    pub prefix: DurationSegment,
    /// From arriving here to the end of the duty.
    pub suffix: DurationSegment,
    /// The leg that leads here.
    pub drive: Seconds,
}

/// Brings prefixes and suffixes up to date, given each position's `work` and drive. The prefixes before
/// `changed` and the suffixes after it still hold.
#[inline]
pub fn sum_times(
    times: &mut [TimeSums],
    class: &VehicleClass,
    changed: Range<usize>,
    work: impl Fn(usize) -> DurationSegment,
) {
    let outside = TimeSums { prefix: class.on_shift(), suffix: class.on_shift(), drive: Seconds::ZERO };

    let mut prefix = changed.start.checked_sub(1).map_or(outside, |at| times[at]).prefix;
    for (at, sums) in (changed.start..).zip(&mut times[changed.start..]) {
        prefix = prefix.merge(sums.drive, work(at));
        sums.prefix = prefix;
    }
    times[times.len() - 1].prefix = prefix.append(outside.suffix);

    let TimeSums { mut suffix, mut drive, .. } = times.get(changed.end).copied().unwrap_or(outside);
    for (at, sums) in times[..changed.end].iter_mut().enumerate().rev() {
        suffix = work(at).merge(drive, suffix);
        sums.suffix = suffix;
        drive = sums.drive;
    }
}
