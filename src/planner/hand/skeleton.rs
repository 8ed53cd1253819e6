//! One vehicle with only its locked stops. Any other stop can make room, so these decide whether an edit can hold.

use itertools::Itertools;

use super::locked_day::LockedDay;
use crate::model::{Breach, Order, Part, PlanSnapshot};
use crate::planner::recall;
use crate::routing::{ClassId, Driven, ProblemMapping};
use crate::search::arrange;

#[derive(Default)]
pub struct Skeleton {
    /// The stops of each trip. Their parts refer to the locked day.
    pub trips: Vec<Vec<Vec<Part>>>,
    pub breaches: Vec<Breach>,
    /// Whether it breaks a rule that the search cannot waive.
    pub passes_a_limit: bool,
}

impl Skeleton {
    /// `vehicle` must be able to work, and each of `orders` be locked to it.
    pub fn of(locked: &LockedDay, vehicle: usize, orders: &[&Order], is_thorough: bool) -> Self {
        let own = locked.day.fleet[vehicle].clone();
        let earlier = locked.known.trips.iter().filter(|trip| trip.vehicle == own.name).cloned().collect();
        let earlier = PlanSnapshot { trips: earlier, ..PlanSnapshot::default() };
        // The other types are there to show whether an order has to be cut.
        let others = locked.day.fleet.iter().filter(|other| other.available && other.name != own.name);
        let larger = others
            .filter(|other| !other.spec.capacity.fits(own.spec.capacity))
            .unique_by(|other| other.spec.capacity.measures());
        let fleet = [own.clone()].into_iter().chain(larger.cloned()).collect();
        let day = locked.day.with(orders.iter().map(|&order| order.clone()).collect(), fleet);
        let mapping = ProblemMapping::resuming(&day, locked.setting.travel.clone(), recall::stops(&day, &earlier))
            .with_every_limit();
        if mapping.problem.stop_count() == 0 {
            return Self::default();
        }
        let start = recall::solution(&mapping, &earlier).routes.pop();
        let route = arrange(&mapping.problem, ClassId(0), start.as_ref(), is_thorough);
        let in_locked_day = |part: &Part| {
            let order = locked.day.position_of(&day.orders[part.order].id).expect("the order is the locked day's");
            Part { order, ..part.clone() }
        };
        let stops =
            |trip: &[_]| trip.iter().map(|&stop| mapping.parts(stop).iter().map(in_locked_day).collect()).collect();
        let driven = Driven { mapping: &mapping, route: &route, vehicle: 0 };
        let breaches = driven.breaches();
        Self {
            trips: route.trips().map(stops).collect(),
            passes_a_limit: !breaches.is_empty() && !driven.is_feasible(),
            breaches,
        }
    }

    pub fn is_within(&self, allowed: &[Breach]) -> bool {
        Breach::excess_over(&self.breaches, allowed) == 0
    }
}
