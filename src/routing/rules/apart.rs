//! `goods` and `apart`: what never shares a trip.

use itertools::Itertools;

use super::violation::{OnViolation, Violation};
use crate::model::Depot;
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::{Node, trips_of};
use crate::routing::problem::stop::{Goods, Stop};

impl Goods {
    /// An order of `names`.
    pub fn of(names: &[String], depot: &Depot) -> Self {
        let known = || depot.apart.iter().flatten().unique();
        let bit = |name: &String| known().position(|other| other == name).map_or(0, |nth| 1 << nth);
        let mut goods = Self::default();
        for name in names {
            let beside = depot.apart.iter().filter(|list| list.contains(name)).flatten().filter(|&other| other != name);
            goods.own |= bit(name);
            goods.shunned |= beside.map(bit).fold(0, |bits, bit| bits | bit);
        }
        goods
    }

    #[inline]
    fn with(self, other: Self) -> Self {
        Self { own: self.own | other.own, shunned: self.shunned | other.shunned }
    }

    #[inline]
    fn clash(self) -> bool {
        self.own & self.shunned != 0
    }
}

impl Problem {
    /// Whether `stop` must be kept apart from any of `others`.
    #[inline]
    pub(in crate::routing) fn clashes(&self, stop: &Stop, others: &[Node]) -> bool {
        stop.goods.shunned != 0 && others.iter().any(|&other| self.stop(other).goods.own & stop.goods.shunned != 0)
    }
}

pub fn applies(problem: &Problem) -> bool {
    problem.stops().any(|stop| problem.stop(stop).goods.own != 0)
}

pub fn check(problem: &Problem, _: ClassId, nodes: &[Node], report: OnViolation) {
    for (trip, visits) in trips_of(nodes).enumerate() {
        if visits.iter().map(|&node| problem.stop(node).goods).fold(Goods::default(), Goods::with).clash() {
            report(Violation::Apart { trip });
        }
    }
}
