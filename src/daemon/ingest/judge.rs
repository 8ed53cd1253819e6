//! Working out what a file from the inbox would do to the books.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use anyhow::{Result, anyhow};
use chrono::NaiveDate;
use itertools::Itertools;

use super::books::Books;
use super::dropped::{Command, Dropped, name_to_undo, read_plain_file, recognise, storable_name};
use super::guard::Guard;
use super::inbox::Arrived;
use super::replay::{DATE_IN_NAME, Replay, Rows};
use super::verdict::{Admission, Verdict};
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::requests::check_reprint;
use crate::daemon::store::journal::{Entry, Kind};
use crate::daemon::store::rejections::Rejection;
use crate::daemon::store::spool::{Shelf, Spool};
use crate::intake::{self, Arrival, Content, CustomerFile, Fault, Layout, RoutesFile, Table};
use crate::model::{Digest, PastPart, PlanSnapshot, Reason, Unplanned, some_of};
use crate::planner::SideJob;

pub struct Judge<'a> {
    pub spool: &'a Spool,
    pub books: &'a Books,
    pub now: Moment,
}

/// What a readable file comes to.
#[derive(Default)]
struct Finding {
    /// With the days that it is filed under, and the books if it has been added to them already.
    taken: Option<(Kind, BTreeSet<NaiveDate>, Option<Books>)>,
    /// Why some or all of it is refused.
    objections: Vec<String>,
    refused_orders: Vec<(String, NaiveDate)>,
    mentions: HashSet<String>,
}

impl Finding {
    fn taken(kind: Kind, dates: impl IntoIterator<Item = NaiveDate>) -> Self {
        Self { taken: Some((kind, dates.into_iter().collect(), None)), ..Self::default() }
    }

    fn refused(cause: impl ToString) -> Self {
        Self { objections: vec![cause.to_string()], ..Self::default() }
    }
}

