//! Joubert's sequential insertion. One trip at a time grows from the stop whose windows are least compatible
//! with the others', and moves to a larger vehicle where the fleet term says that this pays.

use std::cmp::Reverse;

use itertools::Itertools;
use serde::Serialize;

use super::cluster::Clusters;
use super::long_trip::fill_long_trip;
use crate::metaheuristic::Budget;
use crate::model::Money;
use crate::routing::{ClassId, Duty, FleetSizes, Insertion, Node, Penalties, Placement, RoomValue, Solution};
use crate::search::params::construct as params;
use crate::search::state::instance::Instance;
use crate::search::state::{Slot, State};

/// How a change of vehicle enters the insertion criterion (Dullaert and others, after Golden and others).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum FleetTerm {
    /// The added fixed cost.
    Acs,
    /// Less the fixed cost of the smallest vehicle that holds the room left over.
    Aoos,
    /// Less, on moving up only, the fixed cost of the largest vehicle that fits into the room left over.
    Aros,
}

impl FleetTerm {
    pub const ALL: [Self; 3] = [Self::Aros, Self::Acs, Self::Aoos];

    /// What is taken off the added fixed cost.
    fn opportunity(self, room: RoomValue, moves_up: bool) -> Money {
        match self {
            Self::Aoos => room.smallest_holding,
            Self::Aros if moves_up => room.largest_within,
            _ => Money::ZERO,
        }
    }
}

pub struct SequentialInsertion<'a, 'p> {
    instance: &'a Instance<'p>,
    clusters: &'a Clusters,
    seeds: Vec<Node>,
    /// Smallest first.
    classes: Vec<ClassId>,
    sizes: FleetSizes,
}

/// A stop that fits the growing trip, perhaps on a larger vehicle.
struct Choice {
    stop: Node,
    class: ClassId,
    placement: Placement,
    /// Against serving it alone.
    saving: Money,
}

/// The stops that can be served: highest priority first, then the least compatible, then the farthest.
pub fn in_seed_order(instance: &Instance) -> Vec<Node> {
    let problem = instance.problem;
    let sample = problem.stops().step_by(problem.stop_count() / params::COMPATIBILITY_SAMPLE + 1).collect_vec();
    let mut seeds = problem.stops().filter(|&stop| instance.can_be_served_alone(stop)).collect_vec();
    seeds.sort_by_cached_key(|&stop| {
        let difficulty = (problem.incompatibility(stop, &sample), problem.by_depot_distance(stop));
        (problem.by_priority(stop), Reverse(difficulty))
    });
    seeds
}

impl<'a, 'p> SequentialInsertion<'a, 'p> {
    pub fn new(instance: &'a Instance<'p>, clusters: &'a Clusters) -> Self {
        let problem = instance.problem;
        let classes = problem.classes().sorted_by_key(|&class| problem.by_vehicle_size(class)).collect();
        Self { instance, clusters, seeds: in_seed_order(instance), classes, sizes: FleetSizes::of(problem) }
    }

    /// Stops that are left when the vehicles or the budget run out are unassigned.
    pub fn build(&self, term: FleetTerm, left_out: Option<Node>, budget: &Budget) -> Solution {
        let mut state = State::new(self.instance.problem, &Solution::default());
        let mut waiting = self.seeds.iter().copied().filter(|&stop| Some(stop) != left_out).collect_vec();
        while !budget.is_spent()
            && let Some((slot, first)) = self.open_duty(&mut state, &waiting)
        {
            let mut seed = Some(first);
            while let Some(stop) = seed {
                self.grow(&mut state, slot, self.candidates(stop, &waiting), term);
                waiting.retain(|&stop| state.slot_of(stop).is_none());
                fill_long_trip(self.instance, &mut state, stop, &mut waiting, budget);
                let starts_a_trip = |&stop: &Node| state.try_insert(slot, stop, |at| at.own_trip);
                seed = waiting.iter().copied().take(params::SEED_TRIES).find(starts_a_trip);
            }
        }
        state.solution()
    }

    fn open_duty(&self, state: &mut State, waiting: &[Node]) -> Option<(Slot, Node)> {
        let (class, seed) = waiting.iter().find_map(|&stop| {
            let &(class, _) = self.instance.solo_costs(stop).iter().find(|&&(class, _)| state.has_spare(class))?;
            Some((class, stop))
        })?;
        let slot = state.open(class, seed);
        state.commit();
        Some((slot, seed))
    }

