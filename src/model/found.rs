//! A place that was found by its address, or was not.

use serde::{Deserialize, Serialize};

use super::place::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Precision {
    House,
    /// Between known numbers.
    Between,
    Street,
    Postcode,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Found {
    pub precision: Precision,
    /// The address as the map or the list has it.
    pub matched: String,
    /// The point on its own street that it is served from.
    pub door: Place,
}

/// A customer whose order gives no coordinates, and for whom nothing else does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unplaced {
    pub name: String,
    pub address: String,
    pub candidates: Vec<Suggestion>,
}

/// A place that an address may mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suggestion {
    pub address: String,
    pub place: Place,
}

impl Precision {
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether the driver must look for it.
    pub fn is_rough(self) -> bool {
        self >= Self::Street
    }
}
