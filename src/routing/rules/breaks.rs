//! `break_minutes`, `break_after_hours` and `break_window`: how long a driver may work at a stretch, and
//! when a break may start.
//!
//! Each check returns the excess that is to be penalised.

use super::violation::{Report, Violation};
use crate::model::{Seconds, Window};
use crate::routing::problem::class::VehicleClass;

#[inline]
pub fn check_break_start(window: Window, starts: Seconds, report: &mut impl Report) -> Seconds {
    report.excess(starts.beyond(window.closes), || Violation::BreakWindow { starts, latest: window.closes })
}

/// A stretch runs from the start of the duty or the end of a break, to the next break or the end of the duty.
#[inline]
pub fn check_stretch(class: &VehicleClass, length: Seconds, report: &mut impl Report) -> Seconds {
    let limit = class.longest_stretch();
    report.excess(length.beyond(limit), || Violation::StretchTooLong { length, limit })
}

impl VehicleClass {
    #[inline]
    pub fn longest_stretch(&self) -> Seconds {
        self.spec.break_rule.map_or(Seconds::UNLIMITED, |rule| rule.after)
    }
}
