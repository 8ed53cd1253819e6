//! The one walk along a duty.

use crate::model::{Break, BreakRule, Money, Seconds, Window};
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;
use crate::routing::rules::breaks::{check_break_start, check_stretch, window_of};
use crate::routing::rules::hours::{check_duty, check_shift, check_trip};
use crate::routing::rules::violation::Report;
use crate::routing::rules::windows::admit;
use crate::travel::Profile;

#[derive(Clone, Copy, Debug)]
pub enum Task<'p> {
    Load { ready: Seconds },
    Serve { node: Node, stop: &'p Stop },
    Return,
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

/// What a duty's sequence leaves open.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// By step, the time before which its work does not begin. The first is the start of the duty.
    pub holds: Vec<Seconds>,
    /// In the order taken.
    pub breaks: Vec<ChosenBreak>,
}

#[derive(Clone, Copy, Debug)]
pub struct ChosenBreak {
    /// The step that it follows.
    pub after: usize,
    /// The time before which it does not begin.
    pub hold: Seconds,
    pub length: Seconds,
    pub window: Window,
}

impl Choices {
    /// `after` is a later step than that of any break so far.
    pub fn add_break(&mut self, rule: BreakRule, after: usize) {
        debug_assert!(self.breaks.last().is_none_or(|last| last.after < after) && after < self.holds.len() - 1);
        let window = window_of(rule, self.breaks.len());
        self.breaks.push(ChosenBreak { after, hold: self.holds[0], length: rule.length, window });
    }

    #[inline]
    pub fn break_after(&self, step: usize) -> Option<&ChosenBreak> {
        self.breaks.iter().find(|chosen| chosen.after == step)
    }
}

impl ChosenBreak {
    /// As a walk has timed it.
    #[inline]
    pub fn timed(&self, times: &[Times]) -> Break {
        let ends = times[self.after].leaves;
        Break { starts: ends - self.length, ends }
    }
}

/// When one step happens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Times {
    pub arrives: Seconds,
    pub starts: Seconds,
    pub finishes: Seconds,
    /// After the break, if one follows.
    pub leaves: Seconds,
    pub late: Seconds,
    /// The standard deviation of `leaves`, when times are uncertain.
    pub deviation: Seconds,
}

/// What a walk comes to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub starts: Seconds,
    pub ends: Seconds,
    pub waiting: Seconds,
    pub lateness: Money,
    /// What uncertain times are expected to add to the cost.
    pub risk: Money,
    /// Excess that starting later can only make worse: over windows, the shift, a break's window.
    pub time_warp: Seconds,
    /// Excess over a length: of the duty, a trip, a stretch without a break.
    pub too_long: Seconds,
}

impl Outcome {
    #[inline]
    pub fn length(&self) -> Seconds {
        self.ends - self.starts + self.time_warp
    }

    #[inline]
    pub fn excess(&self) -> Seconds {
        self.time_warp + self.too_long
    }

    /// Only a [`Relaxed`] walk has any excess; another lists its violations instead.
    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.excess() == Seconds::ZERO
    }
}

/// Does everything as early as `choices` allow, fills in `times`, and tells `report` of each broken rule.
#[inline]
pub fn walk(
    class: &VehicleClass,
    steps: &[Step],
    choices: &Choices,
    times: &mut [Times],
    report: &mut impl Report,
) -> Outcome {
    debug_assert!(steps.len() == times.len() && steps.len() == choices.holds.len());
    debug_assert!(choices.holds[0] >= class.spec.shift.opens, "a duty starts before its shift");
    let mut outcome = Outcome::default();
    let mut now = choices.holds[0];
    let (mut trip, mut left_base) = (0, Seconds::ZERO);
    let mut breaks_to_come = &choices.breaks[..];
    for (index, ((step, times), &hold)) in steps.iter().zip(&mut *times).zip(&choices.holds).enumerate() {
        let arrives = step.road.arrival(now, step.drive);
        let (starts, late) = match step.task {
            Task::Load { ready } => (arrives.max(hold).max(ready), Seconds::ZERO),
            Task::Serve { node, stop } => {
                let admission = admit(node, stop, arrives.max(hold), report);
                outcome.time_warp += admission.time_warp;
                outcome.lateness += stop.late_rate * admission.late;
                (admission.starts, admission.late)
            }
            Task::Return => {
                outcome.too_long += check_trip(class, trip, arrives - left_base, report);
                trip += 1;
                (arrives, Seconds::ZERO)
            }
        };
        outcome.waiting += starts.beyond(arrives);
        let finishes = starts + step.work;
        now = finishes;
        if let [chosen, later @ ..] = breaks_to_come
            && chosen.after == index
        {
            let rests = finishes.max(chosen.window.opens).max(chosen.hold);
            let time_warp = check_break_start(chosen.window, rests, report);
            outcome.waiting += rests - finishes;
            outcome.time_warp += time_warp;
            now = rests - time_warp + chosen.length;
            breaks_to_come = later;
        }
        if matches!(step.task, Task::Load { .. }) {
            left_base = now;
        }
        *times = Times { arrives, starts, finishes, leaves: now, late, deviation: Seconds::ZERO };
    }
    let past_shift = check_shift(class, now, report);
    outcome.time_warp += past_shift;
    (outcome.starts, outcome.ends) = (times[0].starts, now - past_shift);
    outcome.too_long += check_duty(class, outcome.length(), report);
    if let Some(rule) = class.spec.break_rule {
        let mut rested = outcome.starts;
        for rest in choices.breaks.iter().map(|chosen| chosen.timed(times)) {
            outcome.too_long += check_stretch(rule, rest.starts - rested, report);
            rested = rest.ends;
        }
        outcome.too_long += check_stretch(rule, outcome.ends - rested, report);
    }
    outcome
}
