//! Where things are in the spool, and the record of accepted files that every day is rebuilt from.

use std::fs::{File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use chrono::NaiveDate;
use itertools::Itertools;
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::disk::{Disk, RealDisk};
use crate::advisor::{History, TrialDay};

/// Of everything under `state/` and the hidden files of a plan folder.
pub const FORMAT: u32 = 3;
const FOLDERS: [&str; 6] = ["inbox", "accepted", "rejected", "outbox", "archive", "state"];
const JOBS: &str = "jobs";
/// Marks an accepted file whose undated rows belong to another day.
const DATED_ROWS_ONLY: &str = ".dated";

/// A file's place in its day's order of arrival, from 1.
pub type Serial = u32;

/// The folders of `accepted/` for files that are not one day's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize)]
pub enum Shelf {
    Jobs,
    Customers,
    Other,
}

/// A file under `accepted/<date>/`, whose name there says all of this.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Accepted {
    pub serial: Serial,
    /// As it was dropped.
    pub name: String,
    pub takes_undated_rows: bool,
}

impl Accepted {
    pub fn stored_name(&self) -> String {
        format!("{:04}{}-{}", self.serial, if self.takes_undated_rows { "" } else { DATED_ROWS_ONLY }, self.name)
    }

    fn from_stored_name(stored: &str) -> Option<Self> {
        let (prefix, name) = stored.split_once('-')?;
        let serial = prefix.strip_suffix(DATED_ROWS_ONLY).unwrap_or(prefix).parse().ok()?;
        let accepted = Self { serial, name: name.to_owned(), takes_undated_rows: !prefix.ends_with(DATED_ROWS_ONLY) };
        (accepted.stored_name() == stored).then_some(accepted)
    }
}

#[derive(Clone)]
pub struct Spool {
    pub root: PathBuf,
    pub disk: Arc<dyn Disk>,
}

#[derive(Serialize, serde::Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(default = "Option::default")]
    data: Option<T>,
}

impl Spool {
    pub fn at(root: &Path) -> Self {
        Self { root: root.to_owned(), disk: Arc::new(RealDisk) }
    }

    pub fn make_folders(&self) -> Result<()> {
        FOLDERS.iter().try_for_each(|folder| self.disk.make_folder(&self.root.join(folder)))
    }

