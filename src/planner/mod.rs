//! The one path from a day to a plan's files, for `drayman plan` and the daemon alike.

mod basis;
mod docks;
mod given;
mod hand;
mod notices;
mod paper;
mod placeholder;
mod recall;
mod restore;
mod revise;
mod router;
mod shares;
mod side_job;
mod stow;
mod trial;
mod underway;

#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use itertools::Itertools;

pub use basis::{Basis, Clock, Situation};
pub use hand::quote::{EditRow, Move, Quote, Quoter, StopId, TripId};
pub use restore::restore;
pub use side_job::{SideJob, SideJobOptions};
pub use trial::trial;
pub use underway::{SoFar, Underway};

use crate::advisor::{self, Candidate, History};
use crate::config::Output;
use crate::metaheuristic::Budget;
use crate::model::{Breach, Day, Edit, Money, PlanSnapshot, Point, Strategy, Trip, Vehicle};
use crate::publish::{self, PlanDocument, PlanVersion, Provenance};
use crate::search::{Search, Settings};
use crate::travel::{Roads, Travel};
use router::{Routed, Router};

/// Stages of earlier drafts that a summary still lists.
const MOST_STAGES: usize = 300;
/// How much of its time a job may wait for a map or a server.
const SURVEY_SHARE: f64 = 0.5;

pub struct Job<'a> {
    pub day: &'a Day,
    pub roads: &'a Arc<Roads>,
    pub version: PlanVersion,
    pub output: &'a Output,
    /// The plan that people have seen, which the report compares with.
    pub previous: Option<&'a PlanSnapshot>,
    pub basis: Basis<'a>,
    pub situation: Situation<'a>,
    pub earlier_stages: &'a [serde_json::Value],
    pub strategy: Strategy,
    /// What `auto` learns from.
    pub history: &'a Path,
    pub settings: &'a Settings,
    /// For the whole job. The search leaves time for checking, stowing and rendering.
    pub budget: &'a Budget,
}

type OnBest<'a> = &'a (dyn Fn(Money) + Sync);

/// A generous guess at the time from the end of a search to its files being on disk.
pub fn time_to_publish(orders: usize) -> Duration {
    let stowing = Duration::from_millis(orders.min(200) as u64);
    Duration::from_millis(30) + stowing + Duration::from_micros(240) * orders as u32
}

impl<'a> Job<'a> {
    pub fn run(&self, on_best: OnBest) -> Result<(PlanDocument<'a>, PlanSnapshot)> {
        let (travel, (method, why)) = (self.travel(), self.method());
        let budget = self.budget.less(time_to_publish(self.day.orders.len()));
        let search = Search { strategy: method.strategy, settings: &method.settings, budget, on_best };
        let mut routed = self.route(&Router { travel: &travel, search, situation: self.situation })?;
        routed.plan.refusals.extend_from_slice(&self.day.doubts);
        self.document(routed, &travel, method.strategy, why.map(|why| (method.name, why)))
    }

