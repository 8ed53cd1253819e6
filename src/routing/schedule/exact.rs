//! The cheapest feasible timetable of a duty.
//!
//! Fix the start, the place of the break and the windows waited for, and doing the rest as early as
//! the limits allow is best. So this tries each place and each useful wait, and bisects the start.
//! Between two starts whose timetables have the same shape the cost is a straight line, so only the
//! corners are visited. In congestion, rounding can hide a second or two between corners.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use itertools::Itertools;
use rustc_hash::FxHasher;

use super::{Choices, Outcome, Scheduler, Task};
use crate::model::{Money, Rate, Seconds};

/// Of equally cheap timetables the shortest wins, then the earliest.
const TIE_BREAK: Rate<Seconds> = Rate::new(1e-7);
const SAME_SCORE: Money = Money(1e-9);
/// A trip that is too long only because of congestion is put off in steps of at least this.
const STRIDE: Seconds = Seconds::MINUTE;
/// Combinations of windows tried for each place of the break. Six stops can have 64.
const MOST_WINDOW_CHOICES: usize = 128;

#[derive(Clone, Copy)]
struct Probe {
    start: Seconds,
    outcome: Outcome,
    shape: u64,
}

struct Hunt<'a, 'p> {
    scheduler: &'a mut Scheduler<'p>,
    /// The choices that every probe begins from.
    base: Choices,
    best: Option<(Money, Seconds, Choices)>,
    /// No timetable with the base's break is shorter.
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
        let mut hunt = Hunt {
            base: Choices::default(),
            best: None,
            shortest: Seconds::ZERO,
            could_wait: BTreeSet::new(),
            window_choices_left: 0,
            scheduler: self,
        };
        hunt.try_every_break();
        let found = hunt.best.map(|(.., choices)| {
            self.choices = choices;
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

    /// Walks, holding back departures and the break for as long as a trip or the work after the break is too long.
    fn walk_within_limits(&mut self) -> Outcome {
        loop {
            let outcome = self.walk();
            let Some((from, to, excess)) = self.overlong_stretch(&outcome).filter(|_| outcome.missed == Seconds::ZERO)
            else {
                return outcome;
            };
            let waits = |at: usize| self.times[at].starts > self.times[at].arrives || self.break_waits(at);
            let delay = if (from + 1..=to).any(waits) {
                excess
            } else if self.problem.conditions.travel.congestion.is_clear() {
                return Outcome { missed: excess, ..outcome };
            } else {
                excess.max(STRIDE)
            };
            match self.break_taken().filter(|_| self.rests_after(from)) {
                Some(rest) => self.choices.break_hold = rest.starts + delay,
                None => self.choices.holds[from] = self.times[from].starts + delay,
            }
        }
    }

    fn break_waits(&self, step: usize) -> bool {
        self.rests_after(step) && self.break_taken().is_some_and(|rest| rest.starts > self.times[step].finishes)
    }

    /// Two steps with too much time between leaving the first and reaching the second, and by how much.
    fn overlong_stretch(&self, outcome: &Outcome) -> Option<(usize, usize, Seconds)> {
        let limit = self.class().spec.max_trip;
        let trips = self
            .trip_ends()
            .map(|(from, to)| (from, to, (self.times[to].arrives - self.times[from].leaves).beyond(limit)));
        let after_break =
            self.choices.break_after.map(|from| (from, self.steps.len() - 1, self.work_without_break(outcome)[1]));
        trips.chain(after_break).find(|&(.., excess)| excess > Seconds::ZERO)
    }

    /// Each trip's loading and return.
    fn trip_ends(&self) -> impl Iterator<Item = (usize, usize)> {
        self.steps.iter().positions(|step| !matches!(step.task, Task::Serve(_))).tuples()
    }

    /// A digest of everything that makes the cost bend as the start moves.
    fn shape(&self, outcome: &Outcome) -> u64 {
        let class = self.class();
        let mut shape = FxHasher::default();
        let mut left = self.times[0].arrives;
        for (index, (step, times)) in self.steps.iter().zip(&self.times).enumerate() {
            (step.road.period_at(left), step.road.period_at(times.arrives)).hash(&mut shape);
            (times.starts > times.arrives, times.starts == self.choices.holds[index], self.break_waits(index))
                .hash(&mut shape);
            if let Task::Serve(stop) = step.task {
                (times.late > Seconds::ZERO, stop.window_index(times.starts)).hash(&mut shape);
            }
            left = times.leaves;
        }
        let length = outcome.length();
        (length > class.spec.normal_duty, length > class.longest_duty(), outcome.missed > Seconds::ZERO)
            .hash(&mut shape);
        (self.work_without_break(outcome)[0] > Seconds::ZERO).hash(&mut shape);
        self.break_taken().map(|rest| rest.starts == self.choices.break_hold).hash(&mut shape);
        shape.finish()
    }
}

impl Hunt<'_, '_> {
    fn try_every_break(&mut self) {
        let steps = &self.scheduler.steps;
        let running_total = |busy: &mut Seconds, step: &super::Step| {
            *busy += step.road.quickest(step.clear) + step.work;
            Some(*busy)
        };
        let busy = steps.iter().scan(Seconds::ZERO, running_total).collect_vec();
        let total = busy[busy.len() - 1];
        let Some(rule) = self.scheduler.class().spec.break_rule else { return self.try_break(None, total) };
        if total <= rule.after {
            self.try_break(None, total);
        }
        // Of equally good places, a driver wants the one nearest the middle of the day.
        let possible = (0..busy.len() - 1).filter(|&at| busy[at] <= rule.after && total - busy[at] <= rule.after);
        for step in possible.sorted_by_key(|&at| (busy[at].0 - total.0 / 2).abs()) {
            self.try_break(Some(step), total + rule.length);
        }
    }

    fn try_break(&mut self, after: Option<usize>, shortest: Seconds) {
        self.scheduler.choose_nothing(after);
        self.base = self.scheduler.choices.clone();
        (self.shortest, self.window_choices_left) = (shortest, MOST_WINDOW_CHOICES);
        self.try_windows(0);
    }

    /// Tries the base, then waiting for a later window at each step from `first` on that was late.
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
                let before = std::mem::replace(&mut self.base.holds[step], opens);
                self.try_windows(step);
                self.base.holds[step] = before;
            }
        }
    }

    fn bisect(&mut self, early: Probe, late: Probe) {
        let straight = late.start - early.start <= Seconds(1) || early.shape == late.shape;
        if straight || early.outcome.missed > Seconds::ZERO || self.is_hopeless(early, late) {
            return;
        }
        let middle = self.probe(Seconds(early.start.0.midpoint(late.start.0)));
        self.bisect(early, middle);
        self.bisect(middle, late);
    }

    /// Starting later neither ends earlier nor is less late, which bounds every start in between.
    fn is_hopeless(&self, early: Probe, late: Probe) -> bool {
        let length = (early.outcome.ends - late.outcome.starts.max(late.start)).max(self.shortest);
        length > self.scheduler.class().longest_duty()
            || !self.would_win(self.score(length, early.outcome.lateness), early.start)
    }

    fn score(&self, length: Seconds, lateness: Money) -> Money {
        self.scheduler.class().pay(length) + lateness + TIE_BREAK * length
    }

    fn would_win(&self, score: Money, start: Seconds) -> bool {
        self.best.as_ref().is_none_or(|&(best, best_start, _)| {
            score < best - SAME_SCORE || (score <= best + SAME_SCORE && start < best_start)
        })
    }

    fn probe(&mut self, start: Seconds) -> Probe {
        self.scheduler.choices.clone_from(&self.base);
        self.scheduler.choices.holds[0] = start;
        let outcome = self.scheduler.walk_within_limits();
        let score = self.score(outcome.length(), outcome.lateness);
        if outcome.is_feasible() && self.would_win(score, outcome.starts) {
            self.best = Some((score, outcome.starts, self.scheduler.choices.clone()));
        }
        for (index, (task, times, _)) in self.scheduler.timetable().enumerate() {
            if let Task::Serve(stop) = task
                && times.late > Seconds::ZERO
                && outcome.missed == Seconds::ZERO
                && let Some(next) = stop.windows.get(stop.window_index(times.starts) + 1)
            {
                self.could_wait.insert((index, next.opens));
            }
        }
        Probe { start, outcome, shape: self.scheduler.shape(&outcome) }
    }
}
