//! The cheapest feasible timetable of a duty: a [sweep](super::sweep) for each way to place its breaks.
//!
//! Of equally cheap timetables the least late wins, then the shortest. After that, fewer breaks are better than
//! more, breaks that part the day evenly better than others, and an early start better than a late one.
//!
//! With one break at a stop or a base, every way is tried. With several, the effort is limited, and within a leg
//! only [some places](super::roadside) are tried.

use std::ops::ControlFlow;

use super::choices::{BreakPlace, Choices};
use super::scheduler::Scheduler;
use super::sweep::Incumbent;
use super::walk::{Outcome, Task};
use crate::model::{BreakRule, Money, Seconds};
use crate::routing::params::{MOST_EFFORT_ON_BREAKS, MOST_EFFORT_ON_SEVERAL_BREAKS};

/// Whom a timetable is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only the price matters. Once a long duty has a timetable, not every place of a break is tried.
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
            self.begin(self.class().spec.shift.opens, &best_choices.breaks);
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
        let began = self.effort;
        if self.earliest_from(self.class().spec.shift.opens).time_warp > Seconds::ZERO {
            return None;
        }
        let mut trials = BreakTrials { best: Incumbent { score, choices: None }, purpose, began, places: Vec::new() };
        let (busy, rule) = (self.least_busy_time(), self.class().spec.break_rule);
        self.sweep_if_short_enough(&mut trials.best);
        if let Some(rule) = &rule {
            for breaks in 1..=rule.most {
                let shortest = busy + Seconds(rule.length.0 * breaks as i64);
                if self.place_breaks(&mut trials, rule, breaks, self.score(shortest, &Outcome::default())).is_break() {
                    break;
                }
            }
        }
        trials.best.choices
    }

    /// Tries each way to add so many `breaks` to those of `trials`, until no other is worth trying. None scores
    /// below `least`.
    fn place_breaks(
        &mut self,
        trials: &mut BreakTrials,
        rule: &BreakRule,
        breaks: usize,
        least: Money,
    ) -> ControlFlow<()> {
        if least >= trials.best.score || trials.has_tried_enough(self.effort, trials.places.len() + breaks) {
            return ControlFlow::Break(());
        }
        self.begin(self.class().spec.shift.opens, &trials.places);
        let Some(further) = breaks.checked_sub(1) else {
            self.sweep_if_short_enough(&mut trials.best);
            return ControlFlow::Continue(());
        };
        let early = self.walk();
        if early.time_warp == Seconds::ZERO {
            for place in self.break_places(rule, early, further) {
                trials.places.push(place);
                self.place_breaks(trials, rule, further, least)?;
                trials.places.pop();
            }
        }
        ControlFlow::Continue(())
    }

    fn sweep_if_short_enough(&mut self, best: &mut Incumbent) {
        if !self.is_always_too_long() {
            self.sweep(best);
        }
    }
}

/// A search over the places of a duty's breaks.
struct BreakTrials {
    best: Incumbent,
    purpose: Purpose,
    /// The scheduler's effort before it.
    began: i64,
    /// Those of the present trial.
    places: Vec<BreakPlace>,
}

impl BreakTrials {
    /// Until there is a timetable, the purpose makes no difference. So a search and a plan agree on what is feasible.
    fn has_tried_enough(&self, effort: i64, breaks: usize) -> bool {
        let (spent, has_timetable) = (effort - self.began, self.best.score < Money::INFINITE);
        (self.purpose == Purpose::Search && has_timetable && spent > MOST_EFFORT_ON_BREAKS)
            || (breaks > 1 && spent > MOST_EFFORT_ON_SEVERAL_BREAKS)
    }
}
