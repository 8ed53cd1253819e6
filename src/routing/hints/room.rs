//! Which duties are too full for a stop, told from one number for each.

use crate::model::{Money, UNITS};
use crate::routing::eval::duty::Duty;
use crate::routing::eval::evaluator::Evaluator;
use crate::routing::problem::node::Node;

/// Units that a duty can still deliver, or that a stop needs. Single precision lets a search compare four at once.
pub type FreeUnits = f32;

impl Evaluator<'_> {
    /// On its emptiest trip. Infinite if it may make another, and less than any need if it has no stop.
    #[inline]
    pub fn room_of(&self, duty: &Duty) -> FreeUnits {
        let class = self.problem().class(duty.class());
        if !duty.is_empty() && class.may_make(duty.trips().len() + 1) {
            return FreeUnits::INFINITY;
        }
        let rooms = duty.trips().iter().map(|trip| (trip.peak.max(class.spec.capacity) - trip.delivered).units().0);
        rooms.max().map_or(FreeUnits::NEG_INFINITY, |room| room as FreeUnits)
    }

    /// A duty with less, and the usual penalties, would be penalised by more than `bound` for taking `stop`.
    #[inline]
    pub fn room_needed(&self, stop: Node, bound: Money) -> FreeUnits {
        let tolerated = self.problem().overload_curve.inverse(UNITS, bound.0.max(0.0) / self.penalties().0[UNITS]);
        ((self.problem().stop(stop).deliver.units().0 as f64 - tolerated) as FreeUnits).max(FreeUnits::MIN)
    }
}
