//! The desk's changes that no plan shows yet. A second change to the same thing would be made to a plan that is
//! about to be replaced, so it has to wait.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use chrono::NaiveDate;
use serde::Serialize;

use crate::daemon::DaemonView;

/// In case someone has taken the file out of the inbox.
const LONGEST: Duration = Duration::from_secs(120);

/// What a change is about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Subject {
    Vehicle(String),
    Order(String),
    File(String),
}

#[derive(Clone, Serialize)]
pub struct Change {
    pub date: NaiveDate,
    pub file: String,
    pub subjects: Vec<Subject>,
    #[serde(skip)]
    pub made: Instant,
}

#[derive(Clone, Default, Serialize)]
pub struct Pending(Vec<Change>);

impl Pending {
    pub fn forget_planned(&mut self, view: &DaemonView) {
        self.0.retain(|change| change.made.elapsed() < LONGEST && !view.has_dealt_with(change.date, &change.file));
    }

    /// On any day.
    pub fn has_order(&self, number: &str) -> bool {
        self.0.iter().any(|change| change.subjects.contains(&Subject::Order(number.to_owned())))
    }

    pub fn ensure_free(&self, date: NaiveDate, subjects: &[Subject]) -> Result<()> {
        let mut taken = self.0.iter().filter(|change| change.date == date).flat_map(|it| &it.subjects);
        let Some(Subject::Vehicle(name) | Subject::Order(name) | Subject::File(name)) =
            taken.find(|subject| subjects.contains(subject))
        else {
            return Ok(());
        };
        bail!("Another change to {name} is on its way. Look at the new plan, and then try again.")
    }

    pub fn add(&mut self, change: Change) {
        self.0.push(change);
    }
}
