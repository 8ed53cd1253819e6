//! Changing a duty, and keeping its sums and its evaluation true.

use std::ops::Range;

use super::duty::Duty;
use super::evaluation::Evaluation;
use super::evaluator::{Evaluator, Timed};
use super::fixed_visits::fix_visits;
use super::placement::Placement;
use super::sums::TimeSums;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::{Node, drop_empty_trips};
use crate::routing::problem::timing::Timing;
use crate::routing::solution::Route;

impl Evaluator<'_> {
    pub fn duty(&mut self, route: &Route) -> Duty {
        let mut duty = Duty::empty(route.class);
        self.rewrite(&mut duty, route.class, &route.nodes);
        duty
    }

    /// Gives `duty` other visits. A trip without stops is dropped.
    pub fn rewrite(&mut self, duty: &mut Duty, class: ClassId, nodes: &[Node]) {
        debug_assert!(nodes[0].is_base() && nodes[nodes.len() - 1].is_base());
        duty.class = class;
        duty.nodes.clear();
        duty.nodes.extend_from_slice(nodes);
        drop_empty_trips(&mut duty.nodes);
        self.refresh(duty);
    }

    pub fn change_class(&mut self, duty: &mut Duty, class: ClassId) {
        duty.class = class;
        self.refresh(duty);
    }

    pub fn insert(&mut self, duty: &mut Duty, stop: Node, placement: Placement) {
        placement.apply(&mut duty.nodes, stop);
        let (problem, position) = (self.problem, placement.after + 1);
        if placement.own_trip || problem.stop(stop).ready > duty.trip_at(position).ready {
            return self.refresh(duty);
        }
        duty.add_leg_and_load(problem, position);
        if problem.is_timed() {
            duty.times.insert(position, TimeSums::default());
        }
        self.refresh_from_legs(duty, position..position + 2);
    }

    /// Keeps the positions that `keep` says to, and the base at both ends.
    pub fn retain(&mut self, duty: &mut Duty, mut keep: impl FnMut(usize, Node) -> bool) {
        let last = duty.nodes.len() - 1;
        let mut positions = 0..;
        duty.nodes.retain(|&node| positions.next().is_some_and(|at| at == 0 || at == last || keep(at, node)));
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
            duty.evaluation = Evaluation::default();
        } else {
            self.refresh_from_legs(duty, 0..duty.nodes.len());
        }
    }

    /// Everything that follows from the legs and trips. `changed` holds every position whose work or leg is new.
    fn refresh_from_legs(&mut self, duty: &mut Duty, changed: Range<usize>) {
        let problem = self.problem;
        let class = problem.class(duty.class);
        if problem.has_empties {
            duty.sum_peaks(problem);
        }
        let overload = duty.trips.iter().map(|trip| class.overload(trip.peak)).sum();
        let timed = match problem.timing {
            Timing::Untimed => Timed::default(),
            Timing::Segments => {
                duty.sum_segment_times(problem, changed);
                Timed::of_extent(class, duty.extent())
            }
            Timing::Walked => {
                let timed = self.schedule(duty.class, &duty.nodes);
                fix_visits(&self.scheduler, &mut duty.fixed_visits);
                duty.sum_fixed_times(class);
                timed
            }
        };
        duty.filter_cache.fill(class, &duty.nodes, &duty.totals, &duty.times, &duty.trips);
        duty.evaluation = self.sum_up(duty.class, &duty.nodes, duty.distance(), overload, timed);
    }
}
