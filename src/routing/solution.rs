//! A search's answer in its barest form, and which of two answers is better.

use std::cmp::Ordering;

use itertools::Itertools;
use smallvec::SmallVec;

use super::problem::Problem;
use super::problem::class::ClassId;
use super::problem::node::{DEPOT, Node, drop_empty_trips};
use super::problem::stop::Stop;
use crate::model::{Money, Quantity};

/// The visits of one duty. It begins and ends with a base, and a base in between is a reload.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Route {
    pub class: ClassId,
    pub nodes: Vec<Node>,
}

impl Route {
    /// `None` if there is no stop.
    pub fn of_trips<'a>(class: ClassId, trips: impl IntoIterator<Item = &'a [Node]>) -> Option<Self> {
        let visits = trips.into_iter().flat_map(|trip| trip.iter().copied().chain([DEPOT]));
        Self { class, nodes: [DEPOT].into_iter().chain(visits).collect() }.keeping(|_| true)
    }

    pub fn stops(&self) -> impl Iterator<Item = Node> {
        self.nodes.iter().copied().filter(|node| node.is_stop())
    }

    /// The stops of each trip.
    pub fn trips(&self) -> impl Iterator<Item = &[Node]> {
        self.nodes.split(|node| node.is_base()).filter(|trip| !trip.is_empty())
    }

    /// With the stops that `keep` says to. `None` if there are none.
    pub fn keeping(&self, keep: impl Fn(Node) -> bool) -> Option<Self> {
        let mut nodes = self.nodes.iter().copied().filter(|&node| node.is_base() || keep(node)).collect();
        drop_empty_trips(&mut nodes);
        (nodes.len() > 1).then_some(Self { class: self.class, nodes })
    }
}

impl Problem {
    /// The ends of each leg that a route's vehicle drives.
    pub fn legs_of<'a>(&'a self, route: &'a Route) -> impl Iterator<Item = (Node, Node)> {
        let class = self.class(route.class);
        let origin = class.has_approach().then_some(class.origin);
        origin.into_iter().chain([class.start]).chain(class.visits(&route.nodes)).tuple_windows()
    }
}

/// Routes that share no stop. A stop on none of them is unassigned.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    pub routes: Vec<Route>,
}

impl Solution {
    pub fn stops(&self) -> impl Iterator<Item = Node> {
        self.routes.iter().flat_map(Route::stops)
    }

    /// Sorted.
    pub fn unassigned(&self, problem: &Problem) -> Vec<Node> {
        let mut is_served = vec![false; problem.node_count()];
        for stop in self.stops() {
            is_served[stop.index()] = true;
        }
        problem.stops().filter(|stop| !is_served[stop.index()]).collect()
    }
}

/// How much a solution leaves unassigned, for each priority from the highest down. Less is better.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unassigned(SmallVec<[LeftOver; 2]>);

/// Units count before orders.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct LeftOver {
    units: Quantity,
    orders: usize,
    /// Locked stops have priorities of their own.
    is_locked: bool,
}

impl Unassigned {
    pub fn of(problem: &Problem, stops: &[Node]) -> Self {
        Self::of_stops(stops.iter().map(|&node| problem.stop(node)))
    }

    pub(super) fn of_stops<'a>(stops: impl Iterator<Item = &'a Stop> + Clone) -> Self {
        let mut by_rank = SmallVec::new();
        for (position, stop) in stops.clone().enumerate() {
            if by_rank.len() <= stop.rank {
                by_rank.resize(stop.rank + 1, LeftOver::default());
            }
            let left: &mut LeftOver = &mut by_rank[stop.rank];
            left.units += stop.units_handled();
            left.is_locked = stop.lock.is_some();
            // A split order counts once, however many of its parts are left.
            let is_counted =
                |order| stop.has_share && stops.clone().take(position).any(|other| other.orders.contains(order));
            left.orders += stop.orders.iter().filter(|order| !is_counted(order)).count();
        }
        Self(by_rank)
    }

    /// The units that this leaves beyond `other`, at the highest priority where they differ. There is no
    /// number of units that a locked stop is worth.
    pub fn units_beyond(&self, other: &Self) -> Quantity {
        self.first_difference(other).map_or(Quantity::ZERO, |(own, others)| {
            if own.is_locked { Quantity::UNLIMITED } else { own.units - others.units }
        })
    }

    fn first_difference(&self, other: &Self) -> Option<(LeftOver, LeftOver)> {
        let at = |side: &Self, rank: usize| side.0.get(rank).copied().unwrap_or_default();
        let ranks = 0..self.0.len().max(other.0.len());
        ranks.map(|rank| (at(self, rank), at(other, rank))).find(|(own, others)| own != others)
    }
}

impl Ord for Unassigned {
    fn cmp(&self, other: &Self) -> Ordering {
        self.first_difference(other).map_or(Ordering::Equal, |(own, others)| own.cmp(&others))
    }
}

impl PartialOrd for Unassigned {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// How good a feasible solution is: first what it leaves unassigned, then its cost.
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

    /// By more than rounding noise.
    pub fn beats(&self, other: &Self) -> bool {
        match self.unassigned.cmp(&other.unassigned) {
            Ordering::Equal => self.cost < other.cost - Money::NOISE,
            order => order.is_lt(),
        }
    }
}
