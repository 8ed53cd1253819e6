//! One assignment, on a thread of its own. It reads the spool but never writes to it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Result, anyhow};
use itertools::Itertools;

use crate::daemon::agenda::calendar::Moment;
use crate::daemon::agenda::{Assignment, SearchKind};
use crate::daemon::ingest::books::Books;
use crate::daemon::store::journal::Kind;
use crate::daemon::store::outbox::{Headline, PlanFiles, Record};
use crate::daemon::store::spool::{Serial, Spool};
use crate::metaheuristic::{Budget, Limit};
use crate::model::{Day, Money, PlanSnapshot, Seconds};
use crate::planner::{Basis, Clock, Job, Situation, SoFar, Underway, restore};
use crate::publish::{Cover, EDITION, Rendered, Status};
use crate::search::Settings;

/// So many edits of a draft can be undone to the very plan that they were made to.
const DRAFTS_KEPT: usize = 4;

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
    pub now: Moment,
    pub ends: Instant,
    pub spool: Spool,
    pub books: Arc<Books>,
    /// What an abandoned search had found.
    pub head_start: Option<Record>,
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
        let (Assignment { version, inputs, kind, afresh, ends }, books) = (self.assignment, &*self.books);
        let (date, config) = (version.date, books.config());
        let mut day = books.day(date);
        day.warnings.extend(books.orders.on_two_days(date, books.calendar.first_open(self.now)));
        day.warnings.extend(books.standing.problems.iter().map(|problem| problem.text.clone()));
        if day.depot.preferences.usual_cost > Money::ZERO {
            day.depot.preferences.habits = super::habits::habits(&self.spool, date)?.into();
        }
        let time = books.calendar.time_on(date, ends);
        let binding_time = time.filter(|_| config.schedule.same_day);
        let mut published = self.spool.record(date).unwrap_or_else(|error| {
            day.warnings.push(format!("the previous plan is lost, so this one starts afresh: {error:#}"));
            None
        });
        published.iter_mut().try_for_each(|record| self.fill_in(record, binding_time.is_some()))?;
        let last_final = published.as_ref().filter(|record| record.headline.version.status == Status::Final);
        let issued = last_final.map(|record| self.with_undoing(record, binding_time)).transpose()?;
        let start = self
            .head_start
            .as_ref()
            .filter(|_| kind != SearchKind::Revision)
            .or(published.as_ref())
            .filter(|_| !afresh);
        let basis = match (start, &issued) {
            (Some(_), Some(issued)) if kind == SearchKind::Revision => Basis::Final(issued),
            (Some(record), _) => Basis::Draft(self.before_undone_edit(record).unwrap_or(&record.snapshot)),
            (None, _) => Basis::Afresh,
        };
        let (nothing, revises) = (PlanSnapshot::default(), matches!(basis, Basis::Final(_)));
        let underway = binding_time.map(|now| {
            let so_far = SoFar {
                now,
                issued: issued.as_ref().unwrap_or(&nothing),
                revises,
                published: published.as_ref().map(|record| (&record.snapshot, record.left.as_slice())),
                unlisted: &books.orders.day(date).unlisted,
            };
            (now, Underway::new(&day, so_far))
        });
        let clock = match (&underway, time) {
            (Some((now, underway)), _) => Clock::Binding(*now, underway),
            (None, Some(now)) => Clock::Ignored(now),
            (None, None) => Clock::Ahead,
        };
        let budget =
            Budget::new(Limit::Until(self.ends), config.search.threads.into(), 1, Arc::clone(&self.cancel.stop));
        let (history, settings) = (config.history(), Settings::default());
        let job = Job {
            previous: published.as_ref().map(|record| &record.snapshot),
            basis,
            situation: Situation { issued: issued.as_ref(), is_binding: version.status == Status::Final, clock },
            earlier_stages: start.map_or(&[], |record| &record.stages),
            ..self.job(underway.as_ref().map_or(&day, |(_, underway)| &underway.whole), &history, &settings, &budget)
        };
        let (document, snapshot) = job.run(&|_| {})?;
        let headline = Headline {
            version,
            through: inputs.through,
            orders: document.order_count(),
            unplanned: document.unplanned_count(),
            cost: snapshot.cost.0,
            estimated_legs: document.provenance.estimated_legs,
            digest: Some(inputs.digest),
        };
        let underway_notices = underway.iter().flat_map(|(_, underway)| &underway.notices);
        let notices = underway_notices.chain(&document.plan.refusals).cloned().collect();
        let before_edits = published.as_ref().map(|last| self.drafts_before_edits(last)).unwrap_or_default();
        let (stages, left) = (document.provenance.stages.clone(), document.plan.unplanned.clone());
        let record = Record { headline, snapshot, stages, left, notices, before_edits, edition: EDITION };
        if self.cancel.abandoned.load(Relaxed) {
            return Ok(Finished { record, plan_files: None });
        }
        let mut cover = Cover::of(&document, last_final.is_some());
        cover.problems = record.notices.iter().map(|notice| notice.text.clone()).collect();
        let mut rendered = document.render()?;
        if let Some(last) = last_final.filter(|last| last.edition != EDITION) {
            self.recognise_printed(&mut rendered, &last.snapshot, &record.snapshot);
        }
        let mut plan_files = PlanFiles::new(&record, rendered, cover, document.overview(&record.snapshot)?)?;
        plan_files.numbers = (version.status == Status::Final).then(|| books.orders.numbers_to_remember(date));
        Ok(Finished { record, plan_files: Some(plan_files) })
    }

    /// For the first revision after an upgrade. If the last final's pages cannot be read, all are printed.
    fn recognise_printed(&self, rendered: &mut Rendered, last: &PlanSnapshot, new: &PlanSnapshot) {
        let Ok(Some(earlier)) = self.spool.pages(self.assignment.version.date) else { return };
        let has_same_stops = |vehicle: &str, number| {
            let [old, new] = [last, new].map(|plan| plan.trips.iter().find(|trip| trip.id() == (vehicle, number)));
            old.map(|trip| &trip.stops) == new.map(|trip| &trip.stops)
        };
        rendered.cards.recognise(&earlier.cards, has_same_stops);
        rendered.dock.recognise(&earlier.dock, has_same_stops);
    }

    /// A first plan of `day`.
    fn job<'a>(&'a self, day: &'a Day, history: &'a Path, settings: &'a Settings, budget: &'a Budget) -> Job<'a> {
        let config = self.books.config();
        Job {
            day,
            roads: &self.books.standing.master_data.roads,
            version: self.assignment.version,
            output: &config.output,
            previous: None,
            basis: Basis::Afresh,
            situation: Situation::default(),
            earlier_stages: &[],
            strategy: config.search.strategy,
            history,
            settings,
            budget,
        }
    }

    /// Works out what a record of an earlier format lacks, from the files that its plan was made from.
    fn fill_in(&self, Record { headline, snapshot, .. }: &mut Record, needs_times: bool) -> Result<()> {
        let lacks_times = needs_times && headline.version.status == Status::Final && snapshot.lacks_times();
        if !lacks_times && !snapshot.lacks_digests() {
            return Ok(());
        }
        let day = self.books.day_through(&self.spool, headline.version.date, headline.through, self.now);
        if snapshot.lacks_digests() {
            snapshot.restore_digests(&day);
        }
        if lacks_times {
            let (settings, budget) = (Settings::default(), Budget::new(Limit::Steps(0), 1, 1, Arc::default()));
            let situation = Situation { issued: Some(snapshot), ..Situation::default() };
            let job =
                Job { basis: Basis::Final(snapshot), situation, ..self.job(&day, Path::new(""), &settings, &budget) };
            *snapshot = job.run(&|_| {})?.1;
        }
        Ok(())
    }

    /// The files that were withdrawn after the day's file `through` came.
    fn withdrawn_since(&self, through: Serial) -> impl Iterator<Item = Serial> {
        let (date, journal) = (self.assignment.version.date, &self.books.journal);
        let undoes = journal.entries.iter().filter(move |entry| entry.serials.get(&date) > Some(&through));
        undoes.filter_map(move |entry| match entry.kind {
            Kind::Undo { of, .. } => journal.get(of)?.serials.get(&date).copied(),
            _ => None,
        })
    }

    fn before_undone_edit<'r>(&self, last: &'r Record) -> Option<&'r PlanSnapshot> {
        let withdrawn: Vec<Serial> = self.withdrawn_since(last.headline.through).collect();
        last.before_edits.iter().find(|(edit, _)| withdrawn.contains(edit)).map(|(_, draft)| draft)
    }

    /// For [`Record::before_edits`].
    fn drafts_before_edits(&self, last: &Record) -> Vec<(Serial, PlanSnapshot)> {
        let Assignment { version, inputs, .. } = self.assignment;
        let standing = last.before_edits.iter().filter(|(edit, _)| *edit <= inputs.last_edit).cloned();
        let newest = (inputs.last_edit > last.headline.through).then(|| (inputs.last_edit, last.snapshot.clone()));
        standing.chain(newest).filter(|_| version.status == Status::Draft).tail(DRAFTS_KEPT).collect()
    }

    /// The last final, with the doings of each file taken back that has been withdrawn since.
    fn with_undoing(&self, last: &Record, now: Option<Seconds>) -> Result<PlanSnapshot> {
        let date = last.headline.version.date;
        // What came before a plan made afresh has no bearing on it.
        let bears = |&serial: &Serial| serial > self.assignment.inputs.replan_asked;
        // The plan from before a file still has the doings of older ones that were withdrawn while it stood.
        let with_older = |serial| self.withdrawn_since(serial).filter(move |&other| other <= serial);
        let withdrawn = self.withdrawn_since(last.headline.through).flat_map(with_older).filter(bears);
        let withdrawn: Vec<Serial> = withdrawn.sorted().rev().dedup().collect();
        let archived = if withdrawn.is_empty() { Vec::new() } else { self.spool.archived(date)? };
        let finals: Vec<&Record> = archived.iter().chain([last]).collect();
        Ok(withdrawn.into_iter().fold(last.snapshot.clone(), |current, serial| {
            let holds_it = |record: &Record| record.headline.through >= serial;
            match finals.windows(2).find(|pair| !holds_it(pair[0]) && holds_it(pair[1])) {
                Some(pair) => restore(&current, [&pair[0].snapshot, &pair[1].snapshot], now),
                None => current,
            }
        }))
    }
}

/// Turns a panic into an error.
pub fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(anyhow!("internal error: {}", message.unwrap_or("a thread panicked")))
    })
}
