//! The cheapest feasible timetable of a duty.
//!
//! Fix the start, the place of the break and the windows waited for, and doing the rest as early as
//! the limits allow is best. So this tries each place and each useful wait, and bisects the start.
//! The cost is piecewise linear in the start, so only its breakpoints matter: two starts whose timetables
//! have the same *shape* have none between them. In congestion, rounding can hide a second or two.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use itertools::Itertools;
use rustc_hash::FxHasher;

use super::scheduler::Scheduler;
use super::walk::{Choices, Outcome, Step, Task};
use crate::model::{Money, Rate, Seconds};
use crate::routing::params::{CONGESTION_STRIDE, MOST_WINDOW_CHOICES};
use crate::routing::rules::breaks::check_stretch;
use crate::routing::rules::hours::check_trip;
use crate::routing::rules::violation::Relaxed;

/// Of equally cheap timetables the shortest wins, then the earliest.
const TIE_BREAK: Rate<Seconds> = Rate::new(1e-7);
const SAME_SCORE: Money = Money(1e-9);

/// The walk from one start.
#[derive(Clone, Copy)]
struct Probe {
    start: Seconds,
    outcome: Outcome,
    shape: u64,
}

struct Incumbent {
    score: Money,
    starts: Seconds,
    choices: Choices,
}

struct TimetableSearch<'a, 'p> {
    scheduler: &'a mut Scheduler<'p>,
    /// The choices that every probe begins from.
    fixed: Choices,
    best: Option<Incumbent>,
    /// No timetable with the fixed break is shorter.
    shortest: Seconds,
    /// Steps seen late for a window, each with the opening of its next.
    could_wait: BTreeSet<(usize, Seconds)>,
    window_choices_left: usize,
}

impl Scheduler<'_> {
    /// `None` if the duty cannot be done. Otherwise the timetable is left for reading.
    pub fn exact(&mut self) -> Option<Outcome> {
        let quick = self.quick();
        let fallback = quick.is_feasible().then(|| self.choices.clone());
        let mut search = TimetableSearch {
            fixed: Choices::default(),
            best: None,
            shortest: Seconds::ZERO,
            could_wait: BTreeSet::new(),
            window_choices_left: 0,
            scheduler: self,
        };
        search.try_every_break();
        let found = search.best.map(|best| {
            self.choices = best.choices;
            let outcome = self.walk();
            self.allow_for_risk(outcome)
        });
        // The search relied on the quick timetable, so the plan must never be worse than that.
        if let Some(choices) = fallback
            && found.is_none_or(|found| self.time_cost(&quick) < self.time_cost(&found) - Money::NOISE)
        {
            self.choices = choices;
            self.walk();
            return Some(quick);
        }
        found
    }

    /// Walks, holding back departures and the break for as long as a trip or the last stretch is too long.
    fn walk_within_limits(&mut self) -> Outcome {
        loop {
            let outcome = self.walk();
            if outcome.time_warp > Seconds::ZERO {
                return outcome;
            }
            let Some((from, to, excess)) = self.overlong_run(&outcome) else { return outcome };
            let waits = |at: usize| self.times[at].starts > self.times[at].arrives || self.waits_for_break(at);
            let delay = if (from + 1..=to).any(waits) {
                excess
            } else if self.problem.conditions.travel.congestion.is_clear() {
                // No later start can help, which is what time warp tells the bisection.
                return Outcome { time_warp: excess, ..outcome };
            } else {
                excess.max(CONGESTION_STRIDE)
            };
            match self.choices.breaks.iter_mut().find(|chosen| chosen.after == from) {
                Some(chosen) => chosen.hold = chosen.timed(&self.times).starts + delay,
                None => self.choices.holds[from] = self.times[from].starts + delay,
            }
        }
    }

    fn waits_for_break(&self, step: usize) -> bool {
        let starts = self.choices.break_after(step).map(|chosen| chosen.timed(&self.times).starts);
        starts.is_some_and(|starts| starts > self.times[step].finishes)
    }

    /// Two steps with too much time between leaving the first and reaching the second, and by how much.
    fn overlong_run(&self, outcome: &Outcome) -> Option<(usize, usize, Seconds)> {
        let class = self.class();
        let at_bases = self.steps.iter().positions(|step| !matches!(step.task, Task::Serve { .. }));
        let trips = at_bases.tuples().enumerate().map(|(trip, (loading, back))| {
            let length = self.times[back].arrives - self.times[loading].leaves;
            (loading, back, check_trip(class, trip, length, &mut Relaxed))
        });
        let last_stretch = self.choices.breaks.last().zip(class.spec.break_rule).map(|(last, rule)| {
            let length = outcome.ends - self.times[last.after].leaves;
            (last.after, self.steps.len() - 1, check_stretch(rule, length, &mut Relaxed))
        });
        trips.chain(last_stretch).find(|&(.., excess)| excess > Seconds::ZERO)
    }

    /// A hash of everything that changes the slope of the cost as the start moves.
    fn shape(&self, outcome: &Outcome) -> u64 {
        let mut shape = FxHasher::default();
        let mut left = self.times[0].arrives;
        for (index, (step, times)) in self.steps.iter().zip(&self.times).enumerate() {
            (step.road.period_at(left), step.road.period_at(times.arrives)).hash(&mut shape);
            let (waits, is_held) = (times.starts > times.arrives, times.starts == self.choices.holds[index]);
            (waits, is_held, self.waits_for_break(index)).hash(&mut shape);
            if let Task::Serve { stop, .. } = step.task {
                (times.late > Seconds::ZERO, stop.window_index(times.starts)).hash(&mut shape);
            }
            left = times.leaves;
        }
        let (class, length) = (self.class(), outcome.length());
        (length > class.spec.normal_duty, length > class.longest_duty()).hash(&mut shape);
        (outcome.time_warp > Seconds::ZERO).hash(&mut shape);
        let first_rest = self.choices.breaks.first().map_or(outcome.ends, |first| first.timed(&self.times).starts);
        class.spec.break_rule.is_some_and(|rule| first_rest - outcome.starts > rule.after).hash(&mut shape);
        for chosen in &self.choices.breaks {
            (chosen.timed(&self.times).starts == chosen.hold).hash(&mut shape);
        }
        shape.finish()
    }
}

