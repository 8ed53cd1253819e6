//! Which vehicle is worth trying.

use itertools::Itertools;

use crate::model::{Money, Quantity};
use crate::routing::eval::duty::Duty;
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;
use crate::routing::rules::trips::trip_count;
use crate::routing::solution::Route;

impl Problem {
    /// Whether `class` may call at `stop`.
    #[inline]
    pub fn admits(&self, stop: Node, class: ClassId) -> bool {
        self.stop(stop).admits(class)
    }

    /// Whether `class` may call at `stop`, and holds its goods.
    pub fn can_carry(&self, class: ClassId, stop: Node) -> bool {
        self.admits(stop, class) && self.class(class).holds(self.stop(stop).bulk())
    }

    /// Whether some class may not call at `stop`.
    #[inline]
    pub fn is_restricted(&self, stop: Node) -> bool {
        self.stop(stop).access.is_some()
    }

    /// Whether just one vehicle of several may call at `stop`.
    #[inline]
    pub fn is_pinned(&self, stop: Node) -> bool {
        self.is_restricted(stop) && self.vehicles_admitted(stop) == 1
    }

    pub(super) fn vehicles_admitted(&self, stop: Node) -> usize {
        self.classes().filter(|&class| self.admits(stop, class)).map(|class| self.class(class).count).sum()
    }

    /// Whether `class` may call at `stop`, and surely has room for it on any trip of `duty`.
    #[inline]
    pub fn has_room(&self, class: ClassId, duty: &Duty, stop: Node) -> bool {
        self.admits(stop, class) && self.class(class).holds(duty.peak() + self.stop(stop).bulk())
    }

    /// Whether `class` holds more than `other` in any measure.
    pub fn holds_more(&self, class: ClassId, other: ClassId) -> bool {
        !self.class(other).holds(self.class(class).spec.capacity)
    }

    pub fn has_free_distance(&self, class: ClassId) -> bool {
        self.class(class).spec.distance_rate.each == 0.0
    }

    pub fn has_free_hours(&self, class: ClassId) -> bool {
        self.class(class).spec.duty_rate.each == 0.0 && self.class(class).balance_price == 0.0
    }

    pub fn may_add_trip(&self, route: &Route) -> bool {
        self.class(route.class).may_make(trip_count(&route.nodes) + 1)
    }

    /// The share of their room that the trips of `duties` use.
    pub fn utilisation(&self, duties: &[Duty]) -> f64 {
        let (mut used, mut room) = (0.0, 1e-9);
        for duty in duties {
            for trip in duty.trips() {
                used += trip.peak.units().to_units();
                room += self.class(duty.class()).spec.capacity.units().to_units();
            }
        }
        used / room
    }
}

/// The sizes of vehicle, by which the room left in one can be valued.
pub struct FleetSizes {
    /// Capacity and fixed cost, the smallest first.
    sizes: Vec<(Quantity, Money)>,
}

/// Two values of the room left in a vehicle. Each is nothing if there is no such vehicle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RoomValue {
    /// The fixed cost of the smallest vehicle that has as much room.
    pub smallest_holding: Money,
    /// The fixed cost of the largest vehicle that has no more.
    pub largest_within: Money,
}

impl FleetSizes {
    pub fn of(problem: &Problem) -> Self {
        let specs = problem.classes().map(|class| &problem.class(class).spec);
        let sizes = specs.map(|spec| (spec.capacity.units(), spec.fixed_cost));
        Self { sizes: sizes.sorted_by_key(|&(capacity, _)| capacity).collect() }
    }

    /// Of the room that is left once `duty` has `stop` too.
    pub fn value_of_room(&self, problem: &Problem, duty: &Duty, stop: Node) -> RoomValue {
        let load = duty.peak() + problem.stop(stop).bulk();
        self.value_of(problem.class(duty.class()).spec.capacity.units().beyond(load.units()))
    }

    fn value_of(&self, room: Quantity) -> RoomValue {
        let fixed_cost = |size: Option<&(Quantity, Money)>| size.map_or(Money::ZERO, |&(_, cost)| cost);
        let holding = self.sizes.iter().find(|&&(capacity, _)| room > Quantity::ZERO && capacity >= room);
        let within = self.sizes.iter().rfind(|&&(capacity, _)| capacity <= room);
        RoomValue { smallest_holding: fixed_cost(holding), largest_within: fixed_cost(within) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Scene;

    #[test]
    fn room_is_valued_by_the_next_size_up_and_the_next_down() {
        let scene =
            Scene::new("", "type,capacity,fixed_cost\nlorry,60,120\nbike,10,50\nvan,30,80", "customer,x,y,demand");
        let sizes = FleetSizes::of(&scene.mapping().problem);
        let value = |units| {
            let value = sizes.value_of(Quantity::from_units(units));
            [value.smallest_holding.0, value.largest_within.0]
        };
        assert_eq!([0.0, 5.0, 25.0, 30.0].map(value), [[0.0, 0.0], [50.0, 0.0], [80.0, 50.0], [80.0, 80.0]]);
    }
}
