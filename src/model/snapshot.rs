//! An earlier plan, by names instead of positions, so that it still means something once the day has changed.
//! The daemon stores these, so fields may be added with a default but never renamed.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::day::Day;
use super::digest::Digest;
use super::goods::ProductLine;
use super::load::Load;
use super::order::Order;
use super::plan::{Part, Trip};
use super::units::{Money, Quantity, Seconds};
use super::vehicle::Vehicle;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlanSnapshot {
    pub cost: Money,
    /// Each vehicle's trips in driving order.
    pub trips: Vec<PastTrip>,
    /// The parts that were left behind.
    pub unplanned: Vec<PastPart>,
    /// By vehicle, the highest trip number in any earlier final of the day.
    #[serde(default)]
    pub used_numbers: BTreeMap<String, usize>,
    /// When it was made, if that was on its own day and bound it.
    #[serde(default)]
    pub made_at: Option<Seconds>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PastTrip {
    pub vehicle: String,
    pub number: usize,
    pub stops: Vec<Vec<PastPart>>,
    /// A final has this, unless it is of spool format 1 or 2.
    #[serde(default)]
    pub timed: Option<TimedTrip>,
}

/// All that it takes to show a trip again just as it was, whatever has become of its orders and its vehicle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TimedTrip {
    pub vehicle: Vehicle,
    pub orders: Vec<Order>,
    /// Its parts refer to `orders`.
    pub trip: Trip,
}

impl PastTrip {
    pub fn id(&self) -> (&str, usize) {
        (&self.vehicle, self.number)
    }

    pub fn orders(&self) -> impl Iterator<Item = &str> {
        self.stops.iter().flatten().map(|part| part.order.as_str())
    }

    pub fn begun_before(&self, now: Seconds) -> Option<&TimedTrip> {
        self.timed.as_ref().filter(|timed| timed.trip.begins() < now || timed.trip.is_preloaded)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PastPart {
    pub order: String,
    pub customer: String,
    /// [`Order::digest`](super::Order::digest) at the time. A plan of spool format 1 has none.
    #[serde(default)]
    pub order_digest: Option<Digest>,
    pub deliver: Load,
    pub collect: Load,
    pub lines: Vec<ProductLine>,
    /// Lanes from 0, and what was loaded in each.
    pub lanes: Vec<(usize, Quantity)>,
}

impl PastPart {
    pub fn of(order: &Order, part: &Part, lanes: Vec<(usize, Quantity)>) -> Self {
        let Part { deliver, collect, lines, .. } = part.clone();
        let (customer, order_digest) = (order.customer.clone(), Some(order.digest()));
        Self { order: order.id.clone(), customer, order_digest, deliver, collect, lines, lanes }
    }

    pub fn all_of(order: &Order) -> Self {
        Self::of(order, &Part::all_of(0, order), Vec::new())
    }

    /// `order` for only the goods of `parts`.
    pub fn sum_up(order: &Order, parts: &[&Self]) -> Order {
        let (deliver, collect) = (parts.iter().map(|part| part.deliver), parts.iter().map(|part| part.collect));
        order.cut_down_to(deliver.sum(), collect.sum(), parts.iter().flat_map(|part| &part.lines))
    }
}

impl PlanSnapshot {
    pub fn parts(&self) -> impl Iterator<Item = (&PastTrip, &PastPart)> {
        self.trips.iter().flat_map(|trip| trip.stops.iter().flatten().map(move |part| (trip, part)))
    }

    /// By vehicle, the highest trip number in this final or an earlier one.
    pub fn highest_numbers(&self) -> BTreeMap<String, usize> {
        let mut highest = self.used_numbers.clone();
        for trip in &self.trips {
            let number = highest.entry(trip.vehicle.clone()).or_default();
            *number = trip.number.max(*number);
        }
        highest
    }

    /// Changes with a vehicle's trips, their sequences and their goods, but not with their times.
    pub fn digest_of_duty(&self, vehicle: &str) -> Digest {
        let part = |part: &PastPart| format!("{} {} {}", part.order, part.deliver.units().0, part.collect.units().0);
        let trip = |trip: &PastTrip| format!("{}: {}", trip.number, trip.stops.iter().flatten().map(part).join("\n"));
        Digest::of_texts(self.trips.iter().filter(|trip| trip.vehicle == vehicle).map(trip))
    }

    pub fn lacks_times(&self) -> bool {
        self.trips.iter().any(|trip| trip.timed.is_none())
    }

    pub fn lacks_digests(&self) -> bool {
        self.parts().map(|(_, part)| part).chain(&self.unplanned).any(|part| part.order_digest.is_none())
    }

    /// Takes the digests from `day`, which is rebuilt from the files that this plan was made from.
    /// The customer file may have changed since, so an order whose amounts differ gets none, and counts as amended.
    pub fn restore_digests(&mut self, day: &Day) {
        let planned = self.trips.iter_mut().flat_map(|trip| trip.stops.iter_mut().flatten());
        for (id, parts) in planned.chain(&mut self.unplanned).into_group_map_by(|part| part.order.clone()) {
            let Some(order) = day.position_of(&id).map(|position| &day.orders[position]) else { continue };
            let deliver: Load = parts.iter().map(|part| part.deliver).sum();
            let collect: Load = parts.iter().map(|part| part.collect).sum();
            if (deliver, collect) == (order.deliver, order.collect) {
                for part in parts {
                    part.order_digest = Some(order.digest());
                }
            }
        }
    }
}
