//! Dropping a file. It appears whole, and never in the place of one that is waiting.

use std::fs::{File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;

use super::http::{Answer, Failure, Request, StatusCode};
use crate::daemon::{DaemonView, LONGEST_NAME, is_left_alone};
use crate::intake;

/// Each is held in memory.
const MOST_UPLOADS: usize = 4;
const MOST_WAITING: usize = 100;
/// How long a file waits for its namesake to be taken, beyond the time that that needs to settle.
const PATIENCE: Duration = Duration::from_secs(10);

/// Counts those under way by the shares of it that they hold.
#[derive(Default)]
pub struct Uploads(Arc<()>);

pub fn upload(uploads: &Uploads, view: &DaemonView, name: &str, request: &mut Request) -> Answer<()> {
    if name.is_empty() || name.len() > LONGEST_NAME || name.contains(|c: char| c.is_control() || "/\\".contains(c)) {
        return Err(Failure::bad_request(format!("A file's name has no slash, and 1 to {LONGEST_NAME} characters.")));
    } else if is_left_alone(name.as_ref()) {
        return Err(Failure::bad_request("That is the name of a hidden or temporary file, which drayman never reads."));
    }
    let share = Arc::clone(&uploads.0);
    if Arc::strong_count(&share) > 1 + MOST_UPLOADS {
        return Err(Failure::busy("Other files are on their way. Send it again in a moment."));
    }
    drop_file(view, name, &request.body(intake::MOST_BYTES as usize)?)
}

pub fn drop_file(view: &DaemonView, name: &str, bytes: &[u8]) -> Answer<()> {
    if view.spool.waiting_files().len() >= MOST_WAITING {
        return Err(Failure::busy(format!("{MOST_WAITING} files are waiting in the inbox. Send it again later.")));
    }
    let settling = Duration::from_secs_f64(view.config().spool.settle_seconds.min(60.0));
    match put_new(&view.spool.inbox().join(name), bytes, settling + PATIENCE) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Err(Failure(StatusCode::CONFLICT, "A file of that name is still waiting in the inbox.".to_owned()))
        }
        outcome => Ok(outcome.context("the inbox cannot be written")?),
    }
}

/// The name stays as it is given, since the order book tells a new copy of a file by it.
fn put_new(path: &Path, bytes: &[u8], patience: Duration) -> io::Result<()> {
    let (inbox, ends) = (path.with_file_name(""), Instant::now() + patience);
    let mut aside = tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(&inbox)?;
    aside.write_all(bytes)?;
    aside.as_file().sync_all()?;
    let mut aside = aside.into_temp_path();
    while let Err(failed) = aside.persist_noclobber(path) {
        if failed.error.kind() != ErrorKind::AlreadyExists || Instant::now() > ends {
            return Err(failed.error);
        }
        aside = failed.path;
        std::thread::sleep(Duration::from_millis(50));
    }
    File::open(inbox)?.sync_all()
}
