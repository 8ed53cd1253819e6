//! Taking one file out of the inbox: into `accepted/` for each day that it concerns, or into `rejected/`.
//!
//! A receipt is stored first. It fixes the time of arrival and the serial numbers, so if the work is
//! cut off and done again, even after the rollover, it ends the same way.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::Result;
use chrono::NaiveDate;
use itertools::Itertools;
use rustix::fs::{Mode, OFlags};
use serde::{Deserialize, Serialize};

use super::inbox::Fingerprint;
use crate::config::Config;
use crate::daemon::agenda::Event;
use crate::daemon::agenda::calendar::{Calendar, Moment};
use crate::daemon::store::spool::{Accepted, FileKind, Serial, Spool};
use crate::intake::{self, Layout, Table};
use crate::planner::SideJob;

const RECEIPT: &str = "receipt.json";
/// Leaves room for a serial number or `.txt` within the 255 bytes that a name may have.
const LONGEST_NAME: usize = 200;

#[derive(Serialize, Deserialize)]
struct Receipt {
    file: Fingerprint,
    arrived: Moment,
    serials: BTreeMap<NaiveDate, Serial>,
    #[serde(default)]
    job: Option<Serial>,
}

#[derive(Default)]
pub struct Admission {
    pub events: Vec<Event>,
    /// The name under `rejected/`, and the first line of its note.
    pub rejection: Option<(String, String)>,
}

/// Where a readable file belongs.
#[derive(Default)]
struct Verdict {
    /// With the number of orders for each.
    dates: BTreeMap<NaiveDate, usize>,
    undated: NaiveDate,
    /// What was for no open day.
    objections: Vec<String>,
    /// A line-haul or a shuttle, which has no date.
    is_job: bool,
}

pub struct Ingestor<'a> {
    pub spool: &'a Spool,
    pub config: &'a Config,
    pub calendar: &'a Calendar,
}

impl Ingestor<'_> {
    /// The file whose admission was cut off. It must be finished before any other.
    pub fn unfinished(&self) -> Option<Fingerprint> {
        self.receipt().map(|receipt| receipt.file)
    }

    fn receipt(&self) -> Option<Receipt> {
        self.spool.load(&self.spool.state(RECEIPT)).ok().flatten()
    }

    pub fn admit(&self, path: &Path, print: Fingerprint, now: Moment) -> Result<Admission> {
        let (spool, name) = (self.spool, storable_name(path));
        let earlier = self.receipt().filter(|receipt| receipt.file == print);
        let arrived = earlier.as_ref().map_or(now, |receipt| receipt.arrived);
        let judged = read_plain_file(path).and_then(|bytes| Ok((self.judge(&name, &bytes, arrived)?, bytes)));
        if Fingerprint::at(path) != Some(print) {
            return Ok(Admission::default());
        }
        let (verdict, bytes) = match judged {
            Ok((verdict, _)) if verdict.dates.is_empty() && !verdict.is_job => {
                return self.reject(path, &name, &verdict.objections.join("\n"));
            }
            Err(cause) => return self.reject(path, &name, &cause),
            Ok(readable) => readable,
        };
        let next_job = || anyhow::Ok(spool.jobs()?.last().map_or(1, |last| last.serial + 1));
        let job = earlier.as_ref().and_then(|receipt| receipt.job).or(verdict.is_job.then(next_job).transpose()?);
        let mut serials = earlier.map(|receipt| receipt.serials).unwrap_or_default();
        for &date in verdict.dates.keys() {
            let next = spool.accepted(date)?.last().map_or(1, |last| last.serial + 1);
            serials.entry(date).or_insert(next);
        }
        spool.store(&spool.state(RECEIPT), &Receipt { file: print, arrived, serials: serials.clone(), job })?;
        if let Some(serial) = job {
            spool.disk.put_file(
                &spool.job_path("accepted", &Accepted { serial, name: name.clone(), takes_undated_rows: true }),
                &bytes,
            )?;
        }
        let mut admission = Admission::default();
        for (&date, &orders) in &verdict.dates {
            let file =
                Accepted { serial: serials[&date], name: name.clone(), takes_undated_rows: date == verdict.undated };
            spool.disk.put_file(&spool.accepted_path(date, &file), &bytes)?;
            admission.events.push(Event::Accepted { date, serial: file.serial, kind: FileKind::of(&name), orders });
        }
        // A file that has been replaced meanwhile is a new one, and stays for its turn.
        if Fingerprint::at(path) == Some(print) {
            if verdict.objections.is_empty() {
                spool.disk.remove_for_good(path)?;
            } else {
                let cause = format!(
                    "{}\n\nIts other rows were taken, for {}.",
                    verdict.objections.join("\n"),
                    verdict.dates.keys().join(" and ")
                );
                admission.rejection = self.reject(path, &name, &cause)?.rejection;
            }
        }
        spool.disk.remove(&spool.state(RECEIPT))?;
        Ok(admission)
    }

    fn judge(&self, name: &str, bytes: &[u8], arrived: Moment) -> Result<Verdict, String> {
        let is_command = FileKind::of(name) != FileKind::Table;
        let named = intake::date_in_name(name).filter(|_| self.config.spool.date_in_name || is_command);
        let mut verdict =
            Verdict { undated: named.unwrap_or_else(|| self.calendar.being_planned(arrived)), ..Verdict::default() };
        let read = || if is_command { Ok(Some(Vec::new())) } else { dated_lines(name, bytes, self.config) };
        let orders = std::panic::catch_unwind(read)
            .map_err(|_| format!("{name}: drayman failed on this file; please report that"))?;
        let Some(orders) = orders.map_err(|fault| fault.to_string())? else {
            return Ok(Verdict { is_job: true, ..verdict });
        };
        let mut by_date =
            orders.into_iter().map(|(date, line)| (date.unwrap_or(verdict.undated), line)).into_group_map();
        if by_date.is_empty() {
            by_date.insert(verdict.undated, Vec::new());
        }
        for (date, lines) in by_date.into_iter().sorted() {
            match self.calendar.objection(date, arrived) {
                None => _ = verdict.dates.insert(date, lines.len()),
                Some(objection) if lines.is_empty() => verdict.objections.push(format!("{name}: {objection}.")),
                Some(objection) => {
                    let shown = lines.iter().take(30).join(", ") + if lines.len() > 30 { " and more" } else { "" };
                    verdict.objections.push(format!("{name}: {objection}. Not taken: line {shown}."));
                }
            }
        }
        Ok(verdict)
    }

    /// The note comes first, so that no file lies there unexplained.
    fn reject(&self, path: &Path, name: &str, cause: &str) -> Result<Admission> {
        let note_for = |file: &PathBuf| PathBuf::from(format!("{}.txt", file.display()));
        let is_taken = |file: &PathBuf| Fingerprint::at(file).is_some();
        // A note whose file is missing is from an attempt that was cut off, unless it is itself a rejected file.
        let is_free = |file: &PathBuf| !is_taken(file) && !is_taken(&note_for(&note_for(file)));
        let (stem, ending) = name.split_at(name.rfind('.').unwrap_or(name.len()));
        let names = [name.to_owned()].into_iter().chain((2..).map(|copy| format!("{stem} ({copy}){ending}")));
        let target = names.map(|name| self.spool.rejected().join(name)).find(is_free).unwrap_or_default();
        let note = format!("\u{feff}{cause}\n\nWhen that is put right, drop the file into the inbox again.\n");
        self.spool.disk.put_file(&note_for(&target), note.replace('\n', "\r\n").as_bytes())?;
        self.spool.disk.rename(path, &target)?;
        let rejection = (intake::short_name(&target), cause.lines().next().unwrap_or_default().to_owned());
        Ok(Admission { events: Vec::new(), rejection: Some(rejection) })
    }
}

