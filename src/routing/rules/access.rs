//! `vehicle_types` and `vehicle`: who may call at a stop.

use super::violation::{OnViolation, Violation};
use crate::model::{Order, Vehicle};
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;

/// The rule itself. `mapping` turns it into each stop's table by class.
pub fn may_serve(vehicle: &Vehicle, order: &Order) -> bool {
    let terms = &order.terms;
    (terms.vehicle_types.is_empty() || terms.vehicle_types.contains(&vehicle.type_name))
        && terms.vehicle.as_ref().is_none_or(|pinned| *pinned == vehicle.name)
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
