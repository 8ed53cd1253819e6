//! What replays of finished days came to: one line of JSON for each day.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::features::Features;
use crate::model::Money;

const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    pub cost: Money,
    /// Delivered and collected.
    pub unplanned_units: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrialDay {
    format: u32,
    pub date: NaiveDate,
    pub features: Features,
    /// By candidate, each given the same budget.
    pub scores: BTreeMap<String, Score>,
}

impl TrialDay {
    pub fn new(date: NaiveDate, features: Features, scores: BTreeMap<String, Score>) -> Self {
        Self { format: FORMAT, date, features, scores }
    }
}

/// The oldest first.
#[derive(Debug, Default)]
pub struct History(pub Vec<TrialDay>);

impl History {
    /// Empty if there is no such file.
    pub fn read(path: &Path) -> Result<Self> {
        let text = if path.exists() { std::fs::read_to_string(path) } else { Ok(String::new()) };
        let text = text.with_context(|| format!("cannot read {}", path.display()))?;
        let trial_day = |line: &str| {
            let trial_day: TrialDay = serde_json::from_str(line)?;
            ensure!(trial_day.format <= FORMAT, "format {} is from a later release", trial_day.format);
            Ok(trial_day)
        };
        let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let lessons =
            lines.map(|(line, number)| trial_day(line).with_context(|| format!("{}, line {number}", path.display())));
        lessons.collect::<Result<_>>().map(Self)
    }

    pub fn text(&self) -> Result<String> {
        self.0.iter().map(|trial_day| Ok(serde_json::to_string(trial_day)? + "\n")).collect()
    }
}
