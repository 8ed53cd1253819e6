//! Where one more stop goes.

use crate::model::Money;
use crate::routing::problem::node::{DEPOT, Node};

/// A place for a stop in a duty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// The position that it follows.
    pub after: usize,
    /// On a new trip of its own; `after` is then a base.
    pub own_trip: bool,
}

impl Placement {
    /// The only place in an empty duty.
    pub const FIRST: Self = Self { after: 0, own_trip: true };

    pub(in crate::routing) fn apply(self, nodes: &mut Vec<Node>, stop: Node) {
        debug_assert!(stop.is_stop() && !nodes.contains(&stop));
        if self.own_trip {
            debug_assert!(nodes[self.after].is_base());
            nodes.insert(self.after + 1, DEPOT);
        }
        nodes.insert(self.after + 1, stop);
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    /// What it adds to the penalised cost.
    pub price: Money,
    pub placement: Placement,
}
