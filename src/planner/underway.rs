//! Planning on the delivery day itself. Trips whose loading has begun stay as they are, and only the rest of
//! the day is searched, from the present on.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;

use super::notices::notices;
use super::placeholder::placeholders;
use super::recall;
use crate::model::{
    Day, Grams, Load, Metres, Notice, Order, Part, PastPart, PastTrip, Plan, PlanSnapshot, PlannedDuty, ProductLine,
    Progress, Quantity, Reason, Seconds, TimedTrip, Trip, Unplanned, Vehicle,
};
use crate::routing::duty_costs;

/// What has become of a day up to the present.
pub struct SoFar<'a> {
    pub now: Seconds,
    /// The final that is being driven.
    pub issued: &'a PlanSnapshot,
    /// Whether its trips that have not begun are kept.
    pub revises: bool,
    /// The newest plan, final or not, and what it left behind.
    pub published: Option<(&'a PlanSnapshot, &'a [Unplanned])>,
    /// The orders that an export has dropped, as some do once an order is delivered.
    pub unlisted: &'a BTreeSet<String>,
}

pub struct Underway {
    /// What the plan shows: the day, with the orders and vehicles of begun trips as they were.
    pub whole: Day,
    /// What is left to plan.
    pub(super) rest: Day,
    /// The trips of `rest` that stay: placeholders, and those of the earlier plan if it is revised.
    pub(super) kept: PlanSnapshot,
    /// By vehicle of `whole`, whose orders they refer to.
    begun: BTreeMap<usize, Vec<Trip>>,
    /// The orders that were `fleet-full`, and have not changed.
    had_no_room: BTreeSet<String>,
    pub notices: Vec<Notice>,
}

impl Underway {
    pub fn new(day: &Day, SoFar { now, issued, revises, published, unlisted }: SoFar) -> Self {
        let (mut begun, mut waiting, mut left) = (Vec::new(), Vec::new(), issued.unplanned.clone());
        for past in &issued.trips {
            match past.begun_before(now) {
                Some(timed) => {
                    let timed = as_of(day, timed, now);
                    left.extend(past.stops[timed.trip.calls.len()..].iter().flatten().cloned());
                    begun.extend((!timed.trip.calls.is_empty()).then_some(timed));
                }
                None => waiting.push(PastTrip { timed: None, ..past.clone() }),
            }
        }
        // An undo can bring back a trip that is numbered before one which has begun since. It cannot be driven as that.
        let is_overtaken = |past: &mut PastTrip| {
            begun.iter().any(|timed| timed.vehicle.name == past.vehicle && timed.trip.number > past.number)
        };
        left.extend(waiting.extract_if(.., is_overtaken).flat_map(|past| past.stops).flatten());
        let kept = PlanSnapshot {
            trips: waiting,
            unplanned: left,
            used_numbers: issued.highest_numbers(),
            ..PlanSnapshot::default()
        };
        let whole = with_begun(day, &begun);
        let rest = without_begun(day, &begun, now);
        let notices = notices(day, &begun, unlisted, now);
        let had_no_room = published.map(|(plan, left)| had_no_room(day, plan, left)).unwrap_or_default();
        let begun = begun.into_iter().map(|timed| in_day(&whole, timed)).into_group_map().into_iter().collect();
        let mut underway = Self { whole, rest, kept, begun, had_no_room, notices };
        if !revises {
            (underway.kept.trips, underway.kept.unplanned) = Default::default();
        }
        underway.carry_digests_over(day);
        underway.add_placeholders(day, now);
        underway
    }

    pub(super) fn has_begun(&self) -> bool {
        !self.begun.is_empty()
    }

    /// An order that is not amended must not seem so for being ready later.
    fn carry_digests_over(&mut self, day: &Day) {
        let digest_in = |day: &Day, order: &str| day.position_of(order).map(|position| day.orders[position].digest());
        let planned = self.kept.trips.iter_mut().flat_map(|trip| trip.stops.iter_mut().flatten());
        for (order, parts) in planned.chain(&mut self.kept.unplanned).into_group_map_by(|part| part.order.clone()) {
            let left = self.rest.position_of(&order).map(|position| &self.rest.orders[position]);
            let goods = (parts.iter().map(|part| part.deliver).sum(), parts.iter().map(|part| part.collect).sum());
            let is_unchanged = [day, &self.whole].iter().any(|day| digest_in(day, &order) == parts[0].order_digest);
            let digest = left.filter(|left| is_unchanged && (left.deliver, left.collect) == goods).map(Order::digest);
            parts.into_iter().for_each(|part| part.order_digest = digest);
        }
    }

