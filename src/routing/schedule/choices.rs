//! What a duty's sequence leaves open.

use super::walk::BreakAt;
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

impl BreakPlace {
    pub fn before_drive(step: usize) -> Self {
        Self { step, at: BreakAt::Departure, drive: Seconds::ZERO }
    }
}
