//! A plan as the desk's page shows it. `web/types.d.ts` has the same fields.
//!
//! Times are seconds after midnight, and places are metres east and north of the depot.

use std::collections::HashMap;

use anyhow::Result;
use itertools::Itertools;
use serde::Serialize;

use super::document::{PlanDocument, TripView};
use super::sketch::point_of;
use super::version::PlanVersion;
use crate::model::{
    Base, Breach, Call, Day, HeldLock, Money, Order, PlanSnapshot, Point, Progress, Seconds, Unplanned, Vehicle,
};

/// Bends of a course that are closer together than this are not drawn.
const FINEST_KM: f64 = 0.004;

type Position = [i32; 2];
type Span = [Seconds; 2];
/// By order.
type Locks<'a> = HashMap<&'a str, Vec<&'a HeldLock>>;

#[derive(Serialize)]
struct Overview<'a> {
    version: PlanVersion,
    cost: Money,
    km: f64,
    credit: &'a str,
    bases: Vec<BaseView>,
    /// Idle ones too.
    vehicles: Vec<VehicleView<'a>>,
    orders: Vec<OrderView<'a>>,
    unplanned: Vec<UnplannedView<'a>>,
    warnings: Vec<&'a String>,
}

#[derive(Serialize)]
struct BaseView {
    id: String,
    at: Position,
    is_depot: bool,
}

#[derive(Serialize)]
struct VehicleView<'a> {
    name: &'a str,
    driver: &'a str,
    is_available: bool,
    capacity: f64,
    /// An edit quotes it, to show which plan it was made to.
    digest: String,
    cost: Money,
    trips: Vec<TripOverview<'a>>,
}

#[derive(Serialize)]
struct TripOverview<'a> {
    number: usize,
    has_begun: bool,
    span: Span,
    loading: Span,
    breaks: Vec<Span>,
    peak_load: f64,
    km: f64,
    course: Vec<Position>,
    breaches: &'a [Breach],
    stops: Vec<StopView<'a>>,
}

#[derive(Serialize)]
struct StopView<'a> {
    orders: Vec<&'a str>,
    arrives: Seconds,
    service: Span,
    late: Seconds,
    deliver: f64,
    collect: f64,
    is_locked: bool,
}

#[derive(Serialize)]
struct OrderView<'a> {
    order: &'a str,
    customer: &'a str,
    name: &'a str,
    address: &'a str,
    phone: &'a str,
    notes: &'a str,
    windows: String,
    deliver: f64,
    collect: f64,
    /// `None` if it has no place.
    at: Option<Position>,
    /// How its place was found, if only roughly.
    doubt: Option<String>,
    /// Whether the customer file can give it another place.
    has_movable_pin: bool,
    candidates: Vec<(&'a str, Position)>,
}

#[derive(Serialize)]
struct UnplannedView<'a> {
    order: &'a str,
    deliver: f64,
    collect: f64,
    reason: &'a str,
    detail: &'a str,
}

impl PlanDocument<'_> {
    /// As JSON. `snapshot` is this plan's.
    pub fn overview(&self, snapshot: &PlanSnapshot) -> Result<Vec<u8>> {
        let (day, plan) = (self.day, &self.plan);
        let locks = plan.locks.iter().into_group_map_by(|held| held.order.as_str());
        let mut trips = self.trip_views().into_group_map_by(|view| view.duty.vehicle);
        let vehicle = |(position, vehicle): (usize, _)| {
            VehicleView::of(day, vehicle, &trips.remove(&position).unwrap_or_default(), snapshot, &locks)
        };
        let base =
            |Base { id, place, is_depot, .. }| BaseView { id, at: place.seen_from(day.depot.place).metres(), is_depot };
        let readable = day.orders.iter().map(|order| OrderView::of(day, order));
        Ok(serde_json::to_vec(&Overview {
            version: self.version,
            cost: plan.costs().total(),
            km: plan.distance().km(),
            credit: self.credit(),
            bases: day.depot.bases().map(base).collect(),
            vehicles: day.fleet.iter().enumerate().map(vehicle).collect(),
            orders: readable.chain(day.refused.iter().map(|refused| OrderView::of_refused(day, refused))).collect(),
            unplanned: plan.unplanned.iter().map(UnplannedView::of).collect(),
            warnings: self.other_warnings().collect(),
        })?)
    }
}

