//! Where in the truck everything goes.
//!
//! A truck's lanes are stacks, reached only from the door. Fulls go in later stops first, so fulls
//! never bury fulls; but empties ride in front of them, and must be moved aside whenever their lane is
//! opened. `hold` counts that for a given loading, and `packing` looks for the loading with least of it.

mod hold;
mod packing;

#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use itertools::Itertools;

pub use hold::Handling;
pub use packing::Effort;

use crate::model::{Part, Quantity, Trip, VehicleSpec};
use hold::{Hold, Packing};

/// How one trip is loaded and unloaded. Lanes count from 0.
#[derive(Clone, Debug)]
pub struct Stowage {
    pub lanes: usize,
    pub lane_size: Quantity,
    /// In the order that the dock loads.
    pub loading: Vec<Stowed>,
    /// By call.
    pub handling: Vec<Handling>,
    /// What would be moved if the truck were simply loaded in reverse order, one lane after another.
    pub moved_if_plain: Quantity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stowed {
    pub call: usize,
    pub order: usize,
    pub lane: usize,
    pub quantity: Quantity,
}

impl Stowage {
    /// `loaded` gives the lanes that a part is in already, if any; those stay where they still fit.
    pub fn plan<'a>(
        trip: &Trip,
        spec: &VehicleSpec,
        effort: Effort,
        loaded: impl Fn(&Part) -> &'a [(usize, Quantity)],
    ) -> Self {
        let hold = Hold::new(trip, spec);
        let (mut loading, mut kept) = (Vec::new(), Packing::empty(&hold));
        let mut loose = vec![Vec::new(); trip.calls.len()];
        for (call, parts) in trip.calls.iter().map(|call| &call.parts).enumerate() {
            for part in parts {
                let mut left = part.deliver.units();
                for &(lane, quantity) in loaded(part).iter().filter(|&&(lane, _)| lane < hold.lanes) {
                    let quantity = quantity.min(left).min(kept.room(&hold, lane));
                    kept.add(call, lane, quantity);
                    loading.push(Stowed { call, order: part.order, lane, quantity });
                    left -= quantity;
                }
                loose[call].push((part.order, left));
            }
        }
        let packing =
            if loading.is_empty() { packing::best(&hold, effort) } else { packing::around(&hold, kept.clone()) };
        for (call, orders) in loose.into_iter().enumerate() {
            let shares = (0..hold.lanes).map(|lane| packing.of(call, lane) - kept.of(call, lane)).collect();
            loading.extend(deal_out(call, orders, shares));
        }
        Self {
            lanes: hold.lanes,
            lane_size: hold.lane_size,
            loading: in_dock_order(loading),
            handling: hold.handling(&packing),
            moved_if_plain: hold.moved(&packing::plain(&hold)),
        }
    }

    /// Units moved aside over the whole trip.
    pub fn moved(&self) -> Quantity {
        self.handling.iter().flat_map(|handling| &handling.aside).map(|&(_, quantity)| quantity).sum()
    }

    /// For a depot that does not load by lanes: each order in one step, the last stop's first.
    pub fn loading_without_lanes(&self) -> Vec<Stowed> {
        let by_order = self.loading.iter().copied().sorted_by_key(|stowed| (Reverse(stowed.call), stowed.order));
        let join = |a: Stowed, b: Stowed| match (a.call, a.order) == (b.call, b.order) {
            true => Ok(Stowed { quantity: a.quantity + b.quantity, ..a }),
            false => Err((a, b)),
        };
        by_order.coalesce(join).collect()
    }

    /// The lanes that hold one order's goods for one call.
    pub fn lanes_of(&self, call: usize, order: usize) -> Vec<(usize, Quantity)> {
        let own = self.loading.iter().filter(|stowed| (stowed.call, stowed.order) == (call, order));
        own.map(|stowed| (stowed.lane, stowed.quantity)).collect()
    }
}

/// Fills a call's `shares` of the lanes with its orders, each in one lane where it can be.
fn deal_out(call: usize, mut orders: Vec<(usize, Quantity)>, mut shares: Vec<Quantity>) -> Vec<Stowed> {
    let mut dealt = Vec::new();
    orders.sort_by_key(|&(_, quantity)| Reverse(quantity));
    for (order, mut left) in orders {
        while left > Quantity::ZERO {
            let snug = (0..shares.len()).filter(|&lane| shares[lane] >= left).min_by_key(|&lane| shares[lane]);
            let Some(lane) = snug.or(shares.iter().position_max()).filter(|&lane| shares[lane] > Quantity::ZERO) else {
                break;
            };
            let quantity = left.min(shares[lane]);
            (left, shares[lane]) = (left - quantity, shares[lane] - quantity);
            dealt.push(Stowed { call, order, lane, quantity });
        }
    }
    dealt
}

/// The last stop first, with one entry for each order and lane.
fn in_dock_order(loading: Vec<Stowed>) -> Vec<Stowed> {
    let place = |stowed: &Stowed| (Reverse(stowed.call), stowed.lane, stowed.order);
    let sorted = loading.into_iter().filter(|stowed| stowed.quantity > Quantity::ZERO).sorted_by_key(place);
    sorted
        .coalesce(|a, b| {
            if place(&a) == place(&b) { Ok(Stowed { quantity: a.quantity + b.quantity, ..a }) } else { Err((a, b)) }
        })
        .collect()
}
