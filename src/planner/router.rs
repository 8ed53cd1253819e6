//! From a day to its routes, by a search that is free or that keeps a final.

use anyhow::Result;
use itertools::Itertools;

use super::basis::{Basis, Situation};
use super::revise::Revision;
use super::{paper, recall, stow};
use crate::metaheuristic::Budget;
use crate::model::{Day, Part, Plan, PlanSnapshot};
use crate::routing::{Node, ProblemMapping, Remedy, Solution, write_up};
use crate::search::{Search, Searched};
use crate::travel::Travel;

/// Routes, before anything is stowed.
pub struct Routed {
    pub plan: Plan,
    /// What there is no room for.
    pub left: Vec<Part>,
    pub searched: Searched,
    pub estimated_legs: usize,
    pub warnings: Vec<String>,
}

impl Routed {
    fn new(mapping: &ProblemMapping, searched: Searched, plan: Plan, mut warnings: Vec<String>) -> Self {
        let unassigned = searched.solution.unassigned(&mapping.problem);
        let left = unassigned.iter().flat_map(|&stop| mapping.parts(stop)).cloned().collect();
        let estimated_legs = estimated_legs(mapping, &searched.solution, &mut warnings);
        Self { plan, left, searched, estimated_legs, warnings }
    }
}

pub struct Router<'a> {
    pub travel: &'a Travel,
    pub search: Search<'a>,
    pub situation: Situation<'a>,
}

impl Router<'_> {
    pub fn within(&self, budget: Budget) -> Self {
        Self { search: Search { budget, ..self.search }, ..*self }
    }

    /// It heeds the locks of the day's orders, but not its edits.
    pub fn route(&self, day: &Day, basis: Basis) -> Result<Routed> {
        match basis {
            Basis::Final(loaded) => self.route_around(day, loaded),
            _ => self.route_freely(day, basis.plan()),
        }
    }

    fn route_freely(&self, day: &Day, draft: Option<&PlanSnapshot>) -> Result<Routed> {
        let earlier_stops = draft.map(|draft| recall::stops(day, draft)).unwrap_or_default();
        let mut mapping = ProblemMapping::resuming(day, self.travel.clone(), earlier_stops);
        let start = draft.map(|draft| recall::solution(&mapping, draft));
        let mut searched = self.search.run(&mut mapping, start.as_ref());
        let vehicles = match self.situation.issued.or(draft) {
            Some(seen) => paper::familiar_vehicles(&mapping, &searched.solution, seen, self.situation.issued.is_some()),
            None => mapping.first_vehicles(&searched.solution),
        };
        let remedy = if self.situation.is_binding { Remedy::Replan } else { Remedy::AnyChange };
        let mut plan = write_up(&mapping, &searched.solution, &vehicles, remedy)?;
        stow::prefer_less_moving(&mapping, &mut searched.solution, &vehicles, &mut plan);
        Ok(Routed::new(&mapping, searched, plan, Vec::new()))
    }

    fn route_around(&self, day: &Day, loaded: &PlanSnapshot) -> Result<Routed> {
        let mut warnings = Vec::new();
        let mut revision = Revision::new(day, self.travel, loaded, &mut warnings);
        let searched = self.search.revise(&mut revision.mapping, &revision.kept);
        let plan = revision.write_up(&searched.solution)?;
        Ok(Routed::new(&revision.mapping, searched, plan, warnings))
    }
}

pub fn estimated_legs(mapping: &ProblemMapping, solution: &Solution, warnings: &mut Vec<String>) -> usize {
    let problem = &mapping.problem;
    let estimated = (solution.routes.iter())
        .flat_map(|route| problem.legs_of(route).filter(|&(from, to)| problem.is_estimated(route.class, from, to)))
        .collect_vec();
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
