//! What a broken rule is reported as.

use crate::model::{Load, Metres, Quantity, Seconds};
use crate::routing::problem::node::Node;

/// One broken rule, with the figures that show it. Trips count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    Access {
        stop: Node,
    },
    TooManyTrips {
        trips: usize,
        limit: usize,
    },
    Overload {
        trip: usize,
        peak: Load,
        capacity: Load,
    },
    Lock {
        stop: Node,
    },
    /// `measure` is a position among the depot's own.
    OverMeasure {
        trip: usize,
        measure: usize,
        peak: Quantity,
        limit: Quantity,
    },
    TooManyStops {
        stops: usize,
        limit: usize,
    },
    TooFar {
        distance: Metres,
        limit: Metres,
    },
    Sequence {
        stop: Node,
    },
    Apart {
        trip: usize,
    },
    /// On a trip that is loaded the day before.
    NotReady {
        stop: Node,
    },
    NoDock {
        trip: usize,
    },
    /// `latest` includes the lateness allowed.
    Window {
        stop: Node,
        arrives: Seconds,
        latest: Seconds,
    },
    BreakWindow {
        starts: Seconds,
        latest: Seconds,
    },
    TripTooLong {
        trip: usize,
        length: Seconds,
        limit: Seconds,
    },
    Shift {
        ends: Seconds,
        latest: Seconds,
    },
    DutyTooLong {
        length: Seconds,
        limit: Seconds,
    },
    /// Work without a break.
    StretchTooLong {
        length: Seconds,
        limit: Seconds,
    },
    /// Driving without a break.
    DrivingTooLong {
        driving: Seconds,
        limit: Seconds,
    },
}

pub type OnViolation<'a> = &'a mut dyn FnMut(Violation);

impl Violation {
    /// Whether it is about how long, how far or how late the vehicle works.
    pub fn is_about_hours(self) -> bool {
        use Violation::{BreakWindow, DutyTooLong, Shift, TooFar, TripTooLong};
        matches!(self, BreakWindow { .. } | TripTooLong { .. } | Shift { .. } | DutyTooLong { .. } | TooFar { .. })
            || self.is_lack_of_a_break()
    }

    pub fn is_lack_of_a_break(self) -> bool {
        matches!(self, Self::StretchTooLong { .. } | Self::DrivingTooLong { .. })
    }

    /// Like [`Self::describe`], and with the name of any of the depot's own `measures` that it is about.
    pub fn describe_in(self, name: &str, measures: &[String]) -> String {
        match self {
            Self::OverMeasure { measure, .. } => format!("{} {}", self.describe(name), measures[measure]),
            _ => self.describe(name),
        }
    }

    /// For a dispatcher, about the vehicle called `name`.
    pub fn describe(self, name: &str) -> String {
        match self {
            Self::Access { .. } => format!("{name} may not call there"),
            Self::TooManyTrips { trips, limit } => format!("{name} would make {trips} trips, but may make {limit}"),
            Self::Overload { peak, capacity, .. } if peak.units() > capacity.units() => {
                format!("{name} would have {} on board, but holds {}", peak.units(), capacity.units())
            }
            Self::Overload { peak, capacity, .. } => {
                format!("{name} would carry {} kg, but may carry {} kg", peak.weight().kg(), capacity.weight().kg())
            }
            Self::Lock { .. } => format!("a stop of {name} is not where it is locked"),
            Self::OverMeasure { peak, limit, .. } => format!("{name} would carry {peak} of {limit}"),
            Self::TooManyStops { stops, limit } => format!("{name} would make {stops} stops, but may make {limit}"),
            Self::TooFar { distance, limit } => {
                format!("{name} would drive {} km, but may drive {} km", distance.km(), limit.km())
            }
            Self::Sequence { .. } => format!("a stop of {name} would not be first or last, as it must"),
            Self::NoDock { .. } => format!("no dock is free when {name} must load"),
            Self::Apart { .. } => format!("{name} would carry goods together that must be kept apart"),
            Self::NotReady { .. } => format!("{name} is preloaded, and the goods are not ready the day before"),
            Self::Window { arrives, latest, .. } => {
                format!(
                    "{name} would reach a stop at {}, but must by {}",
                    arrives.clock_rounded_up(),
                    latest.tidy_clock()
                )
            }
            Self::BreakWindow { starts, latest } => {
                let (starts, latest) = (starts.clock_rounded_up(), latest.tidy_clock());
                format!("the break of {name} would start at {starts}, but must by {latest}")
            }
            Self::TripTooLong { length, limit, .. } => {
                format!("the trip takes {}, and {name} may be out for {}", length.in_words(), limit.in_words())
            }
            Self::Shift { ends, latest } => {
                format!("{name} would be back at {}, but must be by {}", ends.clock_rounded_up(), latest.tidy_clock())
            }
            Self::DutyTooLong { length, limit } => {
                format!("the duty takes {}, and {name} may work {}", length.in_words(), limit.in_words())
            }
            Self::StretchTooLong { length, limit } => {
                format!("{name} would work {} without a break, but may work {}", length.in_words(), limit.in_words())
            }
            Self::DrivingTooLong { driving, limit } => {
                format!("{name} would drive {} without a break, but may drive {}", driving.in_words(), limit.in_words())
            }
        }
    }
}

/// What becomes of a broken rule about time: a penalty, or a violation on a list.
pub trait Report {
    /// Told by how much a limit is exceeded, which may be by nothing. Returns the part that is to be
    /// penalised. After a missed deadline, the walk winds its clock back by that much.
    fn excess(&mut self, excess: Seconds, violation: impl FnOnce() -> Violation) -> Seconds;
}

/// For the search: all excess is penalised, and no violation is built.
pub struct Relaxed;

impl Report for Relaxed {
    #[inline]
    fn excess(&mut self, excess: Seconds, _: impl FnOnce() -> Violation) -> Seconds {
        excess
    }
}

/// For people: each violation is listed, and the clock runs on as it would on the road.
impl Report for Vec<Violation> {
    fn excess(&mut self, excess: Seconds, violation: impl FnOnce() -> Violation) -> Seconds {
        if excess > Seconds::ZERO {
            self.push(violation());
        }
        Seconds::ZERO
    }
}