    /// Held until it is dropped or the process ends, however that happens.
    pub fn lock(&self) -> Result<File> {
        let path = self.state("lock");
        let file = File::options()
            .create(true)
            .append(true)
            .open(&path)
            // On a spool that has become read-only, the daemon should still run and say so.
            .or_else(|error| File::open(&path).map_err(|_| error))
            .with_context(|| format!("cannot open {}", path.display()))?;
        // `drayman status` holds the lock for an instant.
        for _ in 0..10 {
            match file.try_lock() {
                Ok(()) => return Ok(file),
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(50)),
                Err(TryLockError::Error(error)) => {
                    return Err(error).with_context(|| format!("cannot lock {}", path.display()));
                }
            }
        }
        bail!("another drayman is already running on {}", self.root.display())
    }

    pub fn is_served(&self) -> bool {
        File::open(self.state("lock")).is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }

    pub fn inbox(&self) -> PathBuf {
        self.root.join("inbox")
    }

    /// The names of those in the inbox that are to be read.
    pub fn waiting_files(&self) -> Vec<String> {
        names_in(&self.inbox()).unwrap_or_default().into_iter().filter(|name| !name.starts_with('.')).sorted().collect()
    }

    pub fn rejected(&self) -> PathBuf {
        self.root.join("rejected")
    }

    pub fn state(&self, name: &str) -> PathBuf {
        self.root.join("state").join(name)
    }

    /// `area` is one of `accepted`, `outbox`, `archive` and `state`.
    pub fn day_folder(&self, area: &str, date: NaiveDate) -> PathBuf {
        self.root.join(area).join(date.to_string())
    }

    pub fn accepted_path(&self, date: NaiveDate, file: &Accepted) -> PathBuf {
        self.day_folder("accepted", date).join(file.stored_name())
    }

    /// Sorted.
    pub fn dates_in(&self, area: &str) -> Result<Vec<NaiveDate>> {
        Ok(names_in(&self.root.join(area))?.iter().filter_map(|name| name.parse().ok()).sorted().collect())
    }

    /// In order of arrival.
    pub fn accepted(&self, date: NaiveDate) -> Result<Vec<Accepted>> {
        listed(&self.day_folder("accepted", date))
    }

    pub fn shelf(&self, shelf: Shelf) -> PathBuf {
        self.root.join("accepted").join(match shelf {
            Shelf::Jobs => JOBS,
            Shelf::Customers => "customers",
            Shelf::Other => "other",
        })
    }

    /// In order of arrival.
    pub fn shelved(&self, shelf: Shelf) -> Result<Vec<Accepted>> {
        listed(&self.shelf(shelf))
    }

    /// The jobs that are marked as done.
    pub fn finished_jobs(&self) -> Result<Vec<Accepted>> {
        listed(&self.state(JOBS))
    }

    /// The file as it came, or under `state` the mark that it is done.
    pub fn job_path(&self, area: &str, job: &Accepted) -> PathBuf {
        self.root.join(area).join(JOBS).join(job.stored_name())
    }

    pub fn job_result(&self, job: &Accepted) -> PathBuf {
        self.root.join("outbox").join(JOBS).join(&job.name)
    }

    /// The record goes last, so that a day which was half removed is found and finished next time.
    pub fn remove_day(&self, date: NaiveDate) -> Result<()> {
        ["outbox", "archive", "state", "accepted"]
            .iter()
            .try_for_each(|area| self.disk.remove(&self.day_folder(area, date)))
    }

    pub fn add_to_history(&self, path: &Path, day: TrialDay) -> Result<()> {
        let mut history = History::read(path)?;
        history.0.push(day);
        self.disk.put_file(path, history.text()?.as_bytes())
    }

    pub fn store(&self, path: &Path, data: &impl Serialize) -> Result<()> {
        self.disk.put_file(path, &encode(data)?)
    }

    /// `None` if there is no such file.
    pub fn load<T: DeserializeOwned>(&self, path: &Path) -> Result<Option<T>> {
        Ok(read_versioned(path)?.and_then(|stored| stored.data))
    }

    /// `None` if there is no such file.
    pub fn format_of(&self, path: &Path) -> Result<Option<u32>> {
        Ok(read_versioned::<IgnoredAny>(path)?.map(|stored| stored.format))
    }
}

/// Refuses a file of a later format.
fn read_versioned<T: DeserializeOwned>(path: &Path) -> Result<Option<Versioned<T>>> {
    let read = || {
        let bytes = match std::fs::read(path) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => return Ok(None),
            bytes => bytes?,
        };
        let format = serde_json::from_slice::<Versioned<IgnoredAny>>(&bytes)?.format;
        if format > FORMAT {
            bail!("it has format {format}, from a later release; this one reads up to format {FORMAT}");
        }
        Ok(Some(serde_json::from_slice(&bytes)?))
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

fn listed(folder: &Path) -> Result<Vec<Accepted>> {
    Ok(names_in(folder)?
        .iter()
        .filter_map(|name| Accepted::from_stored_name(name))
        .sorted_by_key(|file| file.serial)
        .collect())
}

pub fn encode(data: &impl Serialize) -> Result<Vec<u8>> {
    Ok(serde_json::to_vec(&Versioned { format: FORMAT, data: Some(data) })?)
}

/// Nothing if the folder is absent.
pub fn names_in(folder: &Path) -> Result<Vec<String>> {
    let names = std::fs::read_dir(folder)
        .and_then(|entries| entries.map_ok(|entry| entry.file_name().to_string_lossy().into_owned()).collect());
    match names {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        names => names.with_context(|| format!("cannot list {}", folder.display())),
    }
}
