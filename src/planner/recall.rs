//! Keeping a plan by name, and finding it again in a day that has changed.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::model::{Day, Part, PastPart, PastTrip, Plan, PlanSnapshot, PlannedDuty, TimedTrip, Trip};
use crate::publish::{PlanDocument, Status, TripView};
use crate::routing::{DEPOT, Evaluator, Node, ProblemMapping, Route, Solution, feasible_part, feasible_part_without};

/// `left` is what the plan has no room for.
pub fn snapshot(document: &PlanDocument, left: &[Part]) -> PlanSnapshot {
    let past = |part: &Part, lanes| PastPart::of(&document.day.orders[part.order], part, lanes);
    let trip = |view: TripView| {
        let TripView { vehicle, trip, stowage, .. } = view;
        let stops =
            trip.calls.iter().enumerate().map(|(call, stop)| {
                stop.parts.iter().map(|part| past(part, stowage.lanes_of(call, part.order))).collect()
            });
        let timed = (document.version.status == Status::Final).then(|| timed(view));
        PastTrip { vehicle: vehicle.name.clone(), number: trip.number, stops: stops.collect(), timed }
    };
    PlanSnapshot {
        cost: document.plan.costs().total(),
        trips: document.trip_views().map(trip).collect(),
        unplanned: left.iter().map(|part| past(part, Vec::new())).collect(),
        ..PlanSnapshot::default()
    }
}

/// A trip by names alone, with no lanes and no times.
pub fn bare_trip<'a>(day: &Day, vehicle: usize, number: usize, stops: impl Iterator<Item = &'a [Part]>) -> PastTrip {
    let stops = stops.map(|parts| parts.iter().map(|part| bare_part(day, part)).collect()).collect();
    PastTrip { vehicle: day.fleet[vehicle].name.clone(), number, stops, timed: None }
}

pub fn bare_part(day: &Day, part: &Part) -> PastPart {
    PastPart::of(&day.orders[part.order], part, Vec::new())
}

fn timed(view: TripView) -> TimedTrip {
    let (mut trip, mut orders) = (view.trip.clone(), Vec::new());
    trip.renumber_orders(|position| {
        orders.push(view.day.orders[position].clone());
        orders.len() - 1
    });
    TimedTrip { vehicle: view.vehicle.clone(), orders, trip }
}

/// Each past duty with its vehicle's position in today's fleet, if that can still work.
pub fn duties<'a>(day: &Day, previous: &'a PlanSnapshot) -> impl Iterator<Item = (Option<usize>, &'a [PastTrip])> {
    let working = day.fleet.iter().enumerate().filter(|(_, vehicle)| vehicle.can_work(&day.depot));
    let vehicles: HashMap<&str, usize> = working.map(|(index, vehicle)| (vehicle.name.as_str(), index)).collect();
    previous
        .trips
        .chunk_by(|a, b| a.vehicle == b.vehicle)
        .map(move |trips| (vehicles.get(trips[0].vehicle.as_str()).copied(), trips))
}

/// The same goods today, unless their order is gone or amended.
pub fn unchanged(day: &Day, past: &PastPart) -> Option<Part> {
    let order = day.position_of(&past.order).filter(|&order| Some(day.orders[order].digest()) == past.order_digest)?;
    Some(Part { order, deliver: past.deliver, collect: past.collect, lines: past.lines.clone() })
}

/// All of its order as that is today, unless it is gone or for another customer.
pub fn amended(day: &Day, past: &PastPart) -> Option<Part> {
    let order = day.position_of(&past.order).filter(|&order| day.orders[order].customer == past.customer)?;
    Some(Part::all_of(order, &day.orders[order]))
}

/// The stops of a draft whose goods are unchanged, and what was left behind of their customers' goods.
pub fn stops(day: &Day, draft: &PlanSnapshot) -> Vec<Vec<Part>> {
    let served: HashSet<&String> = draft.parts().map(|(_, part)| &part.customer).collect();
    let left = draft.unplanned.iter().filter(|part| served.contains(&part.customer)).map(std::slice::from_ref);
    let stops = draft.trips.iter().flat_map(|trip| &trip.stops).map(Vec::as_slice).chain(left);
    stops.filter_map(|stop| stop.iter().map(|part| unchanged(day, part)).collect()).collect()
}

/// The goods of each call of `plan`, duty by duty.
pub fn calls(plan: &Plan) -> Vec<Vec<Part>> {
    plan.trips().flat_map(|(_, trip)| &trip.calls).map(|call| call.parts.clone()).collect()
}

/// The route of each duty, in a `mapping` that keeps the plan's [`calls`]. A vehicle that cannot work has none.
pub fn routes(mapping: &ProblemMapping, plan: &Plan) -> Vec<Option<Route>> {
    let mut stops = mapping.problem.stops();
    let route = |duty: &PlannedDuty| {
        let trips = duty.trips.iter().map(|trip| stops.by_ref().take(trip.calls.len()).collect_vec()).collect_vec();
        Route::of_trips(mapping.class_of(duty.vehicle)?, trips.iter().map(Vec::as_slice))
    };
    plan.duties.iter().map(route).collect()
}

/// As much of a draft as is still feasible. A stop whose goods have changed takes the place that its first order had.
pub fn solution(mapping: &ProblemMapping, draft: &PlanSnapshot) -> Solution {
    let (day, problem) = (mapping.day, &mapping.problem);
    let first_order = |stop: Node| (day.orders[mapping.parts(stop)[0].order].id.as_str(), stop);
    let mut waiting = problem.stops().map(first_order).into_group_map();
    let is_same = |stop: Node, past: &[PastPart]| {
        let goods = mapping.parts(stop).iter().map(|part| (&day.orders[part.order].id, part.deliver, part.collect));
        goods.eq(past.iter().map(|part| (&part.order, part.deliver, part.collect)))
    };
    let mut take = |part: &PastPart, is_wanted: &dyn Fn(Node) -> bool| {
        let stops = waiting.get_mut(part.order.as_str())?;
        stops.iter().position(|&stop| is_wanted(stop)).map(|position| stops.remove(position))
    };
    let mut evaluator = Evaluator::new(problem);
    let mut routes = Vec::new();
    for (vehicle, trips) in duties(day, draft) {
        let Some(class) = vehicle.and_then(|vehicle| mapping.class_of(vehicle)) else { continue };
        let mut nodes = vec![DEPOT];
        for trip in trips {
            for past in &trip.stops {
                match take(&past[0], &|stop| is_same(stop, past)) {
                    Some(same) => nodes.push(same),
                    None => nodes.extend(past.iter().filter_map(|part| take(part, &|_| true))),
                }
            }
            nodes.push(DEPOT);
        }
        let route = Route { class, nodes };
        let with_locked = feasible_part_without(&mut evaluator, &route, |stop| !problem.is_locked(stop));
        routes.extend(with_locked.or_else(|| feasible_part(&mut evaluator, &route)));
    }
    Solution { routes }
}

/// A plan by names alone, for a search to go on from.
pub fn outline(day: &Day, plan: &Plan) -> PlanSnapshot {
    let bare = |(duty, trip): (&PlannedDuty, &Trip)| {
        bare_trip(day, duty.vehicle, trip.number, trip.calls.iter().map(|call| call.parts.as_slice()))
    };
    PlanSnapshot { trips: plan.trips().map(bare).collect(), ..PlanSnapshot::default() }
}
