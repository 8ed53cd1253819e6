//! One file for each rule of a plan: what it demands, and the [`Violation`] that it reports.
//!
//! There are four sorts of rule.
//!
//! - Rules about time (`windows`, `hours`, `breaks`) are applied by the walk in `schedule`.
//! - `capacity`, `access` and `trips` apply on nearly every day, so the evaluator has shortcuts for them.
//! - `docks` ties duties to each other, and is applied to a whole plan.
//! - Any other is a [`RouteRule`], listed in [`ROUTE_RULES`]. That is where a new rule goes; `docs/design.md`
//!   has an example. The search never ends with one broken, and a day that does not use it does not pay for it.

pub mod access;
mod apart;
pub mod breaks;
pub mod capacity;
pub mod cost;
pub mod docks;
pub mod hours;
mod locks;
mod measures;
pub mod preferences;
mod preloading;
mod range;
mod sequence;
pub mod trips;
pub mod violation;
pub mod windows;

use super::problem::Problem;
use super::problem::class::ClassId;
use super::problem::node::Node;
use violation::OnViolation;

/// A rule that can be told from a route's class and sequence.
struct RouteRule {
    /// Whether any stop or class of a problem uses it.
    applies: fn(&Problem) -> bool,
    check: fn(&Problem, ClassId, &[Node], OnViolation),
}

const ROUTE_RULES: &[RouteRule] = &[
    RouteRule { applies: locks::applies, check: locks::check },
    RouteRule { applies: range::applies, check: range::check },
    RouteRule { applies: measures::applies, check: measures::check },
    RouteRule { applies: sequence::applies, check: sequence::check },
    RouteRule { applies: apart::applies, check: apart::check },
    RouteRule { applies: preloading::applies, check: preloading::check },
];

/// The route rules that one problem uses.
pub struct RouteRules<'p> {
    problem: &'p Problem,
    in_use: Vec<&'static RouteRule>,
}

impl<'p> RouteRules<'p> {
    pub fn of(problem: &'p Problem) -> Self {
        Self { problem, in_use: ROUTE_RULES.iter().filter(|rule| (rule.applies)(problem)).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.in_use.is_empty()
    }

    pub fn check(&self, class: ClassId, nodes: &[Node], report: OnViolation) {
        for rule in &self.in_use {
            (rule.check)(self.problem, class, nodes, report);
        }
    }

    /// How many violations a route has.
    #[inline]
    pub fn hard_violations(&self, class: ClassId, nodes: &[Node]) -> i64 {
        let mut count = 0;
        if !self.is_empty() {
            self.check(class, nodes, &mut |_| count += 1);
        }
        count
    }
}
