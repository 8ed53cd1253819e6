//! On a day that is walked, many duties need no break, meet no congestion and are late nowhere. With a window
//! chosen for each stop, duration segments time such a duty as the walk would, and several times faster.
//! So a rule costs the search little until it binds.

use std::ops::Range;

use super::duty::Duty;
use super::evaluator::{Evaluator, Timed, merge_route};
use crate::model::{Seconds, Window};
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::problem::node::Node;
use crate::routing::schedule::walk::{Outcome, Task};

impl Evaluator<'_> {
    /// Brings the times of `duty` up to date. `None` if it has to be walked after all.
    pub(super) fn time_by_segments(&self, duty: &mut Duty, changed: Range<usize>) -> Option<Timed> {
        let class = self.problem.class(duty.class);
        duty.sum_segment_times(self.problem, changed);
        let whole = duty.times[duty.times.len() - 1].prefix;
        let (extent, waiting) = (whole.extent(), whole.duration() - whole.busy);
        let keeps_trips = extent.duration <= class.spec.max_trip
            || duty.trips.iter().all(|trip| duty.busy_on(trip) + waiting <= class.spec.max_trip);
        (keeps_trips && self.segments_suffice(class, whole)).then(|| {
            duty.is_settled = waiting == Seconds::ZERO && class.time_excess(extent) == Seconds::ZERO;
            Timed::of_extent(class, extent)
        })
    }

    /// Whether a route that replaces `duty` is timed by segments, with each stop in its widest window.
    pub(super) fn can_replace_by_segments(&self, duty: &Duty, class: ClassId, nodes: &[Node]) -> bool {
        let problem = self.problem;
        let is_worth_a_try = duty.is_by_segments || (duty.is_empty() && !problem.is_uncertain());
        problem.has_quick_timetables() && is_worth_a_try && nodes.len() > 2 && {
            let (whole, class) = (merge_route(problem, class, nodes), problem.class(class));
            let has_other_windows = || nodes.iter().any(|&node| problem.stop(node).windows.len() > 1);
            whole.duration() <= class.spec.max_trip
                && (whole.time_warp == Seconds::ZERO || !has_other_windows())
                && self.segments_suffice(class, whole)
        }
    }

    /// For a `whole` duty whose trips are short enough.
    #[inline]
    fn segments_suffice(&self, class: &VehicleClass, whole: DurationSegment) -> bool {
        let extent = whole.extent();
        // The walk may mend an excess, by lateness or another window. While rules are relaxed that can wait.
        let may_stand = class.time_excess(extent) == Seconds::ZERO
            || (!self.penalties.is_strict() && (extent.time_warp == Seconds::ZERO || !self.prefers_lateness()));
        // It is as short from its earliest start as from its latest.
        let mut starts = [whole.earliest_finish + whole.time_warp - extent.duration, whole.latest_start].into_iter();
        may_stand
            && extent.duration <= class.longest_without_a_break()
            && starts.any(|start| self.is_clear_during(start, start + extent.duration))
    }

    /// Chooses the window of a stop that is about to follow position `after`: the one that harms the duty
    /// least, and of those the widest.
    pub(super) fn choose_window(&self, duty: &mut Duty, node: Node, after: usize) {
        let (stop, legs) = (self.problem.stop(node), self.problem.legs(duty.class));
        let next = (after + 1).min(duty.nodes.len() - 1);
        let (there, onwards) = (legs.time(duty.nodes[after], node), legs.time(node, duty.nodes[next]));
        let service = self.problem.class(duty.class).service_at(stop);
        let harm = |window: &&Window| {
            let with_stop = duty.times[after].prefix.merge(there, DurationSegment::new(**window, service));
            let whole = with_stop.merge(onwards, duty.times[next].suffix);
            (whole.time_warp, whole.duration(), std::cmp::Reverse(window.width()))
        };
        let best = stop.windows.iter().min_by_key(harm).copied().filter(|&window| window != stop.widest_window());
        duty.other_windows.retain(|&(other, _)| other != node);
        duty.other_windows.extend(best.map(|window| (node, window)));
    }

    /// After a walk that came to `outcome`, notes whether the next edit may do without one, and in which windows.
    pub(super) fn note_if_segments_suffice(&self, duty: &mut Duty, outcome: &Outcome) {
        duty.is_by_segments = !self.problem.is_uncertain()
            && outcome.late == Seconds::ZERO
            && !self.scheduler.has_break()
            && self.is_clear_during(outcome.starts, outcome.ends);
        duty.other_windows.clear();
        for (step, times) in self.scheduler.timetable().take_while(|_| duty.is_by_segments) {
            if let Task::Serve { node, stop } = step.task
                && stop.window_at(times.starts) != stop.widest_window()
            {
                duty.other_windows.push((node, stop.window_at(times.starts)));
            }
        }
    }

    /// Whether being late anywhere is cheaper than the penalty for time warp.
    fn prefers_lateness(&self) -> bool {
        self.problem.lowest_late_rate.is_some_and(|rate| self.penalties.prefer_lateness_at(rate))
    }

    fn is_clear_during(&self, opens: Seconds, closes: Seconds) -> bool {
        self.problem.conditions.travel.congestion.is_clear_during(Window { opens, closes })
    }
}
