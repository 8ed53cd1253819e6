//! Keeping a plan by name, and finding it again in a day that has changed.

use std::collections::HashMap;

use itertools::Itertools;

use crate::model::{Day, Part, PastPart, PastTrip, PlanSnapshot};
use crate::publish::{PlanDocument, TripView};
use crate::routing::{DEPOT, Evaluator, Node, ProblemMapping, Route, Solution};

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
            let same_size = stops
                .iter()
                .position(|&stop| (problem[stop].deliver, problem[stop].collect) == (part.deliver, part.collect));
            (!stops.is_empty()).then(|| stops.remove(same_size.unwrap_or_default()))
        };
        let mut nodes = vec![DEPOT];
        for trip in trips {
            nodes.extend(trip.stops.iter().flatten().filter_map(&mut find).chain([DEPOT]));
        }
        routes.extend(feasible_part(&mut evaluator, Route { class, nodes }));
    }
    Solution { routes }
}

/// Drops stops, each time the one that helps most, until the route is feasible. `None` if nothing is left.
pub fn feasible_part(evaluator: &mut Evaluator, mut route: Route) -> Option<Route> {
    let (problem, class) = (evaluator.problem, route.class);
    route.nodes.retain(|&node| problem[node].admits(class));
    route.nodes.dedup();
    let last_return = route.nodes.iter().positions(|&node| node == DEPOT).nth(problem[class].spec.max_trips);
    route.nodes.truncate(last_return.map_or(usize::MAX, |position| position + 1));
    while !evaluator.evaluate(class, &route.nodes).is_feasible() {
        let without = |stop: Node| {
            let nodes = route.nodes.iter().copied().filter(|&node| node != stop).dedup().collect_vec();
            let evaluation = evaluator.evaluate(class, &nodes);
            (evaluator.penalties.of(evaluation), nodes)
        };
        route.nodes = route.stops().map(without).min_by(|a, b| a.0.total_cmp(&b.0))?.1;
    }
    (route.nodes.len() > 1).then_some(route)
}
