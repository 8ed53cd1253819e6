//! Keeping the books true: reading what has changed or arrived, and storing what comes of it.

use std::sync::Arc;

use anyhow::{Context, Result};
use chrono::{NaiveDate, TimeDelta};
use itertools::Itertools;

use super::faults::Topic;
use super::worker::contain;
use super::{Message, Service};
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::backoff::Backoff;
use crate::daemon::ingest::books::Books;
use crate::daemon::ingest::judge::Judge;
use crate::daemon::ingest::refresh::refresh;
use crate::daemon::ingest::verdict::{Admission, Verdict};
use crate::daemon::store::journal::Kind;
use crate::model::{Reason, counted};

/// Files that keep arriving put off a draft no longer than this, beyond the time that they need to settle.
const LONGEST_PUT_OFF: TimeDelta = TimeDelta::seconds(3);

impl Service {
    pub(super) fn read(&mut self, now: Moment) {
        if let Some(verdict) = self.reader.judged.take() {
            self.carry_out(verdict, now);
        }
        if self.reader.is_reading || self.reader.judged.is_some() || self.reader.retry.waits(now) {
            return;
        }
        let dates = [self.books.calendar.today(now), self.books.calendar.first_open(now)];
        let rereads = self.reader.is_reload_asked || self.books.standing.is_outdated();
        if rereads || self.reader.refreshed_on != Some(dates) {
            // Any file that comes meanwhile has then come at a known time.
            let _ = self.reader.inbox.survey(&self.spool.inbox(), TimeDelta::MAX, now);
            (self.reader.refreshed_on, self.reader.is_reload_asked) = (Some(dates), false);
            self.start_reading(
                move |judge| {
                    Message::Refreshed(Box::new(contain(|| refresh(judge.spool, &judge.books.standing, rereads, now))))
                },
                now,
            );
        } else if let Some(date) = self.day_to_carry_over(now) {
            self.start_reading(
                move |judge| {
                    let carry = || {
                        let record = judge.spool.record(date)?.context("its plan is gone")?;
                        judge.carry_over(date, &record.snapshot, &record.left)
                    };
                    Message::CarriedOver(Box::new(contain(carry)))
                },
                now,
            );
        } else {
            self.look_into_inbox(now);
        }
    }

    /// Whether a search that can wait should.
    pub(super) fn files_are_coming(&self, now: Moment) -> bool {
        let is_recent = |since: Moment| (now - since).abs() < self.settle_time() + LONGEST_PUT_OFF;
        self.reader.judged.is_none() && (self.reader.is_reading || self.reader.arriving_since.is_some_and(is_recent))
    }

    fn settle_time(&self) -> TimeDelta {
        TimeDelta::milliseconds((self.config().spool.settle_seconds * 1000.0) as i64)
    }

    fn start_reading(&mut self, work: impl FnOnce(Judge) -> Message + Send + 'static, now: Moment) {
        let (spool, books) = (self.spool.clone(), Arc::clone(&self.books));
        self.reader.is_reading = true;
        self.in_background(move || work(Judge { spool: &spool, books: &books, now }));
    }

    fn look_into_inbox(&mut self, now: Moment) {
        let survey = self.reader.inbox.survey(&self.spool.inbox(), self.settle_time(), now);
        let survey = match survey {
            Ok(survey) => survey,
            Err(error) => return self.note_reading(Topic::Inbox, Err(error), now),
        };
        self.reader.arriving_since = survey.settling.then(|| self.reader.arriving_since.unwrap_or(now));
        self.reader.stalled = survey.stalled;
        let Some(file) = survey.ready else { return self.faults.clear(&Topic::Inbox) };
        let notable = self.problems(now).into_iter().filter(|problem| problem.can_be_noted);
        let notable =
            notable.flat_map(|problem| problem.keys).filter(|key| self.alerts.was_shown_by(key, file.at)).collect();
        self.start_reading(move |judge| Message::Judged(Box::new(contain(|| judge.judge(file, notable)))), now);
    }

