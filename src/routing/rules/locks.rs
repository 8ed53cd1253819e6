//! `trip` and `stop`: where on its duty a locked stop must be.
//!
//! A locked trip number is a label. Its stops share a trip, and there are numbers left for all trips before it,
//! though there may be fewer of those. So taking a stop off a route never breaks a lock.

use itertools::Itertools;

use super::violation::{OnViolation, Violation};
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::{DEPOT, Node, trips_of};
use crate::routing::problem::stop::Lock;
use crate::routing::solution::Route;

pub fn applies(problem: &Problem) -> bool {
    problem.stops().any(|stop| problem.stop(stop).lock.is_some_and(|lock| lock != Lock::default()))
}

pub fn check(problem: &Problem, _: ClassId, nodes: &[Node], report: OnViolation) {
    // Turns that come without a trip run through the whole duty.
    let (mut number, mut latest_on_duty) = (0, None);
    for visits in trips_of(nodes) {
        let (mut label, mut latest_on_trip) = (None, None);
        number += 1;
        for (stop, lock) in visits.iter().filter_map(|&stop| Some((stop, problem.stop(stop).lock?))) {
            let is_on_other_trip = lock.trip.is_some_and(|own| label.map_or(own < number, |label| own != label));
            let latest = if lock.trip.is_some() { &mut latest_on_trip } else { &mut latest_on_duty };
            if is_on_other_trip || (lock.turn.is_some() && lock.turn < *latest) {
                report(Violation::Lock { stop });
            } else {
                (label, *latest) = (label.or(lock.trip), lock.turn.max(*latest));
            }
        }
        number = label.unwrap_or(number);
    }
}

impl Problem {
    #[inline]
    pub fn is_locked(&self, stop: Node) -> bool {
        self.stop(stop).lock.is_some()
    }

    /// The number that the locks of a trip's stops give it.
    pub fn locked_trip(&self, trip: &[Node]) -> Option<usize> {
        trip.iter().find_map(|&stop| self.stop(stop).lock?.trip).map(usize::from)
    }

    pub fn keeps_locks(&self, route: &Route) -> bool {
        let mut is_kept = true;
        check(self, route.class, &route.nodes, &mut |_| is_kept = false);
        is_kept
    }

    /// All stops on one route that keeps their locks, whatever else it breaks. There must be a stop.
    pub fn in_locked_order(&self, class: ClassId) -> Route {
        let lock = |stop: Node| self.stop(stop).lock.unwrap_or_default();
        let first_trip = self.stops().filter_map(|stop| lock(stop).trip).min();
        let trip = |&stop: &Node| lock(stop).trip.or(first_trip);
        let stops = self.stops().sorted_by_key(|stop| (trip(stop), lock(*stop).turn)).collect_vec();
        let visits = stops.chunk_by(|a, b| trip(a) == trip(b)).flat_map(|trip| trip.iter().copied().chain([DEPOT]));
        Route { class, nodes: [DEPOT].into_iter().chain(visits).collect() }
    }
}
