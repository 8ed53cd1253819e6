//! What a route that someone has made by hand breaks, by the column or key that sets each rule.

use itertools::Itertools;

use super::check::drive_route;
use crate::model::{Breach, Load, Order, Sequence, Vehicle};
use crate::routing::mapping::ProblemMapping;
use crate::routing::problem::node::Node;
use crate::routing::rules::access;
use crate::routing::rules::violation::Violation;
use crate::routing::solution::Route;

/// One route on one vehicle.
#[derive(Clone, Copy)]
pub struct Driven<'a> {
    pub mapping: &'a ProblemMapping<'a>,
    pub route: &'a Route,
    pub vehicle: usize,
}

impl<'a> Driven<'a> {
    pub fn breaches(self) -> Vec<Breach> {
        let (_, violations) = drive_route(&self.mapping.problem, self.route);
        self.by_trip(&violations).map(|(_, breach)| breach).collect()
    }

    /// Whether a search could hold the route as it is. A lock waives the rules of access.
    pub fn is_feasible(self) -> bool {
        drive_route(&self.mapping.problem, self.route).1.is_empty()
    }

    /// Each with the index of its trip.
    pub(super) fn by_trip(self, violations: &[Violation]) -> impl Iterator<Item = (usize, Breach)> {
        let vehicle = &self.mapping.day.fleet[self.vehicle];
        let stops =
            self.route.trips().enumerate().flat_map(|(trip, stops)| stops.iter().map(move |&stop| (trip, stop)));
        let orders = stops.flat_map(move |(trip, stop)| self.orders(stop).map(move |order| (trip, order)));
        let of_access = orders.flat_map(move |(trip, order)| {
            access::bars(&self.mapping.day.depot, self.mapping.travel(), vehicle, order)
                .map(move |bar| (trip, bar.breach(vehicle, order)))
        });
        of_access.chain(violations.iter().flat_map(move |&violation| {
            let trip = self.trip_of(violation);
            self.name(violation).into_iter().map(move |breach| (trip, breach))
        }))
    }

