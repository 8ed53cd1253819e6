//! Printing finals. A ledger holds what is on paper, so that only pages that differ from it are sent,
//! however many revisions went by while the printer was away.

use std::collections::BTreeSet;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use chrono::NaiveDate;

use crate::daemon::store::ledger::Ledger;
use crate::daemon::store::spool::Spool;
use crate::model::Digest;

/// `lp` only queues a job, so it has no reason to take long.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Printed {
    /// There was never anything to print.
    Nothing,
    All,
    /// All was sent, but a power cut hid whether it arrived. Twice is not an option, so a person decides.
    InDoubt,
}

/// Sends what the final in the outbox has that the ledger lacks.
pub fn print_changes(spool: &Spool, date: NaiveDate, command: &[String]) -> Result<Printed> {
    let folder = spool.day_folder("state", date);
    let mut ledger = spool.ledger(date)?;
    let Some(pages) = spool.pages(date)? else { bail!("the final plan is missing from the outbox") };
    type Shelf = fn(&mut Ledger) -> &mut BTreeSet<Digest>;
    let booklets: [(_, _, Shelf); 2] =
        [("cards", &pages.cards, |ledger| &mut ledger.cards), ("dock", &pages.dock, |ledger| &mut ledger.dock)];
    for (name, booklet, shelf) in booklets {
        let mut done = ledger.clone();
        let on_paper =
            std::mem::replace(shelf(&mut done), booklet.leaflets.iter().map(|leaflet| leaflet.digest).collect());
        let changed = booklet.only(|leaflet| !on_paper.contains(&leaflet.digest));
        if !changed.leaflets.is_empty() {
            let pdf = folder.join(format!("revision-{}", pages.version.revision)).join(format!("{name}.pdf"));
            spool.disk.put_file(&pdf, &changed.to_pdf()?)?;
            let sent =
                spool.store_ledger(date, &Ledger { in_doubt: true, ..done.clone() }).and_then(|()| send(command, &pdf));
            if let Err(error) = sent {
                spool.store_ledger(date, &ledger)?;
                return Err(error);
            }
        }
        if on_paper != *shelf(&mut done) {
            spool.store_ledger(date, &done)?;
        }
        ledger = done;
    }
    Ok(match (ledger.in_doubt, ledger.cards.is_empty()) {
        (true, _) => Printed::InDoubt,
        (_, true) => Printed::Nothing,
        _ => Printed::All,
    })
}

/// Runs the command, with no shell, on one PDF.
pub fn send(command: &[String], pdf: &Path) -> Result<()> {
    let (program, arguments) = command.split_first().context("the print command is empty")?;
    // A file and not a pipe, which a talkative command could fill and block on.
    let mut complaints = std::fs::File::from(rustix::fs::memfd_create("complaints", rustix::fs::MemfdFlags::CLOEXEC)?);
    let mut command = Command::new(program);
    command.args(arguments).arg(std::path::absolute(pdf)?).env_remove("NOTIFY_SOCKET");
    let mut child = command
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(complaints.try_clone()?)
        .spawn()
        .with_context(|| format!("cannot run {program}"))?;
    let began = Instant::now();
    let status = loop {
        match child.try_wait()? {
            Some(status) => break status,
            None if began.elapsed() > PATIENCE => child.kill()?,
            None => {}
        }
        std::thread::sleep(Duration::from_millis(10));
    };
    let mut said = Vec::new();
    complaints.rewind()?;
    complaints.take(300).read_to_end(&mut said)?;
    if !status.success() {
        bail!("{program} failed ({status}): {}", String::from_utf8_lossy(&said).trim().replace('\n', " "));
    }
    Ok(())
}
