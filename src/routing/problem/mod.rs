//! A day reduced to numbers: stops, classes of vehicle, and the legs between.

pub mod duration_segment;
pub mod legs;

use std::ops::Index;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::model::{Load, Point, Quantity, Rate, Seconds, Uncertainty, VehicleSpec, Window};
use crate::travel::{Profile, Site, Travel, Zone};
use duration_segment::DurationSegment;
use legs::Legs;

/// The depot or a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub u32);

pub const DEPOT: Node = Node(0);

impl Node {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub usize);

/// One call at a customer, for one order or several.
#[derive(Clone, Debug)]
pub struct Stop {
    pub deliver: Load,
    pub collect: Load,
    pub service: Seconds,
    pub ready: Seconds,
    /// Sorted, apart, and never empty.
    pub windows: SmallVec<[Window; 1]>,
    pub max_late: Seconds,
    pub late_rate: Rate<Seconds>,
    /// By class, whether it may call. `None` lets all.
    pub access: Option<Arc<[bool]>>,
    /// The rank of its priority among the day's; 0 is the highest.
    pub rank: usize,
    /// The orders that it serves, wholly or in part.
    pub orders: SmallVec<[u32; 2]>,
    /// Whether it serves one part of a split order.
    pub is_share: bool,
    pub zone: Zone,
    pub site: Site,
    pub point: Point,
}

impl Stop {
    /// A call that asks for nothing.
    pub fn at(site: Site, zone: Zone, point: Point) -> Self {
        Self {
            deliver: Load::ZERO,
            collect: Load::ZERO,
            service: Seconds::ZERO,
            ready: Seconds::ZERO,
            windows: smallvec![Window::ALWAYS],
            max_late: Seconds::ZERO,
            late_rate: Rate::default(),
            access: None,
            rank: 0,
            orders: SmallVec::new(),
            is_share: false,
            zone,
            site,
            point,
        }
    }

    /// The room it needs in an otherwise empty vehicle.
    pub fn bulk(&self) -> Load {
        self.deliver.max(self.collect)
    }

    pub fn units_handled(&self) -> Quantity {
        self.deliver.units + self.collect.units
    }
}

/// Vehicles that can stand in for each other. The shift is already cut to depot hours.
#[derive(Clone, Debug)]
pub struct VehicleClass {
    pub spec: VehicleSpec,
    pub count: usize,
}

/// Up to this many stops there is time to schedule every duty exactly, and to try every insertion that way.
const TINY: usize = 8;

/// The cheapest way to work out a duty's times that is still right for this day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Time neither costs nor limits anything.
    Free,
    /// One hard window a stop and steady speeds: joined spans are exact.
    Spans,
    /// Anything else: the scheduler walks the duty.
    Walked,
}

/// What all stops and vehicles of a day have in common.
#[derive(Clone, Debug)]
pub struct Conditions {
    pub travel: Arc<Travel>,
    pub load_time: Seconds,
    pub uncertainty: Option<Uncertainty>,
}

#[derive(Debug)]
pub struct Problem {
    /// The depot first.
    stops: Vec<Stop>,
    /// By node, apart from the bulky stops so that it stays in the cache.
    work: Vec<DurationSegment>,
    classes: Vec<VehicleClass>,
    pub legs: Legs,
    pub(in crate::routing) conditions: Conditions,
    pub(in crate::routing) timing: Timing,
    /// Whether estimates are bypassed, so that the search can reach the very optimum.
    pub(in crate::routing) is_exhaustive: bool,
    pub(in crate::routing) has_empties: bool,
    allows_reloads: bool,
}

impl Problem {
    pub(in crate::routing) fn new(stops: Vec<Stop>, classes: Vec<VehicleClass>, conditions: Conditions) -> Self {
        let legs = Legs::between(&conditions.travel, stops.iter().map(|stop| stop.site).collect());
        Self::with_legs(stops, classes, conditions, legs)
    }

