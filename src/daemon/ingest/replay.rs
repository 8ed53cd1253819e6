//! Adding up the journal's entries. A new file is added by the same code as at a restart.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use chrono::NaiveDate;
use itertools::Itertools;

use super::books::Books;
use crate::config::{Config, Dialect};
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::problem::Problem;
use crate::daemon::store::journal::{Entry, EntryId, Journal, Kind};
use crate::daemon::store::spool::{Serial, Spool};
use crate::intake::{self, Arrival, Availability, Content, CustomerFile, Fault, Fleet, Layout, OrderFile, Table};
use crate::model::{Day, Quantity, Reason, Unplanned};

/// What a table for some days holds.
pub enum Rows {
    Orders(OrderFile),
    Fleets(Vec<(NaiveDate, Fleet)>),
}

/// An entry with rows for days that it was not filed under, as a date of theirs can only now be read.
pub struct Redated {
    pub id: EntryId,
    pub dates: BTreeSet<NaiveDate>,
    pub dialect: Dialect,
}

pub struct Replay<'a> {
    pub spool: &'a Spool,
    pub now: Moment,
    /// The file of an entry that is not stored yet.
    pub incoming: Option<(EntryId, &'a [u8])>,
}

impl Rows {
    pub fn dates(&self, undated: Option<NaiveDate>) -> BTreeSet<NaiveDate> {
        match self {
            Self::Orders(file) if file.entries.is_empty() => undated.into_iter().collect(),
            Self::Orders(file) => file.entries.iter().filter_map(|entry| entry.date.or(undated)).collect(),
            Self::Fleets(fleets) => fleets.iter().map(|&(date, _)| date).collect(),
        }
    }

    /// Whether each row that `earlier` could use is still there, for the same day and as the same kind of thing.
    fn keep_all_of(&self, earlier: &Self) -> bool {
        let usable = |file: &OrderFile| -> HashSet<_> {
            let row = |entry: &intake::Entry| {
                let delivers = match &entry.content {
                    Content::Order(order) => Some(order.deliver.units() > Quantity::ZERO),
                    Content::Cancellation | Content::Nothing => None,
                    Content::Refused(_) => return None,
                };
                Some((entry.lines.clone(), entry.label(), entry.date, delivers))
            };
            file.entries.iter().filter_map(row).collect()
        };
        match (self, earlier) {
            (Self::Orders(new), Self::Orders(old)) => usable(old).is_subset(&usable(new)),
            (Self::Fleets(_), Self::Fleets(_)) => self.dates(None) == earlier.dates(None),
            _ => false,
        }
    }
}

