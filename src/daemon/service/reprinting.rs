//! Doing what a file named `print` asks, one at a time. A request that a power cut interrupts is not made again, as
//! its pages may have come out.

use anyhow::{Context, Result};
use chrono::NaiveDate;

use super::faults::Topic;
use super::worker::contain;
use super::{Message, Service};
use crate::daemon::requests::reprint;

impl Service {
    pub(super) fn start_reprint(&mut self) {
        let Some(words) = self.config().print.command.clone() else { return self.reprints.waiting.clear() };
        if self.reprints.is_under_way {
            return;
        }
        let Some((date, vehicle)) = self.reprints.waiting.pop_front() else { return };
        self.reprints.is_under_way = true;
        let spool = self.spool.clone();
        self.in_background(move || {
            Message::Reprinted(date, contain(|| reprint(&spool, &words, date, vehicle.as_ref())))
        });
    }

    pub(super) fn finish_reprint(&mut self, date: NaiveDate, result: Result<()>) {
        self.reprints.is_under_way = false;
        let result = result.with_context(|| format!("{date}: the pages were not printed again; ask once more"));
        if self.faults.watch(Topic::Reprint(date), result).is_some() {
            log::info!("{date}: sent pages to the printer again");
        }
    }
}
