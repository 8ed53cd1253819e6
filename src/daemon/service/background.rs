//! The state of the work that runs beside the planning of days.

use std::collections::BTreeSet;
use std::sync::Arc;

use chrono::NaiveDate;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::daemon::store::spool::{Accepted, Serial};

#[derive(Default)]
pub struct SideJobs {
    pub under_way: Option<Accepted>,
    /// Whether the spool may hold one that is not done.
    pub(super) may_wait: bool,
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
