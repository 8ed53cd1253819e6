//! A final that follows another, whose cards are in people's hands.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use itertools::Itertools;

use crate::model::{Day, Plan, PlanSnapshot, Progress, Seconds, Trip, some_of};
use crate::routing::{ProblemMapping, Route, Solution};

/// For each route, a vehicle of its class: if it can be, the one that had most of its orders in the plan `seen`.
/// Until a plan `is_on_paper`, only the first of equal vehicles are used.
pub fn familiar_vehicles(
    mapping: &ProblemMapping,
    solution: &Solution,
    seen: &PlanSnapshot,
    is_on_paper: bool,
) -> Vec<usize> {
    let (day, needed) = (mapping.day, solution.routes.iter().counts_by(|route| route.class));
    let had: HashMap<&String, &String> = seen.parts().map(|(trip, part)| (&part.order, &trip.vehicle)).collect();
    let matches = |(index, route): (usize, &Route)| {
        let orders = route.stops().flat_map(|stop| mapping.parts(stop)).map(|part| &day.orders[part.order].id);
        let shared = orders.filter_map(|order| had.get(order).copied()).counts();
        let count = move |vehicle: usize| shared.get(&day.fleet[vehicle].name).copied().unwrap_or_default();
        let offered =
            mapping.vehicles(route.class).iter().take(if is_on_paper { usize::MAX } else { needed[&route.class] });
        offered.map(move |&vehicle| (Reverse(count(vehicle)), index, vehicle))
    };
    let (mut vehicles, mut taken) = (vec![None; solution.routes.len()], HashSet::new());
    for (_, route, vehicle) in solution.routes.iter().enumerate().flat_map(matches).sorted() {
        if vehicles[route].is_none() && taken.insert(vehicle) {
            vehicles[route] = Some(vehicle);
        }
    }
    vehicles.into_iter().map_while(|vehicle| vehicle).collect()
}

/// In a plan made afresh, a trip keeps a printed number only if it has the same orders. Any other gets a new one,
/// unless it is locked to its number or comes before such a trip.
pub fn renumber(day: &Day, plan: &mut Plan, issued: &PlanSnapshot) {
    let highest = issued.highest_numbers();
    let by_vehicle = issued.trips.iter().into_group_map_by(|trip| &trip.vehicle);
    for duty in &mut plan.duties {
        let name = &day.fleet[duty.vehicle].name;
        let (highest, mut last) = (highest.get(name).copied().unwrap_or_default(), 0);
        let locks = plan.locks.iter().filter(|held| held.lock.vehicle == *name);
        let last_locked = locks.filter_map(|held| held.lock.trip).max().unwrap_or_default();
        for trip in &mut duty.trips {
            // A breakdown may have cost it some of its orders.
            if trip.progress != Progress::Planned || trip.number <= last_locked {
                last = trip.number;
                continue;
            }
            let orders: BTreeSet<&str> = trip.parts().map(|part| day.orders[part.order].id.as_str()).collect();
            let mut later = by_vehicle.get(name).into_iter().flatten().filter(|old| old.number > last);
            let same = later.find(|old| old.orders().collect::<BTreeSet<_>>() == orders);
            last = same.map_or(highest.max(last) + 1, |old| old.number);
            trip.number = last;
        }
    }
}

/// A warning for each trip that is on paper but no longer in the plan.
pub fn dropped_trips(day: &Day, plan: &Plan, previous: &PlanSnapshot) -> Vec<String> {
    let driven: HashSet<_> = plan.trips().map(|(duty, trip)| (&day.fleet[duty.vehicle].name, trip.number)).collect();
    let dropped = previous.trips.iter().filter(|trip| !driven.contains(&(&trip.vehicle, trip.number)));
    dropped
        .map(|trip| format!("{} trip {} is off; take back its card and dock sheet", trip.vehicle, trip.number))
        .collect()
}

/// A warning if goods are put on a trip whose loading time is already past.
pub fn planned_in_the_past(day: &Day, plan: &Plan, previous: Option<&PlanSnapshot>, now: Seconds) -> Option<String> {
    let parts = previous.into_iter().flat_map(PlanSnapshot::parts);
    let loaded: HashMap<_, _> = parts.map(|(trip, part)| ((trip.id(), part.order.as_str()), part.deliver)).collect();
    let has_news = |name: &str, trip: &Trip| {
        trip.parts().any(|part| loaded.get(&((name, trip.number), &day.orders[part.order].id)) != Some(&part.deliver))
    };
    let trips = plan.trips().map(|(duty, trip)| (day.fleet[duty.vehicle].name.as_str(), trip));
    let past = trips.filter(|&(name, trip)| trip.loading_starts < now && has_news(name, trip));
    let past = past.map(|(name, trip)| format!("{name} trip {} at {}", trip.number, trip.loading_starts.short_clock()));
    Some(some_of(past)).filter(|trips| !trips.is_empty()).map(|trips| {
        format!(
            "it is {}, so this plan loads in the past: {trips}; same_day = true under [schedule] plans from the present",
            now.short_clock()
        )
    })
}
