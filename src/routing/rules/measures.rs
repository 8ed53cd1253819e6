//! `[depot] measures`: further limits on the hold, after loading and after every stop.
//!
//! Unlike units and weight, a search never passes through an excess in these. So a day without them pays nothing.

use super::violation::{OnViolation, Violation};
use crate::model::{Amounts, Quantity};
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::{Node, trips_of};
use crate::routing::problem::stop::Stop;

pub fn applies(problem: &Problem) -> bool {
    problem.classes().any(|class| !problem.class(class).measure_limits.is_empty())
}

pub fn check(problem: &Problem, class: ClassId, nodes: &[Node], report: OnViolation) {
    for &(measure, limit) in &problem.class(class).measure_limits {
        for (trip, visits) in trips_of(nodes).enumerate() {
            let (mut peak, mut collected) = (Quantity::ZERO, Quantity::ZERO);
            for Amounts { deliver, collect } in visits.iter().map(|&node| problem.stop(node).amounts_in(measure)) {
                collected += collect;
                peak = (peak + deliver).max(collected);
            }
            if peak > limit {
                report(Violation::OverMeasure { trip, measure, peak, limit });
            }
        }
    }
}

impl Stop {
    #[inline]
    fn amounts_in(&self, measure: usize) -> Amounts {
        self.measures.as_ref().map_or(Amounts::default(), |measures| measures[measure])
    }
}

impl Problem {
    /// Whether a trip to `others` has no room for `stop`, wherever that goes.
    #[inline]
    pub(in crate::routing) fn lacks_measure(&self, class: &VehicleClass, stop: &Stop, others: &[Node]) -> bool {
        class.measure_limits.iter().any(|&(measure, limit)| {
            let all: Amounts =
                others.iter().map(|&node| self.stop(node)).chain([stop]).map(|it| it.amounts_in(measure)).sum();
            all.deliver.max(all.collect) > limit
        })
    }
}
