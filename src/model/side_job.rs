//! The depot's two other jobs, as its files give them.

use serde::{Deserialize, Serialize};

use super::place::Place;

/// Pallets to collect in one region and deliver in another.
#[derive(Clone, Debug, PartialEq)]
pub struct Consignment {
    /// The terminals first.
    pub pallets: Vec<Pallet>,
}

/// Each pair is for the pickup, then the delivery.
#[derive(Clone, Debug, PartialEq)]
pub struct Pallet {
    pub order: String,
    pub places: [Place; 2],
    pub addresses: [String; 2],
}

/// Rows that are each loaded and unloaded from the door.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Container {
    pub rows: usize,
    pub row_length: usize,
}

/// A place with full loads to spare, or wanting some.
#[derive(Clone, Debug, PartialEq)]
pub struct ShuttleSite {
    pub name: String,
    pub place: Place,
    /// Negative for a deficit. Over all sites they add up to nothing.
    pub loads: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ShuttleObjective {
    /// The least distance of all vehicles together
    #[default]
    Distance,
    /// The shortest longest circuit
    Makespan,
}
