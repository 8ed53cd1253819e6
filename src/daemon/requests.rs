//! What other commands do to a spool that a daemon may be serving.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use chrono::NaiveDate;
use itertools::Itertools;

use super::print::cups::{Handed, PrintCommand};
use super::store::journal::{Journal, Kind};
use super::store::ledger::Sheaf;
use super::store::outbox::Pages;
use super::store::spool::{Spool, names_in};
use crate::model::some_of;

/// How long `undo` waits for the daemon, beyond the time that a file needs to settle.
const PATIENCE: Duration = Duration::from_secs(20);

/// Prints a day's cards and dock sheets, or only those of one vehicle.
pub fn reprint(spool: &Spool, command: &[String], date: NaiveDate, vehicle: Option<&String>) -> Result<()> {
    check_reprint(spool, date, vehicle)?;
    let send = |pdf: &Path| {
        ensure!(
            PrintCommand::new(command).send(pdf)? != Handed::Perhaps,
            "the print command hangs; see what has come out"
        );
        Ok(())
    };
    let Some(vehicle) = vehicle else {
        let pdfs = [Sheaf::Cover, Sheaf::Cards, Sheaf::Dock]
            .map(|sheaf| spool.day_folder("outbox", date).join(sheaf.file_name()));
        pdfs.iter().filter(|pdf| pdf.exists()).try_for_each(|pdf| send(pdf))?;
        if spool.ledger(date).is_ok_and(|ledger| ledger.in_doubt) {
            spool
                .disk
                .put_file(&spool.reprint_mark(date), &[])
                .context("it is printed, but the status cannot be told")?;
        }
        return Ok(());
    };
    let (pages, scratch) = (pages_with(spool, date, vehicle)?, tempfile::tempdir()?);
    for (sheaf, booklet) in [(Sheaf::Cards, &pages.cards), (Sheaf::Dock, &pages.dock)] {
        let pdf = scratch.path().join(sheaf.file_name());
        std::fs::write(&pdf, booklet.only(|leaflet| leaflet.vehicle == *vehicle).to_pdf()?)?;
        send(&pdf)?;
    }
    Ok(())
}

/// Whether there are such pages.
pub fn check_reprint(spool: &Spool, date: NaiveDate, vehicle: Option<&String>) -> Result<()> {
    ensure!(spool.has_plan_folder(date), "there is no plan for {date}");
    vehicle.map_or(Ok(()), |vehicle| pages_with(spool, date, vehicle).map(drop))
}

fn pages_with(spool: &Spool, date: NaiveDate, vehicle: &String) -> Result<Pages> {
    let pages =
        spool.pages(date)?.with_context(|| format!("{date} has only a draft, which prints whole or not at all"))?;
    let working = pages.cards.leaflets.iter().map(|leaflet| &leaflet.vehicle).dedup().collect_vec();
    ensure!(working.contains(&vehicle), "{vehicle} has no trip on {date}; these have: {}", working.iter().join(", "));
    Ok(pages)
}

/// Drops an `undo` file, so that `accepted/` stays the whole record. Returns the name of the file that the daemon
/// withdrew for it, or `None` if the daemon has not come to it yet.
pub fn undo(spool: &Spool, name: Option<&str>, settle: Duration) -> Result<Option<String>> {
    let journal = || Journal::read(spool, NaiveDate::MIN, NaiveDate::MIN);
    let (before, waiting) = (journal()?, names_in(&spool.inbox())?);
    let is_waiting = waiting.iter().any(|other| name.is_none_or(|name| name == other));
    // Until a daemon has run on it, a spool of an earlier format has no journal.
    let is_known = before.entries.is_empty() && !spool.dates_in("accepted")?.is_empty();
    if before.to_undo(name, None).is_none() && !is_waiting && !is_known {
        match name {
            Some(name) => bail!(
                "no file named {name} stands; the latest are: {}",
                some_of(before.undoable().map(|entry| &entry.name).unique())
            ),
            None => bail!("there is no file to withdraw"),
        }
    }
    let mut names = ["undo".to_owned()].into_iter().chain((2..).map(|copy| format!("undo.{copy}")));
    let request = spool.inbox().join(names.find(|name| !waiting.contains(name)).unwrap_or_default());
    spool.disk.put_file(&request, name.unwrap_or_default().as_bytes())?;
    let ends = Instant::now() + settle + PATIENCE;
    while request.exists() && spool.is_served() && Instant::now() < ends {
        std::thread::sleep(Duration::from_millis(50));
    }
    if request.exists() {
        return Ok(None);
    }
    let withdrawn =
        journal()?.entries.iter().filter(|entry| entry.id >= before.next_id()).find_map(|entry| match &entry.kind {
            Kind::Undo { name, .. } => Some(name.clone()),
            _ => None,
        });
    withdrawn.map(Some).context("nothing was withdrawn; drayman status says why")
}
