//! A good timetable in a few passes: forwards for the earliest end, backwards for the latest start
//! that keeps it. What it calls feasible is feasible; the exact scheduler may still find a cheaper one.

use super::choices::BreakPlace;
use super::scheduler::Scheduler;
use super::walk::{Outcome, Task};
use crate::model::{BreakRule, Seconds};
use crate::routing::params::{BREAK_LATENESS_WEIGHT, BREAK_VIOLATION_WEIGHT};

/// What the earliest timetable has on either side of a place for the break.
#[derive(Clone, Copy)]
struct BreakSetting {
    /// When the vehicle is there, and when it must go on so that no later step is late.
    free_from: Seconds,
    leave_by: Seconds,
    busy_before: Seconds,
    waiting_after: Seconds,
    /// How much longer the trip that the break would be part of may be.
    trip_slack: Seconds,
}

impl Scheduler<'_> {
    /// Starts near `anchor` if that is feasible, and otherwise ends as early as it can.
    ///
    /// An anchor is the best start that the duty had before it was edited. It keeps a duty after the rush
    /// hour, or in its stops' second windows, without another exact search.
    pub fn quick(&mut self, anchor: Option<Seconds>) -> Outcome {
        let anchored = anchor.and_then(|anchor| self.quick_near(anchor));
        let outcome = anchored.unwrap_or_else(|| self.quick_from(self.class().spec.shift.opens));
        self.allow_for_risk(outcome)
    }

    fn quick_near(&mut self, anchor: Seconds) -> Option<Outcome> {
        let opens = self.class().spec.shift.opens;
        let there = (anchor > opens).then(|| self.quick_from(anchor))?;
        let earlier = anchor - there.time_warp;
        let outcome = if opens < earlier && earlier < anchor { self.quick_from(earlier) } else { there };
        outcome.is_feasible().then_some(outcome)
    }

    pub(super) fn quick_from(&mut self, start: Seconds) -> Outcome {
        let mut early = self.earliest_from(start);
        self.is_too_late = early.time_warp > Seconds::ZERO && start == self.class().spec.shift.opens;
        if let Some(rule) = self.class().spec.break_rule
            && early.length() > rule.after
        {
            // With less waiting, the duty may be short enough to need no break.
            if self.busy_time(&early) <= rule.after {
                let without_break = self.tighten(early);
                if without_break.length() <= rule.after {
                    return without_break;
                }
                early = self.earliest_from(start);
            }
            let place = self.place_break(rule, &early);
            self.begin(start, Some(place));
            early = self.walk();
        }
        self.tighten(early)
    }

    /// Driving and work in the last walk.
    fn busy_time(&self, outcome: &Outcome) -> Seconds {
        // Waiting for the first goods counts as waiting, but lies before the duty.
        let before_duty = self.times[0].starts - self.times[0].arrives;
        outcome.length() + before_duty - outcome.waiting
    }

    /// Turns the waiting of the earliest timetable into a later start.
    pub(super) fn tighten(&mut self, early: Outcome) -> Outcome {
        if early.waiting == Seconds::ZERO {
            return early;
        }
        let class = self.class();
        self.find_latest(self.times[self.times.len() - 1].finishes);
        for (index, (step, hold)) in self.steps.iter().zip(&mut self.choices.holds).enumerate() {
            match step.task {
                Task::Start => *hold = self.latest[index],
                // Where a trip's length is limited, it is better to wait at the base than on the road.
                Task::Load { .. } if index == 0 || class.spec.max_trip < Seconds::UNLIMITED => {
                    *hold = self.latest[index];
                }
                Task::Serve { stop, .. } => *hold = stop.window_at(self.latest[index]).opens,
                // Any earlier, and the stretch after it would be too long.
                Task::Rest { window, .. } => {
                    *hold = (early.ends - class.longest_stretch() - step.work).min(window.closes);
                }
                _ => {}
            }
        }
        self.walk()
    }

    /// Fills `latest`, to be back by `end` with no stop later than it was in the last walk.
    fn find_latest(&mut self, end: Seconds) {
        let mut leave_by = end;
        for (index, step) in self.steps.iter().enumerate().rev() {
            let mut latest = leave_by - step.work;
            match step.task {
                Task::Serve { stop, .. } => latest = latest.min(stop.window_at(latest).closes),
                Task::Load { window } | Task::Rest { window, .. } => latest = latest.min(window.closes),
                _ => {}
            }
            self.latest[index] = latest.max(self.times[index].starts);
            leave_by = step.road.latest_departure(self.latest[index], step.drive);
        }
    }

    /// Where a break harms the earliest timetable least. Each place is estimated in constant time, from
    /// that timetable and the latest one.
    fn place_break(&mut self, rule: BreakRule, early: &Outcome) -> BreakPlace {
        let spec = &self.class().spec;
        self.find_latest(spec.shift.closes);
        let busy = self.busy_time(early);
        let mut busy_before = self.steps[0].work;
        let mut waiting_after = early.waiting - (self.times[0].starts - self.times[0].arrives);
        let mut trip_slack = Seconds::UNLIMITED;
        let mut best = (i64::MAX, BreakPlace { step: self.first_place_of_a_break(), on_arrival: false });
        for index in 1..self.steps.len() {
            let (step, times, previous) = (&self.steps[index], &self.times[index], &self.steps[index - 1]);
            if matches!(previous.task, Task::Load { .. }) {
                trip_slack = spec.max_trip.beyond(self.busy_on_trip(index - 1));
            }
            let is_on_the_road = matches!(previous.task, Task::Serve { .. });
            let before_drive = BreakSetting {
                free_from: self.times[index - 1].finishes,
                leave_by: step.road.latest_departure(self.latest[index], step.drive),
                busy_before,
                waiting_after,
                trip_slack: if is_on_the_road { trip_slack } else { Seconds::UNLIMITED },
            };
            let harm = self.harm_of_break(rule, early, busy, before_drive);
            if index >= self.first_place_of_a_break() {
                best = best.min((harm, BreakPlace { step: index, on_arrival: false }));
            }

            busy_before += times.arrives - before_drive.free_from;
            // Unless the vehicle waits there, a break on arrival is much like the one before the drive.
            if times.starts > times.arrives && matches!(step.task, Task::Serve { .. }) {
                let (free_from, leave_by) = (times.arrives, self.latest[index]);
                let on_arrival = BreakSetting { free_from, leave_by, busy_before, waiting_after, trip_slack };
                let harm = self.harm_of_break(rule, early, busy, on_arrival);
                best = best.min((harm, BreakPlace { step: index, on_arrival: true }));
            }
            busy_before += step.work;
            waiting_after -= times.starts.beyond(times.arrives);
        }
        best.1
    }

    /// The duty's length, and a weighted sum of the lateness and the violations that the break causes.
    #[inline]
    fn harm_of_break(&self, rule: BreakRule, early: &Outcome, busy: Seconds, setting: BreakSetting) -> i64 {
        let BreakSetting { free_from, leave_by, busy_before, waiting_after, trip_slack } = setting;
        // The break can start between these two times without making the next step late.
        let rests_from = free_from.max(rule.window.opens);
        let rests_by = (leave_by - rule.length).min(rule.window.closes).max(rests_from);
        // Later waiting absorbs the delay. The start is as late as the stops, the break and that end allow.
        let delay = rests_from + rule.length - free_from;
        let ends = early.ends + delay.beyond(waiting_after);
        let starts = self.latest[0].min(rests_by - busy_before).min(ends - busy - rule.length);

        let stretch_before = busy_before.max(rests_from - starts);
        let stretch_after = (busy - busy_before).max(ends - rests_by - rule.length);
        let violation = rests_from.beyond(rule.window.closes)
            + stretch_before.beyond(rule.after)
            + stretch_after.beyond(rule.after)
            + rule.length.beyond(trip_slack);
        let late = (rests_from + rule.length).beyond(leave_by);
        (ends - starts).0 + BREAK_LATENESS_WEIGHT * late.0 + BREAK_VIOLATION_WEIGHT * violation.0
    }

    /// Driving and work on the trip loaded at step `loading`, in the last walk.
    fn busy_on_trip(&self, loading: usize) -> Seconds {
        let is_on_trip = |&at: &usize| !matches!(self.steps[at].task, Task::Load { .. });
        let busy = |at: usize| self.times[at].arrives - self.times[at - 1].finishes + self.steps[at].work;
        (loading + 1..self.steps.len()).take_while(is_on_trip).map(busy).sum()
    }
}
