//! Structural moves made blindly at the start of a step, whose ruin and recreate then repairs the damage.
//! They change what no single insertion would: a duty's vehicle, its number of trips, or its tail.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::{FleetPolicy, RuinRecreate};
use crate::metaheuristic::pick_weighted;
use crate::routing::{ClassId, DEPOT, Duty, Node};
use crate::search::params::perturb as params;
use crate::search::state::Slot;
use crate::search::state::moves::Move;
use crate::search::state::spot::Spot;

#[derive(Clone, Copy)]
enum Perturbation {
    ChangeClass,
    BranchOff,
    MoveTrips,
    AddReload,
    DissolveTrip,
    ExchangeTails,
}

const PERTURBATIONS: [(Perturbation, u32); 6] = [
    (Perturbation::ChangeClass, params::CHANGE_CLASS),
    (Perturbation::BranchOff, params::BRANCH_OFF),
    (Perturbation::MoveTrips, params::MOVE_TRIPS),
    (Perturbation::AddReload, params::ADD_RELOAD),
    (Perturbation::DissolveTrip, params::DISSOLVE_TRIP),
    (Perturbation::ExchangeTails, params::EXCHANGE_TAILS),
];

impl RuinRecreate<'_, '_> {
    /// Returns the policy for the rest of the step.
    pub(super) fn perturb(&mut self, seed: Node, policy: FleetPolicy) -> FleetPolicy {
        let (instance, problem) = (self.instance, self.instance.problem);
        let Some(own) = Spot::of(&self.state, seed) else { return policy };
        let (is_mixed, reloads) = (problem.has_mixed_fleet(), problem.allows_reloads());
        match pick_weighted(&PERTURBATIONS, &mut self.rng) {
            Perturbation::ChangeClass if is_mixed => self.take_other_class(own.slot, seed),
            Perturbation::BranchOff if is_mixed || problem.is_timed() => self.branch_off(own.slot, seed),
            Perturbation::MoveTrips if is_mixed || reloads => {
                let other = Spot::of(&self.state, instance.random_stop(&mut self.rng));
                self.make_any(other.into_iter().flat_map(|other| Move::of_trips(own, other)));
            }
            Perturbation::AddReload if reloads => self.reload_before(own.slot, seed),
            Perturbation::DissolveTrip => self.dissolve_trip(seed),
            _ => {
                let near = instance.neighbours.nearest(seed, params::PARTNERS).choose(&mut self.rng);
                let near = near.and_then(|&near| Spot::of(&self.state, near));
                self.make_any(near.into_iter().flat_map(|near| Move::of_tails(own, near)));
            }
        }
        self.remove_overload_of_move();
        if is_mixed && self.rng.random_bool(params::CLASS_CHANGE_CHANCE) { FleetPolicy::ChangeClasses } else { policy }
    }

    pub(super) fn remove_overload_of_move(&mut self) {
        if self.is_strict() || self.rng.random_bool(params::REMOVE_OVERLOAD_CHANCE) {
            for nth in 0..self.state.touched().len() {
                self.remove_overload(self.state.touched()[nth]);
            }
        }
    }

    fn make_any(&mut self, moves: impl Iterator<Item = Move>) {
        if let Some(chosen) = moves.choose(&mut self.rng) {
            chosen.apply(&mut self.state, &mut self.buffers);
        }
    }

    /// Takes a spare vehicle of another class, or trades with a duty that has one.
    fn take_other_class(&mut self, slot: Slot, seed: Node) {
        let problem = self.instance.problem;
        let old = self.state.duties()[slot].class();
        let others = problem.classes().filter(|&class| class != old && problem.admits(seed, class));
        let Some(new) = others.choose(&mut self.rng) else { return };
        if !self.state.has_spare(new) {
            let has_new = |(_, duty): &(Slot, &Duty)| !duty.is_empty() && duty.class() == new;
            let users = self.state.duties().iter().enumerate().filter(has_new);
            let Some((other, _)) = users.choose(&mut self.rng) else { return };
            self.force_class(other, old);
        }
        self.force_class(slot, new);
        let gains_room = problem.by_vehicle_size(new) > problem.by_vehicle_size(old);
        if gains_room && self.rng.random_bool(params::DISSOLVE_FOR_ROOM_CHANCE) {
            let is_elsewhere = |&&near: &&Node| self.state.slot_of(near).is_some_and(|other| other != slot);
            if let Some(&near) = self.instance.neighbours.around(seed).iter().find(is_elsewhere) {
                self.dissolve_trip(near);
            }
        }
    }