    /// Times and prices `rows` as they stand, with no search. `stray_rows` are those of their file that cannot be used.
    pub fn check(&self, rows: &[Edit], stray_rows: Vec<(String, Breach)>) -> Result<PlanDocument<'a>> {
        let travel = self.travel();
        let mut routed = given::route(self.day, &travel, rows);
        routed.plan.stray_rows.extend(stray_rows);
        Ok(self.document(routed, &travel, self.strategy, None)?.0)
    }

    fn travel(&self) -> Travel {
        let waiting = self.budget.less(time_to_publish(self.day.orders.len())).first(SURVEY_SHARE);
        Travel::new(self.day, self.roads, &|| !waiting.is_spent())
    }

    fn document(
        &self,
        Routed { mut plan, left, searched, estimated_legs, warnings }: Routed,
        travel: &Travel,
        strategy: Strategy,
        advice: Option<(&'static str, String)>,
    ) -> Result<(PlanDocument<'a>, PlanSnapshot)> {
        let Self { day, version, previous, output, situation: Situation { issued, clock, .. }, .. } = *self;
        let mut warnings = [day.warnings.clone(), travel.warnings.clone(), warnings].concat();
        warnings.extend(plan.refusals.iter().map(|refusal| refusal.text.clone()));
        if let Some(issued) = issued {
            if !self.basis.is_final() {
                paper::renumber(day, &mut plan, issued);
            }
            warnings.extend(paper::dropped_trips(day, &plan, previous.unwrap_or(issued)));
        }
        match clock {
            Clock::Ahead => {}
            Clock::Ignored(now) => warnings.extend(paper::planned_in_the_past(day, &plan, issued.and(previous), now)),
            Clock::Binding(_, underway) => warnings.extend(underway.notices.iter().map(|notice| notice.text.clone())),
        }
        let stages: Vec<_> = searched.stages.iter().map(serde_json::to_value).try_collect()?;
        let earlier = &self.earlier_stages[self.earlier_stages.len().saturating_sub(MOST_STAGES)..];
        let provenance = Provenance {
            strategy,
            advice,
            seed: self.budget.seed,
            stages: [earlier, &stages].concat(),
            milestones: searched.milestones,
            clusters: searched.clusters,
            uses_openstreetmap: travel.uses_openstreetmap(),
            estimated_legs,
        };
        let stowage = stow::stow(day, &plan, issued);
        let courses =
            plan.trips().map(|(duty, trip)| course(day, travel, &day.fleet[duty.vehicle], trip)).collect_vec();
        let streets = travel.streets_around(&courses);
        warnings.extend(publish::unprintable(day, output));
        let document =
            PlanDocument { day, plan, stowage, courses, streets, version, provenance, warnings, previous, output };
        let snapshot = PlanSnapshot {
            used_numbers: issued.map(PlanSnapshot::highest_numbers).unwrap_or_default(),
            made_at: if let Clock::Binding(now, _) = clock { Some(now) } else { None },
            ..recall::snapshot(&document, &left)
        };
        Ok((document, snapshot))
    }

    /// With the reason, if `auto` chose it.
    fn method(&self) -> (Candidate, Option<String>) {
        if self.strategy != Strategy::Auto {
            return (Candidate::plain(self.strategy, self.settings), None);
        }
        let (chosen, why) = advisor::advise(History::read(self.history), self.day, self.settings);
        (chosen, Some(why))
    }

    fn route(&self, router: &Router) -> Result<Routed> {
        let search = |router: &Router, day: &Day, basis: Basis| match day.edits.is_empty() {
            true => router.route(day, basis),
            false => hand::route(router, day, basis, self.previous),
        };
        let now = if let Clock::Binding(now, _) = self.situation.clock { Some(now) } else { None };
        let route_day = |day: &Day, basis: Basis| match day.depot.limits_docks() {
            true => docks::route(router, day, basis, docks::Paper { issued: self.situation.issued, now }, search),
            false => search(router, day, basis),
        };
        let Clock::Binding(_, underway) = self.situation.clock else {
            return route_day(self.day, self.basis);
        };
        let keeps_trips = underway.has_begun() || self.basis.is_final();
        let basis = if keeps_trips { Basis::Final(&underway.kept) } else { self.basis };
        let mut routed = route_day(&underway.rest, basis)?;
        routed.left.iter_mut().for_each(|part| part.order = underway.position(part.order));
        let mut plan = underway.complete(routed.plan);
        plan.refusals.extend(hand::too_late(self.day, &plan));
        Ok(Routed { plan, ..routed })
    }
}

fn course(day: &Day, travel: &Travel, vehicle: &Vehicle, trip: &Trip) -> Vec<Point> {
    let orders = trip.calls.iter().map(|call| &day.orders[call.parts[0].order]);
    let stops = orders.map(|order| travel.site(&order.customer, order.place));
    let site = |id: &str| {
        let base = day.depot.base(id);
        travel.site(&base.id, base.place)
    };
    let (before, after) = trip.bases(&vehicle.spec.depot);
    travel.of(vehicle).course(&before.map(site).chain(stops).chain(after.map(site)).collect_vec())
}
