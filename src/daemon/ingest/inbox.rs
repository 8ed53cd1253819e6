//! Telling when something in the inbox has finished arriving. Only scans find files; events, which
//! network shares may not raise, add what they know about who is still writing.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use chrono::TimeDelta;
use itertools::Itertools;
use notify::EventKind;
use notify::event::{AccessKind, AccessMode, CreateKind, ModifyKind};

use super::dropped::Command;
use super::writers::has_writer;
use crate::config::is_desk_file;
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::store::fingerprint::Fingerprint;

const TEMPORARY_ENDINGS: [&str; 11] = [
    ".tmp",
    ".temp",
    ".part",
    ".partial",
    ".crdownload",
    ".filepart",
    ".download",
    ".swp",
    "~",
    "thumbs.db",
    "desktop.ini",
];
/// Events alone cannot prove that a writer is still there, so they hold a file back no longer than this.
const LONGEST_STALL: TimeDelta = TimeDelta::minutes(10);
/// Some programs make a file, close it, and write it only when their query is done.
const TIME_TO_BEGIN: TimeDelta = TimeDelta::seconds(8);
/// After a longer gap between scans, a file's own times say better when it came.
const LONGEST_GAP: TimeDelta = TimeDelta::seconds(10);

/// A file that has finished arriving.
#[derive(Clone)]
pub struct Arrived {
    pub path: PathBuf,
    pub print: Fingerprint,
    /// When it came to lie in the inbox as it is.
    pub at: Moment,
    /// When it was saved, if it was found at a start and may have waited since then.
    pub saved: Option<Moment>,
}

#[derive(Default)]
pub struct Inbox {
    /// Each entry, and since when it has been seen as it is.
    seen: HashMap<OsString, (Arrived, Moment)>,
    /// Made or written to and not yet closed, by the events.
    unclosed: HashSet<OsString>,
    last_scan: Option<Moment>,
}

#[derive(Default)]
pub struct Survey {
    /// The first in order of arrival.
    pub ready: Option<Arrived>,
    /// Whether something has changed too recently to be read.
    pub settling: bool,
    /// Names of earlier files that have stopped changing but are still open for writing.
    pub stalled: Vec<String>,
}

impl Inbox {
    pub fn hear(&mut self, event: &notify::Event) {
        if event.need_rescan() {
            self.unclosed.clear();
        }
        for (path, name) in event.paths.iter().filter_map(|path| Some((path, path.file_name()?))) {
            match event.kind {
                EventKind::Create(CreateKind::File) if !is_empty_file(path) => {}
                EventKind::Create(CreateKind::File) | EventKind::Modify(ModifyKind::Data(_))
                    if !is_left_alone(name) =>
                {
                    self.unclosed.insert(name.to_owned());
                }
                EventKind::Access(AccessKind::Close(AccessMode::Write))
                | EventKind::Remove(_)
                | EventKind::Modify(ModifyKind::Name(_)) => {
                    self.unclosed.remove(name);
                }
                _ => {}
            }
        }
    }

    pub fn survey(&mut self, folder: &Path, settle: TimeDelta, now: Moment) -> Result<Survey> {
        self.scan(folder, now)?;
        let mut survey = Survey::default();
        // File times are coarse. A command that came at the same moment as a table is meant to follow it.
        let turn =
            |name: &OsStr, file: &Arrived| (file.print.changed(), Command::named(&name.to_string_lossy()).is_some());
        for (name, (file, since)) in
            self.seen.iter().sorted_by_cached_key(|(name, (file, _))| (turn(name, file), *name))
        {
            let (name_text, quiet) = (name.to_string_lossy(), (now - *since).abs());
            let is_awaited =
                || quiet < settle + TIME_TO_BEGIN && is_empty_file(&file.path) && Command::named(&name_text).is_none();
            // The desk's files arrive whole, but must not overtake one that is still settling.
            if quiet < settle && (survey.settling || !is_desk_file(&name_text)) {
                survey.settling = true;
            } else if survey.ready.is_some() || is_awaited() {
                continue;
            } else if (self.unclosed.contains(name) && quiet < LONGEST_STALL) || has_writer(&file.path) {
                survey.stalled.push(name_text.into_owned());
            } else {
                survey.ready = Some(file.clone());
            }
        }
        Ok(survey)
    }

    fn scan(&mut self, folder: &Path, now: Moment) -> Result<()> {
        let entries = fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
        let (mut earlier, last_scan) = (std::mem::take(&mut self.seen), self.last_scan.replace(now));
        for entry in entries.flatten().filter(|entry| !is_left_alone(&entry.file_name())) {
            let Some(print) = Fingerprint::at(&entry.path()) else { continue };
            let ago = |age: TimeDelta| now - age.max(TimeDelta::zero());
            let at = match last_scan {
                Some(last) if now - last < LONGEST_GAP => now,
                Some(last) => ago(print.age()).max(last),
                None => ago(print.age()),
            };
            let saved = last_scan.is_none().then(|| ago(print.age_of_contents()));
            let known = earlier.remove(&entry.file_name()).filter(|(file, _)| file.print == print);
            self.seen
                .insert(entry.file_name(), known.unwrap_or((Arrived { path: entry.path(), print, at, saved }, now)));
        }
        Ok(())
    }
}

impl Arrived {
    /// Whether it is still the file that was found, and nobody has opened it to write more.
    pub fn is_untouched(&self) -> bool {
        Fingerprint::at(&self.path) == Some(self.print) && !has_writer(&self.path)
    }
}

fn is_empty_file(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|entry| entry.is_file() && entry.len() == 0)
}

pub fn is_left_alone(name: &OsStr) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    name.starts_with(['.', '~']) || TEMPORARY_ENDINGS.iter().any(|ending| name.ends_with(ending))
}
