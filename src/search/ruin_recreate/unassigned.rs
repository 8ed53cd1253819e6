//! Finding places for stops that have none.

use std::cmp::{Ordering, Reverse};

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::{FleetPolicy, RuinRecreate, Threshold};
use crate::routing::{Duty, Node, Penalties, Pricing, Problem, SortKey, Unassigned};
use crate::search::params::{recreate as params, ruin, thorough};

impl RuinRecreate<'_, '_> {
    /// Whether a stop that could be served alone is unassigned.
    pub fn leaves_servable_stops(&self) -> bool {
        self.state.unassigned().iter().any(|&stop| self.instance.can_be_served_alone(stop))
    }

    /// Whether a stop is unassigned that might be served, if only beside others.
    pub fn leaves_possible_stops(&self) -> bool {
        self.state.unassigned().iter().any(|&stop| self.instance.might_be_served(stop))
    }

    /// Gives every unassigned stop that fits a place as things stand, highest priority first, and commits.
    pub fn insert_what_fits(&mut self, policy: FleetPolicy) {
        let (problem, penalties) = (self.instance.problem, self.state.evaluator().penalties());
        self.state.set_penalties(Penalties::STRICT);
        let mut unassigned = self.state.set_unassigned(Vec::new());
        unassigned.sort_by_cached_key(|&stop| (urgency(problem, stop), Reverse(problem.by_units_handled(stop))));
        self.state.earn(thorough::EFFORT_TO_COMPLETE);
        unassigned.retain(|&stop| {
            let mut is_placed = self.place_feasibly(stop, policy);
            if !is_placed && problem.has_quick_timetables() && self.state.evaluator().has_credit() {
                // Another timetable may make room where the estimate saw none.
                self.state.set_pricing(Pricing::Full);
                is_placed = self.place_feasibly(stop, policy);
                self.state.set_pricing(Pricing::Quick);
            }
            !self.state.commit_if(is_placed)
        });
        self.state.set_unassigned(unassigned);
        self.state.set_penalties(penalties);
    }

    /// Puts in every unassigned stop that could be served alone, whatever that costs at `penalties`, and commits.
    pub fn insert_by_force(&mut self, penalties: Penalties, policy: FleetPolicy) {
        self.state.set_penalties(penalties);
        self.removed = self.state.set_unassigned(Vec::new());
        self.sort_removed();
        let mut unassigned = Vec::new();
        while let Some(stop) = self.removed.pop() {
            if !(self.instance.can_be_served_alone(stop) && self.place(stop, Penalties::PROHIBITIVE, policy)) {
                unassigned.push(stop);
            }
        }
        self.state.set_unassigned(unassigned);
        self.state.commit();
    }

    /// Puts back the removed stops together with a few unassigned ones, and leaves out what does not fit.
    /// Returns whether the step is accepted.
    pub(super) fn recreate_with_unassigned(&mut self, seed: Node, threshold: Threshold, policy: FleetPolicy) -> bool {
        let problem = self.instance.problem;
        let mut unassigned = std::mem::take(&mut self.buffers[0]);
        self.state.unassigned().clone_into(&mut unassigned);
        self.pick_to_try(seed, params::MOST_UNASSIGNED_TRIED, &mut unassigned);
        self.sort_removed();
        if self.rng.random_bool(params::PRIORITY_FIRST_CHANCE) {
            self.removed.sort_by_key(|&stop| Reverse(urgency(problem, stop)));
        }
        if self.tries_together(seed, policy) {
            self.place_together(policy);
        }
        while let Some(stop) = self.removed.pop() {
            if !self.place_feasibly(stop, policy) {
                unassigned.push(stop);
            }
        }
        let (before, after) = (Unassigned::of(problem, self.state.unassigned()), Unassigned::of(problem, &unassigned));
        let is_accepted = self.state.total().is_feasible()
            && match after.cmp(&before) {
                Ordering::Less => true,
                Ordering::Equal => self.state.added() < threshold.cost,
                Ordering::Greater => after.units_beyond(&before) < threshold.units,
            };
        self.buffers[0] = if is_accepted { self.state.set_unassigned(unassigned) } else { unassigned };
        is_accepted
    }

    /// Mostly `seed` itself. An unassigned one may need room on a vehicle that is nowhere near it.
    pub(super) fn centre_of_ruin_for(&mut self, seed: Node) -> Node {
        let problem = self.instance.problem;
        let is_stranded = self.state.slot_of(seed).is_none() && problem.is_restricted(seed);
        if !(is_stranded && self.rng.random_bool(ruin::ADMITTED_DUTY_CHANCE)) {
            return seed;
        }
        let admitted = self.state.duties().iter().filter(|duty| problem.admits(seed, duty.class()));
        admitted.flat_map(Duty::stops).choose(&mut self.rng).unwrap_or(seed)
    }

    /// Moves those of `unassigned` that are near `seed`, and one from anywhere, to the removed stops.
    pub(super) fn pick_to_try(&mut self, seed: Node, most: usize, unassigned: &mut Vec<Node>) {
        let fewest_left = unassigned.len().saturating_sub(most);
        let any = self.state.unassigned().choose(&mut self.rng);
        for &stop in self.instance.neighbours.around(seed).iter().chain(any) {
            if unassigned.len() > fewest_left
                && self.state.slot_of(stop).is_none()
                && let Some(position) = unassigned.iter().position(|&other| other == stop)
            {
                self.removed.push(unassigned.swap_remove(position));
            }
        }
    }

    /// A price can be an estimate. If the place proves infeasible, the stop gets a spare vehicle or nothing.
    pub(super) fn place_feasibly(&mut self, stop: Node, policy: FleetPolicy) -> bool {
        let is_placed = self.place(stop, Penalties::PROHIBITIVE, policy);
        if let Some(slot) = self.state.slot_of(stop)
            && !self.state.duties()[slot].evaluation().is_feasible()
        {
            self.state.mark_removed(stop);
            self.state.drop_marked(slot, None);
            return self.new_duty_for(stop, policy).map(|(class, _)| self.state.open(class, stop)).is_some();
        }
        is_placed
    }
}

/// The highest priority is the least, and within it the stop that the fewest vehicles may call at.
fn urgency(problem: &Problem, stop: Node) -> (SortKey, SortKey) {
    (problem.by_priority(stop), problem.by_choice_of_vehicles(stop))
}
