//! Vidal's duration segments: consecutive visits summed up in four numbers, so that two runs of visits
//! merge in constant time.
//!
//! A vehicle that comes too late for a window is taken to travel back in time to its close. The sum of
//! those jumps is the *time warp*. It is zero for a feasible run, and one miss is not counted again at
//! every later stop.

use crate::model::{Seconds, Window};

#[derive(Clone, Copy, Debug, Default)]
pub struct DurationSegment {
    /// Driving and work, without the waiting.
    pub busy: Seconds,
    /// The least that the run can have.
    pub time_warp: Seconds,
    /// When the run is over at the earliest.
    pub earliest_finish: Seconds,
    /// Starting any later adds to the time warp.
    pub latest_start: Seconds,
}

/// All that a duty's pay and its penalty for time depend on.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub duration: Seconds,
    pub time_warp: Seconds,
}

impl DurationSegment {
    /// Work that takes `busy`, and starts within `window`.
    #[inline]
    pub fn new(window: Window, busy: Seconds) -> Self {
        Self { busy, time_warp: Seconds::ZERO, earliest_finish: window.opens + busy, latest_start: window.closes }
    }

    #[inline]
    pub fn not_before(earliest: Seconds, busy: Seconds) -> Self {
        Self::new(Window { opens: earliest, closes: Seconds::UNLIMITED }, busy)
    }

    /// This run, then `drive`, then `next`.
    #[inline]
    pub fn merge(self, drive: Seconds, next: Self) -> Self {
        // Even the earliest arrival may be too late for `next`. The rest is warped away.
        let arrives = self.earliest_finish + drive;
        let starts = arrives.min(next.latest_start);
        let added_warp = arrives - starts;
        // From `starts`, `next` takes its busy time less its own warp, unless it has to wait anyway.
        let earliest_finish = (starts + next.busy - next.time_warp).max(next.earliest_finish);
        // The same backwards: from the latest arrival that adds no more warp, to the start of this run.
        let latest_arrival = next.latest_start + added_warp;
        let latest_start = (latest_arrival - drive - self.busy + self.time_warp).min(self.latest_start);
        Self {
            busy: self.busy + drive + next.busy,
            time_warp: self.time_warp + added_warp + next.time_warp,
            earliest_finish,
            latest_start,
        }
    }

    /// This run, and `next` at the same place.
    #[inline]
    pub fn append(self, next: Self) -> Self {
        self.merge(Seconds::ZERO, next)
    }

    /// The least that the run takes. If even its latest start leads to its earliest finish, it has to
    /// wait, and takes the time between the two. Warped time is worked all the same.
    #[inline]
    pub fn duration(self) -> Seconds {
        self.busy.max(self.earliest_finish + self.time_warp - self.latest_start)
    }

    /// The run as a whole duty.
    #[inline]
    pub fn extent(self) -> Extent {
        Extent { duration: self.duration(), time_warp: self.time_warp }
    }
}
