//! The rows of a routes file. A bad row costs only itself.

use chrono::NaiveDate;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::config::{Config, Field};
use crate::intake::fault::Fault;
use crate::intake::table::{KINDS, Row, Table};
use crate::model::{Digest, Lock, Origin, Quantity, Share};

/// The spool stores these, so a new field needs a default.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RoutesFile {
    pub name: String,
    /// From its `date` column.
    pub date: Option<NaiveDate>,
    pub is_copy: bool,
    pub rows: Vec<RouteRow>,
    /// Why some rows cannot be read.
    pub faults: Vec<String>,
    /// What someone should look at.
    pub doubts: Vec<String>,
    pub warnings: Vec<String>,
    /// The refused changes of earlier copies that this one corrects, by [`crate::model::Edit::nth_file`] and order.
    pub takes_back: Vec<(usize, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RouteRow {
    pub line: usize,
    /// If blank, the row is for all orders of `customer`.
    pub order: String,
    pub customer: String,
    /// `None` for a blank vehicle.
    pub lock: Option<Lock>,
    pub share: Option<Share>,
    pub is_forced: bool,
    pub origin: Origin,
    /// Its orders as they were when the file came. If there were any, it is no slip when they are cancelled later.
    pub known_as: Vec<Digest>,
    #[serde(skip)]
    pub as_planned: String,
}

impl RouteRow {
    pub fn was_known(&self) -> bool {
        !self.known_as.is_empty()
    }

    pub fn subject(&self) -> String {
        if self.order.is_empty() { format!("order of {}", self.customer) } else { format!("order {}", self.order) }
    }
}

pub fn read_routes(table: &Table, config: &Config) -> Result<RoutesFile, Fault> {
    let is_copy = table.is_copy_of_routes(config);
    let is_no_stop = |row: Row| KINDS[1..].iter().any(|kind| kind.eq_ignore_ascii_case(row.text(Field::Kind)));
    let stops = table.rows().filter(|&row| !(is_copy && is_no_stop(row) && !row.has(Field::Order))).collect_vec();
    let (rows, faults): (Vec<_>, Vec<Fault>) = stops.iter().map(|&row| read_row(row, is_copy)).partition_result();
    let mut dated = stops.iter().filter_map(|&row| Some((row, row.day().ok()??)));
    let date = dated.next().map(|(_, date)| date);
    if let Some((row, _)) = dated.find(|&(_, other)| Some(other) != date) {
        return Err(row.fault_in(Field::Date, "is a second date; a routes file is for one day"));
    }
    let faults = faults.iter().map(Fault::to_string).collect();
    Ok(RoutesFile {
        name: table.file.clone(),
        date,
        is_copy,
        rows,
        faults,
        doubts: Vec::new(),
        warnings: table.warnings.clone(),
        takes_back: Vec::new(),
    })
}

fn read_row(row: Row, is_copy: bool) -> Result<RouteRow, Fault> {
    row.check()?;
    row.day()?;
    let name = |field| Ok::<_, Fault>(unguarded(row.id(field)?.unwrap_or_default()).to_owned());
    let (order, vehicle) = (name(Field::Order)?, name(Field::Vehicle)?);
    let customer = if order.is_empty() || !is_copy { name(Field::Customer)? } else { String::new() };
    if order.is_empty() && customer.is_empty() {
        return Err(row.fault("names no order and no customer"));
    }
    let (trip, turn) = (row.trip()?, row.turn()?);
    // Only a split order needs these, and any other should not be refused for them.
    let amount = |field| row.amount(field).ok().flatten().map(Quantity::from_units);
    let part = |field| Ok::<_, Fault>(row.amount(field)?.map(Quantity::from_units));
    let deliver = part(Field::PartDeliver)?.or(amount(Field::Demand));
    let share = match [deliver, part(Field::PartCollect)?.or(amount(Field::Empties))] {
        [None, None] => None,
        [deliver, collect] => {
            Some(Share { deliver: deliver.unwrap_or_default(), collect: collect.unwrap_or_default() })
        }
    };
    Ok(RouteRow {
        line: row.line(),
        order,
        customer,
        lock: (!vehicle.is_empty()).then_some(Lock { vehicle, trip, turn }),
        share,
        is_forced: row.flag(Field::Force)?.unwrap_or_default(),
        origin: if is_copy { Origin::Copied } else { Origin::Written },
        known_as: Vec::new(),
        as_planned: unguarded(row.text(Field::AsPlanned)).to_owned(),
    })
}

/// Without the apostrophe that keeps a spreadsheet from taking our text for a formula.
fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(text)
}
