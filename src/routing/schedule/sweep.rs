//! The cheapest timetable with the breaks in given places.
//!
//! Given the start and the windows waited for, the earliest timetable within the limits is the cheapest.
//! Its price is linear in the start between breakpoints, so the sweep visits just those, from the earliest
//! on, and skips the starts that cannot beat the best so far.
//!
//! A stop that is late for one window could wait for its next instead. That begins a new branch.

use super::choices::Choices;
use super::scheduler::Scheduler;
use super::walk::{Outcome, Task};
use crate::model::{Money, Seconds};
use crate::routing::params::{LENGTH_TIE_RATE, MOST_WINDOW_BRANCHES};

/// The best timetable so far.
pub(super) struct Incumbent {
    /// The price, and of equal prices the length.
    pub score: Money,
    /// `None` if the score came from elsewhere, or there is none yet.
    pub choices: Option<Choices>,
}

/// The timetables that are nowhere earlier than `holds`, and that start each of `deadlines` before its time.
struct Branch {
    holds: Vec<Seconds>,
    deadlines: Vec<(usize, Seconds)>,
}

pub(super) struct Sweep<'a, 'p> {
    scheduler: &'a mut Scheduler<'p>,
    best: &'a mut Incumbent,
    /// No timetable with these steps is shorter.
    shortest: Seconds,
    waiting: Vec<Branch>,
    branches_left: usize,
}

impl Scheduler<'_> {
    /// Tries every timetable that is nowhere earlier than the present choices.
    pub(super) fn sweep(&mut self, best: &mut Incumbent) {
        let shortest = self.least_busy_time();
        let mut sweep =
            Sweep { scheduler: self, best, shortest, waiting: Vec::new(), branches_left: MOST_WINDOW_BRANCHES };
        sweep.run(Vec::new());
        while let Some(Branch { holds, deadlines }) = sweep.waiting.pop() {
            sweep.scheduler.choices.holds = holds;
            sweep.run(deadlines);
        }
    }

    /// Without the risk, which is allowed for afterwards.
    pub(super) fn score(&self, length: Seconds, outcome: &Outcome) -> Money {
        self.class().pay(length) + LENGTH_TIE_RATE * length + outcome.surcharge() - outcome.risk
    }
}

impl Sweep<'_, '_> {
    fn run(&mut self, mut deadlines: Vec<(usize, Seconds)>) {
        let mut walked = self.scheduler.walk();
        while let Some(outcome) = self.scheduler.hold_back(walked) {
            if deadlines.iter().any(|&(step, deadline)| self.scheduler.times[step].starts >= deadline) {
                return;
            }
            self.offer(&outcome);
            self.branch_at_late_stops(&mut deadlines);
            // Within this branch, a later start neither ends earlier nor is less late.
            let Some(longest) = self.longest_that_wins(&outcome) else { return };
            let worth_trying = outcome.ends - longest;
            let breakpoint = self.scheduler.next_breakpoint(0, self.scheduler.steps.len() - 1);
            walked = if worth_trying >= breakpoint {
                self.scheduler.walk_holding(0, worth_trying)
            } else {
                self.advance(&outcome, breakpoint)
            };
        }
    }

    /// Walks from the next start that matters: `breakpoint`, unless on the way there a limit is reached or
    /// overtime ends, which the price bends at too.
    fn advance(&mut self, from: &Outcome, breakpoint: Seconds) -> Outcome {
        let there = self.scheduler.walk_holding(0, breakpoint);
        let normal_duty = self.scheduler.class().spec.normal_duty;
        // With steady lateness, a shorter duty is cheaper on either side of its normal hours.
        let overtime_matters = there.late > from.late;
        let has_changed = |outcome: &Outcome| {
            let overtime_ended = from.length() > normal_duty && outcome.length() <= normal_duty;
            let is_overdriven = outcome.overdriven > Seconds::ZERO && from.overdriven == Seconds::ZERO;
            outcome.too_long > Seconds::ZERO || is_overdriven || (overtime_matters && overtime_ended)
        };
        if there.length() >= from.length() || !has_changed(&there) {
            return there;
        }
        let first = self.scheduler.bisect(0, [from.starts, breakpoint], |_, outcome| has_changed(outcome));
        let last_before = self.scheduler.walk_holding(0, first - Seconds(1));
        self.offer(&last_before);
        self.scheduler.walk_holding(0, first)
    }

    fn offer(&mut self, outcome: &Outcome) {
        let score = self.scheduler.score(outcome.length(), outcome);
        if outcome.is_feasible() && score < self.best.score {
            *self.best = Incumbent { score, choices: Some(self.scheduler.choices.clone()) };
        }
    }

    /// The greatest length at which a timetable that is as late as `outcome` would beat the best.
    fn longest_that_wins(&self, outcome: &Outcome) -> Option<Seconds> {
        let wins = |length| self.scheduler.score(length, outcome) < self.best.score;
        let (mut winning, mut losing) = (Some(self.shortest).filter(|&shortest| wins(shortest))?, outcome.length());
        while losing - winning > Seconds(1) {
            let middle = Seconds(winning.0.midpoint(losing.0));
            *(if wins(middle) { &mut winning } else { &mut losing }) = middle;
        }
        Some(winning)
    }

    /// For each stop that is late, or about to be, a branch that waits for its next window. The present branch
    /// then ends once that stop gets there.
    fn branch_at_late_stops(&mut self, deadlines: &mut Vec<(usize, Seconds)>) {
        for (index, (step, times)) in self.scheduler.timetable().enumerate() {
            if let Task::Serve { stop, .. } = step.task
                && stop.max_late > Seconds::ZERO
                && let Some(opens) = stop.next_opening(times.starts)
                && times.starts >= stop.window_at(times.starts).closes
                && !deadlines.contains(&(index, opens))
                && self.branches_left > 0
            {
                let mut holds = self.scheduler.choices.holds.clone();
                holds[index] = opens;
                self.waiting.push(Branch { holds, deadlines: deadlines.clone() });
                self.branches_left -= 1;
                deadlines.push((index, opens));
            }
        }
    }
}
