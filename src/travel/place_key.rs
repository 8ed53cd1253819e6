//! A place as the key of a hash map.

use crate::model::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlaceKey([u64; 2]);

impl From<Place> for PlaceKey {
    fn from(place: Place) -> Self {
        Self(place.pair().map(f64::to_bits))
    }
}
