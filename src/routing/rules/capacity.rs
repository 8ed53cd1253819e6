//! `capacity` and `max_weight`: the hold, after loading and after every stop, in each measure.

use super::violation::{OnViolation, Violation};
use crate::model::Load;
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::{Node, trips_of};

/// The most on board during one trip: fulls leave as empties come on.
pub fn peak_load(problem: &Problem, trip: &[Node]) -> Load {
    // Each further stop's fulls ride along on all earlier legs, and its last leg has all the empties.
    let (mut peak, mut collected) = (Load::ZERO, Load::ZERO);
    for &node in trip {
        let stop = problem.stop(node);
        collected += stop.collect;
        peak = (peak + stop.deliver).max(collected);
    }
    peak
}

impl VehicleClass {
    #[inline]
    pub fn overload(&self, peak: Load) -> Load {
        peak.beyond(self.spec.capacity)
    }

    #[inline]
    pub fn holds(&self, load: Load) -> bool {
        load.fits(self.spec.capacity)
    }
}

impl Problem {
    /// A trip's overload as it is penalised.
    #[inline]
    pub(in crate::routing) fn counted_overload(&self, class: &VehicleClass, peak: Load) -> Load {
        self.overload_curve.of(class.overload(peak))
    }
}

pub fn check(problem: &Problem, class: ClassId, nodes: &[Node], report: OnViolation) {
    let class = problem.class(class);
    for (trip, visits) in trips_of(nodes).enumerate() {
        let peak = peak_load(problem, visits);
        if !class.holds(peak) {
            report(Violation::Overload { trip, peak, capacity: class.spec.capacity });
        }
    }
}
