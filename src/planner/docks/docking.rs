//! A dock and a time for every loading of a plan.

use std::cmp::Reverse;
use std::collections::HashSet;

use itertools::Itertools;

use crate::model::{Day, Notice, Part, Plan, PlanSnapshot, PlannedDuty, Reason, Seconds, Trip, Unplanned};
use crate::planner::recall;
use crate::planner::router::Routed;
use crate::routing::{
    Berth, Booking, DockBook, Driven, Node, ProblemMapping, Route, write_up_as_driven, write_up_at_docks,
};
use crate::travel::Travel;

/// How often a duty that finds no dock is put at the head of the line, and all are booked again.
const MOST_ROUNDS: usize = 12;

pub const NO_DOCK: &str =
    "no dock is free in time to load it; preload a vehicle, widen its window or raise its priority";

/// What is in people's hands.
#[derive(Clone, Copy, Default)]
pub struct Paper<'a> {
    /// The final. Its loadings keep their times and docks where they can.
    pub issued: Option<&'a PlanSnapshot>,
    /// The present, if the loadings before it have happened.
    pub now: Option<Seconds>,
}

pub struct DockedDuty {
    pub vehicle: usize,
    pub route: Route,
    /// Of each stop's trip.
    pub numbers: Vec<(Node, usize)>,
    /// As it is planned, which a duty that has no feasible timetable keeps.
    as_planned: Vec<Berth>,
    is_forced: bool,
    /// What the final has for its trips.
    wishes: Option<Vec<Berth>>,
    pub booking: Option<Booking>,
}

pub struct Docking<'a> {
    pub mapping: &'a ProblemMapping<'a>,
    pub duties: Vec<DockedDuty>,
    pub book: DockBook<'a>,
    /// With only the loadings that have happened.
    begun: DockBook<'a>,
    paper: Paper<'a>,
    /// The orders of the final.
    printed: HashSet<&'a String>,
    /// The stops that are locked, or stand for a trip that has begun.
    pub fixed: HashSet<Node>,
}

/// What finds no dock at all is left behind.
pub fn dock(day: &Day, travel: &Travel, mut routed: Routed, paper: Paper, has_time: &dyn Fn() -> bool) -> Routed {
    let mapping = mapping_of(day, travel, &routed.plan);
    let mut docking = Docking::of(&mapping, &routed.plan, paper);
    let left = if docking.book_all() { Vec::new() } else { docking.mend(has_time) };
    routed.plan.duties = docking.write_up();
    let notices = about_locks(day, &routed.plan);
    routed.plan.refusals.extend(notices);
    for part in left.into_iter().flat_map(|stop| mapping.parts(stop)) {
        leave_behind(day, &mut routed.plan.unplanned, part);
        routed.left.push(part.clone());
    }
    routed
}

/// No stop moves. A loading that finds no dock is listed as breaking the rule.
pub fn dock_as_given(day: &Day, travel: &Travel, plan: &Plan) -> Vec<PlannedDuty> {
    let mapping = mapping_of(day, travel, plan);
    let mut docking = Docking::of(&mapping, plan, Paper::default());
    docking.book_all();
    docking.write_up()
}

fn mapping_of<'d>(day: &'d Day, travel: &Travel, plan: &Plan) -> ProblemMapping<'d> {
    ProblemMapping::keeping(day, travel.clone(), recall::calls(plan)).with_every_limit()
}

/// Edits are judged vehicle by vehicle, so together they may ask for more docks than there are.
fn about_locks(day: &Day, plan: &Plan) -> Vec<Notice> {
    let lacks_a_dock = |(_, trip): &(_, &Trip)| trip.breaches.iter().any(|breach| breach.rule == "docks");
    let notice = |(duty, trip): (&PlannedDuty, &Trip)| {
        let trip = format!("{} trip {}", day.fleet[duty.vehicle].name, trip.number);
        let text = format!(
            "docks: no dock is free when {trip} must load for its locked stops, and it is planned without one. Lift a \
             lock, or load it in the yard."
        );
        Notice { key: format!("docks {trip}"), text }
    };
    plan.trips().filter(lacks_a_dock).map(notice).collect()
}

