//! `shift`, `hours`, `max_overtime_hours` and `max_trip_hours`: until when and how long a vehicle may work.
//!
//! Each check returns the excess that is to be penalised.

use super::violation::{Relaxed, Report, Violation};
use crate::model::Seconds;
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::duration_segment::Extent;

impl VehicleClass {
    #[inline]
    pub fn longest_duty(&self) -> Seconds {
        self.spec.normal_duty + self.spec.max_overtime
    }

    /// By how much a duty of this extent misses its windows and its shift, and is too long.
    #[inline]
    pub fn time_excess(&self, extent: Extent) -> Seconds {
        extent.time_warp + check_duty(self, extent.duration, &mut Relaxed)
    }
}

#[inline]
pub fn check_shift(class: &VehicleClass, ends: Seconds, report: &mut impl Report) -> Seconds {
    let latest = class.spec.shift.closes;
    report.excess(ends.beyond(latest), || Violation::Shift { ends, latest })
}

#[inline]
pub fn check_duty(class: &VehicleClass, length: Seconds, report: &mut impl Report) -> Seconds {
    let limit = class.longest_duty();
    report.excess(length.beyond(limit), || Violation::DutyTooLong { length, limit })
}

/// `length` runs from leaving the base to the return.
#[inline]
pub fn check_trip(class: &VehicleClass, trip: usize, length: Seconds, report: &mut impl Report) -> Seconds {
    let limit = class.spec.max_trip;
    report.excess(length.beyond(limit), || Violation::TripTooLong { trip, length, limit })
}
