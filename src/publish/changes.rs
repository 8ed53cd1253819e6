//! What differs from the previous plan, order by order.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::document::PlanDocument;
use crate::model::{PlanSnapshot, Quantity};

#[derive(Default, PartialEq)]
struct Fate {
    trips: Vec<String>,
    deliver: Quantity,
    collect: Quantity,
}

impl Fate {
    fn add(&mut self, vehicle: &str, trip: usize, deliver: Quantity, collect: Quantity) {
        self.trips.push(format!("{vehicle} trip {trip}"));
        self.deliver += deliver;
        self.collect += collect;
    }
}

/// Each changed order's number and what happened to it.
pub fn since(previous: &PlanSnapshot, document: &PlanDocument) -> Vec<(String, String)> {
    let mut fates: BTreeMap<&str, [Fate; 2]> = BTreeMap::new();
    for (trip, part) in previous.parts() {
        fates.entry(&part.order).or_default()[0].add(
            &trip.vehicle,
            trip.number,
            part.deliver.units(),
            part.collect.units(),
        );
    }
    for view in document.trip_views() {
        for part in view.trip.parts() {
            let fate = &mut fates.entry(&view.order(part).id).or_default()[1];
            fate.add(&view.vehicle.name, view.trip.number, part.deliver.units(), part.collect.units());
        }
    }
    let describe = |order: &str, [was, is]: &[Fate; 2]| {
        let (from, to) = (was.trips.join(" and "), is.trips.join(" and "));
        let amounts = |fate: &Fate| format!("{} out, {} back", fate.deliver, fate.collect);
        match (from.is_empty(), to.is_empty()) {
            (true, _) => format!("added to {to}"),
            (_, true) if document.plan.unplanned.iter().any(|left| left.order == order) => {
                format!("taken off {from}, now unplanned")
            }
            (_, true) => format!("cancelled; was on {from}"),
            _ => {
                let moved = (from != to).then(|| format!("moved from {from} to {to}"));
                let amended =
                    (amounts(was) != amounts(is)).then(|| format!("now {}, was {}", amounts(is), amounts(was)));
                moved.into_iter().chain(amended).join("; ")
            }
        }
    };
    let changed = fates.iter().filter(|(_, [was, is])| was != is);
    changed.map(|(&order, fates)| (order.to_owned(), describe(order, fates))).collect()
}
