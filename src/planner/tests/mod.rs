mod breaks;
mod check;
mod edits;
mod goods;
mod locks;
mod more_rules;
mod optimum;
mod quality;
mod revisions;
mod roads;
mod rules;
mod sizes;
mod ties;
mod timetables;

use itertools::Itertools;

use crate::model::{Call, Plan, Reason};
use crate::publish::{PlanDocument, TripView};
use crate::testing::{Scene, file_of};

fn plan(config: &str, fleet: &str, orders: &str) -> Plan {
    Scene::new(config, fleet, orders).plan()
}

fn cost(plan: &Plan) -> f64 {
    (plan.costs().total().0 * 100.0).round() / 100.0
}

fn routes_csv(document: &PlanDocument) -> String {
    String::from_utf8(file_of(document, "routes.csv")).unwrap()
}

/// Such as "van-1/1: A B, van-2/1: C", in driving order.
fn trips(document: &PlanDocument) -> String {
    let trip = |TripView { vehicle, trip, day, .. }| {
        format!("{}/{}: {}", vehicle.name, trip.number, trip.parts().map(|part| &day.orders[part.order].id).join(" "))
    };
    document.trip_views().map(trip).join(", ")
}

fn calls(plan: &Plan) -> Vec<&Call> {
    plan.trips().flat_map(|(_, trip)| &trip.calls).collect()
}

fn left(plan: &Plan) -> Vec<(&str, Reason)> {
    plan.unplanned.iter().map(|left| (left.order.as_str(), left.reason)).collect()
}
