//! When a driver must rest.

use derive_more::{Add, AddAssign, Sub, SubAssign};
use serde::{Deserialize, Serialize};

use super::units::{Seconds, Window};

/// A duty has up to `most` paid breaks. No stretch without one lasts longer than `after`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct BreakRule {
    pub length: Seconds,
    pub after: Seconds,
    /// When the first may start.
    pub window: Window,
    pub most: usize,
    /// The most driving in a stretch.
    pub after_driving: Seconds,
    /// What the first stretch has come to when the duty begins. That is nothing, unless the duty is under way. Its
    /// length is then negative, if the stretch begins with a break that the driver has taken since.
    #[serde(skip)]
    pub carried: Stretch,
}

impl Default for BreakRule {
    fn default() -> Self {
        Self {
            length: Seconds::ZERO,
            after: Seconds::from_hours(6.0),
            window: Window::ALWAYS,
            most: 1,
            after_driving: Seconds::UNLIMITED,
            carried: Stretch::default(),
        }
    }
}

impl BreakRule {
    /// Only then may a break fall within a leg.
    #[inline]
    pub fn limits_driving(&self) -> bool {
        self.after_driving < Seconds::UNLIMITED
    }
}

/// Part of a duty without a break.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Add, AddAssign, Sub, SubAssign)]
pub struct Stretch {
    pub length: Seconds,
    pub driving: Seconds,
}

impl Stretch {
    #[inline]
    pub fn of_driving(time: Seconds) -> Self {
        Self { length: time, driving: time }
    }

    #[inline]
    pub fn of_work(time: Seconds) -> Self {
        Self { length: time, driving: Seconds::ZERO }
    }
}
