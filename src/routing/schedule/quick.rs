//! A good timetable in a few passes: forwards for the earliest end, backwards for the latest start
//! that keeps it. What it calls feasible is feasible; the exact scheduler may still find a cheaper one.

use super::scheduler::Scheduler;
use super::walk::{Outcome, Task};
use crate::model::{BreakRule, Seconds};
use crate::routing::params::{BREAK_LATENESS_WEIGHT, BREAK_VIOLATION_WEIGHT};

impl Scheduler<'_> {
    pub fn quick(&mut self) -> Outcome {
        let outcome = self.quick_when_certain();
        self.allow_for_risk(outcome)
    }

    fn quick_when_certain(&mut self) -> Outcome {
        let mut early = self.earliest();
        if let Some(rule) = self.class().spec.break_rule
            && early.length() > rule.after
        {
            // With less waiting, the duty may be short enough to need no break.
            if self.busy_time(&early) <= rule.after {
                let without_break = self.tighten(early);
                if without_break.length() <= rule.after {
                    return without_break;
                }
                early = self.earliest();
            }
            let after = self.place_break(rule, &early);
            self.choices.add_break(rule, after);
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
        let spec = &self.class().spec;
        self.find_latest(self.times[self.times.len() - 1].leaves);
        for (index, step) in self.steps.iter().enumerate() {
            match step.task {
                // Where a trip's length is limited, it is better to wait at the base than on the road.
                Task::Load { .. } if index == 0 || spec.max_trip < Seconds::UNLIMITED => {
                    self.choices.holds[index] = self.latest[index];
                }
                Task::Serve { stop, .. } => self.choices.holds[index] = stop.window_at(self.latest[index]).opens,
                _ => {}
            }
        }
        if let Some(rule) = spec.break_rule
            && let Some(last) = self.choices.breaks.last_mut()
        {
            // Any earlier, and the stretch after it would be too long.
            last.hold = (early.ends - rule.after - rule.length).min(last.window.closes);
        }
        self.walk()
    }

    /// Fills `latest`, to be back by `end` with no stop later than it was in the last walk.
    fn find_latest(&mut self, end: Seconds) {
        let mut leave_by = end;
        for (index, step) in self.steps.iter().enumerate().rev() {
            if let Some(chosen) = self.choices.break_after(index) {
                leave_by = (leave_by - chosen.length).min(chosen.window.closes);
            }
            let mut latest = leave_by - step.work;
            if let Task::Serve { stop, .. } = step.task {
                latest = latest.min(stop.window_at(latest).closes);
            }
            self.latest[index] = latest.max(self.times[index].starts);
            leave_by = step.road.latest_departure(self.latest[index], step.drive);
        }
    }

    /// The step after which a break harms the earliest timetable least. Each place is estimated in
    /// constant time, from that timetable and the latest one.
    fn place_break(&mut self, rule: BreakRule, early: &Outcome) -> usize {
        let spec = &self.class().spec;
        self.find_latest(spec.shift.closes);
        let busy = self.busy_time(early);
        let (mut busy_before, mut waiting_after) = (Seconds::ZERO, early.waiting);
        let mut left_previous = self.times[0].arrives;
        let mut trip_slack = Seconds::UNLIMITED;
        let mut best = (i64::MAX, 0);
        for (index, times) in self.times[..self.times.len() - 1].iter().enumerate() {
            let (step, next) = (&self.steps[index], &self.steps[index + 1]);
            busy_before += times.arrives - left_previous + step.work;
            waiting_after -= times.starts.beyond(times.arrives);
            left_previous = times.leaves;
            if matches!(step.task, Task::Load { .. }) {
                trip_slack = spec.max_trip.beyond(self.busy_on_trip(index));
            }

            // The break can start between these two times without making the next step late.
            let leave_by = next.road.latest_departure(self.latest[index + 1], next.drive);
            let rests_from = times.finishes.max(rule.window.opens);
            let rests_by = (leave_by - rule.length).min(rule.window.closes).max(rests_from);
            // Later waiting absorbs the delay. The start is as late as the stops, the break and that end allow.
            let delay = rests_from + rule.length - times.finishes;
            let ends = early.ends + delay.beyond(waiting_after);
            let starts = self.latest[0].min(rests_by - busy_before).min(ends - busy - rule.length);

            let stretch_before = busy_before.max(rests_from - starts);
            let stretch_after = (busy - busy_before).max(ends - rests_by - rule.length);
            let on_the_road = matches!(step.task, Task::Serve { .. });
            let violation = rests_from.beyond(rule.window.closes)
                + stretch_before.beyond(rule.after)
                + stretch_after.beyond(rule.after)
                + if on_the_road { rule.length.beyond(trip_slack) } else { Seconds::ZERO };
            let late = (rests_from + rule.length).beyond(leave_by);
            let harm = (ends - starts).0 + BREAK_LATENESS_WEIGHT * late.0 + BREAK_VIOLATION_WEIGHT * violation.0;
            best = best.min((harm, index));
        }
        best.1
    }

    /// Driving and work on the trip loaded at step `loading`, in the last walk.
    fn busy_on_trip(&self, loading: usize) -> Seconds {
        let is_on_trip = |&at: &usize| !matches!(self.steps[at].task, Task::Load { .. });
        let busy = |at: usize| self.times[at].arrives - self.times[at - 1].leaves + self.steps[at].work;
        (loading + 1..self.steps.len()).take_while(is_on_trip).map(busy).sum()
    }
}
