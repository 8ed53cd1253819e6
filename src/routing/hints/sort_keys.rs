//! Orders in which a search may take stops and classes.

use derive_more::{Add, Sum};

use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;

/// Compares with other keys from the same method, and tells nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Add, Sum)]
pub struct SortKey(i64);

impl Problem {
    /// The highest priority is the least.
    #[inline]
    pub fn by_priority(&self, stop: Node) -> SortKey {
        SortKey(self.stop(stop).rank as i64)
    }

    /// By how many priorities `stop` comes after `other`. `None` if it comes before, or is locked.
    pub fn priorities_after(&self, stop: Node, other: Node) -> Option<usize> {
        self.stop(stop).rank.checked_sub(self.stop(other).rank).filter(|_| self.stop(stop).lock.is_none())
    }

    /// How many vehicles may call.
    pub fn by_choice_of_vehicles(&self, stop: Node) -> SortKey {
        SortKey(if self.is_restricted(stop) { self.vehicles_admitted(stop) as i64 } else { i64::MAX })
    }

    /// The room that a stop needs.
    #[inline]
    pub fn by_size(&self, stop: Node) -> SortKey {
        SortKey(self.stop(stop).bulk().units().0)
    }

    /// What leaving a stop unassigned counts as.
    pub fn by_units_handled(&self, stop: Node) -> SortKey {
        SortKey(self.stop(stop).units_handled().0)
    }

    /// From the nearest.
    #[inline]
    pub fn by_depot_distance(&self, stop: Node) -> SortKey {
        SortKey(self.depots.iter().map(|&depot| self.usual_legs.distance(depot, stop).0).min().unwrap_or_default())
    }

    #[inline]
    pub fn by_window_width(&self, stop: Node) -> SortKey {
        SortKey(self.stop(stop).window_hull().width().0)
    }

    pub fn by_opening(&self, stop: Node) -> SortKey {
        SortKey(self.stop(stop).window_hull().opens.0)
    }

    pub fn by_closing(&self, stop: Node) -> SortKey {
        SortKey(self.stop(stop).window_hull().closes.0)
    }

    pub fn by_vehicle_size(&self, class: ClassId) -> SortKey {
        SortKey(self.class(class).spec.capacity.units().0)
    }
}
