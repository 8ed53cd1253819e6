//! Which plan of which day a page or file belongs to.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Draft,
    Final,
}

/// Which plan of which day this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PlanVersion {
    pub date: NaiveDate,
    pub status: Status,
    /// Drafts and finals each count from 1.
    pub revision: u32,
}

impl PlanVersion {
    pub(super) fn long_date(self) -> String {
        self.date.format("%a %-d %b %Y").to_string()
    }

    pub fn label(self) -> String {
        match self.status {
            Status::Draft => format!("draft {}", self.revision),
            Status::Final => format!("final, revision {}", self.revision),
        }
    }
}
