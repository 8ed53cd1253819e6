//! Which day to print next, and when to try again. One job is under way at a time.

use std::collections::BTreeMap;

use anyhow::Result;
use chrono::{NaiveDate, TimeDelta};

use super::printer::Printed;
use crate::daemon::agenda::calendar::Moment;

const LONGEST_RETRY: TimeDelta = TimeDelta::seconds(60);

#[derive(Default)]
struct Entry {
    /// Whether the outbox may hold something that is not on paper.
    owed: bool,
    failures: u32,
    retry_at: Option<Moment>,
    last: Option<Result<Printed, String>>,
}

#[derive(Default)]
pub struct PrintQueue {
    days: BTreeMap<NaiveDate, Entry>,
    under_way: Option<NaiveDate>,
}

impl PrintQueue {
    /// A final has been published.
    pub fn owe(&mut self, date: NaiveDate) {
        let entry = self.days.entry(date).or_default();
        (entry.owed, entry.retry_at) = (true, None);
    }

    pub fn retry_now(&mut self) {
        self.days.values_mut().for_each(|entry| entry.retry_at = None);
    }

    /// Cards are of use until their day ends, which is after it has closed.
    pub fn forget_before(&mut self, today: NaiveDate) {
        self.days.retain(|&date, _| date >= today);
    }

    pub fn is_busy(&self) -> bool {
        self.under_way.is_some()
    }

    pub fn start_next(&mut self, now: Moment) -> Option<NaiveDate> {
        let is_due = |entry: &Entry| {
            entry.owed && entry.retry_at.is_none_or(|retry| retry <= now || retry > now + LONGEST_RETRY)
        };
        let (&date, entry) = self.days.iter_mut().find(|(_, entry)| self.under_way.is_none() && is_due(entry))?;
        (entry.owed, self.under_way) = (false, Some(date));
        Some(date)
    }

    pub fn finish(&mut self, result: Result<Printed>, now: Moment) {
        let Some((date, entry)) = self.under_way.take().and_then(|date| Some((date, self.days.get_mut(&date)?))) else {
            return;
        };
        let result = result.map_err(|error| format!("{error:#}"));
        match &result {
            Ok(_) => entry.failures = 0,
            Err(_) => {
                entry.retry_at = Some(now + TimeDelta::seconds(2 << entry.failures.min(5)).min(LONGEST_RETRY));
                (entry.owed, entry.failures) = (true, entry.failures + 1);
            }
        }
        let is_news = entry.last.replace(result.clone()).as_ref() != Some(&result);
        match result {
            Err(error) if is_news => log::error!("{date}: printing failed, and will be tried again: {error}"),
            Ok(Printed::All) => log::info!("{date}: the printer has every card and dock sheet"),
            _ => {}
        }
    }

    pub fn has_failed(&self, date: NaiveDate) -> bool {
        self.days.get(&date).is_some_and(|entry| matches!(entry.last, Some(Err(_))))
    }

    pub fn dates(&self) -> impl Iterator<Item = NaiveDate> {
        self.days.keys().copied()
    }

    pub fn describe(&self, date: NaiveDate) -> String {
        let Some(entry) = self.days.get(&date) else { return "waits for the final".to_owned() };
        match &entry.last {
            Some(Err(error)) => format!("failed, retrying: {error}"),
            _ if entry.owed || self.under_way == Some(date) => "printing".to_owned(),
            Some(Ok(Printed::InDoubt)) => {
                format!("cut off by a restart; if pages are missing, run: drayman print {date}")
            }
            Some(Ok(Printed::All)) => "sent to the printer".to_owned(),
            Some(Ok(Printed::Nothing)) | None => "nothing to print".to_owned(),
        }
    }
}
