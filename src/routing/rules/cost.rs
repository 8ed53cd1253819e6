//! What a duty costs.

use crate::model::{Costs, Metres, Money, Rate, Seconds, VehicleSpec};
use crate::routing::params::LATENESS_TIE_RATE;
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;
use crate::travel::Leg;

impl VehicleClass {
    /// The cost formula.
    #[inline]
    pub fn costs(&self, distance: Metres, duty: Seconds, lateness: Money) -> Costs {
        let (duty, overtime) = self.pay_parts(duty);
        Costs { fixed: self.spec.fixed_cost, distance: self.spec.distance_rate * distance, duty, overtime, lateness }
    }

    /// What the search takes a duty to cost: the formula, and a trifle for each metre that breaks ties.
    /// `distance` is that of its trips.
    #[inline]
    pub fn price(&self, distance: Metres, duty: Seconds, surcharge: Money) -> Money {
        self.spec.fixed_cost + self.distance_price * (self.approach.distance + distance) + self.pay(duty) + surcharge
    }

    /// What the search takes a duty's length to cost.
    #[inline]
    pub fn pay(&self, duty: Seconds) -> Money {
        self.wages(duty) + Money(self.balance_price * (duty.0 as f64).powi(2))
    }

    #[inline]
    pub fn wages(&self, duty: Seconds) -> Money {
        let (normal, overtime) = self.pay_parts(duty);
        normal + overtime
    }

    /// Pay for normal hours and for overtime.
    #[inline]
    fn pay_parts(&self, duty: Seconds) -> (Money, Money) {
        let overtime = duty.beyond(self.spec.normal_duty);
        (self.spec.duty_rate * (duty - overtime), self.spec.overtime_rate * overtime)
    }

    #[inline]
    pub fn lowest_pay_rate(&self) -> Rate<Seconds> {
        if self.spec.overtime_rate < self.spec.duty_rate { self.spec.overtime_rate } else { self.spec.duty_rate }
    }

    /// One leg on a clear road, in normal hours.
    pub fn leg_cost(&self, leg: Leg) -> Money {
        self.distance_price * leg.distance + self.spec.duty_rate * leg.time
    }
}

/// The cost formula, for a duty that no search has made.
pub fn duty_costs(spec: &VehicleSpec, distance: Metres, duty: Seconds, lateness: Money) -> Costs {
    VehicleClass::new(spec.clone(), 1).costs(distance, duty, lateness)
}

/// What the search adds for lateness, beyond its cost, to break ties.
#[inline]
pub fn lateness_tie_cost(late: Seconds) -> Money {
    LATENESS_TIE_RATE * late
}

impl Stop {
    pub fn cost_on(&self, class: ClassId) -> Money {
        self.class_costs.as_ref().map_or(Money::ZERO, |costs| costs[class.0])
    }
}

impl Problem {
    /// The sum of [`Stop::cost_on`].
    #[inline]
    pub(in crate::routing) fn stop_costs(&self, class: ClassId, nodes: &[Node]) -> Money {
        if self.has_class_costs { nodes.iter().map(|&node| self.stop(node).cost_on(class)).sum() } else { Money::ZERO }
    }
}
