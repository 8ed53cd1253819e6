//! The I/O around the [`Agenda`]: one [`Service::turn`] looks at the spool, does what is due and
//! reports. It is handed the time, so tests run it on a clock of their own.

mod background;
mod heap;
mod housekeeping;
mod problems;
mod reporting;
mod searching;
mod side_jobs;
pub mod status;
mod studying;
pub mod worker;

use std::collections::BTreeMap;
use std::fs::File;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use chrono::NaiveDate;

use super::agenda::calendar::Moment;
use super::agenda::{Agenda, Event};
use super::ingest::day_reader::{DepotFiles, depot_fingerprints};
use super::ingest::inbox::{Fingerprint, Inbox};
use super::ingest::ingestor::Ingestor;
use super::print::printer::{self, Printed};
use super::print::queue::PrintQueue;
use super::store::migration::migrate;
use super::store::outbox::{Headline, Record};
use super::store::spool::Spool;
use crate::advisor::TrialDay;
use crate::config::Config;
use crate::publish::side_jobs::JobFiles;
use background::{SideJobs, Studies};
use problems::{Problems, Topic};
use status::Report;
use worker::{CancelHandle, Finished};

/// Files are taken in for this long at a stretch, so that a flood cannot hold up a deadline.
const INTAKE_TURN: Duration = Duration::from_millis(300);
const BUSY_PAUSE: Duration = Duration::from_millis(100);
/// Also how soon a file is seen that raised no event.
const IDLE_PAUSE: Duration = Duration::from_secs(2);
/// Files that keep arriving put off a draft no longer than this, beyond the time that they need to settle.
const LONGEST_PUT_OFF: Duration = Duration::from_secs(3);

/// What wakes the service.
pub enum Message {
    Inbox(notify::Event),
    Searched(Box<Result<Finished>>),
    Printed(Result<Printed>),
    Studied(Result<Option<TrialDay>>),
    SideJobDone(Result<JobFiles>),
    Reload,
    Stop,
}

pub struct Service {
    config: Arc<Config>,
    spool: Spool,
    _lock: File,
    post: Sender<Message>,
    agenda: Agenda,
    inbox: Inbox,
    /// Since when files have been arriving without a pause.
    arriving_since: Option<Instant>,
    stalled: Vec<String>,
    /// As last read without fault, and what they looked like when last tried.
    depot: DepotFiles,
    depot_fingerprints: Vec<Option<Fingerprint>>,
    cancel: CancelHandle,
    was_busy: bool,
    headlines: BTreeMap<NaiveDate, Headline>,
    head_starts: BTreeMap<NaiveDate, Record>,
    printing: PrintQueue,
    side_jobs: SideJobs,
    studies: Studies,
    problems: Problems,
    reported: Option<Report>,
    /// When the spool was last gone through.
    reviewed: Option<Moment>,
}

impl Service {
    pub fn start(config: Config, spool: Spool, post: Sender<Message>) -> Result<Self> {
        let depot_fingerprints = depot_fingerprints(&config);
        let depot = DepotFiles::read(&config, None)?;
        spool.disk.make_folder(&spool.state(""))?;
        let lock = spool.lock()?;
        migrate(&spool)?;
        Ok(Self {
            agenda: Agenda::new(&config),
            config: Arc::new(config),
            spool,
            _lock: lock,
            post,
            inbox: Inbox::default(),
            arriving_since: None,
            stalled: Vec::new(),
            depot,
            depot_fingerprints,
            cancel: CancelHandle::default(),
            was_busy: false,
            headlines: BTreeMap::new(),
            head_starts: BTreeMap::new(),
            printing: PrintQueue::default(),
            side_jobs: Default::default(),
            studies: Default::default(),
            problems: Problems::default(),
            reported: None,
            reviewed: None,
        })
    }

    /// Whether any work in the background has yet to report.
    pub fn is_busy(&self) -> bool {
        self.agenda.running().is_some()
            || self.printing.is_busy()
            || self.side_jobs.under_way.is_some()
            || self.studies.under_way.is_some()
    }

