//! Putting the locked stops into the earlier plan. As few others as possible make room, and the search places those.

mod earlier;
mod forced;
mod room;

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;

use super::numbered_duty::NumberedDuty;
use super::skeleton::Skeleton;
use super::vetting::Vetted;
use crate::model::{Breach, Day, Money, Part, PastPart, PastTrip, PlanSnapshot};
use crate::planner::recall;
use crate::routing::{Node, ProblemMapping};

/// Of one duty. The work grows with their cube.
const MOST_STOPS_MENDED: usize = 40;

pub struct Fitting<'a> {
    vetted: &'a Vetted<'a>,
    mapping: ProblemMapping<'a>,
    /// By vehicle.
    duties: BTreeMap<usize, NumberedDuty>,
    /// The stops whose order has been amended. They make room first.
    amended: HashSet<Node>,
    /// The earlier plan, without the locked orders, and with what made room for them as unplanned.
    others: PlanSnapshot,
    pub warnings: Vec<String>,
}

impl<'a> Fitting<'a> {
    pub fn new(vetted: &'a Vetted<'a>, earlier: &PlanSnapshot) -> Self {
        let mut fitting = Self::as_it_was(vetted, earlier);
        let mut first = 0;
        let mut allowed = Vec::new();
        for (&vehicle, skeleton) in &vetted.skeletons {
            let nodes = |trip: &Vec<_>| {
                first += trip.len();
                (first - trip.len()..first).map(|nth| fitting.mapping.problem.nth_stop(nth)).collect_vec()
            };
            let trips = skeleton.trips.iter().map(nodes).collect_vec();
            allowed.push((vehicle, fitting.add_locked_stops(vehicle, skeleton, &trips)));
        }
        allowed.iter().for_each(|(vehicle, allowed)| fitting.make_room(*vehicle, allowed));
        fitting
    }

    /// `trips` are those of the skeleton. Returns what the duty may break.
    fn add_locked_stops(&mut self, vehicle: usize, skeleton: &Skeleton, trips: &[Vec<Node>]) -> Vec<Breach> {
        let (problem, earlier) = (&self.mapping.problem, self.duties[&vehicle].clone());
        let missing = trips.iter().flatten().copied().filter(|&stop| !earlier.stops().contains(&stop));
        let missing = missing.sorted_by_key(|&stop| problem.locked_trip(&[stop]).is_none()).collect_vec();
        let is_unchanged = missing.is_empty() && earlier.keeps_locks(problem);
        let start = Some(earlier.in_turn(&self.mapping)).filter(|duty| !duty.trips.is_empty());
        let fitted = start.and_then(|start| {
            missing.iter().try_fold(start, |duty, &stop| self.with_stop(&duty, stop, &skeleton.breaches))
        });
        if let Some(duty) = fitted.filter(|duty| duty.keeps_locks(problem)) {
            let breaches = self.breaches(&duty.keeping(|stop| problem.is_locked(stop)));
            // A forced duty that has not changed stays as it is, even if another sequence would break less.
            if Breach::excess_over(&breaches, &skeleton.breaches) == 0 || (skeleton.passes_a_limit && is_unchanged) {
                self.duties.insert(vehicle, duty);
                return breaches;
            }
            if let Some(duty) = self.mended(&duty, &skeleton.breaches) {
                self.duties.insert(vehicle, duty);
                return skeleton.breaches.clone();
            }
        }
        let unlocked = earlier.stops().filter(|&stop| !problem.is_locked(stop)).collect_vec();
        self.duties.insert(vehicle, earlier.with_trips(problem, trips));
        self.evict(vehicle, &unlocked);
        skeleton.breaches.clone()
    }

