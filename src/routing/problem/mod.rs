//! A day reduced to numbers: bases and stops, classes of vehicle, and the legs between.

pub mod class;
pub mod duration_segment;
pub mod legs;
pub mod node;
pub mod overload_curve;
pub mod stop;
pub mod timing;

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;

use super::schedule::cache::TimetableCache;
use crate::model::{Load, Metres, Rate, Seconds};
use crate::travel::{Profile, RoadsId};
use class::{ClassId, VehicleClass};
use duration_segment::DurationSegment;
use legs::Legs;
use node::Node;
use overload_curve::OverloadCurve;
use stop::Stop;
use timing::{Conditions, Timing};

/// What a search is given. Outside `routing` it shows only its size, and answers the questions in `hints`.
#[derive(Debug)]
pub struct Problem {
    /// By node, so the bases come first.
    stops: Vec<Stop>,
    base_count: usize,
    /// The bases where some class loads.
    pub(super) depots: Vec<Node>,
    /// By node, [`Stop::segment`]. Kept apart from the bulky stops, so that it stays in the processor's cache.
    segments: Vec<DurationSegment>,
    classes: Vec<VehicleClass>,
    /// For every class that has none of its own.
    pub(super) usual_legs: Legs,
    pub(super) conditions: Conditions,
    pub(super) timing: Timing,
    pub(super) timetables: TimetableCache,
    /// Of the stops that may be late.
    pub(super) lowest_late_rate: Option<Rate<Seconds>>,
    pub(super) overload_curve: OverloadCurve,
    pub(super) has_empties: bool,
    pub(super) has_class_costs: bool,
    allows_reloads: bool,
}

impl Problem {
    /// The main depot is the first of `bases`.
    pub(super) fn new(
        bases: Vec<Stop>,
        stops: Vec<Stop>,
        mut classes: Vec<VehicleClass>,
        conditions: Conditions,
    ) -> Self {
        let base_count = bases.len();
        let stops = bases.into_iter().chain(stops).collect_vec();
        let legs_on = |travel, speed| Legs::between(travel, stops.iter().map(|stop| stop.site).collect(), speed);
        let legs = legs_on(&conditions.travel, 1.0);
        put_on_their_roads(&mut classes, |class| match conditions.travel.other_roads(class.roads) {
            Some(roads) => legs_on(roads, class.spec.speed_factor),
            None => legs.at_speed(class.spec.speed_factor),
        });
        Self::with_legs(stops, base_count, classes, conditions, legs)
    }

    fn with_legs(
        stops: Vec<Stop>,
        base_count: usize,
        mut classes: Vec<VehicleClass>,
        conditions: Conditions,
        usual_legs: Legs,
    ) -> Self {
        debug_assert!(stops.iter().all(|stop| !stop.windows.is_empty() && stop.windows.is_sorted()));
        let is_known_base = |node: &Node| node.is_base() && node.index() < base_count;
        debug_assert!(
            classes
                .iter()
                .all(|class| [class.origin, class.start, class.loading_place, class.end].iter().all(is_known_base))
        );
        for class in &mut classes {
            class.approach = class.own_legs.as_deref().unwrap_or(&usual_legs).leg(class.origin, class.start);
        }
        let timing = Timing::needed_for(&stops, &classes, &conditions);
        let late_rates = stops.iter().filter(|stop| stop.max_late > Seconds::ZERO).map(|stop| stop.late_rate.each);
        Self {
            segments: stops.iter().map(Stop::segment).collect(),
            timetables: TimetableCache::default(),
            lowest_late_rate: late_rates.reduce(f64::min).map(Rate::new),
            overload_curve: OverloadCurve::for_stops(&stops[base_count..]),
            has_empties: stops.iter().any(|stop| stop.collect != Load::ZERO),
            has_class_costs: stops.iter().any(|stop| stop.class_costs.is_some()),
            allows_reloads: classes.iter().any(|class| class.spec.max_trips > 1),
            depots: classes.iter().map(|class| class.loading_place).unique().collect(),
            stops,
            base_count,
            classes,
            usual_legs,
            conditions,
            timing,
        }
    }

    /// The same rules for some of the nodes, and `counts` vehicles of each class. `nodes` begins with all
    /// the bases, and `nodes[i]` gets the index `i`.
    pub(super) fn restricted_to(&self, nodes: &[Node], counts: &[usize]) -> Self {
        debug_assert!(self.bases().eq(nodes[..self.base_count].iter().copied()));
        let stops = nodes.iter().map(|&node| self.stop(node).clone()).collect();
        let restrict = |(class, &count): (&VehicleClass, &usize)| VehicleClass { count, ..class.clone() };
        let mut classes = self.classes.iter().zip_eq(counts).map(restrict).collect_vec();
        put_on_their_roads(&mut classes, |class| class.own_legs.as_deref().unwrap_or(&self.usual_legs).among(nodes));
        let legs = self.usual_legs.among(nodes);
        Self::with_legs(stops, self.base_count, classes, self.conditions.clone(), legs)
    }

