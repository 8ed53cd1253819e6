//! The duties that a stop is tried in.

use wide::f32x4;

use crate::routing::{FreeUnits, Node};
use crate::search::state::{Slot, State};

const WORD: usize = u64::BITS as usize;

/// A set of slots, in the order added.
#[derive(Default)]
pub struct Nearby {
    slots: Vec<Slot>,
    /// A bit for each slot that has room for the stop, and is not yet in the set.
    open: Vec<u64>,
}

impl Nearby {
    /// Begins a set for a stop that needs so much room. Returns how many duties have it. No other is ever added.
    #[inline]
    pub fn clear(&mut self, state: &State, needed: FreeUnits) -> usize {
        let have_room = |rooms: &[FreeUnits]| {
            let (fours, rest) = rooms.as_chunks();
            let last = rest.iter().rev().fold(0, |bits, &room| bits << 1 | u64::from(room >= needed));
            let of_four =
                |&four: &[FreeUnits; 4]| u64::from(f32x4::new(four).simd_ge(f32x4::splat(needed)).to_bitmask());
            fours.iter().rev().fold(last, |bits, four| bits << 4 | of_four(four))
        };
        self.slots.clear();
        self.open.clear();
        self.open.extend(state.rooms().chunks(WORD).map(have_room));
        self.open.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The duties of `stops`. Their bits are gathered in a register, which takes neither a branch nor a store for each stop.
    #[inline]
    pub fn add_slots_of(&mut self, state: &State, stops: &[Node]) {
        for index in 0..self.open.len() {
            let bit = |&stop: &Node| {
                let slot = state.slot_or_beyond(stop);
                u64::from(slot / WORD == index) << (slot % WORD)
            };
            if self.open[index] != 0 {
                self.add(index, stops.iter().map(bit).fold(0, |all, bit| all | bit));
            }
        }
    }

    #[inline]
    pub fn add_the_rest(&mut self) {
        (0..self.open.len()).for_each(|index| self.add(index, u64::MAX));
    }

    #[inline]
    fn add(&mut self, index: usize, bits: u64) {
        let mut new = bits & self.open[index];
        self.open[index] &= !new;
        while new != 0 {
            self.slots.push(index * WORD + new.trailing_zeros() as usize);
            new &= new - 1;
        }
    }

    #[inline]
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }
}
