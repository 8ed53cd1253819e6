//! Printing finals. A ledger holds what is on paper, so that only pages that differ from it are sent,
//! however many revisions went by while the printer was away.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use chrono::{NaiveDate, TimeDelta};
use itertools::Itertools;

use super::cups::{Handed, JobState, PrintCommand, PrinterState};
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::problem::Problem;
use crate::daemon::store::ledger::{Ledger, QueuedJob, Sheaf};
use crate::daemon::store::outbox::Pages;
use crate::daemon::store::spool::Spool;
use crate::model::Digest;
use crate::publish::{Booklet, Cover, Leaflet};

/// Cancelled jobs are sent again, which outlasts a night with the printer off. After this many, a person decides.
const MOST_RESENT: u32 = 12;
/// A sleeping printer does not answer at first.
const TIME_TO_WAKE: TimeDelta = TimeDelta::seconds(20);
const TIME_TO_PRINT: TimeDelta = TimeDelta::minutes(10);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Printed {
    pub has_pages: bool,
    pub is_queued: bool,
    /// Why what is queued does not come out.
    pub trouble: Option<String>,
    /// The revision of pages that may be missing. Twice is not an option, so a person decides.
    pub doubted: Option<u32>,
}

pub struct Printer<'a> {
    pub spool: &'a Spool,
    pub date: NaiveDate,
    pub command: PrintCommand<'a>,
    pub now: Moment,
}

impl Printer<'_> {
    /// Sends what the final in the outbox has that the ledger lacks. `problems` are for the cover.
    pub fn print_changes(&self, problems: &[Problem]) -> Result<Printed> {
        let mut ledger = self.spool.ledger(self.date)?;
        let trouble = self.follow_jobs(&mut ledger)?;
        let pages = self.spool.pages(self.date)?.context("the final plan is missing from the outbox")?;
        let revision = pages.version.revision;
        // A trip that has begun is as it was in the last revision, and its driver has left with that card.
        let follows_a_print = ledger.revision > 0 && ledger.revision + 1 == revision;
        let has_left = |leaflet: &Leaflet| leaflet.has_begun && follows_a_print;
        let cards = pages.cards.only(|leaflet| !leaflet.is_among(&ledger.cards) && !has_left(leaflet));
        // A second dock sheet for a truck that is loaded could have it loaded twice.
        let is_loaded = |leaflet: &Leaflet| {
            leaflet.has_begun && !ledger.dock.is_empty() && ledger.trips.contains(&trip_of(leaflet))
        };
        let dock = pages.dock.only(|leaflet| !leaflet.is_among(&ledger.dock) && !is_loaded(leaflet));
        if ledger.revision < revision || !cards.leaflets.is_empty() || !dock.leaflets.is_empty() {
            // Whatever stopped the rest of a print must not bring a second cover.
            let cover = cover_for(&pages, [&cards, &dock], &ledger, problems).filter(|_| ledger.covered != revision);
            if let Some((cover, items)) = cover {
                let pdf = (!items.is_subset(&ledger.cover)).then(|| cover.to_pdf()).transpose()?;
                let covered = if pdf.is_some() { revision } else { ledger.covered };
                let done = Ledger { cover: items, covered, ..ledger.clone() };
                ledger = self.send(ledger, done, (Sheaf::Cover, revision), pdf)?;
            }
            for (sheaf, all, changed) in [(Sheaf::Cards, &pages.cards, cards), (Sheaf::Dock, &pages.dock, dock)] {
                let pdf = (!changed.leaflets.is_empty()).then(|| changed.to_pdf()).transpose()?;
                let mut done = ledger.clone();
                *done.sent(sheaf) = all.leaflets.iter().map(|leaflet| leaflet.digest).collect();
                done.trips.extend(all.leaflets.iter().map(trip_of));
                ledger = self.send(ledger, done, (sheaf, revision), pdf)?;
            }
            ledger.revision = revision;
            self.spool.store_ledger(self.date, &ledger)?;
        }
        let (has_pages, is_queued) = (!ledger.trips.is_empty(), !ledger.jobs.is_empty());
        Ok(Printed { has_pages, is_queued, trouble, doubted: ledger.in_doubt.then_some(ledger.doubted) })
    }

    /// Takes the ledger from `before` to `done`, by sending `pdf` if there is one.
    fn send(
        &self,
        mut before: Ledger,
        mut done: Ledger,
        (sheaf, revision): (Sheaf, u32),
        pdf: Option<Vec<u8>>,
    ) -> Result<Ledger> {
        let Some(pdf) = pdf else { return Ok(done) };
        let path =
            self.spool.day_folder("state", self.date).join(format!("revision-{revision}")).join(sheaf.file_name());
        self.spool.disk.put_file(&path, &pdf)?;
        // What a power cut leaves from here on.
        let doubtful = Ledger { in_doubt: true, doubted: revision, ..done.clone() };
        match self.spool.store_ledger(self.date, &doubtful).and_then(|()| self.command.send(&path)) {
            Ok(Handed::ToCups(id)) => {
                let digests = done.sent(sheaf).difference(before.sent(sheaf)).copied().collect();
                done.jobs.push(QueuedJob { id, sent: self.now, sheaf, digests });
            }
            Ok(Handed::Over) => {}
            Ok(Handed::Perhaps) => done = doubtful,
            Err(error) => return self.spool.store_ledger(self.date, &before).and(Err(error)),
        }
        self.spool.store_ledger(self.date, &done).map(|()| done)
    }

    /// Strikes cancelled jobs from the ledger, so that they are sent again. Returns why others are stuck.
    fn follow_jobs(&self, ledger: &mut Ledger) -> Result<Option<String>> {
        let (before, mut trouble) = (ledger.clone(), None);
        let mut was_cancelled = false;
        for job in std::mem::take(&mut ledger.jobs) {
            match self.command.state_of(&job.id) {
                Ok(JobState::Printed) => {}
                Ok(JobState::Cancelled) => {
                    was_cancelled = true;
                    strike(ledger, &job);
                }
                waiting => {
                    trouble = trouble.or_else(|| self.why_stuck(&job, waiting));
                    ledger.jobs.push(job);
                }
            }
        }
        if ledger.jobs.is_empty() && !was_cancelled && !before.jobs.is_empty() {
            ledger.cancelled = 0;
        }
        let mark = self.spool.reprint_mark(self.date);
        let was_reprinted = mark.exists();
        ledger.in_doubt &= !was_reprinted;
        if *ledger != before {
            self.spool.store_ledger(self.date, ledger)?;
        }
        if was_reprinted {
            self.spool.disk.remove(&mark)?;
        }
        let is_resent = (1..=MOST_RESENT).contains(&ledger.cancelled);
        Ok(trouble
            .or(is_resent.then(|| "CUPS cancelled a job before it was printed, and it was sent again".to_owned())))
    }

    fn why_stuck(&self, job: &QueuedJob, state: Result<JobState>) -> Option<String> {
        let (id, waited) = (&job.id, self.now - job.sent);
        match state {
            Err(error) => Some(format!("job {id} cannot be followed: {error:#}")),
            Ok(JobState::Waiting(PrinterState::Stopped)) => {
                let queue = id.rsplit_once('-').unwrap_or_default().0;
                Some(format!(
                    "job {id} waits, as the printer is stopped in CUPS; resume it, as with: cupsenable {queue}"
                ))
            }
            Ok(JobState::Waiting(PrinterState::Troubled(said))) if waited > TIME_TO_WAKE => {
                Some(format!("job {id} waits, and CUPS says: {}", said.trim_end_matches('.')))
            }
            _ => (waited > TIME_TO_PRINT).then(|| format!("job {id} has waited for over ten minutes")),
        }
    }
}

