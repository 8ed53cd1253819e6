//! One assignment, on a thread of its own. It reads the spool but never writes to it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Result, anyhow};
use chrono::NaiveDate;

use crate::config::Config;
use crate::daemon::agenda::{Assignment, SearchKind};
use crate::daemon::ingest::day_reader::{DayReader, DepotFiles};
use crate::daemon::store::outbox::{Headline, PlanFiles, Record};
use crate::daemon::store::spool::Spool;
use crate::metaheuristic::{Budget, Limit};
use crate::planner::{Basis, Job};
use crate::search::Settings;

/// How the service speaks to a running search.
#[derive(Clone, Default)]
pub struct CancelHandle {
    stop: Arc<AtomicBool>,
    abandoned: Arc<AtomicBool>,
}

impl CancelHandle {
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
    pub cancel: CancelHandle,
}

pub struct Finished {
    pub record: Record,
    /// `None` if it was abandoned.
    pub plan_files: Option<PlanFiles>,
}

impl Worker {
    /// A panic costs this search, not the daemon.
    pub fn run(self) -> Result<Finished> {
        contain(|| self.plan())
    }

    fn plan(&self) -> Result<Finished> {
        let (Assignment { version, through, kind, afresh, .. }, config) = (self.assignment, &*self.config);
        let reader = DayReader { spool: &self.spool, config, depot: &self.depot };
        let mut day = reader.day(version.date, through, &self.open_dates)?;
        day.warnings.extend_from_slice(&self.warnings);
        let mut published = self.spool.record(version.date).unwrap_or_else(|error| {
            day.warnings.push(format!("the previous plan is lost, so this one starts afresh: {error:#}"));
            None
        });
        if let Some(record) = published.as_mut().filter(|record| record.snapshot.lacks_digests()) {
            record.snapshot.restore_digests(&reader.day(version.date, record.headline.through, &[])?);
        }
        let start = self
            .head_start
            .as_ref()
            .filter(|_| kind != SearchKind::Revision)
            .or(published.as_ref())
            .filter(|_| !afresh);
        let job = Job {
            day: &day,
            roads: &self.depot.master_data.roads,
            version,
            output: config.output,
            previous: published.as_ref().map(|record| &record.snapshot),
            basis: match start {
                Some(record) if kind == SearchKind::Revision => Basis::Final(&record.snapshot),
                Some(record) => Basis::Draft(&record.snapshot),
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
                Arc::clone(&self.cancel.stop),
            ),
        };
        let (document, snapshot) = job.run(&|_| {})?;
        let headline = Headline {
            version,
            through,
            orders: document.order_count(),
            unplanned: document.unplanned_count(),
            cost: snapshot.cost.0,
            estimated_legs: document.provenance.estimated_legs,
        };
        let record = Record { headline, snapshot, stages: document.provenance.stages.clone() };
        let plan_files =
            (!self.cancel.abandoned.load(Relaxed)).then(|| PlanFiles::new(&record, document.render()?)).transpose()?;
        Ok(Finished { record, plan_files })
    }
}

/// Turns a panic into an error.
pub fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(anyhow!("internal error: {}", message.unwrap_or("a thread panicked")))
    })
}
