//! The files of a plan folder. No name leads out of it, or to its hidden files.

use std::fs::File;
use std::path::Path;

use chrono::NaiveDate;
use rustix::fs::{Mode, OFlags};

use super::http::{Answer, Failure, Response};
use crate::daemon::Spool;

/// The report has its styles inline, and no script.
const REPORT_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";
/// Browsers show a PDF as an embedded object, with styles of their own.
const PDF_POLICY: &str = "default-src 'none'; object-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'none'";

pub fn plan_file(spool: &Spool, date: NaiveDate, names: &[&str]) -> Answer {
    let missing = || Failure::not_found(format!("The plan for {date} has no such file."));
    let is_plain = |name: &&str| !name.is_empty() && !name.starts_with('.') && !name.contains(['/', '\\', '\0']);
    let name = names.last().filter(|_| names.iter().all(is_plain)).ok_or_else(missing)?;
    let (file, length) = open_within(&spool.day_folder("outbox", date), names).ok_or_else(missing)?;
    let typed = |content_type| Response::file(content_type, file, length);
    Ok(match name.rsplit('.').next() {
        Some("html") => typed("text/html; charset=utf-8").with_policy(REPORT_POLICY),
        Some("pdf") => typed("application/pdf").with_policy(PDF_POLICY),
        Some("csv") => typed("text/csv; charset=utf-8"),
        Some("json") => typed("application/json"),
        _ => typed("application/octet-stream"),
    })
}

/// `null` if the day has no plan.
pub fn overview(spool: &Spool, date: NaiveDate) -> Answer {
    match open_within(&spool.day_folder("outbox", date), &[Spool::OVERVIEW]) {
        Some((file, length)) => Ok(Response::file("application/json", file, length)),
        None => Response::json(&()),
    }
}

/// A plain file with its length, reached without following a link.
fn open_within(folder: &Path, names: &[&str]) -> Option<(File, u64)> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let root = rustix::fs::open(folder, flags, Mode::empty()).ok()?;
    let opened = names.iter().try_fold(root, |parent, name| rustix::fs::openat(parent, *name, flags, Mode::empty()));
    let file = File::from(opened.ok()?);
    let length = file.metadata().ok().filter(|metadata| metadata.is_file())?.len();
    Some((file, length))
}
