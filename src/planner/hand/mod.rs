//! Planning around the dispatcher's edits.
//!
//! | File | Job |
//! | --- | --- |
//! | `locked_day` | The day as the search sees it, with the latest edit of each order as a lock. |
//! | `skeleton` | One vehicle with only its locked stops. |
//! | `vetting` | Which edits can hold. |
//! | `refusal` | What to say of the others, and what would work. |
//! | `openers` | A first trip, for an edit that names the second. |
//! | `fitting` | The locked stops in the earlier plan, and who makes room for them. |
//! | `numbered_duty` | A duty whose trips keep their numbers while stops come and go. |
//! | `costs` | What each lock costs. |
//! | `quote` | What an edit would cost or break, before it is made. |
//!
//! The search then goes on from a plan that keeps every lock, and ranks locked stops above all others, so it cannot
//! end with less. It holds only feasible duties: one that is forced past a limit is kept out of it.

mod costs;
mod fitting;
mod locked_day;
mod numbered_duty;
mod openers;
pub mod quote;
mod refusal;
mod skeleton;
mod vetting;

use anyhow::Result;

pub use refusal::too_late;

use super::basis::Basis;
use super::recall;
use super::router::{Routed, Router};
use crate::model::{Day, PlanSnapshot, PlannedDuty};
use fitting::Fitting;
use locked_day::Setting;
use vetting::{Vetted, vet};

/// Of the search, for finding the stops that go well with a forced duty.
const ROUGH_SHARE: f64 = 0.3;

/// `seen` is the last plan, which tells what an edit changes even if the day is planned afresh.
pub fn route(router: &Router, day: &Day, basis: Basis, seen: Option<&PlanSnapshot>) -> Result<Routed> {
    let (nothing, issued) = (PlanSnapshot::default(), router.situation.issued);
    let known = basis.plan().or(seen).unwrap_or(&nothing);
    let setting = Setting { day, travel: router.travel, known, issued, is_final: basis.is_final(), heeds_force: true };
    let (vetted, budget) = (vet(setting).with_openers(), router.search.budget.less(costs::time_needed(day)));
    let mut routed = if vetted.passes_a_limit() && !basis.is_final() {
        let (first, rest) = budget.split(ROUGH_SHARE);
        let rough =
            route_vetted(&router.within(first), &vet(Setting { heeds_force: false, ..setting }).with_openers(), basis)?;
        route_vetted(&router.within(rest), &vetted, Basis::Draft(&recall::outline(day, &rough.plan)))?
    } else {
        route_vetted(&router.within(budget), &vetted, basis)?
    };
    routed.plan.refusals = refusal::notices(&vetted);
    routed.plan.locks = costs::held_locks(&vetted.locked, &routed.plan);
    Ok(routed)
}

fn route_vetted(router: &Router, vetted: &Vetted, basis: Basis) -> Result<Routed> {
    let locked = &vetted.locked;
    let mut fitting = Fitting::new(vetted, &basis.plan().map(|plan| locked.translate(plan)).unwrap_or_default());
    let (open_day, start) = fitting.for_the_search();
    let mut routed =
        router.route(&open_day, if basis.is_final() { Basis::Final(&start) } else { Basis::Draft(&start) })?;
    renumber_orders(&mut routed, |order| locked.day.position_of(&open_day.orders[order].id));
    if !basis.is_final() {
        routed.plan.duties.iter_mut().for_each(|duty| number_trips(&locked.day, duty));
    }
    fitting.add_forced_duties(&mut routed);
    routed.warnings.extend(fitting.warnings);
    renumber_orders(&mut routed, |order| locked.setting.day.position_of(locked.day.orders[order].number()));
    locked.add_extra_trips(&mut routed.plan);
    Ok(routed)
}

fn renumber_orders(routed: &mut Routed, position: impl Fn(usize) -> Option<usize>) {
    let position = |order| position(order).expect("a day that is made for the search has no order of its own");
    let trips = routed.plan.duties.iter_mut().flat_map(|duty| &mut duty.trips);
    trips.for_each(|trip| trip.renumber_orders(position));
    routed.left.iter_mut().for_each(|part| part.order = position(part.order));
}

/// A trip has the number that its stops are locked to, or else the next.
fn number_trips(day: &Day, duty: &mut PlannedDuty) {
    let mut last = 0;
    for trip in &mut duty.trips {
        last = trip.parts().find_map(|part| day.orders[part.order].terms.lock.as_ref()?.trip).unwrap_or(last + 1);
        trip.number = last;
    }
}
