//! What a path on the map is measured by.

use derive_more::Add;
use serde::{Deserialize, Serialize};

use crate::model::{Metres, Seconds};
use crate::travel::leg::Leg;

/// Hundredths of a second above decimetres in one number, so that both add up and compare at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Add, Serialize, Deserialize)]
pub struct Cost(u64);

impl Cost {
    pub const UNREACHED: Self = Self(u64::MAX / 4);

    pub fn of(metres: f32, kmh: f32) -> Self {
        Self((((metres * 360.0 / kmh).round() as u64) << 32) + (metres * 10.0).round() as u64)
    }

    pub fn leg(self) -> Leg {
        let (hundredths, decimetres) = ((self.0 >> 32) as i64, i64::from(self.0 as u32));
        Leg { distance: Metres((decimetres + 5) / 10), time: Seconds((hundredths + 50) / 100) }
    }
}