impl TimetableSearch<'_, '_> {
    fn try_every_break(&mut self) {
        let running_total = |busy: &mut Seconds, step: &Step| {
            *busy += step.road.quickest(step.drive) + step.work;
            Some(*busy)
        };
        let busy = self.scheduler.steps.iter().scan(Seconds::ZERO, running_total).collect_vec();
        let total = busy[busy.len() - 1];
        let rule = self.scheduler.class().spec.break_rule;
        if rule.is_none_or(|rule| total <= rule.after) {
            self.scheduler.clear_choices();
            self.try_present_choices(total);
        }
        let Some(rule) = rule else { return };
        // Of equally good places, a driver wants the one nearest the middle of the day.
        let possible = (0..busy.len() - 1).filter(|&at| busy[at] <= rule.after && total - busy[at] <= rule.after);
        for step in possible.sorted_by_key(|&at| (busy[at].0 - total.0 / 2).abs()) {
            self.scheduler.clear_choices();
            self.scheduler.choices.add_break(rule, step);
            self.try_present_choices(total + rule.length);
        }
    }

    fn try_present_choices(&mut self, shortest: Seconds) {
        self.fixed = self.scheduler.choices.clone();
        self.shortest = shortest;
        self.window_choices_left = MOST_WINDOW_CHOICES;
        self.try_windows(0);
    }

    /// Tries the fixed choices, then waiting for a later window at each step from `first` on that was late.
    fn try_windows(&mut self, first: usize) {
        if self.window_choices_left == 0 {
            return;
        }
        self.window_choices_left -= 1;
        let shift = self.scheduler.class().spec.shift;
        let (early, late) = (self.probe(shift.opens), self.probe(shift.closes));
        self.bisect(early, late);
        for (step, opens) in std::mem::take(&mut self.could_wait) {
            if step >= first {
                let before = std::mem::replace(&mut self.fixed.holds[step], opens);
                self.try_windows(step);
                self.fixed.holds[step] = before;
            }
        }
    }

    fn bisect(&mut self, early: Probe, late: Probe) {
        let is_linear = late.start - early.start <= Seconds(1) || early.shape == late.shape;
        if is_linear || early.outcome.time_warp > Seconds::ZERO || self.can_prune(early, late) {
            return;
        }
        let middle = self.probe(Seconds(early.start.0.midpoint(late.start.0)));
        self.bisect(early, middle);
        self.bisect(middle, late);
    }

    /// Starting later neither ends earlier nor is less late, which bounds every start in between.
    fn can_prune(&self, early: Probe, late: Probe) -> bool {
        let length = (early.outcome.ends - late.outcome.starts.max(late.start)).max(self.shortest);
        length > self.scheduler.class().longest_duty()
            || !self.would_win(self.score(length, early.outcome.lateness), early.start)
    }

    fn score(&self, length: Seconds, lateness: Money) -> Money {
        self.scheduler.class().pay(length) + lateness + TIE_BREAK * length
    }

    fn would_win(&self, score: Money, starts: Seconds) -> bool {
        self.best.as_ref().is_none_or(|best| {
            score < best.score - SAME_SCORE || (score <= best.score + SAME_SCORE && starts < best.starts)
        })
    }

    fn probe(&mut self, start: Seconds) -> Probe {
        let choices = &mut self.scheduler.choices;
        choices.holds.clone_from(&self.fixed.holds);
        choices.breaks.clone_from(&self.fixed.breaks);
        choices.holds[0] = start;
        let outcome = self.scheduler.walk_within_limits();
        let score = self.score(outcome.length(), outcome.lateness);
        if outcome.is_feasible() && self.would_win(score, outcome.starts) {
            self.best = Some(Incumbent { score, starts: outcome.starts, choices: self.scheduler.choices.clone() });
        }
        for (index, (step, times, _)) in self.scheduler.timetable().enumerate() {
            if let Task::Serve { stop, .. } = step.task
                && times.late > Seconds::ZERO
                && outcome.time_warp == Seconds::ZERO
                && let Some(next) = stop.windows.get(stop.window_index(times.starts) + 1)
            {
                self.could_wait.insert((index, next.opens));
            }
        }
        Probe { start, outcome, shape: self.scheduler.shape(&outcome) }
    }
}