impl Replay<'_> {
    /// Adds the journal of blank `books` to them. The days are not yet summed up.
    pub fn run(&self, books: &mut Books) -> Vec<Redated> {
        let (entries, undone) = (books.journal.entries.clone(), books.journal.undone());
        let mut redated = Vec::new();
        // A customer's details hold for all orders, whenever those came.
        let (customers, others): (Vec<_>, Vec<_>) =
            entries.iter().partition(|entry| matches!(entry.kind, Kind::Customers(_)));
        for entry in customers.into_iter().chain(others) {
            let arrival = Arrival {
                undone_from: undone.get(&entry.id).copied(),
                first_changed: Some(entry.serials.keys().copied().collect()),
                ..entry.arrival.clone()
            };
            match self.add(books, entry, &arrival) {
                Ok(news) => redated.extend(news),
                Err(fault)
                    if arrival.undone_from.is_none() && entry.last_date() >= books.calendar.first_open(self.now) =>
                {
                    let text =
                        format!("{fault}; so what {} held is not planned. Drop it again, or undo it.", entry.name);
                    books.problems.push(Problem::new(format!("lost {}", entry.id), text).until_noted());
                }
                Err(_) => {}
            }
        }
        redated
    }

    fn add(&self, books: &mut Books, entry: &Entry, arrival: &Arrival) -> Result<Option<Redated>, Fault> {
        match &entry.kind {
            Kind::Table => return self.add_table(books, entry, arrival),
            Kind::Customers(_) if arrival.undone_from.is_some() => {}
            Kind::Customers(overridden) => {
                let config = books.config().with_dialect(entry.dialect.clone());
                let file =
                    CustomerFile::new(Table::read(&entry.name, &self.bytes(entry)?, &[Layout::Customers], &config)?);
                for &date in entry.serials.keys() {
                    books.orders.day_mut(date).changes.extend_from_slice(file.warnings());
                }
                books.master_data.customers.correct(file, overridden.clone());
            }
            Kind::Edits(file) => {
                for &date in entry.serials.keys().filter(|&&date| arrival.takes(date)) {
                    books.orders.day_mut(date).routes.push(file.clone().into());
                }
            }
            Kind::Availability(rows) => {
                let taken = rows.iter().filter(|row| entry.serials.contains_key(&row.date) && arrival.takes(row.date));
                taken.for_each(|row| books.add_availability(&entry.name, row));
            }
            Kind::Undo { name, .. } => {
                for &date in entry.serials.keys() {
                    books.orders.day_mut(date).changes.push(format!("{name} is withdrawn by undo"));
                }
            }
            Kind::Withdraw => _ = books.orders.withdraw_held(arrival),
            Kind::CarryOver { from, to, orders } => books.orders.carry(*from, *to, orders),
            Kind::Job | Kind::Finalize | Kind::Replan | Kind::Noted { .. } | Kind::Print { .. } => {}
        }
        Ok(None)
    }

    /// The present config may make more of a file than the one that it was taken in under, but never less.
    fn add_table(&self, books: &mut Books, entry: &Entry, arrival: &Arrival) -> Result<Option<Redated>, Fault> {
        let bytes = self.bytes(entry)?;
        let read = |dialect: &Dialect| {
            let config = books.config().with_dialect(dialect.clone());
            books.rows_of(
                &Table::read(&entry.name, &bytes, &[Layout::Orders, Layout::Fleet], &config)?,
                &config,
                arrival,
            )
        };
        let (then, present) = (read(&entry.dialect), books.config().dialect().falling_back_on(&entry.dialect));
        let better = (present != entry.dialect).then(|| read(&present).ok()).flatten();
        let (mut rows, dialect) = match better.filter(|rows| then.as_ref().map_or(true, |then| rows.keep_all_of(then)))
        {
            Some(rows) => (rows, present),
            None => (then?, entry.dialect.clone()),
        };
        let is_new = |date: &NaiveDate| !entry.serials.contains_key(date) && !arrival.refused.contains(date);
        let objection = |date| books.calendar.objection(date, self.now);
        if let Rows::Orders(file) = &mut rows {
            let new_dates = file.entries.iter().filter_map(|row| row.date).filter(is_new).unique();
            let objections: HashMap<_, _> = new_dates.filter_map(|date| Some((date, objection(date)?))).collect();
            file.entries.iter_mut().for_each(|row| keep_as_bad_row(row, &entry.name, &objections));
        }
        let dates: BTreeSet<_> =
            rows.dates(None).into_iter().filter(|date| is_new(date) && objection(*date).is_none()).collect();
        books.add_rows(&entry.name, rows, arrival, entry.taken);
        Ok((!dates.is_empty()).then_some(Redated { id: entry.id, dates, dialect }))
    }

    pub fn bytes(&self, entry: &Entry) -> Result<Vec<u8>, Fault> {
        if let Some((_, bytes)) = self.incoming.filter(|&(id, _)| id == entry.id) {
            return Ok(bytes.to_vec());
        }
        let copies = entry.copies(self.spool);
        let there = copies.iter().find(|copy| copy.exists()).or(copies.first());
        intake::read_bytes(there.map_or(Path::new(&entry.name), |copy| copy))
    }
}

