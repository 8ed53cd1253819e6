//! `[preferences]`: what steers the search, and is no part of a plan's cost.

use super::access::is_outside_territories;
use crate::model::{Day, Money, Order, Plan, Preferences, Seconds, Vehicle};

/// What a plan falls short by.
#[derive(Clone, Copy, Debug, Default)]
pub struct PreferenceCosts {
    pub balance: Money,
    pub usual: Money,
    pub territory: Money,
}

impl PreferenceCosts {
    pub fn of_plan(day: &Day, plan: &Plan) -> Self {
        let (preferences, mut sum) = (&day.depot.preferences, Self::default());
        for duty in &plan.duties {
            sum.balance += Money(balance_price(preferences) * (duty.length().0 as f64).powi(2));
            for call in duty.trips.iter().flat_map(|trip| &trip.calls) {
                let orders = call.parts.iter().map(|part| &day.orders[part.order]);
                let own = Self::of_stop(preferences, &day.fleet[duty.vehicle], orders);
                (sum.usual, sum.territory) = (sum.usual + own.usual, sum.territory + own.territory);
            }
        }
        sum
    }

    pub fn of_stop<'a>(
        preferences: &'a Preferences,
        vehicle: &Vehicle,
        mut orders: impl Iterator<Item = &'a Order> + Clone,
    ) -> Self {
        let is_unusual =
            orders.clone().filter_map(|order| preferences.usual_vehicle(order)).any(|it| *it != vehicle.name);
        let is_astray = orders.any(|order| is_outside_territories(vehicle, order));
        Self {
            balance: Money::ZERO,
            usual: if is_unusual { preferences.usual_cost } else { Money::ZERO },
            territory: preferences.territory_cost.filter(|_| is_astray).unwrap_or_default(),
        }
    }

    pub fn total(self) -> Money {
        self.balance + self.usual + self.territory
    }
}

/// For each second of a duty, squared.
pub fn balance_price(preferences: &Preferences) -> f64 {
    preferences.balance_cost.0 / (Seconds::HOUR.0 as f64).powi(2)
}
