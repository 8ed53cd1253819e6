//! Keeping the service's picture of the spool and the config true.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use chrono::{Days, NaiveDate, TimeDelta};

use super::Service;
use super::problems::Topic;
use crate::config::Config;
use crate::daemon::agenda::Event;
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::ingest::day_reader::{DepotFiles, depot_fingerprints};
use crate::daemon::ingest::inbox::Fingerprint;
use crate::daemon::store::outbox::Headline;
use crate::daemon::store::spool::FileKind;
use crate::publish::Status;

/// The spool is gone through this often, and so also at once when the clock jumps either way.
const REVIEW: TimeDelta = TimeDelta::seconds(60);
/// A day that ended without a final is reported for this long.
const REMEMBERED: Days = Days::new(3);
/// A rejected file is reported for this long, unless it is deleted or dropped again.
const REJECTION_SHOWN: Duration = Duration::from_secs(12 * 3600);

impl Service {
    pub(super) fn refresh(&mut self, now: Moment) {
        let prints = depot_fingerprints(&self.config);
        if prints != self.depot_fingerprints
            && prints.iter().flatten().all(|print| print.is_older_than(self.settle_time()))
        {
            self.depot_fingerprints = prints;
            let read = DepotFiles::read(&self.config, Some(&self.depot))
                .context("planning goes on with the fleet, customers and matrix as last read");
            if let Some(depot) = self.problems.watch(Topic::DepotFiles, read) {
                log::info!("read the files that the config names again");
                self.depot = depot;
                self.agenda.tell(Event::DepotChanged, now);
            }
        }
        let provider = &self.depot.master_data.roads.provider;
        provider.prepare();
        if provider.take_news() {
            self.agenda.tell(Event::DepotChanged, now);
        }
        if self.reviewed.is_none_or(|then| (now - then).abs() >= REVIEW) {
            let reviewed = self.review(now);
            self.reviewed = self.problems.watch(Topic::Spool, reviewed).map(|()| now);
        }
    }

    pub(super) fn reload(&mut self, now: Moment) {
        let load = || {
            let config = Config::load(Some(&self.config.path))?;
            ensure!(config.spool.dir == self.config.spool.dir, "a new [spool] dir needs a restart");
            Ok((depot_fingerprints(&config), DepotFiles::read(&config, Some(&self.depot))?, config))
        };
        let Some((prints, depot, config)) =
            self.problems.watch(Topic::Config, load().context("the old config stays in use"))
        else {
            return;
        };
        log::info!("reloaded {}", config.path.display());
        self.problems.clear(&Topic::DepotFiles);
        self.agenda.reconfigure(&config);
        self.agenda.tell(Event::DepotChanged, now);
        self.printing.retry_now();
        (self.config, self.depot, self.depot_fingerprints, self.reviewed) = (Arc::new(config), depot, prints, None);
    }

    fn review(&mut self, now: Moment) -> Result<()> {
        let today = self.agenda.calendar.today(now);
        let dates = self.spool.accepted_dates()?;
        for &date in dates.iter().filter(|&&date| date + REMEMBERED >= today) {
            if date >= today {
                self.discover(date, now)?;
            } else if !self.headline(date).is_some_and(|headline| headline.version.status == Status::Final) {
                self.problems.raise(
                    Topic::Day(date),
                    format!("{date} ended without a final plan; its files are in accepted/{date}"),
                );
            }
        }
        let rejected = self.spool.rejected();
        let is_recent = |name: &str| {
            Fingerprint::at(&rejected.join(name)).is_some_and(|print| !print.is_older_than(REJECTION_SHOWN))
        };
        self.problems.retain(|topic| match topic {
            Topic::Day(date) => *date + REMEMBERED >= today,
            Topic::Rejected(name) => is_recent(name),
            _ => true,
        });
        self.headlines.retain(|&date, _| date + REMEMBERED >= today);
        self.studies.done.retain(|&date| date + REMEMBERED >= today);
        self.side_jobs.look_again();
        self.printing.forget_before(today);
        self.spool.make_folders()?;
        // Counting from the newest day as well keeps a clock that has run wild from deleting everything.
        if let (Some(kept), Some(&newest)) = (self.config.spool.keep_days, dates.last()) {
            for &date in dates.iter().filter(|&&date| date + Days::new(kept.get().into()) < today.min(newest)) {
                self.spool.remove_day(date)?;
                log::info!("{date}: deleted, as keep_days asks");
            }
        }
        Ok(())
    }

    fn headline(&mut self, date: NaiveDate) -> Option<Headline> {
        if !self.headlines.contains_key(&date) {
            match self.spool.record(date) {
                Ok(record) => self.headlines.extend(record.map(|record| (date, record.headline))),
                Err(error) => self.problems.raise(Topic::Day(date), format!("{error:#}")),
            }
        }
        self.headlines.get(&date).copied()
    }

    /// Tells the agenda what the spool holds for `date`. Doing so again changes nothing.
    pub(super) fn discover(&mut self, date: NaiveDate, now: Moment) -> Result<()> {
        let (is_open, newest) = (self.agenda.newest(date).is_some(), self.agenda.newest(date).unwrap_or_default());
        let was_closed_here =
            !is_open && self.headlines.contains_key(&date) && now >= self.agenda.calendar.closes(date);
        if was_closed_here {
            return Ok(());
        }
        for file in self.spool.accepted(date)?.into_iter().filter(|file| file.serial > newest) {
            self.agenda
                .tell(Event::Accepted { date, serial: file.serial, kind: FileKind::of(&file.name), orders: 0 }, now);
        }
        if !is_open && let Some(headline) = self.headline(date) {
            // A plan whose folder is gone is published again, as a revision that changes nothing.
            let through =
                if self.spool.has_plan_folder(date) { headline.through } else { headline.through.saturating_sub(1) };
            self.note_published(Headline { through, ..headline }, now);
        }
        Ok(())
    }
}
