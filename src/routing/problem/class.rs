//! Vehicles that can stand in for each other.

use std::sync::Arc;

use super::duration_segment::DurationSegment;
use super::legs::Legs;
use super::node::{DEPOT, Node};
use super::stop::Stop;
use crate::model::{Metres, Quantity, Rate, Seconds, VehicleSpec};
use crate::routing::params::{DISTANCE_TIE_RATE, FREE_DISTANCE_RATE};
use crate::travel::{Leg, RoadsId};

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
    /// What each second of a duty, squared, adds to its price.
    pub balance_price: f64,
    /// Each of the depot's own measures that limits it, by position.
    pub measure_limits: Vec<(usize, Quantity)>,
    /// Where its duty begins.
    pub origin: Node,
    /// The way from there to the first loading. The problem works it out.
    pub approach: Leg,
    pub load_time: Seconds,
    /// Of its depot, if it may have to wait for one.
    pub docks: Option<usize>,
    /// Where the first trip leaves from.
    pub start: Node,
    /// Where it returns to load each further trip.
    pub loading_place: Node,
    /// Where the last trip ends.
    pub end: Node,
    pub roads: RoadsId,
    /// For a class that has other roads or speeds than the rest. The problem works them out.
    pub own_legs: Option<Arc<Legs>>,
}

impl VehicleClass {
    /// Based at the main depot, and on the usual roads.
    pub fn new(spec: VehicleSpec, count: usize) -> Self {
        let distance_price = Rate::new((spec.distance_rate.each + DISTANCE_TIE_RATE.each).max(FREE_DISTANCE_RATE.each));
        Self {
            spec,
            count,
            distance_price,
            balance_price: 0.0,
            measure_limits: Vec::new(),
            origin: DEPOT,
            approach: Leg::default(),
            load_time: Seconds::ZERO,
            docks: None,
            start: DEPOT,
            loading_place: DEPOT,
            end: DEPOT,
            roads: RoadsId::default(),
            own_legs: None,
        }
    }

    /// Whether its first trip and its last begin and end as any other does.
    pub fn has_like_trips(&self) -> bool {
        [self.origin, self.start, self.end] == [self.loading_place; 3] && !self.spec.is_preloaded
    }

    /// Whether it drives to its first loading.
    #[inline]
    pub fn has_approach(&self) -> bool {
        self.origin != self.start
    }

    #[inline]
    pub fn loading_time(&self, is_first: bool) -> Seconds {
        if is_first && self.spec.is_preloaded { Seconds::ZERO } else { self.load_time }
    }

    /// The loading of goods that are there from `ready`. The first includes the way to it.
    #[inline]
    pub fn loading(&self, ready: Seconds, is_first: bool) -> DurationSegment {
        let approach = if is_first { self.approach.time } else { Seconds::ZERO };
        DurationSegment::not_before(ready - approach, approach + self.loading_time(is_first))
    }

    #[inline]
    pub fn service_at(&self, stop: &Stop) -> Seconds {
        if self.spec.service_factor == 1.0 || stop.is_placeholder {
            return stop.service;
        }
        Seconds((stop.service.0 as f64 * self.spec.service_factor + 0.5) as i64)
    }

    /// The nodes of a route after its first, each base replaced by the one that this class has there.
    #[inline]
    pub fn visits<'a>(&'a self, nodes: &'a [Node]) -> impl Iterator<Item = Node> {
        let between = nodes.get(1..nodes.len() - 1).unwrap_or_default();
        between.iter().map(|&node| if node.is_base() { self.loading_place } else { node }).chain([self.end])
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