    fn orders(self, stop: Node) -> impl Iterator<Item = &'a Order> {
        self.mapping.parts(stop).iter().map(|part| &self.mapping.day.orders[part.order])
    }

    fn trip_of(self, violation: Violation) -> usize {
        match violation {
            Violation::Overload { trip, .. }
            | Violation::TripTooLong { trip, .. }
            | Violation::OverMeasure { trip, .. }
            | Violation::NoDock { trip }
            | Violation::Apart { trip } => trip,
            Violation::Access { stop }
            | Violation::Lock { stop }
            | Violation::Sequence { stop }
            | Violation::NotReady { stop }
            | Violation::Window { stop, .. } => {
                self.route.trips().position(|trip| trip.contains(&stop)).unwrap_or_default()
            }
            _ => self.route.trips().count() - 1,
        }
    }

    fn goods_together(self, trip: usize) -> Breach {
        let (day, stops) = (self.mapping.day, self.route.trips().nth(trip).unwrap_or_default());
        let orders = stops.iter().flat_map(|&stop| self.orders(stop));
        let goods = orders.flat_map(|order| order.terms.goods.iter().map(|name| (name, order.number()))).collect_vec();
        let are_apart =
            |a: &String, b: &String| a != b && day.depot.apart.iter().any(|it| it.contains(a) && it.contains(b));
        let pairs = goods.iter().array_combinations().filter(|[a, b]| are_apart(a.0, b.0)).collect_vec();
        let named = pairs[0].iter().map(|(name, order)| format!("{name} ({order})")).join(" with ");
        let detail = format!("{} would carry {named}", day.fleet[self.vehicle].name);
        Breach { excess: pairs.len() as i64, ..Breach::new("apart", "", detail) }
    }

    fn name(self, violation: Violation) -> Vec<Breach> {
        let day = self.mapping.day;
        let Vehicle { name, spec, .. } = &day.fleet[self.vehicle];
        let breach = |rule: &str, excess: i64| {
            vec![Breach { excess, ..Breach::new(rule, "", violation.describe_in(name, &day.depot.measures)) }]
        };
        let of_orders = |stop, rule: &str, detail: &dyn Fn(&Order) -> String| {
            self.orders(stop).map(|order| Breach::new(rule, order.number(), detail(order))).collect()
        };
        match violation {
            // It is told for each order.
            Violation::Access { .. } => Vec::new(),
            Violation::Lock { .. } => breach("stop", 1),
            Violation::OverMeasure { measure, peak, limit, .. } => {
                breach(&format!("max_{}", day.depot.measures[measure]), (peak - limit).0)
            }
            Violation::TooManyStops { stops, limit } => breach("max_stops", (stops - limit) as i64),
            Violation::TooFar { distance, limit } => breach("max_km", (distance - limit).0),
            Violation::Sequence { stop } => of_orders(stop, "sequence", &|order| {
                let place = order.terms.sequence.map_or("", Sequence::name);
                format!("{} must come {place} on its trip, and would not on {name}", order.number())
            }),
            Violation::NotReady { stop } => of_orders(stop, "preloaded", &|order| {
                let (number, ready) = (order.number(), order.terms.ready.tidy_clock());
                format!("the first trip of {name} is loaded the day before, but {number} is not ready until {ready}")
            }),
            Violation::NoDock { .. } => breach("docks", 1),
            Violation::Apart { trip } => vec![self.goods_together(trip)],
            Violation::TooManyTrips { trips, limit } => too_many_trips(name, trips, limit).into_iter().collect(),
            Violation::Overload { peak, capacity, .. } => overloads(name, peak, capacity, &day.depot.unit),
            Violation::Window { stop, arrives, .. } => {
                // An order without windows is late only for the depot, which the shift tells.
                let with_windows = self.orders(stop).filter(|order| !order.terms.windows.is_empty());
                let late = with_windows.filter_map(|order| {
                    let latest = order.terms.windows.last()?.closes + order.max_late;
                    let (at, by, number) = (arrives.clock_rounded_up(), latest.tidy_clock(), order.number());
                    let detail =
                        format!("{name} would reach {} ({number}) at {at}, but must by {by}", order.display_name());
                    (arrives > latest)
                        .then(|| Breach { excess: (arrives - latest).0, ..Breach::new("windows", number, detail) })
                });
                late.collect_vec()
            }
            Violation::BreakWindow { starts, latest } => breach("break_window", (starts - latest).0),
            Violation::TripTooLong { length, limit, .. } => breach("max_trip_hours", (length - limit).0),
            Violation::Shift { ends, .. } => {
                let limits = [("shift", spec.shift.closes), ("close", day.depot.base(&spec.depot).hours.closes)];
                let passed = limits.into_iter().filter(|&(_, latest)| ends > latest).map(|(rule, latest)| {
                    let detail = Violation::Shift { ends, latest }.describe(name);
                    Breach { excess: (ends - latest).0, ..Breach::new(rule, "", detail) }
                });
                passed.collect()
            }
            Violation::DutyTooLong { length, limit } => breach("hours", (length - limit).0),
            Violation::StretchTooLong { length, limit } => breach("break_after_hours", (length - limit).0),
            Violation::DrivingTooLong { driving, limit } => breach("break_after_driving_hours", (driving - limit).0),
        }
    }
}

pub fn too_many_trips(vehicle: &str, trips: usize, limit: usize) -> Option<Breach> {
    let detail = Violation::TooManyTrips { trips, limit }.describe(vehicle);
    (trips > limit).then(|| Breach { excess: (trips - limit) as i64, ..Breach::new("max_trips", "", detail) })
}

fn overloads(vehicle: &str, peak: Load, capacity: Load, unit: &str) -> Vec<Breach> {
    let measures = [
        ("capacity", format!("{} of {} {unit}", peak.units(), capacity.units())),
        ("max_weight", format!("{} of {} kg", peak.weight().kg(), capacity.weight().kg())),
    ];
    let excesses = measures.into_iter().zip_eq(peak.beyond(capacity).measures()).filter(|&(_, excess)| excess > 0);
    let breach = |((rule, amounts), excess)| Breach {
        excess,
        ..Breach::new(rule, "", format!("{vehicle} would carry {amounts}"))
    };
    excesses.map(breach).collect()
}