fn leave_behind(day: &Day, unplanned: &mut Vec<Unplanned>, part: &Part) {
    let order = &day.orders[part.order];
    match unplanned.binary_search_by(|left| left.order.cmp(&order.id)) {
        Ok(at) => {
            unplanned[at].deliver += part.deliver.units();
            unplanned[at].collect += part.collect.units();
        }
        Err(at) => {
            unplanned.insert(at, Unplanned::of(order, part, Reason::FleetFull, NO_DOCK.to_owned()));
        }
    }
}

impl<'a> Docking<'a> {
    /// The first stops of `mapping` are the calls of `plan`.
    fn of(mapping: &'a ProblemMapping, plan: &Plan, paper: Paper<'a>) -> Self {
        let day = mapping.day;
        let printed = || paper.issued.iter().flat_map(|plan| &plan.trips);
        let duty = |(duty, route): (&PlannedDuty, Option<Route>)| {
            let route = route.expect("a duty has a stop, and its vehicle can work");
            let wish = |trip: &Trip| {
                let same = printed().find(|past| past.id() == (&day.fleet[duty.vehicle].name, trip.number));
                let is_begun = trip.parts().any(|part| day.orders[part.order].is_placeholder);
                if is_begun { Some(Berth::of(trip)) } else { Some(Berth::of(&same?.timed.as_ref()?.trip)) }
            };
            let numbers = duty.trips.iter().flat_map(|trip| trip.calls.iter().map(|_| trip.number));
            DockedDuty {
                vehicle: duty.vehicle,
                numbers: route.stops().zip(numbers).collect(),
                route,
                as_planned: duty.trips.iter().map(Berth::of).collect(),
                is_forced: duty.trips.iter().any(|trip| !trip.breaches.is_empty()),
                wishes: duty.trips.iter().map(wish).collect(),
                booking: None,
            }
        };
        let mut begun = DockBook::new(&mapping.problem);
        for timed in printed().filter_map(|past| past.begun_before(paper.now?)) {
            let of_its_depot = day.fleet.iter().positions(|vehicle| vehicle.spec.depot == timed.vehicle.spec.depot);
            let class = of_its_depot.filter_map(|vehicle| mapping.class_of(vehicle)).next();
            class.into_iter().for_each(|class| begun.book(class, &[Berth::of(&timed.trip)]));
        }
        let locked: HashSet<&String> = plan.locks.iter().map(|held| &held.order).collect();
        let is_fixed = |&stop: &Node| {
            let mut orders = mapping.parts(stop).iter().map(|part| &day.orders[part.order]);
            orders.any(|order| order.is_placeholder || locked.contains(&order.id))
        };
        let (duties, fixed) = (
            plan.duties.iter().zip(recall::routes(mapping, plan)).map(duty).collect(),
            mapping.problem.stops().filter(is_fixed).collect(),
        );
        let printed = paper.issued.into_iter().flat_map(PlanSnapshot::parts).map(|(_, part)| &part.order).collect();
        Self { mapping, duties, book: begun.clone(), begun, paper, printed, fixed }
    }

    /// From nothing. Returns whether every duty has found its docks; if not, as many as could be have.
    pub fn book_all(&mut self) -> bool {
        let urgency = |duty: &DockedDuty| (!duty.is_forced, self.begun.slack(&duty.route), duty.as_planned[0].starts);
        let mut line = (0..self.duties.len()).sorted_by_cached_key(|&at| urgency(&self.duties[at])).collect_vec();
        let mut tried = Vec::new();
        for round in 0..MOST_ROUNDS {
            // Duties keep their printed times, unless that keeps another from the docks.
            let ahead = usize::from(round > 0);
            let failed = self.book_in_line(&line, ahead);
            if failed.is_empty() {
                return true;
            }
            tried.push((self.harm(&failed), ahead, line.clone()));
            line.sort_by_key(|at| !failed.contains(at));
        }
        let (_, ahead, best) = tried.into_iter().min().expect("there is a round");
        self.book_in_line(&best, ahead).is_empty()
    }

