//! Planning for a limited number of docks.
//!
//! | File | Job |
//! | --- | --- |
//! | `queue` | A day in which the vehicles queue for their first loading, so that the search allows for that. |
//! | `docking` | A dock and a time for every loading of a plan. |
//! | `mending` | Taking stops off the duties that find no dock, and putting them where one is free. |

mod docking;
mod mending;
mod queue;

use anyhow::Result;

pub use docking::{Paper, dock_as_given};

use super::basis::Basis;
use super::recall;
use super::router::{Routed, Router};
use crate::metaheuristic::Budget;
use crate::model::{Day, Money, Quantity};
use crate::routing::PreferenceCosts;
use docking::dock;

/// Of the search: for finding out which vehicles should load first, and then for each queue.
const ROUGH_SHARE: f64 = 0.25;
const QUEUES: usize = 2;
/// Left for the docking itself.
const DOCKING_SHARE: f64 = 0.1;

/// `search` plans a day as if docks were not limited.
pub fn route(
    router: &Router,
    day: &Day,
    basis: Basis,
    paper: Paper,
    search: impl Fn(&Router, &Day, Basis) -> Result<Routed>,
) -> Result<Routed> {
    let budget = &router.search.budget;
    let run =
        |budget: Budget, day: &Day, basis: Basis| search(&router.within(budget.first(1.0 - DOCKING_SHARE)), day, basis);
    let has_time = || !budget.is_spent();
    if basis.is_final() {
        return Ok(dock(day, router.travel, run(budget.clone(), day, basis)?, paper, &has_time));
    }
    let (first, mut rest) = budget.split(ROUGH_SHARE);
    let rough = run(first, day, basis)?;
    let (unlimited, rough_plan) = (standing(day, &rough), rough.plan.clone());
    let mut best = dock(day, router.travel, rough, paper, &has_time);
    for left in (1..=QUEUES).rev() {
        let (own, later) = rest.split(1.0 / left as f64);
        // Where the docks cost nothing, a queue would only be in the way.
        let is_free = left == QUEUES && standing(day, &best) <= (unlimited.0.clone(), unlimited.1 + Money::NOISE);
        let queued = if is_free { day.clone() } else { queue::queued(day, &best.plan) };
        let mut routed = run(own, &queued, Basis::Draft(&recall::outline(day, &best.plan)))?;
        routed.searched.stages.splice(0..0, std::mem::take(&mut best.searched.stages));
        queue::restate_reasons(&mut routed.plan, &rough_plan);
        let is_lawful = !queue::cuts_too_much(day, router.travel, &routed.plan, &rough_plan);
        let mut other = dock(day, router.travel, routed, paper, &has_time);
        if !is_lawful || standing(day, &best) < standing(day, &other) {
            best.searched.stages = std::mem::take(&mut other.searched.stages);
        } else {
            best = other;
        }
        rest = later;
    }
    Ok(best)
}

/// Less is better: refused edits and broken rules, then the units left at each priority from the highest, then cost.
fn standing(day: &Day, routed: &Routed) -> ((usize, Vec<Quantity>), Money) {
    let priorities: std::collections::BTreeSet<i32> = day.orders.iter().map(|order| order.terms.priority).collect();
    let left_at = |&priority: &i32| {
        let left = routed.left.iter().filter(|part| day.orders[part.order].terms.priority == priority);
        left.map(|part| part.units_handled()).sum()
    };
    let plan = &routed.plan;
    let left = priorities.iter().rev().map(left_at).collect();
    (
        (plan.refusals.len() + plan.breach_count(), left),
        plan.costs().total() + PreferenceCosts::of_plan(day, plan).total(),
    )
}
