//! The duties that a stop is tried in.

use crate::routing::Node;
use crate::search::state::{Slot, State};

const WORD: usize = u64::BITS as usize;

/// A set of slots, in the order added.
#[derive(Default)]
pub struct Nearby {
    slots: Vec<Slot>,
    /// A bit for each slot.
    members: Vec<u64>,
}

impl Nearby {
    #[inline]
    pub fn clear(&mut self, state: &State) {
        self.slots.clear();
        self.members.resize(state.duties().len().div_ceil(WORD), 0);
        self.members.iter_mut().for_each(|word| *word = 0);
    }

    /// The duties of `stops`. Their bits are gathered in a register, which takes neither a branch nor a store for each stop.
    #[inline]
    pub fn add_slots_of(&mut self, state: &State, stops: &[Node]) {
        for (index, members) in self.members.iter_mut().enumerate() {
            let bit = |&stop: &Node| {
                let slot = state.slot_or_beyond(stop);
                u64::from(slot / WORD == index) << (slot % WORD)
            };
            let mut new = stops.iter().map(bit).fold(0, |all, bit| all | bit) & !*members;
            *members |= new;
            while new != 0 {
                self.slots.push(index * WORD + new.trailing_zeros() as usize);
                new &= new - 1;
            }
        }
    }

    pub fn add_the_rest(&mut self, state: &State) {
        let is_new = |&slot: &Slot| self.members[slot / WORD] >> (slot % WORD) & 1 == 0;
        let in_use = |&slot: &Slot| !state.duties()[slot].is_empty();
        self.slots.extend((0..state.duties().len()).filter(is_new).filter(in_use));
        self.members.fill(u64::MAX);
    }

    #[inline]
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }
}