    fn add_placeholders(&mut self, day: &Day, now: Seconds) {
        self.rest.fleet = self.whole.fleet.clone();
        // What was loaded the day before has begun.
        self.rest.fleet.iter_mut().for_each(|vehicle| vehicle.spec.is_preloaded = false);
        for (&index, trips) in &self.begun {
            let vehicle = &self.whole.fleet[index];
            let is_as_today = vehicle.can_work(&day.depot) && day.fleet.contains(vehicle);
            let on_duty = is_as_today.then(|| placeholders(day, vehicle, &trips.iter().collect_vec(), now)).flatten();
            let Some((on_duty, orders)) = on_duty else {
                self.rest.fleet[index].available = false;
                continue;
            };
            self.kept.trips.extend(trips.iter().zip(&orders).map(|(trip, order)| PastTrip {
                vehicle: vehicle.name.clone(),
                number: trip.number,
                stops: vec![vec![PastPart::all_of(order)]],
                timed: None,
            }));
            self.rest.fleet[index] = on_duty;
            self.rest.orders.extend(orders);
        }
        self.rest.orders.sort_by(|a, b| a.id.cmp(&b.id));
        self.kept.trips.sort_by(|a, b| a.id().cmp(&b.id()));
    }

    /// Where `whole` has an order of `rest`.
    pub(super) fn position(&self, order: usize) -> usize {
        self.whole.position_of(&self.rest.orders[order].id).expect("the whole day has each order that is left")
    }

    /// A plan of `whole`, from one of `rest`.
    pub(super) fn complete(&self, mut rest: Plan) -> Plan {
        let mut duties: BTreeMap<_, _> =
            std::mem::take(&mut rest.duties).into_iter().map(|duty| (duty.vehicle, duty)).collect();
        let mut breaks = HashMap::new();
        for duty in duties.values_mut() {
            let stands_in = |trip: &mut Trip| trip.parts().any(|part| self.rest.orders[part.order].is_placeholder);
            let mut stand_ins = duty.trips.extract_if(.., stands_in).collect_vec();
            breaks.extend(stand_ins.pop().map(|last| (duty.vehicle, last.breaks().next().or(last.break_after_return))));
            duty.trips.iter_mut().for_each(|trip| trip.renumber_orders(|order| self.position(order)));
        }
        for (&vehicle, begun) in &self.begun {
            let (mut trips, later) =
                (begun.clone(), duties.remove(&vehicle).map(|duty| duty.trips).unwrap_or_default());
            if let Some(last) = trips.last_mut() {
                last.break_after_return = breaks.remove(&vehicle).flatten().filter(|_| !later.is_empty());
            }
            trips.extend(later);
            duties.insert(vehicle, self.priced(vehicle, trips));
        }
        let unplanned = rest.unplanned.into_iter().map(|left| self.with_first_reason(left)).collect();
        Plan { duties: duties.into_values().collect(), unplanned, ..rest }
    }

    /// An order that had no room is carried over for that, although by now it is also too late for it.
    fn with_first_reason(&self, left: Unplanned) -> Unplanned {
        let is_too_late = matches!(left.reason, Reason::Window | Reason::Shift | Reason::NoVehicle);
        if !is_too_late || !self.had_no_room.contains(&left.order) {
            return left;
        }
        let detail = format!("there was no room for it, and now: {}", left.detail);
        Unplanned { reason: Reason::FleetFull, detail, ..left }
    }

    fn priced(&self, vehicle: usize, trips: Vec<Trip>) -> PlannedDuty {
        let calls = trips.iter().flat_map(|trip| &trip.calls);
        let late =
            calls.flat_map(|call| call.parts.iter().map(|part| self.whole.orders[part.order].late_rate * call.late));
        let length = trips[trips.len() - 1].returns - trips[0].begins();
        let costs =
            duty_costs(&self.whole.fleet[vehicle].spec, trips.iter().map(Trip::distance).sum(), length, late.sum());
        PlannedDuty { vehicle, trips, costs, expected: None }
    }
}

/// A trip that has begun. If its vehicle is withdrawn before it is back, it ends with the last stop that it reached.
fn as_of(day: &Day, timed: &TimedTrip, now: Seconds) -> TimedTrip {
    let mut timed = timed.clone();
    let trip = &mut timed.trip;
    let served = trip.calls.iter().take_while(|call| call.departs < now).count();
    if !day.has_available(&timed.vehicle.name) && served < trip.calls.len() {
        trip.calls.truncate(served);
        trip.returns = trip.calls.last().map_or(now, |call| call.break_after.map_or(call.departs, |rest| rest.ends));
        trip.end = None;
        trip.breaks_on_the_way_home.clear();
        (trip.leg_home, trip.break_after_return, trip.progress) = (Metres::ZERO, None, Progress::CutShort);
    } else if trip.progress == Progress::Planned {
        trip.progress = Progress::Begun;
    }
    timed
}

