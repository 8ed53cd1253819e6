//! The last look at priorities. A short search of a large day can end with a stop unassigned that would fit in the
//! place of stops with a lower priority.

use std::cmp::Reverse;

use itertools::Itertools;

use super::{FleetPolicy, RuinRecreate};
use crate::routing::Node;
use crate::search::params::recreate as params;
use crate::search::state::Slot;

impl RuinRecreate<'_, '_> {
    /// Tries that for each unassigned stop, highest priority first, while `go_on` allows. Penalties must be strict.
    pub fn displace_lower_priorities(&mut self, go_on: impl Fn() -> bool) {
        let problem = self.instance.problem;
        let priorities = problem.stops().map(|stop| problem.by_priority(stop)).sorted().dedup().collect_vec();
        // The lowest has nothing to displace.
        for &priority in priorities.iter().dropping_back(1) {
            let is_due = |&stop: &Node| problem.by_priority(stop) == priority && self.instance.might_be_served(stop);
            let due = self.state.unassigned().iter().copied().filter(is_due).collect_vec();
            if due.is_empty() {
                continue;
            }
            let is_lower = |&stop: &Node| problem.by_priority(stop) > priority && self.state.slot_of(stop).is_some();
            let lower = problem.stops().filter(is_lower).collect_vec();
            let largest_first = due.into_iter().sorted_by_key(|&stop| Reverse(problem.by_units_handled(stop)));
            for stop in largest_first.take_while(|_| go_on()) {
                for slot in self.nearest_duties_of(&lower, stop) {
                    if self.displace(slot, stop) {
                        break;
                    }
                }
            }
        }
    }

    /// The duties of `others` that may call at `stop`, by how near those are to it.
    fn nearest_duties_of(&self, others: &[Node], stop: Node) -> Vec<Slot> {
        let (problem, state) = (self.instance.problem, &self.state);
        let by_distance = others.iter().sorted_by_cached_key(|&&other| problem.distance(other, stop));
        let slots = by_distance.filter_map(|&other| state.slot_of(other)).unique();
        slots.filter(|&slot| problem.admits(stop, state.duties()[slot].class())).take(params::MOST_DISPLACING).collect()
    }

    /// Takes every stop of a lower priority off a duty. If `stop` then fits, puts back those that still do, and commits.
    fn displace(&mut self, slot: Slot, stop: Node) -> bool {
        let problem = self.instance.problem;
        let is_lower = |&other: &Node| problem.by_priority(other) > problem.by_priority(stop);
        let mut displaced = self.state.duties()[slot].stops().filter(is_lower).collect_vec();
        displaced.iter().for_each(|&other| self.state.mark_removed(other));
        self.state.drop_marked(slot, None);
        if !self.place_feasibly(stop, FleetPolicy::KeepClasses) {
            return self.state.commit_if(false);
        }
        displaced.sort_by_key(|&other| (problem.by_priority(other), Reverse(problem.by_units_handled(other))));
        displaced.retain(|&other| !self.place_feasibly(other, FleetPolicy::KeepClasses));
        // A duty can need the stops that it lost: for a quicker road, or as the place of its break.
        let is_feasible = self.state.total().is_feasible();
        if is_feasible {
            displaced.extend(self.state.unassigned().iter().filter(|&&other| other != stop));
            self.state.set_unassigned(displaced);
        }
        self.state.commit_if(is_feasible)
    }
}
