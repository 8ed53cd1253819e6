//! A move, by names.

use itertools::Itertools;
use serde::Deserialize;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct TripId {
    pub vehicle: String,
    pub trip: usize,
}

/// The stop that has an order.
#[derive(Clone, Debug, Deserialize)]
pub struct StopId {
    pub order: String,
    /// `None` if it is unplanned.
    pub on: Option<TripId>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Move {
    /// In the sequence that they are to have.
    pub stops: Vec<StopId>,
    pub vehicle: String,
    pub position: Position,
}

impl StopId {
    pub fn vehicle(&self) -> Option<&String> {
        self.on.as_ref().map(|trip| &trip.vehicle)
    }
}

impl Move {
    /// Those that it touches, the target first.
    pub fn vehicles(&self) -> impl Iterator<Item = &String> {
        [&self.vehicle].into_iter().chain(self.stops.iter().filter_map(StopId::vehicle)).unique()
    }
}

/// Within a vehicle's duty.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Position {
    /// Each stop where it breaks least, and then costs least.
    Best,
    /// After all others.
    NewTrip,
    /// Before the stop with that order, or else last.
    OnTrip { trip: usize, before: Option<String> },
}
