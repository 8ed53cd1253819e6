//! Goods, by every measure that limits a vehicle.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use serde::{Deserialize, Serialize};

use super::units::{Grams, Quantity};

/// Units and weight. Whatever limits or penalises a load goes through all measures alike.
pub const MEASURES: usize = 2;
pub const UNITS: usize = 0;
const WEIGHT: usize = 1;

/// Each measure in thousandths of its unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredLoad", into = "StoredLoad")]
pub struct Load([i64; MEASURES]);

impl Load {
    pub const ZERO: Self = Self([0; MEASURES]);

    pub fn new(units: Quantity, weight: Grams) -> Self {
        let mut load = Self::of_units(units);
        load.0[WEIGHT] = weight.0;
        load
    }

    /// With nothing in any other measure.
    #[inline]
    pub fn of_units(units: Quantity) -> Self {
        Self(from_fn(|measure| if measure == UNITS { units.0 } else { 0 }))
    }

    #[inline]
    pub fn measures(self) -> [i64; MEASURES] {
        self.0
    }

    #[inline]
    pub fn units(self) -> Quantity {
        Quantity(self.0[UNITS])
    }

    pub fn weight(self) -> Grams {
        Grams(self.0[WEIGHT])
    }

    /// The greater of each measure.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        self.zip_with(other, i64::max)
    }

    /// By how much each measure exceeds `limit`.
    #[inline]
    pub fn beyond(self, limit: Self) -> Self {
        self.zip_with(limit, |amount, limit| (amount - limit).max(0))
    }

    #[inline]
    pub fn fits(self, limit: Self) -> bool {
        self.0.iter().zip(&limit.0).all(|(amount, limit)| amount <= limit)
    }

    /// `change` is given each measure and its amount.
    #[inline]
    pub fn map(self, change: impl Fn(usize, i64) -> i64) -> Self {
        Self(from_fn(|measure| change(measure, self.0[measure])))
    }

    #[inline]
    fn zip_with(mut self, other: Self, combine: impl Fn(i64, i64) -> i64) -> Self {
        for measure in 0..MEASURES {
            self.0[measure] = combine(self.0[measure], other.0[measure]);
        }
        self
    }
}

impl Add for Load {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.zip_with(other, i64::add)
    }
}

impl Sub for Load {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip_with(other, i64::sub)
    }
}

impl AddAssign for Load {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Load {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Load {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(loads: I) -> Self {
        loads.fold(Self::ZERO, Self::add)
    }
}

/// As the spool has it. A new measure needs a default here.
#[derive(Serialize, Deserialize)]
struct StoredLoad {
    units: Quantity,
    weight: Grams,
}

impl From<StoredLoad> for Load {
    fn from(stored: StoredLoad) -> Self {
        Self::new(stored.units, stored.weight)
    }
}

impl From<Load> for StoredLoad {
    fn from(load: Load) -> Self {
        Self { units: load.units(), weight: load.weight() }
    }
}