    fn with_legs(stops: Vec<Stop>, classes: Vec<VehicleClass>, conditions: Conditions, legs: Legs) -> Self {
        let timing = Timing::needed_for(&stops, &classes, &conditions);
        let has_empties = stops.iter().any(|stop| stop.collect != Load::ZERO);
        let allows_reloads = classes.iter().any(|class| class.spec.max_trips > 1);
        Self {
            work: stops.iter().map(DurationSegment::serving).collect(),
            is_exhaustive: timing == Timing::Walked && stops.len() - 1 <= TINY,
            stops,
            classes,
            legs,
            conditions,
            timing,
            has_empties,
            allows_reloads,
        }
    }

    /// The same rules for some of the stops and `counts` vehicles of each class. `nodes` begins with
    /// the depot, and `nodes[i]` becomes node `i`.
    pub fn part(&self, nodes: &[Node], counts: &[usize]) -> Self {
        let stops = nodes.iter().map(|&node| self[node].clone()).collect();
        let classes = self.classes.iter().zip(counts).map(|(class, &count)| VehicleClass { count, ..class.clone() });
        let part = Self::with_legs(stops, classes.collect(), self.conditions.clone(), self.legs.among(nodes));
        // A keener timing would let through duties that the whole then takes for infeasible.
        Self { timing: self.timing, is_exhaustive: self.is_exhaustive, ..part }
    }

    pub fn stop_count(&self) -> usize {
        self.stops.len() - 1
    }

    /// Every node but the depot.
    pub fn stops(&self) -> impl ExactSizeIterator<Item = Node> + Clone + use<> {
        (1..self.stops.len() as u32).map(Node)
    }

    pub fn classes(&self) -> impl ExactSizeIterator<Item = ClassId> + Clone + use<> {
        (0..self.classes.len()).map(ClassId)
    }

    pub fn load_time(&self) -> Seconds {
        self.conditions.load_time
    }

    pub fn allows_reloads(&self) -> bool {
        self.allows_reloads
    }

    /// Whether time limits or costs anything.
    pub fn is_timed(&self) -> bool {
        self.timing != Timing::Free
    }

    /// Whether a leg is estimated although the depot has a better source.
    pub fn is_estimated(&self, from: Node, to: Node) -> bool {
        self.conditions.travel.falls_back(self[from].site, self[to].site)
    }

    /// Serving `node` in its first window.
    #[inline]
    pub(in crate::routing) fn work(&self, node: Node) -> DurationSegment {
        self.work[node.index()]
    }

    /// The speeds of the day on one leg.
    #[inline]
    pub(in crate::routing) fn road(&self, from: Node, to: Node) -> &Profile {
        self.conditions.travel.congestion.between(self[from].zone, self[to].zone)
    }
}

impl Timing {
    fn needed_for(stops: &[Stop], classes: &[VehicleClass], conditions: &Conditions) -> Self {
        let specs = || classes.iter().map(|class| &class.spec);
        let walked = conditions.uncertainty.is_some()
            || !conditions.travel.congestion.is_clear()
            || stops.iter().any(|stop| stop.windows.len() > 1 || stop.max_late > Seconds::ZERO)
            || specs().any(|spec| spec.break_rule.is_some() || spec.max_trip < Seconds::UNLIMITED);
        let unbounded = |spec: &VehicleSpec| {
            spec.shift.closes == Seconds::UNLIMITED
                && spec.normal_duty == Seconds::UNLIMITED
                && spec.duty_rate == Rate::default()
        };
        if walked {
            Self::Walked
        } else if specs().all(unbounded) && stops.iter().all(|stop| stop.windows[0] == Window::ALWAYS) {
            Self::Free
        } else {
            Self::Spans
        }
    }
}

impl Index<Node> for Problem {
    type Output = Stop;

    #[inline]
    fn index(&self, node: Node) -> &Stop {
        &self.stops[node.index()]
    }
}

impl Index<ClassId> for Problem {
    type Output = VehicleClass;

    #[inline]
    fn index(&self, class: ClassId) -> &VehicleClass {
        &self.classes[class.0]
    }
}
