//! The report's lists: each vehicle's stops, the customers by name, and the locks.

use std::collections::HashSet;

use itertools::Itertools;

use crate::model::{Break, Call, HeldLock, RoadsideBreak, counted};
use crate::publish::document::{PlanDocument, TripView};
use crate::publish::words::{money, percent};

/// One vehicle's trips.
pub struct Timetable {
    pub name: String,
    pub trips: Vec<TripList>,
}

pub struct TripList {
    pub heading: String,
    pub rows: Vec<StopRow>,
}

/// A stop, or with no `number` a break.
#[derive(Default)]
pub struct StopRow {
    pub number: String,
    pub times: String,
    pub customer: String,
    pub windows: String,
    pub orders: String,
    pub deliver: String,
    pub collect: String,
    pub remarks: String,
}

/// One order in the index of customers.
pub struct IndexRow<'a> {
    pub name: &'a str,
    pub customer: &'a str,
    pub order: &'a str,
    pub place: String,
    /// Of its vehicle's timetable or of the unplanned orders.
    pub anchor: String,
}

pub struct LockRow<'a> {
    pub order: &'a str,
    pub name: &'a str,
    pub place: String,
    pub source: &'a str,
    pub cost: String,
}

pub fn timetables(document: &PlanDocument) -> Vec<Timetable> {
    let locked: HashSet<&String> = document.plan.locks.iter().map(|held| &held.order).collect();
    let by_duty = document.trip_views().chunk_by(|view| &view.vehicle.name);
    let timetable = |(name, views): (&String, _)| Timetable {
        name: name.clone(),
        trips: Iterator::map(views, |view| trip_list(view, &locked)).collect(),
    };
    by_duty.into_iter().map(timetable).collect()
}

fn trip_list(view: TripView, locked: &HashSet<&String>) -> TripList {
    let TripView { trip, vehicle, day, .. } = view;
    let approach = trip.start.as_ref().filter(|_| !trip.is_preloaded);
    let start = approach.map(|it| format!("leaves {} {}, ", it.place, it.leaves.short_clock())).unwrap_or_default();
    let loads = if trip.is_preloaded { "preloaded, leaves" } else { "loads" };
    let loading = format!("{loads} {}{}", trip.loading_starts.short_clock(), view.at_its_dock());
    let end = trip.end.as_ref().map_or("back".to_owned(), |end| format!("ends ({end})"));
    let heading = format!(
        "Trip {}: {start}{loading}, {end} {} · {}, {:.1} km · out {} of {} · load factor {}",
        trip.number,
        trip.returns.short_clock(),
        counted(trip.calls.len(), "stop"),
        trip.distance().km(),
        trip.delivered().units(),
        format_args!("{} {}", vehicle.spec.capacity.units(), day.depot.unit),
        percent(trip.load_factor(vehicle)),
    );
    let rest = |Break { starts, ends }, what: &str| StopRow {
        times: format!("{}-{}", starts.short_clock(), ends.short_clock()),
        customer: what.to_owned(),
        ..StopRow::default()
    };
    let at_a_place = |taken: Option<Break>| taken.map(|taken| rest(taken, "Break"));
    let on_the_way = |halt: &RoadsideBreak| rest(halt.rest, "Break on the way");
    let mut rows = Vec::from_iter(at_a_place(trip.break_after_loading));
    for (call, number) in trip.calls.iter().zip(1..) {
        rows.extend(call.breaks_on_the_way.iter().map(on_the_way).chain(at_a_place(call.break_before)));
        rows.push(stop_row(view, call, number, locked));
        rows.extend(at_a_place(call.break_after));
    }
    rows.extend(trip.breaks_on_the_way_home.iter().map(on_the_way).chain(at_a_place(trip.break_after_return)));
    TripList { heading, rows }
}

fn stop_row(view: TripView, call: &Call, number: usize, locked: &HashSet<&String>) -> StopRow {
    let (orders, first) = (|| call.parts.iter().map(|part| view.order(part)), view.order(&call.parts[0]));
    let remarks = [
        orders().any(|order| locked.contains(&order.id)).then(|| "locked".to_owned()),
        (call.late.0 > 0).then(|| format!("{} late", call.late.in_words())),
    ];
    StopRow {
        number: number.to_string(),
        times: format!("{}-{}", call.starts.short_clock(), call.departs.short_clock()),
        customer: [first.display_name(), &first.contact.address].iter().filter(|text| !text.is_empty()).join(", "),
        windows: first.terms.windows.iter().join(" "),
        orders: orders().map(|order| &order.id).join(", "),
        deliver: call.delivered().units().to_string(),
        collect: call.collected().units().to_string(),
        remarks: remarks.into_iter().flatten().join(", "),
    }
}

/// By name.
pub fn index<'a>(document: &'a PlanDocument) -> Vec<IndexRow<'a>> {
    let mut rows = Vec::new();
    let by_duty = document.trip_views().chunk_by(|view| view.duty.vehicle);
    for ((_, views), nth) in by_duty.into_iter().zip(1..) {
        for view in views {
            for (call, stop) in view.trip.calls.iter().zip(1..) {
                let place = format!(
                    "{} trip {} stop {stop}, {}",
                    view.vehicle.name,
                    view.trip.number,
                    call.starts.short_clock()
                );
                rows.extend(call.parts.iter().map(|part| view.order(part)).map(|order| IndexRow {
                    name: order.display_name(),
                    customer: &order.customer,
                    order: &order.id,
                    place: place.clone(),
                    anchor: format!("stops{nth}"),
                }));
            }
        }
    }
    rows.extend(document.plan.unplanned.iter().map(|left| IndexRow {
        name: document.day.order(&left.order).map_or(&left.customer, |order| order.display_name()),
        customer: &left.customer,
        order: &left.order,
        place: "unplanned".to_owned(),
        anchor: "unplanned".to_owned(),
    }));
    rows.sort_by_cached_key(|row| row.name.to_lowercase());
    rows
}

/// The dearest first.
pub fn locks<'a>(document: &'a PlanDocument) -> Vec<LockRow<'a>> {
    let cost = |held: &HeldLock| held.cost.map_or(-1.0, |cost| cost.0);
    let row = |held: &'a HeldLock| LockRow {
        order: &held.order,
        name: document.day.order(&held.order).map_or("", |order| order.display_name()),
        place: held.lock.to_string(),
        source: &held.source,
        cost: held.cost.map(money).unwrap_or_default(),
    };
    document.plan.locks.iter().sorted_by(|a, b| cost(b).total_cmp(&cost(a))).map(row).collect()
}
