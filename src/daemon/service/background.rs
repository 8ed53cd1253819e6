//! The state of the work that runs in tasks, and of what it has come to.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use chrono::NaiveDate;

use crate::daemon::agenda::calendar::Moment;
use crate::daemon::backoff::Backoff;
use crate::daemon::ingest::inbox::Inbox;
use crate::daemon::ingest::verdict::Verdict;
use crate::daemon::store::outbox::{Headline, Record};
use crate::daemon::store::spool::{Accepted, Serial};
use crate::model::{Notice, Unplanned};
use crate::publish::Status;

/// One task at a time reads files, so each begins with the books that the last one left.
#[derive(Default)]
pub struct Reader {
    pub inbox: Inbox,
    pub is_reading: bool,
    /// Today and the first open day, when the books were made. `None` if they must be made anew.
    pub refreshed_on: Option<[NaiveDate; 2]>,
    pub is_reload_asked: bool,
    /// A file that is read, and waits for a final to be published.
    pub judged: Option<Verdict>,
    /// Since when files have been arriving without a pause.
    pub arriving_since: Option<Moment>,
    pub stalled: Vec<String>,
    pub retry: Backoff,
}

impl Reader {
    pub fn reload(&mut self) {
        self.is_reload_asked = true;
        self.retry.lift();
    }

    pub fn is_expecting(&self) -> bool {
        self.arriving_since.is_some() || self.judged.is_some()
    }
}

/// What a day's newest plan comes to.
pub struct Outcome {
    pub headline: Headline,
    /// Of its orders, planned or not.
    pub numbers: HashSet<String>,
    pub left: Vec<Unplanned>,
    pub notices: Vec<Notice>,
}

impl Outcome {
    pub fn of(Record { headline, snapshot, left, notices, .. }: Record) -> Self {
        let planned = snapshot.parts().map(|(_, part)| &part.order);
        let numbers = planned.chain(left.iter().map(|left| &left.order)).cloned().collect();
        Self { headline, numbers, left, notices }
    }

    pub fn is_final(&self) -> bool {
        self.headline.version.status == Status::Final
    }
}

#[derive(Default)]
pub struct Reprints {
    /// Each for a day, and perhaps only one vehicle.
    pub waiting: VecDeque<(NaiveDate, Option<String>)>,
    pub is_under_way: bool,
}

#[derive(Default)]
pub struct SideJobs {
    pub under_way: Option<Accepted>,
    /// Whether the spool may hold one that is not done.
    pub(super) may_wait: bool,
    pub(super) retry: Backoff,
    /// So that one which keeps failing does not hold up the others.
    pub(super) failed: BTreeSet<Serial>,
    pub(super) stop: Arc<AtomicBool>,
}

impl SideJobs {
    /// Those that failed are tried again too.
    pub fn look_again(&mut self) {
        self.may_wait = true;
        self.failed.clear();
    }

    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }
}

#[derive(Default)]
pub struct Studies {
    /// The day being replayed, and the flag that ends it.
    pub under_way: Option<(NaiveDate, Arc<AtomicBool>)>,
    pub done: BTreeSet<NaiveDate>,
}

impl Studies {
    pub fn interrupt(&self) {
        self.under_way.iter().for_each(|(_, stop)| stop.store(true, Relaxed));
    }
}
