//! `vehicle_types` and `vehicle`: who may call at a stop.

use super::violation::{OnViolation, Violation};
use crate::model::{Breach, Order, Vehicle};
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;

/// The rule itself. `mapping` turns it into each stop's table by class. A lock has been held against it already.
pub fn may_serve(vehicle: &Vehicle, order: &Order) -> bool {
    match &order.terms.lock {
        Some(lock) => lock.vehicle == vehicle.name,
        None => admits_type(vehicle, order) && other_pin(vehicle, order).is_none(),
    }
}

/// Why `vehicle` may not call for `order`, whatever its lock.
pub fn breaches(vehicle: &Vehicle, order: &Order) -> impl Iterator<Item = Breach> {
    let (name, number) = (&vehicle.name, order.number());
    let of_type = (!admits_type(vehicle, order)).then(|| {
        let (own, types) = (&vehicle.type_name, order.terms.vehicle_types.join(" or "));
        Breach::new("vehicle_types", number, format!("{name} is of type {own}, but only {types} may call for {number}"))
    });
    let of_pin = other_pin(vehicle, order)
        .map(|pinned| Breach::new("vehicle", number, format!("{number} is pinned to {pinned}, not {name}")));
    of_type.into_iter().chain(of_pin)
}

fn admits_type(vehicle: &Vehicle, order: &Order) -> bool {
    order.terms.vehicle_types.is_empty() || order.terms.vehicle_types.contains(&vehicle.type_name)
}

fn other_pin<'a>(vehicle: &Vehicle, order: &'a Order) -> Option<&'a String> {
    order.terms.vehicle.as_ref().filter(|pinned| **pinned != vehicle.name)
}

impl Stop {
    #[inline]
    pub fn admits(&self, class: ClassId) -> bool {
        self.access.as_ref().is_none_or(|access| access[class.0])
    }
}

pub fn check(problem: &Problem, class: ClassId, nodes: &[Node], report: OnViolation) {
    for &stop in nodes.iter().filter(|&&node| !problem.stop(node).admits(class)) {
        report(Violation::Access { stop });
    }
}
