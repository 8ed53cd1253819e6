//! The one path from a line-haul or shuttle file to its result, for the commands and the daemon alike.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use itertools::Itertools;

use super::SURVEY_SHARE;
use crate::config::Config;
use crate::intake::{self, Fault, Layout, Table};
use crate::metaheuristic::Budget;
use crate::model::{Consignment, Container, ShuttleSite};
use crate::publish::side_jobs::JobFiles;
use crate::publish::{HaulDocument, JobHeader, ShuttleDocument};
use crate::side_jobs::linehaul::{self, DELIVERY, Haul, PICKUP};
use crate::side_jobs::shuttle::{self, Works};
use crate::travel::{Distances, Roads};

/// What only the command line can ask for.
#[derive(Clone, Copy, Default)]
pub struct SideJobOptions {
    pub linehaul: linehaul::Method,
    pub shuttle: shuttle::Method,
    pub rounds_legs: bool,
}

enum Task {
    Linehaul(Consignment, Container),
    Shuttle(Vec<ShuttleSite>),
}

pub struct SideJob<'a> {
    table: &'a Table,
    config: &'a Config,
    task: Task,
}

impl<'a> SideJob<'a> {
    /// `table` is a line-haul or a shuttle file.
    pub fn read(table: &'a Table, config: &'a Config) -> Result<Self, Fault> {
        let container =
            Container { rows: config.linehaul.rows.get().into(), row_length: config.linehaul.row_length.get().into() };
        let task = match table.layout() {
            Layout::Linehaul => Task::Linehaul(intake::read_consignment(table, container, config)?, container),
            _ => Task::Shuttle(intake::read_sites(table, config)?),
        };
        Ok(Self { table, config, task })
    }

    pub fn run(&self, roads: &Arc<Roads>, options: SideJobOptions, budget: &Budget) -> Result<JobFiles> {
        let Self { table, config, .. } = self;
        let waiting = budget.first(SURVEY_SHARE);
        let distances =
            |named: &[_], roads| Distances::among(named, roads, Some(config.depot().place), &|| !waiting.is_spent());
        let header = |strategy, regions: &[&Distances]| {
            let warnings =
                table.warnings.iter().chain(regions.iter().flat_map(|region| &region.travel.warnings)).unique();
            JobHeader {
                file: &table.file,
                output: &config.output,
                strategy,
                seed: budget.seed,
                warnings: warnings.cloned().collect(),
            }
        };
        let for_search = |rows: usize| budget.less(Duration::from_millis(50) + Duration::from_micros(60) * rows as u32);
        match &self.task {
            Task::Linehaul(consignment, container) => {
                // A matrix knows one place for each name, and a pallet has two.
                let roads = Arc::new(Roads { matrix: None, ..Roads::clone(roads) });
                let named = |side: usize| {
                    consignment.pallets.iter().map(|pallet| (&*pallet.order, pallet.places[side])).collect_vec()
                };
                let mut regions = [PICKUP, DELIVERY].map(|side| distances(&named(side), &roads));
                regions.iter_mut().filter(|_| options.rounds_legs).for_each(Distances::round);
                let header = header(serde_json::to_value(options.linehaul)?, &regions.each_ref());
                let haul = Haul { regions, container: *container };
                let stacking = haul.solve(options.linehaul, &for_search(3 * consignment.pallets.len()));
                HaulDocument { header, consignment, haul, stacking }.render()
            }
            Task::Shuttle(sites) => {
                let works = Works {
                    distances: distances(&sites.iter().map(|site| (&*site.name, site.place)).collect_vec(), roads),
                    loads: sites.iter().map(|site| site.loads).collect(),
                    vehicles: config.shuttle.vehicles.get().into(),
                    objective: config.shuttle.objective,
                };
                let shuttled = works
                    .solve(options.shuttle, &for_search(sites.iter().map(|site| site.loads.max(0) as usize).sum()));
                let header = header(serde_json::to_value(options.shuttle)?, &[&works.distances]);
                ShuttleDocument { header, sites, works, shuttled }.render()
            }
        }
    }
}