    /// Changes a duty's class, and removes the stops that the new class cannot keep.
    fn force_class(&mut self, slot: Slot, class: ClassId) {
        for position in self.instance.problem.barred_positions(self.state.duties()[slot].nodes(), class) {
            self.mark_removed(slot, position..position + 1);
        }
        self.drop_marked(None);
        self.state.change_class(slot, class);
    }

    /// Hands the duty from `seed` on to a spare vehicle.
    fn branch_off(&mut self, slot: Slot, seed: Node) {
        let spare = self.instance.problem.classes().filter(|&class| self.state.has_spare(class));
        let Some(class) = spare.choose(&mut self.rng) else { return };
        let (duty, tail) = (&self.state.duties()[slot], &mut self.buffers[0]);
        tail.clear();
        tail.push(DEPOT);
        tail.extend_from_slice(&duty.nodes()[duty.position_of(seed)..]);
        if self.state.evaluator().permits(class, tail) {
            for &node in tail.iter() {
                self.state.mark_removed(node);
            }
            self.state.drop_marked(slot, None);
            let empty = self.state.empty_slot();
            self.state.rewrite(empty, class, tail);
        }
    }

    fn reload_before(&mut self, slot: Slot, seed: Node) {
        let (duty, nodes) = (&self.state.duties()[slot], &mut self.buffers[0]);
        let class = duty.class();
        duty.nodes().clone_into(nodes);
        nodes.insert(duty.position_of(seed), DEPOT);
        if self.state.evaluator().permits(class, nodes) {
            self.state.rewrite(slot, class, nodes);
        }
    }

    fn dissolve_trip(&mut self, stop: Node) {
        let Some(slot) = self.state.slot_of(stop) else { return };
        let duty = &self.state.duties()[slot];
        let trip = duty.trip_at(duty.position_of(stop));
        if trip.returns_at - trip.loads_at <= params::LONGEST_DISSOLVED {
            self.mark_removed(slot, trip.stop_positions());
            self.drop_marked(None);
        }
    }

    /// Replaces the trip of `seed` by one that served it in a good earlier solution.
    pub(super) fn inject_elite_trip(&mut self, seed: Node) {
        let elite = self.elite_trips.and_then(|trips| trips.through(seed).choose(&mut self.rng));
        let (Some(elite), Some(slot)) = (elite, self.state.slot_of(seed)) else { return };
        let duty = &self.state.duties()[slot];
        let (class, old) = (duty.class(), duty.trip_at(duty.position_of(seed)));
        if !elite.iter().all(|&stop| self.state.slot_of(stop).is_some() && self.instance.problem.admits(stop, class)) {
            return;
        }
        // The old trip's other stops are put back later. The elite trip's stops leave wherever they are.
        let is_other = |node: &&Node| !elite.contains(node);
        self.removed.extend(duty.nodes()[old.stop_positions()].iter().filter(is_other));
        let (head, tail) = (&duty.nodes()[..=old.loads_at], &duty.nodes()[old.returns_at..]);
        self.buffers[0].clear();
        self.buffers[0].extend(head.iter().filter(is_other).chain(elite.iter()).chain(tail.iter().filter(is_other)));
        for &stop in elite.iter() {
            let other_duty = self.state.slot_of(stop).filter(|other| *other != slot && !self.ruined.contains(other));
            self.ruined.extend(other_duty);
            self.state.mark_removed(stop);
        }
        self.drop_marked(None);
        self.state.rewrite(slot, class, &self.buffers[0]);
    }
}
