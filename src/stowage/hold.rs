//! What a given loading makes the driver do.

use smallvec::{SmallVec, smallvec};

use crate::model::{Quantity, Trip, VehicleSpec};

type ByLane<T> = SmallVec<[T; 8]>;

/// A trip's goods and the room for them.
#[derive(Clone, Debug)]
pub struct Hold {
    pub lanes: usize,
    pub lane_size: Quantity,
    /// By call.
    pub fulls: Vec<Quantity>,
    pub empties: Vec<Quantity>,
}

/// How much of each call's fulls is in each lane.
#[derive(Clone, Debug)]
pub struct Packing {
    lanes: usize,
    cells: Vec<Quantity>,
    totals: ByLane<Quantity>,
}

/// What to do at one stop, in this order. Each list holds lanes and quantities.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Handling {
    /// Empties in the way.
    pub aside: Vec<(usize, Quantity)>,
    pub take: Vec<(usize, Quantity)>,
    /// Those moved aside, and the customer's.
    pub stow: Vec<(usize, Quantity)>,
}

#[derive(Clone, Copy)]
enum Act {
    Aside,
    Take,
    Stow,
}

impl Packing {
    pub fn empty(hold: &Hold) -> Self {
        Self {
            lanes: hold.lanes,
            cells: vec![Quantity::ZERO; hold.lanes * hold.fulls.len()],
            totals: smallvec![Quantity::ZERO; hold.lanes],
        }
    }

    pub fn of(&self, call: usize, lane: usize) -> Quantity {
        self.cells[call * self.lanes + lane]
    }

    pub fn room(&self, hold: &Hold, lane: usize) -> Quantity {
        hold.lane_size - self.totals[lane]
    }

    pub fn add(&mut self, call: usize, lane: usize, quantity: Quantity) {
        self.cells[call * self.lanes + lane] += quantity;
        self.totals[lane] += quantity;
    }

    pub fn shift(&mut self, call: usize, from: usize, to: usize, quantity: Quantity) {
        self.add(call, from, Quantity::ZERO - quantity);
        self.add(call, to, quantity);
    }

    /// Into how many lots the calls' goods are divided.
    pub fn lots(&self) -> usize {
        self.cells.iter().filter(|&&cell| cell > Quantity::ZERO).count()
    }

    /// The first call from `call` on that takes from `lane`; `usize::MAX` if none does.
    fn next_opening(&self, lane: usize, call: usize) -> usize {
        (call..self.cells.len() / self.lanes).find(|&call| self.of(call, lane) > Quantity::ZERO).unwrap_or(usize::MAX)
    }
}

impl Hold {
    pub fn new(trip: &Trip, spec: &VehicleSpec) -> Self {
        let whole_units = (spec.capacity.units().0 as u64).div_ceil(spec.rows as u64 * Quantity::ONE.0 as u64);
        Self {
            lanes: spec.rows,
            lane_size: Quantity(whole_units as i64 * Quantity::ONE.0),
            fulls: trip.calls.iter().map(|call| call.delivered().units()).collect(),
            empties: trip.calls.iter().map(|call| call.collected().units()).collect(),
        }
    }

    pub fn moved(&self, packing: &Packing) -> Quantity {
        let mut moved = Quantity::ZERO;
        self.drive(packing, |_, act, _, quantity| {
            moved += if matches!(act, Act::Aside) { quantity } else { Quantity::ZERO }
        });
        moved
    }

    pub fn handling(&self, packing: &Packing) -> Vec<Handling> {
        let mut handling = vec![Handling::default(); self.fulls.len()];
        self.drive(packing, |call, act, lane, quantity| {
            let Handling { aside, take, stow } = &mut handling[call];
            let list = match act {
                Act::Aside => aside,
                Act::Take => take,
                Act::Stow => stow,
            };
            list.extend((quantity > Quantity::ZERO).then_some((lane, quantity)));
        });
        handling
    }

    /// Empties always go to the lane that stays shut longest. As with a cache, no other choice moves fewer.
    fn drive(&self, packing: &Packing, mut tell: impl FnMut(usize, Act, usize, Quantity)) {
        let mut room: ByLane<_> = (0..self.lanes).map(|lane| packing.room(self, lane)).collect();
        let mut opens: ByLane<_> = (0..self.lanes).map(|lane| packing.next_opening(lane, 0)).collect();
        let mut stowed: ByLane<_> = smallvec![Quantity::ZERO; self.lanes];
        for (call, mut in_hand) in self.empties.iter().copied().enumerate() {
            for lane in 0..self.lanes {
                if opens[lane] == call {
                    let (aside, taken) = (std::mem::take(&mut stowed[lane]), packing.of(call, lane));
                    tell(call, Act::Aside, lane, aside);
                    tell(call, Act::Take, lane, taken);
                    in_hand += aside;
                    room[lane] += aside + taken;
                    opens[lane] = packing.next_opening(lane, call + 1);
                }
            }
            while in_hand > Quantity::ZERO {
                let with_room = (0..self.lanes).rev().filter(|&lane| room[lane] > Quantity::ZERO);
                let Some(lane) = with_room.max_by_key(|&lane| (opens[lane], room[lane] >= in_hand)) else { break };
                let quantity = in_hand.min(room[lane]);
                tell(call, Act::Stow, lane, quantity);
                (in_hand, room[lane], stowed[lane]) =
                    (in_hand - quantity, room[lane] - quantity, stowed[lane] + quantity);
            }
        }
    }
}
