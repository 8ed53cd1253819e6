//! The folder that `--out` names.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::publish::{FileNames, geo};

/// Better to learn of a bad folder before the search than after it.
pub fn make(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder.join("sheets")).with_context(|| format!("cannot make {}", folder.display()))
}

/// The folder may hold the user's own files too, so only untouched files of the earlier plan are removed.
pub fn write(folder: &Path, files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    let sheets = untouched_sheets(folder).unwrap_or_default();
    let gpx = sheets.iter().filter_map(|sheet| Some(folder.join("gpx").join(sheet.file_name()?).with_extension("gpx")));
    let is_own = |path: &PathBuf| std::fs::read_to_string(path).is_ok_and(|text| geo::is_own(&text));
    for stale in gpx.chain([folder.join(geo::GEOJSON)]).filter(is_own).chain(sheets.iter().cloned()) {
        std::fs::remove_file(&stale).with_context(|| format!("cannot remove {}", stale.display()))?;
    }
    for (name, bytes) in files {
        let inner = folder.join(name.with_file_name(""));
        std::fs::create_dir_all(&inner).with_context(|| format!("cannot make {}", inner.display()))?;
        write_file(&folder.join(name), bytes)?;
    }
    Ok(())
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    std::fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

/// The sheets that have a vehicle's name, and just that vehicle's rows of `routes.csv`.
fn untouched_sheets(folder: &Path) -> Option<Vec<PathBuf>> {
    let routes = std::fs::read_to_string(folder.join("routes.csv")).ok()?;
    let separator = *routes.strip_prefix("\u{feff}vehicle")?.as_bytes().first()?;
    let rows = |text: &str| {
        let mut reader = csv::ReaderBuilder::new().delimiter(separator).has_headers(false).from_reader(text.as_bytes());
        reader.records().collect::<Result<Vec<_>, _>>().ok()
    };
    let all = rows(&routes)?;
    let is_untouched = |path: &Path| {
        let own = rows(&std::fs::read_to_string(path).ok()?)?;
        let vehicle = own.get(1)?.get(0)?;
        let expected = all.iter().take(1).chain(all.iter().skip(1).filter(|row| row.get(0) == Some(vehicle)));
        Some(is_named_after(path.file_name()?.to_str()?.strip_suffix(".csv")?, vehicle) && own.iter().eq(expected))
    };
    let sheets = std::fs::read_dir(folder.join("sheets")).ok()?.flatten().map(|entry| entry.path());
    Some(sheets.filter(|path| is_untouched(path) == Some(true)).collect())
}

/// The CSV writer guards some names against Excel, and two names that come to the same get a number.
fn is_named_after(stem: &str, vehicle: &str) -> bool {
    let stem = stem.rsplit_once('~').filter(|(_, copy)| copy.parse::<u32>().is_ok()).map_or(stem, |(stem, _)| stem);
    [vehicle, vehicle.strip_prefix('\'').unwrap_or(vehicle)]
        .iter()
        .any(|name| FileNames::default().stem_for(name) == stem)
}
