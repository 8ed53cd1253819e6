//! From a day to a [`Problem`], and the key for reading a solution back.

mod classes;
pub mod splitting;
mod stop_builder;
mod stops;

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use itertools::Itertools;

use super::problem::Problem;
use super::problem::class::ClassId;
use super::problem::node::Node;
use super::problem::stop::Stop;
use super::problem::timing::Conditions;
use super::rules::access::may_serve;
use super::solution::Solution;
use crate::model::{Day, Order, Part};
use crate::travel::Travel;
use classes::{interchangeable_vehicles, vehicle_class};
use splitting::Obstacle;
use stop_builder::StopBuilder;
use stops::{bases_of, stop_serving};

/// A day's problem, with the orders behind each stop and the vehicles behind each class.
pub struct ProblemMapping<'d> {
    pub day: &'d Day,
    pub problem: Problem,
    /// For each stop in turn.
    parts: Vec<Vec<Part>>,
    /// By class, in fleet order.
    vehicles: Vec<Vec<usize>>,
    /// Orders that are on no stop.
    pub(super) refused: Vec<(usize, Obstacle)>,
}

impl<'d> ProblemMapping<'d> {
    pub fn new(day: &'d Day, travel: Travel) -> Self {
        Self::keeping(day, travel, Vec::new())
    }

    /// `kept` become the first stops as they are, and each of their orders is on no other.
    pub fn keeping(day: &'d Day, travel: Travel, kept: Vec<Vec<Part>>) -> Self {
        let conditions =
            Conditions { travel: Arc::new(travel), load_time: day.depot.load_time, uncertainty: day.uncertainty };
        let vehicles = interchangeable_vehicles(day);
        let classes = vehicles.iter().map(|members| vehicle_class(day, members)).collect_vec();
        let access =
            |order: &Order| vehicles.iter().map(|members| may_serve(&day.fleet[members[0]], order)).collect_vec();

        let on_kept_stops: HashSet<usize> = kept.iter().flatten().map(|part| part.order).collect();
        let mut builder = StopBuilder::new(day, &conditions, &classes);
        builder.add((0..day.orders.len()).filter(|order| !on_kept_stops.contains(order)), access);
        let StopBuilder { stops: built, refused, .. } = builder;
        let parts = kept.into_iter().chain(built).collect_vec();

        let priorities = day.orders.iter().map(|order| order.terms.priority).sorted().rev().dedup().collect_vec();
        // Stops with the same access share one table, which then stays in the processor's cache.
        let mut access_tables: BTreeMap<Vec<bool>, Arc<[bool]>> = BTreeMap::new();
        let stop = |parts: &Vec<Part>| {
            let order = &day.orders[parts[0].order];
            let table = access_tables.entry(access(order)).or_insert_with_key(|classes| classes.as_slice().into());
            Stop {
                access: table.contains(&false).then(|| Arc::clone(table)),
                rank: priorities.partition_point(|&priority| priority > order.terms.priority),
                ..stop_serving(day, &conditions.travel, parts)
            }
        };
        let stops = parts.iter().map(stop).collect();
        let problem = Problem::new(bases_of(day, &conditions.travel), stops, classes, conditions);
        Self { day, problem, parts, vehicles, refused }
    }

    pub fn parts(&self, stop: Node) -> &[Part] {
        debug_assert!(stop.is_stop());
        &self.parts[stop.index() - self.problem.bases().len()]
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
