//! A good timetable in a few passes: forwards for the earliest end, backwards for the latest start
//! that keeps it. What it calls feasible is feasible; the exact scheduler may still find a cheaper one.

use super::{Outcome, Scheduler, Task};
use crate::model::{BreakRule, Seconds, Window};
use crate::routing::eval::duty::Walked;
use crate::routing::problem::duration_segment::DurationSegment;

/// In choosing a place for the break: a second of lateness, and of breach, against a second of duty.
const LATENESS_WEIGHT: i64 = 3;
const BREACH_WEIGHT: i64 = 20;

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
            if self.busy_time(&early) <= rule.after {
                let without_break = self.tighten(early);
                if without_break.length() <= rule.after {
                    return without_break;
                }
                early = self.earliest();
            }
            self.choices.break_after = Some(self.place_break(rule, &early));
            early = self.walk();
        }
        self.tighten(early)
    }

    /// Driving and work in the last walk.
    fn busy_time(&self, outcome: &Outcome) -> Seconds {
        outcome.length() + (self.times[0].starts - self.times[0].arrives) - outcome.waiting
    }

    /// Turns the waiting of the earliest timetable into a later start.
    fn tighten(&mut self, early: Outcome) -> Outcome {
        if early.waiting == Seconds::ZERO {
            return early;
        }
        let spec = &self.class().spec;
        self.find_latest(self.times[self.times.len() - 1].leaves);
        for (index, step) in self.steps.iter().enumerate() {
            match step.task {
                Task::Load { .. } if index == 0 || spec.max_trip < Seconds::UNLIMITED => {
                    self.choices.holds[index] = self.latest[index];
                }
                Task::Serve(stop) => self.choices.holds[index] = stop.window_at(self.latest[index]).opens,
                _ => {}
            }
        }
        if let Some(rule) = spec.break_rule {
            self.choices.break_hold = (early.ends - rule.after - rule.length).min(rule.window.closes);
        }
        self.walk()
    }

    /// Fills `latest`, to be back by `end` with no stop later than it was in the last walk.
    fn find_latest(&mut self, end: Seconds) {
        let rule = self.class().spec.break_rule;
        let mut leave_by = end;
        for (index, step) in self.steps.iter().enumerate().rev() {
            if self.rests_after(index)
                && let Some(rule) = rule
            {
                leave_by = (leave_by - rule.length).min(rule.window.closes);
            }
            let mut latest = leave_by - step.work;
            if let Task::Serve(stop) = step.task {
                latest = latest.min(stop.window_at(latest).closes);
            }
            self.latest[index] = latest.max(self.times[index].starts);
            leave_by = step.road.latest_departure(self.latest[index], step.clear);
        }
    }

    /// The step after which a break harms the earliest timetable least, by estimate.
    fn place_break(&mut self, rule: BreakRule, early: &Outcome) -> usize {
        let spec = &self.class().spec;
        self.find_latest(spec.shift.closes);
        let (busy, end) = (self.busy_time(early), early.ends);
        let (mut busy_before, mut waiting_after) = (Seconds::ZERO, early.waiting);
        let (mut previous, mut best) = (self.times[0].arrives, (i64::MAX, 0));
        let mut trip_slack = Seconds::UNLIMITED;
        for (index, times) in self.times[..self.times.len() - 1].iter().enumerate() {
            busy_before += times.arrives - previous + self.steps[index].work;
            waiting_after -= times.starts.beyond(times.arrives);
            previous = times.leaves;
            if matches!(self.steps[index].task, Task::Load { .. }) {
                trip_slack = spec.max_trip.beyond(self.busy_on_trip(index));
            }
            let rests = times.finishes.max(rule.window.opens);
            let leave_by =
                self.steps[index + 1].road.latest_departure(self.latest[index + 1], self.steps[index + 1].clear);
            let ends = end + (rests + rule.length - times.finishes).beyond(waiting_after);
            let rests_by = (leave_by - rule.length).min(rule.window.closes).max(rests);
            let starts = self.latest[0].min(rests_by - busy_before).min(ends - busy - rule.length);
            let on_the_road = matches!(self.steps[index].task, Task::Serve(_));
            let breach = rests.beyond(rule.window.closes)
                + busy_before.max(rests - starts).beyond(rule.after)
                + (busy - busy_before).max(ends - rests_by - rule.length).beyond(rule.after)
                + if on_the_road { rule.length.beyond(trip_slack) } else { Seconds::ZERO };
            let late = (rests + rule.length).beyond(leave_by);
            best = best.min(((ends - starts).0 + LATENESS_WEIGHT * late.0 + BREACH_WEIGHT * breach.0, index));
        }
        best.1
    }

    /// Driving and work on the trip loaded at step `loading`, in the last walk.
    fn busy_on_trip(&self, loading: usize) -> Seconds {
        let on_trip =
            (loading + 1..self.steps.len()).take_while(|&at| !matches!(self.steps[at].task, Task::Load { .. }));
        on_trip.map(|at| self.times[at].arrives - self.times[at - 1].leaves + self.steps[at].work).sum()
    }

    /// The last timetable by position of the duty, where a return and the next loading are one.
    pub(in crate::routing) fn hold_still(&self, held: &mut Vec<Walked>) {
        held.clear();
        let mut previous = self.times[0].arrives;
        for (index, (step, times)) in self.steps.iter().zip(&self.times).enumerate() {
            let margin = times.deviation;
            let mut work = match step.task {
                Task::Load { ready } => DurationSegment::not_before(ready, step.work),
                Task::Return => DurationSegment::not_before(Seconds::ZERO, step.work),
                Task::Serve(stop) => {
                    let window = stop.window_at(times.starts);
                    DurationSegment::new(
                        Window { closes: (window.closes - margin).max(times.starts), ..window },
                        step.work,
                    )
                }
            };
            if self.rests_after(index)
                && let Some(rule) = self.class().spec.break_rule
            {
                work = work.and(DurationSegment::new(rule.window, rule.length));
            }
            match (step.task, held.last_mut()) {
                (Task::Load { .. }, Some(depot)) => (depot.work, depot.leaves) = (depot.work.and(work), times.leaves),
                _ => held.push(Walked {
                    work,
                    drive: times.arrives - previous,
                    arrives: times.arrives,
                    leaves: times.leaves,
                    margin,
                }),
            }
            previous = times.leaves;
        }
    }
}