impl<'a> VehicleView<'a> {
    fn of(day: &Day, vehicle: &'a Vehicle, trips: &[TripView<'a>], snapshot: &PlanSnapshot, locks: &Locks) -> Self {
        Self {
            name: &vehicle.name,
            driver: &vehicle.driver,
            is_available: vehicle.can_work(&day.depot),
            capacity: vehicle.spec.capacity.units().to_units(),
            digest: snapshot.digest_of_duty(&vehicle.name).to_string(),
            cost: trips.first().map_or(Money::ZERO, |view| view.duty.costs.total()),
            trips: trips.iter().map(|&view| TripOverview::of(view, locks)).collect(),
        }
    }
}

impl<'a> TripOverview<'a> {
    fn of(view: TripView<'a>, locks: &Locks) -> Self {
        let TripView { vehicle, trip, course, .. } = view;
        let is_locked = |order: &&str| {
            locks.get(order).is_some_and(|held| held.iter().any(|held| held.lock.admits(&vehicle.name, trip.number)))
        };
        let stop = |call: &Call| {
            let orders = call.parts.iter().map(|part| view.order(part).id.as_str()).collect_vec();
            StopView {
                is_locked: orders.iter().any(is_locked),
                orders,
                arrives: call.arrives,
                service: [call.starts, call.departs],
                late: call.late,
                deliver: call.delivered().units().to_units(),
                collect: call.collected().units().to_units(),
            }
        };
        let is_close = |a: &Point, b: &Point| a.squared_distance(*b).sqrt() < FINEST_KM;
        Self {
            number: trip.number,
            has_begun: trip.progress != Progress::Planned,
            span: [trip.begins(), trip.returns],
            loading: [trip.loading_starts, trip.loading_ends],
            breaks: trip.breaks().chain(trip.break_after_return).map(|rest| [rest.starts, rest.ends]).collect(),
            peak_load: trip.peak_load().units().to_units(),
            km: trip.distance().km(),
            course: course.iter().copied().dedup_by(is_close).map(Point::metres).collect(),
            breaches: &trip.breaches,
            stops: trip.calls.iter().map(stop).collect(),
        }
    }
}

impl<'a> OrderView<'a> {
    fn of(day: &Day, order: &'a Order) -> Self {
        let rough = order.found.as_deref().filter(|found| found.precision.is_rough());
        Self {
            order: &order.id,
            customer: &order.customer,
            name: order.display_name(),
            address: &order.contact.address,
            phone: &order.contact.phone,
            notes: &order.contact.notes,
            windows: order.terms.windows.iter().join(" "),
            deliver: order.deliver.units().to_units(),
            collect: order.collect.units().to_units(),
            at: Some(point_of(day, order).metres()),
            doubt: rough.map(|found| format!("placed only by its {}, as {}", found.precision.name(), found.matched)),
            has_movable_pin: !order.has_own_place,
            candidates: Vec::new(),
        }
    }

    fn of_refused(day: &Day, refused: &'a Unplanned) -> Self {
        let unplaced = refused.unplaced.as_deref();
        let candidates = unplaced.into_iter().flat_map(|unplaced| &unplaced.candidates);
        let name = unplaced.map(|unplaced| &unplaced.name).filter(|name| !name.is_empty());
        Self {
            order: &refused.order,
            customer: &refused.customer,
            name: name.unwrap_or(&refused.customer),
            address: unplaced.map_or("", |unplaced| &unplaced.address),
            phone: "",
            notes: "",
            windows: String::new(),
            deliver: refused.deliver.to_units(),
            collect: refused.collect.to_units(),
            at: None,
            doubt: None,
            has_movable_pin: unplaced.is_some(),
            candidates: candidates
                .map(|it| (it.address.as_str(), it.place.seen_from(day.depot.place).metres()))
                .collect(),
        }
    }
}

impl<'a> UnplannedView<'a> {
    fn of(left: &'a Unplanned) -> Self {
        let (deliver, collect) = (left.deliver.to_units(), left.collect.to_units());
        Self { order: &left.order, deliver, collect, reason: left.reason.name(), detail: &left.detail }
    }
}
