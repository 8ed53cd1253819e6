//! `vehicle_types`, `vehicle`, `depot`, `skills`, `territories` and the vehicle's size: who may call at a stop.

use itertools::Itertools;

use super::violation::{OnViolation, Violation};
use crate::model::{Breach, Depot, Order, Vehicle};
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;
use crate::travel::Travel;

/// What can keep a vehicle from an order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bar<'t> {
    Type,
    Pin,
    Depot,
    Skills,
    Territory,
    /// With the map's tag.
    Road(&'t str),
}

/// The rule itself. `mapping` turns it into each stop's table by class. A lock has been held against it already.
pub fn may_serve(depot: &Depot, travel: &Travel, vehicle: &Vehicle, order: &Order) -> bool {
    match &order.terms.lock {
        Some(lock) => lock.vehicle == vehicle.name,
        None => bars(depot, travel, vehicle, order).next().is_none(),
    }
}

/// Whatever the order's lock.
pub fn bars<'t>(depot: &Depot, travel: &'t Travel, vehicle: &Vehicle, order: &Order) -> impl Iterator<Item = Bar<'t>> {
    let (terms, spec) = (&order.terms, &vehicle.spec);
    let stands = move |bar: &Bar| match bar {
        Bar::Type => !terms.vehicle_types.is_empty() && !terms.vehicle_types.contains(&vehicle.type_name),
        Bar::Pin => terms.vehicle.as_ref().is_some_and(|pinned| *pinned != vehicle.name),
        Bar::Depot => terms.depot.as_ref().is_some_and(|id| *id != spec.depot),
        Bar::Skills => terms.skills.iter().any(|skill| !spec.skills.contains(skill)),
        Bar::Territory => depot.preferences.territory_cost.is_none() && is_outside_territories(vehicle, order),
        // Whoever pins an order knows the way better than the map does.
        Bar::Road(_) => terms.vehicle.is_none(),
    };
    let road = travel.obstacle(vehicle, order.place).map(Bar::Road);
    [Bar::Type, Bar::Pin, Bar::Depot, Bar::Skills, Bar::Territory].into_iter().chain(road).filter(stands)
}

pub fn is_outside_territories(vehicle: &Vehicle, order: &Order) -> bool {
    let own = &vehicle.spec.territories;
    order.terms.territory.as_ref().is_some_and(|territory| !own.is_empty() && !own.contains(territory))
}

impl Bar<'_> {
    pub fn breach(self, vehicle: &Vehicle, order: &Order) -> Breach {
        let (Vehicle { name, type_name, spec, .. }, terms, number) = (vehicle, &order.terms, order.number());
        let named = |name: &Option<String>| name.clone().unwrap_or_default();
        let (rule, detail) = match self {
            Self::Type => {
                let types = terms.vehicle_types.join(" or ");
                ("vehicle_types", format!("{name} is of type {type_name}, but only {types} may call for {number}"))
            }
            Self::Pin => ("vehicle", format!("{number} is pinned to {}, not {name}", named(&terms.vehicle))),
            Self::Depot => (
                "depot",
                format!("{name} loads at {}, but the goods of {number} are at {}", spec.depot, named(&terms.depot)),
            ),
            Self::Skills => {
                let lacking = terms.skills.iter().filter(|skill| !spec.skills.contains(skill)).join(" and ");
                ("skills", format!("{name} lacks {lacking}, which {number} needs"))
            }
            Self::Territory => {
                let own = spec.territories.join(" and ");
                ("territories", format!("{name} keeps to {own}, but {number} is in {}", named(&terms.territory)))
            }
            Self::Road(tag) => {
                let columns = [("height", "height_m"), ("width", "width_m"), ("length", "length_m")];
                let column = columns.into_iter().find(|(word, _)| tag.contains(word)).map_or("gross_tonnes", |it| it.1);
                (column, format!("{name} cannot get to {number}, as the map has {tag} on the way"))
            }
        };
        Breach::new(rule, number, detail)
    }
}

impl Stop {
    #[inline]
    pub fn admits(&self, class: ClassId) -> bool {
        self.access.as_ref().is_none_or(|access| access[class.0])
    }
}

pub fn check(problem: &Problem, class: ClassId, nodes: &[Node], report: OnViolation) {
    for &stop in nodes.iter().filter(|&&node| !problem.stop(node).admits(class)) {
        report(Violation::Access { stop });
    }
}