fn orders_on(timed: &TimedTrip) -> impl Iterator<Item = &Order> {
    timed.trip.parts().map(|part| &timed.orders[part.order])
}

fn with_begun(day: &Day, begun: &[TimedTrip]) -> Day {
    let mut whole = day.clone();
    let orders = day.orders.iter().chain(begun.iter().flat_map(orders_on)).map(|order| (&order.id, order));
    let orders: BTreeMap<_, _> = orders.collect();
    whole.orders = orders.values().map(|&order| order.clone()).collect();
    whole.refused.retain(|refused| !orders.contains_key(&refused.order));
    for TimedTrip { vehicle: then, .. } in begun {
        match whole.fleet.iter_mut().find(|vehicle| vehicle.name == then.name) {
            Some(vehicle) if then.spec.capacity.fits(vehicle.spec.capacity) => {}
            Some(smaller) => *smaller = then.clone(),
            None => whole.fleet.push(then.clone()),
        }
    }
    whole.fleet.sort_by_cached_key(Vehicle::sort_key);
    whole
}

fn had_no_room(day: &Day, plan: &PlanSnapshot, left: &[Unplanned]) -> BTreeSet<String> {
    let full: BTreeSet<_> =
        left.iter().filter(|left| left.reason == Reason::FleetFull).map(|left| &left.order).collect();
    let unchanged = plan.unplanned.iter().filter(|part| recall::unchanged(day, part).is_some());
    unchanged.map(|part| &part.order).filter(|order| full.contains(order)).cloned().collect()
}

fn without_begun(day: &Day, begun: &[TimedTrip], now: Seconds) -> Day {
    let parts = begun.iter().flat_map(|timed| timed.trip.parts().map(|part| (&timed.orders[part.order], part)));
    let on_the_road = parts.into_group_map_by(|(loaded, _)| &loaded.id);
    let what_is_left = |order: &Order| {
        let mut left = match on_the_road.get(&order.id) {
            Some(gone) => still_to_load(order, gone[0].0, &gone.iter().map(|&(_, part)| part).collect_vec())?,
            None => order.clone(),
        };
        left.terms.ready = left.terms.ready.max(now);
        Some(left)
    };
    let refused = day.refused.iter().filter(|refused| !on_the_road.contains_key(&refused.order)).cloned().collect();
    Day { orders: day.orders.iter().filter_map(what_is_left).collect(), refused, ..day.clone() }
}

/// The rest of an order whose `gone` parts are on the road. It may be reduced or cancelled, and is otherwise
/// as it was when those were `loaded`.
fn still_to_load(today: &Order, loaded: &Order, gone: &[&Part]) -> Option<Order> {
    let left_of = |line: &ProductLine| {
        let taken = gone.iter().map(|part| line.quantity_in(&part.lines)).sum();
        ProductLine { quantity: line.quantity.min(line.quantity_in(&today.lines)).beyond(taken), ..line.clone() }
    };
    let lines = loaded.lines.iter().map(left_of).collect_vec();
    let units = lines.iter().map(|line| line.quantity).sum();
    let weights = lines.iter().zip(&loaded.lines).zip(&loaded.line_weights);
    let weight: Grams = weights.map(|((left, line), weight)| weight.pro_rata(left.quantity, line.quantity)).sum();
    let unreduced = loaded.deliver - gone.iter().map(|part| part.deliver).sum();
    let deliver = if units == unreduced.units() { unreduced } else { Load::new(units, weight) };
    let empties = if today.collect.units() < loaded.collect.units() { today.collect } else { loaded.collect };
    let collect = empties.beyond(gone.iter().map(|part| part.collect).sum());
    let is_left = today.customer == loaded.customer && units + collect.units() > Quantity::ZERO;
    is_left.then(|| loaded.cut_down_to(deliver, collect, lines.iter().filter(|line| line.quantity > Quantity::ZERO)))
}

fn in_day(whole: &Day, TimedTrip { vehicle, orders, mut trip }: TimedTrip) -> (usize, Trip) {
    let missing = "the whole day has the orders and vehicles of begun trips";
    trip.renumber_orders(|order| whole.position_of(&orders[order].id).expect(missing));
    (whole.fleet.iter().position(|other| other.name == vehicle.name).expect(missing), trip)
}
