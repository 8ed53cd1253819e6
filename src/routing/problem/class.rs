//! Vehicles that can stand in for each other.

use std::sync::Arc;

use super::duration_segment::DurationSegment;
use super::legs::Legs;
use super::node::{DEPOT, Node};
use crate::model::{Metres, Rate, Seconds, VehicleSpec};
use crate::routing::params::{DISTANCE_TIE_RATE, FREE_DISTANCE_RATE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub usize);

/// Vehicles that no order, rule or cost can tell apart.
#[derive(Clone, Debug)]
pub struct VehicleClass {
    /// Its shift is already cut to depot hours.
    pub spec: VehicleSpec,
    pub count: usize,
    /// Its cost for each metre, and a trifle more, so that the shorter of two equally cheap routes wins.
    pub distance_price: Rate<Metres>,
    /// Where the first trip leaves from.
    pub start: Node,
    /// Where it returns to load each further trip.
    pub loading_place: Node,
    /// Where the last trip ends.
    pub end: Node,
    /// For a class that has other roads or speeds than the rest.
    pub own_legs: Option<Arc<Legs>>,
}

impl VehicleClass {
    /// Based at the main depot, and on the usual roads.
    pub fn new(spec: VehicleSpec, count: usize) -> Self {
        let distance_price = Rate::new((spec.distance_rate.each + DISTANCE_TIE_RATE.each).max(FREE_DISTANCE_RATE.each));
        Self { spec, count, distance_price, start: DEPOT, loading_place: DEPOT, end: DEPOT, own_legs: None }
    }

    pub fn has_one_base(&self) -> bool {
        self.start == self.loading_place && self.end == self.loading_place
    }

    /// Replaces each base of a route by the one that this class has there.
    pub fn set_bases(&self, nodes: &mut [Node]) {
        for node in nodes.iter_mut().filter(|node| node.is_base()) {
            *node = self.loading_place;
        }
        if let [first, .., last] = nodes {
            (*first, *last) = (self.start, self.end);
        }
    }

    /// An instant within the shift. A duty begins and ends with one.
    #[inline]
    pub fn on_shift(&self) -> DurationSegment {
        DurationSegment::new(self.spec.shift, Seconds::ZERO)
    }
}
