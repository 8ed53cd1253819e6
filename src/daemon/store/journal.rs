//! One entry for each file taken in, across all days, in order of arrival. `accepted/` has the files as they
//! came; an entry has what the time and the config made of one. Together they give the order book.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use chrono::{DateTime, NaiveDate, Utc};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::fingerprint::Fingerprint;
use super::spool::{Accepted, Serial, Shelf, Spool, names_in};
use crate::config::Dialect;
use crate::intake::{Arrival, Availability, CarriedOrder, Overridden, RoutesFile};
use crate::model::Digest;

const FOLDER: &str = "journal";
/// An entry whose files are being written. It counts once it has its own name.
const PENDING: &str = "pending.json";

/// From 1.
pub type EntryId = u64;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Kind {
    /// Orders, or a fleet.
    Table,
    Customers(Overridden),
    /// The rows that counted against the plan as it was then.
    Edits(RoutesFile),
    Availability(Vec<Availability>),
    Job,
    Finalize,
    Replan,
    Undo {
        of: EntryId,
        name: String,
    },
    Withdraw,
    /// The keys of the problems that it cleared, and the last day that one was about.
    Noted {
        keys: Vec<Digest>,
        until: NaiveDate,
    },
    Print {
        date: NaiveDate,
        vehicle: Option<String>,
    },
    /// No file: drayman's own doing.
    CarryOver {
        from: NaiveDate,
        to: NaiveDate,
        orders: Vec<CarriedOrder>,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub id: EntryId,
    pub taken: DateTime<Utc>,
    pub name: String,
    pub kind: Kind,
    pub arrival: Arrival,
    /// It has a copy under each day that it concerns.
    pub serials: BTreeMap<NaiveDate, Serial>,
    pub shelved: Option<(Shelf, Serial)>,
    pub dialect: Dialect,
    /// So that it is not taken twice if the power goes before it has left the inbox.
    pub in_inbox: Option<Fingerprint>,
}

impl Entry {
    pub fn copies(&self, spool: &Spool) -> Vec<PathBuf> {
        let shelved =
            self.shelved.map(|(shelf, serial)| spool.shelf(shelf).join(self.file(serial, true).stored_name()));
        shelved.into_iter().chain(self.filed().map(|(date, file)| spool.accepted_path(date, &file))).collect()
    }

    /// Its copy under each day.
    pub fn filed(&self) -> impl Iterator<Item = (NaiveDate, Accepted)> {
        let takes_undated_rows = |date| self.arrival.undated == Some(date) || !matches!(self.kind, Kind::Table);
        self.serials.iter().map(move |(&date, &serial)| (date, self.file(serial, takes_undated_rows(date))))
    }

    fn file(&self, serial: Serial, takes_undated_rows: bool) -> Accepted {
        Accepted { serial, name: self.name.clone(), takes_undated_rows }
    }

    /// The last day that it can bear on.
    pub fn last_date(&self) -> NaiveDate {
        let own = match self.kind {
            Kind::Customers(_) | Kind::Undo { .. } => NaiveDate::MAX,
            Kind::Noted { until, .. } => until,
            Kind::CarryOver { to, .. } => to,
            _ => self.arrival.first_open,
        };
        self.serials.keys().copied().chain(self.arrival.undated).fold(own, NaiveDate::max)
    }

    /// As it was dropped, or as it lies in `accepted/`.
    fn is_named(&self, name: &str) -> bool {
        let mut names = self.filed().map(|(_, file)| file.stored_name()).chain([self.name.clone()]);
        names.any(|own| own.to_lowercase() == name.to_lowercase())
    }
}

/// The entries that still bear on recent days.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    pub entries: Vec<Arc<Entry>>,
    last_id: EntryId,
    /// Why some could not be read.
    pub damaged: Vec<String>,
}

impl Journal {
    /// Leaves out the entries that are only about days before `horizon`, and deletes those before `kept_from`.
    pub fn read(spool: &Spool, horizon: NaiveDate, kept_from: NaiveDate) -> Result<Self> {
        let id_in = |name: &String| name.strip_suffix(".json")?.parse::<EntryId>().ok();
        let ids = names_in(&spool.state(FOLDER))?.iter().filter_map(id_in).sorted().collect_vec();
        let mut journal = Self { last_id: ids.last().copied().unwrap_or_default(), ..Self::default() };
        for id in ids {
            match spool.load::<Entry>(&spool.entry_path(id)) {
                Ok(Some(entry)) if entry.last_date() >= horizon => journal.entries.push(Arc::new(entry)),
                Ok(Some(entry)) if entry.last_date() < kept_from && id < journal.last_id => {
                    spool.disk.remove(&spool.entry_path(id))?;
                }
                Ok(_) => {}
                Err(error) => journal.damaged.push(format!("{error:#}")),
            }
        }
        Ok(journal)
    }

    pub fn next_id(&self) -> EntryId {
        self.last_id + 1
    }