    pub(super) fn finish_refresh(&mut self, result: Result<Books>, now: Moment) {
        self.reader.is_reading = false;
        let installed = result.and_then(|books| {
            self.agenda.reconfigure(books.config());
            if books.config().text != self.config().text {
                log::info!("reloaded {}", books.config().path.display());
            }
            self.printing.retry_now();
            self.install(books, now);
            self.rejections.forget_before(&self.spool, self.books.horizon)
        });
        self.reader.is_reload_asked |= installed.is_err();
        self.note_reading(Topic::Spool, installed.context("the spool cannot be gone through"), now);
    }

    pub(super) fn finish_judging(&mut self, result: Result<Verdict>, now: Moment) {
        self.reader.is_reading = false;
        match result {
            Ok(verdict) => self.carry_out(verdict, now),
            Err(error) => self.note_reading(Topic::Inbox, Err(error.context("files stay in the inbox for now")), now),
        }
    }

    fn carry_out(&mut self, mut verdict: Verdict, now: Moment) {
        // It is judged again if it has changed meanwhile, or a day has closed.
        let first_open = self.books.calendar.first_open(now);
        if !verdict.file.is_untouched() || self.reader.refreshed_on.is_none_or(|[_, then]| then != first_open) {
            return;
        }
        let orders = |books: &Books| books.days.values().map(|day| day.inputs.orders).sum::<usize>();
        let more = verdict.admission.as_ref().map(|new| orders(&new.books).saturating_sub(orders(&self.books)));
        if more.is_some_and(|more| !self.agenda.has_time_for(more, now)) {
            self.reader.judged = Some(verdict);
            return;
        }
        let admitted = verdict.admission.take().map_or(Ok(()), |admission| self.admit(admission, now));
        let done = admitted.and_then(|()| verdict.clear_inbox(&self.spool, &self.books, &mut self.rejections));
        self.note_reading(Topic::Inbox, done.context("files stay in the inbox for now"), now);
    }

    /// The last day to have closed, if its final left orders behind for want of room.
    fn day_to_carry_over(&self, now: Moment) -> Option<NaiveDate> {
        let closed = self.outcomes.range(..self.books.calendar.first_open(now));
        let (&date, outcome) = closed.rev().find(|(_, outcome)| outcome.is_final() && outcome.headline.orders > 0)?;
        let is_due = self.config().schedule.carry_over
            && !self.agenda.has(date)
            && !self.books.journal.has_carried(date)
            && outcome.left.iter().any(|left| left.reason == Reason::FleetFull);
        is_due.then_some(date)
    }

    pub(super) fn finish_carry_over(&mut self, result: Result<Admission>, now: Moment) {
        self.reader.is_reading = false;
        let admitted = result.and_then(|admission| self.admit(admission, now));
        self.note_reading(Topic::CarryOver, admitted.context("orders are not carried over yet"), now);
    }

    fn admit(&mut self, Admission { entry, bytes, books }: Admission, now: Moment) -> Result<()> {
        self.spool.enter(&entry, &bytes)?;
        match &entry.kind {
            Kind::CarryOver { from, to, orders } => {
                log::info!("{to}: took over {} from {from}", counted(orders.len(), "order"))
            }
            _ if entry.serials.is_empty() => log::info!("took in {}", entry.name),
            _ => log::info!("{}: took in {}", entry.serials.keys().join(", "), entry.name),
        }
        if let Kind::Print { date, vehicle } = entry.kind {
            self.reprints.waiting.push_back((date, vehicle));
        }
        // What is old is counted from the newest day.
        if self.config().spool.keep_days.is_some() && books.days.keys().last() > self.books.days.keys().last() {
            self.reader.refreshed_on = None;
        }
        self.install(books, now);
        Ok(())
    }

    /// After a failure, only the spool can say how far the work got.
    fn note_reading(&mut self, topic: Topic, result: Result<()>, now: Moment) {
        let is_refresh = topic == Topic::Spool;
        match self.faults.watch(topic, result) {
            Some(()) if is_refresh => {}
            Some(()) => self.reader.retry = Backoff::default(),
            None => {
                self.reader.retry.fail(now);
                (self.reader.refreshed_on, self.reader.arriving_since) = (None, None);
            }
        }
    }
}
