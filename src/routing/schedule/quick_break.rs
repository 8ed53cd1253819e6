//! Where the next break harms a timetable least. Each place is estimated in constant time, from the earliest
//! timetable and the latest one.

use super::choices::{BreakAt, BreakPlace};
use super::roadside::LegSetting;
use super::scheduler::Scheduler;
use super::walk::{Outcome, Task};
use crate::model::{BreakRule, Seconds, Stretch, Window};
use crate::routing::params::{BREAK_LATENESS_WEIGHT, BREAK_VIOLATION_WEIGHT};

/// The part of a duty that the break is to divide: all that follows the breaks chosen so far.
struct Remainder<'a> {
    rule: &'a BreakRule,
    window: Window,
    /// How many breaks are to follow this one.
    further: usize,
    /// When it begins at the latest, and ends at the earliest.
    begins_by: Seconds,
    ends: Seconds,
    work: Stretch,
}

/// What the earliest timetable has on either side of a place for the break.
#[derive(Clone, Copy)]
struct BreakSetting {
    /// When the vehicle is there, and when it must go on so that no later step is late.
    free_from: Seconds,
    leave_by: Seconds,
    work_before: Stretch,
    waiting_after: Seconds,
    /// How much longer the trip that the break would be part of may be.
    trip_slack: Seconds,
}

impl Scheduler<'_> {
    /// Follows the earliest walk, which came to `early` and has `work` after its last break. `None` if there is no
    /// place left.
    pub(super) fn place_break(
        &mut self,
        rule: &BreakRule,
        early: &Outcome,
        work: Stretch,
        further: usize,
    ) -> Option<BreakPlace> {
        let spec = &self.class().spec;
        self.find_latest(spec.shift.closes);
        let (first, mut work_before) = self.last_stretch(rule);
        let remainder = Remainder {
            rule,
            window: rule.window_after(self.choices.breaks.len()),
            further,
            begins_by: first
                .checked_sub(1)
                .map_or(self.latest[0] - work_before.length, |rest| self.latest[rest] + rule.length),
            ends: early.ends,
            work,
        };
        let (first_place, is_first_break) = (self.first_place_of_a_break(), first == 0);
        let mut best = None::<((i64, isize), BreakPlace)>;
        let mut consider = |place: BreakPlace, setting: BreakSetting| {
            // With more breaks to come, the later place leaves them less to do.
            let rank = (remainder.harm(setting), if further > 0 { -(place.step as isize) } else { 0 });
            let is_allowed =
                place.step >= first_place && (is_first_break || setting.work_before.length > Seconds::ZERO);
            if is_allowed && best.is_none_or(|(least, _)| rank < least) {
                best = Some((rank, place));
            }
        };

        let mut waiting_after = early.waiting - (self.times[0].starts - self.times[0].arrives);
        let mut trip_slack = Seconds::UNLIMITED;
        if is_first_break {
            work_before += Stretch::of_work(self.steps[0].work);
        }
        for index in 1..self.steps.len() {
            let (step, times, previous) = (&self.steps[index], &self.times[index], &self.steps[index - 1]);
            if matches!(previous.task, Task::Load { .. }) {
                trip_slack = spec.max_trip.beyond(self.busy_on_trip(index - 1));
            }
            if index >= first {
                let (leaves, is_on_the_road) =
                    (self.times[index - 1].finishes, matches!(previous.task, Task::Serve { .. }));
                let leave_by = step.road.latest_departure(self.latest[index], step.drive);
                let before_drive = BreakSetting { free_from: leaves, leave_by, work_before, waiting_after, trip_slack };
                let slack_there = if is_on_the_road { trip_slack } else { Seconds::UNLIMITED };
                consider(BreakPlace::before_drive(index), BreakSetting { trip_slack: slack_there, ..before_drive });

                let after = |time: Seconds, leave_by| BreakSetting {
                    free_from: leaves + time,
                    leave_by,
                    work_before: work_before + Stretch::of_driving(time),
                    ..before_drive
                };
                // Unless the vehicle waits there or has driven its most, this is much like a break before the drive.
                if (times.starts > times.arrives || !rule.is_simple()) && matches!(step.task, Task::Serve { .. }) {
                    let place = BreakPlace { step: index, at: BreakAt::Arrival, drive: step.drive };
                    consider(place, after(times.arrives - leaves, self.latest[index]));
                }
                if rule.limits_driving() {
                    let leg = LegSetting {
                        driven: Window { opens: leaves, closes: times.arrives },
                        before: work_before,
                        onwards: remainder.work - work_before,
                        is_last: index + 1 == self.steps.len(),
                    };
                    for time in leg.times_to_stop(rule, remainder.window, further) {
                        let drive = step.road.covered(leaves, time);
                        let leave_by = step.road.latest_departure(self.latest[index], step.drive - drive);
                        consider(BreakPlace { step: index, at: BreakAt::Roadside, drive }, after(time, leave_by));
                    }
                }
                work_before += Stretch::of_driving(times.arrives - leaves) + Stretch::of_work(step.work);
            }
            waiting_after -= times.starts.beyond(times.arrives);
        }
        best.map(|(_, place)| place)
    }

    /// Driving and work on the trip loaded at step `loading`, in the last walk.
    fn busy_on_trip(&self, loading: usize) -> Seconds {
        let is_on_trip = |&at: &usize| !matches!(self.steps[at].task, Task::Load { .. });
        let busy = |at: usize| self.times[at].arrives - self.times[at - 1].finishes + self.steps[at].work;
        (loading + 1..self.steps.len()).take_while(is_on_trip).map(busy).sum()
    }
}

impl Remainder<'_> {
    /// Its length, and a weighted sum of the lateness and the violations that the break causes.
    #[inline]
    fn harm(&self, setting: BreakSetting) -> i64 {
        let Self { rule, window, work, .. } = *self;
        let BreakSetting { free_from, leave_by, work_before, waiting_after, trip_slack } = setting;
        // The break can start between these two times without making the next step late.
        let rests_from = free_from.max(window.opens);
        let rests_by = (leave_by - rule.length).min(window.closes).max(rests_from);
        // Later waiting absorbs the delay. The start is as late as the stops, the break and that end allow.
        let delay = rests_from + rule.length - free_from;
        let ends = self.ends + delay.beyond(waiting_after);
        let starts = self.begins_by.min(rests_by - work_before.length).min(ends - work.length - rule.length);

        let at_least = |work: Stretch, length: Seconds| Stretch { length: work.length.max(length), ..work };
        let violation = rests_from.beyond(window.closes)
            + rule.excess(at_least(work_before, rests_from - starts), 1)
            + rule.excess(at_least(work - work_before, ends - rests_by - rule.length), self.further + 1)
            + rule.length.beyond(trip_slack);
        let late = (rests_from + rule.length).beyond(leave_by);
        (ends - starts).0 + BREAK_LATENESS_WEIGHT * late.0 + BREAK_VIOLATION_WEIGHT * violation.0
    }
}