    /// Of the duties that have `failed` to find a dock: how many would not with only their fixed stops either, their
    /// printed stops, their highest priority, and all their stops.
    fn harm(&self, failed: &[usize]) -> impl Ord + use<> {
        let routes = || failed.iter().map(|&at| &self.duties[at].route);
        let fixed = routes().filter_map(|route| route.keeping(|stop| self.fixed.contains(&stop)));
        let stops = || routes().flat_map(Route::stops);
        (
            fixed.filter(|route| self.book.offer(route).is_none()).count(),
            stops().filter(|&stop| self.is_printed(stop)).count(),
            Reverse(stops().map(|stop| self.mapping.problem.by_priority(stop)).min()),
            stops().count(),
        )
    }

    pub fn is_printed(&self, stop: Node) -> bool {
        self.printed.contains(&self.mapping.day.orders[self.mapping.parts(stop)[0].order].id)
    }

    /// The first `ahead` come before those that keep their printed times. Returns those that find no dock.
    fn book_in_line(&mut self, line: &[usize], ahead: usize) -> Vec<usize> {
        self.book = self.begun.clone();
        self.duties.iter_mut().for_each(|duty| duty.booking = None);
        let as_printed: fn(&DockBook, &DockedDuty) -> _ =
            |book, duty| book.offer_as_wished(&duty.route, duty.wishes.as_ref()?);
        let anyhow: fn(&DockBook, &DockedDuty) -> _ =
            |book, duty| book.offer(&duty.route).or_else(|| duty.as_forced(book));
        for (line, offer) in [(&line[..ahead], anyhow), (line, as_printed), (line, anyhow)] {
            for &at in line {
                let duty = &mut self.duties[at];
                if duty.booking.is_none() {
                    duty.booking = offer(&self.book, duty);
                    duty.booking.iter().for_each(|booking| self.book.book(duty.route.class, &booking.berths));
                }
            }
        }
        line.iter().copied().filter(|&at| self.duties[at].booking.is_none()).collect()
    }

    fn write_up(&mut self) -> Vec<PlannedDuty> {
        let mut planned = Vec::new();
        for DockedDuty { vehicle, route, numbers, booking, .. } in &self.duties {
            let driven = Driven { mapping: self.mapping, route, vehicle: *vehicle };
            let berths = match booking {
                Some(booking) => booking.berths.iter().copied().map(Some).collect(),
                None => {
                    let wishes = write_up_as_driven(driven).trips.iter().map(Berth::of).collect_vec();
                    let berths = self.book.berths(route, &wishes);
                    self.book.book(route.class, &berths.iter().flatten().copied().collect_vec());
                    berths
                }
            };
            let mut duty = write_up_at_docks(driven, &berths);
            let mut last = numbers.iter().map(|&(_, number)| number).max().unwrap_or_default();
            last = last.max(self.highest_printed(*vehicle));
            for (trip, stops) in duty.trips.iter_mut().zip(route.trips()) {
                let own = numbers.iter().find(|(stop, _)| stops.contains(stop));
                last += usize::from(own.is_none());
                trip.number = own.map_or(last, |&(_, number)| number);
            }
            planned.push(duty);
        }
        planned.into_iter().sorted_by_key(|duty| duty.vehicle).collect()
    }

    fn highest_printed(&self, vehicle: usize) -> usize {
        let name = &self.mapping.day.fleet[vehicle].name;
        self.paper.issued.and_then(|plan| plan.highest_numbers().remove(name)).unwrap_or_default()
    }
}

impl DockedDuty {
    /// For a vehicle that was idle.
    pub fn new(vehicle: usize, route: Route, booking: Booking) -> Self {
        let as_planned = booking.berths.clone();
        Self { vehicle, route, numbers: Vec::new(), as_planned, is_forced: false, wishes: None, booking: Some(booking) }
    }

    pub fn is_forced(&self) -> bool {
        self.is_forced
    }

    /// A duty that breaks a rule about time has no other timetable to choose.
    fn as_forced(&self, book: &DockBook) -> Option<Booking> {
        let berths = self.is_forced.then(|| book.berths(&self.route, &self.as_planned))?;
        Some(Booking { berths: berths.into_iter().collect::<Option<_>>()?, price: Default::default() })
    }
}