    /// The waiting stops near `seed` that share its cluster and can come before or after it.
    fn candidates(&self, seed: Node, waiting: &[Node]) -> Vec<Node> {
        let problem = self.instance.problem;
        let centre = problem.point(seed);
        let cluster = self.clusters.of(centre);
        let fits_in = |&stop: &Node| {
            let membership = self.clusters.memberships(problem.point(stop)).nth(cluster);
            stop != seed
                && membership >= Some(params::LEAST_MEMBERSHIP)
                && (problem.can_follow(seed, stop) || problem.can_follow(stop, seed))
        };
        let with_distance = waiting.iter().map(|&stop| (problem.point(stop).squared_distance(centre), stop));
        let nearest = with_distance.k_smallest_relaxed_by(params::NEAREST_LOOKED_AT, |a, b| a.0.total_cmp(&b.0));
        nearest.map(|(_, stop)| stop).filter(fits_in).take(params::CANDIDATES).collect()
    }

    /// Inserts, while any fits, the candidate of highest priority that saves most.
    fn grow(&self, state: &mut State, slot: Slot, mut candidates: Vec<Node>, term: FleetTerm) {
        let problem = self.instance.problem;
        loop {
            let present = state.duties()[slot].class();
            let is_step_up = |&class: &ClassId| state.has_spare(class) && problem.holds_more(class, present);
            let classes = [present].into_iter().chain(self.classes.iter().copied().filter(is_step_up)).collect_vec();
            // The smallest vehicle that can take a stop is the one that its criterion is worked out for.
            let mut choices = Vec::new();
            for class in classes {
                choices.extend(self.take_choices_on(state, slot, class, term, &mut candidates));
            }
            let priority = |choice: &Choice| Reverse(problem.by_priority(choice.stop));
            let best = choices.iter().max_by(|a, b| priority(a).cmp(&priority(b)).then(a.saving.total_cmp(&b.saving)));
            let Some(best) = best else { return };
            candidates = choices.iter().map(|choice| choice.stop).filter(|&stop| stop != best.stop).collect();
            state.change_class(slot, best.class);
            state.insert(slot, best.stop, best.placement);
            state.commit_if(state.total().is_feasible());
        }
    }

    /// Takes the stops that fit the duty on `class` out of `candidates`, and returns those that save anything.
    fn take_choices_on(
        &self,
        state: &mut State,
        slot: Slot,
        class: ClassId,
        term: FleetTerm,
        candidates: &mut Vec<Node>,
    ) -> Vec<Choice> {
        let (evaluator, duties) = state.split();
        let now = &duties[slot];
        if candidates.is_empty() || !evaluator.permits(class, now.nodes()) {
            return Vec::new();
        }
        let mut duty = Duty::empty(class);
        duty.copy_visits_from(now);
        evaluator.change_class(&mut duty, class);
        if !duty.evaluation().is_feasible() {
            return Vec::new();
        }
        let change_of_class = duty.evaluation().cost - now.evaluation().cost;
        let mut choices = Vec::new();
        candidates.retain(|&stop| {
            let best = evaluator.best_insertion(&duty, stop, Penalties::PROHIBITIVE, |at| !at.own_trip);
            let Some(Insertion { price, placement }) = best else { return true };
            let room = self.sizes.value_of_room(self.instance.problem, &duty, stop);
            let criterion = price + change_of_class - term.opportunity(room, class != now.class());
            let saving = self.instance.cheapest_solo(stop) - criterion;
            if saving >= Money::ZERO {
                choices.push(Choice { stop, class, placement, saving });
            }
            false
        });
        choices
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fleet_term_values_the_room_left_over_its_own_way() {
        let room = RoomValue { smallest_holding: Money(80.0), largest_within: Money(50.0) };
        let worth = |moves_up| {
            [FleetTerm::Acs, FleetTerm::Aoos, FleetTerm::Aros].map(|term| term.opportunity(room, moves_up).0)
        };
        assert_eq!([worth(true), worth(false)], [[0.0, 80.0, 50.0], [0.0, 80.0, 0.0]]);
    }
}
