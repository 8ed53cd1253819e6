//! The daemon's own work that is failing just now. Each fault stays a problem until the same work succeeds.

use std::collections::BTreeMap;

use anyhow::Result;
use chrono::NaiveDate;

use crate::daemon::problem::Problem;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Status,
    Inbox,
    Spool,
    Day(NaiveDate),
    CarryOver,
    Alert,
    History,
    /// A line-haul or shuttle file.
    Job(String),
    Reprint(NaiveDate),
    Desk,
}

#[derive(Default)]
pub struct Faults(BTreeMap<Topic, Problem>);

impl Faults {
    pub fn clear(&mut self, topic: &Topic) {
        self.0.remove(topic);
    }

    /// Raises or clears `topic`, by how an attempt went.
    pub fn watch<T>(&mut self, topic: Topic, attempt: Result<T>) -> Option<T> {
        match &attempt {
            Ok(_) => self.clear(&topic),
            Err(error) => {
                let is_full = error.downcast_ref::<std::io::Error>().is_some_and(|cause| {
                    matches!(cause.kind(), std::io::ErrorKind::StorageFull | std::io::ErrorKind::QuotaExceeded)
                });
                let advice = if is_full { ". The disk is full; make room on it." } else { "" };
                let problem = Problem::new(format!("{topic:?}"), format!("{error:#}{advice}"));
                self.0.insert(topic, problem);
            }
        }
        attempt.ok()
    }

    pub fn get(&self, topic: &Topic) -> Option<&Problem> {
        self.0.get(topic)
    }

    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.0.values()
    }
}
