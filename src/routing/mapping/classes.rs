//! From a day's fleet to vehicle classes.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::model::{Base, Day, MAIN_DEPOT, Seconds, Vehicle, VehicleSpec};
use crate::routing::problem::class::VehicleClass;
use crate::routing::problem::node::Node;
use crate::routing::rules::preferences::balance_price;
use crate::travel::Travel;

/// The ids of the bases that the fleet uses, by node.
pub fn base_ids(day: &Day) -> Vec<&str> {
    let own =
        day.fleet.iter().flat_map(|Vehicle { spec, .. }| [Some(&spec.depot), spec.start.as_ref(), spec.end.as_ref()]);
    [MAIN_DEPOT].into_iter().chain(own.flatten().map(String::as_str)).unique().collect()
}

/// The vehicles that can work today, in groups that no order and no cost can tell apart.
pub fn interchangeable_vehicles(day: &Day, travel: &Travel) -> Vec<Vec<usize>> {
    let named = day.orders.iter().map(|order| [order.terms.only_vehicle(), day.depot.preferences.usual_vehicle(order)]);
    let pinned: BTreeSet<&String> = named.flatten().flatten().collect();
    let type_lists: BTreeSet<&Vec<String>> = day.orders.iter().map(|order| &order.terms.vehicle_types).collect();
    let alike = |a: &Vehicle, b: &Vehicle| {
        a.spec == b.spec
            && travel.roads_id(a) == travel.roads_id(b)
            && !pinned.contains(&a.name)
            && !pinned.contains(&b.name)
            && type_lists.iter().all(|types| types.contains(&a.type_name) == types.contains(&b.type_name))
    };
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, vehicle) in day.fleet.iter().enumerate() {
        if !vehicle.can_work(&day.depot) {
            continue;
        }
        match groups.iter_mut().find(|group| alike(&day.fleet[group[0]], vehicle)) {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    groups
}

/// With every limit, also those that no feasible duty can reach.
pub fn full_class(day: &Day, travel: &Travel, bases: &[&str], members: &[usize]) -> VehicleClass {
    let vehicle @ Vehicle { spec, .. } = &day.fleet[members[0]];
    let node = |id: Option<&String>| {
        let id = id.unwrap_or(&spec.depot);
        Node::base(bases.iter().position(|base| base == id).expect("the fleet's bases are listed"))
    };
    let Base { load_time, docks, .. } = day.depot.base(&spec.depot);
    let limit = |(position, name): (usize, &String)| Some((position, *spec.max_measures.get(name)?));
    let (origin, loading_place) = (node(spec.start.as_ref()), node(None));
    VehicleClass {
        balance_price: balance_price(&day.depot.preferences),
        measure_limits: day.depot.measures.iter().enumerate().filter_map(limit).collect(),
        roads: travel.roads_id(vehicle),
        load_time,
        docks: docks.filter(|_| load_time > Seconds::ZERO),
        origin,
        start: if spec.is_preloaded { origin } else { loading_place },
        loading_place,
        end: node(spec.end.as_ref()),
        ..VehicleClass::new(VehicleSpec { shift: vehicle.working_hours(&day.depot), ..spec.clone() }, members.len())
    }
}

/// A limit that no duty can reach is dropped, so that it does not slow the search.
pub fn vehicle_class(day: &Day, travel: &Travel, bases: &[&str], members: &[usize]) -> VehicleClass {
    let mut class = full_class(day, travel, bases, members);
    let spec = &mut class.spec;
    let longest = spec.shift.width().min(spec.normal_duty + spec.max_overtime);
    spec.max_trip = if spec.max_trip < longest { spec.max_trip } else { Seconds::UNLIMITED };
    if class.longest_without_a_break() >= longest {
        class.spec.break_rule = None;
    }
    class
}
