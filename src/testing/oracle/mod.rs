//! The best plan of a small day, by trying every sequence of stops on every vehicle. It shares nothing with
//! `routing` or `search`. It never cuts an order, and is exact only for days [on a grid](Scene::on_a_grid).

mod breaks;
mod docks;
mod duties;
mod roads;
mod timetable;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::Scene;
use crate::model::{Order, Plan, PlannedDuty, Quantity, Seconds, VehicleSpec};
use docks::Slots;

/// Every time of such a day is a multiple of this.
const GRID: Seconds = Seconds(600);

/// What a duty costs, and when it loads.
#[derive(Clone, Copy)]
struct Priced {
    cost: f64,
    loadings: Slots,
}

impl Priced {
    const NONE: Self = Self { cost: f64::INFINITY, loadings: Slots::NONE };
}

/// By the vehicle, the customers that it may call at, and the times at which it may not load: its duties for each set.
type KnownDuties<'a> = Vec<((&'a VehicleSpec, Vec<Option<f64>>, Slots), Vec<Priced>)>;

/// What makes one plan better than another.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Worth {
    /// For each priority from the highest down, the units and the orders left.
    pub left: Vec<(Quantity, usize)>,
    pub parted: usize,
    /// With what the preferences charge.
    pub cost: f64,
}

impl Worth {
    /// By more than a cent.
    pub fn is_worse_than(&self, other: &Self) -> bool {
        Self { cost: self.cost - 0.01, ..self.clone() } > *other
    }
}

/// The orders of one stop.
type Stop<'a> = Vec<&'a Order>;

impl Scene {
    pub fn worth_of(&self, plan: &Plan) -> Worth {
        let left_of = |order: &Order| {
            plan.unplanned.iter().find(|left| left.order == order.id).map(|left| left.deliver + left.collect)
        };
        let has_parted_pair = plan.trips().flat_map(|(_, trip)| &trip.calls).any(|call| {
            let order = &self.day.orders[call.parts[0].order];
            call.parts.len() == 1 && self.pair().is_some_and(|pair| pair.contains(&order))
        });
        let parted = usize::from(has_parted_pair && self.is_pair_servable());
        Worth {
            left: self.left_by_priority(left_of),
            parted,
            cost: plan.costs().total().0 + self.preference_cost(plan),
        }
    }

    pub fn preference_cost(&self, plan: &Plan) -> f64 {
        let of_duty = |duty: &PlannedDuty| {
            let calls = duty.trips.iter().flat_map(|trip| &trip.calls);
            let stops = calls.map(|call| call.parts.iter().map(|part| &self.day.orders[part.order]).collect_vec());
            stops.map(|stop| self.dislike(&self.day.fleet[duty.vehicle], &stop)).sum::<f64>()
                + self.day.depot.preferences.balance_cost.0 * (duty.length().minutes() / 60.0).powi(2)
        };
        plan.duties.iter().map(of_duty).sum()
    }

    /// Of the plans that cut no order.
    pub fn best_possible(&self) -> Worth {
        let apart = self.day.orders.iter().map(|order| vec![order]).collect_vec();
        let together = self.pair().map(|pair| [&[pair], &apart[2..]].concat());
        let is_pair_servable = self.is_pair_servable();
        let best_of = |stops: Vec<Stop>| {
            let worth = |set: usize, cost: f64| {
                let is_left =
                    |order: &Order| (0..stops.len()).any(|stop| set >> stop & 1 == 0 && stops[stop].contains(&order));
                let left = self
                    .left_by_priority(|order| is_left(order).then(|| order.deliver.units() + order.collect.units()));
                let is_parted = is_pair_servable && stops[0].len() == 1 && set & 0b11 != 0;
                Worth { left, parted: usize::from(is_parted), cost }
            };
            let mut known = KnownDuties::new();
            self.best_at_the_docks(|barred| {
                let plans = self.cheapest_by_set(&stops, barred, &mut known).into_iter().enumerate();
                let plans = plans.filter(|(_, (cost, _))| cost.is_finite());
                let worths = plans.map(|(set, (cost, loadings))| (worth(set, cost), loadings));
                worths.reduce(|best, other| if other.0 < best.0 { other } else { best }).unwrap()
            })
        };
        [apart]
            .into_iter()
            .chain(together)
            .map(best_of)
            .reduce(|best, other| if other < best { other } else { best })
            .unwrap()
    }

    fn left_by_priority(&self, left_of: impl Fn(&Order) -> Option<Quantity>) -> Vec<(Quantity, usize)> {
        let mut by_priority: BTreeMap<_, (Quantity, usize)> = BTreeMap::new();
        for order in &self.day.orders {
            let (units, orders) = by_priority.entry(Reverse(order.terms.priority)).or_default();
            *units += left_of(order).unwrap_or_default();
            *orders += usize::from(left_of(order).is_some());
        }
        by_priority.into_values().collect()
    }

    /// The first two orders, if they are one customer's.
    fn pair(&self) -> Option<Stop<'_>> {
        Some(self.day.orders.iter().take(2).collect_vec()).filter(|pair| pair[0].customer == pair[1].customer)
    }

    fn is_pair_servable(&self) -> bool {
        let unbarred = vec![Slots::NONE; self.day.fleet.len()];
        self.pair().is_some_and(|pair| self.cheapest_by_set(&[pair], &unbarred, &mut Vec::new())[1].0.is_finite())
    }

    /// For each set of stops, the least that the fleet can serve just those for, and when each vehicle then loads.
    fn cheapest_by_set<'a>(
        &'a self,
        stops: &[Stop],
        barred: &[Slots],
        known: &mut KnownDuties<'a>,
    ) -> Vec<(f64, Vec<Slots>)> {
        let sets = 1 << stops.len();
        let mut cheapest = vec![(f64::INFINITY, vec![Slots::NONE; barred.len()]); sets];
        cheapest[0].0 = 0.0;
        for (index, vehicle) in self.day.fleet.iter().enumerate() {
            let calls = |stop: &Stop| self.bars(vehicle, stop[0]).is_empty().then(|| self.dislike(vehicle, stop));
            let kind = (&vehicle.spec, stops.iter().map(calls).collect_vec(), barred[index]);
            let at = known.iter().position(|(other, _)| *other == kind).unwrap_or_else(|| {
                let duties = duties::cheapest_by_set(self, vehicle, stops, &kind.1, kind.2);
                known.push((kind, duties));
                known.len() - 1
            });
            for set in (0..sets).rev() {
                for (part, duty) in known[at].1.iter().enumerate().skip(1).filter(|&(part, _)| part & set == part) {
                    let (cost, loadings) = &cheapest[set ^ part];
                    if cost + duty.cost < cheapest[set].0 {
                        cheapest[set] = (cost + duty.cost, loadings.clone());
                        cheapest[set].1[index] = duty.loadings;
                    }
                }
            }
        }
        cheapest
    }
}
