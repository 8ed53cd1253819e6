//! What a plan is built on, and what binds it beyond its day.

use super::underway::Underway;
use crate::model::{PlanSnapshot, Seconds};

#[derive(Clone, Copy)]
pub enum Basis<'a> {
    Afresh,
    /// The search goes on from an earlier plan, and may change all of it.
    Draft(&'a PlanSnapshot),
    /// Loading has begun: orders that did not change stay where they are.
    Final(&'a PlanSnapshot),
}

impl<'a> Basis<'a> {
    pub fn plan(self) -> Option<&'a PlanSnapshot> {
        match self {
            Self::Afresh => None,
            Self::Draft(plan) | Self::Final(plan) => Some(plan),
        }
    }

    pub(super) fn is_final(self) -> bool {
        matches!(self, Self::Final(_))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Situation<'a> {
    /// The final that is on paper. Its trip numbers are not given to other trips.
    pub issued: Option<&'a PlanSnapshot>,
    /// Whether only a revision can follow, which moves no other order.
    pub is_binding: bool,
    pub clock: Clock<'a>,
}

#[derive(Clone, Copy, Default)]
pub enum Clock<'a> {
    /// The day has not begun, or the time is of no concern.
    #[default]
    Ahead,
    /// It is this time on the day. The plan is not held to it, but warns.
    Ignored(Seconds),
    /// Nothing is planned before this time. The job's day is [`Underway::whole`].
    Binding(Seconds, &'a Underway),
}
