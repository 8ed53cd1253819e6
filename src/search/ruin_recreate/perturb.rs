//! Structural moves made blindly before a rebuild, which then mends the damage. They change what no
//! single insertion would: the vehicle, the number of trips, whose tail is whose.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::RuinRecreate;
use crate::routing::{ClassId, DEPOT, Node};
use crate::search::any_stop;
use crate::search::state::Slot;
use crate::search::state::moves::{Move, Spot};

/// A tail is exchanged with that of one of this many nearest stops.
const PARTNERS: usize = 10;
/// A longer trip has no hope of being taken up by its neighbours in one step.
const LONGEST_DISSOLVED: usize = 30;

impl RuinRecreate<'_, '_> {
    /// Returns whether the step should look at its vehicles again.
    pub(super) fn shake(&mut self, seed: Node) -> bool {
        let problem = self.instance.problem;
        let Some(own) = Spot::of(&self.state, seed) else { return false };
        let (mixed, reloads) = (problem.classes().len() > 1, problem.allows_reloads());
        match self.rng.random_range(0..10) {
            0..3 if mixed => self.change_vehicle(own.slot, seed),
            3 if mixed || problem.is_timed() => self.branch_off(own.slot, seed),
            4..6 if reloads || mixed => {
                let other = Spot::of(&self.state, any_stop(problem, &mut self.rng));
                self.make_any(other.into_iter().flat_map(|other| Move::of_trips(own, other)));
            }
            6 if reloads => self.reload_before(own.slot, seed),
            7 => self.dissolve_trip(seed),
            _ => {
                let near = self.instance.nearest(seed, PARTNERS).choose(&mut self.rng);
                let near = near.and_then(|&near| Spot::of(&self.state, near));
                self.make_any(near.into_iter().flat_map(|near| Move::of_structure(own, near)));
            }
        }
        self.relieve_touched();
        mixed && self.rng.random_bool(0.5)
    }

    /// Sheds what a move has overloaded. While rules may bend, that is half the time left to the ruin.
    pub(super) fn relieve_touched(&mut self) {
        if self.is_strict() || self.rng.random_bool(0.5) {
            for nth in 0..self.state.touched().len() {
                self.shed(self.state.touched()[nth]);
            }
        }
    }

    fn make_any(&mut self, moves: impl Iterator<Item = Move>) {
        if let Some(chosen) = moves.choose(&mut self.rng) {
            chosen.apply(&mut self.state, &mut self.buffers);
        }
    }

    /// Takes a spare vehicle of another class, or trades with a duty that has one.
    fn change_vehicle(&mut self, slot: Slot, seed: Node) {
        let problem = self.instance.problem;
        let old = self.state.duties()[slot].class();
        let Some(new) =
            problem.classes().filter(|&class| class != old && problem[seed].admits(class)).choose(&mut self.rng)
        else {
            return;
        };
        if !self.state.has_spare(new) {
            let users =
                self.state.duties().iter().enumerate().filter(|(_, duty)| !duty.is_empty() && duty.class() == new);
            let Some((other, _)) = users.choose(&mut self.rng) else { return };
            self.force_onto(other, old);
        }
        self.force_onto(slot, new);
        let gains_room = problem[new].spec.capacity.units > problem[old].spec.capacity.units;
        if gains_room && self.rng.random_bool(0.5) {
            let elsewhere = |&&near: &&Node| self.state.home(near).is_some_and(|home| home != slot);
            if let Some(&near) = self.instance.around(seed).iter().find(elsewhere) {
                self.dissolve_trip(near);
            }
        }
    }

    /// Refits a duty, removing the stops and the last trips that the new class may not make.
    fn force_onto(&mut self, slot: Slot, class: ClassId) {
        let problem = self.instance.problem;
        let duty = &self.state.duties()[slot];
        let (length, too_many) = (duty.nodes().len(), duty.trips().get(problem[class].spec.max_trips));
        let cut = too_many.map_or(length, |trip| trip.loads_at);
        for position in 1..length {
            if position > cut || !problem[self.state.duties()[slot].nodes()[position]].admits(class) {
                self.strike(slot, position..position + 1);
            }
        }
        self.close_gaps(None);
        self.state.change_class(slot, class);
    }

    /// Hands the duty from `seed` on to a spare vehicle.
    fn branch_off(&mut self, slot: Slot, seed: Node) {
        let spare = self.instance.problem.classes().filter(|&class| self.state.has_spare(class));
        let Some(class) = spare.choose(&mut self.rng) else { return };
        let (duty, tail) = (&self.state.duties()[slot], &mut self.buffers[0]);
        let position = duty.position_of(seed);
        tail.clear();
        tail.push(DEPOT);
        tail.extend_from_slice(&duty.nodes()[position..]);
        if self.state.evaluator.permits(class, tail) {
            tail.iter().for_each(|&node| self.state.strike(node));
            self.state.close_gaps(slot, None);
            let empty = self.state.empty_slot();
            self.state.rewrite(empty, class, tail);
        }
    }

    fn reload_before(&mut self, slot: Slot, seed: Node) {
        let (duty, nodes) = (&self.state.duties()[slot], &mut self.buffers[0]);
        let class = duty.class();
        duty.nodes().clone_into(nodes);
        nodes.insert(duty.position_of(seed), DEPOT);
        if self.state.evaluator.permits(class, nodes) {
            self.state.rewrite(slot, class, nodes);
        }
    }

    fn dissolve_trip(&mut self, stop: Node) {
        let Some(slot) = self.state.home(stop) else { return };
        let duty = &self.state.duties()[slot];
        let trip = duty.trip_at(duty.position_of(stop));
        if trip.returns_at - trip.loads_at <= LONGEST_DISSOLVED {
            self.strike(slot, trip.loads_at..trip.returns_at);
            self.close_gaps(None);
        }
    }

    /// Replaces the trip of `seed` by one that served it in a good earlier solution.
    pub(super) fn graft(&mut self, seed: Node) {
        let (Some(trip), Some(slot)) = (self.remembered.through(seed).choose(&mut self.rng), self.state.home(seed))
        else {
            return;
        };
        let duty = &self.state.duties()[slot];
        let (class, old) = (duty.class(), duty.trip_at(duty.position_of(seed)));
        if !trip.iter().all(|&stop| self.state.home(stop).is_some() && self.instance.problem[stop].admits(class)) {
            return;
        }
        let is_kept = |node: &&Node| !trip.contains(node);
        let (head, tail) = (&duty.nodes()[..=old.loads_at], &duty.nodes()[old.returns_at..]);
        self.removed.extend(duty.nodes()[old.loads_at + 1..old.returns_at].iter().filter(is_kept));
        self.buffers[0].clear();
        self.buffers[0].extend(head.iter().filter(is_kept).chain(trip.iter()).chain(tail.iter().filter(is_kept)));
        for &stop in trip.iter() {
            self.ruined.extend(self.state.home(stop).filter(|home| *home != slot && !self.ruined.contains(home)));
            self.state.strike(stop);
        }
        self.close_gaps(None);
        self.state.rewrite(slot, class, &self.buffers[0]);
    }
}
