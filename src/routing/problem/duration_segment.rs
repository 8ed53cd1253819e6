//! Time segments after Vidal: a run of visits summed up in four numbers, so that two runs join in constant time.

use super::{Stop, VehicleClass};
use crate::model::{Seconds, Window};

#[derive(Clone, Copy, Debug, Default)]
pub struct DurationSegment {
    /// Driving and work, without the waiting.
    pub busy: Seconds,
    /// By how much the run must miss its windows. The clock is wound back by each miss.
    pub warp: Seconds,
    pub earliest_finish: Seconds,
    /// Starting any later adds to the warp.
    pub latest_start: Seconds,
}

impl DurationSegment {
    #[inline]
    pub fn new(window: Window, busy: Seconds) -> Self {
        Self { busy, warp: Seconds::ZERO, earliest_finish: window.opens + busy, latest_start: window.closes }
    }

    #[inline]
    pub fn not_before(earliest: Seconds, busy: Seconds) -> Self {
        Self::new(Window { opens: earliest, closes: Seconds::UNLIMITED }, busy)
    }

    #[inline]
    pub fn serving(stop: &Stop) -> Self {
        Self::new(stop.windows[0], stop.service)
    }

    /// An instant within the shift: a duty begins and ends with one.
    #[inline]
    pub fn on_shift(class: &VehicleClass) -> Self {
        Self::new(class.spec.shift, Seconds::ZERO)
    }

    /// This run, then `drive`, then `next`.
    #[inline]
    pub fn then(self, drive: Seconds, next: Self) -> Self {
        let arrives = self.earliest_finish + drive;
        let starts = arrives.min(next.latest_start);
        let missed = arrives - starts;
        Self {
            busy: self.busy + drive + next.busy,
            warp: self.warp + missed + next.warp,
            earliest_finish: (starts + next.busy - next.warp).max(next.earliest_finish),
            latest_start: (next.latest_start + missed + self.warp - drive - self.busy).min(self.latest_start),
        }
    }

    /// This run and at once the next.
    #[inline]
    pub fn and(self, next: Self) -> Self {
        self.then(Seconds::ZERO, next)
    }

    /// The least that the run takes, unavoidable waiting included.
    #[inline]
    pub fn duration(self) -> Seconds {
        self.busy.max(self.earliest_finish + self.warp - self.latest_start)
    }

    /// The run as a whole duty.
    #[inline]
    pub fn extent(self) -> Extent {
        Extent { duration: self.duration(), warp: self.warp }
    }
}

/// All that a duty's pay and charges depend on.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub duration: Seconds,
    pub warp: Seconds,
}

impl Extent {
    /// By how much it breaks windows and the duty limit.
    #[inline]
    pub fn overrun(self, class: &VehicleClass) -> Seconds {
        self.warp + self.duration.beyond(class.longest_duty())
    }
}
