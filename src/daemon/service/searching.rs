//! Starting searches, and publishing what they find.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};

use super::{Message, Service};
use crate::daemon::agenda::{Action, Assignment, Event};
use crate::daemon::calendar::Moment;
use crate::daemon::outbox::{Headline, Parcel};
use crate::daemon::problems::Topic;
use crate::daemon::worker::{Finished, Reins, Worker};
use crate::publish::Status;

impl Service {
    pub(super) fn act(&mut self, action: Action, now: Moment) {
        match action {
            Action::Start(assignment) => self.start_search(assignment, now),
            Action::Hurry => self.reins.hurry(),
            Action::Abandon => self.abandon_search(),
            Action::Close(date) => {
                log::info!("{date}: closed");
                self.head_starts.remove(&date);
            }
        }
    }

    pub(super) fn abandon_search(&self) {
        self.reins.abandon();
    }

    fn start_search(&mut self, assignment: Assignment, now: Moment) {
        let (imprint, length) = (assignment.imprint, (assignment.ends - now).to_std().unwrap_or_default());
        log::debug!("{}: searching up to {:.1} s for {}", imprint.date, length.as_secs_f64(), imprint.label());
        self.reins = Reins::default();
        let worker = Worker {
            assignment,
            ends: Instant::now() + length,
            config: Arc::clone(&self.config),
            spool: self.spool.clone(),
            depot: self.depot.clone(),
            open_dates: self.agenda.dates().filter(|&date| now < self.agenda.calendar.closes(date)).collect(),
            head_start: self.head_starts.remove(&imprint.date),
            warnings: self.problems.get(&Topic::DepotFiles).cloned().into_iter().collect(),
            reins: self.reins.clone(),
        };
        self.in_background(move || Message::Searched(Box::new(worker.run())));
    }

    pub(super) fn finish_search(&mut self, result: Result<Finished>, now: Moment) {
        let Some(Assignment { imprint, .. }) = self.agenda.running() else { return };
        let outcome = result.and_then(|Finished { record, parcel }| {
            self.head_starts.insert(imprint.date, record);
            parcel.filter(|_| self.agenda.wants_result()).map(|parcel| self.publish(&parcel)).transpose()
        });
        let outcome = outcome.with_context(|| {
            format!("{}: no new plan yet; any earlier one stands, and drayman keeps trying", imprint.date)
        });
        match self.problems.watch(Topic::Day(imprint.date), outcome) {
            Some(Some(headline)) => {
                let Headline { orders, unplanned, cost, .. } = headline;
                log::info!(
                    "{}: published {}: {orders} orders, {unplanned} unplanned, cost {cost:.2}",
                    imprint.date,
                    imprint.label()
                );
                self.note_published(headline, now);
            }
            Some(None) => self.agenda.tell(Event::Abandoned, now),
            None => self.agenda.tell(Event::Failed, now),
        }
    }

    fn publish(&self, parcel: &Parcel) -> Result<Headline> {
        let imprint = parcel.headline.imprint;
        if let Err(error) = self.spool.publish(parcel) {
            // Once the folder is in place people may act on it, so it counts even if tidying up failed.
            let is_out =
                self.spool.record(imprint.date).ok().flatten().is_some_and(|record| record.headline.imprint == imprint);
            if !is_out {
                return Err(error);
            }
            log::warn!("{}: {error:#}", imprint.date);
        }
        Ok(parcel.headline)
    }

    pub(super) fn note_published(&mut self, headline: Headline, now: Moment) {
        let Headline { imprint, through, orders, .. } = headline;
        self.agenda.tell(Event::Published { imprint, through, orders }, now);
        self.headlines.insert(imprint.date, headline);
        self.head_starts.remove(&imprint.date);
        if imprint.status == Status::Final {
            self.printing.owe(imprint.date);
        }
    }
}
