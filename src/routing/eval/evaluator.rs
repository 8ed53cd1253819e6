//! The evaluator, and pricing a whole route from nothing cached.

use super::evaluation::{Evaluation, Penalties};
use super::filter::Bounds;
use crate::model::{Load, Metres, Money, Seconds};
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::duration_segment::{DurationSegment, Extent};
use crate::routing::problem::node::{Node, trips_of};
use crate::routing::problem::timing::Timing;
use crate::routing::rules::RouteRules;
use crate::routing::rules::capacity::peak_load;
use crate::routing::rules::trips::trip_count;
use crate::routing::rules::windows::goods_ready;
use crate::routing::schedule::exact::Purpose;
use crate::routing::schedule::scheduler::Scheduler;
use crate::routing::schedule::walk::Outcome;

/// Prices duties and edits them. Each thread has its own, for the scratch space.
pub struct Evaluator<'p> {
    pub(super) problem: &'p Problem,
    pub(super) penalties: Penalties,
    pub(super) route_rules: RouteRules<'p>,
    /// Whether the usual legs, and nothing but distance, load and time, price an insertion on any class.
    pub(super) is_plain: bool,
    pub(super) scheduler: Scheduler<'p>,
    pub(super) scratch: Vec<Node>,
    with_own_bases: Vec<Node>,
    pub(super) bounds: Bounds,
    pub(super) pricing: Pricing,
    /// The effort that may still go into work that a search could do without. It is earned, and may be overdrawn.
    pub(super) credit: i64,
}

/// How insertions and edits are priced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pricing {
    /// In constant time for each place. On a day that is walked, that is an estimate.
    Quick,
    /// Each by a replay with the best timetable.
    Full,
}

/// Which timetable a walked duty is priced by.
#[derive(Clone, Copy)]
pub(super) enum Timetable {
    /// Where the caller knows that they give what the walk would.
    Segments,
    Quick {
        anchor: Option<Seconds>,
    },
    Best,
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

    #[inline]
    pub fn of_walk(outcome: &Outcome) -> Self {
        Self { length: outcome.length(), surcharge: outcome.surcharge(), excess: outcome.excess() }
    }
}

