//! Publishing a plan, and the record that says what has been published.
//!
//! The record travels inside the plan folder, so the two can never disagree. A copy under `state/`
//! keeps a final final even if someone moves the folder away.

use std::path::{Path, PathBuf};

use anyhow::Result;
use chrono::NaiveDate;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::ledger::Sheaf;
use super::spool::{self, Serial, Spool};
use crate::intake::PastNumbers;
use crate::model::{Digest, Notice, PlanSnapshot, Unplanned};
use crate::publish::{Booklet, Cover, PlanVersion, Rendered, SUBFOLDERS, Status};

const RECORD: &str = ".record.json";
const NUMBERS: &str = "numbers";
/// Delivery days whose order numbers are kept.
const REMEMBERED_DAYS: usize = 400;
const PAGES: &str = ".pages.json";

/// What a plan comes to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    #[serde(rename = "imprint")]
    pub version: PlanVersion,
    /// The last accepted file that it holds.
    pub through: Serial,
    pub orders: usize,
    pub unplanned: usize,
    pub cost: f64,
    #[serde(default)]
    pub estimated_legs: usize,
    /// Of all that it was made from. Formats 1 and 2 have none.
    #[serde(default)]
    pub digest: Option<Digest>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub headline: Headline,
    #[serde(rename = "precedent")]
    pub snapshot: PlanSnapshot,
    pub stages: Vec<serde_json::Value>,
    #[serde(default)]
    pub left: Vec<Unplanned>,
    #[serde(default)]
    pub notices: Vec<Notice>,
    /// Of a draft: the drafts that its last few edits were made to, each with its edit's serial. An undo goes back there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub before_edits: Vec<(Serial, PlanSnapshot)>,
    /// Of its pages.
    #[serde(default)]
    pub edition: u32,
}

/// The pages of a final, for printing some of them.
#[derive(Serialize, Deserialize)]
pub struct Pages {
    #[serde(rename = "imprint")]
    pub version: PlanVersion,
    pub cards: Booklet,
    pub dock: Booklet,
    /// Formats 1 and 2 have none.
    #[serde(default)]
    pub cover: Option<Cover>,
}

/// A plan folder, ready to be written.
pub struct PlanFiles {
    pub headline: Headline,
    files: Vec<(PathBuf, Vec<u8>)>,
    /// To be remembered for longer than the day.
    pub numbers: Option<PastNumbers>,
}

impl PlanFiles {
    pub fn new(record: &Record, rendered: Rendered, cover: Cover, overview: Vec<u8>) -> Result<Self> {
        let (version, Rendered { mut files, cards, dock }) = (record.headline.version, rendered);
        files.push((Spool::OVERVIEW.into(), overview));
        if version.status == Status::Final {
            if cover.has_news() {
                files.push((Sheaf::Cover.file_name().into(), cover.to_pdf()?));
            }
            files.push((PAGES.into(), spool::encode(&Pages { version, cards, dock, cover: Some(cover) })?));
        }
        files.push((RECORD.into(), spool::encode(record)?));
        Ok(Self { headline: record.headline, files, numbers: None })
    }
}

impl Spool {
    /// The plan as the desk shows it.
    pub const OVERVIEW: &str = ".overview.json";

    pub fn publish(&self, plan_files: &PlanFiles) -> Result<()> {
        let date = plan_files.headline.version.date;
        let folder = self.day_folder("outbox", date);
        if let Ok(Some(Record { headline: Headline { version, .. }, .. })) = self.load(&folder.join(RECORD))
            && version.status == Status::Final
        {
            self.disk.put_folder(
                &self.day_folder("archive", date).join(format!("revision-{}", version.revision)),
                &contents(&folder)?,
            )?;
        }
        if let Some(numbers) = &plan_files.numbers {
            self.store(&self.state(NUMBERS).join(format!("{date}.json")), numbers)?;
        }
        self.disk.put_folder(&folder, &plan_files.files)?;
        let (_, record) = &plan_files.files[plan_files.files.len() - 1];
        self.disk.put_file(&self.day_folder("state", date).join("record.json"), record)
    }

    /// The latest of the two copies. One that is damaged is an error only if the other is missing too.
    pub fn record(&self, date: NaiveDate) -> Result<Option<Record>> {
        let rank =
            |record: &Record| (record.headline.version.status == Status::Final, record.headline.version.revision);
        match (
            self.load(&self.day_folder("state", date).join("record.json")),
            self.load(&self.day_folder("outbox", date).join(RECORD)),
        ) {
            (Ok(copy), Ok(original)) => Ok(copy.into_iter().chain(original).max_by_key(rank)),
            (Ok(Some(record)), _) | (_, Ok(Some(record))) => Ok(Some(record)),
            (Err(error), _) | (_, Err(error)) => Err(error),
        }
    }

    /// The day's earlier finals, in order, as far as they can still be read.
    pub fn archived(&self, date: NaiveDate) -> Result<Vec<Record>> {
        let folder = self.day_folder("archive", date);
        let read = |name: &String| self.load::<Record>(&folder.join(name).join(RECORD)).ok().flatten();
        let records =
            spool::names_in(&folder)?.iter().filter(|name| !name.starts_with('.')).filter_map(read).collect_vec();
        Ok(records.into_iter().sorted_by_key(|record| record.headline.version.revision).collect())
    }

    /// Those of the last [`REMEMBERED_DAYS`]. Older ones are deleted.
    pub fn past_numbers(&self) -> Result<PastNumbers> {
        let folder = self.state(NUMBERS);
        let dated = |name: String| Some((name.strip_suffix(".json")?.parse::<NaiveDate>().ok()?, folder.join(name)));
        let files = spool::names_in(&folder)?.into_iter().filter_map(dated).sorted().collect_vec();
        let old = files.len().saturating_sub(REMEMBERED_DAYS);
        files[..old].iter().try_for_each(|(_, path)| self.disk.remove(path))?;
        Ok(files[old..].iter().filter_map(|(_, path)| self.load::<PastNumbers>(path).ok().flatten()).collect())
    }

    pub fn has_plan_folder(&self, date: NaiveDate) -> bool {
        self.day_folder("outbox", date).join("summary.json").exists()
    }

    /// The plans of releases without a desk have none.
    pub fn has_overview(&self, date: NaiveDate) -> bool {
        self.day_folder("outbox", date).join(Self::OVERVIEW).exists()
    }

    /// `None` unless the outbox holds a final.
    pub fn pages(&self, date: NaiveDate) -> Result<Option<Pages>> {
        self.load(&self.day_folder("outbox", date).join(PAGES))
    }

    pub fn store_pages(&self, pages: &Pages) -> Result<()> {
        self.store(&self.day_folder("outbox", pages.version.date).join(PAGES), pages)
    }
}

/// The plain files of a plan folder and its subfolders.
fn contents(folder: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let mut files = Vec::new();
    for inner in [""].into_iter().chain(SUBFOLDERS).map(Path::new) {
        for name in
            spool::names_in(&folder.join(inner))?.into_iter().filter(|name| name != PAGES && name != Spool::OVERVIEW)
        {
            let (name, path) = (inner.join(&name), folder.join(inner).join(&name));
            if std::fs::symlink_metadata(&path).is_ok_and(|entry| entry.is_file()) {
                files.push((name, std::fs::read(path)?));
            }
        }
    }
    Ok(files)
}
