//! `drayman plan`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use chrono::NaiveDate;
use itertools::Itertools;

use super::searching::SearchFlags;
use super::{ConfigFlag, Outcome, say};
use crate::config::Config;
use crate::daemon::Calendar;
use crate::intake::{self, Layout, OrderBook, OrderFile, Standing, Table};
use crate::planner::{Basis, Job};
use crate::publish::{Edition, Imprint, Status, counted};

/// Of warnings, and of unplanned orders; the files have them all.
const MOST_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Plan {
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
    /// The plan folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    search: SearchFlags,
}

impl Plan {
    pub fn run(self, began: Instant) -> Result<Outcome> {
        let config = self.config.load()?;
        let budget = &self.search.budget(began, config.search.threads.into())?;
        let standing = Standing::read(&config)?;
        let fleet = Standing::read_fleet(self.fleet.as_ref().unwrap_or(&config.fleet.file), &config)?;
        let (date, book) = self.read_orders(&config, &standing)?;
        let day = standing.day(&config, &book, fleet);
        drop(book);
        // Better to learn of a bad folder before the search than after it.
        std::fs::create_dir_all(self.out.join("sheets"))
            .with_context(|| format!("cannot make {}", self.out.display()))?;
        let job = Job {
            day: &day,
            roads: &standing.roads,
            imprint: Imprint { date, status: Status::Final, revision: 1 },
            output: config.output,
            previous: None,
            basis: Basis::Afresh,
            earlier_stages: &[],
            strategy: self.search.strategy.unwrap_or(config.search.strategy),
            settings: &self.search.settings(),
            budget,
        };
        let (edition, _) = self.search.with_progress(|on_best| job.run(on_best))?;
        let planned = Instant::now();
        write_folder(&self.out, &edition.render()?.files)?;
        log::debug!("planned after {:.2?}, and wrote the files in {:.2?}", planned - began, planned.elapsed());
        summarise(&edition, &self.out);
        Ok(if edition.plan.unplanned.is_empty() { Outcome::Done } else { Outcome::Incomplete })
    }

    fn read_orders(&self, config: &Config, standing: &Standing) -> Result<(NaiveDate, OrderBook)> {
        let read = |path: &PathBuf| -> Result<OrderFile> {
            let table = Table::read(&path.display().to_string(), &intake::read_bytes(path)?, &Layout::DROPPED, config)?;
            if table.layout() == Layout::Fleet {
                bail!("{} is a fleet file; pass it with --fleet", path.display());
            }
            let mut file = intake::read_orders(&table, standing.customers.as_ref(), config)?;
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

/// The folder may hold the user's own files too, so only sheets of an earlier plan are removed.
fn write_folder(folder: &Path, files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    let is_sheet =
        |path: &PathBuf| std::fs::read(path).is_ok_and(|bytes| bytes.starts_with("\u{feff}vehicle".as_bytes()));
    for stale in std::fs::read_dir(folder.join("sheets"))?.flatten().map(|entry| entry.path()).filter(is_sheet) {
        std::fs::remove_file(&stale).with_context(|| format!("cannot remove {}", stale.display()))?;
    }
    files.iter().map(|(name, bytes)| (folder.join(name), bytes)).try_for_each(|(path, bytes)| {
        std::fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))
    })
}

fn summarise(edition: &Edition, folder: &Path) {
    let plan = &edition.plan;
    let list = |lines: Vec<String>, file: &str| {
        lines.iter().take(MOST_SHOWN).for_each(|line| say(line));
        if lines.len() > MOST_SHOWN {
            say(&format!("... and {} more in {file}", lines.len() - MOST_SHOWN));
        }
    };
    list(edition.warnings.iter().map(|warning| format!("Warning: {warning}")).collect(), "summary.json");
    list(
        plan.unplanned
            .iter()
            .map(|left| format!("Unplanned: {} ({}) {}", left.order, left.reason.name(), left.detail))
            .collect(),
        "unplanned.csv",
    );
    say(&format!(
        "{}: {}, {} unplanned; {}, {}, {:.1} km; cost {:.2}",
        edition.imprint.date,
        counted(edition.order_count(), "order"),
        edition.unplanned_count(),
        counted(plan.rounds.len(), "vehicle"),
        counted(plan.trips().count(), "trip"),
        plan.distance().km(),
        plan.costs().total().0 + 0.0,
    ));
    say(&format!("The plan is in {}; begin with report.html.", folder.display()));
}