fn strike(ledger: &mut Ledger, job: &QueuedJob) {
    ledger.cancelled += 1;
    if ledger.cancelled > MOST_RESENT {
        (ledger.in_doubt, ledger.doubted) = (true, ledger.revision);
    } else {
        ledger.sent(job.sheaf).retain(|digest| !job.digests.contains(digest));
        (ledger.revision, ledger.covered) = (0, 0);
    }
}

fn trip_of(leaflet: &Leaflet) -> (String, usize) {
    (leaflet.vehicle.clone(), leaflet.trip)
}

/// The cover as it stands against the paper that is out, and a digest of each thing that is or was news on it.
fn cover_for(
    pages: &Pages,
    changed: [&Booklet; 2],
    ledger: &Ledger,
    problems: &[Problem],
) -> Option<(Cover, BTreeSet<Digest>)> {
    let mut cover = pages.cover.clone()?;
    let driven: BTreeSet<_> = pages.cards.leaflets.iter().map(trip_of).collect();
    let digest = |(vehicle, trip): &(String, usize)| Digest::of_texts(["off", vehicle, &trip.to_string()]);
    let off = ledger.trips.difference(&driven).collect_vec();
    // A day with no orders prints nothing.
    let problems = if driven.is_empty() && off.is_empty() && cover.left.is_empty() { &[] } else { problems };
    let left = cover
        .left
        .iter()
        .map(|left| Digest::of_texts(["left", &left.order, &left.deliver.to_string(), &left.collect.to_string()]));
    let keys = problems.iter().flat_map(|problem| &problem.keys).copied();
    let items = off.iter().map(|trip| digest(trip)).chain(left).chain(keys).collect();
    cover.off = off.into_iter().filter(|trip| !ledger.cover.contains(&digest(trip))).cloned().collect();
    let reprinted = changed.iter().flat_map(|booklet| &booklet.leaflets).map(trip_of);
    cover.replaced = reprinted.filter(|trip| ledger.trips.contains(trip)).sorted().dedup().collect();
    cover.problems = problems.iter().map(|problem| problem.text.clone()).collect();
    Some((cover, items))
}
