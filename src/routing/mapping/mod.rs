//! From a day to a [`Problem`], and the key for reading a solution back.

pub mod stop_builder;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use itertools::Itertools;
use smallvec::smallvec;

use super::problem::{ClassId, Conditions, Node, Problem, Stop, VehicleClass};
use super::solution::Solution;
use crate::model::{Day, Order, Part, Rate, Vehicle, VehicleSpec};
use crate::travel::Travel;
use stop_builder::{Obstacle, StopBuilder};

/// A day's problem, with the orders behind each stop and the vehicles behind each class.
pub struct ProblemMapping<'d> {
    pub day: &'d Day,
    pub problem: Problem,
    /// By node; the depot has none.
    parts: Vec<Vec<Part>>,
    /// By class, in fleet order.
    vehicles: Vec<Vec<usize>>,
    pub(in crate::routing) refused: Vec<(usize, Obstacle)>,
}

impl<'d> ProblemMapping<'d> {
    pub fn new(day: &'d Day, travel: Travel) -> Self {
        Self::keeping(day, travel, Vec::new())
    }

    /// `kept` become the first stops as they are, and each of their orders is on no other.
    pub fn keeping(day: &'d Day, travel: Travel, kept: Vec<Vec<Part>>) -> Self {
        let vehicles = interchangeable_vehicles(day);
        let class = |members: &Vec<usize>| {
            let spec = &day.fleet[members[0]].spec;
            VehicleClass {
                spec: VehicleSpec { shift: spec.shift.within(day.depot.hours), ..spec.clone() },
                count: members.len(),
            }
        };
        let classes = vehicles.iter().map(class).collect_vec();
        let access =
            |order: &Order| vehicles.iter().map(|members| may_serve(&day.fleet[members[0]], order)).collect_vec();

        let settled: HashSet<usize> = kept.iter().flatten().map(|part| part.order).collect();
        let mut consigner = StopBuilder::new(day, &travel, &classes);
        consigner.consign((0..day.orders.len()).filter(|order| !settled.contains(order)), access);
        let StopBuilder { stops: consigned, refused, .. } = consigner;
        let parts = [Vec::new()].into_iter().chain(kept).chain(consigned).collect_vec();

        let priorities = day.orders.iter().map(|order| order.terms.priority).sorted().rev().dedup().collect_vec();
        let mut stops = vec![Stop::at(travel.depot, travel.congestion.zone(&day.depot.zone), Default::default())];
        let mut access_tables: BTreeMap<Vec<bool>, Arc<[bool]>> = BTreeMap::new();
        for parts in &parts[1..] {
            let order = &day.orders[parts[0].order];
            let table = access_tables.entry(access(order)).or_insert_with_key(|classes| classes.as_slice().into());
            stops.push(Stop {
                access: table.contains(&false).then(|| Arc::clone(table)),
                rank: priorities.partition_point(|&priority| priority > order.terms.priority),
                ..stop_serving(day, &travel, parts)
            });
        }
        let conditions =
            Conditions { travel: Arc::new(travel), load_time: day.depot.load_time, uncertainty: day.uncertainty };
        Self { day, problem: Problem::new(stops, classes, conditions), parts, vehicles, refused }
    }

    pub fn parts(&self, stop: Node) -> &[Part] {
        &self.parts[stop.index()]
    }

    /// Positions in the day's fleet.
    pub fn vehicles(&self, class: ClassId) -> &[usize] {
        &self.vehicles[class.0]
    }

    /// For each route, the first vehicle of its class that no earlier route has.
    pub fn first_vehicles(&self, solution: &Solution) -> Vec<usize> {
        let mut free = self.vehicles.iter().map(|members| members.iter().copied()).collect_vec();
        solution.routes.iter().map_while(|route| free[route.class.0].next()).collect()
    }

    /// `None` for a vehicle that cannot work today.
    pub fn class_of(&self, vehicle: usize) -> Option<ClassId> {
        self.vehicles.iter().position(|members| members.contains(&vehicle)).map(ClassId)
    }
}

/// The access rule.
pub(in crate::routing) fn may_serve(vehicle: &Vehicle, order: &Order) -> bool {
    let terms = &order.terms;
    (terms.vehicle_types.is_empty() || terms.vehicle_types.contains(&vehicle.type_name))
        && terms.vehicle.as_ref().is_none_or(|pinned| *pinned == vehicle.name)
}

/// The vehicles that can work today, in groups that no order and no cost can tell apart.
fn interchangeable_vehicles(day: &Day) -> Vec<Vec<usize>> {
    let pinned: BTreeSet<&String> = day.orders.iter().filter_map(|order| order.terms.vehicle.as_ref()).collect();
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

/// A shared stop takes the longest service and the strictest lateness limit, and each order's lateness is paid.
fn stop_serving(day: &Day, travel: &Travel, parts: &[Part]) -> Stop {
    let orders = || parts.iter().map(|part| &day.orders[part.order]);
    let first = &day.orders[parts[0].order];
    let mut stop = Stop {
        deliver: parts.iter().map(|part| part.deliver).sum(),
        collect: parts.iter().map(|part| part.collect).sum(),
        ready: first.terms.ready,
        windows: if first.terms.windows.is_empty() {
            smallvec![day.depot.hours]
        } else {
            first.terms.windows.as_slice().into()
        },
        max_late: orders().map(|order| order.max_late).min().unwrap_or_default(),
        late_rate: Rate::new(orders().map(|order| order.late_rate.each).sum()),
        orders: parts.iter().map(|part| part.order as u32).collect(),
        is_share: !parts[0].is_all_of(first),
        ..Stop::at(
            travel.site(&first.customer, first.place),
            travel.congestion.zone(&first.zone),
            first.place.seen_from(day.depot.place),
        )
    };
    let longest = orders().map(|order| order.service_minutes).fold(0.0, f64::max);
    stop.service = day.depot.service_time(longest, stop.units_handled());
    stop
}
