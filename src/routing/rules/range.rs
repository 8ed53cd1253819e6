//! `max_stops` and `max_km`: how much one duty may have of either.

use super::violation::{OnViolation, Violation};
use crate::model::Metres;
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::Node;

pub fn applies(problem: &Problem) -> bool {
    let mut specs = problem.classes().map(|class| &problem.class(class).spec);
    specs.any(|spec| spec.max_stops < usize::MAX || spec.max_distance < Metres::UNLIMITED)
}

pub fn check(problem: &Problem, class: ClassId, nodes: &[Node], report: OnViolation) {
    let spec = &problem.class(class).spec;
    let stops = nodes.iter().filter(|node| node.is_stop()).count();
    if stops > spec.max_stops {
        report(Violation::TooManyStops { stops, limit: spec.max_stops });
    }
    if spec.max_distance < Metres::UNLIMITED {
        let distance = problem.distance_of(class, nodes);
        if distance > spec.max_distance {
            report(Violation::TooFar { distance, limit: spec.max_distance });
        }
    }
}

impl VehicleClass {
    /// How much further a duty may go with one more stop. `None` if it has all the stops that it may.
    #[inline]
    pub fn range_left(&self, stops: usize, driven: Metres) -> Option<Metres> {
        (stops < self.spec.max_stops).then(|| self.spec.max_distance - self.approach.distance - driven)
    }
}