impl Judge<'_> {
    /// `notable` are the keys of the problems that were to be seen when the file came.
    pub fn judge(&self, file: Arrived, notable: Vec<Digest>) -> Result<Verdict> {
        let name = storable_name(&file.path);
        let earlier = self.books.journal.entries.iter().rfind(|entry| entry.in_inbox == Some(file.print));
        let mut arrival = earlier.map_or_else(|| self.arrival(&name, &file), |entry| entry.arrival.clone());
        let read = read_plain_file(&file.path);
        let find = std::panic::AssertUnwindSafe(|| match &read {
            // It was taken, but the power went before it had left the inbox.
            _ if earlier.is_some_and(|entry| !matches!(entry.kind, Kind::Table)) => Finding::default(),
            Ok(bytes) => match Guard::of(self.spool).around(bytes, || self.find(&name, bytes, &mut arrival, notable)) {
                Ok(found) => found.unwrap_or_else(Finding::refused),
                Err(cause) => Finding::refused(format!("{name}: {cause}")),
            },
            Err(cause) => Finding::refused(cause),
        });
        let failure = |_| Finding::refused(format!("{name}: drayman failed on this file; please report that"));
        let Finding { taken, mut objections, refused_orders, mentions } =
            std::panic::catch_unwind(find).unwrap_or_else(failure);
        if let Some((_, dates, _)) = taken.as_ref().filter(|_| !objections.is_empty()) {
            objections.push(format!("\nIts other rows were taken, for {}.", dates.iter().join(" and ")));
        }
        let planned = self.books.calendar.being_planned(self.now);
        let rejection = (!objections.is_empty()).then(|| Rejection {
            name: name.clone(),
            cause: objections.join("\n"),
            day: refused_orders.iter().map(|&(_, date)| date).fold(planned, NaiveDate::max),
            orders: refused_orders,
        });
        let admit = |(kind, dates, books)| {
            let entry = Entry { in_inbox: Some(file.print), ..self.entry(&name, kind, arrival, &dates)? };
            anyhow::Ok(self.admission(entry, read.unwrap_or_default(), books))
        };
        let admission = taken.filter(|_| earlier.is_none()).map(admit).transpose()?;
        Ok(Verdict { file, name, admission, rejection, mentions })
    }

    /// Moves what `from` had no room for to the first day that is still open.
    pub fn carry_over(&self, from: NaiveDate, plan: &PlanSnapshot, left: &[Unplanned]) -> Result<Admission> {
        let (day, first_open) = (self.books.day(from), self.books.calendar.first_open(self.now));
        let to = self.books.calendar.working_day_from(first_open);
        let parts = plan.unplanned.iter().into_group_map_by(|part| &part.order);
        let carried = |left: &Unplanned| {
            let goods = PastPart::sum_up(&day.orders[day.position_of(&left.order)?], parts.get(&left.order)?);
            Some(self.books.orders.to_carry(from, goods))
        };
        let orders = left.iter().filter(|left| left.reason == Reason::FleetFull).filter_map(carried).collect_vec();
        let mut books = self.books.clone();
        books.orders.carry(from, to, &orders);
        let arrival = Arrival { first_open, ..Arrival::for_day(to) };
        let entry = self.entry("carry-over", Kind::CarryOver { from, to, orders }, arrival, &BTreeSet::new())?;
        Ok(self.admission(entry, Vec::new(), Some(books)))
    }

    /// A file that has waited is for the day that was being planned when it was saved. But an old file may
    /// have been copied in just now, so its own time counts only if that gives a day which is still open.
    fn arrival(&self, name: &str, file: &Arrived) -> Arrival {
        let calendar = &self.books.calendar;
        let first_open = calendar.first_open(self.now);
        let is_dated_by_name = self.books.config().spool.date_in_name || Command::named(name).is_some();
        let named = intake::date_in_name(name).filter(|_| is_dated_by_name);
        let when_saved = file.saved.map(|saved| calendar.being_planned(saved)).filter(|&date| date >= first_open);
        let undated = named.or(when_saved).unwrap_or_else(|| calendar.being_planned(file.at));
        Arrival { is_stated: named.is_some(), first_open, ..Arrival::for_day(undated) }
    }

    fn find(&self, name: &str, bytes: &[u8], arrival: &mut Arrival, notable: Vec<Digest>) -> Result<Finding, Fault> {
        let (books, config) = (self.books, self.books.config());
        let table = match recognise(name, bytes, config)? {
            Dropped::Command(command) => return Ok(self.command(command, name, bytes, arrival, notable)),
            Dropped::Table(table) => *table,
        };
        Ok(match table.layout() {
            Layout::Linehaul | Layout::Shuttle => {
                SideJob::read(&table, config).map(|_| Finding::taken(Kind::Job, []))?
            }
            Layout::Customers => {
                let overridden = books.master_data.customers.overridden_by(&CustomerFile::new(table))?;
                Finding::taken(
                    Kind::Customers(overridden),
                    books.days.range(arrival.first_open..).map(|(&date, _)| date),
                )
            }
            Layout::Routes => self.edits(name, intake::read_routes(&table, config)?, arrival),
            Layout::Availability => self.availability(name, &table, arrival)?,
            _ => self.rows(name, &table, arrival)?,
        })
    }

    fn command(&self, command: Command, name: &str, bytes: &[u8], arrival: &Arrival, notable: Vec<Digest>) -> Finding {
        let books = self.books;
        let for_its_day = |kind| match arrival.undated.and_then(|date| self.objection(date)) {
            Some(objection) => Finding::refused(format!("{name}: {objection}.")),
            None => Finding::taken(kind, arrival.undated),
        };
        match command {
            Command::Finalize => for_its_day(Kind::Finalize),
            Command::Replan => for_its_day(Kind::Replan),
            Command::Undo => self.undo(name, name_to_undo(bytes), arrival),
            Command::Withdraw => match books.orders.clone().withdraw_held(arrival) {
                dates if dates.is_empty() => {
                    Finding::refused(format!("{name}: no export is waiting to withdraw orders."))
                }
                dates => Finding::taken(Kind::Withdraw, dates),
            },
            Command::Print => self.print(name, intake::first_line(bytes), arrival),
            Command::Noted => {
                let until = books.days.keys().copied().chain(arrival.undated).max().unwrap_or(arrival.first_open);
                Finding::taken(Kind::Noted { keys: notable, until }, [])
            }
        }
    }

    /// It changes no day, and so is filed under none.
    fn print(&self, name: &str, vehicle: Option<String>, arrival: &Arrival) -> Finding {
        let date = arrival.undated.unwrap_or(arrival.first_open);
        let checked = match self.books.config().print.command {
            Some(_) => check_reprint(self.spool, date, vehicle.as_ref()),
            None => Err(anyhow!("the config has no command under [print]")),
        };
        match checked {
            Ok(()) => Finding::taken(Kind::Print { date, vehicle }, []),
            Err(error) => Finding::refused(format!("{name}: {error:#}.")),
        }
    }

    fn availability(&self, name: &str, table: &Table, arrival: &Arrival) -> Result<Finding, Fault> {
        let rows = intake::read_availability(table, arrival.undated.unwrap_or(arrival.first_open))?;
        let dates: BTreeSet<_> = rows.iter().map(|row| row.date).collect();
        for &date in &dates {
            let day = self.books.day(date);
            for row in rows.iter().filter(|row| row.date == date) {
                let is_known = day.fleet.iter().any(|vehicle| row.is_about(&vehicle.name));
                let cause = self.objection(date).or_else(|| (!is_known).then(|| day.lacks_vehicle(&row.vehicle)));
                cause.map_or(Ok(()), |cause| Err(Fault::on_line(name, row.line, cause)))?;
            }
        }
        Ok(Finding::taken(Kind::Availability(rows), dates))
    }

    fn undo(&self, name: &str, wanted: Option<String>, arrival: &Arrival) -> Finding {
        let journal = &self.books.journal;
        let Some(target) = journal.to_undo(wanted.as_deref(), arrival.undated.filter(|_| arrival.is_stated)) else {
            let recent = some_of(journal.undoable().map(|entry| &entry.name).unique());
            return Finding::refused(match wanted {
                Some(wanted) if !recent.is_empty() => {
                    format!("{name}: no file named {wanted} stands. The latest are {recent}.")
                }
                _ => format!("{name}: there is no file to withdraw."),
            });
        };
        let open = |dates: &mut dyn Iterator<Item = &NaiveDate>| {
            dates.copied().filter(|&date| date >= arrival.first_open).collect_vec()
        };
        let dates = match target.kind {
            Kind::Customers(_) => open(&mut self.books.days.keys()),
            _ => open(&mut target.serials.keys()),
        };
        if dates.is_empty() && target.shelved.is_none() {
            let closed = target.serials.keys().join(" and ");
            return Finding::refused(format!("{name}: {} was for {closed}, which has closed.", target.name));
        }
        Finding::taken(Kind::Undo { of: target.id, name: target.name.clone() }, dates)
    }

    fn edits(&self, name: &str, file: RoutesFile, arrival: &Arrival) -> Finding {
        let plan_of = |date| self.spool.record(date).ok().flatten().map(|record| record.snapshot);
        // An undated file is for the open day that it fits best.
        let fit = |&date: &NaiveDate| {
            let copied = plan_of(date).map_or(0, |plan| file.rows_copied_from(&plan));
            (file.rows_known_on(&self.books.day(date)), copied, Some(date) == arrival.undated)
        };
        let open = self.books.days.range(arrival.first_open..).map(|(&date, _)| date).chain(arrival.undated).unique();
        let stated = file.date.or(arrival.undated.filter(|_| arrival.is_stated));
        let date = stated.or_else(|| open.max_by_key(fit)).unwrap_or(arrival.first_open);
        if let Some(objection) = self.objection(date) {
            return Finding::refused(format!("{name}: {objection}."));
        }
        let (file, mut books) = (file.against(&self.books.day(date), plan_of(date).as_ref()), self.books.clone());
        books.orders.day_mut(date).routes.push(file.clone().into());
        Finding { taken: Some((Kind::Edits(file), [date].into(), Some(books))), ..Finding::default() }
    }

    fn rows(&self, name: &str, table: &Table, arrival: &mut Arrival) -> Result<Finding, Fault> {
        let (mut books, config) = (self.books.clone(), self.books.config());
        let rows = match table.layout() {
            Layout::Orders => Rows::Orders(intake::read_orders(table, &books.master_data.customers, config)?),
            _ => books.rows_of(table, config, arrival)?,
        };
        let (dates, mut finding) = (rows.dates(arrival.undated), Finding::default());
        let objections: BTreeMap<_, _> = dates.iter().filter_map(|&date| Some((date, self.objection(date)?))).collect();
        arrival.refused = objections.keys().copied().collect();
        let entries = if let Rows::Orders(file) = &rows { file.entries.as_slice() } else { &[] };
        finding.mentions = entries.iter().map(intake::Entry::label).collect();
        let by_date = entries.iter().into_group_map_by(|entry| entry.date.or(arrival.undated));
        let (is_export, takes_some) = (config.spool.export_pattern(name).is_some(), objections.len() < dates.len());
        for (&date, objection) in &objections {
            let all = by_date.get(&Some(date)).map_or(&[][..], Vec::as_slice);
            // A cumulative export goes on listing the days that are done.
            let is_news = |entry: &&intake::Entry| !takes_some || !books.orders.has_already(date, entry, is_export);
            let news = all.iter().copied().filter(is_news).collect_vec();
            if all.is_empty() || !news.is_empty() {
                finding.objections.push(refusal(name, objection, &news, arrival, date));
            }
            let placed = news.iter().filter(|entry| !matches!(entry.content, Content::Cancellation | Content::Nothing));
            finding.refused_orders.extend(placed.map(|entry| (entry.label(), date)));
        }
        if takes_some {
            let stated = rows.dates(arrival.undated.filter(|_| arrival.is_stated));
            books.add_rows(name, rows, arrival, self.now);
            let changed = books.orders.days_changed_since(&self.books.orders).chain(stated);
            let filed = changed.filter(|date| !arrival.refused.contains(date)).collect();
            finding.taken = Some((Kind::Table, filed, Some(books)));
        }
        Ok(finding)
    }

    /// A day that has orders stays open to changes, even if it has since been made a holiday.
    fn objection(&self, date: NaiveDate) -> Option<String> {
        let calendar = &self.books.calendar;
        let has_orders = self.books.orders.day(date).numbers().len() > 0 && date >= calendar.first_open(self.now);
        calendar.objection(date, self.now).filter(|_| !has_orders)
    }

    fn entry(&self, name: &str, kind: Kind, arrival: Arrival, dates: &BTreeSet<NaiveDate>) -> Result<Entry> {
        let journal = &self.books.journal;
        let shelf = match kind {
            Kind::Job => Some(Shelf::Jobs),
            Kind::Customers(_) => Some(Shelf::Customers),
            Kind::CarryOver { .. } => None,
            _ => dates.is_empty().then_some(Shelf::Other),
        };
        Ok(Entry {
            id: journal.next_id(),
            taken: self.now,
            name: name.to_owned(),
            kind,
            arrival,
            serials: dates
                .iter()
                .map(|&date| anyhow::Ok((date, journal.next_serial(self.spool, date)?)))
                .try_collect()?,
            shelved: shelf.map(|shelf| journal.next_on_shelf(self.spool, shelf)).transpose()?,
            dialect: self.books.config().dialect(),
            in_inbox: None,
        })
    }

    fn admission(&self, entry: Entry, bytes: Vec<u8>, added: Option<Books>) -> Admission {
        let mut books = added.unwrap_or_else(|| self.books.clone());
        books.journal.put(entry.clone());
        if let Kind::Availability(rows) = &entry.kind {
            rows.iter().for_each(|row| books.add_availability(&entry.name, row));
        }
        // These change what earlier files come to.
        if matches!(entry.kind, Kind::Undo { .. } | Kind::Customers(_) | Kind::Withdraw) {
            let replay = Replay { spool: self.spool, now: self.now, incoming: Some((entry.id, &bytes)) };
            books = books.replayed(books.journal.clone(), &replay);
        }
        let forgotten = self.books.days.keys().filter(|date| !books.days.contains_key(date));
        let dates =
            books.orders.days_changed_since(&self.books.orders).chain(entry.serials.keys().chain(forgotten).copied());
        books.sum_up(dates.collect());
        Admission { entry, bytes, books }
    }
}

fn refusal(name: &str, objection: &str, entries: &[&intake::Entry], arrival: &Arrival, date: NaiveDate) -> String {
    let mut note = format!("{name}: {objection}.");
    if !entries.is_empty() {
        let rows = entries.iter().map(|entry| format!("{} on line {}", entry.label(), entry.lines[0]));
        note += &format!(" Not taken: {}.", some_of(rows));
    }
    if arrival.undated == Some(date) && (entries.is_empty() || entries.iter().any(|entry| entry.date.is_none())) {
        note += " ";
        note += if arrival.is_stated {
            DATE_IN_NAME
        } else {
            "The file had waited in the inbox since that day was being planned."
        };
    }
    note
}
