//! A day's problem, and the key for reading a solution back.

use std::collections::HashSet;
use std::sync::Arc;

use itertools::Itertools;

use super::classes::{base_ids, full_class};
use super::factory::StopFactory;
use super::stop_builder::Obstacle;
use crate::model::{Day, Part};
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;
use crate::routing::solution::Solution;
use crate::travel::Travel;

/// A day's problem, with the orders behind each stop and the vehicles behind each class.
pub struct ProblemMapping<'d> {
    pub day: &'d Day,
    pub problem: Problem,
    pub(in crate::routing) factory: Arc<StopFactory<'d>>,
    /// For each stop in turn.
    pub(super) parts: Vec<Vec<Part>>,
    /// For each stop in turn, the node that it had before any regrouping. `None` for a stop made since.
    pub(super) first_nodes: Vec<Option<Node>>,
    /// Orders that are on no stop.
    pub(in crate::routing) refused: Vec<(usize, Obstacle)>,
}

impl<'d> ProblemMapping<'d> {
    pub fn new(day: &'d Day, travel: Travel) -> Self {
        Self::keeping(day, travel, Vec::new())
    }

    /// `kept` become the first stops as they are, and each of their orders is on no other.
    pub fn keeping(day: &'d Day, travel: Travel, kept: Vec<Vec<Part>>) -> Self {
        Self::with_first_stops(StopFactory::new(day, travel), kept)
    }

    /// With the stops of a draft, for each bundle whose goods they still serve just as the rules allow.
    pub fn resuming(day: &'d Day, travel: Travel, earlier: Vec<Vec<Part>>) -> Self {
        let factory = StopFactory::new(day, travel);
        let is_one_bundle = |stop: &Vec<Part>| stop.iter().map(|part| factory.bundle_id(part.order)).all_equal();
        let by_bundle =
            earlier.into_iter().filter(is_one_bundle).into_group_map_by(|stop| factory.bundle_id(stop[0].order));
        let valid = by_bundle.into_iter().filter(|(_, stops)| factory.is_valid_grouping(stops));
        let kept = valid.sorted_by_key(|&(bundle, _)| bundle).flat_map(|(_, stops)| stops).collect();
        Self::with_first_stops(factory, kept)
    }

    fn with_first_stops(factory: StopFactory<'d>, mut parts: Vec<Vec<Part>>) -> Self {
        let on_kept_stops: HashSet<usize> = parts.iter().flatten().map(|part| part.order).collect();
        let mut refused = Vec::new();
        for bundle in &factory.bundles {
            let waiting = bundle.orders.iter().copied().filter(|order| !on_kept_stops.contains(order));
            let checked = waiting.map(|order| factory.obstacle(order).map_or(Ok(order), |why| Err((order, why))));
            let (orders, obstacles): (Vec<usize>, Vec<_>) = checked.partition_result();
            refused.extend(obstacles);
            if bundle.is_servable_together && orders == bundle.orders {
                parts.push(factory.whole(&orders));
            } else {
                parts.extend(factory.first_stops(factory.whole(&orders)));
            }
        }
        let problem = factory.problem(parts.iter().map(|parts| factory.stop(parts)).collect());
        let first_nodes = problem.stops().map(Some).collect();
        Self { day: factory.day, problem, factory: Arc::new(factory), parts, first_nodes, refused }
    }

    /// For routes that may be too long, and so meet limits that a search can leave out.
    pub fn with_every_limit(self) -> Self {
        let bases = base_ids(self.day);
        let classes =
            self.factory.vehicles.iter().map(|members| full_class(self.day, self.travel(), &bases, members)).collect();
        Self { problem: self.problem.with_classes(classes), ..self }
    }

    pub(in crate::routing) fn travel(&self) -> &Travel {
        &self.problem.conditions.travel
    }

    pub fn parts(&self, stop: Node) -> &[Part] {
        &self.parts[self.position_of(stop)]
    }

    /// The node that `stop` had when the search began, unless its goods were regrouped. It may have gained some.
    pub fn first_node(&self, stop: Node) -> Option<Node> {
        self.first_nodes[self.position_of(stop)]
    }

    fn position_of(&self, stop: Node) -> usize {
        debug_assert!(stop.is_stop());
        stop.index() - self.problem.bases().len()
    }

    /// Whether the rules let an order be cut, as no vehicle could serve it whole.
    pub fn may_cut(&self, order: usize) -> bool {
        self.factory.cutter(order).is_some()
    }

    /// Whether other stops for the same goods might give a better solution.
    pub fn is_worth_regrouping(&self, solution: &Solution) -> bool {
        let has_unassigned = solution.stops().count() < self.problem.stop_count();
        self.parts.iter().any(|goods| self.factory.is_worth_regrouping(goods, has_unassigned))
    }

    /// Positions in the day's fleet.
    pub fn vehicles(&self, class: ClassId) -> &[usize] {
        &self.factory.vehicles[class.0]
    }

    /// For each route, the first vehicle of its class that no earlier route has.
    pub fn first_vehicles(&self, solution: &Solution) -> Vec<usize> {
        let mut free = self.factory.vehicles.iter().map(|members| members.iter().copied()).collect_vec();
        solution.routes.iter().map_while(|route| free[route.class.0].next()).collect()
    }

    /// `None` for a vehicle that cannot work today.
    pub fn class_of(&self, vehicle: usize) -> Option<ClassId> {
        self.factory.vehicles.iter().position(|members| members.contains(&vehicle)).map(ClassId)
    }
}
