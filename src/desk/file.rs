//! The files that the desk drops. Each is one that a dispatcher could have written.

use std::hash::{BuildHasher, RandomState};

use anyhow::Result;
use chrono::NaiveDate;
use itertools::Itertools;

use crate::config::{Field, desk_file_name, is_desk_file};
use crate::model::Place;
use crate::planner::EditRow;

const LONGEST_TITLE: usize = 44;

/// Cells by their column. A blank one may be left out.
pub type Row = Vec<(Field, String)>;

pub struct DeskFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl DeskFile {
    /// One whose name says it all, such as `finalize`.
    pub fn command(word: &str, date: NaiveDate, text: &str) -> Self {
        Self { name: unique_name(&format!("{word}-{date}"), "txt"), bytes: text.into() }
    }

    /// The date is in each row, as one in the name may be set not to count.
    pub fn for_day(title: &str, date: NaiveDate, mut rows: Vec<Row>) -> Result<Self> {
        rows.iter_mut().for_each(|row| row.push((Field::Date, date.to_string())));
        Self::table(title, &rows)
    }

    pub fn edits(title: &str, date: NaiveDate, rows: &[EditRow]) -> Result<Self> {
        Self::for_day(title, date, rows.iter().map(cells_of_edit).collect())
    }

    /// `title` tells a person what it does, and begins its name.
    pub fn table(title: &str, rows: &[Row]) -> Result<Self> {
        let columns = rows.iter().flatten().map(|&(field, _)| field).unique().collect_vec();
        let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
        writer.write_record(columns.iter().map(|field| field.name()))?;
        for row in rows {
            let cell = |field: &Field| row.iter().find(|(own, _)| own == field).map(|(_, text)| guarded(text));
            writer.write_record(columns.iter().map(|field| cell(field).unwrap_or_default()))?;
        }
        Ok(Self { name: unique_name(title, "csv"), bytes: writer.into_inner()? })
    }
}

pub fn cells_of_place(place: Place) -> Row {
    let fields = crate::intake::place_fields(place);
    fields.into_iter().zip(place.pair()).map(|(field, value)| (field, format!("{value:.6}"))).collect()
}

fn cells_of_edit(EditRow { order, lock, share, is_forced }: &EditRow) -> Row {
    let mut cells = vec![(Field::Order, order.clone())];
    cells.push((Field::Vehicle, lock.iter().map(|lock| &lock.vehicle).join("")));
    cells.extend(lock.iter().flat_map(|lock| lock.trip).map(|trip| (Field::Trip, trip.to_string())));
    cells.extend(lock.iter().flat_map(|lock| lock.turn).map(|turn| (Field::Stop, turn.to_string())));
    cells.extend(share.map(|share| (Field::PartDeliver, share.deliver.to_string())));
    cells.extend(share.map(|share| (Field::PartCollect, share.collect.to_string())));
    cells.extend(is_forced.then(|| (Field::Force, "yes".to_owned())));
    cells
}

/// Without what the desk adds to the names of its own files.
pub fn title_of(name: &str) -> &str {
    name.split('.').next().filter(|_| is_desk_file(name)).unwrap_or(name)
}

fn unique_name(title: &str, extension: &str) -> String {
    let harmless = |c: char| if c.is_alphanumeric() || "- ".contains(c) { c } else { '_' };
    let stem: String = title.chars().take(LONGEST_TITLE).map(harmless).collect();
    // Each `RandomState` has other keys.
    desk_file_name(&stem, RandomState::new().hash_one(title) as u32, extension)
}

/// Text that a spreadsheet would take for a formula is written as `="text"`, which it and drayman both read as text.
fn guarded(text: &str) -> String {
    let text = text.trim();
    let is_formula = text.starts_with(['=', '+', '-', '@']) && !text.parse::<f64>().is_ok_and(f64::is_finite);
    if is_formula { format!("=\"{}\"", text.replace('"', "\"\"")) } else { text.to_owned() }
}