    /// Adds an entry, or replaces the one with its id.
    pub fn put(&mut self, entry: Entry) {
        self.last_id = self.last_id.max(entry.id);
        match self.entries.binary_search_by_key(&entry.id, |other| other.id) {
            Ok(at) => self.entries[at] = Arc::new(entry),
            Err(at) => self.entries.insert(at, Arc::new(entry)),
        }
    }

    pub fn get(&self, id: EntryId) -> Option<&Entry> {
        self.entries.iter().rev().find(|entry| entry.id == id).map(Arc::as_ref)
    }

    /// Above any that the day has had, even if someone has deleted that file.
    pub fn next_serial(&self, spool: &Spool, date: NaiveDate) -> Result<Serial> {
        let on_disk = spool.accepted(date)?.last().map(|file| file.serial);
        Ok(self.last_serial(date).max(on_disk.unwrap_or_default()) + 1)
    }

    pub fn last_serial(&self, date: NaiveDate) -> Serial {
        self.entries.iter().filter_map(|entry| entry.serials.get(&date).copied()).max().unwrap_or_default()
    }

    pub fn next_on_shelf(&self, spool: &Spool, shelf: Shelf) -> Result<(Shelf, Serial)> {
        let noted = self.entries.iter().filter_map(|entry| entry.shelved).filter(|&(other, _)| other == shelf);
        let finished = if shelf == Shelf::Jobs { spool.finished_jobs()? } else { Vec::new() };
        let on_disk = spool.shelved(shelf)?.into_iter().chain(finished).map(|file| file.serial);
        Ok((shelf, noted.map(|(_, serial)| serial).chain(on_disk).max().unwrap_or_default() + 1))
    }

    /// Each entry that is undone, and the first day that was open by then.
    pub fn undone(&self) -> HashMap<EntryId, NaiveDate> {
        let undoes = |entry: &Arc<Entry>| match entry.kind {
            Kind::Undo { of, .. } => Some((of, entry.arrival.first_open)),
            _ => None,
        };
        self.entries.iter().filter_map(undoes).collect()
    }

    /// Those that are not undone, in order.
    pub fn standing(&self) -> impl DoubleEndedIterator<Item = &Entry> {
        let undone = self.undone();
        self.entries.iter().map(Arc::as_ref).filter(move |entry| !undone.contains_key(&entry.id))
    }

    /// The files that an undo can withdraw, the newest first.
    pub fn undoable(&self) -> impl Iterator<Item = &Entry> {
        self.standing()
            .rev()
            .filter(|entry| !matches!(entry.kind, Kind::Undo { .. } | Kind::Print { .. } | Kind::CarryOver { .. }))
    }

    /// The newest file with that name and for that date, as far as they are given.
    pub fn to_undo(&self, name: Option<&str>, date: Option<NaiveDate>) -> Option<&Entry> {
        self.undoable().find(|entry| {
            name.is_none_or(|name| entry.is_named(name)) && date.is_none_or(|date| entry.serials.contains_key(&date))
        })
    }

    pub fn noted_keys(&self) -> HashSet<Digest> {
        let keys = self
            .standing()
            .filter_map(|entry| if let Kind::Noted { keys, .. } = &entry.kind { Some(keys) } else { None });
        keys.flatten().copied().collect()
    }

    /// Where the last routes file that stands lies under `date`.
    pub fn last_edit(&self, date: NaiveDate) -> Serial {
        let edits = self.standing().filter(|entry| matches!(entry.kind, Kind::Edits(_)));
        edits.filter_map(|entry| entry.serials.get(&date).copied()).max().unwrap_or_default()
    }

    pub fn has_carried(&self, date: NaiveDate) -> bool {
        self.entries.iter().any(|entry| matches!(entry.kind, Kind::CarryOver { from, .. } if from == date))
    }
}

impl Spool {
    /// Stores a new entry and the copies of its file: after a power cut, all of that or none.
    pub fn enter(&self, entry: &Entry, bytes: &[u8]) -> Result<()> {
        let pending = self.state(FOLDER).join(PENDING);
        self.store(&pending, entry)?;
        entry.copies(self).iter().try_for_each(|copy| self.disk.put_file(copy, bytes))?;
        self.disk.rename(&pending, &self.entry_path(entry.id))
    }

    /// For an entry whose file lies in `accepted/` already.
    pub fn store_entry(&self, entry: &Entry) -> Result<()> {
        self.store(&self.entry_path(entry.id), entry)
    }

    /// Takes back what [`Self::enter`] did not finish. That file is still in the inbox.
    pub fn roll_back(&self) -> Result<()> {
        let pending = self.state(FOLDER).join(PENDING);
        let Some(entry) = self.load::<Entry>(&pending).unwrap_or_default() else { return Ok(()) };
        if !self.entry_path(entry.id).exists() {
            let copies = entry.copies(self);
            copies.iter().filter(|copy| copy.exists()).try_for_each(|copy| self.disk.remove_for_good(copy))?;
        }
        self.disk.remove_for_good(&pending)
    }

    fn entry_path(&self, id: EntryId) -> PathBuf {
        self.state(FOLDER).join(format!("{id:06}.json"))
    }
}
