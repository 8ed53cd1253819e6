//! The dispatcher's word on where an order goes.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::units::{Money, Quantity};

/// Where an order must be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Lock {
    pub vehicle: String,
    pub trip: Option<usize>,
    pub turn: Option<Turn>,
}

/// A `stop` cell in thousandths, so that 2.5 goes between 2 and 3. Locked stops are served in the order of their turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Turn(u32);

/// What the customer file has beside an order's `vehicle`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Round {
    pub trip: Option<usize>,
    pub turn: Option<Turn>,
}

/// How much of an order one row is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Share {
    pub deliver: Quantity,
    pub collect: Quantity,
}

/// What one row says of one order. The rows of the latest file that names an order count.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub order: String,
    /// `None` lifts the lock.
    pub lock: Option<Lock>,
    pub share: Option<Share>,
    pub is_forced: bool,
    /// Whether the order has changed since the file came.
    pub is_amended: bool,
    pub origin: Origin,
    pub file: String,
    /// Counts the day's routes files from 1. The customer file is 0.
    pub nth_file: usize,
    pub line: usize,
}

/// How a row came about. The later, the more recently someone chose it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Origin {
    /// In the customer file.
    Round,
    /// In a copy of `routes.csv`, as drayman wrote it.
    Copied,
    ChangedInCopy,
    Written,
}

/// A lock that a plan keeps.
#[derive(Clone, Debug)]
pub struct HeldLock {
    pub order: String,
    pub lock: Lock,
    /// The file that asks for it.
    pub source: String,
    /// What the best single move or exchange of this order would save without it, if that was worked out.
    pub cost: Option<Money>,
}

impl Turn {
    pub const LAST_STOP: f64 = 1e6;

    pub fn of_stop(stop: f64) -> Self {
        Self((stop * 1000.0).round() as u32)
    }

    pub fn just_before(self) -> Self {
        Self(self.0.saturating_sub(1))
    }

    pub fn just_after(self) -> Self {
        Self(self.0 + 1)
    }
}

impl fmt::Display for Turn {
    /// Without the nudge that settles a tie.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", (f64::from(self.0) / 10.0).round() / 100.0)
    }
}

impl Lock {
    pub fn to_vehicle(vehicle: &str) -> Self {
        Self { vehicle: vehicle.to_owned(), trip: None, turn: None }
    }

    pub fn admits(&self, vehicle: &str, trip: usize) -> bool {
        self.vehicle == vehicle && self.trip.is_none_or(|own| own == trip)
    }
}

impl fmt::Display for Lock {
    /// Such as "van-1 trip 2 stop 3".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.vehicle)?;
        self.trip.iter().try_for_each(|trip| write!(f, " trip {trip}"))?;
        self.turn.iter().try_for_each(|turn| write!(f, " stop {turn}"))
    }
}

impl Round {
    pub fn locks(self) -> bool {
        self != Self::default()
    }
}

impl Edit {
    /// For the day's digest.
    pub(super) fn in_full(&self) -> String {
        let Self { order, lock, share, is_forced, is_amended: _, origin, file, nth_file, line } = self;
        let lock = lock.as_ref().map(|lock| format!("{lock} {}", lock.turn.map_or(0, |turn| turn.0)));
        let share = share.map(|share| format!("{} {}", share.deliver.0, share.collect.0));
        let (lock, share, origin) = (lock.unwrap_or_default(), share.unwrap_or_default(), *origin as u8);
        format!("{order}\n{lock}\n{share}\n{is_forced} {origin} {nth_file} {line} {file}")
    }
}

/// The `as_planned` cell of a row of `routes.csv`. In a copy, it tells which rows someone has changed.
pub fn as_planned(place: &Lock, order: &str) -> String {
    format!("{place}: {order}")
}
