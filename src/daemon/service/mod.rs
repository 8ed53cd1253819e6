//! The I/O around the [`Agenda`]: one [`Service::turn`] looks at the spool, does what is due and reports.
//!
//! It is handed the time, and it hands out whatever is slow as a [`Task`]. So nothing that is read or printed
//! holds up a deadline, and tests run it on a clock of their own and in any order of events.

mod alerts;
mod attention;
mod background;
mod days;
mod faults;
mod habits;
pub mod heap;
mod reading;
mod reporting;
mod reprinting;
mod searching;
mod side_jobs;
pub mod status;
mod studying;
pub mod worker;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use chrono::NaiveDate;

use super::agenda::Agenda;
use super::agenda::calendar::Moment;
use super::ingest::books::Books;
use super::ingest::guard::Guard;
use super::ingest::standing::Standing;
use super::ingest::verdict::{Admission, Verdict};
use super::print::cups::PrintCommand;
use super::print::printer::{Printed, Printer};
use super::print::queue::PrintQueue;
use super::problem::Problem;
use super::store::journal::Journal;
use super::store::migration::migrate;
use super::store::outbox::Record;
use super::store::rejections::Rejections;
use super::store::spool::Spool;
use super::view::DaemonView;
use crate::advisor::TrialDay;
use crate::config::Config;
use crate::publish::side_jobs::JobFiles;
use alerts::Alerts;
use background::{Outcome, Reader, Reprints, SideJobs, Studies};
use faults::{Faults, Topic};
use status::Report;
use worker::{CancelHandle, Finished, contain};

const BUSY_PAUSE: Duration = Duration::from_millis(100);
/// Also how soon a file is seen that raised no event.
const IDLE_PAUSE: Duration = Duration::from_secs(2);

/// Work for a thread of its own.
pub type Task = Box<dyn FnOnce() -> Message + Send>;

/// What wakes the service.
pub enum Message {
    Inbox(notify::Event),
    Refreshed(Box<Result<Books>>),
    Judged(Box<Result<Verdict>>),
    CarriedOver(Box<Result<Admission>>),
    /// With the search's number.
    Searched(u64, Box<Result<Finished>>),
    Printed(Result<Printed>),
    Reprinted(NaiveDate, Result<()>),
    Alerted(Result<()>),
    Studied(Result<Option<TrialDay>>),
    SideJobDone(Result<JobFiles>),
    Reload,
    Stop,
}

pub struct Service {
    spool: Spool,
    _lock: File,
    books: Arc<Books>,
    reader: Reader,
    rejections: Rejections,
    agenda: Agenda,
    /// Every day that has been on the agenda. A closed one does not come back.
    known_days: BTreeSet<NaiveDate>,
    searches: u64,
    cancel: CancelHandle,
    outcomes: BTreeMap<NaiveDate, Outcome>,
    head_starts: BTreeMap<NaiveDate, Record>,
    printing: PrintQueue,
    reprints: Reprints,
    side_jobs: SideJobs,
    studies: Studies,
    faults: Faults,
    alerts: Alerts,
    reported: Option<Report>,
    tasks: Vec<Task>,
    was_busy: bool,
}

impl Service {
    pub fn start(config: &Config, spool: Spool) -> Result<Self> {
        let standing = Standing::read(&spool, config, None)?;
        spool.disk.make_folder(&spool.state(""))?;
        let lock = spool.lock()?;
        migrate(&spool)?;
        Ok(Self {
            agenda: Agenda::new(&standing.config),
            books: Arc::new(Books::blank(standing, NaiveDate::MAX, Journal::default(), Arc::default())),
            rejections: Rejections::read(&spool),
            alerts: Alerts::read(&spool),
            spool,
            _lock: lock,
            reader: Reader::default(),
            known_days: BTreeSet::new(),
            searches: 0,
            cancel: CancelHandle::default(),
            outcomes: BTreeMap::new(),
            head_starts: BTreeMap::new(),
            printing: PrintQueue::default(),
            reprints: Reprints::default(),
            side_jobs: SideJobs::default(),
            studies: Studies::default(),
            faults: Faults::default(),
            reported: None,
            tasks: Vec::new(),
            was_busy: false,
        })
    }

    /// Whether any task has yet to report.
    pub fn is_busy(&self) -> bool {
        self.is_at_work()
            || self.reprints.is_under_way
            || self.alerts.is_sending()
            || self.side_jobs.under_way.is_some()
            || self.studies.under_way.is_some()
    }

