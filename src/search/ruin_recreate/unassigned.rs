//! Finding places for stops that have none.

use std::cmp::{Ordering, Reverse};

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{FleetPolicy, RuinRecreate, Threshold};
use crate::routing::{Node, Penalties, Unassigned};
use crate::search::params::recreate as params;

impl RuinRecreate<'_, '_> {
    /// Whether a stop that could be served alone is unassigned.
    pub fn leaves_servable_stops(&self) -> bool {
        self.state.unassigned().iter().any(|&stop| self.instance.can_be_served_alone(stop))
    }

    /// Gives every unassigned stop that fits a place as things stand, highest priority first, and commits.
    pub fn insert_what_fits(&mut self, policy: FleetPolicy) {
        let (problem, penalties) = (self.instance.problem, self.state.evaluator().penalties());
        self.state.set_penalties(Penalties::STRICT);
        let mut unassigned = self.state.set_unassigned(Vec::new());
        unassigned.sort_by_key(|&stop| (problem.by_priority(stop), Reverse(problem.by_units_handled(stop))));
        unassigned.retain(|&stop| {
            let is_placed = self.place_feasibly(stop, policy);
            self.state.commit();
            !is_placed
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
        self.pick_to_try(seed, &mut unassigned);
        self.sort_removed();
        if self.rng.random_bool(params::PRIORITY_FIRST_CHANCE) {
            self.removed.sort_by_key(|&stop| Reverse(problem.by_priority(stop)));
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

    /// Moves those of `unassigned` that are near `seed`, and one from anywhere, to the removed stops.
    fn pick_to_try(&mut self, seed: Node, unassigned: &mut Vec<Node>) {
        let fewest_left = unassigned.len().saturating_sub(params::MOST_UNASSIGNED_TRIED);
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
    fn place_feasibly(&mut self, stop: Node, policy: FleetPolicy) -> bool {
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
