//! What the commands that read a day share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use chrono::NaiveDate;
use itertools::Itertools;

use super::config_flag::ConfigFlag;
use crate::config::Config;
use crate::daemon::Calendar;
use crate::intake::{
    self, Arrival, AsSaved, DayBook, Fleet, Layout, MasterData, OrderBook, OrderFile, RoutesFile, Table,
};
use crate::metaheuristic::Budget;
use crate::model::{Day, counted};
use crate::planner::{Basis, Job, Situation};
use crate::publish::{PlanVersion, Status};
use crate::search::Settings;
use crate::travel::{Roads, Rounding};

#[derive(clap::Args)]
pub struct DayFlags {
    /// Order files; a later one amends the earlier
    #[arg(required = true)]
    pub orders: Vec<PathBuf>,
    #[command(flatten)]
    pub config: ConfigFlag,
    /// A fleet file to use instead of the configured one
    #[arg(long, value_name = "F")]
    pub fleet: Option<PathBuf>,
    /// The delivery date [default: the one that the files give, else the day being planned now]
    #[arg(long, value_name = "D")]
    pub date: Option<NaiveDate>,
}

#[derive(Clone)]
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

pub fn read_routes(path: &Path, config: &Config, date: NaiveDate) -> Result<RoutesFile> {
    let table = Table::read(&path.display().to_string(), &intake::read_bytes(path)?, &[Layout::Routes], config)?;
    let file = intake::read_routes(&table, config)?;
    ensure!(file.date.is_none_or(|own| own == date), "{} is for another day than {date}", path.display());
    Ok(file)
}

impl DepotDay {
    /// A first final of the day, by the configured strategy.
    pub fn job<'a>(&'a self, history: &'a Path, settings: &'a Settings, budget: &'a Budget) -> Job<'a> {
        Job {
            day: &self.day,
            roads: &self.roads,
            version: PlanVersion { date: self.date, status: Status::Final, revision: 1 },
            output: &self.config.output,
            previous: None,
            basis: Basis::Afresh,
            situation: Situation::default(),
            earlier_stages: &[],
            strategy: self.config.search.strategy,
            history,
            settings,
            budget,
        }
    }
}

impl DayFlags {
    pub fn read(&self) -> Result<DepotDay> {
        self.read_with(None)
    }

    /// With the edits of a routes file.
    pub fn read_with(&self, routes: Option<&Path>) -> Result<DepotDay> {
        let config = self.config.load()?;
        let master_data = MasterData::read(&config, &mut AsSaved)?;
        let (date, mut book) = self.read_orders(&config, &master_data)?;
        let fleet = self.read_fleet(&config, date)?;
        if let Some(path) = routes {
            let unedited = master_data.day(&config, date, &book, fleet.clone());
            book.routes.push(read_routes(path, &config, date)?.against(&unedited, None).into());
        }
        Ok(DepotDay { date, day: master_data.day(&config, date, &book, fleet), roads: master_data.roads, config })
    }

    /// Like [`Self::read`], but a VRPLIB or Solomon file is taken too, and needs no config.
    pub fn read_any(&self) -> Result<AnyDay> {
        let bytes = intake::read_bytes(&self.orders[0])?;
        if self.orders.len() == 1 && intake::is_benchmark(&bytes) {
            let intake::Benchmark { day, roads } =
                intake::read_benchmark(&self.orders[0].display().to_string(), &bytes, Rounding::Exact)?;
            return Ok(AnyDay { day, roads, depot: None });
        }
        self.read().map(|DepotDay { config, date, day, roads }| AnyDay { day, roads, depot: Some((config, date)) })
    }

    /// Of a fleet file given with dates, the rows for `date`, if it has any.
    fn read_fleet(&self, config: &Config, date: NaiveDate) -> Result<Fleet> {
        let Some(path) = &self.fleet else {
            return Ok(MasterData::read_fleet(&config.fleet.file, config, &mut AsSaved)?);
        };
        let table = Table::read(&path.display().to_string(), &intake::read_bytes(path)?, &[Layout::Fleet], config)?;
        let dated = intake::read_dated_fleets(&table, date).ok().and_then(|mut fleets| fleets.remove(&date));
        Ok(dated.map_or_else(|| intake::read_fleet(&table), Ok)?)
    }

    fn read_orders(&self, config: &Config, master_data: &MasterData) -> Result<(NaiveDate, DayBook)> {
        let read = |path: &PathBuf| -> Result<OrderFile> {
            let table = Table::read(&path.display().to_string(), &intake::read_bytes(path)?, &Layout::DROPPED, config)?;
            match table.layout() {
                Layout::Orders => {}
                Layout::Fleet => bail!("{} is a fleet file; pass it with --fleet", path.display()),
                Layout::Routes => bail!("{} is a routes file; pass it with --routes", path.display()),
                Layout::Availability => bail!("{} is for the inbox; pass a fleet file with --fleet", path.display()),
                other => bail!("{} is a {}, which has a command of its own", path.display(), other.name()),
            }
            let mut file = intake::read_orders(&table, &master_data.customers, config)?;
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
        let (mut book, arrival) = (OrderBook::new(config.spool.unique_numbers, Arc::default()), Arrival::for_day(date));
        let mut left_out = Vec::new();
        for (file, path) in files.into_iter().zip(&self.orders) {
            let others = file.entries.iter().filter_map(|entry| entry.date).filter(|&own| own != date).counts();
            let warn = |(other, count)| format!("{}: left out {} for {other}", file.name, counted(count, "order"));
            left_out.extend(others.into_iter().sorted().map(warn));
            book.add(file, config.spool.export_pattern(&intake::short_name(path)), &arrival);
            // Whoever names an export here means it.
            book.withdraw_held(&arrival);
        }
        let mut day = DayBook::clone(&book.day(date));
        day.changes.extend(left_out.into_iter().chain(book.doubts(date).into_iter().map(|doubt| doubt.finding)));
        Ok((date, day))
    }
}
