//! What a duty's sequence leaves open.

use crate::model::Seconds;

#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// In order.
    pub(super) breaks: Vec<BreakPlace>,
    /// By step, the time before which its work does not begin. The first is the start of the duty.
    pub(super) holds: Vec<Seconds>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BreakPlace {
    /// The position that it takes among the steps, earlier breaks included. The step that was there follows it.
    pub step: usize,
    pub at: BreakAt,
    /// How much of that step's drive comes before it, on a clear road.
    pub drive: Seconds,
}

/// Where on a leg a break is taken. A driver would rather have an earlier of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BreakAt {
    Departure,
    /// Only at a stop, before its service.
    Arrival,
    Roadside,
}

impl BreakPlace {
    pub fn before_drive(step: usize) -> Self {
        Self { step, at: BreakAt::Departure, drive: Seconds::ZERO }
    }
}