    /// Each drives as the one does that it replaces.
    pub(super) fn with_classes(self, mut classes: Vec<VehicleClass>) -> Self {
        classes.iter_mut().zip_eq(self.classes).for_each(|(new, old)| new.own_legs = old.own_legs);
        Self::with_legs(self.stops, self.base_count, classes, self.conditions, self.usual_legs)
    }

    /// The length of a table by [`Node::index`].
    pub fn node_count(&self) -> usize {
        self.stops.len()
    }

    #[inline]
    pub fn stop_count(&self) -> usize {
        self.stops.len() - self.base_count
    }

    pub fn bases(&self) -> impl ExactSizeIterator<Item = Node> + use<> {
        (0..self.base_count).map(Node::base)
    }

    pub fn stops(&self) -> impl ExactSizeIterator<Item = Node> + Clone + use<> {
        (self.base_count..self.stops.len()).map(Node::stop)
    }

    /// Counted from 0.
    #[inline]
    pub fn nth_stop(&self, n: usize) -> Node {
        debug_assert!(n < self.stop_count());
        Node::stop(self.base_count + n)
    }

    #[inline]
    pub fn classes(&self) -> impl ExactSizeIterator<Item = ClassId> + Clone + use<> {
        (0..self.classes.len()).map(ClassId)
    }

    /// By class.
    pub fn vehicle_counts(&self) -> Vec<usize> {
        self.classes.iter().map(|class| class.count).collect()
    }

    /// Whether there is more than one class.
    #[inline]
    pub fn has_mixed_fleet(&self) -> bool {
        self.classes.len() > 1
    }

    #[inline]
    pub fn allows_reloads(&self) -> bool {
        self.allows_reloads
    }

    /// Whether time limits or costs anything.
    #[inline]
    pub fn is_timed(&self) -> bool {
        self.timing != Timing::Untimed
    }

    /// Whether an edit may price a duty above its best timetable.
    #[inline]
    pub fn has_quick_timetables(&self) -> bool {
        self.timing == Timing::Walked
    }

    /// Whether a leg is estimated although the depot has a better source.
    pub fn is_estimated(&self, class: ClassId, from: Node, to: Node) -> bool {
        let usual = &self.conditions.travel;
        usual.other_roads(self.class(class).roads).unwrap_or(usual).falls_back(self.stop(from).site, self.stop(to).site)
    }

    #[inline]
    pub(super) fn stop(&self, node: Node) -> &Stop {
        &self.stops[node.index()]
    }

    #[inline]
    pub(super) fn class(&self, class: ClassId) -> &VehicleClass {
        &self.classes[class.0]
    }

    #[inline]
    pub(super) fn legs(&self, class: ClassId) -> &Legs {
        self.class(class).own_legs.as_deref().unwrap_or(&self.usual_legs)
    }

    #[inline]
    pub(super) fn has_several_bases(&self) -> bool {
        self.base_count > 1
    }

    #[inline]
    pub(super) fn is_uncertain(&self) -> bool {
        self.conditions.uncertainty.is_some()
    }

    /// Serving a stop in its widest window.
    #[inline(always)]
    pub(super) fn segment(&self, class: &VehicleClass, node: Node) -> DurationSegment {
        if class.spec.service_factor == 1.0 { self.segments[node.index()] } else { self.own_segment(class, node) }
    }

    #[cold]
    #[inline(never)]
    fn own_segment(&self, class: &VehicleClass, node: Node) -> DurationSegment {
        DurationSegment::new(self.stop(node).widest_window(), class.service_at(self.stop(node)))
    }

    /// All that a class drives on a route, whatever bases that has.
    pub(super) fn distance_of(&self, class: ClassId, nodes: &[Node]) -> Metres {
        let (legs, class) = (self.legs(class), self.class(class));
        let drive = |(sum, from): (Metres, Node), to: Node| (sum + legs.distance(from, to), to);
        class.visits(nodes).fold((class.approach.distance, class.start), drive).0
    }

    /// The speeds of the day on one leg.
    #[inline]
    pub(super) fn road(&self, from: Node, to: Node) -> &Profile {
        self.conditions.travel.congestion.between(self.stop(from).zone, self.stop(to).zone)
    }
}

/// `legs_of` is asked only about a class that has other roads or speeds than the usual. Those that drive alike share
/// their legs.
fn put_on_their_roads(classes: &mut [VehicleClass], legs_of: impl Fn(&VehicleClass) -> Legs) {
    let mut known = HashMap::new();
    for class in classes.iter_mut().filter(|class| class.roads != RoadsId::default() || class.spec.speed_factor != 1.0)
    {
        let alike = known.entry((class.roads, class.spec.speed_factor.to_bits()));
        class.own_legs = Some(Arc::clone(alike.or_insert_with(|| Arc::new(legs_of(class)))));
    }
}
