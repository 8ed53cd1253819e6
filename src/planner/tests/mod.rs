mod goods;
mod optimum;
mod quality;
mod revisions;
mod rules;
mod sizes;
mod ties;
mod timetables;

use crate::model::{Call, Plan, Reason};
use crate::testing::Scene;

fn plan(config: &str, fleet: &str, orders: &str) -> Plan {
    Scene::new(config, fleet, orders).plan()
}

fn cost(plan: &Plan) -> f64 {
    (plan.costs().total().0 * 100.0).round() / 100.0
}

fn calls(plan: &Plan) -> Vec<&Call> {
    plan.trips().flat_map(|(_, trip)| &trip.calls).collect()
}

fn left(plan: &Plan) -> Vec<(&str, Reason)> {
    plan.unplanned.iter().map(|left| (left.order.as_str(), left.reason)).collect()
}
