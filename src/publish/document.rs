//! What the renderers are given.

use itertools::Itertools;
use std::collections::BTreeMap;

use super::version::PlanVersion;
use crate::config::Output;
use crate::model::{
    Breach, Day, Order, Part, Plan, PlanSnapshot, PlannedDuty, Point, Quantity, Strategy, Trip, Vehicle,
};
use crate::search::{Clusters, Milestone};
use crate::stowage::Stowage;
use crate::travel::StreetPlan;

pub(super) const ROADS_CREDIT: &str = "© OpenStreetMap contributors";

/// How a plan was found.
#[derive(Clone, Debug)]
pub struct Provenance {
    pub strategy: Strategy,
    /// What `auto` chose, and why.
    pub advice: Option<(&'static str, String)>,
    pub seed: u64,
    /// Those of earlier drafts first.
    pub stages: Vec<serde_json::Value>,
    pub milestones: Vec<Milestone>,
    pub clusters: Clusters,
    pub uses_openstreetmap: bool,
    /// Legs driven that no matrix, server or map gave, where the config names one.
    pub estimated_legs: usize,
}

/// A plan with everything that is said about it.
pub struct PlanDocument<'a> {
    pub day: &'a Day,
    pub plan: Plan,
    /// One for each of [`Plan::trips`].
    pub stowage: Vec<Stowage>,
    /// For each of them, the line that it follows.
    pub courses: Vec<Vec<Point>>,
    pub streets: StreetPlan,
    pub version: PlanVersion,
    pub provenance: Provenance,
    pub warnings: Vec<String>,
    pub previous: Option<&'a PlanSnapshot>,
    pub output: &'a Output,
}

/// One trip with all that belongs to it.
#[derive(Clone, Copy)]
pub struct TripView<'a> {
    pub day: &'a Day,
    pub vehicle: &'a Vehicle,
    pub duty: &'a PlannedDuty,
    pub trip: &'a Trip,
    pub stowage: &'a Stowage,
    pub course: &'a [Point],
    /// Whom to thank for the roads, if anyone.
    pub credit: &'static str,
}

impl PlanDocument<'_> {
    pub fn trip_views(&self) -> impl Iterator<Item = TripView<'_>> {
        self.plan.trips().zip(&self.stowage).zip(&self.courses).map(|(((duty, trip), stowage), course)| TripView {
            day: self.day,
            vehicle: self.vehicle(duty),
            duty,
            trip,
            stowage,
            course,
            credit: self.credit(),
        })
    }

    pub(super) fn credit(&self) -> &'static str {
        if self.provenance.uses_openstreetmap { ROADS_CREDIT } else { "" }
    }

    pub(super) fn vehicle(&self, duty: &PlannedDuty) -> &Vehicle {
        &self.day.fleet[duty.vehicle]
    }

    /// Refusals are among the warnings too, but are shown apart.
    pub fn other_warnings(&self) -> impl Iterator<Item = &String> {
        self.warnings.iter().filter(|&text| self.plan.refusals.iter().all(|refusal| refusal.text != *text))
    }

    /// Each with its vehicle, and its trip if it has one.
    pub fn breaches(&self) -> impl Iterator<Item = (&str, Option<usize>, &Breach)> {
        let on_trips = self.trip_views().flat_map(|TripView { vehicle, trip, .. }| {
            trip.breaches.iter().map(move |breach| (vehicle.name.as_str(), Some(trip.number), breach))
        });
        on_trips.chain(self.plan.stray_rows.iter().map(|(vehicle, breach)| (vehicle.as_str(), None, breach)))
    }

    /// Planned or not.
    pub fn order_count(&self) -> usize {
        self.day.orders.len() + self.day.refused.len()
    }

    /// Orders with any part left behind.
    pub fn unplanned_count(&self) -> usize {
        self.plan.unplanned.iter().map(|left| &left.order).unique().count()
    }
}

impl<'a> TripView<'a> {
    pub(super) fn order(self, part: &Part) -> &'a Order {
        &self.day.orders[part.order]
    }

    /// Such as " at east". Nothing where there is only one depot.
    pub(super) fn at_its_depot(self) -> String {
        if self.day.depot.has_several() { format!(" at {}", self.vehicle.spec.depot) } else { String::new() }
    }

    /// Such as " at east, dock 2", as far as there is a choice.
    pub(super) fn at_its_dock(self) -> String {
        self.at_its_depot() + &self.trip.dock.map(|dock| format!(", dock {dock}")).unwrap_or_default()
    }

    /// What to fetch from the warehouse.
    pub(super) fn picking(self) -> BTreeMap<&'a str, Quantity> {
        let mut totals = BTreeMap::new();
        for line in self.trip.parts().flat_map(|part| &part.lines) {
            *totals.entry(line.product.as_str()).or_default() += line.quantity;
        }
        totals
    }
}
