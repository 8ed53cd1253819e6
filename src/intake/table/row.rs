//! One row's cells as values. A blank cell is `None`; a bad one is a [`Fault`] that quotes it.

use std::ops::RangeInclusive;

use chrono::NaiveDate;

use super::contents::Table;
use crate::config::Field;
use crate::intake::fault::Fault;
use crate::intake::grid::{Cell, Origin};
use crate::intake::notation::{Parsed, plain_number, yes_or_no};
use crate::model::{Seconds, Window};

/// Above any real quantity, weight or price, and small enough that sums of them cannot overflow.
const LARGEST: f64 = 1e9;
/// What exports write for "nothing".
const BLANKS: [&str; 4] = ["-", "\u{2013}", "NULL", "null"];

#[derive(Clone, Copy)]
pub struct Row<'t> {
    pub(super) table: &'t Table,
    pub(in crate::intake) index: usize,
}

type Read<T> = Result<Option<T>, Fault>;

impl<'t> Row<'t> {
    pub fn line(self) -> usize {
        self.table.grid.line(self.index)
    }

    fn cell(self, field: Field) -> Cell<'t> {
        let cell = self.table.header.positions.get(&field).map(|&at| self.table.grid.cell(self.index, at));
        cell.filter(|cell| !BLANKS.contains(&cell.text)).unwrap_or_default()
    }

    /// Empty if the cell is blank or the column absent.
    pub fn text(self, field: Field) -> &'t str {
        self.cell(field).text
    }

    pub fn has(self, field: Field) -> bool {
        !self.text(field).is_empty()
    }

    pub fn texts(self) -> Vec<&'t str> {
        self.table.grid.texts(self.index)
    }

    pub fn fault(self, cause: impl Into<String>) -> Fault {
        Fault::on_line(&self.table.file, self.line(), cause)
    }

    /// `cause` follows the cell's text, or stands alone if there is none.
    pub fn fault_in(self, field: Field, cause: impl std::fmt::Display) -> Fault {
        let header = self.table.header.positions.get(&field).map_or(field.name(), |&at| &self.table.header.texts[at]);
        let shown: String = self.text(field).chars().take(60).collect();
        let cause = if shown.is_empty() { cause.to_string() } else { format!("\"{shown}\" {cause}") };
        Fault { column: Some(header.to_owned()), ..self.fault(cause) }
    }

    /// A separator too many shifts every cell after it into the wrong column.
    pub fn check_width(self) -> Result<(), Fault> {
        let (grid, width) = (&self.table.grid, self.table.header.texts.len());
        let length = |row| grid.cells(row).len();
        let spills = grid.cells(self.index).skip(width).any(|cell| !cell.text.is_empty());
        // Some exports end every row with a separator, but not the header.
        let stands_out = length(self.index) > width && self.table.rows.iter().take(3).any(|&row| length(row) <= width);
        match grid.origin {
            Origin::Text { separator, .. } if spills || stands_out => Err(self.fault(format!(
                "has {} cells, but the header has {width}; a cell that contains {separator:?} needs quotes",
                length(self.index)
            ))),
            _ => Ok(()),
        }
    }

    fn parse<T>(self, field: Field, parse: impl FnOnce(Cell) -> Parsed<T>) -> Read<T> {
        self.has(field).then(|| parse(self.cell(field)).map_err(|cause| self.fault_in(field, cause))).transpose()
    }

    pub fn required<T>(self, field: Field, value: Read<T>) -> Result<T, Fault> {
        value?.ok_or_else(|| self.fault_in(field, "is blank"))
    }

    /// A name that identifies something.
    pub fn id(self, field: Field) -> Read<&'t str> {
        self.parse(field, |Cell { text, .. }| {
            let is_rounded = text
                .split_once("E+")
                .is_some_and(|(digits, _)| digits.contains(['.', ',']) && plain_number(text).is_ok());
            if is_rounded {
                Err("is a long number that Excel has cut short; format the column as text".to_owned())
            } else if ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"].contains(&text) {
                Err("is a spreadsheet error".to_owned())
            } else {
                Ok(self.text(field))
            }
        })
    }

    pub fn number(self, field: Field) -> Read<f64> {
        self.parse(field, |cell| {
            let number = if cell.typed { plain_number(cell.text) } else { self.table.numbers.read(cell.text) }?;
            if number.abs() > LARGEST { Err("is too large".to_owned()) } else { Ok(number) }
        })
    }

    fn number_that(self, field: Field, holds: impl Fn(f64) -> bool, otherwise: &str) -> Read<f64> {
        self.number(field)?
            .map(|number| if holds(number) { Ok(number) } else { Err(self.fault_in(field, otherwise)) })
            .transpose()
    }

    /// Zero or more.
    pub fn amount(self, field: Field) -> Read<f64> {
        self.number_that(field, |number| number >= 0.0, "is negative")
    }

    pub fn positive(self, field: Field) -> Read<f64> {
        self.number_that(field, |number| number >= 0.001, "must be more than 0")
    }

    pub fn whole(self, field: Field, range: RangeInclusive<i32>) -> Read<i32> {
        let otherwise = format!("is not a whole number from {} to {}", range.start(), range.end());
        let number =
            self.number_that(field, |number| number.fract() == 0.0 && range.contains(&(number as i32)), &otherwise)?;
        Ok(number.map(|number| number as i32))
    }

    /// `9.5` or `9:30`.
    pub fn hours(self, field: Field) -> Read<Seconds> {
        match Seconds::from_clock(self.text(field)) {
            Some(length) => Ok(Some(length)),
            None => Ok(self.amount(field)?.map(Seconds::from_hours)),
        }
    }

    pub fn degrees(self, field: Field) -> Read<f64> {
        self.parse(field, |cell| plain_number(cell.text.trim_end_matches('°')))
    }

    pub fn time(self, field: Field) -> Read<Seconds> {
        self.parse(field, |cell| self.table.times.read(cell.text))
    }

    pub fn windows(self, field: Field) -> Read<Vec<Window>> {
        self.parse(field, |cell| self.table.times.read_windows(cell.text))
    }

    pub fn window(self, field: Field) -> Read<Window> {
        self.parse(field, |cell| match self.table.times.read_windows(cell.text)?[..] {
            [window] => Ok(window),
            _ => Err("may hold only one window".to_owned()),
        })
    }

    pub fn date(self, field: Field) -> Read<NaiveDate> {
        self.parse(field, |cell| self.table.dates.read(cell.text))
    }

    pub fn flag(self, field: Field) -> Read<bool> {
        self.parse(field, |cell| yes_or_no(cell.text))
    }
}