    /// On the days' files, plans or paper.
    fn is_at_work(&self) -> bool {
        self.reader.is_reading || self.agenda.running().is_some() || self.printing.is_busy()
    }

    pub fn receive(&mut self, message: Message, now: Moment) {
        match message {
            Message::Inbox(event) => self.reader.inbox.hear(&event),
            Message::Refreshed(result) => self.finish_refresh(*result, now),
            Message::Judged(result) => self.finish_judging(*result, now),
            Message::CarriedOver(result) => self.finish_carry_over(*result, now),
            Message::Searched(search, result) if search == self.searches => self.finish_search(*result, now),
            Message::Searched(..) => {}
            Message::Printed(result) => self.printing.finish(result, now),
            Message::Reprinted(date, result) => self.finish_reprint(date, result),
            Message::Alerted(result) => self.finish_alert(result, now),
            Message::SideJobDone(result) => self.finish_side_job(result, now),
            Message::Studied(result) => self.finish_study(result),
            Message::Reload => {
                self.books.standing.master_data.roads.provider.forget_legs();
                self.reader.reload();
            }
            Message::Stop => {
                self.cancel.abandon();
                self.side_jobs.stop();
                self.studies.interrupt();
            }
        }
    }

    /// Returns the tasks to start, and how long there is nothing else to do unless a message comes.
    pub fn turn(&mut self, now: Moment) -> (Vec<Task>, Duration) {
        self.watch_roads(now);
        self.read(now);
        let files_are_coming = self.files_are_coming(now);
        while let Some(action) = self.agenda.decide(now, files_are_coming) {
            self.act(action, now);
        }
        let problems = self.problems(now);
        self.print(&problems, now);
        self.start_reprint();
        self.start_side_job(now);
        self.study(!self.is_at_work() && self.side_jobs.under_way.is_none() && !files_are_coming);
        self.alert(&problems, now);
        self.report(&problems, now, true);
        let is_busy = self.is_busy();
        if std::mem::replace(&mut self.was_busy, is_busy) && !is_busy {
            heap::trim();
        }
        let until_due = self.agenda.next_due(now).and_then(|due| (due - now).to_std().ok()).unwrap_or(IDLE_PAUSE);
        let pause = if is_busy || self.reader.is_expecting() { BUSY_PAUSE } else { IDLE_PAUSE };
        (std::mem::take(&mut self.tasks), pause.min(until_due))
    }

    /// Shows nothing until the spool has been read.
    pub fn show(&mut self, now: Moment, show: impl FnOnce(DaemonView) -> Result<()>) {
        let view = self.has_books().then(|| DaemonView {
            now,
            spool: self.spool.clone(),
            books: Arc::clone(&self.books),
            headlines: self.outcomes.iter().map(|(&date, outcome)| (date, outcome.headline)).collect(),
            rejected: self.rejections.0.iter().map(|(_, rejection)| rejection.name.clone()).collect(),
        });
        self.faults.watch(Topic::Desk, view.map_or(Ok(()), |view| contain(|| show(view))));
    }

    /// The last report, which says that the daemon is not running.
    pub fn sign_off(&mut self, now: Moment) {
        Guard::of(&self.spool).stand_down();
        self.report(&self.problems(now), now, false);
    }

    fn config(&self) -> &Arc<Config> {
        &self.books.standing.config
    }

    fn print(&mut self, problems: &[Problem], now: Moment) {
        let Some(words) = self.config().print.command.clone() else { return };
        self.printing.retain(|date| now < self.books.calendar.ends(date));
        let Some(date) = self.printing.start_next(now, |date| self.spool.reprint_mark(date).exists()) else { return };
        let is_for_cover = |problem: &&Problem| problem.is_for_cover && problem.day.is_none_or(|day| day == date);
        let (spool, problems): (_, Vec<_>) =
            (self.spool.clone(), problems.iter().filter(is_for_cover).cloned().collect());
        self.in_background(move || {
            let printer = Printer { spool: &spool, date, command: PrintCommand::new(&words), now };
            Message::Printed(contain(|| printer.print_changes(&problems)))
        });
    }

    fn in_background(&mut self, work: impl FnOnce() -> Message + Send + 'static) {
        self.tasks.push(Box::new(work));
    }
}
