//! What the commands that read a day share.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};
use chrono::NaiveDate;
use itertools::Itertools;

use super::config_flag::ConfigFlag;
use crate::config::Config;
use crate::daemon::Calendar;
use crate::intake::{self, Layout, MasterData, OrderBook, OrderFile, Table};
use crate::model::Day;
use crate::publish::counted;
use crate::travel::{Estimate, Roads, Rounding};

#[derive(clap::Args)]
pub struct DayFlags {
    /// Order files; a later one amends the earlier
    #[arg(required = true)]
    orders: Vec<PathBuf>,
    #[command(flatten)]
    config: ConfigFlag,
    /// A fleet file to use instead of the configured one
    #[arg(long, value_name = "F")]
    fleet: Option<PathBuf>,
    /// The delivery date [default: the one that the files give, else the day being planned now]
    #[arg(long, value_name = "D")]
    date: Option<NaiveDate>,
}

pub struct DepotDay {
    pub config: Config,
    pub date: NaiveDate,
    pub day: Day,
    pub roads: Arc<Roads>,
}

pub struct AnyDay {
    pub day: Day,
    pub roads: Arc<Roads>,
    /// `None` for a benchmark.
    pub depot: Option<(Config, NaiveDate)>,
}

impl DayFlags {
    pub fn read(&self) -> Result<DepotDay> {
        let config = self.config.load()?;
        let master_data = MasterData::read(&config)?;
        let fleet = MasterData::read_fleet(self.fleet.as_ref().unwrap_or(&config.fleet.file), &config)?;
        let (date, book) = self.read_orders(&config, &master_data)?;
        Ok(DepotDay { date, day: master_data.day(&config, &book, fleet), roads: master_data.roads, config })
    }

    /// Like [`Self::read`], but a VRPLIB or Solomon file is taken too, and needs no config.
    pub fn read_any(&self) -> Result<AnyDay> {
        let bytes = intake::read_bytes(&self.orders[0])?;
        if self.orders.len() == 1 && intake::is_benchmark(&bytes) {
            let day = intake::read_benchmark(&self.orders[0].display().to_string(), &bytes, Rounding::Exact)?;
            return Ok(AnyDay { day, roads: Arc::new(Estimate::Benchmark(Rounding::Exact).into()), depot: None });
        }
        self.read().map(|DepotDay { config, date, day, roads }| AnyDay { day, roads, depot: Some((config, date)) })
    }

    fn read_orders(&self, config: &Config, master_data: &MasterData) -> Result<(NaiveDate, OrderBook)> {
        let read = |path: &PathBuf| -> Result<OrderFile> {
            let table = Table::read(&path.display().to_string(), &intake::read_bytes(path)?, &Layout::DROPPED, config)?;
            match table.layout() {
                Layout::Orders => {}
                Layout::Fleet => bail!("{} is a fleet file; pass it with --fleet", path.display()),
                other => bail!("{} is a {}, which has a command of its own", path.display(), other.name()),
            }
            let mut file = intake::read_orders(&table, master_data.customers.as_ref(), config)?;
            let named = intake::date_in_name(&intake::short_name(path))
                .filter(|_| config.spool.date_in_name && self.date.is_none());
            file.entries.iter_mut().for_each(|entry| entry.date = entry.date.or(named));
            Ok(file)
        };
        let files: Vec<OrderFile> = self.orders.iter().map(read).try_collect()?;
        let dates =
            files.iter().flat_map(|file| &file.entries).filter_map(|entry| entry.date).sorted().dedup().collect_vec();
        let date = match (self.date, &dates[..]) {
            (Some(date), _) | (None, &[date]) => date,
            (None, []) => Calendar::new(config).being_planned(chrono::Utc::now()),
            (None, several) => bail!("the orders are for {}; choose one with --date", several.iter().join(" and ")),
        };
        let mut book = OrderBook::default();
        for mut file in files {
            let others = file
                .entries
                .extract_if(.., |entry| entry.date.is_some_and(|own| own != date))
                .counts_by(|entry| entry.date);
            for (other, count) in others.into_iter().sorted() {
                file.warnings.push(format!(
                    "{}: left out {} for {}",
                    file.name,
                    counted(count, "order"),
                    other.unwrap_or(date)
                ));
            }
            book.add(file);
        }
        Ok((date, book))
    }
}
