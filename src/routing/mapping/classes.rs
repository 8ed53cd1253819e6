//! From a day's fleet to vehicle classes.

use std::collections::BTreeSet;

use crate::model::{Day, Seconds, Vehicle, VehicleSpec};
use crate::routing::problem::class::VehicleClass;

/// The vehicles that can work today, in groups that no order and no cost can tell apart.
pub fn interchangeable_vehicles(day: &Day) -> Vec<Vec<usize>> {
    let pinned: BTreeSet<&String> = day.orders.iter().filter_map(|order| order.terms.only_vehicle()).collect();
    let type_lists: BTreeSet<&Vec<String>> = day.orders.iter().map(|order| &order.terms.vehicle_types).collect();
    let alike = |a: &Vehicle, b: &Vehicle| {
        a.spec == b.spec
            && !pinned.contains(&a.name)
            && !pinned.contains(&b.name)
            && type_lists.iter().all(|types| types.contains(&a.type_name) == types.contains(&b.type_name))
    };
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, vehicle) in day.fleet.iter().enumerate() {
        if !vehicle.can_work(day.depot.hours) {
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
pub fn full_class(day: &Day, members: &[usize]) -> VehicleClass {
    let spec = &day.fleet[members[0]].spec;
    VehicleClass::new(VehicleSpec { shift: spec.shift.within(day.depot.hours), ..spec.clone() }, members.len())
}

/// A limit that no duty can reach is dropped, so that it does not slow the search.
pub fn vehicle_class(day: &Day, members: &[usize]) -> VehicleClass {
    let mut class = full_class(day, members);
    let spec = &mut class.spec;
    let longest = spec.shift.width().min(spec.normal_duty + spec.max_overtime);
    spec.max_trip = if spec.max_trip < longest { spec.max_trip } else { Seconds::UNLIMITED };
    spec.break_rule = spec.break_rule.filter(|rule| rule.after < longest);
    class
}
