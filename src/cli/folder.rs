//! The folder that `--out` names.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// Better to learn of a bad folder before the search than after it.
pub fn make(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder.join("sheets")).with_context(|| format!("cannot make {}", folder.display()))
}

/// The folder may hold the user's own files too, so only sheets of an earlier plan are removed.
pub fn write(folder: &Path, files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    let is_sheet =
        |path: &PathBuf| std::fs::read(path).is_ok_and(|bytes| bytes.starts_with("\u{feff}vehicle".as_bytes()));
    for stale in std::fs::read_dir(folder.join("sheets"))?.flatten().map(|entry| entry.path()).filter(is_sheet) {
        std::fs::remove_file(&stale).with_context(|| format!("cannot remove {}", stale.display()))?;
    }
    files.iter().map(|(name, bytes)| (folder.join(name), bytes)).try_for_each(|(path, bytes)| {
        std::fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))
    })
}
