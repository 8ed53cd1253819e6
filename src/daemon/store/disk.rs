//! Every change that the daemon makes to its spool, as single operations that a test can make fail.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use itertools::Itertools;
use rustix::fs::{CWD, Mode, OFlags, RenameFlags};

pub enum Operation<'a> {
    MakeFolder,
    /// To a file that does not exist yet, so a link in its place is never followed.
    Write(&'a [u8]),
    /// To the start of a file that exists, which is then cut to that length. A full disk may still allow this.
    Overwrite(&'a [u8]),
    /// A file's or a folder's contents.
    Sync,
    RenameTo(&'a Path),
    /// Two folders trade places in one step.
    ExchangeWith(&'a Path),
    /// A file or a whole folder, if it is there.
    Remove,
}

pub trait Disk: Send + Sync {
    fn perform(&self, path: &Path, operation: Operation) -> io::Result<()>;
}

pub struct RealDisk;

impl Disk for RealDisk {
    fn perform(&self, path: &Path, operation: Operation) -> io::Result<()> {
        match operation {
            Operation::MakeFolder => fs::create_dir_all(path),
            Operation::Write(bytes) => File::create_new(path)?.write_all(bytes),
            Operation::Overwrite(bytes) => {
                let flags = OFlags::WRONLY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
                let mut file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
                file.write_all(bytes).and_then(|()| file.set_len(bytes.len() as u64))
            }
            Operation::Sync => File::open(path)?.sync_all(),
            Operation::RenameTo(target) => fs::rename(path, target),
            Operation::ExchangeWith(other) => {
                Ok(rustix::fs::renameat_with(CWD, path, CWD, other, RenameFlags::EXCHANGE)?)
            }
            Operation::Remove => match fs::symlink_metadata(path) {
                Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
                Ok(found) if found.is_dir() => fs::remove_dir_all(path),
                _ => fs::remove_file(path),
            },
        }
    }
}

/// Changes that are whole or absent after a power cut.
impl dyn Disk {
    fn run(&self, path: &Path, operation: Operation) -> Result<()> {
        self.perform(path, operation).with_context(|| format!("cannot write {}", path.display()))
    }

    fn sync_parent(&self, path: &Path) -> Result<()> {
        path.parent().map_or(Ok(()), |folder| self.run(folder, Operation::Sync))
    }

    pub fn make_folder(&self, path: &Path) -> Result<()> {
        if path.is_dir() {
            return Ok(());
        }
        path.parent().filter(|parent| *parent != Path::new("")).map_or(Ok(()), |parent| self.make_folder(parent))?;
        self.run(path, Operation::MakeFolder)?;
        self.sync_parent(&std::path::absolute(path)?)
    }

    pub fn remove(&self, path: &Path) -> Result<()> {
        self.run(path, Operation::Remove)
    }

    pub fn remove_for_good(&self, path: &Path) -> Result<()> {
        self.remove(path)?;
        self.sync_parent(path)
    }

    pub fn rename(&self, from: &Path, to: &Path) -> Result<()> {
        self.run(from, Operation::RenameTo(to))?;
        self.sync_parent(to)
    }

    pub fn put_file(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        let aside = beside(path, &format!("writing-{}", std::process::id()));
        path.parent().map_or(Ok(()), |folder| self.make_folder(folder))?;
        let steps = [Operation::Remove, Operation::Write(bytes), Operation::Sync, Operation::RenameTo(path)];
        if let Err(error) = steps.into_iter().try_for_each(|step| self.perform(&aside, step)) {
            let _ = self.remove(&aside);
            return Err(error).with_context(|| format!("cannot write {}", path.display()));
        }
        self.sync_parent(path)
    }

    /// Replaces a folder, or makes it. A reader sees all of the old or all of the new.
    pub fn put_folder(&self, path: &Path, files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
        let (aside, old) = (beside(path, "writing"), beside(path, "replaced"));
        self.remove(&aside)?;
        let written = self.fill(&aside, files);
        if written.is_err() {
            // On a full disk, what was written is in everyone's way.
            let _ = self.remove(&aside);
            return written;
        }
        match path.exists().then(|| self.perform(&aside, Operation::ExchangeWith(path))) {
            None => self.rename(&aside, path)?,
            // Network file systems cannot exchange, and there the folder is absent for an instant.
            Some(Err(error)) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
                self.remove(&old)?;
                self.rename(path, &old)?;
                self.rename(&aside, path)?;
                self.remove(&old)?;
            }
            Some(exchanged) => {
                exchanged.with_context(|| format!("cannot replace {}", path.display()))?;
                self.sync_parent(path)?;
            }
        }
        self.remove(&aside)
    }

    fn fill(&self, folder: &Path, files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
        // A plan without trips has its `sheets` too.
        let inner = files.iter().filter_map(|(name, _)| name.parent()).filter(|inner| !inner.as_os_str().is_empty());
        let inner = inner.chain([Path::new("sheets")]).unique().map(|inner| folder.join(inner)).collect_vec();
        inner.iter().try_for_each(|inner| self.make_folder(inner))?;
        files.iter().try_for_each(|(name, bytes)| self.run(&folder.join(name), Operation::Write(bytes)))?;
        // Syncing only once all are written lets the file system do it in one go.
        let paths = files.iter().map(|(name, _)| folder.join(name)).chain(inner).chain([folder.to_owned()]);
        paths.into_iter().try_for_each(|path| self.run(&path, Operation::Sync))
    }
}

/// A hidden name that belongs to `path` alone, so that threads which write to one folder never meet.
fn beside(path: &Path, purpose: &str) -> PathBuf {
    path.with_file_name(format!(".{purpose}-{}", path.file_name().unwrap_or_default().to_string_lossy()))
}
