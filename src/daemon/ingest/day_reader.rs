//! A day as its accepted files add up. Every search starts from here, so a restart is nothing special.

use std::sync::Arc;

use anyhow::Result;
use chrono::NaiveDate;
use itertools::Itertools;

use super::inbox::Fingerprint;
use crate::config::Config;
use crate::daemon::store::spool::{FileKind, Serial, Spool};
use crate::intake::{self, Fault, Fleet, Layout, MasterData, OrderBook, Table};
use crate::model::Day;

/// The files that the config names.
#[derive(Clone)]
pub struct DepotFiles {
    pub master_data: Arc<MasterData>,
    pub fleet: Arc<Fleet>,
}

impl DepotFiles {
    pub fn read(config: &Config, earlier: Option<&Self>) -> Result<Self, Fault> {
        let master_data = earlier.iter().fold(MasterData::read(config)?, |new, old| new.remembering(&old.master_data));
        Ok(Self {
            master_data: Arc::new(master_data),
            fleet: Arc::new(MasterData::read_fleet(&config.fleet.file, config)?),
        })
    }
}

pub struct DayReader<'a> {
    pub spool: &'a Spool,
    pub config: &'a Config,
    pub depot: &'a DepotFiles,
}

impl DayReader<'_> {
    /// From the files up to `through`.
    pub fn day(&self, date: NaiveDate, through: Serial, open_dates: &[NaiveDate]) -> Result<Day> {
        let (mut book, fleet) = self.add_up(date, through)?;
        for &other in open_dates.iter().filter(|&&other| other != date) {
            // Trouble with another day is reported when that day is planned.
            if let Ok((others, _)) = self.add_up(other, Serial::MAX) {
                let twice =
                    book.also_in(&others).map(|number| format!("order {number} also stands on {other}")).collect_vec();
                book.warnings.extend(twice);
            }
        }
        Ok(self.depot.master_data.day(self.config, &book, fleet))
    }

    fn add_up(&self, date: NaiveDate, through: Serial) -> Result<(OrderBook, Fleet)> {
        let (mut book, mut fleet) = (OrderBook::default(), Fleet::clone(&self.depot.fleet));
        for file in self
            .spool
            .accepted(date)?
            .iter()
            .filter(|file| file.serial <= through && FileKind::of(&file.name) == FileKind::Table)
        {
            let bytes = intake::read_bytes(&self.spool.accepted_path(date, file))?;
            let table = Table::read(&file.name, &bytes, &Layout::DROPPED, self.config)?;
            if table.layout() == Layout::Fleet {
                fleet = intake::read_fleet(&table)?;
                fleet.warnings.push(replacement_warning(&file.name, &self.depot.fleet, &fleet));
            } else {
                let mut orders = intake::read_orders(&table, self.depot.master_data.customers.as_ref(), self.config)?;
                orders.entries.retain(|entry| entry.date.map_or(file.takes_undated_rows, |own| own == date));
                book.add(orders);
            }
        }
        Ok((book, fleet))
    }
}

fn replacement_warning(file: &str, usual: &Fleet, own: &Fleet) -> String {
    let names = |fleet: &'_ Fleet| {
        fleet.vehicles.iter().filter(|vehicle| vehicle.available).map(|vehicle| vehicle.name.clone()).collect_vec()
    };
    let kept: std::collections::HashSet<String> = names(own).into_iter().collect();
    let dropped = names(usual).into_iter().filter(|name| !kept.contains(name)).join(", ");
    format!("{file} replaces the usual fleet, and drops {}", if dropped.is_empty() { "no vehicle" } else { &dropped })
}

pub fn depot_fingerprints(config: &Config) -> Vec<Option<Fingerprint>> {
    let files = [&config.customers.file, &config.travel.matrix, &config.travel.map]
        .into_iter()
        .flatten()
        .chain([&config.fleet.file]);
    files.map(|path| std::fs::metadata(path).ok().as_ref().map(Fingerprint::of)).collect()
}
