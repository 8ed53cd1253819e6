//! Stops while their goods are being regrouped.

use std::sync::Arc;

use itertools::Itertools;

use super::cutting::{Packing, Room};
use super::factory::{BundleId, StopFactory};
use super::problem_mapping::ProblemMapping;
use crate::model::{Grams, Load, Part, Point, Quantity};
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;
use crate::routing::problem::stop::Stop;
use crate::routing::solution::{Solution, Unassigned};
use crate::routing::subproblem::Subproblem;

/// The stops of a mapping under their own nodes, followed by any that were made since. Stops that serve the
/// same goods stand side by side here; whoever uses the pool keeps track of those that count.
pub struct StopPool<'d> {
    pub(super) factory: Arc<StopFactory<'d>>,
    bases: Vec<Node>,
    stops: Vec<Pooled>,
}

struct Pooled {
    goods: Vec<Part>,
    stop: Stop,
    /// See [`ProblemMapping::first_node`].
    first_node: Option<Node>,
}

impl<'d> StopPool<'d> {
    pub fn of(mapping: &ProblemMapping<'d>) -> Self {
        let problem = &mapping.problem;
        let stops = problem.stops().map(|stop| Pooled {
            goods: mapping.parts(stop).to_vec(),
            stop: problem.stop(stop).clone(),
            first_node: mapping.first_node(stop),
        });
        Self { factory: Arc::clone(&mapping.factory), bases: problem.bases().collect(), stops: stops.collect() }
    }

    /// Makes `solution` and `unassigned`, which together serve all goods once, the stops of `mapping`.
    /// The solution is renumbered to suit.
    pub fn replace_stops_of(&self, mapping: &mut ProblemMapping<'d>, solution: &mut Solution, unassigned: &[Node]) {
        let stops = solution.stops().chain(unassigned.iter().copied()).sorted().collect_vec();
        let subproblem = self.subproblem(&stops, &mapping.problem.vehicle_counts());
        subproblem.adopt(solution);
        mapping.first_nodes = stops.iter().map(|&stop| self.first_node(stop)).collect();
        mapping.parts = stops.iter().map(|&stop| self.goods(stop).to_vec()).collect();
        mapping.problem = subproblem.problem;
    }

    /// `counts` gives the vehicles of each class.
    pub fn subproblem(&self, stops: &[Node], counts: &[usize]) -> Subproblem {
        let problem = self.factory.problem_for(stops.iter().map(|&stop| self.stop(stop).clone()).collect(), counts);
        Subproblem::standing_for(problem, [&self.bases[..], stops].concat())
    }

    /// One stop for all of `goods`, which are of one bundle.
    pub fn add(&mut self, goods: &[Part]) -> Node {
        let goods = self.factory.joined(goods.iter());
        self.stops.push(Pooled { stop: self.factory.stop(&goods), goods, first_node: None });
        Node::stop(self.bases.len() + self.stops.len() - 1)
    }

    /// A stop that stands for `host`, and serves the goods of `guest` too.
    pub fn add_joined(&mut self, host: Node, guest: Node) -> Node {
        let joined = self.add(&self.goods_of(&[host, guest]));
        let position = self.position_of(joined);
        self.stops[position].first_node = self.first_node(host);
        joined
    }

    pub fn first_node(&self, stop: Node) -> Option<Node> {
        self.stops[self.position_of(stop)].first_node
    }

    /// As many stops for `goods` as it takes for each to be servable alone.
    pub fn add_servable(&mut self, goods: Vec<Part>) -> Vec<Node> {
        self.factory.first_stops(goods).iter().map(|stop| self.add(stop)).collect()
    }

    pub fn stop_count(&self) -> usize {
        self.stops.len()
    }

    /// Forgets the stops that were added after the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.stops.truncate(count);
    }

    /// Of stops of one bundle, with one part for each order.
    pub fn goods_of(&self, stops: &[Node]) -> Vec<Part> {
        self.factory.joined(stops.iter().flat_map(|&stop| self.goods(stop)))
    }

    /// Bundles of a higher priority have a lower id.
    pub fn bundle(&self, stop: Node) -> BundleId {
        self.factory.bundle_id(self.goods(stop)[0].order)
    }

    pub fn point(&self, stop: Node) -> Point {
        self.stop(stop).point
    }

    pub fn admits(&self, stop: Node, class: ClassId) -> bool {
        self.stop(stop).admits(class)
    }

    /// Whether some of its goods could go without the others.
    pub fn is_divisible(&self, stop: Node) -> bool {
        self.goods(stop).len() > 1 || !self.must_stay_whole(&self.goods(stop)[0])
    }

    /// About `share` of an order that may be cut, and the rest. Anything else stays as it is.
    pub fn cut(&self, part: Part, share: f64) -> Vec<Part> {
        let room = |load: Load| Load::new(Quantity::from_units(share * load.units().to_units()), Grams::UNLIMITED);
        let room = Room { deliver: room(part.deliver), collect: room(part.collect) };
        let mut rest = vec![part];
        [self.factory.fill(&mut rest, room, Packing::MostUnits, |_| true), rest].concat()
    }

    pub fn must_stay_whole(&self, part: &Part) -> bool {
        self.factory.cutter(part.order).is_none()
    }

    /// Whether it serves a part of a split order.
    pub fn has_share(&self, stop: Node) -> bool {
        self.stop(stop).has_share
    }

    pub fn is_worth_regrouping(&self, stop: Node, has_unassigned: bool) -> bool {
        self.factory.is_worth_regrouping(self.goods(stop), has_unassigned)
    }

    pub fn unassigned(&self, stops: impl Iterator<Item = Node> + Clone) -> Unassigned {
        Unassigned::of_stops(stops.map(|stop| self.stop(stop)))
    }

    /// How many bundles that one vehicle could have served together have only some orders at a `served` stop.
    pub fn parted(&self, served: impl Iterator<Item = Node>) -> usize {
        let is_parted = |&stop: &Node| {
            let bundle = self.factory.bundle(self.bundle(stop));
            bundle.is_servable_together && self.goods(stop).len() < bundle.orders.len()
        };
        served.filter(is_parted).map(|stop| self.bundle(stop)).unique().count()
    }

    pub(super) fn stop(&self, node: Node) -> &Stop {
        &self.stops[self.position_of(node)].stop
    }

    pub(super) fn base_count(&self) -> usize {
        self.bases.len()
    }

    fn goods(&self, stop: Node) -> &[Part] {
        &self.stops[self.position_of(stop)].goods
    }

    fn position_of(&self, stop: Node) -> usize {
        stop.index() - self.bases.len()
    }
}
