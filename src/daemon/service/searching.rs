//! Starting searches, and publishing what they find.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};

use super::problems::Topic;
use super::worker::{CancelHandle, Finished, Worker};
use super::{Message, Service};
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::agenda::{Action, Assignment, Event};
use crate::daemon::store::outbox::{Headline, PlanFiles};
use crate::publish::Status;

impl Service {
    pub(super) fn act(&mut self, action: Action, now: Moment) {
        match action {
            Action::Start(assignment) => self.start_search(assignment, now),
            Action::Hurry => self.cancel.hurry(),
            Action::Abandon => self.abandon_search(),
            Action::Close(date) => {
                log::info!("{date}: closed");
                self.head_starts.remove(&date);
            }
        }
    }

    pub(super) fn abandon_search(&self) {
        self.cancel.abandon();
    }

    fn start_search(&mut self, assignment: Assignment, now: Moment) {
        let (version, length) = (assignment.version, (assignment.ends - now).to_std().unwrap_or_default());
        log::debug!("{}: searching up to {:.1} s for {}", version.date, length.as_secs_f64(), version.label());
        self.cancel = CancelHandle::default();
        let worker = Worker {
            assignment,
            ends: Instant::now() + length,
            config: Arc::clone(&self.config),
            spool: self.spool.clone(),
            depot: self.depot.clone(),
            open_dates: self.agenda.dates().filter(|&date| now < self.agenda.calendar.closes(date)).collect(),
            head_start: self.head_starts.remove(&version.date),
            warnings: self.problems.get(&Topic::DepotFiles).cloned().into_iter().collect(),
            cancel: self.cancel.clone(),
        };
        self.in_background(move || Message::Searched(Box::new(worker.run())));
    }

    pub(super) fn finish_search(&mut self, result: Result<Finished>, now: Moment) {
        let Some(Assignment { version, .. }) = self.agenda.running() else { return };
        let outcome = result.and_then(|Finished { record, plan_files }| {
            self.head_starts.insert(version.date, record);
            plan_files.filter(|_| self.agenda.wants_result()).map(|plan_files| self.publish(&plan_files)).transpose()
        });
        let outcome = outcome.with_context(|| {
            format!("{}: no new plan yet; any earlier one stands, and drayman keeps trying", version.date)
        });
        match self.problems.watch(Topic::Day(version.date), outcome) {
            Some(Some(headline)) => {
                let Headline { orders, unplanned, cost, .. } = headline;
                log::info!(
                    "{}: published {}: {orders} orders, {unplanned} unplanned, cost {cost:.2}",
                    version.date,
                    version.label()
                );
                self.note_published(headline, now);
            }
            Some(None) => self.agenda.tell(Event::Abandoned, now),
            None => self.agenda.tell(Event::Failed, now),
        }
    }

    fn publish(&self, plan_files: &PlanFiles) -> Result<Headline> {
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
        Ok(plan_files.headline)
    }

    pub(super) fn note_published(&mut self, headline: Headline, now: Moment) {
        let Headline { version, through, orders, .. } = headline;
        self.agenda.tell(Event::Published { version, through, orders }, now);
        self.headlines.insert(version.date, headline);
        self.head_starts.remove(&version.date);
        if version.status == Status::Final {
            self.printing.owe(version.date);
        }
    }
}
