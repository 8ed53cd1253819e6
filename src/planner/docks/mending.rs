//! Taking stops off the duties that find no dock, and putting them where one is free.

use std::cmp::Reverse;

use itertools::Itertools;

use super::docking::{DockedDuty, Docking};
use crate::model::Money;
use crate::routing::{Booking, DEPOT, Evaluator, Node, Penalties, Placement, Route};

/// Of the cheapest places for a stop, so many are held against the docks.
const MOST_PLACES_TRIED: usize = 12;
/// So many stops are tried again however late it is.
const ALWAYS_TRIED: usize = 100;

impl Docking<'_> {
    /// Returns the stops that find no place.
    pub fn mend(&mut self, has_time: &dyn Fn() -> bool) -> Vec<Node> {
        let problem = &self.mapping.problem;
        let (mut evaluator, mut gone) = (Evaluator::new(problem), Vec::new());
        for at in (0..self.duties.len()).rev() {
            if self.duties[at].booking.is_none() && !self.duties[at].is_forced() {
                gone.extend(self.shorten(at, &mut evaluator));
            }
        }
        gone.sort_by_key(|&stop| {
            (!self.is_printed(stop), problem.by_priority(stop), Reverse(problem.by_units_handled(stop)))
        });
        let mut tried = 0;
        gone.retain(|&stop| {
            tried += 1;
            !((tried <= ALWAYS_TRIED || has_time()) && self.place(stop, &mut evaluator))
        });
        gone
    }

    /// Takes stops off a duty until it finds its docks, or has none left. Returns them.
    fn shorten(&mut self, at: usize, evaluator: &mut Evaluator) -> Vec<Node> {
        let (problem, mut gone) = (&self.mapping.problem, Vec::new());
        loop {
            let route = self.duties[at].route.clone();
            let worth =
                |&stop: &Node| (self.is_printed(stop), Reverse(problem.by_priority(stop)), problem.by_closing(stop));
            let candidates = route.stops().filter(|stop| !self.fixed.contains(stop)).sorted_by_key(worth).collect_vec();
            let Some(&least) = candidates.first() else { return gone };
            let enough = candidates.iter().take(MOST_PLACES_TRIED).find_map(|&stop| {
                let rest = route.keeping(|other| other != stop)?;
                Some((stop, self.offer(&rest, evaluator)?))
            });
            let (stop, booking) = enough.map_or((least, None), |(stop, booking)| (stop, Some(booking)));
            gone.push(stop);
            self.duties[at].numbers.retain(|&(other, _)| other != stop);
            let Some(rest) = route.keeping(|other| other != stop) else {
                self.duties.remove(at);
                return gone;
            };
            self.duties[at].route = rest;
            if let Some(booking) = booking {
                self.rebook(at, booking);
                return gone;
            }
        }
    }

    /// In the cheapest place that docks are free for. Returns whether there was one.
    fn place(&mut self, stop: Node, evaluator: &mut Evaluator) -> bool {
        let mut places = self.places_on_duties(stop, evaluator);
        let is_idle = |vehicle: &usize| self.duties.iter().all(|duty| duty.vehicle != *vehicle);
        let idle = (0..self.mapping.day.fleet.len()).filter(is_idle);
        for (class, vehicle) in idle.filter_map(|it| Some((self.mapping.class_of(it)?, it))).unique_by(|it| it.0) {
            let route = Route { class, nodes: vec![DEPOT, stop, DEPOT] };
            places.extend(evaluator.feasible_cost(class, &route.nodes).map(|cost| (cost, vehicle, route)));
        }
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        places.into_iter().take(MOST_PLACES_TRIED).any(|(_, vehicle, route)| self.try_route(vehicle, route, evaluator))
    }

    /// For each duty its best place on a trip, and a further trip: each with its price and vehicle.
    fn places_on_duties(&self, stop: Node, evaluator: &mut Evaluator) -> Vec<(Money, usize, Route)> {
        let mut places = Vec::new();
        for own in self.duties.iter().filter(|duty| duty.booking.is_some() && !duty.is_forced()) {
            for own_trip in [false, true] {
                let mut duty = evaluator.duty(&own.route);
                let is_wanted =
                    |at: Placement| at.own_trip == own_trip && (!own_trip || at.after + 1 == own.route.nodes.len());
                if let Some(best) = evaluator.best_insertion(&duty, stop, Penalties::PROHIBITIVE, is_wanted) {
                    evaluator.insert(&mut duty, stop, best.placement);
                    places.push((best.price, own.vehicle, duty.route()));
                }
            }
        }
        places
    }

    fn try_route(&mut self, vehicle: usize, route: Route, evaluator: &mut Evaluator) -> bool {
        let Some(at) = self.duties.iter().position(|duty| duty.vehicle == vehicle) else {
            let Some(booking) = self.offer(&route, evaluator) else { return false };
            self.book.book(route.class, &booking.berths);
            self.duties.push(DockedDuty::new(vehicle, route, booking));
            return true;
        };
        let old = self.duties[at].booking.take().expect("only a duty that has its docks takes a stop");
        self.book.release(route.class, &old.berths);
        let new = self.offer(&route, evaluator);
        let is_taken = new.is_some();
        if is_taken {
            self.duties[at].route = route;
        }
        self.rebook(at, new.unwrap_or(old));
        is_taken
    }

    fn offer(&self, route: &Route, evaluator: &mut Evaluator) -> Option<Booking> {
        evaluator.feasible_cost(route.class, &route.nodes).and_then(|_| self.book.offer(route))
    }

    fn rebook(&mut self, at: usize, booking: Booking) {
        self.book.book(self.duties[at].route.class, &booking.berths);
        self.duties[at].booking = Some(booking);
    }
}