    pub fn receive(&mut self, message: Message, now: Moment) {
        match message {
            Message::Inbox(event) => self.inbox.hear(&event),
            Message::Searched(result) => self.finish_search(*result, now),
            Message::Printed(result) => self.printing.finish(result, now),
            Message::SideJobDone(result) => self.finish_side_job(result),
            Message::Reload => self.reload(now),
            Message::Studied(result) => self.finish_study(result),
            Message::Stop => {
                self.abandon_search();
                self.side_jobs.stop();
                self.studies.interrupt();
            }
        }
    }

    /// Returns how long there is nothing to do, unless a message comes.
    pub fn turn(&mut self, now: Moment) -> Duration {
        self.refresh(now);
        let more_are_ready = self.take_in(now);
        let put_off = self.settle_time() + LONGEST_PUT_OFF;
        let files_are_coming = more_are_ready || self.arriving_since.is_some_and(|since| since.elapsed() < put_off);
        while let Some(action) = self.agenda.decide(now, files_are_coming) {
            self.act(action, now);
        }
        self.print(now);
        self.start_side_job();
        self.study(self.agenda.running().is_none() && self.side_jobs.under_way.is_none() && !files_are_coming);
        self.report(now, true);
        let is_busy = self.is_busy();
        if std::mem::replace(&mut self.was_busy, is_busy) && !is_busy {
            heap::trim();
        }
        let until_due = self.agenda.next_due(now).and_then(|due| (due - now).to_std().ok()).unwrap_or(IDLE_PAUSE);
        match (more_are_ready, self.arriving_since.is_some() || self.is_busy()) {
            (true, _) => Duration::ZERO,
            (_, true) => BUSY_PAUSE.min(until_due),
            _ => IDLE_PAUSE.min(until_due),
        }
    }

    fn settle_time(&self) -> Duration {
        Duration::from_secs_f64(self.config.spool.settle_seconds)
    }

    /// Returns whether files are left that could be taken at once.
    fn take_in(&mut self, now: Moment) -> bool {
        if !self.agenda.takes_files(now) {
            return false;
        }
        let taken = self.take_ready_files(now);
        if taken.is_err() {
            // A file may be in the record although its admission failed.
            (self.reviewed, self.arriving_since) = (None, None);
        }
        self.problems.watch(Topic::Inbox, taken.context("files stay in the inbox for now")).unwrap_or(false)
    }

    fn take_ready_files(&mut self, now: Moment) -> Result<bool> {
        let began = Instant::now();
        let mut survey = self.inbox.survey(&self.spool.inbox(), self.settle_time())?;
        self.arriving_since = survey.settling.then(|| self.arriving_since.unwrap_or(began));
        self.stalled = survey.stalled;
        let (spool, config, calendar) = (self.spool.clone(), Arc::clone(&self.config), self.agenda.calendar.clone());
        let ingestor = Ingestor { spool: &spool, config: &config, calendar: &calendar };
        if !survey.ready.is_empty() {
            let unfinished = ingestor.unfinished();
            survey.ready.sort_by_key(|&(_, print)| Some(print) != unfinished);
        }
        for (path, print) in survey.ready {
            if began.elapsed() > INTAKE_TURN {
                return Ok(true);
            }
            let admission = ingestor.admit(&path, print, now)?;
            self.side_jobs.look_again();
            let name = crate::intake::short_name(&path);
            if let Some((stored, cause)) = admission.rejection {
                self.problems.raise(Topic::Rejected(stored.clone()), format!("{cause} See rejected/{stored}.txt"));
            } else {
                self.problems.clear(&Topic::Rejected(name.clone()));
            }
            for event in admission.events {
                if let Event::Accepted { date, .. } = event {
                    log::info!("{date}: took in {name}");
                    self.discover(date, now)?;
                }
                self.agenda.tell(event, now);
            }
        }
        Ok(false)
    }

    fn print(&mut self, now: Moment) {
        let Some(command) = self.config.print.command.clone() else { return };
        if let Some(date) = self.printing.start_next(now) {
            let spool = self.spool.clone();
            self.in_background(move || {
                Message::Printed(worker::contain(|| printer::print_changes(&spool, date, &command)))
            });
        }
    }

    fn in_background(&self, work: impl FnOnce() -> Message + Send + 'static) {
        let post = self.post.clone();
        // Sending fails only if the service has already stopped.
        std::thread::spawn(move || drop(post.send(work())));
    }
}
