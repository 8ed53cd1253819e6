//! A stop that is locked to one trip of its duty, or to a turn among that trip's stops.

use super::violation::{OnViolation, Violation};
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::{Node, trips_of};
use crate::routing::problem::stop::Lock;

pub fn applies(problem: &Problem) -> bool {
    problem.stops().any(|stop| problem.stop(stop).lock != Lock::default())
}

pub fn check(problem: &Problem, _: ClassId, nodes: &[Node], report: OnViolation) {
    for (trip, visits) in trips_of(nodes).enumerate() {
        let mut latest_turn = None;
        for &stop in visits {
            let lock = problem.stop(stop).lock;
            let is_on_other_trip = lock.trip.is_some_and(|locked| usize::from(locked) != trip);
            let is_overtaken = lock.turn.is_some() && lock.turn < latest_turn;
            if is_on_other_trip || is_overtaken {
                report(Violation::Lock { stop });
            }
            latest_turn = latest_turn.max(lock.turn);
        }
    }
}
