//! The one walk along a duty.

use super::choices::BreakAt;
use crate::model::{BreakRule, Money, Seconds, Stretch, Window};
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;
use crate::routing::rules::breaks::{check_break_start, check_driving, check_stretch};
use crate::routing::rules::hours::{check_duty, check_shift, check_trip};
use crate::routing::rules::violation::{Report, Violation};
use crate::routing::rules::windows::admit;
use crate::travel::Profile;

#[derive(Clone, Copy, Debug)]
pub enum Task<'p> {
    /// Leaving for the first loading, if the vehicle is kept elsewhere.
    Start,
    /// It starts within `window`: once the goods are ready, and while a dock is free.
    Load {
        window: Window,
    },
    Serve {
        node: Node,
        stop: &'p Stop,
    },
    Return,
    /// A break, which starts within `window`. Its drive is the first part of the leg to the step that follows it.
    Rest {
        window: Window,
        at: BreakAt,
    },
}

/// A drive, then some work.
#[derive(Clone, Copy, Debug)]
pub struct Step<'p> {
    pub task: Task<'p>,
    pub road: &'p Profile,
    /// How long the drive takes on a clear road.
    pub drive: Seconds,
    pub work: Seconds,
}

/// When one step happens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Times {
    pub arrives: Seconds,
    pub starts: Seconds,
    pub finishes: Seconds,
    pub late: Seconds,
    /// The standard deviation of `finishes`, when times are uncertain.
    pub deviation: Seconds,
}

/// What a walk comes to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub starts: Seconds,
    pub ends: Seconds,
    pub waiting: Seconds,
    /// The sum over its stops, and what that costs.
    pub late: Seconds,
    pub lateness: Money,
    /// What uncertain times are expected to add to the cost.
    pub risk: Money,
    /// Excess that starting later can only make worse: over windows, the shift, a break's window.
    pub time_warp: Seconds,
    /// Excess over a length: of the duty, a trip, a stretch without a break.
    pub too_long: Seconds,
    /// Excess of driving without a break, which no holding back mends.
    pub overdriven: Seconds,
    /// Whether some of the excess is for want of a break.
    pub lacks_a_break: bool,
}

impl Outcome {
    #[inline]
    pub fn length(&self) -> Seconds {
        self.ends - self.starts + self.time_warp
    }

    #[inline]
    pub fn excess(&self) -> Seconds {
        self.time_warp + self.too_long + self.overdriven
    }

    /// Only a [`Relaxed`] walk has any excess; another lists its violations instead.
    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.excess() == Seconds::ZERO
    }

    #[inline]
    fn end_stretch(&mut self, rule: &BreakRule, stretch: Stretch, report: &mut impl Report) {
        let too_long = check_stretch(rule, stretch.length, report);
        let overdriven = check_driving(rule, stretch.driving, report);
        self.too_long += too_long;
        self.overdriven += overdriven;
        self.lacks_a_break |= too_long + overdriven > Seconds::ZERO;
    }
}

/// Does everything as early as it can be, fills in `times`, and tells `report` of each broken rule.
///
/// `holds` has for each step a time before which its work does not begin. The first is the start of the duty.
#[inline]
pub fn walk(
    class: &VehicleClass,
    steps: &[Step],
    holds: &[Seconds],
    times: &mut [Times],
    report: &mut impl Report,
) -> Outcome {
    debug_assert!(steps.len() == times.len() && steps.len() == holds.len());
    debug_assert!(holds[0] >= class.spec.shift.opens, "a duty starts before its shift");
    let mut outcome = Outcome::default();
    let mut now = holds[0];
    let (mut trip, mut left_base) = (0, Seconds::ZERO);
    let rule = class.spec.break_rule.as_ref();
    let carried = rule.map_or(Stretch::default(), |rule| rule.carried);
    let (mut rested, mut driving) = (None, carried.driving);
    for (index, (step, &hold)) in steps.iter().zip(holds).enumerate() {
        let arrives = step.road.arrival(now, step.drive);
        driving += arrives - now;
        let (mut starts, mut late) = (arrives.max(hold), Seconds::ZERO);
        match step.task {
            Task::Start => {}
            Task::Load { window } => {
                starts = starts.max(window.opens);
                let time_warp = report.excess(starts.beyond(window.closes), || Violation::NoDock { trip });
                starts -= time_warp;
                outcome.time_warp += time_warp;
                left_base = starts + step.work;
            }
            Task::Serve { node, stop } => {
                let admission = admit(node, stop, starts, report);
                (starts, late) = (admission.starts, admission.late);
                outcome.time_warp += admission.time_warp;
                outcome.late += late;
                outcome.lateness += stop.late_rate * late;
            }
            Task::Return => {
                outcome.too_long += check_trip(class, trip, arrives - left_base, report);
                trip += 1;
            }
            Task::Rest { window, at } => {
                starts = starts.max(window.opens);
                let time_warp = check_break_start(window, starts, report);
                starts -= time_warp;
                outcome.time_warp += time_warp;
                let length = starts - rested.unwrap_or(times[0].starts - carried.length);
                outcome.end_stretch(rule.expect("a break has its rule"), Stretch { length, driving }, report);
                (rested, driving) = (Some(starts + step.work), Seconds::ZERO);
                if at == BreakAt::Departure && matches!(steps[index - 1].task, Task::Load { .. }) {
                    left_base = starts + step.work;
                }
            }
        }
        outcome.waiting += starts.beyond(arrives);
        now = starts + step.work;
        times[index] = Times { arrives, starts, finishes: now, late, deviation: Seconds::ZERO };
    }
    let past_shift = check_shift(class, now, report);
    outcome.time_warp += past_shift;
    (outcome.starts, outcome.ends) = (times[0].starts, now - past_shift);
    outcome.too_long += check_duty(class, outcome.length(), report);
    if let Some(rule) = rule {
        let length = outcome.ends - rested.unwrap_or(outcome.starts - carried.length);
        outcome.end_stretch(rule, Stretch { length, driving }, report);
    }
    outcome
}