impl<'p> Evaluator<'p> {
    /// It begins with [`Penalties::STRICT`].
    pub fn new(problem: &'p Problem) -> Self {
        let route_rules = RouteRules::of(problem);
        let is_plain_class = |class: &VehicleClass| {
            class.own_legs.is_none() && class.has_like_trips() && class.spec.service_factor == 1.0
        };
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
            with_own_bases: Vec::new(),
            bounds: Bounds::default(),
            pricing: Pricing::Quick,
            credit: 0,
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

    pub fn set_pricing(&mut self, pricing: Pricing) {
        self.pricing = pricing;
    }

    /// Effort is counted in visits walked.
    #[inline]
    pub fn earn(&mut self, effort: i64) {
        self.credit += effort;
    }

    /// Whether more was earned than best timetables and full prices have taken.
    #[inline]
    pub fn has_credit(&self) -> bool {
        self.credit > 0
    }

    /// Whether a route keeps the rules that are never relaxed. An evaluation does not count access and the
    /// number of trips, so whoever makes a route by other means than an [`Insertion`] asks this first.
    pub fn permits(&self, class: ClassId, nodes: &[Node]) -> bool {
        self.problem.class(class).may_make(trip_count(nodes))
            && nodes.iter().all(|&node| self.problem.stop(node).admits(class))
            && self.route_rules.hard_violations(class, nodes) == 0
    }

    /// `None` unless `class` can make these visits within every rule.
    pub fn feasible_cost(&mut self, class: ClassId, nodes: &[Node]) -> Option<Money> {
        let holds = |trip| self.problem.class(class).holds(peak_load(self.problem, trip));
        let is_possible = self.permits(class, nodes) && trips_of(nodes).all(holds);
        let evaluation = is_possible.then(|| self.evaluate(class, nodes))?;
        evaluation.is_feasible().then_some(evaluation.cost)
    }

    /// With the best timetable. It is feasible just if the final check finds it so.
    pub fn evaluate(&mut self, class: ClassId, nodes: &[Node]) -> Evaluation {
        self.credit -= nodes.len() as i64;
        self.evaluate_with(class, nodes, Timetable::Best)
    }

    pub(super) fn evaluate_with(&mut self, class: ClassId, nodes: &[Node], timetable: Timetable) -> Evaluation {
        if nodes.len() < 3 {
            return Evaluation::default();
        }
        if self.problem.has_several_bases() {
            let mut own = std::mem::take(&mut self.with_own_bases);
            nodes.clone_into(&mut own);
            self.problem.class(class).set_bases(&mut own);
            let evaluation = self.evaluate_as_given(class, &own, timetable);
            self.with_own_bases = own;
            return evaluation;
        }
        self.evaluate_as_given(class, nodes, timetable)
    }

    fn evaluate_as_given(&mut self, class_id: ClassId, nodes: &[Node], timetable: Timetable) -> Evaluation {
        let problem = self.problem;
        let (class, legs) = (problem.class(class_id), problem.legs(class_id));
        let distance = nodes.windows(2).map(|leg| legs.distance(leg[0], leg[1])).sum();
        let overload = trips_of(nodes).map(|trip| problem.counted_overload(class, peak_load(problem, trip))).sum();
        let timed = match (problem.timing, timetable) {
            (Timing::Untimed, _) => Timed::default(),
            (Timing::Segments, _) | (_, Timetable::Segments) => {
                Timed::of_extent(class, merge_route(problem, class_id, nodes).extent())
            }
            (_, Timetable::Quick { anchor }) => Timed::of_walk(&self.schedule_quickly(class_id, nodes, anchor)),
            (_, Timetable::Best) => {
                let quick = self.schedule_quickly(class_id, nodes, None);
                Timed::of_walk(&self.best_timetable(class_id, nodes, quick))
            }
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
        let price = self.problem.class(class).price(distance, timed.length, timed.surcharge);
        Evaluation {
            cost: price + self.problem.stop_costs(class, nodes),
            overload,
            time_excess: timed.excess,
            hard_violations: self.route_rules.hard_violations(class, nodes),
        }
    }

    /// Leaves the timetable in the scheduler.
    pub(super) fn schedule_quickly(&mut self, class: ClassId, nodes: &[Node], anchor: Option<Seconds>) -> Outcome {
        self.scheduler.lay_out(class, nodes);
        self.scheduler.quick(anchor)
    }

    /// Follows [`Self::schedule_quickly`] without an anchor, and leaves the timetable in the scheduler.
    pub(super) fn best_timetable(&mut self, class: ClassId, nodes: &[Node], quick: Outcome) -> Outcome {
        self.known_best_timetable(class, nodes, quick).unwrap_or_else(|| {
            let before = self.scheduler.effort;
            let choices = self.scheduler.best_choices(&quick, Purpose::Search);
            let outcome = self.scheduler.replay(&choices);
            self.problem.timetables.insert(class, nodes, choices);
            self.credit -= self.scheduler.effort - before;
            outcome
        })
    }

    /// [`Self::best_timetable`], if that takes no search.
    pub(super) fn known_best_timetable(&mut self, class: ClassId, nodes: &[Node], quick: Outcome) -> Option<Outcome> {
        if self.scheduler.cannot_better(&quick) {
            return Some(quick);
        }
        self.problem.timetables.get(class, nodes).map(|choices| self.scheduler.replay(&choices))
    }
}

/// A whole duty, from one end of its shift to the other.
pub(super) fn merge_route(problem: &Problem, class: ClassId, nodes: &[Node]) -> DurationSegment {
    let (legs, class) = (problem.legs(class), problem.class(class));
    let (mut duty, mut previous, mut position) = (class.on_shift(), class.start, 0);
    for visits in trips_of(nodes) {
        let (stops, mut trip) =
            (&visits[..visits.len() - 1], class.loading(goods_ready(problem, visits), position == 0));
        position += visits.len();
        for &stop in stops {
            trip = trip.merge(legs.time(previous, stop), problem.segment(class, stop));
            previous = stop;
        }
        let base = if position + 1 == nodes.len() { class.end } else { class.loading_place };
        duty = duty.append(trip.merge(legs.time(previous, base), problem.segment(class, base)));
        previous = base;
    }
    duty.append(class.on_shift())
}
