//! The rows of a routes file that ask for a move, or lock or unlock a trip.
//!
//! A stop's place means something only among locked stops, so a move locks the whole trip that it goes to. A forced
//! one locks the whole duty, as any unlocked stop would otherwise make room.

use std::collections::HashSet;

use itertools::Itertools;

use crate::model::{Day, Edit, Lock, PastPart, PastTrip, PlanSnapshot, Share, Turn};

#[derive(Clone, Debug, PartialEq)]
pub struct EditRow {
    pub order: String,
    /// `None` lifts the lock.
    pub lock: Option<Lock>,
    /// Only for a part of a split order.
    pub share: Option<Share>,
    pub is_forced: bool,
}

/// The touched vehicles after a move.
pub struct Outcome {
    pub vehicles: Vec<String>,
    pub trips: Vec<ChangedTrip>,
}

/// A trip of a touched vehicle, after a move.
pub struct ChangedTrip {
    pub trip: PastTrip,
    pub former_number: usize,
    pub has_moved_stops: bool,
    pub is_forced: bool,
}

pub fn for_move(day: &Day, plan: &PlanSnapshot, Outcome { vehicles, trips }: &Outcome) -> Vec<EditRow> {
    let (mut rows, mut unwritten) = (Vec::new(), Vec::new());
    for ChangedTrip { trip, former_number, has_moved_stops, is_forced } in trips {
        let held = || trip.orders().filter_map(|order| held_edit(day, order, (&trip.vehicle, *former_number)));
        let names_its_trip = |edit: &Edit| edit.lock.as_ref().is_some_and(|lock| lock.trip.is_some());
        if *has_moved_stops || *is_forced {
            rows.extend(in_sequence(day, trip, *is_forced));
        } else if trip.number != *former_number && held().any(names_its_trip) {
            rows.extend(in_sequence(day, trip, held().any(|edit| edit.is_forced)));
        } else {
            unwritten.push(trip);
        }
    }
    unwritten.extend(plan.trips.iter().filter(|trip| !vehicles.contains(&trip.vehicle)));
    with_other_parts(day, rows, unwritten, stays_on_its_trip)
}

pub fn for_lock(day: &Day, plan: &PlanSnapshot, trip: &PastTrip) -> Vec<EditRow> {
    let is_forced = trip.orders().filter_map(|order| held_edit(day, order, trip.id())).any(|edit| edit.is_forced);
    with_other_parts(day, in_sequence(day, trip, is_forced), all_but(plan, trip), stays_on_its_trip)
}

pub fn for_unlock(day: &Day, plan: &PlanSnapshot, trip: &PastTrip) -> Vec<EditRow> {
    let lifted = |order: &str| EditRow { order: order.to_owned(), lock: None, share: None, is_forced: false };
    with_other_parts(day, trip.orders().unique().map(lifted).collect(), all_but(plan, trip), |_| None)
}

fn in_sequence(day: &Day, trip: &PastTrip, is_forced: bool) -> Vec<EditRow> {
    let stops = trip.stops.iter().zip(1_u32..).flat_map(|(goods, nth)| goods.iter().map(move |part| (part, nth)));
    let row = |(part, nth): (&PastPart, u32)| {
        let turn = Some(Turn::of_stop(nth.into()));
        let lock = Lock { vehicle: trip.vehicle.clone(), trip: Some(trip.number), turn };
        EditRow { order: part.order.clone(), lock: Some(lock), share: share_of(day, part), is_forced }
    };
    stops.map(row).collect()
}

/// The latest file that names an order counts for all of it. So the other parts of a split order need rows too, with
/// the lock that they have, or else the one `by_default`.
fn with_other_parts(
    day: &Day,
    mut rows: Vec<EditRow>,
    other_trips: Vec<&PastTrip>,
    by_default: fn(&PastTrip) -> Option<Lock>,
) -> Vec<EditRow> {
    let named: HashSet<String> = rows.iter().map(|row| row.order.clone()).collect();
    for trip in other_trips {
        for part in trip.stops.iter().flatten().filter(|part| named.contains(&part.order)) {
            let held = held_edit(day, &part.order, trip.id());
            let Some(lock) = held.and_then(|edit| edit.lock.clone()).or_else(|| by_default(trip)) else { continue };
            let is_forced = held.is_some_and(|edit| edit.is_forced);
            rows.push(EditRow { order: part.order.clone(), lock: Some(lock), share: share_of(day, part), is_forced });
        }
    }
    rows
}

fn stays_on_its_trip(trip: &PastTrip) -> Option<Lock> {
    Some(Lock { trip: Some(trip.number), ..Lock::to_vehicle(&trip.vehicle) })
}

fn all_but<'p>(plan: &'p PlanSnapshot, trip: &PastTrip) -> Vec<&'p PastTrip> {
    plan.trips.iter().filter(|other| other.id() != trip.id()).collect()
}

/// The row that locks an order to the trip that it is on.
fn held_edit<'d>(day: &'d Day, order: &str, (vehicle, trip): (&str, usize)) -> Option<&'d Edit> {
    let latest = day.edits.iter().filter(|edit| edit.order == order).max_set_by_key(|edit| edit.nth_file);
    latest.into_iter().find(|edit| edit.lock.as_ref().is_some_and(|lock| lock.admits(vehicle, trip)))
}

fn share_of(day: &Day, part: &PastPart) -> Option<Share> {
    let is_whole = day.order(&part.order).is_none_or(|it| (it.deliver, it.collect) == (part.deliver, part.collect));
    (!is_whole).then(|| Share { deliver: part.deliver.units(), collect: part.collect.units() })
}
