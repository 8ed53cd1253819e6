//! What the daemon says of itself: `STATUS.txt`, `drayman status`, and one line for systemd.

use std::fmt::Write;

use anyhow::Result;
use chrono::{DateTime, FixedOffset, NaiveDate};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::daemon::agenda::calendar::Moment;
use crate::daemon::live_status;
use crate::daemon::store::disk::Operation;
use crate::daemon::store::spool::Spool;
use crate::model::{Seconds, counted};

const STORED: &str = "status.json";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub running: bool,
    pub days: Vec<DayReport>,
    /// What needs someone's attention.
    pub problems: Vec<String>,
    /// The last file taken in, in words.
    #[serde(default)]
    pub last_file: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DayReport {
    pub date: NaiveDate,
    /// `waiting`, `draft` or `final`.
    pub state: String,
    pub revision: u32,
    pub searching: bool,
    pub orders: usize,
    pub unplanned: usize,
    pub cost: Option<f64>,
    /// Legs driven that no matrix, server or map gave, where the config names one.
    #[serde(default)]
    pub estimated_legs: usize,
    pub deadline: DateTime<FixedOffset>,
    /// Filled in when the report is read. Negative once the deadline has passed.
    pub seconds_to_deadline: Option<i64>,
    pub printing: String,
}

impl Report {
    /// As the daemon says, or else last stored it, brought up to `now`.
    pub fn read(spool: &Spool, now: Moment) -> Result<Self> {
        let live = live_status::ask(spool).and_then(|json| serde_json::from_slice(&json).ok());
        let mut report: Self =
            live.map_or_else(|| spool.load(&spool.state(STORED)), |live| Ok(Some(live)))?.unwrap_or_default();
        report.running = spool.is_served();
        let waiting = spool.waiting_files().len();
        if !report.running && waiting > 0 {
            report
                .problems
                .insert(0, format!("the inbox has {}, and nobody reads it. Start drayman.", counted(waiting, "file")));
        }
        for day in &mut report.days {
            day.seconds_to_deadline = Some((day.deadline.to_utc() - now).num_seconds());
            day.searching &= report.running;
        }
        Ok(report)
    }

    pub fn write(&self, spool: &Spool, at: impl std::fmt::Display) -> Result<()> {
        let text = format!("\u{feff}{}\nThis file is rewritten when anything changes, last at {at}.\n", self.text());
        let (path, text) = (spool.root.join("STATUS.txt"), text.replace('\n', "\r\n"));
        let written = spool.disk.put_file(&path, text.as_bytes()).inspect_err(|_| {
            // On a full disk, the old file's own room may do. It must not go on looking healthy.
            let _ = spool.disk.perform(&path, Operation::Overwrite(text.as_bytes()));
        });
        written.and(spool.store(&spool.state(STORED), self))
    }

    pub fn text(&self) -> String {
        let mut text = format!("drayman is {}.\n", if self.running { "running" } else { "NOT running" });
        for problem in &self.problems {
            let _ = write!(text, "\nPROBLEM: {problem}\n");
        }
        for day in &self.days {
            let left = match day.seconds_to_deadline {
                Some(seconds @ 0..) => format!(", in {}", Seconds(seconds).in_words()),
                Some(_) => ", passed".to_owned(),
                None => String::new(),
            };
            let cost = day.cost.map(|cost| format!("  cost      {cost:.2}\n")).unwrap_or_default();
            let roads = match day.estimated_legs {
                0 => String::new(),
                legs => format!("  roads     {legs} of the legs are only estimated; report.html says why\n"),
            };
            let _ = write!(
                text,
                "\n{}: {}\n  orders    {}, of which {} unplanned\n{cost}{roads}  deadline  {}{left}\n  printing  {}\n",
                day.date.format("%A %Y-%m-%d"),
                day.state_in_words(),
                day.orders,
                day.unplanned,
                day.deadline.format("%a %H:%M"),
                day.printing,
            );
        }
        if let Some(file) = &self.last_file {
            let _ = write!(text, "\nLast taken in: {file}.\n");
        }
        text
    }

    pub fn one_line(&self) -> String {
        let days = self.days.iter().map(|day| format!("{}: {}, {} orders", day.date, day.state_in_words(), day.orders));
        days.chain(self.problems.first().map(|problem| format!("problem: {problem}"))).join("; ").replace('\n', " ")
    }
}

impl DayReport {
    fn state_in_words(&self) -> String {
        let state = match self.revision {
            0 => "no plan yet".to_owned(),
            revision => format!("{} {revision}", self.state),
        };
        if self.searching { format!("{state}, searching") } else { state }
    }
}
