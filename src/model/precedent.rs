//! An earlier plan, by names instead of positions, so that it still means something once the day has changed.
//! The daemon stores these, so fields may be added with a default but never renamed.

use serde::{Deserialize, Serialize};

use super::{Load, Money, ProductLine, Quantity};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Precedent {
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
    /// [`Order::digest`](super::Order::digest) at the time.
    pub digest: u64,
    pub deliver: Load,
    pub collect: Load,
    pub lines: Vec<ProductLine>,
    /// Lanes from 0, and what was loaded in each.
    pub lanes: Vec<(usize, Quantity)>,
}

impl Precedent {
    pub fn parts(&self) -> impl Iterator<Item = (&PastTrip, &PastPart)> {
        self.trips.iter().flat_map(|trip| trip.stops.iter().flatten().map(move |part| (trip, part)))
    }
}
