//! `windows`, `max_late_minutes` and `ready`: when service may start, and when loading may.

use super::violation::{Report, Violation};
use crate::model::{Seconds, Window};
use crate::routing::problem::Problem;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;

/// What happens to a vehicle that is ready to serve a stop.
#[derive(Clone, Copy, Debug)]
pub struct Admission {
    pub starts: Seconds,
    pub late: Seconds,
    /// By how much the clock was wound back, as the last permitted start had passed.
    pub time_warp: Seconds,
}

/// The earliest start from `now`. Being late for one window comes before waiting for the next.
#[inline]
pub fn admit(node: Node, stop: &Stop, now: Seconds, report: &mut impl Report) -> Admission {
    let index = stop.window_index(now);
    let window = stop.windows[index];
    let late = now.beyond(window.closes);
    if late <= stop.max_late {
        return Admission { starts: now.max(window.opens), late, time_warp: Seconds::ZERO };
    }
    if let Some(next) = stop.windows.get(index + 1) {
        return Admission { starts: next.opens, late: Seconds::ZERO, time_warp: Seconds::ZERO };
    }
    let latest = window.closes + stop.max_late;
    let time_warp = report.excess(now - latest, || Violation::Window { stop: node, arrives: now, latest });
    Admission { starts: now - time_warp, late: late - time_warp, time_warp }
}

/// When the goods of all stops of a trip are there to be loaded.
#[inline]
pub fn goods_ready(problem: &Problem, trip: &[Node]) -> Seconds {
    trip.iter().map(|&node| problem.stop(node).ready).max().unwrap_or_default()
}

impl Stop {
    /// From its first opening to its last permitted start.
    #[inline]
    pub fn window_hull(&self) -> Window {
        self.with_lateness(Window { opens: self.windows[0].opens, ..self.windows[self.windows.len() - 1] })
    }

    #[inline]
    pub fn with_lateness(&self, window: Window) -> Window {
        Window { closes: window.closes + self.max_late, ..window }
    }

    /// The window that opened last before `time`, else the first.
    #[inline]
    pub fn window_at(&self, time: Seconds) -> Window {
        self.windows[self.window_index(time)]
    }

    /// Of the first window that opens after `time`, unless that is the first of all.
    #[inline]
    pub fn next_opening(&self, time: Seconds) -> Option<Seconds> {
        self.windows.get(self.window_index(time) + 1).map(|window| window.opens)
    }

    #[inline]
    pub fn window_index(&self, time: Seconds) -> usize {
        self.windows[1..].iter().take_while(|window| window.opens <= time).count()
    }
}
