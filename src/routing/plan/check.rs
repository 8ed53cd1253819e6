//! Holding one route against every rule, with no cache and no estimate.

use crate::model::Window;
use crate::routing::problem::Problem;
use crate::routing::problem::node::Node;
use crate::routing::rules::violation::Violation;
use crate::routing::rules::{RouteRules, access, capacity, trips};
use crate::routing::schedule::scheduler::Scheduler;
use crate::routing::schedule::walk::Outcome;
use crate::routing::solution::Route;

/// A route with its timetable, which is the best if it is feasible.
pub struct CheckedRoute<'p> {
    /// With the bases of its class.
    pub(super) nodes: Vec<Node>,
    pub(super) scheduler: Scheduler<'p>,
    pub(super) outcome: Outcome,
}

/// The violations are never empty. Those about time come last.
pub fn check_route<'p>(problem: &'p Problem, route: &Route) -> Result<CheckedRoute<'p>, Vec<Violation>> {
    let (nodes, mut scheduler, violations) = lay_out(problem, route);
    match scheduler.best_or_violations() {
        Ok(outcome) if violations.is_empty() => Ok(CheckedRoute { nodes, scheduler, outcome }),
        Ok(_) => Err(violations),
        Err(about_time) => Err([violations, about_time].concat()),
    }
}

/// Times a route whatever it breaks, and lists all of that.
pub fn drive_route<'p>(problem: &'p Problem, route: &Route) -> (CheckedRoute<'p>, Vec<Violation>) {
    drive_route_within(problem, route, &[])
}

/// The same, with each loading in its slot.
pub fn drive_route_within<'p>(
    problem: &'p Problem,
    route: &Route,
    slots: &[Window],
) -> (CheckedRoute<'p>, Vec<Violation>) {
    let (nodes, mut scheduler, violations) = lay_out(problem, route);
    scheduler.confine_loadings(slots);
    let (outcome, about_time) = scheduler.as_driven();
    (CheckedRoute { nodes, scheduler, outcome }, [violations, about_time].concat())
}

/// With the violations that are not about time.
fn lay_out<'p>(problem: &'p Problem, route: &Route) -> (Vec<Node>, Scheduler<'p>, Vec<Violation>) {
    let Route { class, mut nodes } = route.clone();
    problem.class(class).set_bases(&mut nodes);
    let mut violations = Vec::new();
    let report = &mut |violation| violations.push(violation);
    access::check(problem, class, &nodes, report);
    trips::check(problem, class, &nodes, report);
    capacity::check(problem, class, &nodes, report);
    RouteRules::of(problem).check(class, &nodes, report);
    let mut scheduler = Scheduler::new(problem);
    scheduler.lay_out(class, &nodes);
    (nodes, scheduler, violations)
}
