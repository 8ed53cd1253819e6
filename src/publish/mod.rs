//! A plan as files: CSV for Excel, PDF for the dock and the cab, HTML for the dispatcher, JSON for scripts.
//! Rendering is pure; whoever asks for it decides how the bytes reach the disk.

mod changes;
mod csv;
mod paper;
mod report;
pub mod side_jobs;
mod sketch;
mod summary;
mod tables;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use chrono::NaiveDate;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

pub use self::csv::{Value, table};
pub use paper::Booklet;

use crate::config::Output;
use crate::model::{Day, Order, Part, Plan, Point, Precedent, Quantity, Round, Strategy, Trip, Vehicle};
use crate::search::{Clusters, Milestone};
use crate::stowage::Stowage;

const ROADS_CREDIT: &str = "© OpenStreetMap contributors";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Draft,
    Final,
}

/// Which plan of which day this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Imprint {
    pub date: NaiveDate,
    pub status: Status,
    /// Drafts and finals each count from 1.
    pub revision: u32,
}

impl Imprint {
    fn long_date(self) -> String {
        self.date.format("%a %-d %b %Y").to_string()
    }

    pub fn label(self) -> String {
        match self.status {
            Status::Draft => format!("draft {}", self.revision),
            Status::Final => format!("final, revision {}", self.revision),
        }
    }
}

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
pub struct Edition<'a> {
    pub day: &'a Day,
    pub plan: Plan,
    /// One for each of [`Plan::trips`].
    pub stowage: Vec<Stowage>,
    /// For each of them, the line that it follows.
    pub courses: Vec<Vec<Point>>,
    pub imprint: Imprint,
    pub provenance: Provenance,
    pub warnings: Vec<String>,
    pub previous: Option<&'a Precedent>,
    pub output: Output,
}

/// One trip with all that belongs to it.
#[derive(Clone, Copy)]
pub struct Outing<'a> {
    pub day: &'a Day,
    pub vehicle: &'a Vehicle,
    pub round: &'a Round,
    pub trip: &'a Trip,
    pub stowage: &'a Stowage,
    pub course: &'a [Point],
    /// Whom to thank for the roads, if anyone.
    pub credit: &'static str,
}

pub struct Rendered {
    /// By path within the plan folder.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// The pages of the two PDFs, for printing some of them.
    pub cards: Booklet,
    pub dock: Booklet,
}

impl Edition<'_> {
    pub fn outings(&self) -> impl Iterator<Item = Outing<'_>> {
        self.plan.trips().zip(&self.stowage).zip(&self.courses).map(|(((round, trip), stowage), course)| Outing {
            day: self.day,
            vehicle: self.vehicle(round),
            round,
            trip,
            stowage,
            course,
            credit: self.credit(),
        })
    }

    fn credit(&self) -> &'static str {
        if self.provenance.uses_openstreetmap { ROADS_CREDIT } else { "" }
    }

    fn vehicle(&self, round: &Round) -> &Vehicle {
        &self.day.fleet[round.vehicle]
    }

    /// Planned or not.
    pub fn order_count(&self) -> usize {
        self.day.orders.len() + self.day.refused.len()
    }

    /// Orders with any part left behind.
    pub fn unplanned_count(&self) -> usize {
        self.plan.unplanned.iter().map(|left| &left.order).unique().count()
    }

    pub fn render(&self) -> Result<Rendered> {
        let (cards, dock) = (paper::cards(self), paper::dock_sheets(self));
        let (cards_pdf, dock_pdf) = std::thread::scope(|scope| {
            let dock_pdf = scope.spawn(|| dock.to_pdf());
            (cards.to_pdf(), dock_pdf.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let mut files = tables::all(self)?;
        files.extend([
            ("cards.pdf".into(), cards_pdf?),
            ("dock.pdf".into(), dock_pdf?),
            ("report.html".into(), report::html(self)?.into_bytes()),
            // Last, so that whoever sees it finds the rest.
            ("summary.json".into(), summary::json(self)?),
        ]);
        Ok(Rendered { files, cards, dock })
    }
}

impl<'a> Outing<'a> {
    fn order(self, part: &Part) -> &'a Order {
        &self.day.orders[part.order]
    }

    /// What to fetch from the warehouse.
    fn picking(self) -> BTreeMap<&'a str, Quantity> {
        let mut totals = BTreeMap::new();
        for line in self.trip.parts().flat_map(|part| &part.lines) {
            *totals.entry(line.product.as_str()).or_default() += line.quantity;
        }
        totals
    }
}

/// "1 stop", "2 stops".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
