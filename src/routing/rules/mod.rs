//! The rules that concern one stop or one vehicle, and the cost formula. Those about a duty's
//! sequence in time are in the scheduler's walk.

use super::problem::{ClassId, Node, Problem, Stop, VehicleClass};
use crate::model::{Costs, Depot, Metres, Money, Quantity, Rate, Seconds, Window};

/// What happens to a vehicle that is ready to serve a stop.
#[derive(Clone, Copy, Debug)]
pub struct Admission {
    pub starts: Seconds,
    pub late: Seconds,
    /// Past the last permitted start. The clock is wound back by this much, so that one miss is
    /// not charged again at every later stop.
    pub missed: Seconds,
}

impl Stop {
    #[inline]
    pub fn admits(&self, class: ClassId) -> bool {
        self.access.as_ref().is_none_or(|access| access[class.0])
    }

    /// From its first opening to its last permitted start.
    #[inline]
    pub fn hull(&self) -> Window {
        self.with_lateness(Window { opens: self.windows[0].opens, ..self.windows[self.windows.len() - 1] })
    }

    #[inline]
    pub fn with_lateness(&self, window: Window) -> Window {
        Window { closes: window.closes + self.max_late, ..window }
    }

    /// The earliest start from `now`. Being late for one window comes before waiting for the next.
    #[inline]
    pub fn admission(&self, now: Seconds) -> Admission {
        let index = self.window_index(now);
        let window = self.windows[index];
        let late = now.beyond(window.closes);
        if late <= self.max_late {
            return Admission { starts: now.max(window.opens), late, missed: Seconds::ZERO };
        }
        match self.windows.get(index + 1) {
            Some(next) => Admission { starts: next.opens, late: Seconds::ZERO, missed: Seconds::ZERO },
            None => {
                let missed = late - self.max_late;
                Admission { starts: now - missed, late: self.max_late, missed }
            }
        }
    }

    /// The window that opened last before `time`, else the first.
    #[inline]
    pub fn window_at(&self, time: Seconds) -> Window {
        self.windows[self.window_index(time)]
    }

    #[inline]
    pub fn window_index(&self, time: Seconds) -> usize {
        self.windows[1..].iter().take_while(|window| window.opens <= time).count()
    }
}

impl VehicleClass {
    #[inline]
    pub fn longest_duty(&self) -> Seconds {
        self.spec.normal_duty + self.spec.max_overtime
    }

    /// Pay for normal hours and for overtime.
    #[inline]
    fn pay_parts(&self, duty: Seconds) -> (Money, Money) {
        let overtime = duty.beyond(self.spec.normal_duty);
        (self.spec.duty_rate * (duty - overtime), self.spec.overtime_rate * overtime)
    }

    #[inline]
    pub fn pay(&self, duty: Seconds) -> Money {
        let (normal, overtime) = self.pay_parts(duty);
        normal + overtime
    }

    #[inline]
    pub fn lowest_pay_rate(&self) -> Rate<Seconds> {
        if self.spec.overtime_rate < self.spec.duty_rate { self.spec.overtime_rate } else { self.spec.duty_rate }
    }

    /// The cost formula.
    #[inline]
    pub fn costs(&self, distance: Metres, duty: Seconds, lateness: Money) -> Costs {
        let (duty, overtime) = self.pay_parts(duty);
        Costs { fixed: self.spec.fixed_cost, distance: self.spec.distance_rate * distance, duty, overtime, lateness }
    }
}

impl Problem {
    /// What the work at a stop costs on any vehicle, unless it fills time that is paid anyway.
    pub fn least_service_pay(&self, stop: Node) -> Money {
        let able = self.classes().filter(|&class| self[stop].admits(class));
        able.map(|class| self[class].lowest_pay_rate() * self[stop].service).reduce(Money::min).unwrap_or_default()
    }
}

impl Depot {
    /// A stop's own minutes, plus handling `units` off and on.
    pub(super) fn service_time(&self, minutes_per_stop: f64, units: Quantity) -> Seconds {
        Seconds((60.0 * minutes_per_stop + 60.0 * self.minutes_per_unit * units.units()).round() as i64)
    }
}
