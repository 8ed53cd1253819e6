//! The cheapest feasible timetable of a duty: a [sweep](super::sweep) for each place that the break can take.
//!
//! Of equally cheap timetables the least late wins, then the shortest. After that, no break is better than
//! one, a break near the middle of the day better than another, and an early start better than a late one.

use itertools::Itertools;

use super::choices::{BreakPlace, Choices};
use super::scheduler::Scheduler;
use super::sweep::Incumbent;
use super::walk::{Outcome, Task};
use crate::model::{BreakRule, Money, Seconds};
use crate::routing::params::MOST_EFFORT_ON_BREAKS;

/// Whom a timetable is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only the price matters. Once a long duty has a timetable, not every place of its break is tried.
    Search,
    Plan,
}

impl Scheduler<'_> {
    /// Whether the last timetable, which came to `quick`, is surely as good as any.
    pub fn cannot_better(&self, quick: &Outcome) -> bool {
        let (class, shortest) = (self.class(), self.shortest_length());
        if quick.is_feasible() {
            let could_spare_risk = quick.risk > Money::NOISE && !self.later_windows().is_empty();
            !could_spare_risk && quick.late == Seconds::ZERO && class.pay(quick.length()) <= class.pay(shortest)
        } else {
            self.is_too_late || shortest > class.longest_duty()
        }
    }

    /// The best timetable, which is left for reading. `None` if the duty cannot be done.
    pub fn exact(&mut self) -> Option<Outcome> {
        let quick = self.quick(None);
        let choices = self.best_choices(&quick, Purpose::Plan);
        Some(self.replay(&choices)).filter(Outcome::is_feasible)
    }

    /// Follows [`Self::quick`], whose choices it returns if there are none better.
    pub fn best_choices(&mut self, quick: &Outcome, purpose: Purpose) -> Choices {
        let quick_choices = self.choices.clone();
        // The risk of equally cheap timetables differs, so with any the search must find the plan's own.
        let only_cheaper = purpose == Purpose::Search && quick.is_feasible() && !self.problem.is_uncertain();
        let to_beat = if only_cheaper { self.time_price(quick) } else { Money::INFINITE };
        let Some(choices) = self.cheaper_than(to_beat, purpose) else { return quick_choices };
        self.choose(&choices);
        let found = self.walk();
        let mut found = self.allow_for_risk(found);
        if self.problem.is_uncertain() {
            found = self.try_later_windows(found);
        }
        let is_quick_better = quick.is_feasible() && self.time_price(quick) < self.time_price(&found) - Money::NOISE;
        if is_quick_better { quick_choices } else { self.choices.clone() }
    }

    /// A sweep does not see risk, and a later window may have less. Follows the walk that came to `best`.
    fn try_later_windows(&mut self, mut best: Outcome) -> Outcome {
        let mut best_choices = self.choices.clone();
        for (step, opens) in self.later_windows() {
            self.begin(self.class().spec.shift.opens, best_choices.break_place);
            self.choices.holds[step] = opens;
            let mut later = Incumbent { score: self.time_price(&best), choices: None };
            self.sweep(&mut later);
            let Some(choices) = later.choices else { continue };
            self.choose(&choices);
            let outcome = self.walk();
            let outcome = self.allow_for_risk(outcome);
            if self.time_price(&outcome) < self.time_price(&best) - Money::NOISE {
                (best, best_choices) = (outcome, self.choices.clone());
            }
        }
        self.replay(&best_choices)
    }

    /// Each window that opens after its stop's service in the last walk, with the step.
    fn later_windows(&self) -> Vec<(usize, Seconds)> {
        let mut later = Vec::new();
        for (index, (step, times)) in self.timetable().enumerate() {
            if let Task::Serve { stop, .. } = step.task {
                later.extend(
                    stop.windows[stop.window_index(times.starts) + 1..].iter().map(|window| (index, window.opens)),
                );
            }
        }
        later
    }

    pub(super) fn cheaper_than(&mut self, score: Money, purpose: Purpose) -> Option<Choices> {
        let (opens, began) = (self.class().spec.shift.opens, self.effort);
        let early = self.earliest_from(opens);
        if early.time_warp > Seconds::ZERO {
            return None;
        }
        let with_break = self.class().spec.break_rule.map(|rule| self.break_places(rule)).unwrap_or_default();
        let mut best = Incumbent { score, choices: None };
        for place in [None].into_iter().chain(with_break.into_iter().map(Some)) {
            let is_enough = self.effort - began > MOST_EFFORT_ON_BREAKS && best.score < Money::INFINITE;
            if purpose == Purpose::Search && is_enough {
                break;
            }
            self.begin(opens, place);
            let shortest = self.least_busy_time();
            if place.is_some() && self.score(shortest, &Outcome::default()) >= best.score {
                break;
            }
            if !self.is_always_too_long() {
                self.sweep(&mut best);
            }
        }
        best.choices
    }

    /// Those that the earliest timetable, which was walked last, and the deadlines leave room for.
    /// The nearest to the middle of the day come first.
    fn break_places(&self, rule: BreakRule) -> Vec<BreakPlace> {
        let total = self.least_busy_time();
        let mut places = Vec::new();
        let (mut finish_by, mut busy_after) = (self.class().spec.shift.closes, Seconds::ZERO);
        for (index, step) in self.steps.iter().enumerate().skip(self.first_place_of_a_break()).rev() {
            let mut add = |on_arrival, free_from: Seconds, leave_by: Seconds, busy_after: Seconds| {
                let fits = free_from.max(rule.window.opens) <= (leave_by - rule.length).min(rule.window.closes);
                if fits && busy_after.max(total - busy_after) <= rule.after {
                    places.push(((busy_after.0 - total.0 / 2).abs(), on_arrival, index));
                }
            };
            let mut start_by = finish_by - step.work;
            if let Task::Serve { stop, .. } = step.task {
                start_by = start_by.min(stop.window_hull().closes);
                add(true, self.times[index].arrives, start_by, busy_after + step.work);
            }
            finish_by = step.road.latest_departure(start_by, step.drive);
            busy_after += step.least_time();
            add(false, self.times[index - 1].finishes, finish_by, busy_after);
        }
        // A driver would rather serve a customer who is open, and rest afterwards.
        let ranked = places.into_iter().sorted_by_key(|&(off_middle, on_arrival, _)| (on_arrival, off_middle));
        ranked.map(|(_, on_arrival, step)| BreakPlace { step, on_arrival }).collect()
    }
}
