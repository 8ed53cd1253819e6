//! Typical sizes in a problem, so that temperatures and penalties need not depend on a day's units.

use crate::model::{Load, Money, Quantity, Seconds};
use crate::routing::eval::evaluation::{DIMENSIONS, Penalties, TIME};
use crate::routing::params::{FREE_DISTANCE_RATE, LEAST_LEG_SHARE};
use crate::routing::problem::Problem;
use crate::routing::problem::node::Node;
use crate::routing::solution::Solution;

#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// Of the mean leg.
    pub leg_cost: Money,
    /// Of the mean stop.
    pub stop_units: Quantity,
    /// By dimension: the mean stop in each measure, and the time of the mean leg.
    typical: [i64; DIMENSIONS],
}

impl Scale {
    /// With the legs that `solution` drives.
    pub fn of(problem: &Problem, solution: &Solution) -> Self {
        let (mut legs, mut cost, mut time, mut fixed) = (0, Money::ZERO, Seconds::ZERO, Money::ZERO);
        for route in &solution.routes {
            let class = problem.class(route.class);
            fixed += class.spec.fixed_cost;
            for ends in route.nodes.windows(2) {
                let leg = problem.legs(route.class).leg(ends[0], ends[1]);
                legs += 1;
                time += leg.time;
                cost += class.leg_cost(leg);
            }
        }
        // Nothing here may be zero, as it is divided by.
        let cost = Money(cost.0.max(LEAST_LEG_SHARE * fixed.0).max(1e-3));
        let (legs, stops) = (i64::max(legs, 1), problem.stop_count().max(1) as i64);
        let bulk: Load = problem.stops().map(|stop| problem.stop(stop).bulk()).sum();
        let mean = |dimension| if dimension == TIME { time.0 / legs } else { bulk.measures()[dimension] / stops };
        Self {
            leg_cost: cost * (1.0 / legs as f64),
            stop_units: Quantity((bulk.units().0 / stops).max(1)),
            typical: std::array::from_fn(|dimension| mean(dimension).max(1)),
        }
    }

    /// With the little that the search charges for the mean leg of `solution` where distance is free.
    pub fn of_free_distance(problem: &Problem, solution: &Solution) -> Self {
        let legs = || solution.routes.iter().flat_map(|route| route.nodes.windows(2));
        let distance = legs().map(|ends| problem.distance(ends[0], ends[1])).sum();
        Self {
            leg_cost: FREE_DISTANCE_RATE * distance * (1.0 / legs().count().max(1) as f64),
            ..Self::of(problem, solution)
        }
    }

    /// What leaving `stop` unassigned counts as.
    pub fn in_mean_stops(self, problem: &Problem, stop: Node) -> f64 {
        problem.stop(stop).units_handled().0 as f64 / self.stop_units.0 as f64
    }

    /// Penalties at which an overload of one stop, or a delay of one leg, costs as much as `legs` legs.
    pub fn penalties(self, legs: f64) -> Penalties {
        Penalties(self.typical.map(|size| legs * self.leg_cost.0 / size as f64))
    }
}
