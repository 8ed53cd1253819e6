//! The evaluator, and pricing a whole route from nothing cached.

use rustc_hash::FxHashMap;

use super::evaluation::{Evaluation, Penalties};
use super::filter::Bounds;
use crate::model::{Load, Metres, Money, Seconds};
use crate::routing::params::EXACT_CACHE_SIZE;
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::duration_segment::{DurationSegment, Extent};
use crate::routing::problem::node::{Node, trips_of};
use crate::routing::problem::timing::Timing;
use crate::routing::rules::RouteRules;
use crate::routing::rules::capacity::peak_load;
use crate::routing::rules::trips::trip_count;
use crate::routing::rules::windows::goods_ready;
use crate::routing::schedule::scheduler::Scheduler;
use crate::routing::schedule::walk::Outcome;
use crate::routing::solution::Route;

/// Prices duties and edits them. Each thread has its own, for the scratch space.
pub struct Evaluator<'p> {
    pub(super) problem: &'p Problem,
    pub(super) penalties: Penalties,
    pub(super) route_rules: RouteRules<'p>,
    /// Whether the usual legs, and nothing but distance, load and time, price an insertion on any class.
    pub(super) is_plain: bool,
    pub(super) scheduler: Scheduler<'p>,
    pub(super) scratch: Vec<Node>,
    pub(super) bounds: Bounds,
    exact_cache: FxHashMap<Route, Option<Outcome>>,
}

/// What a duty's times come to.
#[derive(Clone, Copy, Default)]
pub struct Timed {
    length: Seconds,
    /// Lateness and risk.
    surcharge: Money,
    excess: Seconds,
}

impl Timed {
    #[inline]
    pub fn of_extent(class: &VehicleClass, extent: Extent) -> Self {
        Self { length: extent.duration, surcharge: Money::ZERO, excess: class.time_excess(extent) }
    }
}

impl<'p> Evaluator<'p> {
    /// It begins with [`Penalties::STRICT`].
    pub fn new(problem: &'p Problem) -> Self {
        let route_rules = RouteRules::of(problem);
        let is_plain_class = |class: &VehicleClass| class.own_legs.is_none() && class.has_one_base();
        let is_plain = route_rules.is_empty()
            && !problem.has_class_costs
            && problem.classes().all(|class| is_plain_class(problem.class(class)));
        Self {
            problem,
            penalties: Penalties::STRICT,
            route_rules,
            is_plain,
            scheduler: Scheduler::new(problem),
            scratch: Vec::new(),
            bounds: Bounds::default(),
            exact_cache: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn problem(&self) -> &'p Problem {
        self.problem
    }

    #[inline]
    pub fn penalties(&self) -> Penalties {
        self.penalties
    }

    /// For every price from now on. No duty needs refreshing, as an [`Evaluation`] holds no penalty.
    pub fn set_penalties(&mut self, penalties: Penalties) {
        self.penalties = penalties;
    }

    /// Whether a route keeps the rules that are never relaxed. An evaluation does not count access and the
    /// number of trips, so whoever makes a route by other means than an [`Insertion`] asks this first.
    pub fn permits(&self, class: ClassId, nodes: &[Node]) -> bool {
        self.problem.class(class).may_make(trip_count(nodes))
            && nodes.iter().all(|&node| self.problem.stop(node).admits(class))
            && self.route_rules.breaches(class, nodes) == 0
    }

    /// `None` unless `class` can make these visits within every rule.
    pub fn feasible_cost(&mut self, class: ClassId, nodes: &[Node]) -> Option<Money> {
        let evaluation = self.permits(class, nodes).then(|| self.evaluate(class, nodes))?;
        evaluation.is_feasible().then_some(evaluation.cost)
    }

    /// In one pass over the visits.
    pub fn evaluate(&mut self, class: ClassId, nodes: &[Node]) -> Evaluation {
        if nodes.len() < 3 {
            return Evaluation::default();
        }
        if self.problem.has_several_bases() {
            let mut nodes = nodes.to_vec();
            self.problem.class(class).set_bases(&mut nodes);
            return self.evaluate_as_given(class, &nodes);
        }
        self.evaluate_as_given(class, nodes)
    }

    fn evaluate_as_given(&mut self, class_id: ClassId, nodes: &[Node]) -> Evaluation {
        let problem = self.problem;
        let (class, legs) = (problem.class(class_id), problem.legs(class_id));
        let distance = nodes.windows(2).map(|leg| legs.distance(leg[0], leg[1])).sum();
        let overload = trips_of(nodes).map(|trip| class.overload(peak_load(problem, trip))).sum();
        let timed = match problem.timing {
            Timing::Untimed => Timed::default(),
            Timing::Segments => Timed::of_extent(class, merge_route(problem, class_id, nodes).extent()),
            Timing::Walked => self.schedule(class_id, nodes),
        };
        self.sum_up(class_id, nodes, distance, overload, timed)
    }

    #[inline]
    pub(super) fn sum_up(
        &self,
        class: ClassId,
        nodes: &[Node],
        distance: Metres,
        overload: Load,
        timed: Timed,
    ) -> Evaluation {
        let costs = self.problem.class(class).costs(distance, timed.length, timed.surcharge);
        Evaluation {
            cost: costs.total() + self.problem.stop_costs(class, nodes),
            overload,
            time_excess: timed.excess,
            breaches: self.route_rules.breaches(class, nodes),
        }
    }

    /// Leaves the quick timetable in the scheduler.
    pub(super) fn schedule(&mut self, class: ClassId, nodes: &[Node]) -> Timed {
        self.scheduler.lay_out(class, nodes);
        let mut outcome = self.scheduler.quick();
        // A stop that seems impossible even alone would never be tried again, so make sure.
        let is_in_doubt = nodes.len() == 3 && !outcome.is_feasible();
        if is_in_doubt || self.problem.is_exhaustive {
            outcome = self.schedule_exactly(class, nodes).unwrap_or(outcome);
        }
        Timed { length: outcome.length(), surcharge: outcome.lateness + outcome.risk, excess: outcome.excess() }
    }

    fn schedule_exactly(&mut self, class: ClassId, nodes: &[Node]) -> Option<Outcome> {
        if self.exact_cache.len() >= EXACT_CACHE_SIZE {
            self.exact_cache.clear();
        }
        let route = Route { class, nodes: nodes.to_vec() };
        *self.exact_cache.entry(route).or_insert_with(|| self.scheduler.clone().exact())
    }
}

/// A whole duty, from one end of its shift to the other.
fn merge_route(problem: &Problem, class: ClassId, nodes: &[Node]) -> DurationSegment {
    let (legs, on_shift) = (problem.legs(class), problem.class(class).on_shift());
    let (mut duty, mut previous) = (on_shift, nodes[0]);
    for visits in trips_of(nodes) {
        let mut trip = DurationSegment::not_before(goods_ready(problem, visits), problem.load_time());
        for &node in visits {
            trip = trip.merge(legs.time(previous, node), problem.segment(node));
            previous = node;
        }
        duty = duty.append(trip);
    }
    duty.append(on_shift)
}
