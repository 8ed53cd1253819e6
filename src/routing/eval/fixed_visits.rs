//! A walked timetable in a form that duration segments can work with.
//!
//! With the chosen windows and breaks fixed, and each leg taking as long as it did in the walk, every visit
//! is an ordinary duration segment. So insertions can be estimated in constant time on any day.

use crate::model::{Seconds, Window};
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::schedule::scheduler::Scheduler;
use crate::routing::schedule::walk::Task;

/// One position of a duty, as the scheduler timed it.
#[derive(Clone, Copy, Debug, Default)]
pub struct FixedVisit {
    /// The work here, in the window that was used, with the break if one follows.
    pub work: DurationSegment,
    /// The leg that led here, at the speeds it met.
    pub drive: Seconds,
    pub arrives: Seconds,
    pub leaves: Seconds,
    /// How far ahead of closing time to aim, when times are uncertain.
    pub margin: Seconds,
}

/// Fills `visits` from the scheduler's last timetable. A return and the next loading are one position.
pub fn fix_visits(scheduler: &Scheduler, visits: &mut Vec<FixedVisit>) {
    visits.clear();
    for (step, times, chosen_break) in scheduler.timetable() {
        let margin = times.deviation;
        let mut work = match step.task {
            Task::Load { ready } => DurationSegment::not_before(ready, step.work),
            Task::Return => DurationSegment::not_before(Seconds::ZERO, step.work),
            Task::Serve { stop, .. } => {
                // A stop that is late already may stay that late.
                let window = stop.window_at(times.starts);
                let closes = (window.closes - margin).max(times.starts);
                DurationSegment::new(Window { closes, ..window }, step.work)
            }
        };
        if let Some(chosen) = chosen_break {
            work = work.append(DurationSegment::new(chosen.window, chosen.length));
        }
        match (step.task, visits.last_mut()) {
            (Task::Load { .. }, Some(reload)) => {
                reload.work = reload.work.append(work);
                reload.leaves = times.leaves;
            }
            (_, previous) => {
                let drive = previous.map_or(Seconds::ZERO, |previous| times.arrives - previous.leaves);
                visits.push(FixedVisit { work, drive, arrives: times.arrives, leaves: times.leaves, margin });
            }
        }
    }
}
