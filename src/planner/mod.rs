//! The one path from a day to a plan's files, for `drayman plan` and the daemon alike.

mod recall;
mod revise;
mod side_job;
mod stow;
mod trial;

#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use itertools::Itertools;

pub use side_job::{SideJob, SideJobOptions};
pub use trial::trial;

use crate::advisor::{self, Candidate, History};
use crate::config::Output;
use crate::metaheuristic::Budget;
use crate::model::{Day, Money, Plan, PlanSnapshot, Point, Strategy, Trip};
use crate::publish::{PlanDocument, PlanVersion, Provenance};
use crate::routing::{Node, ProblemMapping, Remedy, Solution, write_up};
use crate::search::{Search, Searched, Settings};
use crate::travel::{Roads, Travel};

/// Stages of earlier drafts that a summary still lists.
const MOST_STAGES: usize = 300;
/// How much of its time a job may wait for a map or a server.
const SURVEY_SHARE: f64 = 0.5;

/// What a plan is built on.
#[derive(Clone, Copy)]
pub enum Basis<'a> {
    Afresh,
    /// The search goes on from an earlier plan, and may change all of it.
    Draft(&'a PlanSnapshot),
    /// Loading has begun: orders that did not change stay where they are.
    Final(&'a PlanSnapshot),
}

pub struct Job<'a> {
    pub day: &'a Day,
    pub roads: &'a Arc<Roads>,
    pub version: PlanVersion,
    pub output: Output,
    /// The plan that people have seen, which the report compares with.
    pub previous: Option<&'a PlanSnapshot>,
    pub basis: Basis<'a>,
    pub earlier_stages: &'a [serde_json::Value],
    pub strategy: Strategy,
    /// What `auto` learns from.
    pub history: &'a Path,
    pub settings: &'a Settings,
    /// For the whole job. The search leaves time for checking, stowing and rendering.
    pub budget: &'a Budget,
}

/// Routes, before anything is stowed.
struct Routed<'a> {
    mapping: ProblemMapping<'a>,
    searched: Searched,
    plan: Plan,
    warnings: Vec<String>,
}

type OnBest<'a> = &'a (dyn Fn(Money) + Sync);

/// A generous guess at the time from the end of a search to its files being on disk.
pub fn time_to_publish(orders: usize) -> Duration {
    let stowing = Duration::from_millis(orders.min(200) as u64);
    Duration::from_millis(30) + stowing + Duration::from_micros(180) * orders as u32
}

impl<'a> Job<'a> {
    pub fn run(&self, on_best: OnBest) -> Result<(PlanDocument<'a>, PlanSnapshot)> {
        let waiting = self.budget.less(time_to_publish(self.day.orders.len())).first(SURVEY_SHARE);
        let travel = Travel::new(self.day, self.roads, &|| !waiting.is_spent());
        let (method, why) = self.method();
        let (routed, loaded) = match self.basis {
            Basis::Afresh => (self.route_freely(&travel, &method, None, on_best)?, None),
            Basis::Draft(draft) => (self.route_freely(&travel, &method, Some(draft), on_best)?, None),
            Basis::Final(loaded) => (self.route_around(&travel, &method, loaded, on_best)?, Some(loaded)),
        };
        let Routed { mapping, searched, plan, mut warnings } = routed;
        let stages: Vec<_> = searched.stages.iter().map(serde_json::to_value).try_collect()?;
        let earlier = &self.earlier_stages[self.earlier_stages.len().saturating_sub(MOST_STAGES)..];
        let provenance = Provenance {
            strategy: method.strategy,
            advice: why.map(|why| (method.name, why)),
            seed: self.budget.seed,
            stages: [earlier, &stages].concat(),
            milestones: searched.milestones,
            clusters: searched.clusters,
            uses_openstreetmap: travel.uses_openstreetmap(),
            estimated_legs: estimated_legs(&mapping, &searched.solution, &mut warnings),
        };
        let Self { day, version, previous, output, .. } = *self;
        let (stowage, warnings) =
            (stow::stow(day, &plan, loaded), [day.warnings.clone(), travel.warnings.clone(), warnings].concat());
        let courses = plan.trips().map(|(_, trip)| course(day, &travel, trip)).collect();
        let document = PlanDocument { day, plan, stowage, courses, version, provenance, warnings, previous, output };
        let snapshot = recall::snapshot(&document, &mapping, &searched.solution);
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

    fn route_freely(
        &self,
        travel: &Travel,
        method: &Candidate,
        draft: Option<&PlanSnapshot>,
        on_best: OnBest,
    ) -> Result<Routed<'a>> {
        let earlier_stops = draft.map(|draft| recall::stops(self.day, draft)).unwrap_or_default();
        let mut mapping = ProblemMapping::resuming(self.day, travel.clone(), earlier_stops);
        let start = draft.map(|draft| recall::solution(&mapping, draft));
        let mut searched = self.search(method, on_best).run(&mut mapping, start.as_ref());
        let vehicles = mapping.first_vehicles(&searched.solution);
        let mut plan = write_up(&mapping, &searched.solution, &vehicles, Remedy::AnyChange)?;
        stow::prefer_less_moving(&mapping, &mut searched.solution, &vehicles, &mut plan);
        Ok(Routed { mapping, searched, plan, warnings: Vec::new() })
    }

    fn route_around(
        &self,
        travel: &Travel,
        method: &Candidate,
        loaded: &PlanSnapshot,
        on_best: OnBest,
    ) -> Result<Routed<'a>> {
        let mut warnings = Vec::new();
        let mut revision = revise::Revision::new(self.day, travel, loaded, &mut warnings);
        let searched = self.search(method, on_best).revise(&mut revision.mapping, &revision.kept);
        let plan = revision.write_up(&searched.solution)?;
        warnings.extend(revise::dropped_trips(self.day, loaded, &plan));
        Ok(Routed { mapping: revision.mapping, searched, plan, warnings })
    }

    fn search<'s>(&self, method: &'s Candidate, on_best: OnBest<'s>) -> Search<'s> {
        let budget = self.budget.less(time_to_publish(self.day.orders.len()));
        Search { strategy: method.strategy, settings: &method.settings, budget, on_best }
    }
}

fn course(day: &Day, travel: &Travel, trip: &Trip) -> Vec<Point> {
    let orders = trip.calls.iter().map(|call| &day.orders[call.parts[0].order]);
    let stops = orders.map(|order| travel.site(&order.customer, order.place));
    travel.course(&[travel.depot].into_iter().chain(stops).chain([travel.depot]).collect_vec())
}

fn estimated_legs(mapping: &ProblemMapping, solution: &Solution, warnings: &mut Vec<String>) -> usize {
    let legs = solution.routes.iter().flat_map(|route| route.nodes.iter().copied().tuple_windows());
    let estimated = legs.filter(|&(from, to)| mapping.problem.is_estimated(from, to)).collect_vec();
    let name =
        |node: Node| if node.is_base() { "depot" } else { &mapping.day.orders[mapping.parts(node)[0].order].customer };
    if !estimated.is_empty() {
        let examples = estimated.iter().take(5).map(|&(from, to)| format!("{} to {}", name(from), name(to))).join(", ");
        warnings.push(format!(
            "{} of the legs driven are estimated, as no matrix, server or map gave them: {examples}",
            estimated.len()
        ));
    }
    estimated.len()
}
