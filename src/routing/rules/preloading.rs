//! `preloaded`: a trip that was loaded the day before has no goods that are ready only today.

use super::violation::{OnViolation, Violation};
use crate::model::Seconds;
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;

pub fn applies(problem: &Problem) -> bool {
    problem.classes().any(|class| problem.class(class).spec.is_preloaded)
        && problem.stops().any(|stop| problem.stop(stop).ready > Seconds::ZERO)
}

pub fn check(problem: &Problem, class: ClassId, nodes: &[Node], report: OnViolation) {
    let preloaded = nodes[1..].iter().take_while(|node| node.is_stop() && problem.class(class).spec.is_preloaded);
    for &stop in preloaded.filter(|&&stop| problem.stop(stop).ready > Seconds::ZERO) {
        report(Violation::NotReady { stop });
    }
}
