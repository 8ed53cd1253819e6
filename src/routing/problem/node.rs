//! The places that a route is a sequence of.

use std::fmt;

/// A place that a route visits, and its role there: a stop at a customer, or a base.
///
/// A base is where a vehicle starts, loads or ends. A route begins and ends with one, and each base in
/// between is a reload. Bases and stops are numbered together, the bases first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

/// The main depot. In a route that is handed to the evaluator, it stands for whichever base the route's
/// vehicle class has at that point.
pub const DEPOT: Node = Node::base(0);

impl Node {
    /// The role is part of the number, so that telling it takes no lookup.
    const BASE: u32 = 1 << 31;

    pub const fn stop(index: usize) -> Self {
        Self(index as u32)
    }

    pub(in crate::routing) const fn base(index: usize) -> Self {
        Self(index as u32 | Self::BASE)
    }

    /// Its place in a table of all nodes.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 & !Self::BASE) as usize
    }

    #[inline]
    pub fn is_base(self) -> bool {
        self.0 & Self::BASE != 0
    }

    #[inline]
    pub fn is_stop(self) -> bool {
        !self.is_base()
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_base() { "base" } else { "stop" }, self.index())
    }
}

/// Of bases that follow one another, keeps the first.
#[inline]
pub fn drop_empty_trips(nodes: &mut Vec<Node>) {
    nodes.dedup_by(|later, earlier| later.is_base() && earlier.is_base());
}

/// Each trip of a route: its stops, and the base that ends it.
#[inline]
pub fn trips_of(nodes: &[Node]) -> impl Iterator<Item = &[Node]> + Clone {
    nodes[1..].split_inclusive(|node| node.is_base())
}
