//! A search's answer in its barest form, and which of two answers is better.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::problem::{ClassId, DEPOT, Node, Problem};
use crate::model::{Money, Quantity};

/// The visits of one duty. It begins and ends at the depot, and a depot in between is a reload.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Route {
    pub class: ClassId,
    pub nodes: Vec<Node>,
}

impl Route {
    pub fn stops(&self) -> impl Iterator<Item = Node> {
        self.nodes.iter().copied().filter(|&node| node != DEPOT)
    }

    /// The stops of each trip.
    pub fn trips(&self) -> impl Iterator<Item = &[Node]> {
        self.nodes.split(|&node| node == DEPOT).filter(|trip| !trip.is_empty())
    }
}

/// Routes that share no stop. A stop on none of them is unplanned.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    pub routes: Vec<Route>,
}

impl Solution {
    pub fn unassigned(&self, problem: &Problem) -> Vec<Node> {
        let mut served = vec![false; problem.stop_count() + 1];
        for stop in self.routes.iter().flat_map(Route::stops) {
            served[stop.index()] = true;
        }
        problem.stops().filter(|stop| !served[stop.index()]).collect()
    }
}

/// What is left unplanned: units, then orders, for each priority from the highest down. Less is better.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unassigned(SmallVec<[(Quantity, usize); 2]>);

impl Unassigned {
    pub fn of(problem: &Problem, unassigned: &[Node]) -> Self {
        let Self(mut ranks) = Self::default();
        for (position, &node) in unassigned.iter().enumerate() {
            let stop = &problem[node];
            if ranks.len() <= stop.rank {
                ranks.resize(stop.rank + 1, (Quantity::ZERO, 0));
            }
            let counted =
                stop.is_share && unassigned[..position].iter().any(|&other| problem[other].orders == stop.orders);
            ranks[stop.rank].0 += stop.units_handled();
            ranks[stop.rank].1 += if counted { 0 } else { stop.orders.len() };
        }
        Self(ranks)
    }

    fn at(&self, rank: usize) -> (Quantity, usize) {
        self.0.get(rank).copied().unwrap_or_default()
    }

    /// The highest priority at which two shortfalls differ.
    fn parting_rank(&self, other: &Self) -> Option<usize> {
        (0..self.0.len().max(other.0.len())).find(|&rank| self.at(rank) != other.at(rank))
    }

    /// The units that this leaves out beyond `other`, at the highest priority where they differ.
    pub fn units_beyond(&self, other: &Self) -> Quantity {
        self.parting_rank(other).map_or(Quantity::ZERO, |rank| self.at(rank).0 - other.at(rank).0)
    }
}

impl Ord for Unassigned {
    fn cmp(&self, other: &Self) -> Ordering {
        self.parting_rank(other).map_or(Ordering::Equal, |rank| self.at(rank).cmp(&other.at(rank)))
    }
}

impl PartialOrd for Unassigned {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// How good a feasible solution is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Objective {
    pub unassigned: Unassigned,
    pub cost: Money,
}

impl Objective {
    /// The better is the lesser.
    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.unassigned.cmp(&other.unassigned).then(self.cost.total_cmp(&other.cost))
    }

    pub fn beats(&self, other: &Self) -> bool {
        match self.unassigned.cmp(&other.unassigned) {
            Ordering::Equal => self.cost < other.cost - Money::NOISE,
            order => order.is_lt(),
        }
    }
}
