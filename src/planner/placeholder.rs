//! A trip that has begun, as the search sees it: one stop at the depot that lasts as long as the trip.
//!
//! So the rest of the duty is held to its hours, trips and breaks by the usual rules. No other stop can join
//! such a trip, since it loads before the present and all other goods are ready only now.

use std::sync::Arc;

use itertools::Itertools;

use crate::model::{
    BreakRule, Day, Metres, Order, Part, Progress, Seconds, Stretch, Terms, Trip, Vehicle, VehicleSpec, Window,
};
use crate::routing::{DEPOT, ProblemMapping, Route, check_route};
use crate::travel::{Estimate, Travel};

/// No file can give a number with a control character.
const MARK: char = '\0';

/// `begun` are the vehicle's trips that have begun, in order. Returns the vehicle with what is left of its
/// limits, and an order for each trip; or `None` if the rules leave it no more work.
pub fn placeholders(day: &Day, vehicle: &Vehicle, begun: &[&Trip], now: Seconds) -> Option<(Vehicle, Vec<Order>)> {
    let orders = begun.iter().enumerate().map(|(nth, trip)| placeholder(day, vehicle, nth, trip)).collect_vec();
    let vehicle = on_duty(vehicle, begun, now)?;
    let at_its_depot = Vehicle { spec: VehicleSpec { end: None, ..vehicle.spec.clone() }, ..vehicle.clone() };
    let alone = Day::new(day.depot.clone(), orders, vec![at_its_depot]);
    is_feasible(&alone).then_some((vehicle, alone.orders))
}

fn placeholder(day: &Day, vehicle: &Vehicle, nth: usize, trip: &Trip) -> Order {
    let depot = day.depot.base(&vehicle.spec.depot);
    let leaves = trip.begins() + depot.load_time;
    Order {
        is_placeholder: true,
        zone: depot.zone,
        service_minutes: trip.returns.beyond(leaves).minutes(),
        terms: Terms {
            windows: vec![Window { opens: leaves, closes: leaves }],
            ready: trip.begins(),
            vehicle: Some(vehicle.name.clone()),
            ..Terms::default()
        },
        ..Order::new(format!("{MARK}{} {nth:05}", vehicle.name), depot.id, depot.place)
    }
}

fn on_duty(vehicle: &Vehicle, begun: &[&Trip], now: Seconds) -> Option<Vehicle> {
    let last = begun.last().filter(|last| last.end.is_none())?;
    let mut spec = vehicle.spec.clone();
    spec.shift.opens = begun[0].begins();
    // The way to the depot is part of the first placeholder.
    (spec.start, spec.is_preloaded) = (None, false);
    if spec.max_stops < usize::MAX {
        spec.max_stops = spec.max_stops.saturating_sub(begun.iter().map(|trip| trip.calls.len()).sum()) + begun.len();
    }
    if spec.max_distance < Metres::UNLIMITED {
        spec.max_distance = spec.max_distance.beyond(begun.iter().map(|trip| trip.distance()).sum());
    }
    if last.progress == Progress::CutShort {
        // It was back at some unknown time before it was available again.
        spec.max_trip = spec.max_trip.max(last.returns - last.loading_starts);
    }
    spec.break_rule = spec.break_rule.map(|rule| breaks_left(rule, begun, now));
    Some(Vehicle { spec, ..vehicle.clone() })
}

/// The rule for the rest of a duty. No further break lies in the past, unless it is being taken after the last return.
fn breaks_left(rule: BreakRule, begun: &[&Trip], now: Seconds) -> BreakRule {
    let (last, earlier) = begun.split_last().expect("a trip has begun");
    let between = earlier.iter().filter_map(|trip| trip.break_after_return);
    let taken = begun.iter().flat_map(|trip| trip.breaks()).chain(between).collect_vec();
    let begins = begun[0].begins();
    let rested = taken.iter().map(|rest| rest.ends).max().unwrap_or(begins);
    let drives = begun.iter().flat_map(|trip| trip.drives()).filter(|drive| drive.opens >= rested);
    let window = match last.break_after_return.filter(|rest| rest.starts < now) {
        Some(rest) => Window { opens: rest.starts, closes: rest.starts },
        None => rule.window_after(taken.len()).within(Window { opens: now.max(last.returns), ..Window::ALWAYS }),
    };
    BreakRule {
        window,
        most: if window.width() < Seconds::ZERO { 0 } else { rule.most.saturating_sub(taken.len()) },
        carried: Stretch { length: begins - rested, driving: drives.map(Window::width).sum() },
        ..rule
    }
}

/// Whether the day's one vehicle can make its orders, each as a trip.
fn is_feasible(day: &Day) -> bool {
    // No leg leaves the depot, so any roads will do.
    let travel = Travel::new(day, &Arc::new(Estimate::Road { detour: 1.0, speed_kmh: 1.0 }.into()), &|| true);
    let stops = day.orders.iter().enumerate().map(|(position, order)| vec![Part::all_of(position, order)]).collect();
    let mapping = ProblemMapping::keeping(day, travel, stops);
    let nodes = [DEPOT].into_iter().chain(mapping.problem.stops().flat_map(|stop| [stop, DEPOT])).collect();
    mapping.class_of(0).is_some_and(|class| check_route(&mapping.problem, &Route { class, nodes }).is_ok())
}
