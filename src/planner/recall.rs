//! Keeping a plan by name, and finding it again in a day that has changed.

use std::collections::HashMap;

use itertools::Itertools;

use crate::model::{Day, Load, Part, PastPart, PastTrip, PlanSnapshot};
use crate::publish::{PlanDocument, TripView};
use crate::routing::{DEPOT, Evaluator, Node, ProblemMapping, Route, Solution, feasible_part};

pub fn snapshot(document: &PlanDocument, mapping: &ProblemMapping, solution: &Solution) -> PlanSnapshot {
    let day = document.day;
    let past = |part: &Part, lanes| {
        let order = &day.orders[part.order];
        let Part { deliver, collect, lines, .. } = part.clone();
        PastPart {
            order: order.id.clone(),
            customer: order.customer.clone(),
            order_digest: Some(order.digest()),
            deliver,
            collect,
            lines,
            lanes,
        }
    };
    let trip = |TripView { vehicle, trip, stowage, .. }| {
        let stops =
            trip.calls.iter().enumerate().map(|(call, stop)| {
                stop.parts.iter().map(|part| past(part, stowage.lanes_of(call, part.order))).collect()
            });
        PastTrip { vehicle: vehicle.name.clone(), number: trip.number, stops: stops.collect() }
    };
    let unassigned = solution.unassigned(&mapping.problem);
    PlanSnapshot {
        cost: document.plan.costs().total(),
        trips: document.trip_views().map(trip).collect(),
        unplanned: unassigned.iter().flat_map(|&stop| mapping.parts(stop)).map(|part| past(part, Vec::new())).collect(),
    }
}

/// Each past duty with its vehicle's position in today's fleet, if that can still work.
pub fn duties<'a>(day: &Day, previous: &'a PlanSnapshot) -> impl Iterator<Item = (Option<usize>, &'a [PastTrip])> {
    let working = day.fleet.iter().enumerate().filter(|(_, vehicle)| vehicle.can_work(day.depot.hours));
    let vehicles: HashMap<&str, usize> = working.map(|(index, vehicle)| (vehicle.name.as_str(), index)).collect();
    previous
        .trips
        .chunk_by(|a, b| a.vehicle == b.vehicle)
        .map(move |trips| (vehicles.get(trips[0].vehicle.as_str()).copied(), trips))
}

/// As much of a draft as is still feasible.
pub fn solution(mapping: &ProblemMapping, draft: &PlanSnapshot) -> Solution {
    let (day, problem) = (mapping.day, &mapping.problem);
    let first_order = |stop: Node| (day.orders[mapping.parts(stop)[0].order].id.as_str(), stop);
    let mut waiting = problem.stops().map(first_order).into_group_map();
    let mut evaluator = Evaluator::new(problem);
    let mut routes = Vec::new();
    for (vehicle, trips) in duties(day, draft) {
        let Some(class) = vehicle.and_then(|vehicle| mapping.class_of(vehicle)) else { continue };
        let mut find = |part: &PastPart| {
            let stops = waiting.get_mut(part.order.as_str())?;
            let has_same_size = |&stop: &Node| {
                let parts = mapping.parts(stop).iter();
                let sums =
                    parts.fold((Load::ZERO, Load::ZERO), |(out, back), own| (out + own.deliver, back + own.collect));
                sums == (part.deliver, part.collect)
            };
            let same_size = stops.iter().position(has_same_size);
            (!stops.is_empty()).then(|| stops.remove(same_size.unwrap_or_default()))
        };
        let mut nodes = vec![DEPOT];
        for trip in trips {
            nodes.extend(trip.stops.iter().flatten().filter_map(&mut find).chain([DEPOT]));
        }
        routes.extend(feasible_part(&mut evaluator, &Route { class, nodes }));
    }
    Solution { routes }
}