    /// By the move of one locked stop, or else the exchange of two, after which they break only what is `allowed`.
    fn mended(&self, duty: &NumberedDuty, allowed: &[Breach]) -> Option<NumberedDuty> {
        let problem = &self.mapping.problem;
        let locked = duty.stops().filter(|&stop| problem.is_locked(stop)).collect_vec();
        let best = |duties: &mut dyn Iterator<Item = NumberedDuty>| {
            let holding =
                duties.filter(|duty| self.excess(&duty.keeping(|stop| problem.is_locked(stop)), allowed) == 0);
            let rated = holding.map(|duty| (self.excess(&duty, allowed), self.cost(&duty), duty));
            rated.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, _, duty)| duty)
        };
        let moved = |&stop: &Node| duty.keeping(|other| other != stop).with_stop(problem, stop).collect_vec();
        let exchanges = locked.iter().array_combinations().map(|[&a, &b]| duty.exchanging(a, b));
        if duty.stops().count() > MOST_STOPS_MENDED {
            return None;
        }
        best(&mut locked.iter().flat_map(moved))
            .or_else(|| best(&mut exchanges.filter(|duty| duty.keeps_locks(problem))))
    }

    /// Where it breaks least, and then costs least.
    fn with_stop(&self, duty: &NumberedDuty, stop: Node, allowed: &[Breach]) -> Option<NumberedDuty> {
        let problem = &self.mapping.problem;
        let trips = duty.trips.len();
        let rated = duty.with_stop(problem, stop).map(|duty| {
            let excess = self.excess(&duty, allowed);
            // The locked stops alone must hold, or no room that is made will help.
            let of_locked =
                if excess > 0 { self.excess(&duty.keeping(|stop| problem.is_locked(stop)), allowed) } else { 0 };
            // Making room for a further trip would take a whole other one.
            let is_a_trip_too_many = excess > 0 && duty.trips.len() > trips;
            ((of_locked, is_a_trip_too_many, excess), self.cost(&duty), duty)
        });
        rated.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, _, duty)| duty)
    }

    fn evict(&mut self, vehicle: usize, stops: &[Node]) {
        let day = self.mapping.day;
        let parts = stops.iter().flat_map(|&stop| self.mapping.parts(stop)).collect_vec();
        self.others.unplanned.extend(parts.iter().map(|part| recall::bare_part(day, part)));
        if self.vetted.locked.setting.is_final {
            let (name, ids) = (&day.fleet[vehicle].name, parts.iter().map(|part| &day.orders[part.order].id));
            self.warnings.extend(
                ids.map(|id| format!("order {id} made room for the locked stops of {name}, and was planned again")),
            );
        }
    }

    /// The day without the forced duties, and a plan of it that keeps every lock.
    pub fn for_the_search(&self) -> (Day, PlanSnapshot) {
        let (mut day, mut start) = (self.mapping.day.clone(), self.others.clone());
        for (&vehicle, duty) in self.duties.iter().filter(|(vehicle, _)| self.vetted.skeletons.contains_key(vehicle)) {
            start.trips.retain(|trip| trip.vehicle != day.fleet[vehicle].name);
            if self.is_forced(vehicle) {
                let carried: HashSet<&String> =
                    self.parts(duty).map(|part| &self.mapping.day.orders[part.order].id).collect();
                day.orders.retain(|order| !carried.contains(&order.id));
                day.fleet[vehicle].available = false;
            } else {
                start.trips.extend(duty.trips.iter().map(|(number, stops)| self.bare_trip(vehicle, *number, stops)));
            }
        }
        if self.vetted.locked.setting.is_final {
            put_printed_orders_first(&mut day, &self.vetted.locked.known, &start);
        }
        (day, start)
    }

    fn is_forced(&self, vehicle: usize) -> bool {
        self.vetted.skeletons.get(&vehicle).is_some_and(|skeleton| skeleton.passes_a_limit)
    }

    fn parts(&self, duty: &NumberedDuty) -> impl Iterator<Item = &Part> {
        duty.stops().flat_map(|stop| self.mapping.parts(stop))
    }

    fn bare_trip(&self, vehicle: usize, number: usize, stops: &[Node]) -> PastTrip {
        recall::bare_trip(self.mapping.day, vehicle, number, stops.iter().map(|&stop| self.mapping.parts(stop)))
    }

    fn breaches(&self, duty: &NumberedDuty) -> Vec<Breach> {
        duty.breaches(&self.mapping)
    }

    fn excess(&self, duty: &NumberedDuty, allowed: &[Breach]) -> i64 {
        Breach::excess_over(&self.breaches(duty), allowed)
    }

    fn cost(&self, duty: &NumberedDuty) -> Money {
        duty.cost(&self.mapping.problem)
    }
}

/// An order that has made room must not lose its place to one that the `printed` plan had left behind.
fn put_printed_orders_first(day: &mut Day, printed: &PlanSnapshot, start: &PlanSnapshot) {
    let on_paper: HashSet<&String> = printed.parts().map(|(_, part)| &part.order).collect();
    let (evicted, left): (Vec<_>, Vec<_>) = start.unplanned.iter().partition(|part| on_paper.contains(&part.order));
    let priority = |part: &&PastPart| Some(day.order(&part.order)?.terms.priority);
    let (Some(lowest), Some(highest)) =
        (evicted.iter().filter_map(priority).min(), left.iter().filter_map(priority).max())
    else {
        return;
    };
    let left: HashSet<&String> = left.iter().map(|part| &part.order).collect();
    for order in day.orders.iter_mut().filter(|order| left.contains(&order.id)) {
        order.terms.priority -= (highest - lowest + 1).max(0);
    }
}
