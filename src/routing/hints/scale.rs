//! Typical sizes in a problem, so that temperatures and penalties need not depend on a day's units.

use derive_more::AddAssign;

use crate::model::{Load, Money, Quantity, Seconds};
use crate::routing::eval::evaluation::{DIMENSIONS, Penalties, TIME};
use crate::routing::params::{FREE_DISTANCE_RATE, LEAST_INNER_SHARE, LEAST_LEG_SHARE};
use crate::routing::problem::Problem;
use crate::routing::problem::node::Node;
use crate::routing::solution::Solution;

#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// Of the mean leg between two stops. Moves change such legs, while those to a far depot are driven in any case.
    pub leg_cost: Money,
    /// Of the mean leg, with those to and from a base.
    pub visit_cost: Money,
    /// Of the mean stop.
    pub stop_units: Quantity,
    /// By dimension: the mean stop in each measure, and the time of the mean leg.
    typical: [i64; DIMENSIONS],
}

#[derive(Clone, Copy, Default, AddAssign)]
struct Driving {
    legs: i64,
    cost: Money,
    time: Seconds,
}

impl Driving {
    fn mean_cost(self) -> f64 {
        self.cost.0 / self.legs as f64
    }
}

impl Scale {
    /// With the legs that `solution` drives.
    pub fn of(problem: &Problem, solution: &Solution) -> Self {
        let (mut all, mut between_stops, mut fixed) = (Driving::default(), Driving::default(), Money::ZERO);
        for route in &solution.routes {
            let class = problem.class(route.class);
            fixed += class.spec.fixed_cost;
            for ends in route.nodes.windows(2) {
                let leg = problem.legs(route.class).leg(ends[0], ends[1]);
                let driving = Driving { legs: 1, cost: class.leg_cost(leg), time: leg.time };
                all += driving;
                if ends.iter().all(|node| node.is_stop()) {
                    between_stops += driving;
                }
            }
        }
        // Nothing here may be zero, as it is divided by.
        let (legs, stops) = (all.legs.max(1), problem.stop_count().max(1) as i64);
        let visit_cost = Money(all.cost.0.max(LEAST_LEG_SHARE * fixed.0).max(1e-3) / legs as f64);
        let has_inner_legs = between_stops.legs > 0 && all.cost > Money::ZERO;
        let inner_share = if has_inner_legs { between_stops.mean_cost() / all.mean_cost() } else { 1.0 };
        let bulk: Load = problem.stops().map(|stop| problem.stop(stop).bulk()).sum();
        let mean = |dimension| if dimension == TIME { all.time.0 / legs } else { bulk.measures()[dimension] / stops };
        Self {
            leg_cost: visit_cost * inner_share.clamp(LEAST_INNER_SHARE, 1.0),
            visit_cost,
            stop_units: Quantity((bulk.units().0 / stops).max(1)),
            typical: std::array::from_fn(|dimension| mean(dimension).max(1)),
        }
    }

    /// With the little that the search charges for the mean leg of `solution` where distance is free.
    pub fn of_free_distance(problem: &Problem, solution: &Solution) -> Self {
        let legs = || solution.routes.iter().flat_map(|route| route.nodes.windows(2));
        let distance = legs().map(|ends| problem.distance(ends[0], ends[1])).sum();
        let leg_cost = FREE_DISTANCE_RATE * distance * (1.0 / legs().count().max(1) as f64);
        Self { leg_cost, visit_cost: leg_cost, ..Self::of(problem, solution) }
    }

    /// What leaving `stop` unassigned counts as.
    pub fn in_mean_stops(self, problem: &Problem, stop: Node) -> f64 {
        problem.stop(stop).units_handled().0 as f64 / self.stop_units.0 as f64
    }

    /// Penalties at which an overload of one stop, or a delay of one leg, costs as much as so many `visits`.
    pub fn penalties(self, visits: f64) -> Penalties {
        Penalties(self.typical.map(|size| visits * self.visit_cost.0 / size as f64))
    }
}
