//! Vidal's time segments: a run of visits summed up in four numbers, so that two runs join in constant time.

use super::problem::{Kind, Stop};
use crate::model::{Seconds, Window};

#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    /// The least that the run takes, unavoidable waiting included.
    pub duration: Seconds,
    /// By how much it must miss its windows.
    pub warp: Seconds,
    /// Starting between these achieves both.
    pub earliest: Seconds,
    pub latest: Seconds,
}

impl Span {
    #[inline]
    pub fn new(window: Window, duration: Seconds) -> Self {
        Self { duration, warp: Seconds::ZERO, earliest: window.opens, latest: window.closes }
    }

    #[inline]
    pub fn not_before(earliest: Seconds, duration: Seconds) -> Self {
        Self::new(Window { opens: earliest, closes: Seconds::UNLIMITED }, duration)
    }

    #[inline]
    pub fn serving(stop: &Stop) -> Self {
        Self::new(stop.windows[0], stop.service)
    }

    /// An instant within the shift: a duty begins and ends with one.
    #[inline]
    pub fn on_shift(kind: &Kind) -> Self {
        Self::new(kind.spec.shift, Seconds::ZERO)
    }

    /// This run, then `drive`, then `next`.
    #[inline]
    pub fn then(self, drive: Seconds, next: Self) -> Self {
        let lead = self.duration - self.warp + drive;
        let wait = (next.earliest - lead).beyond(self.latest);
        let warp = (self.earliest + lead).beyond(next.latest);
        Self {
            duration: self.duration + drive + wait + next.duration,
            warp: self.warp + warp + next.warp,
            earliest: (next.earliest - lead).max(self.earliest) - wait,
            latest: (next.latest - lead).min(self.latest) + warp,
        }
    }

    /// This run and at once the next.
    #[inline]
    pub fn and(self, next: Self) -> Self {
        self.then(Seconds::ZERO, next)
    }

    #[inline]
    pub fn earliest_finish(self) -> Seconds {
        self.earliest + self.duration - self.warp
    }

    /// As a whole duty, by how much it breaks windows and the duty limit.
    #[inline]
    pub fn overrun(self, kind: &Kind) -> Seconds {
        self.warp + self.duration.beyond(kind.longest_duty())
    }
}
