//! One assignment, on a thread of its own. It reads the spool but never writes to it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Result, anyhow};
use chrono::NaiveDate;

use super::agenda::{Assignment, Errand};
use super::outbox::{Headline, Parcel, Record};
use super::rebuild::{DepotFiles, Rebuilder};
use super::spool::Spool;
use crate::config::Config;
use crate::planner::{Basis, Job};
use crate::search::{Budget, Limit, Settings};

/// How the service speaks to a running search.
#[derive(Clone, Default)]
pub struct Reins {
    stop: Arc<AtomicBool>,
    abandoned: Arc<AtomicBool>,
}

impl Reins {
    pub fn hurry(&self) {
        self.stop.store(true, Relaxed);
    }

    pub fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
        self.hurry();
    }
}

pub struct Worker {
    pub assignment: Assignment,
    pub ends: Instant,
    pub config: Arc<Config>,
    pub spool: Spool,
    pub depot: DepotFiles,
    pub open_dates: Vec<NaiveDate>,
    /// What an abandoned search had found.
    pub head_start: Option<Record>,
    pub warnings: Vec<String>,
    pub reins: Reins,
}

pub struct Finished {
    pub record: Record,
    /// `None` if it was abandoned.
    pub parcel: Option<Parcel>,
}

impl Worker {
    /// A panic costs this search, not the daemon.
    pub fn run(self) -> Result<Finished> {
        contain(|| self.plan())
    }

    fn plan(&self) -> Result<Finished> {
        let (Assignment { imprint, through, errand, afresh, .. }, config) = (self.assignment, &*self.config);
        let rebuilder = Rebuilder { spool: &self.spool, config, depot: &self.depot };
        let mut day = rebuilder.day(imprint.date, through, &self.open_dates)?;
        day.warnings.extend_from_slice(&self.warnings);
        let mut published = self.spool.record(imprint.date).unwrap_or_else(|error| {
            day.warnings.push(format!("the previous plan is lost, so this one starts afresh: {error:#}"));
            None
        });
        if let Some(record) = published.as_mut().filter(|record| record.precedent.lacks_digests()) {
            record.precedent.restore_digests(&rebuilder.day(imprint.date, record.headline.through, &[])?);
        }
        let start =
            self.head_start.as_ref().filter(|_| errand != Errand::Revision).or(published.as_ref()).filter(|_| !afresh);
        let job = Job {
            day: &day,
            roads: &self.depot.standing.roads,
            imprint,
            output: config.output,
            previous: published.as_ref().map(|record| &record.precedent),
            basis: match start {
                Some(record) if errand == Errand::Revision => Basis::Final(&record.precedent),
                Some(record) => Basis::Draft(&record.precedent),
                None => Basis::Afresh,
            },
            earlier_stages: start.map_or(&[], |record| &record.stages),
            strategy: config.search.strategy,
            history: &config.history(),
            settings: &Settings::default(),
            budget: &Budget::new(
                Limit::Until(self.ends),
                config.search.threads.into(),
                1,
                Arc::clone(&self.reins.stop),
            ),
        };
        let (edition, precedent) = job.run(&|_| {})?;
        let headline = Headline {
            imprint,
            through,
            orders: edition.order_count(),
            unplanned: edition.unplanned_count(),
            cost: precedent.cost.0,
            estimated_legs: edition.provenance.estimated_legs,
        };
        let record = Record { headline, precedent, stages: edition.provenance.stages.clone() };
        let parcel =
            (!self.reins.abandoned.load(Relaxed)).then(|| Parcel::new(&record, edition.render()?)).transpose()?;
        Ok(Finished { record, parcel })
    }
}

/// Turns a panic into an error.
pub fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(anyhow!("internal error: {}", message.unwrap_or("a thread panicked")))
    })
}
