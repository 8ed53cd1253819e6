//! The duties that are forced past a limit, which the search has not seen.

use std::collections::HashMap;

use itertools::Itertools;

use super::Fitting;
use crate::model::{Call, Part, PlannedDuty, Reason};
use crate::planner::hand::numbered_duty::NumberedDuty;
use crate::planner::router::Routed;
use crate::routing::{Driven, Node, write_up_as_driven};

/// Of the orders that the search leaves, this many are tried on the forced duties.
const MOST_LEFTOVERS_TRIED: usize = 40;
/// The stops of the longest duty that a forced one may take over.
const MOST_TAKEN_OVER: usize = 15;

impl Fitting<'_> {
    /// Each also takes what the search has left, as far as it then breaks no more.
    pub fn add_forced_duties(&mut self, routed: &mut Routed) {
        let forced = self.duties.keys().copied().filter(|&vehicle| self.is_forced(vehicle)).collect_vec();
        if !forced.is_empty() {
            self.leftovers(routed).into_iter().for_each(|stop| self.place_leftover(stop, &forced, routed));
            if !self.vetted.locked.setting.is_final {
                routed.plan.duties.retain(|duty| !self.take_over(duty, &forced));
            }
        }
        for (duty, route) in
            forced.iter().map(|vehicle| &self.duties[vehicle]).filter_map(|duty| Some((duty, duty.route()?)))
        {
            let mut planned =
                write_up_as_driven(Driven { mapping: &self.mapping, route: &route, vehicle: duty.vehicle });
            planned.trips.iter_mut().zip(&duty.trips).for_each(|(trip, &(number, _))| trip.number = number);
            routed.plan.duties.push(planned);
        }
        routed.plan.duties.sort_by_key(|duty| duty.vehicle);
    }

    /// The stops whose orders are all left whole, the most urgent first.
    fn leftovers(&self, routed: &Routed) -> Vec<Node> {
        let (day, problem) = (self.mapping.day, &self.mapping.problem);
        let left: HashMap<_, _> =
            routed.plan.unplanned.iter().map(|left| (&left.order, (left.deliver, left.collect))).collect();
        let is_left = |part: &Part| {
            let order = &day.orders[part.order];
            part.is_all_of(order) && left.get(&order.id) == Some(&(order.deliver.units(), order.collect.units()))
        };
        let stops = problem.stops().filter(|&stop| self.mapping.parts(stop).iter().all(is_left));
        stops.sorted_by_key(|&stop| problem.by_priority(stop)).take(MOST_LEFTOVERS_TRIED).collect()
    }

    /// Gives all stops of a short duty to a forced one, if that is cheaper.
    fn take_over(&mut self, short: &PlannedDuty, forced: &[usize]) -> bool {
        let (problem, calls) = (&self.mapping.problem, short.trips.iter().flat_map(|trip| &trip.calls));
        let is_whole = |part: &Part| part.is_all_of(&self.mapping.day.orders[part.order]);
        let stop_of = |call: &Call| {
            let stop = problem.stops().find(|&stop| self.mapping.parts(stop) == call.parts)?;
            (!problem.is_locked(stop) && call.parts.iter().all(is_whole)).then_some(stop)
        };
        let stops = (calls.clone().count() <= MOST_TAKEN_OVER).then(|| calls.map(stop_of).collect::<Option<Vec<_>>>());
        let Some(stops) = stops.flatten() else { return false };
        let taking = |duty: &NumberedDuty| {
            let full = stops.iter().try_fold(duty.clone(), |duty, &stop| self.taking(&duty, stop))?;
            (self.cost(&full) - self.cost(duty) < short.costs.total()).then_some(full)
        };
        let taken = forced.iter().find_map(|vehicle| taking(&self.duties[vehicle]));
        taken.map(|duty| self.duties.insert(duty.vehicle, duty)).is_some()
    }

    /// With `stop`, if it then breaks no more.
    fn taking(&self, duty: &NumberedDuty, stop: Node) -> Option<NumberedDuty> {
        let allowed = self.breaches(duty);
        self.with_stop(duty, stop, &allowed).filter(|with_it| self.excess(with_it, &allowed) == 0)
    }

    fn place_leftover(&mut self, stop: Node, forced: &[usize], routed: &mut Routed) {
        let (day, parts) = (self.mapping.day, self.mapping.parts(stop));
        let able = forced
            .iter()
            .map(|vehicle| &self.duties[vehicle])
            .filter(|duty| self.mapping.problem.can_carry(duty.class, stop));
        let is_own = |order: &String| parts.iter().any(|part| day.orders[part.order].id == *order);
        let (names, taken) = (
            able.clone().map(|duty| &day.fleet[duty.vehicle].name).join(" or "),
            able.clone().find_map(|duty| self.taking(duty, stop)),
        );
        if let Some(duty) = taken {
            routed.plan.unplanned.retain(|left| !is_own(&left.order));
            routed.left.retain(|part| !is_own(&day.orders[part.order].id));
            self.duties.insert(duty.vehicle, duty);
        } else if !names.is_empty() {
            // The search took the forced vehicles to be off.
            for left in
                routed.plan.unplanned.iter_mut().filter(|left| is_own(&left.order) && left.reason == Reason::NoVehicle)
            {
                (left.reason, left.detail) =
                    (Reason::FleetFull, format!("{names} could serve it, but is forced past a limit already"));
            }
            let unlisted = parts.iter().filter(|part| !routed.left.contains(part)).cloned().collect_vec();
            routed.left.extend(unlisted);
        }
    }
}
