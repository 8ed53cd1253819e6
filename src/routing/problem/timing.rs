//! How much of the rules about time a day uses.

use std::sync::Arc;

use super::class::VehicleClass;
use super::stop::Stop;
use crate::model::{Rate, Seconds, Uncertainty, VehicleSpec, Window};
use crate::travel::Travel;

/// What all stops and vehicles of a day have in common.
#[derive(Clone, Debug)]
pub struct Conditions {
    pub travel: Arc<Travel>,
    pub uncertainty: Option<Uncertainty>,
}

/// The cheapest way to work out a duty's times that is still right for the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Time neither costs nor limits anything.
    Untimed,
    /// One hard window a stop and steady speeds: merged duration segments give what the walk would.
    Segments,
    /// Anything else: the scheduler walks the duty.
    Walked,
}

impl Timing {
    /// A new rule about time must choose [`Self::Walked`] here, on the days that use it.
    pub fn needed_for(stops: &[Stop], classes: &[VehicleClass], conditions: &Conditions) -> Self {
        let specs = || classes.iter().map(|class| &class.spec);
        let needs_walk = conditions.uncertainty.is_some()
            || stops.iter().any(|stop| conditions.travel.congestion.touches(stop.zone))
            || stops.iter().any(|stop| stop.windows.len() > 1 || stop.max_late > Seconds::ZERO)
            || specs().any(|spec| spec.break_rule.is_some() || spec.max_trip < Seconds::UNLIMITED);
        let has_free_time = |spec: &VehicleSpec| {
            spec.shift.closes == Seconds::UNLIMITED
                && spec.normal_duty == Seconds::UNLIMITED
                && spec.duty_rate == Rate::default()
        };
        if needs_walk {
            Self::Walked
        } else if specs().all(has_free_time)
            && classes.iter().all(|class| class.balance_price == 0.0)
            && stops.iter().all(|stop| stop.windows[0] == Window::ALWAYS)
        {
            Self::Untimed
        } else {
            Self::Segments
        }
    }
}
