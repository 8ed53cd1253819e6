//! A file that only takes vehicles off the road for a day, or puts them back. Like a fleet file, it holds whole or
//! not at all.

use chrono::NaiveDate;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::fault::Fault;
use super::table::{Row, Table};
use crate::config::Field;

/// The spool stores these, so a new field needs a default.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Availability {
    pub line: usize,
    pub date: NaiveDate,
    pub vehicle: String,
    pub is_available: bool,
}

impl Availability {
    pub fn is_about(&self, vehicle: &str) -> bool {
        self.vehicle.to_lowercase() == vehicle.to_lowercase()
    }

    pub fn in_words(&self) -> String {
        format!("{} is {} the road", self.vehicle, if self.is_available { "back on" } else { "off" })
    }
}

/// A row that gives no date is for `undated`.
pub fn read_availability(table: &Table, undated: NaiveDate) -> Result<Vec<Availability>, Fault> {
    let read = |row: Row| {
        row.check()?;
        Ok(Availability {
            line: row.line(),
            date: row.day()?.unwrap_or(undated),
            vehicle: row.required(Field::Vehicle, row.id(Field::Vehicle))?.to_owned(),
            is_available: row.required(Field::Available, row.flag(Field::Available))?,
        })
    };
    let rows: Vec<_> = table.rows().map(read).try_collect::<_, _, Fault>()?;
    if rows.is_empty() { Err(Fault::in_file(&table.file, "lists no vehicle")) } else { Ok(rows) }
}
