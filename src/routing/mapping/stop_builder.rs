//! Which goods each stop serves: a customer's orders go together, and an order that no vehicle holds is split.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::splitting::{Obstacle, Splitter};
use crate::model::{Day, Load, Order, Part};
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::timing::Conditions;

/// Shares a day's orders out into stops.
pub struct StopBuilder<'a> {
    day: &'a Day,
    classes: &'a [VehicleClass],
    splitter: Splitter<'a>,
    pub stops: Vec<Vec<Part>>,
    pub refused: Vec<(usize, Obstacle)>,
}

#[derive(Default)]
struct SharedStop {
    deliver: Load,
    collect: Load,
    parts: Vec<Part>,
}

impl<'a> StopBuilder<'a> {
    pub fn new(day: &'a Day, conditions: &'a Conditions, classes: &'a [VehicleClass]) -> Self {
        Self { day, classes, splitter: Splitter::new(day, conditions, classes), stops: Vec::new(), refused: Vec::new() }
    }

    /// `access` says which classes may serve an order.
    pub fn add(&mut self, orders: impl Iterator<Item = usize>, access: impl Fn(&Order) -> Vec<bool>) {
        let day = self.day;
        let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for index in orders {
            let order = &day.orders[index];
            alike.entry((Reverse(order.terms.priority), &order.customer, &order.terms)).or_default().push(index);
        }
        for group in alike.into_values() {
            let permitted = access(&day.orders[group[0]]).into_iter().positions(|may| may).map(ClassId).collect_vec();
            self.add_alike(group, &permitted);
        }
    }

    /// First fit, largest first: one stop whenever one vehicle holds them all.
    fn add_alike(&mut self, mut group: Vec<usize>, permitted: &[ClassId]) {
        let (orders, classes) = (&self.day.orders, self.classes);
        let fits = |stop: &SharedStop, order: &Order| {
            let bulk = (stop.deliver + order.deliver).max(stop.collect + order.collect);
            permitted.iter().any(|class| classes[class.0].holds(bulk))
        };
        group.sort_by_key(|&index| Reverse(orders[index].deliver.max(orders[index].collect).units()));
        let mut shared: Vec<SharedStop> = Vec::new();
        for index in group {
            let order = &orders[index];
            if !fits(&SharedStop::default(), order) {
                match self.splitter.split(index, permitted) {
                    Ok(parts) => self.stops.extend(parts.into_iter().map(|part| vec![part])),
                    Err(obstacle) => self.refused.push((index, obstacle)),
                }
                continue;
            }
            let position = shared.iter().position(|stop| fits(stop, order)).unwrap_or_else(|| {
                shared.push(SharedStop::default());
                shared.len() - 1
            });
            let stop = &mut shared[position];
            stop.deliver += order.deliver;
            stop.collect += order.collect;
            stop.parts.push(Part::all_of(index, order));
        }
        for SharedStop { mut parts, .. } in shared {
            parts.sort_by_key(|part| part.order);
            self.stops.push(parts);
        }
    }
}
