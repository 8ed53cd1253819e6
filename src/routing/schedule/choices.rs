//! What a duty's sequence leaves open.

use crate::model::Seconds;

#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub(super) break_place: Option<BreakPlace>,
    /// By step, the time before which its work does not begin. The first is the start of the duty.
    pub(super) holds: Vec<Seconds>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BreakPlace {
    /// The position that it takes among the steps. The step that was there follows it.
    pub step: usize,
    /// Whether it comes after that step's drive, which only a stop allows.
    pub on_arrival: bool,
}
