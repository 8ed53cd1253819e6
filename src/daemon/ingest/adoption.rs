//! Entering files that lie in `accepted/` but not in the journal: those of an earlier spool format, and any whose
//! entry is lost. Each is taken for just the day that it lies under.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use chrono::{NaiveDate, TimeDelta};
use itertools::Itertools;

use super::books::Books;
use super::dropped::{Command, Dropped, name_to_undo, recognise};
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::store::fingerprint::Fingerprint;
use crate::daemon::store::journal::{Entry, Kind};
use crate::daemon::store::spool::{Accepted, Shelf, Spool};
use crate::intake::{self, Arrival, CustomerFile, Layout};

struct Stray {
    /// `None` for a customer file.
    date: Option<NaiveDate>,
    file: Accepted,
    path: PathBuf,
    age: TimeDelta,
}

/// Adds to the journal of blank `books`, and stores what it adds.
pub fn adopt(books: &mut Books, spool: &Spool, now: Moment) -> Result<()> {
    let entries = || books.journal.entries.iter();
    let filed = entries().flat_map(|entry| &entry.serials).map(|(&date, &serial)| (Some(date), serial));
    let shelved = entries().filter_map(|entry| entry.shelved).filter(|&(shelf, _)| shelf == Shelf::Customers);
    let known: HashSet<_> = filed.chain(shelved.map(|(_, serial)| (None, serial))).collect();
    let strays = |date, folder: &Path, files: Vec<Accepted>| {
        let stray = |file: Accepted| {
            let path = folder.join(file.stored_name());
            let age = Fingerprint::at(&path).filter(|_| !known.contains(&(date, file.serial)))?.age_of_contents();
            Some(Stray { date, file, path, age })
        };
        files.into_iter().filter_map(stray).collect_vec()
    };
    let mut folders = vec![strays(None, &spool.shelf(Shelf::Customers), spool.shelved(Shelf::Customers)?)];
    for date in spool.dates_in("accepted")?.into_iter().filter(|&date| date >= books.horizon) {
        folders.push(strays(Some(date), &spool.day_folder("accepted", date), spool.accepted(date)?));
    }
    // Within a folder, the serials decide.
    for stray in folders.into_iter().kmerge_by(|a, b| a.age > b.age) {
        let entry = entry_for(books, &stray, now);
        spool.store_entry(&entry)?;
        books.journal.put(entry);
    }
    Ok(())
}

fn entry_for(books: &Books, Stray { date, file, path, age }: &Stray, now: Moment) -> Entry {
    let (config, taken) = (books.config(), now - (*age).max(TimeDelta::zero()));
    let first_open = books.calendar.first_open(taken).min(date.unwrap_or(NaiveDate::MAX));
    let undated = date.filter(|_| file.takes_undated_rows);
    let mut arrival = Arrival { undated, is_stated: true, first_open, ..Arrival::for_day(first_open) };
    let bytes = intake::read_bytes(path).unwrap_or_default();
    // The releases without a journal knew only plain headers, and a file must go on meaning what it did to them.
    let mut plain = config.clone();
    plain.input.plain_headers = true;
    let config = if matches!(recognise(&file.name, &bytes, &plain), Ok(Dropped::Table(_))) { &plain } else { config };
    let nothing = Kind::Noted { keys: Vec::new(), until: first_open };
    let kind = match recognise(&file.name, &bytes, config) {
        Ok(Dropped::Command(Command::Finalize)) => Kind::Finalize,
        Ok(Dropped::Command(Command::Replan)) => Kind::Replan,
        Ok(Dropped::Command(Command::Withdraw)) => Kind::Withdraw,
        Ok(Dropped::Command(Command::Noted | Command::Print)) => nothing,
        Ok(Dropped::Command(Command::Undo)) => {
            let target = books.journal.to_undo(name_to_undo(&bytes).as_deref(), *date);
            target.map_or(nothing, |target| Kind::Undo { of: target.id, name: target.name.clone() })
        }
        // A day has only a second copy of it.
        Ok(Dropped::Table(table)) if table.layout() == Layout::Customers && date.is_some() => nothing,
        Ok(Dropped::Table(table)) if table.layout() == Layout::Customers => {
            Kind::Customers(books.master_data.customers.overridden_by(&CustomerFile::new(*table)).unwrap_or_default())
        }
        // The plan that a copy was held against is gone. Earlier releases took a copy for orders, which it never was.
        Ok(Dropped::Table(table)) if table.layout() == Layout::Routes => {
            intake::read_routes(&table, config).ok().filter(|file| !file.is_copy).map_or(nothing, Kind::Edits)
        }
        Ok(Dropped::Table(table)) if table.layout() == Layout::Availability => {
            intake::read_availability(&table, date.unwrap_or(first_open)).map_or(nothing, Kind::Availability)
        }
        Ok(Dropped::Table(table)) => {
            let dates = books.rows_of(&table, config, &arrival).map(|rows| rows.dates(None)).unwrap_or_default();
            arrival.refused = dates.into_iter().filter(|other| Some(*other) != *date).collect();
            Kind::Table
        }
        // Adding it up reports that, until the config can read it again.
        Err(_) if date.is_some() => Kind::Table,
        Err(_) => Kind::Customers(Default::default()),
    };
    Entry {
        id: books.journal.next_id(),
        taken,
        name: file.name.clone(),
        kind,
        arrival,
        serials: date.iter().map(|&date| (date, file.serial)).collect::<BTreeMap<_, _>>(),
        shelved: date.is_none().then_some((Shelf::Customers, file.serial)),
        dialect: config.dialect(),
        in_inbox: None,
    }
}
