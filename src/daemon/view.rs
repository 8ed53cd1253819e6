//! What the daemon lets the desk see. It is a copy as of one turn, so no question to it can hold up the daemon.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use anyhow::Result;
use chrono::NaiveDate;

use super::agenda::calendar::{Calendar, Moment};
use super::ingest::books::Books;
use super::store::journal::{Entry, Kind};
use super::store::outbox::Headline;
use super::store::spool::{Accepted, Spool};
use crate::config::Config;
use crate::intake::{self, Customers, Fault, Layout, OrderFile, Table};
use crate::model::{Day, Digest};
use crate::publish::{PlanVersion, Status};
use crate::travel::Roads;

#[derive(Clone)]
pub struct DaemonView {
    pub now: Moment,
    pub spool: Spool,
    pub(super) books: Arc<Books>,
    pub(super) headlines: BTreeMap<NaiveDate, Headline>,
    /// The names that recent files were dropped under.
    pub(super) rejected: HashSet<String>,
}

/// A file that an undo can withdraw.
pub struct StandingFile {
    pub name: String,
    /// As it lies in `accepted/`, which no other file of its day does.
    pub stored_name: String,
    pub taken: Moment,
    /// The other open days that an undo would change too.
    pub other_days: Vec<NaiveDate>,
}

impl DaemonView {
    pub fn config(&self) -> &Arc<Config> {
        &self.books.standing.config
    }

    pub fn calendar(&self) -> &Calendar {
        &self.books.calendar
    }

    pub fn roads(&self) -> &Arc<Roads> {
        &self.books.standing.master_data.roads
    }

    pub fn customers(&self) -> &Customers {
        &self.books.master_data.customers
    }

    /// With every file taken in, which the plan may not hold yet.
    pub fn day(&self, date: NaiveDate) -> Day {
        self.books.day(date)
    }

    /// Changes with [`Self::day`].
    pub fn digest_of(&self, date: NaiveDate) -> Option<Digest> {
        self.books.days.get(&date).map(|day| day.inputs.digest)
    }

    pub fn version_of(&self, date: NaiveDate) -> Option<PlanVersion> {
        self.headlines.get(&date).map(|headline| headline.version)
    }

    /// Whether the plan holds every file taken in, and is the final if that was asked for.
    pub fn is_up_to_date(&self, date: NaiveDate) -> bool {
        let Some(inputs) = self.books.days.get(&date).map(|day| day.inputs) else { return true };
        self.headlines.get(&date).is_some_and(|plan| {
            plan.digest == Some(inputs.digest)
                && plan.through >= inputs.replan_asked
                && (!inputs.finalize_asked || plan.version.status == Status::Final)
        })
    }

    /// Whether the file of this name is rejected, or has done all that it will to the day's plan.
    pub fn has_dealt_with(&self, date: NaiveDate, name: &str) -> bool {
        let is_planned = |entry: &Arc<Entry>| {
            let through = self.headlines.get(&date).map(|plan| &plan.through);
            entry.serials.get(&date) <= through || self.is_up_to_date(date)
        };
        self.rejected.contains(name)
            || self.books.journal.entries.iter().rfind(|it| it.name == name).is_some_and(is_planned)
    }

    /// The newest first.
    pub fn standing_files(&self, date: NaiveDate) -> impl Iterator<Item = StandingFile> {
        let is_final = self.version_of(date).is_some_and(|version| version.status == Status::Final);
        let has_effect = move |entry: &&Entry| !(is_final && matches!(entry.kind, Kind::Finalize));
        self.books.journal.undoable().filter(has_effect).filter_map(move |entry| {
            let (_, file): (_, Accepted) = entry.filed().find(|&(own, _)| own == date)?;
            let other_days =
                self.open_days().filter(|other| *other != date && entry.serials.contains_key(other)).collect();
            Some(StandingFile { stored_name: file.stored_name(), name: file.name, taken: entry.taken, other_days })
        })
    }

    /// The name of a later routes file that names an order of this one too, and that order.
    pub fn later_edit(&self, date: NaiveDate, stored_name: &str) -> Option<(&str, &str)> {
        let journal = &self.books.journal;
        let is_it = |entry: &&Entry| entry.filed().any(|(own, file)| own == date && file.stored_name() == stored_name);
        let own: HashSet<&str> = edited_orders(journal.undoable().find(is_it)?).collect();
        let later = journal.undoable().take_while(|entry| !is_it(entry));
        later.filter(|entry| entry.serials.contains_key(&date)).find_map(|entry| {
            edited_orders(entry).find(|order| own.contains(order)).map(|order| (entry.name.as_str(), order))
        })
    }

    /// Those that have files.
    pub fn open_days(&self) -> impl Iterator<Item = NaiveDate> {
        self.books.days.keys().copied().filter(|&date| self.now < self.calendar().closes(date))
    }

    /// The day that has an order with this number, open or recent.
    pub fn date_of_order(&self, number: &str) -> Option<NaiveDate> {
        let orders = &self.books.orders;
        orders.dates().find(|&date| orders.day(date).customer_of(number).is_some())
    }

    /// What the daemon would make of an order file.
    pub fn read_orders(&self, name: &str, bytes: &[u8]) -> Result<OrderFile, Fault> {
        let table = Table::read(name, bytes, &[Layout::Orders], self.config())?;
        Ok(intake::read_order_rows(&table, self.customers(), self.config()))
    }
}

fn edited_orders(entry: &Entry) -> impl Iterator<Item = &str> {
    let rows = if let Kind::Edits(file) = &entry.kind { &file.rows[..] } else { &[] };
    rows.iter().map(|row| row.order.as_str()).filter(|order| !order.is_empty())
}
