//! A good timetable in a few passes: forwards for the earliest end, backwards for the latest start
//! that keeps it. What it calls feasible is feasible; the exact scheduler may still find a cheaper one.

use super::scheduler::Scheduler;
use super::walk::{Outcome, Task};
use crate::model::{BreakRule, Seconds, Stretch};

impl Scheduler<'_> {
    /// Starts near `anchor` if that is feasible, and otherwise ends as early as it can.
    ///
    /// An anchor is the best start that the duty had before it was edited. It keeps a duty after the rush
    /// hour, or in its stops' second windows, without another exact search.
    pub fn quick(&mut self, anchor: Option<Seconds>) -> Outcome {
        // With other breaks, the exact scheduler might not find again what an anchor has led to.
        let may_anchor = self.class().spec.break_rule.as_ref().is_none_or(BreakRule::is_simple);
        let anchored = anchor.filter(|_| may_anchor).and_then(|anchor| self.quick_near(anchor));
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
        let needs_a_break = |rule: &BreakRule, outcome: &Outcome| {
            outcome.length() + rule.carried.length > rule.after || outcome.overdriven > Seconds::ZERO
        };
        let Some(rule) = self.class().spec.break_rule.as_ref().filter(|rule| needs_a_break(rule, &early)) else {
            return self.tighten(early);
        };
        // With less waiting, the duty may be short enough for as few breaks as its work needs.
        let all_work = self.work_in_last_stretch(rule);
        let mut breaks = rule.fewest_breaks(all_work);
        loop {
            for further in (0..breaks).rev() {
                let work = if self.has_break() { self.work_in_last_stretch(rule) } else { all_work };
                let Some(place) = self.place_break(rule, &early, work, further) else { break };
                self.add_break(place);
                self.hold_only_start(start);
                early = self.walk();
            }
            let tight = self.tighten(early);
            let is_enough = if breaks == 0 { !needs_a_break(rule, &tight) } else { !tight.lacks_a_break };
            if is_enough || breaks == rule.most || self.choices.breaks.len() < breaks {
                return tight;
            }
            (early, breaks) = (self.earliest_from(start), breaks + 1);
        }
    }

    /// The driving and work of the last walk, from its last break on.
    fn work_in_last_stretch(&self, rule: &BreakRule) -> Stretch {
        let (first, mut work) = self.last_stretch(rule);
        let mut leaves = first.checked_sub(1).map_or(self.times[0].arrives, |rest| self.times[rest].finishes);
        for (step, times) in self.steps[first..].iter().zip(&self.times[first..]) {
            work += Stretch::of_driving(times.arrives - leaves) + Stretch::of_work(step.work);
            leaves = times.finishes;
        }
        work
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
                _ => {}
            }
        }
        if let Some(rule) = &class.spec.break_rule {
            // Any earlier, and the stretch after it would be too long.
            let mut stretch_ends = early.ends;
            for (nth, place) in self.choices.breaks.iter().enumerate().rev() {
                let hold = (stretch_ends - rule.after - rule.length).min(rule.window_after(nth).closes);
                self.choices.holds[place.step] = hold;
                stretch_ends = hold.max(self.times[place.step].starts);
            }
        }
        self.walk()
    }

    /// Fills `latest`, to be back by `end` with no stop later than it was in the last walk.
    pub(super) fn find_latest(&mut self, end: Seconds) {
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
}
