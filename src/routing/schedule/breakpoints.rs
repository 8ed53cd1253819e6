//! Every time in a duty is a piecewise linear function of its start, and never falls. The pieces meet at
//! *breakpoints*: where a wait is used up, a window closes, or an end of a leg meets a change of speed.

use super::scheduler::Scheduler;
use super::walk::{Outcome, Task};
use crate::model::Seconds;

impl Scheduler<'_> {
    /// The latest start of step `from` up to which all steps through `to` stay on the piece that they were
    /// on in the last walk. If that walk was at the end of its piece, the second after it.
    pub(super) fn next_breakpoint(&mut self, from: usize, to: usize) -> Seconds {
        self.effort += (to - from) as i64;
        let mut start_by = self.class().spec.shift.closes;
        for index in (from + 1..=to).rev() {
            let (step, times, left) = (&self.steps[index], &self.times[index], self.times[index - 1].finishes);
            // Until a wait is used up, nothing after it moves.
            let arrive_by = if times.starts > times.arrives { times.starts } else { start_by.min(self.edge(index)) };
            start_by = step.road.last_steady_departure(left, step.drive, times.arrives, arrive_by);
            start_by -= self.steps[index - 1].work;
        }
        start_by.min(self.edge(from)).max(self.times[from].starts + Seconds(1))
    }

    /// The next start of a step at which it turns late, or is admitted otherwise.
    fn edge(&self, index: usize) -> Seconds {
        let starts = self.times[index].starts;
        match self.steps[index].task {
            Task::Serve { stop, .. } => {
                let window = stop.window_at(starts);
                if starts < window.closes {
                    return window.closes;
                }
                let before_next = stop.next_opening(starts).map_or(Seconds::UNLIMITED, |opens| opens - Seconds(1));
                stop.with_lateness(window).closes.min(before_next)
            }
            Task::Load { window } | Task::Rest { window, .. } => window.closes,
            Task::Start | Task::Return => Seconds::UNLIMITED,
        }
    }

    /// The earliest hold of `step` after `fails` at which a walk `passes`, as one at `succeeds` does.
    /// The last walk may be any of those tried.
    pub(super) fn bisect(
        &mut self,
        step: usize,
        [mut fails, mut succeeds]: [Seconds; 2],
        passes: impl Fn(&Self, &Outcome) -> bool,
    ) -> Seconds {
        while succeeds - fails > Seconds(1) {
            let middle = Seconds(fails.0.midpoint(succeeds.0));
            let outcome = self.walk_holding(step, middle);
            *(if passes(self, &outcome) { &mut succeeds } else { &mut fails }) = middle;
        }
        succeeds
    }
}
