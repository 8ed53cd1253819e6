//! The record of which pages of a day are on paper.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;
use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::spool::Spool;
use crate::model::Digest;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Ledger {
    /// The digests of the leaflets sent, by booklet.
    pub cards: BTreeSet<Digest>,
    pub dock: BTreeSet<Digest>,
    /// A job was being sent when the daemon died.
    pub in_doubt: bool,
}

impl Spool {
    pub fn ledger(&self, date: NaiveDate) -> Result<Ledger> {
        Ok(self.load(&self.ledger_path(date))?.unwrap_or_default())
    }

    pub fn store_ledger(&self, date: NaiveDate, ledger: &Ledger) -> Result<()> {
        self.store(&self.ledger_path(date), ledger)
    }

    fn ledger_path(&self, date: NaiveDate) -> PathBuf {
        self.day_folder("state", date).join("printed.json")
    }
}