/// A row whose date turns out to be one that nothing can be taken for stays where someone will see it.
fn keep_as_bad_row(row: &mut intake::Entry, file: &str, objections: &HashMap<NaiveDate, String>) {
    let Some(objection) = row.date.and_then(|date| objections.get(&date)) else { return };
    let (deliver, collect) = match &row.content {
        Content::Order(order) => (order.deliver.units(), order.collect.units()),
        _ => Default::default(),
    };
    let detail = Fault::on_line(file, row.lines[0], objection).to_string();
    let (order, customer, reason) = (String::new(), row.customer.clone(), Reason::BadRow);
    row.content = Content::Refused(Unplanned { order, customer, deliver, collect, reason, detail, unplaced: None });
    (row.date, row.is_misdated) = (None, true);
}

impl Books {
    pub(super) fn rows_of(&self, table: &Table, config: &Config, arrival: &Arrival) -> Result<Rows, Fault> {
        if table.layout() == Layout::Fleet {
            let fleets = intake::read_dated_fleets(table, arrival.undated.unwrap_or(NaiveDate::MIN))?;
            return Ok(Rows::Fleets(fleets.into_iter().filter(|&(date, _)| date != NaiveDate::MIN).collect()));
        }
        Ok(Rows::Orders(intake::read_order_rows(table, &self.master_data.customers, config)))
    }

    pub(super) fn add_rows(&mut self, name: &str, rows: Rows, arrival: &Arrival, taken: Moment) {
        match rows {
            Rows::Orders(mut file) => {
                let is_by_name = arrival.is_stated && file.entries.iter().any(|entry| entry.date.is_none());
                let has_begun = |date| self.config().schedule.days_ahead > 0 && taken >= self.calendar.opens(date);
                if let Some(date) = arrival.undated.filter(|&date| is_by_name && has_begun(date)) {
                    file.warnings.push(format!("{name}: is taken for {date}, the day that it came on. {DATE_IN_NAME}"));
                }
                self.orders.add(file, self.standing.config.spool.export_pattern(name), arrival);
            }
            Rows::Fleets(fleets) => {
                for (date, mut fleet) in fleets.into_iter().filter(|&(date, _)| arrival.takes(date)) {
                    fleet.warnings.push(replacement_warning(name, &self.standing.fleet, &fleet));
                    let book = self.orders.day_mut(date);
                    (book.fleet, book.availability) = (Some(fleet), Vec::new());
                }
            }
        }
    }

    pub(super) fn add_availability(&mut self, name: &str, row: &Availability) {
        let book = self.orders.day_mut(row.date);
        book.changes.push(format!("{name}: {}", row.in_words()));
        book.availability.push(row.clone());
    }

    /// The same standing files, with another journal added up.
    pub(super) fn replayed(&self, journal: Journal, replay: &Replay) -> Self {
        let mut books = Self::blank(self.standing.clone(), self.horizon, journal, self.past.clone());
        replay.run(&mut books);
        books
    }

    /// The day as it was when `through` was its last file.
    pub fn day_through(&self, spool: &Spool, date: NaiveDate, through: Serial, now: Moment) -> Day {
        let mut journal = self.journal.clone();
        journal.entries.retain(|entry| entry.serials.get(&date).is_none_or(|&serial| serial <= through));
        self.replayed(journal, &Replay { spool, now, incoming: None }).day(date)
    }
}

pub const DATE_IN_NAME: &str = "That date is from the file's name. If your names carry the day of the export, set \
    date_in_name = false under [spool] in depot.toml.";

fn replacement_warning(file: &str, usual: &Fleet, own: &Fleet) -> String {
    let names = |fleet: &'_ Fleet| {
        fleet.vehicles.iter().filter(|vehicle| vehicle.available).map(|vehicle| vehicle.name.clone()).collect_vec()
    };
    let kept: HashSet<String> = names(own).into_iter().collect();
    let dropped = names(usual).into_iter().filter(|name| !kept.contains(name)).join(", ");
    format!("{file} replaces the usual fleet, and drops {}", if dropped.is_empty() { "no vehicle" } else { &dropped })
}
