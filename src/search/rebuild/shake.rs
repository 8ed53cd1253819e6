//! Structural moves made blindly before a rebuild, which then mends the damage. They change what no
//! single insertion would: the vehicle, the number of trips, whose tail is whose.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Rebuilder;
use crate::routing::{DEPOT, KindId, Node};
use crate::search::any_stop;
use crate::search::moves::{Move, Spot};
use crate::search::solution::Slot;

/// A tail is exchanged with that of one of this many nearest stops.
const PARTNERS: usize = 10;
/// A longer trip has no hope of being taken up by its neighbours in one step.
const LONGEST_DISSOLVED: usize = 30;

impl Rebuilder<'_, '_> {
    /// Returns whether the step should look at its vehicles again.
    pub(super) fn shake(&mut self, seed: Node) -> bool {
        let problem = self.terrain.problem;
        let Some(own) = Spot::of(&self.solution, seed) else { return false };
        let (mixed, reloads) = (problem.kinds().len() > 1, problem.allows_reloads());
        match self.rng.random_range(0..10) {
            0..3 if mixed => self.change_vehicle(own.slot, seed),
            3 if mixed || problem.is_timed() => self.branch_off(own.slot, seed),
            4..6 if reloads || mixed => {
                let other = Spot::of(&self.solution, any_stop(problem, &mut self.rng));
                self.make_any(other.into_iter().flat_map(|other| Move::of_trips(own, other)));
            }
            6 if reloads => self.reload_before(own.slot, seed),
            7 => self.dissolve_trip(seed),
            _ => {
                let near = self.terrain.nearest(seed, PARTNERS).choose(&mut self.rng);
                let near = near.and_then(|&near| Spot::of(&self.solution, near));
                self.make_any(near.into_iter().flat_map(|near| Move::of_structure(own, near)));
            }
        }
        self.relieve_touched();
        mixed && self.rng.random_bool(0.5)
    }

    /// Sheds what a move has overloaded. While rules may bend, that is half the time left to the ruin.
    pub(super) fn relieve_touched(&mut self) {
        if self.is_strict() || self.rng.random_bool(0.5) {
            for nth in 0..self.solution.touched().len() {
                self.shed(self.solution.touched()[nth]);
            }
        }
    }

    fn make_any(&mut self, moves: impl Iterator<Item = Move>) {
        if let Some(chosen) = moves.choose(&mut self.rng) {
            chosen.apply(&mut self.solution, &mut self.buffers);
        }
    }

    /// Takes a spare vehicle of another kind, or trades with a duty that has one.
    fn change_vehicle(&mut self, slot: Slot, seed: Node) {
        let problem = self.terrain.problem;
        let old = self.solution.duties()[slot].kind();
        let Some(new) = problem.kinds().filter(|&kind| kind != old && problem[seed].admits(kind)).choose(&mut self.rng)
        else {
            return;
        };
        if !self.solution.has_spare(new) {
            let users =
                self.solution.duties().iter().enumerate().filter(|(_, duty)| !duty.is_empty() && duty.kind() == new);
            let Some((other, _)) = users.choose(&mut self.rng) else { return };
            self.force_onto(other, old);
        }
        self.force_onto(slot, new);
        let gains_room = problem[new].spec.capacity.units > problem[old].spec.capacity.units;
        if gains_room && self.rng.random_bool(0.5) {
            let elsewhere = |&&near: &&Node| self.solution.home(near).is_some_and(|home| home != slot);
            if let Some(&near) = self.terrain.around(seed).iter().find(elsewhere) {
                self.dissolve_trip(near);
            }
        }
    }

    /// Refits a duty, removing the stops and the last trips that the new kind may not make.
    fn force_onto(&mut self, slot: Slot, kind: KindId) {
        let problem = self.terrain.problem;
        let duty = &self.solution.duties()[slot];
        let (length, too_many) = (duty.nodes().len(), duty.trips().get(problem[kind].spec.max_trips));
        let cut = too_many.map_or(length, |trip| trip.loads_at);
        for position in 1..length {
            if position > cut || !problem[self.solution.duties()[slot].nodes()[position]].admits(kind) {
                self.strike(slot, position..position + 1);
            }
        }
        self.close_gaps(None);
        self.solution.refit(slot, kind);
    }

    /// Hands the duty from `seed` on to a spare vehicle.
    fn branch_off(&mut self, slot: Slot, seed: Node) {
        let spare = self.terrain.problem.kinds().filter(|&kind| self.solution.has_spare(kind));
        let Some(kind) = spare.choose(&mut self.rng) else { return };
        let (duty, tail) = (&self.solution.duties()[slot], &mut self.buffers[0]);
        let position = duty.position_of(seed);
        tail.clear();
        tail.push(DEPOT);
        tail.extend_from_slice(&duty.nodes()[position..]);
        if self.solution.evaluator.permits(kind, tail) {
            tail.iter().for_each(|&node| self.solution.strike(node));
            self.solution.close_gaps(slot, None);
            let empty = self.solution.empty_slot();
            self.solution.rewrite(empty, kind, tail);
        }
    }

    fn reload_before(&mut self, slot: Slot, seed: Node) {
        let (duty, nodes) = (&self.solution.duties()[slot], &mut self.buffers[0]);
        let kind = duty.kind();
        duty.nodes().clone_into(nodes);
        nodes.insert(duty.position_of(seed), DEPOT);
        if self.solution.evaluator.permits(kind, nodes) {
            self.solution.rewrite(slot, kind, nodes);
        }
    }

    fn dissolve_trip(&mut self, stop: Node) {
        let Some(slot) = self.solution.home(stop) else { return };
        let duty = &self.solution.duties()[slot];
        let trip = duty.trip_at(duty.position_of(stop));
        if trip.returns_at - trip.loads_at <= LONGEST_DISSOLVED {
            self.strike(slot, trip.loads_at..trip.returns_at);
            self.close_gaps(None);
        }
    }

    /// Replaces the trip of `seed` by one that served it in a good earlier solution.
    pub(super) fn graft(&mut self, seed: Node) {
        let (Some(trip), Some(slot)) = (self.remembered.through(seed).choose(&mut self.rng), self.solution.home(seed))
        else {
            return;
        };
        let duty = &self.solution.duties()[slot];
        let (kind, old) = (duty.kind(), duty.trip_at(duty.position_of(seed)));
        if !trip.iter().all(|&stop| self.solution.home(stop).is_some() && self.terrain.problem[stop].admits(kind)) {
            return;
        }
        let is_kept = |node: &&Node| !trip.contains(node);
        let (head, tail) = (&duty.nodes()[..=old.loads_at], &duty.nodes()[old.returns_at..]);
        self.removed.extend(duty.nodes()[old.loads_at + 1..old.returns_at].iter().filter(is_kept));
        self.buffers[0].clear();
        self.buffers[0].extend(head.iter().filter(is_kept).chain(trip.iter()).chain(tail.iter().filter(is_kept)));
        for &stop in trip.iter() {
            self.ruined.extend(self.solution.home(stop).filter(|home| *home != slot && !self.ruined.contains(home)));
            self.solution.strike(stop);
        }
        self.close_gaps(None);
        self.solution.rewrite(slot, kind, &self.buffers[0]);
    }
}
