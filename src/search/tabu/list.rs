//! What a tabu search may not do for now.

use smallvec::SmallVec;

use crate::routing::{ClassId, DEPOT, Duty, Node};
use crate::search::state::moves::{Move, Stretch};

/// Two traits that share a place only forbid a little too much.
const BITS: u32 = 14;

/// Something that a move brings about or undoes.
#[derive(Clone, Copy)]
pub enum Trait {
    Leg([Node; 2]),
    /// A stop that begins a duty, on a class of vehicle.
    Carried(Node, ClassId),
}

pub type Traits = SmallVec<[Trait; 4]>;

impl Trait {
    fn place(self) -> usize {
        let key = match self {
            Self::Leg([a, b]) => u64::from(a.min(b).0) << 32 | u64::from(a.max(b).0),
            Self::Carried(stop, class) => !(u64::from(stop.0) << 32 | class.0 as u64),
        };
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - BITS)) as usize
    }

    pub fn brought_by(made: Move, duties: &[Duty]) -> Traits {
        if let Move::ChangeClass(slot, class) = made {
            return [Self::Carried(duties[slot].nodes()[1], class)].into_iter().collect();
        }
        let (first, second) = made.outcome(duties);
        let undone = Self::undone_by(made, duties);
        let proposals = [&first].into_iter().chain(&second);
        let legs =
            proposals.flat_map(|(_, proposal)| proposal.joints()).filter(|&leg| leg != [DEPOT; 2]).map(Self::Leg);
        let mut brought: Traits = legs.filter(|leg| undone.iter().all(|old| old.place() != leg.place())).collect();
        if brought.is_empty() {
            // Whole trips have changed places, or one has turned round.
            brought.extend(first.1.first_stop().map(|stop| Self::Carried(stop, first.1.class)));
        }
        brought
    }

    pub fn undone_by(made: Move, duties: &[Duty]) -> Traits {
        let ends = |Stretch { slot, start, end }| {
            let nodes = duties[slot].nodes();
            [start, end].map(|at| Self::Leg([nodes[at - 1], nodes.get(at).copied().unwrap_or(DEPOT)]))
        };
        match made {
            Move::ChangeClass(slot, _) => {
                [Self::Carried(duties[slot].nodes()[1], duties[slot].class())].into_iter().collect()
            }
            Move::Exchange(a, b) | Move::Cross(a, b) => ends(a).into_iter().chain(ends(b)).collect(),
            Move::Reverse(stretch) | Move::Branch(stretch, _) => ends(stretch).into_iter().collect(),
        }
    }
}

pub struct TabuList {
    /// By a trait's place, the iteration at which it is free again.
    free_at: Vec<u32>,
    now: u32,
}

impl Default for TabuList {
    fn default() -> Self {
        Self { free_at: vec![0; 1 << BITS], now: 0 }
    }
}

impl TabuList {
    pub fn next_iteration(&mut self) {
        self.now = self.now.saturating_add(1);
    }

    pub fn forbid(&mut self, traits: &[Trait], tenure: u32) {
        traits.iter().for_each(|forbidden| self.free_at[forbidden.place()] = self.now.saturating_add(tenure));
    }

    /// A move is tabu if all that it brings about is.
    pub fn forbids(&self, candidate: Move, duties: &[Duty]) -> bool {
        Trait::brought_by(candidate, duties).iter().all(|brought| self.free_at[brought.place()] > self.now)
    }
}
