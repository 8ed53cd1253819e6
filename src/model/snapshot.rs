//! An earlier plan, by names instead of positions, so that it still means something once the day has changed.
//! The daemon stores these, so fields may be added with a default but never renamed.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::day::Day;
use super::digest::Digest;
use super::load::Load;
use super::order::ProductLine;
use super::units::{Money, Quantity};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlanSnapshot {
    pub cost: Money,
    /// Each vehicle's trips in driving order.
    pub trips: Vec<PastTrip>,
    /// The parts that were left behind.
    pub unplanned: Vec<PastPart>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PastTrip {
    pub vehicle: String,
    pub number: usize,
    pub stops: Vec<Vec<PastPart>>,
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

impl PlanSnapshot {
    pub fn parts(&self) -> impl Iterator<Item = (&PastTrip, &PastPart)> {
        self.trips.iter().flat_map(|trip| trip.stops.iter().flatten().map(move |part| (trip, part)))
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
