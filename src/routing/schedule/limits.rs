//! Holding back, so that no trip, stretch or duty is too long.
//!
//! Each of those limits the time between two steps. Holding back the first never brings the second forward,
//! so there is one earliest timetable that keeps them all, and any other is later at every step.

use super::choices::BreakAt;
use super::scheduler::Scheduler;
use super::walk::{Outcome, Task};
use crate::model::Seconds;

/// A limit on the time from the start of one step to the start of a later one.
#[derive(Clone, Copy)]
struct Limit {
    from: usize,
    to: usize,
    most: Seconds,
}

impl Scheduler<'_> {
    /// The earliest feasible timetable that is nowhere earlier than the last walk, which came to `outcome`.
    pub(super) fn hold_back(&mut self, mut outcome: Outcome) -> Option<Outcome> {
        while outcome.time_warp == Seconds::ZERO {
            if outcome.too_long == Seconds::ZERO {
                return Some(outcome);
            }
            let broken = self.limits().find(|&limit| self.excess(limit) > Seconds::ZERO);
            outcome = self.shorten(broken.expect("each limit that the walk checks is listed"));
        }
        None
    }

    /// Whether some limit is broken even without any waiting or congestion.
    pub(super) fn is_always_too_long(&self) -> bool {
        let least = |Limit { from, to, .. }: Limit| {
            let between: Seconds = self.steps[from + 1..=to].iter().map(|step| step.least_time()).sum();
            self.steps[from].work + between - self.steps[to].work
        };
        self.limits().any(|limit| least(limit) > limit.most) || self.always_drives_too_long()
    }

    /// In its last stretch. A break is only placed where the stretch before it is short enough.
    fn always_drives_too_long(&self) -> bool {
        self.class().spec.break_rule.as_ref().filter(|rule| rule.limits_driving()).is_some_and(|rule| {
            let (first, carried) = self.last_stretch(rule);
            let driving: Seconds = self.steps[first..].iter().map(|step| step.road.quickest(step.drive)).sum();
            carried.driving + driving > rule.after_driving
        })
    }

    /// What `check_trip`, `check_stretch` and `check_duty` demand of the present steps.
    fn limits(&self) -> impl Iterator<Item = Limit> {
        let (class, last) = (self.class(), self.steps.len() - 1);
        let from_end_of = |from: usize, to, most| Limit { from, to, most: most + self.steps[from].work };
        let mut leaves_base = 0;
        let trips = self.steps.iter().enumerate().filter_map(move |(index, step)| {
            match step.task {
                Task::Load { .. } => leaves_base = index,
                Task::Rest { at: BreakAt::Departure, .. } if index == leaves_base + 1 => leaves_base = index,
                Task::Return => return Some(from_end_of(leaves_base, index, class.spec.max_trip)),
                _ => {}
            }
            None
        });
        let breaks = &self.choices.breaks;
        let stretches = class.spec.break_rule.iter().flat_map(move |rule| {
            (0..=breaks.len()).map(move |nth| {
                let to = breaks.get(nth).map_or(last, |place| place.step);
                match nth.checked_sub(1) {
                    Some(previous) => from_end_of(breaks[previous].step, to, rule.after),
                    None => Limit { from: 0, to, most: rule.after - rule.carried.length },
                }
            })
        });
        let duty = Limit { from: 0, to: last, most: class.longest_duty() };
        [duty].into_iter().chain(stretches).chain(trips)
    }

    fn excess(&self, limit: Limit) -> Seconds {
        self.times[limit.to].starts - self.times[limit.from].starts - limit.most
    }

    /// Holds back the first step of a broken limit, but never past a start that would keep it.
    fn shorten(&mut self, limit: Limit) -> Outcome {
        // The second step comes no earlier, so less than this cannot help. If there is waiting, it is enough.
        let outcome = self.walk_holding(limit.from, self.times[limit.from].starts + self.excess(limit));
        if outcome.time_warp > Seconds::ZERO || self.excess(limit) <= Seconds::ZERO {
            return outcome;
        }
        // The excess is linear up to the next breakpoint. If it is still there, it is everywhere in between.
        let span = [self.times[limit.from].starts, self.next_breakpoint(limit.from, limit.to)];
        let outcome = self.walk_holding(limit.from, span[1]);
        if self.excess(limit) > Seconds::ZERO {
            return outcome;
        }
        let earliest = self.bisect(limit.from, span, |scheduler, _| scheduler.excess(limit) <= Seconds::ZERO);
        self.walk_holding(limit.from, earliest)
    }
}
