//! Where stops are, and roughly what reaching them costs.

use crate::model::{Metres, Money, Point};
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::legs::Legs;
use crate::routing::problem::node::Node;

impl Problem {
    #[inline]
    pub fn point(&self, node: Node) -> Point {
        self.stop(node).point
    }

    /// On the usual roads.
    #[inline]
    pub fn distance(&self, from: Node, to: Node) -> Metres {
        self.usual_legs.distance(from, to)
    }

    /// Whether two stops are at one address.
    pub fn is_same_place(&self, a: Node, b: Node) -> bool {
        a.is_stop() && b.is_stop() && self.distance(a, b) + self.distance(b, a) == Metres::ZERO
    }

    /// Whether [`Self::distance`] is cheap enough to be asked for every pair of stops.
    pub fn has_distance_table(&self) -> bool {
        matches!(self.usual_legs, Legs::Table(_))
    }

    /// What a leg costs on the class that drives it cheapest.
    pub fn least_leg_cost(&self, from: Node, to: Node) -> Money {
        let leg = self.usual_legs.leg(from, to);
        self.classes().map(|class| self.class(class).leg_cost(leg)).fold(Money::INFINITE, Money::min)
    }

    /// What the work at a stop costs on any class, unless it fills time that is paid anyway.
    pub fn least_service_cost(&self, node: Node) -> Money {
        let stop = self.stop(node);
        let cost = |class: ClassId| {
            self.class(class).lowest_pay_rate() * self.class(class).service_at(stop) + stop.cost_on(class)
        };
        self.classes().filter(|&class| stop.admits(class)).map(cost).reduce(Money::min).unwrap_or_default()
    }
}
