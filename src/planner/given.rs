//! Routes that someone gives, timed and priced as they stand.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::docks::dock_as_given;
use super::router::{Routed, estimated_legs};
use super::shares::{TripRoom, share_out};
use crate::model::{Breach, Day, Edit, Lock, Part, Plan, Reason, Unplanned, Vehicle, Window};
use crate::routing::{Driven, ProblemMapping, Route, Solution, write_up_as_driven};
use crate::search::Searched;
use crate::travel::Travel;

/// A row's vehicle, as a position in the fleet, and its trip.
type TripId = (usize, usize);

pub fn route(day: &Day, travel: &Travel, rows: &[Edit]) -> Routed {
    let mut plan = Plan { unplanned: day.refused.clone(), ..Plan::default() };
    let rows = with_blanks_filled(day, rows, &mut plan.stray_rows);
    let (parts, left) = parts_of(day, travel, &rows, &mut plan.stray_rows);
    let (trip_ids, stops): (Vec<TripId>, Vec<Vec<Part>>) = stops_of(day, parts).into_iter().unzip();
    let workable = day.with(day.orders.clone(), day.fleet.iter().map(|vehicle| at_work(vehicle, day)).collect());
    let mapping = ProblemMapping::keeping(&workable, travel.clone(), stops).with_every_limit();
    let placed = trip_ids.into_iter().zip(mapping.problem.stops()).collect_vec();
    let mut solution = Solution::default();
    for duty in placed.chunk_by(|a, b| a.0.0 == b.0.0) {
        let (vehicle, trips) = (duty[0].0.0, || duty.chunk_by(|a, b| a.0 == b.0));
        let stops = trips().map(|trip| trip.iter().map(|&(_, stop)| stop).collect_vec()).collect_vec();
        let route = mapping.class_of(vehicle).and_then(|class| Route::of_trips(class, stops.iter().map(Vec::as_slice)));
        let route = route.expect("each vehicle can work, and has a stop");
        let mut planned = write_up_as_driven(Driven { mapping: &mapping, route: &route, vehicle });
        planned.trips.iter_mut().zip(trips()).for_each(|(trip, stops)| trip.number = stops[0].0.1);
        plan.duties.push(planned);
        solution.routes.push(route);
    }
    if day.depot.limits_docks() {
        plan.duties = dock_as_given(&workable, travel, &plan);
    }
    for duty in &mut plan.duties {
        duty.trips[0].breaches.extend(day.fleet[duty.vehicle].why_not_at_work(&day.depot));
    }
    plan.unplanned.extend(left.iter().map(|part| not_routed(day, part)));
    plan.unplanned.sort_by(|a, b| a.order.cmp(&b.order));
    let mut warnings = Vec::new();
    let estimated_legs = estimated_legs(&mapping, &solution, &mut warnings);
    Routed { plan, left, searched: Searched::nothing(), estimated_legs, warnings }
}

/// The rows that can be driven. A blank trip or stop is that of the vehicle's row above.
fn with_blanks_filled(day: &Day, rows: &[Edit], stray: &mut Vec<(String, Breach)>) -> Vec<(TripId, Edit)> {
    let (mut above, mut filled) = (HashMap::<usize, Lock>::new(), Vec::new());
    for row in rows {
        let Some(lock) = &row.lock else {
            let detail = format!("{}, line {}: has no vehicle", row.file, row.line);
            stray.push((String::new(), Breach::new("row", &row.order, detail)));
            continue;
        };
        let Some(vehicle) = day.position_of_vehicle(&lock.vehicle) else {
            let detail = format!("{}, line {}: {}", row.file, row.line, day.lacks_vehicle(&lock.vehicle));
            stray.push((lock.vehicle.clone(), Breach::new("vehicle", &row.order, detail)));
            continue;
        };
        let last = above.get(&vehicle);
        let trip = lock.trip.or(last.and_then(|last| last.trip)).unwrap_or(1);
        let turn = lock.turn.or(last.filter(|last| last.trip == Some(trip)).and_then(|last| last.turn));
        let lock = Lock { trip: Some(trip), turn, ..lock.clone() };
        above.insert(vehicle, lock.clone());
        filled.push(((vehicle, trip), Edit { lock: Some(lock), ..row.clone() }));
    }
    filled
}

/// What each row carries, in driving order, and what none does.
fn parts_of<'e>(
    day: &Day,
    travel: &Travel,
    rows: &'e [(TripId, Edit)],
    stray: &mut Vec<(String, Breach)>,
) -> (Vec<(TripId, &'e Edit, Part)>, Vec<Part>) {
    let trip_ids: HashMap<usize, TripId> = rows.iter().map(|(trip, row)| (row.line, *trip)).collect();
    let by_order = rows.iter().map(|(_, row)| row).into_group_map_by(|row| &row.order);
    let rows_of = |position: usize| by_order.get(&day.orders[position].id).map_or(&[][..], Vec::as_slice);
    let mut rooms: BTreeMap<TripId, TripRoom> =
        trip_ids.values().map(|&trip| (trip, TripRoom::of_empty(&day.fleet[trip.0]))).collect();
    let (mut parts, mut left) = (Vec::new(), Vec::new());
    // Whole orders first, as the parts of the others weigh what there is room for.
    for position in (0..day.orders.len()).sorted_by_key(|&position| rows_of(position).len()) {
        let room = |row: &Edit| rooms[&trip_ids[&row.line]].clone();
        let shared = share_out(day, travel, position, rows_of(position), room, &[]);
        for (row, part) in shared.parts {
            rooms.entry(trip_ids[&row.line]).and_modify(|room| room.fill(&day.orders[position], &part));
            parts.push((trip_ids[&row.line], row, part));
        }
        for row in shared.surplus {
            let detail = format!("{}, line {}: order {} is on an earlier row already", row.file, row.line, row.order);
            stray.push((day.fleet[trip_ids[&row.line].0].name.clone(), Breach::new("order", &row.order, detail)));
        }
        left.extend(shared.rest);
    }
    parts.sort_by_key(|(trip, row, part)| (*trip, row.lock.as_ref().and_then(|lock| lock.turn), row.line, part.order));
    (parts, left)
}

/// A customer's orders on equal terms share a stop if they follow one another, and are not numbered apart.
fn stops_of(day: &Day, parts: Vec<(TripId, &Edit, Part)>) -> Vec<(TripId, Vec<Part>)> {
    let call = |(_, row, part): &(TripId, &Edit, Part)| {
        (row.lock.clone(), &day.orders[part.order].customer, &day.orders[part.order].terms)
    };
    let stop = |rows: &[(TripId, &Edit, Part)]| {
        (rows[0].0, rows.iter().map(|(_, _, part)| part.clone()).sorted_by_key(|part| part.order).collect())
    };
    parts.chunk_by(|a, b| call(a) == call(b)).map(stop).collect()
}

/// A vehicle that cannot work today is timed as if it could.
fn at_work(vehicle: &Vehicle, day: &Day) -> Vehicle {
    let mut vehicle = Vehicle { available: true, ..vehicle.clone() };
    if !vehicle.can_work(&day.depot) {
        vehicle.spec.shift = Window::ALWAYS;
    }
    vehicle
}

fn not_routed(day: &Day, part: &Part) -> Unplanned {
    let order = &day.orders[part.order];
    let detail = if part.is_all_of(order) {
        "is on none of the routes given"
    } else {
        "the routes given have only a part of it"
    };
    Unplanned::of(order, part, Reason::NotRouted, detail.to_owned())
}
