//! A walked timetable in a form that duration segments can work with.
//!
//! With the chosen windows and breaks fixed, and each leg taking as long as it did in the walk, every visit
//! is an ordinary duration segment. So insertions can be estimated in constant time on any day.

use crate::model::{Seconds, Window};
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::schedule::choices::BreakAt;
use crate::routing::schedule::scheduler::Scheduler;
use crate::routing::schedule::walk::Task;

/// One position of a duty, as the scheduler timed it.
#[derive(Clone, Copy, Debug, Default)]
pub struct FixedVisit {
    /// The work here, in the window that was used, with the break if it is taken here.
    pub work: DurationSegment,
    /// The leg that led here, at the speeds it met.
    pub drive: Seconds,
    pub arrives: Seconds,
    pub leaves: Seconds,
    /// How far ahead of closing time to aim, when times are uncertain.
    pub margin: Seconds,
}

/// Fills `visits` from the scheduler's last timetable. All steps at one place are one position.
pub fn fix_visits(scheduler: &Scheduler, visits: &mut Vec<FixedVisit>) {
    visits.clear();
    let mut has_arrived = false;
    for (step, times) in scheduler.timetable() {
        let (window, drives) = match step.task {
            Task::Load { window } => (window, false),
            Task::Start => (Window::ALWAYS, false),
            Task::Return => (Window::ALWAYS, true),
            // It counts as work at the place before, so that the leg stays whole.
            Task::Rest { at: BreakAt::Roadside, .. } => {
                let here = visits.last_mut().expect("a duty begins with a loading");
                here.work = here.work.append(DurationSegment::new(Window::ALWAYS, step.work));
                here.leaves += step.work;
                continue;
            }
            Task::Rest { window, at } => (window, at == BreakAt::Arrival),
            Task::Serve { stop, .. } => {
                // A stop that is late already may stay that late.
                let window = stop.window_at(times.starts);
                (Window { closes: (window.closes - times.deviation).max(times.starts), ..window }, !has_arrived)
            }
        };
        has_arrived = matches!(step.task, Task::Rest { at: BreakAt::Arrival, .. });
        let (work, leaves, margin) = (DurationSegment::new(window, step.work), times.finishes, times.deviation);
        match visits.last_mut() {
            Some(here) if !drives => {
                *here = FixedVisit { work: here.work.merge(times.arrives - here.leaves, work), leaves, margin, ..*here }
            }
            previous => {
                let drive = previous.map_or(Seconds::ZERO, |previous| times.arrives - previous.leaves);
                visits.push(FixedVisit { work, drive, arrives: times.arrives, leaves, margin });
            }
        }
    }
}
