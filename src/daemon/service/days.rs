//! Telling the agenda what the books and the outbox hold.

use std::sync::Arc;

use chrono::NaiveDate;

use super::Service;
use super::background::Outcome;
use super::faults::Topic;
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::agenda::{Event, Inputs, Published};
use crate::daemon::ingest::books::Books;
use crate::daemon::store::outbox::{Headline, Record};
use crate::publish::Status;

impl Service {
    pub(super) fn install(&mut self, books: Books, now: Moment) {
        self.books = Arc::new(books);
        let books = Arc::clone(&self.books);
        self.outcomes.retain(|&date, _| date >= books.horizon);
        self.studies.done.retain(|&date| date >= books.horizon);
        self.known_days.retain(|&date| date >= books.horizon);
        self.side_jobs.look_again();
        for (&date, day) in &books.days {
            let is_new = self.known_days.insert(date);
            if !self.agenda.has(date) && (is_new || now < books.calendar.closes(date)) {
                self.discover(date, day.inputs, now);
            }
            if self.agenda.has(date) {
                self.agenda.tell(Event::Booked { date, inputs: day.inputs }, now);
            }
        }
    }

    /// Reads the day's plan, and puts the day on the agenda unless it is done with.
    fn discover(&mut self, date: NaiveDate, inputs: Inputs, now: Moment) {
        let record = self.faults.watch(Topic::Day(date), self.spool.record(date)).flatten();
        let lacks_overview = || now < self.books.calendar.closes(date) && !self.spool.has_overview(date);
        let is_whole = self.spool.has_plan_folder(date) && !(self.config().desk.listen.is_some() && lacks_overview());
        let published =
            record.as_ref().map(|Record { headline: Headline { version, through, digest, .. }, .. }| {
                // An earlier format says only which files a plan holds.
                let digest = digest.or((*through >= inputs.through).then_some(inputs.digest));
                // A plan whose folder is not whole is published again, as a revision that changes nothing.
                Published { version: *version, through: *through, digest: digest.filter(|_| is_whole) }
            });
        self.outcomes.extend(record.map(|record| (date, Outcome::of(record))));
        let last_final = published.filter(|published| published.version.status == Status::Final);
        let is_complete = last_final.is_some_and(|last| last.through >= inputs.through || last.is_made_from(inputs));
        let calendar = &self.books.calendar;
        if now < calendar.closes(date) || (now < calendar.ends(date) && !is_complete) {
            self.agenda.tell(Event::Booked { date, inputs }, now);
            published.into_iter().for_each(|published| self.agenda.tell(Event::Published(published), now));
        }
        if last_final.is_some() && now < calendar.ends(date) {
            self.printing.owe(date);
        }
    }

    pub(super) fn watch_roads(&mut self, now: Moment) {
        let provider = &self.books.standing.master_data.roads.provider;
        provider.prepare();
        if provider.take_news() {
            self.agenda.tell(Event::RoadsChanged, now);
        }
    }
}
