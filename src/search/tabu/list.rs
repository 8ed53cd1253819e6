//! What a tabu search may not do for now.

use smallvec::{SmallVec, smallvec};

use crate::routing::{ClassId, Duty, Node};
use crate::search::params::tabu as params;
use crate::search::state::moves::Move;
use crate::search::state::spot::Stretch;

/// A feature of a solution that a move adds or removes.
#[derive(Clone, Copy)]
pub enum Attribute {
    /// In either direction.
    Leg([Node; 2]),
    /// A stop that begins a duty, on a class of vehicle.
    FirstStop(Node, ClassId),
}

pub type Attributes = SmallVec<[Attribute; 4]>;

impl Attribute {
    /// Its entry in the list, by Fibonacci hashing. Two that share one only forbid a little too much.
    fn entry(self) -> usize {
        let pair = |high: usize, low: usize| (high as u64) << 32 | low as u64;
        let key = match self {
            Self::Leg([a, b]) => pair(a.index().min(b.index()), a.index().max(b.index())),
            Self::FirstStop(stop, class) => !pair(stop.index(), class.0),
        };
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - params::LIST_BITS)) as usize
    }

    pub fn added_by(made: Move, duties: &[Duty]) -> Attributes {
        if let Move::ChangeClass(slot, class) = made {
            return smallvec![Self::FirstStop(duties[slot].nodes()[1], class)];
        }
        let (first, second) = made.proposals(duties);
        let removed = Self::removed_by(made, duties);
        let legs = [&first].into_iter().chain(&second).flat_map(|(_, proposal)| proposal.new_legs());
        let legs = legs.filter(|ends| ends.iter().any(|node| node.is_stop())).map(Self::Leg);
        let mut added: Attributes = legs.filter(|leg| removed.iter().all(|old| old.entry() != leg.entry())).collect();
        if added.is_empty() {
            // Whole trips have changed places, or one has turned round.
            let (_, proposal) = first;
            added.extend(proposal.first_stop().map(|stop| Self::FirstStop(stop, proposal.class)));
        }
        added
    }

    pub fn removed_by(made: Move, duties: &[Duty]) -> Attributes {
        let legs_around = |Stretch { slot, start, end }| {
            let nodes = duties[slot].nodes();
            [start, end].map(|at| Self::Leg([nodes[at - 1], nodes[at.min(nodes.len() - 1)]]))
        };
        match made {
            Move::ChangeClass(slot, _) => smallvec![Self::FirstStop(duties[slot].nodes()[1], duties[slot].class())],
            Move::Exchange(a, b) | Move::Cross(a, b) => legs_around(a).into_iter().chain(legs_around(b)).collect(),
            Move::Swap(both) => both.into_iter().flat_map(|swapped| legs_around(swapped.given())).collect(),
            Move::Reverse(stretch) | Move::Branch(stretch, _) => legs_around(stretch).into_iter().collect(),
        }
    }
}

pub struct TabuList {
    /// By an attribute's entry, the iteration at which it is free again.
    free_at: Vec<u32>,
    now: u32,
}

impl Default for TabuList {
    fn default() -> Self {
        Self { free_at: vec![0; 1 << params::LIST_BITS], now: 0 }
    }
}

impl TabuList {
    pub fn next_iteration(&mut self) {
        self.now = self.now.saturating_add(1);
    }

    pub fn forbid(&mut self, attributes: &[Attribute], tenure: u32) {
        for attribute in attributes {
            self.free_at[attribute.entry()] = self.now.saturating_add(tenure);
        }
    }

    /// A move is tabu if all that it adds is.
    pub fn forbids(&self, candidate: Move, duties: &[Duty]) -> bool {
        Attribute::added_by(candidate, duties).iter().all(|added| self.free_at[added.entry()] > self.now)
    }
}
