//! What is wrong just now. Each problem is logged once, however often it recurs, and stays in the status until it is gone.

use std::collections::BTreeMap;

use anyhow::Result;
use chrono::NaiveDate;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Config,
    DepotFiles,
    Inbox,
    Spool,
    Day(NaiveDate),
    /// A file in `rejected/`.
    Rejected(String),
    Status,
    History,
    /// A line-haul or shuttle file.
    Job(String),
}

#[derive(Default)]
pub struct Problems(BTreeMap<Topic, String>);

impl Problems {
    pub fn raise(&mut self, topic: Topic, message: String) {
        if self.0.get(&topic) != Some(&message) {
            log::log!(
                if matches!(topic, Topic::Rejected(_)) { log::Level::Warn } else { log::Level::Error },
                "{message}"
            );
            self.0.insert(topic, message);
        }
    }

    pub fn clear(&mut self, topic: &Topic) {
        self.0.remove(topic);
    }

    /// Raises or clears `topic`, by how an attempt went.
    pub fn watch<T>(&mut self, topic: Topic, attempt: Result<T>) -> Option<T> {
        match &attempt {
            Ok(_) => self.clear(&topic),
            Err(error) => self.raise(topic, format!("{error:#}")),
        }
        attempt.ok()
    }

    pub fn get(&self, topic: &Topic) -> Option<&String> {
        self.0.get(topic)
    }

    pub fn retain(&mut self, keep: impl Fn(&Topic) -> bool) {
        self.0.retain(|topic, _| keep(topic));
    }

    pub fn messages(&self) -> impl Iterator<Item = &String> {
        self.0.values()
    }
}
