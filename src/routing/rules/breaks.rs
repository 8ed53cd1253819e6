//! `break_minutes`, `break_after_hours`, `break_after_driving_hours`, `max_breaks` and `break_window`: how long a
//! driver may work and drive at a stretch, and when the first break may start.
//!
//! A stretch runs from the start of the duty or the end of a break, to the next break or the end of the duty.
//! Each check returns the excess that is to be penalised.

use super::violation::{Report, Violation};
use crate::model::{BreakRule, Seconds, Stretch, Window};
use crate::routing::problem::class::VehicleClass;

#[inline]
pub fn check_break_start(window: Window, starts: Seconds, report: &mut impl Report) -> Seconds {
    report.excess(starts.beyond(window.closes), || Violation::BreakWindow { starts, latest: window.closes })
}

#[inline]
pub fn check_stretch(rule: &BreakRule, length: Seconds, report: &mut impl Report) -> Seconds {
    report.excess(length.beyond(rule.after), || Violation::StretchTooLong { length, limit: rule.after })
}

#[inline]
pub fn check_driving(rule: &BreakRule, driving: Seconds, report: &mut impl Report) -> Seconds {
    report
        .excess(driving.beyond(rule.after_driving), || Violation::DrivingTooLong { driving, limit: rule.after_driving })
}

impl BreakRule {
    /// The most that so many stretches come to.
    #[inline]
    pub fn longest(&self, stretches: usize) -> Stretch {
        Stretch {
            length: Seconds(self.after.0 * stretches as i64),
            driving: Seconds(self.after_driving.0 * stretches as i64),
        }
    }

    /// By how much `work` is too much for so many stretches.
    #[inline]
    pub fn excess(&self, work: Stretch, stretches: usize) -> Seconds {
        let longest = self.longest(stretches);
        work.length.beyond(longest.length) + work.driving.beyond(longest.driving)
    }

    /// The fewest breaks that `work` needs, or as many as there may be.
    #[inline]
    pub fn fewest_breaks(&self, work: Stretch) -> usize {
        (0..self.most).find(|&breaks| self.excess(work, breaks + 1) == Seconds::ZERO).unwrap_or(self.most)
    }

    /// Whether a duty that grows from `shorter` to `longer`, its breaks included, needs another for that.
    #[inline]
    pub fn is_due_between(&self, shorter: Seconds, longer: Seconds) -> bool {
        let longest_with = |breaks: i64| Seconds(self.after.0 + breaks * (self.length + self.after).0);
        (0..self.most as i64).map(longest_with).any(|longest| shorter <= longest && longest < longer)
    }

    /// When a break may start, after `taken` others.
    #[inline]
    pub fn window_after(&self, taken: usize) -> Window {
        if taken == 0 { self.window } else { Window::ALWAYS }
    }

    /// Whether the exact scheduler tries every way to take the breaks.
    #[inline]
    pub fn is_simple(&self) -> bool {
        self.most <= 1 && !self.limits_driving()
    }
}

impl VehicleClass {
    /// A duty of this length surely needs no break.
    #[inline]
    pub fn longest_without_a_break(&self) -> Seconds {
        let longest = |rule: &BreakRule| rule.after.min(rule.after_driving - rule.carried.driving);
        self.spec.break_rule.as_ref().map_or(Seconds::UNLIMITED, longest)
    }
}
