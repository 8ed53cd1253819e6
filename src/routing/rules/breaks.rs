//! `break_minutes`, `break_after_hours` and `break_window`: how long a driver may work at a stretch, and
//! when a break may start.
//!
//! Each check returns the excess that is to be penalised.

use super::violation::{Report, Violation};
use crate::model::{BreakRule, Seconds, Window};

/// When the `nth` break of a duty may start, counted from 0. Only the first has a window.
pub fn window_of(rule: BreakRule, nth: usize) -> Window {
    if nth == 0 { rule.window } else { Window::ALWAYS }
}

#[inline]
pub fn check_break_start(window: Window, starts: Seconds, report: &mut impl Report) -> Seconds {
    report.excess(starts.beyond(window.closes), || Violation::BreakWindow { starts, latest: window.closes })
}

/// A stretch runs from the start of the duty or the end of a break, to the next break or the end of the duty.
#[inline]
pub fn check_stretch(rule: BreakRule, length: Seconds, report: &mut impl Report) -> Seconds {
    report.excess(length.beyond(rule.after), || Violation::StretchTooLong { length, limit: rule.after })
}
