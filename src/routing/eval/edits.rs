//! Changing a duty, and keeping its sums and its evaluation true.
//!
//! On a day that is walked, an edit gives the duty a quick timetable. Its price is then one that can be driven,
//! but a better timetable may exist until the duty is *settled*. Under strict penalties, no edit leaves a duty
//! infeasible that has any timetable.

use std::ops::Range;

use super::duty::Duty;
use super::evaluation::Evaluation;
use super::evaluator::{Evaluator, Pricing, Timed};
use super::fixed_visits::fix_visits;
use super::placement::Placement;
use super::sums::{Peaks, TimeSums};
use crate::model::Money;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::{Node, drop_empty_trips};
use crate::routing::problem::timing::Timing;
use crate::routing::schedule::walk::Outcome;
use crate::routing::solution::Route;

impl Evaluator<'_> {
    /// A settled one.
    pub fn duty(&mut self, route: &Route) -> Duty {
        let mut duty = Duty::empty(route.class);
        self.rewrite(&mut duty, route.class, &route.nodes);
        self.settle_if(&mut duty, true);
        duty
    }

    /// Gives `duty` its best timetable, if that is known already or there is credit for finding it.
    pub fn settle(&mut self, duty: &mut Duty) {
        self.settle_if(duty, self.has_credit());
    }

    fn settle_if(&mut self, duty: &mut Duty, may_search: bool) {
        if !self.problem.has_quick_timetables() || duty.is_empty() || duty.is_settled {
            return;
        }
        let (class, nodes) = (duty.class, &duty.nodes);
        let quick = self.schedule_quickly(class, nodes, None);
        let best = if may_search {
            Some(self.best_timetable(class, nodes, quick))
        } else {
            self.known_best_timetable(class, nodes, quick)
        };
        let Some(best) = best else { return };
        self.mark_settled(duty, &quick, &best);
        let before = duty.evaluation;
        let after = self.sum_up(class, &duty.nodes, duty.distance(), before.overload, Timed::of_walk(&best));
        if self.penalties.of(after - before) < Money::ZERO - Money::NOISE {
            self.fix_times(duty, &best);
            duty.fill_filter_cache(self.problem.class(class));
            duty.evaluation = after;
        }
    }

    /// If the `best` timetable beats the `quick` one, later edits begin from its start.
    fn mark_settled(&self, duty: &mut Duty, quick: &Outcome, best: &Outcome) {
        let is_cheaper = self.scheduler.time_price(best) < self.scheduler.time_price(quick) - Money::NOISE;
        duty.anchor = (best.is_feasible() && (is_cheaper || !quick.is_feasible())).then_some(best.starts);
        duty.is_settled = true;
    }

    /// Gives `duty` other visits. A trip without stops is dropped.
    pub fn rewrite(&mut self, duty: &mut Duty, class: ClassId, nodes: &[Node]) {
        debug_assert!(nodes[0].is_base() && nodes[nodes.len() - 1].is_base());
        let mut visits = std::mem::take(&mut self.scratch);
        nodes.clone_into(&mut visits);
        drop_empty_trips(&mut visits);
        duty.is_by_segments = self.can_replace_by_segments(duty, class, &visits);
        duty.class = class;
        self.scratch = std::mem::replace(&mut duty.nodes, visits);
        duty.other_windows.clear();
        self.refresh(duty);
    }

    pub fn change_class(&mut self, duty: &mut Duty, class: ClassId) {
        duty.is_by_segments &= class == duty.class;
        duty.class = class;
        self.refresh(duty);
    }

    pub fn insert(&mut self, duty: &mut Duty, stop: Node, placement: Placement) {
        if duty.is_by_segments && self.problem.stop(stop).windows.len() > 1 {
            self.choose_window(duty, stop, placement.after);
        }
        placement.apply(&mut duty.nodes, stop);
        let (problem, position) = (self.problem, placement.after + 1);
        if placement.own_trip || problem.stop(stop).ready > duty.trip_at(position).ready {
            return self.refresh(duty);
        }
        duty.add_leg_and_load(problem, position);
        if problem.has_empties {
            duty.peaks.insert(position, Peaks::default());
        }
        if problem.is_timed() {
            duty.times.insert(position, TimeSums::default());
        }
        self.refresh_from_legs(duty, position..position + 2);
    }

    /// Keeps the positions that `keep` says to, and the base at both ends.
    pub fn retain(&mut self, duty: &mut Duty, mut keep: impl FnMut(usize, Node) -> bool) {
        let last = duty.nodes.len() - 1;
        // Every node is written, and only the count depends on `keep`, which leaves no branch to mispredict.
        let mut kept = 1;
        for at in 1..=last {
            let node = duty.nodes[at];
            duty.nodes[kept] = node;
            kept += usize::from(at == last || keep(at, node));
        }
        duty.nodes.truncate(kept);
        drop_empty_trips(&mut duty.nodes);
        self.refresh(duty);
    }

    fn refresh(&mut self, duty: &mut Duty) {
        let problem = self.problem;
        if problem.has_several_bases() {
            problem.class(duty.class).set_bases(&mut duty.nodes);
        }
        duty.sum_legs_and_trips(problem);
        if problem.is_timed() {
            duty.times.resize(duty.nodes.len(), TimeSums::default());
        }
        if duty.is_empty() {
            (duty.evaluation, duty.anchor, duty.is_by_segments) = (Evaluation::default(), None, false);
        } else {
            self.refresh_from_legs(duty, 0..duty.nodes.len());
        }
    }

    /// Everything that follows from the legs and trips. `changed` holds every position whose work or leg is new.
    fn refresh_from_legs(&mut self, duty: &mut Duty, changed: Range<usize>) {
        let problem = self.problem;
        let class = problem.class(duty.class);
        if problem.has_empties {
            duty.sum_peaks(problem, &changed);
        }
        let overload = duty.trips.iter().map(|trip| problem.counted_overload(class, trip.peak)).sum();
        let timed = match problem.timing {
            Timing::Untimed => Timed::default(),
            Timing::Segments => {
                duty.sum_segment_times(problem, changed);
                Timed::of_extent(class, duty.extent())
            }
            Timing::Walked => self.time_walked_day(duty, changed),
        };
        duty.fill_filter_cache(class);
        duty.evaluation = self.sum_up(duty.class, &duty.nodes, duty.distance(), overload, timed);
    }

    #[inline(never)]
    fn time_walked_day(&mut self, duty: &mut Duty, changed: Range<usize>) -> Timed {
        if duty.is_by_segments
            && self.pricing == Pricing::Quick
            && let Some(timed) = self.time_by_segments(duty, changed)
            && (duty.is_settled || duty.nodes.len() > 3)
        {
            return timed;
        }
        let outcome = self.schedule_after_edit(duty);
        self.fix_times(duty, &outcome);
        Timed::of_walk(&outcome)
    }

    fn schedule_after_edit(&mut self, duty: &mut Duty) -> Outcome {
        // A new duty was chosen for the price of its best timetable, and has no anchor yet.
        let wants_best = self.pricing == Pricing::Full || duty.nodes.len() == 3;
        // An infeasible timetable is never an anchored one.
        let quick = self.schedule_quickly(duty.class, &duty.nodes, duty.anchor.filter(|_| !wants_best));
        duty.is_settled = false;
        if !(wants_best || (self.penalties.is_strict() && !quick.is_feasible())) {
            return quick;
        }
        let best = self.best_timetable(duty.class, &duty.nodes, quick);
        self.mark_settled(duty, &quick, &best);
        best
    }

    /// From the scheduler's last timetable, which came to `outcome`.
    fn fix_times(&self, duty: &mut Duty, outcome: &Outcome) {
        self.note_if_segments_suffice(duty, outcome);
        fix_visits(&self.scheduler, &mut duty.fixed_visits);
        duty.sum_fixed_times(self.problem.class(duty.class));
    }
}
