//! Choosing the lanes for the fulls: fewest units moved, then fewest divided lots.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::hold::{Hold, Packing};
use crate::model::Quantity;

/// A trip has all its loadings tried if they are at most this many times its tries; most of them do not fit.
const ENUMERATED_PER_TRY: usize = 5;
const TRIES_PER_LOT: usize = 60;

fn merit(hold: &Hold, packing: &Packing) -> (Quantity, usize) {
    (hold.moved(packing), packing.lots())
}

/// Reverse order of delivery, each lane filled before the next is begun.
pub fn plain(hold: &Hold) -> Packing {
    let mut packing = Packing::empty(hold);
    for (call, mut left) in hold.fulls.iter().copied().enumerate().rev() {
        for lane in 0..hold.lanes {
            let quantity = left.min(packing.room(hold, lane));
            packing.add(call, lane, quantity);
            left -= quantity;
        }
    }
    packing
}

/// The same trip and effort always get the same answer.
pub fn best(hold: &Hold, Effort(tries): Effort) -> Packing {
    let mut best = Best { merit: (Quantity::UNLIMITED, 0), packing: plain(hold) };
    best.offer(hold, &plain(hold));
    best.offer(hold, &around(hold, Packing::empty(hold)));
    let is_perfect = best.merit == (Quantity::ZERO, hold.fulls.iter().filter(|&&fulls| fulls > Quantity::ZERO).count());
    if hold.lanes > 1 && !is_perfect {
        if whole_loadings(hold) <= (ENUMERATED_PER_TRY * tries) as f64 {
            enumerate(hold, &mut Packing::empty(hold), (0, 0), hold.fulls[0], &mut best);
        } else {
            anneal(hold, tries, &mut best);
        }
    }
    best.packing
}

/// Completes `packing`, last call first, in whichever lane is best so far.
pub fn around(hold: &Hold, mut packing: Packing) -> Packing {
    for call in (0..hold.fulls.len()).rev() {
        let mut left = hold.fulls[call] - (0..hold.lanes).map(|lane| packing.of(call, lane)).sum();
        while left > Quantity::ZERO {
            let with = |lane: usize| {
                let (mut packing, quantity) = (packing.clone(), left.min(packing.room(hold, lane)));
                packing.add(call, lane, quantity);
                (quantity > Quantity::ZERO).then(|| ((left - quantity, merit(hold, &packing)), packing))
            };
            let Some(((rest, _), better)) = (0..hold.lanes).filter_map(with).min_by_key(|&(rank, _)| rank) else {
                break;
            };
            (left, packing) = (rest, better);
        }
    }
    packing
}

struct Best {
    merit: (Quantity, usize),
    packing: Packing,
}

impl Best {
    fn offer(&mut self, hold: &Hold, packing: &Packing) -> (Quantity, usize) {
        let merit = merit(hold, packing);
        if merit < self.merit {
            (self.merit, self.packing) = (merit, packing.clone());
        }
        merit
    }
}

/// The ways to share whole units among the lanes; infinite if some quantity is not whole.
fn whole_loadings(hold: &Hold) -> f64 {
    let ways =
        |fulls: &Quantity| (1..hold.lanes).map(|lane| (fulls.to_units() + lane as f64) / lane as f64).product::<f64>();
    if hold.fulls.iter().all(|fulls| fulls.is_whole()) { hold.fulls.iter().map(ways).product() } else { f64::INFINITY }
}

fn enumerate(hold: &Hold, packing: &mut Packing, (call, lane): (usize, usize), left: Quantity, best: &mut Best) {
    if left == Quantity::ZERO {
        match (call + 1..hold.fulls.len()).find(|&next| hold.fulls[next] > Quantity::ZERO) {
            Some(next) => enumerate(hold, packing, (next, 0), hold.fulls[next], best),
            None => _ = best.offer(hold, packing),
        }
        return;
    }
    let least = if lane + 1 == hold.lanes { left } else { Quantity::ZERO };
    for quantity in (least.0..=left.min(packing.room(hold, lane)).0).step_by(Quantity::ONE.0 as usize).map(Quantity) {
        packing.add(call, lane, quantity);
        enumerate(hold, packing, (call, lane + 1), left - quantity, best);
        packing.add(call, lane, Quantity::ZERO - quantity);
    }
}

fn anneal(hold: &Hold, tries: usize, best: &mut Best) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let tries = tries.min(TRIES_PER_LOT * hold.fulls.len() * hold.lanes);
    let typical = hold.empties.iter().map(|empties| empties.0 as f64).sum::<f64>() / hold.empties.len() as f64 + 1.0;
    let energy = |(moved, lots): (Quantity, usize)| moved.0 as f64 / typical + 0.03 * lots as f64;
    let (mut packing, mut present) = (best.packing.clone(), energy(best.merit));
    let mut shifts = Vec::new();
    for done in 0..tries {
        shifts.clear();
        if propose(hold, &mut packing, &mut shifts, rng) {
            let temperature = 0.5 * (1.0 - done as f64 / tries as f64).powi(2);
            let proposed = energy(best.offer(hold, &packing));
            if proposed <= present - temperature * rng.random::<f64>().ln() {
                present = proposed;
                continue;
            }
        }
        shifts.iter().for_each(|&(call, from, to, quantity)| packing.shift(call, to, from, quantity));
    }
}

/// Moves a lot, or part of it, to another lane, and others back until that lane holds it. Returns whether it does.
fn propose(
    hold: &Hold,
    packing: &mut Packing,
    shifts: &mut Vec<(usize, usize, usize, Quantity)>,
    rng: &mut Xoshiro256PlusPlus,
) -> bool {
    let calls = hold.fulls.len();
    let (call, offset) = (rng.random_range(0..calls), rng.random_range(0..hold.lanes));
    let Some(from) =
        (0..hold.lanes).map(|lane| (lane + offset) % hold.lanes).find(|&lane| packing.of(call, lane) > Quantity::ZERO)
    else {
        return false;
    };
    let (to, lot) = ((from + rng.random_range(1..hold.lanes)) % hold.lanes, packing.of(call, from));
    let grain = if hold.fulls[call].is_whole() { Quantity::ONE.0 } else { 1 };
    let quantity = match rng.random_range(0..8) {
        0 => Quantity((rng.random_range(1..=lot.0) / grain * grain).max(grain)).min(lot),
        1 => lot.min(packing.room(hold, to)),
        _ => lot,
    };
    let mut shift = |packing: &mut Packing, call, from, to, quantity| {
        packing.shift(call, from, to, quantity);
        shifts.push((call, from, to, quantity));
    };
    shift(packing, call, from, to, quantity);
    let (first, mut exchange, whole_lots) = (rng.random_range(0..calls), rng.random_bool(0.3), rng.random_bool(0.7));
    for other in (0..calls).map(|other| (other + first) % calls).filter(|&other| other != call) {
        let (excess, lot) = (Quantity::ZERO.beyond(packing.room(hold, to)), packing.of(other, to));
        if lot > Quantity::ZERO && (excess > Quantity::ZERO || exchange) {
            let wanted = if whole_lots || exchange { lot } else { lot.min(excess) };
            shift(packing, other, to, from, wanted.min(packing.room(hold, from)));
            exchange = false;
        }
    }
    packing.room(hold, to) >= Quantity::ZERO
}

/// How many loadings are tried for one trip.
#[derive(Clone, Copy)]
pub struct Effort(usize);

impl Effort {
    /// Enough that a plan of any size is stowed in a fraction of a second.
    pub fn among(trips: usize) -> Self {
        Self((100_000 / trips.max(1)).clamp(50, 4000))
    }
}
