//! A day in which no more vehicles can begin their first loading at once than there are docks.

use itertools::Itertools;

use super::docking::NO_DOCK;
use crate::model::{Day, Plan, Reason, Seconds};
use crate::planner::shares::may_cut;
use crate::travel::Travel;

/// Vehicles queue in the order in which they load in `plan`, and idle ones last. None waits longer than it does
/// there, so that plan stays possible.
pub fn queued(day: &Day, plan: &Plan) -> Day {
    let mut queued = day.clone();
    let first_trip =
        |vehicle: usize| plan.duties.iter().find(|duty| duty.vehicle == vehicle).map(|duty| &duty.trips[0]);
    for depot in day.depot.depots() {
        let Some(docks) = depot.docks else { continue };
        let loads_here = |&vehicle: &usize| {
            let own = &day.fleet[vehicle];
            own.spec.depot == depot.id && own.can_work(&day.depot) && !own.spec.is_preloaded
        };
        let turn = |&vehicle: &usize| first_trip(vehicle).map_or(Seconds::UNLIMITED, |trip| trip.loading_starts);
        let mut free_from = vec![Seconds::ZERO; docks];
        for vehicle in (0..day.fleet.len()).filter(loads_here).sorted_by_key(turn) {
            let opens = day.fleet[vehicle].working_hours(&day.depot).opens;
            let start = first_trip(vehicle).and_then(|trip| trip.start.as_ref());
            let approach = start.map_or(Seconds::ZERO, |start| start.arrives - start.leaves);
            let dock = free_from.iter_mut().min().expect("a depot has a dock");
            let loads = (*dock).max(opens + approach);
            *dock = loads + depot.load_time;
            let latest =
                first_trip(vehicle).map_or(day.fleet[vehicle].working_hours(&day.depot).closes, |it| it.begins());
            queued.fleet[vehicle].spec.shift.opens = (loads - approach).min(latest).max(opens);
        }
    }
    queued
}

/// A queue can make an order seem out of reach, which in the plan of the `true_day` it is not.
pub fn restate_reasons(plan: &mut Plan, true_day: &Plan) {
    for left in &mut plan.unplanned {
        (left.reason, left.detail) = match true_day.unplanned.iter().find(|other| other.order == left.order) {
            Some(other) => (other.reason, other.detail.clone()),
            // The queue may be the cause, or a search that ended otherwise.
            None if left.reason == Reason::FleetFull => {
                (left.reason, format!("{}; more docks may help too", left.detail))
            }
            None => (Reason::FleetFull, NO_DOCK.to_owned()),
        };
    }
}

/// Whether the queue has cut an order that some vehicle could serve whole.
pub fn cuts_too_much(day: &Day, travel: &Travel, plan: &Plan, true_day: &Plan) -> bool {
    let cut = |plan: &Plan| {
        let parts = plan.trips().flat_map(|(_, trip)| trip.parts());
        parts.filter(|part| !part.is_all_of(&day.orders[part.order])).map(|part| part.order).collect_vec()
    };
    let cut_anyway = cut(true_day);
    cut(plan).into_iter().filter(|order| !cut_anyway.contains(order)).any(|order| !may_cut(day, travel, order))
}
