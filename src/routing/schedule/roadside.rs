//! Where within a leg a break is worth trying. Any second of it could have one, so only a few are tried.

use itertools::Itertools;

use crate::model::{BreakRule, Seconds, Stretch, Window};

/// One leg, in a timetable that has no break on it or after it.
pub(super) struct LegSetting {
    pub driven: Window,
    /// From the last break to the leg, and from there to the end of the duty.
    pub before: Stretch,
    pub onwards: Stretch,
    pub is_last: bool,
}

impl LegSetting {
    /// How long to drive before a break that starts within `window`, and has `further` ones after it: for as long as
    /// the limits allow, as short as they allow, and half way between, which comes first.
    ///
    /// There are none if the break can wait until the end of the leg, since it costs no more there.
    pub fn times_to_stop(&self, rule: &BreakRule, window: Window, further: usize) -> impl Iterator<Item = Seconds> {
        let (leaves, leg) = (self.driven.opens, self.driven.width());
        let (left, too_much) = (rule.longest(1) - self.before, self.onwards - rule.longest(further + 1));
        let most = left.length.min(left.driving).min(window.closes - leaves).min(leg);
        let least = too_much.length.max(too_much.driving).max(window.opens - leaves).max(Seconds::ZERO).min(most);
        let is_due = most < leg || self.is_last;
        let times = [Seconds(least.0.midpoint(most.0)), most, least].into_iter().dedup();
        times.filter(move |&time| is_due && Seconds::ZERO < time && time < leg)
    }
}
