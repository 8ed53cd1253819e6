//! Starting searches, and publishing what they find.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use chrono::TimeDelta;

use super::background::Outcome;
use super::faults::Topic;
use super::worker::{CancelHandle, Finished, Worker};
use super::{Message, Service};
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::agenda::{Action, Assignment, Event, Published};
use crate::daemon::store::outbox::{Headline, PlanFiles, Record};
use crate::publish::Status;

/// A plan for the delivery day that comes later than this after its time, as after a suspend, would be in the past.
const STALE_AFTER: TimeDelta = TimeDelta::seconds(60);

impl Service {
    pub(super) fn act(&mut self, action: Action, now: Moment) {
        match action {
            Action::Start(assignment) => self.start_search(assignment, now),
            Action::Hurry => self.cancel.hurry(),
            Action::Abandon => self.cancel.abandon(),
            Action::Close(date) => {
                log::info!("{date}: closed");
                self.head_starts.remove(&date);
                self.faults.clear(&Topic::Day(date));
                self.faults.clear(&Topic::Reprint(date));
            }
        }
    }

    fn start_search(&mut self, assignment: Assignment, now: Moment) {
        let (version, length) = (assignment.version, (assignment.ends - now).to_std().unwrap_or_default());
        log::debug!("{}: searching up to {:.1} s for {}", version.date, length.as_secs_f64(), version.label());
        (self.cancel, self.searches) = (CancelHandle::default(), self.searches + 1);
        let worker = Worker {
            assignment,
            now,
            ends: Instant::now() + length,
            spool: self.spool.clone(),
            books: Arc::clone(&self.books),
            head_start: self.head_starts.remove(&version.date),
            cancel: self.cancel.clone(),
        };
        let search = self.searches;
        self.in_background(move || Message::Searched(search, Box::new(worker.run())));
    }

    pub(super) fn finish_search(&mut self, result: Result<Finished>, now: Moment) {
        let Some(Assignment { version, ends, .. }) = self.agenda.running() else { return };
        let (date, has_begun) = (version.date, self.books.calendar.time_on(version.date, now).is_some());
        let is_past = self.config().schedule.same_day && has_begun && now > ends + STALE_AFTER;
        let outcome = result.and_then(|Finished { record, plan_files }| {
            let Some(plan_files) = plan_files.filter(|_| self.agenda.wants_result() && !is_past) else {
                self.head_starts.insert(date, record);
                return Ok(None);
            };
            self.publish(&plan_files).map(|()| Some(record))
        });
        let outcome = outcome
            .with_context(|| format!("{date}: no new plan yet; any earlier one stands, and drayman keeps trying"));
        match self.faults.watch(Topic::Day(date), outcome) {
            Some(Some(record)) => self.note_published(record, now),
            Some(None) => self.agenda.tell(Event::Abandoned, now),
            None => self.agenda.tell(Event::Failed, now),
        }
    }

    fn publish(&self, plan_files: &PlanFiles) -> Result<()> {
        let version = plan_files.headline.version;
        if let Err(error) = self.spool.publish(plan_files) {
            // Once the folder is in place people may act on it, so it counts even if tidying up failed.
            let is_out =
                self.spool.record(version.date).ok().flatten().is_some_and(|record| record.headline.version == version);
            if !is_out {
                return Err(error);
            }
            log::warn!("{}: {error:#}", version.date);
        }
        Ok(())
    }

    fn note_published(&mut self, record: Record, now: Moment) {
        let Headline { version, through, digest, orders, unplanned, cost, .. } = record.headline;
        log::info!(
            "{}: published {}: {orders} orders, {unplanned} unplanned, cost {cost:.2}",
            version.date,
            version.label()
        );
        self.agenda.tell(Event::Published(Published { version, through, digest }), now);
        self.outcomes.insert(version.date, Outcome::of(record));
        if version.status == Status::Final {
            self.printing.owe(version.date);
        }
    }
}
