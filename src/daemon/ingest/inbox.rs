//! Telling when something in the inbox has finished arriving. Only scans find files; events, which
//! network shares may not raise, add what they know about who is still writing.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, UNIX_EPOCH};

use anyhow::{Context, Result};
use itertools::Itertools;
use notify::EventKind;
use notify::event::{AccessKind, AccessMode, ModifyKind};
use serde::{Deserialize, Serialize};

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
const LONGEST_STALL: Duration = Duration::from_secs(600);

/// Changes whenever a file does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    changed: (i64, i64),
    modified: (i64, i64),
    inode: u64,
    size: u64,
}

impl Fingerprint {
    pub fn of(file: &Metadata) -> Self {
        Self {
            changed: (file.ctime(), file.ctime_nsec()),
            modified: (file.mtime(), file.mtime_nsec()),
            inode: file.ino(),
            size: file.len(),
        }
    }

    /// Also true of a time in the future, which only a wrong clock gives.
    pub fn is_older_than(self, age: Duration) -> bool {
        let changed = UNIX_EPOCH + Duration::new(self.changed.0.max(0) as u64, self.changed.1 as u32);
        !changed.elapsed().is_ok_and(|elapsed| elapsed < age)
    }

    /// Of the entry itself, not of what a link points to.
    pub fn at(path: &Path) -> Option<Self> {
        fs::symlink_metadata(path).ok().as_ref().map(Self::of)
    }
}

#[derive(Default)]
pub struct Inbox {
    /// Each entry, and since when it has been as it is.
    seen: HashMap<OsString, (Fingerprint, Instant)>,
    /// Written to and not yet closed, by the events.
    unclosed: HashSet<OsString>,
}

#[derive(Default)]
pub struct Survey {
    /// In order of arrival.
    pub ready: Vec<(PathBuf, Fingerprint)>,
    /// Whether something has changed too recently to be read.
    pub settling: bool,
    /// Names of files that have stopped changing but are still open for writing.
    pub stalled: Vec<String>,
}

impl Inbox {
    pub fn hear(&mut self, event: &notify::Event) {
        if event.need_rescan() {
            self.unclosed.clear();
        }
        for name in event.paths.iter().filter_map(|path| path.file_name()) {
            match event.kind {
                EventKind::Modify(ModifyKind::Data(_)) if !is_left_alone(name) => {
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

    pub fn survey(&mut self, folder: &Path, settle: Duration) -> Result<Survey> {
        let now = Instant::now();
        let entries = fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
        let present = entries.flatten().filter(|entry| !is_left_alone(&entry.file_name()));
        let earlier = std::mem::take(&mut self.seen);
        for entry in present {
            let Some(print) = Fingerprint::at(&entry.path()) else { continue };
            let since =
                earlier.get(&entry.file_name()).filter(|(old, _)| *old == print).map_or(now, |&(_, since)| since);
            self.seen.insert(entry.file_name(), (print, since));
        }
        let (quiet, fresh): (Vec<_>, Vec<_>) = self.seen.iter().partition(|(_, (_, since))| now - *since >= settle);
        let open = if quiet.is_empty() { HashSet::new() } else { open_for_writing(folder) };
        let mut survey = Survey { settling: !fresh.is_empty(), ..Survey::default() };
        for (name, &(print, since)) in quiet.into_iter().sorted_by_key(|(name, (print, _))| (print.changed, *name)) {
            if open.contains(name) || (self.unclosed.contains(name) && now - since < LONGEST_STALL) {
                survey.stalled.push(name.to_string_lossy().into_owned());
            } else {
                survey.ready.push((folder.join(name), print));
            }
        }
        Ok(survey)
    }
}

fn is_left_alone(name: &OsStr) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    name.starts_with(['.', '~']) || TEMPORARY_ENDINGS.iter().any(|ending| name.ends_with(ending))
}

/// The files of `folder` that some process has open for writing, as far as `/proc` shows it to us.
fn open_for_writing(folder: &Path) -> HashSet<OsString> {
    let folder = folder.canonicalize().unwrap_or_default();
    let list = |path: PathBuf| fs::read_dir(path).into_iter().flatten().flatten();
    let descriptors = list("/proc".into()).flat_map(|process| list(process.path().join("fd")));
    let written = descriptors.filter_map(|descriptor| {
        let target = fs::read_link(descriptor.path()).ok().filter(|target| target.parent() == Some(&folder))?;
        // The link's own permissions tell how the file was opened.
        let writes = descriptor.metadata().ok()?.permissions().mode() & 0o200 != 0;
        target.file_name().filter(|_| writes).map(OsStr::to_owned)
    });
    written.collect()
}