/// An order's `date` cell and first line.
type DatedLine = (Option<NaiveDate>, usize);

/// A fleet file has none, and a side job gives `None`.
fn dated_lines(name: &str, bytes: &[u8], config: &Config) -> Result<Option<Vec<DatedLine>>, intake::Fault> {
    let table = Table::read(name, bytes, &Layout::DROPPED, config)?;
    match table.layout() {
        Layout::Fleet => intake::read_fleet(&table).map(|_| Some(Vec::new())),
        Layout::Linehaul | Layout::Shuttle => SideJob::read(&table, config).map(|_| None),
        _ => intake::read_orders(&table, None, config)
            .map(|file| Some(file.entries.iter().map(|entry| (entry.date, entry.lines[0])).collect())),
    }
}

/// Opened so that a link is not followed and a pipe cannot block.
fn read_plain_file(path: &Path) -> Result<Vec<u8>, String> {
    let name = storable_name(path);
    let fail = |error: std::io::Error| format!("{name}: cannot be read: {error}");
    let only_files = || format!("{name}: is a link, a folder or a pipe; drop the file itself");
    if !std::fs::symlink_metadata(path).map_err(fail)?.is_file() {
        return Err(only_files());
    }
    let opened =
        rustix::fs::open(path, OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty());
    let file = std::fs::File::from(opened.map_err(|error| fail(error.into()))?);
    let metadata = Some(file.metadata().map_err(fail)?).filter(|metadata| metadata.is_file()).ok_or_else(only_files)?;
    intake::check_size(metadata.len()).map_err(|cause| format!("{name}: {cause}"))?;
    let mut bytes = Vec::new();
    file.take(metadata.len()).read_to_end(&mut bytes).map_err(fail)?;
    Ok(bytes)
}

fn storable_name(path: &Path) -> String {
    let mut name = intake::short_name(path).replace(char::is_control, "_");
    while name.len() > LONGEST_NAME {
        let middle = (LONGEST_NAME / 2..).find(|&at| name.is_char_boundary(at)).unwrap_or_default();
        name.remove(middle);
    }
    name
}
