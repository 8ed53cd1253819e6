//! What decides between plans of equal cost.

use derive_more::{Add, Sum};

use super::evaluator::Evaluator;
use crate::model::{Metres, Money, Seconds};
use crate::routing::problem::node::Node;
use crate::routing::rules::cost::lateness_tie_cost;
use crate::routing::rules::trips::trip_count;
use crate::routing::solution::Route;

/// Of one route or several. Each field counts only where those before it are equal.
#[derive(Clone, Copy, Debug, Default, Add, Sum)]
pub struct Merit {
    cost: Money,
    distance: Metres,
    late: Seconds,
    trips: usize,
    /// Arrivals at a place. Stops that follow one another at one place are one call.
    calls: usize,
}

impl Merit {
    pub fn beats(self, other: Self) -> bool {
        if (self.cost - other.cost).0.abs() > Money::NOISE.0 {
            return self.cost < other.cost;
        }
        (self.distance, self.late, self.trips, self.calls) < (other.distance, other.late, other.trips, other.calls)
    }

    pub fn is_late(self) -> bool {
        self.late > Seconds::ZERO
    }
}

impl Evaluator<'_> {
    /// `None` if the route is infeasible.
    pub fn merit(&mut self, route: &Route) -> Option<Merit> {
        let price = self.feasible_cost(route.class, &route.nodes)?;
        let (problem, class) = (self.problem, self.problem.class(route.class));
        let is_walked = problem.has_quick_timetables();
        let late =
            if is_walked { self.scheduler.timetable().map(|(_, times)| times.late).sum() } else { Seconds::ZERO };
        let (legs, distance) = (|| problem.legs_of(route), problem.distance_of(route.class, &route.nodes));
        let for_ties = class.distance_price * distance - class.spec.distance_rate * distance + lateness_tie_cost(late);
        let is_call = |&(from, to): &(Node, Node)| to.is_stop() && !problem.is_same_place(from, to);
        let (trips, calls) = (trip_count(&route.nodes), legs().filter(is_call).count());
        Some(Merit { cost: price - for_ties, distance, late, trips, calls })
    }
}
