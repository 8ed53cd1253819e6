//! The places that the exact scheduler tries for a duty's next break.

use itertools::Itertools;

use super::choices::{BreakAt, BreakPlace};
use super::roadside::LegSetting;
use super::scheduler::Scheduler;
use super::walk::{Outcome, Step, Task, Times};
use crate::model::{BreakRule, Seconds, Stretch, Window};

impl Scheduler<'_> {
    /// Those after the breaks that are chosen, which the limits and the deadlines leave room for if `further` breaks
    /// follow. Follows the earliest walk, which came to `early`. The places that part the work most evenly come first.
    pub(super) fn break_places(&mut self, rule: &BreakRule, early: Outcome, further: usize) -> Vec<BreakPlace> {
        let (earliest, window) = (self.times.clone(), rule.window_after(self.choices.breaks.len()));
        let roadside = if rule.limits_driving() { self.roadside_places(rule, early, further) } else { Vec::new() };
        let (first, carried) = self.last_stretch(rule);
        let total = self.steps[first..].iter().fold(carried, |sum, step| sum + step.least_stretch());
        let even_share = Seconds(total.length.0 * (further as i64 + 1) / (further as i64 + 2));
        let mut places = Vec::new();
        let (mut finish_by, mut work_after) = (self.class().spec.shift.closes, Stretch::default());
        for (index, step) in self.steps.iter().enumerate().skip(self.first_place_of_a_break()).rev() {
            let mut start_by = finish_by - step.work;
            if let Task::Serve { stop, .. } = step.task {
                start_by = start_by.min(stop.window_hull().closes);
            }
            let on_arrival = BreakPlace { step: index, at: BreakAt::Arrival, drive: step.drive };
            let on_arrival = matches!(step.task, Task::Serve { .. }).then_some(on_arrival);
            let within = roadside.iter().copied().filter(|place| place.step == index);
            for place in on_arrival.into_iter().chain(within).chain([BreakPlace::before_drive(index)]) {
                let onwards = Step { drive: step.drive - place.drive, ..*step };
                let free_from = step.road.arrival(earliest[index - 1].finishes, place.drive);
                let leave_by = step.road.latest_departure(start_by, onwards.drive);
                let after = work_after + onwards.least_stretch();
                let fits = free_from.max(window.opens) <= (leave_by - rule.length).min(window.closes);
                let keeps_limits = rule.excess(total - after, 1) + rule.excess(after, further + 1) == Seconds::ZERO;
                let follows_work = first == 0 || after.length < total.length;
                if fits && keeps_limits && follows_work {
                    places.push(((after.length - even_share).0.abs(), place));
                }
            }
            finish_by = step.road.latest_departure(start_by, step.drive);
            work_after += step.least_stretch();
        }
        places.into_iter().sorted_by_key(|&(uneven, place)| (place.at, uneven)).map(|(_, place)| place).collect()
    }

    /// Where a break is due within a leg depends on the timetable, which is yet to be found. So three stand for it:
    /// the earliest, the one that waits least, and one with no waiting and no congestion at all.
    fn roadside_places(&mut self, rule: &BreakRule, early: Outcome, further: usize) -> Vec<BreakPlace> {
        let window = rule.window_after(self.choices.breaks.len());
        let as_walked = |step: &Step, leaves, time| step.road.covered(leaves, time);
        let mut places = self.due_on_the_road(&self.times, rule, window, further, as_walked);
        self.tighten(early);
        places.extend(self.due_on_the_road(&self.times, rule, window, further, as_walked));
        let unhindered = self.steps.iter().scan(Seconds::ZERO, |now, step| {
            let arrives = *now + step.drive;
            *now = arrives + step.work;
            Some(Times { arrives, starts: arrives, finishes: *now, ..Times::default() })
        });
        places
            .extend(self.due_on_the_road(&unhindered.collect_vec(), rule, Window::ALWAYS, further, |_, _, time| time));
        places.into_iter().sorted().dedup().collect()
    }

    /// `covered` says how much of a step's drive is behind a vehicle that left at one time, and has driven for another.
    fn due_on_the_road(
        &self,
        times: &[Times],
        rule: &BreakRule,
        window: Window,
        further: usize,
        covered: impl Fn(&Step, Seconds, Seconds) -> Seconds,
    ) -> Vec<BreakPlace> {
        let ((first, carried), last) = (self.last_stretch(rule), times.len() - 1);
        let begins = first.checked_sub(1).map_or(times[0].starts - carried.length, |rest| times[rest].finishes);
        let legs =
            (first.max(1)..=last).map(|at| (at, Window { opens: times[at - 1].finishes, closes: times[at].arrives }));
        let driving = carried.driving + legs.clone().map(|(_, driven)| driven.width()).sum();
        let whole = Stretch { length: times[last].finishes - begins, driving };
        let (mut places, mut driving) = (Vec::new(), carried.driving);
        for (step, driven) in legs {
            let before = Stretch { length: driven.opens - begins, driving };
            let leg = LegSetting { driven, before, onwards: whole - before, is_last: step == last };
            let drives =
                leg.times_to_stop(rule, window, further).map(|time| covered(&self.steps[step], driven.opens, time));
            places.extend(drives.map(|drive| BreakPlace { step, at: BreakAt::Roadside, drive }));
            driving += driven.width();
        }
        places
    }
}
