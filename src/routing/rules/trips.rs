//! `max_trips`: how often a vehicle may load.

use super::violation::{OnViolation, Violation};
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::Node;

impl VehicleClass {
    #[inline]
    pub fn may_make(&self, trips: usize) -> bool {
        trips <= self.spec.max_trips
    }
}

#[inline]
pub fn trip_count(nodes: &[Node]) -> usize {
    nodes.iter().filter(|node| node.is_base()).count() - 1
}

pub fn check(problem: &Problem, class: ClassId, nodes: &[Node], report: OnViolation) {
    let (class, trips) = (problem.class(class), trip_count(nodes));
    if !class.may_make(trips) {
        report(Violation::TooManyTrips { trips, limit: class.spec.max_trips });
    }
}
