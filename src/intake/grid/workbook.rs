//! .xlsx, .xls and .ods, told apart by their bytes and not by their name.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, Sheets, Xlsx};
use itertools::Itertools;

use super::cells::{Cell, Grid, MOST_COLUMNS, Origin};
use crate::intake::fault::Fault;
use crate::model::Seconds;

const MOST_UNPACKED: u64 = 200 << 20;
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub fn read(file: &str, bytes: &[u8], most_rows: usize) -> Result<Vec<Grid>, Fault> {
    // The parser is not ours, and a damaged file must not take the daemon with it.
    let read = std::panic::catch_unwind(|| read_sheets(bytes, most_rows))
        .unwrap_or_else(|_| Err(damaged("its structure is broken")));
    read.map_err(|cause| Fault::in_file(file, cause))
}

fn damaged(detail: impl std::fmt::Display) -> String {
    format!("this workbook is damaged, incomplete or has a password ({detail}); save it again")
}

fn read_sheets(bytes: &[u8], most_rows: usize) -> Result<Vec<Grid>, String> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes)?;
    }
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let mut grids = Vec::new();
    for name in book.sheet_names() {
        let mut sheet =
            SheetBuilder { grid: Grid::new(Origin::Sheet(name.clone()), most_rows), row: 0, cells: Vec::new() };
        if let Sheets::Xlsx(book) = &mut book {
            stream_xlsx(book, &name, &mut sheet)?;
        } else {
            let range = book.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range
                .used_cells()
                .try_for_each(|(row, column, data)| sheet.put(top as usize + row, left as usize + column, data))?;
        }
        sheet.end_row()?;
        grids.extend(Some(sheet.grid).filter(|grid| grid.len() > 0));
    }
    Ok(grids)
}

/// Cell by cell, since one stray cell in a far corner would make a whole range enormous.
fn stream_xlsx(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, sheet: &mut SheetBuilder) -> Result<(), String> {
    let mut cells = match book.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(()),
        cells => cells.map_err(damaged)?,
    };
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        sheet.put(row as usize, column as usize, &cell.get_value().clone().into())?;
    }
    Ok(())
}

/// By unpacking into nothing, as the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = MOST_UNPACKED;
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(damaged)?.take(room + 1);
        let size = std::io::copy(&mut member, &mut std::io::sink()).map_err(damaged)?;
        room = room
            .checked_sub(size)
            .ok_or_else(|| format!("unpacks to more than the limit of {} MB", MOST_UNPACKED >> 20))?;
    }
    Ok(())
}

struct SheetBuilder {
    grid: Grid,
    row: usize,
    cells: Vec<(String, bool)>,
}

impl SheetBuilder {
    fn put(&mut self, row: usize, column: usize, data: &Data) -> Result<(), String> {
        if *data == Data::Empty {
            return Ok(());
        }
        if row != self.row {
            self.end_row()?;
            self.row = row;
        }
        let column = column.min(MOST_COLUMNS);
        self.cells.resize(self.cells.len().max(column + 1), Default::default());
        self.cells[column] = spell(data);
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), String> {
        let cells = self.cells.iter().map(|(text, typed)| Cell { text, typed: *typed });
        self.grid.push_row(self.row + 1, cells).map_err(|cause| format!("in row {}, {cause}", self.row + 1))?;
        self.cells.clear();
        Ok(())
    }
}

/// A cell's text, and whether it was a number, date or time.
fn spell(data: &Data) -> (String, bool) {
    let clock = |days: f64| Seconds((days * 86_400.0).round() as i64).clock();
    match data {
        // Excel keeps fifteen digits; any beyond are noise from its arithmetic.
        Data::Float(number) => (format!("{number:.14e}").parse().unwrap_or(*number).to_string(), true),
        Data::Int(number) => (number.to_string(), true),
        Data::DateTime(moment) if moment.as_f64() < 2.0 => (clock(moment.as_f64()), true),
        Data::DateTime(moment) => (
            moment.as_datetime().map_or_else(|| "#DATE".to_owned(), |at| at.to_string().replace(" 00:00:00", "")),
            true,
        ),
        Data::DateTimeIso(text) => (text.replace('T', " ").replace(" 00:00:00", ""), true),
        Data::DurationIso(text) => (text.trim_start_matches("PT").split_terminator(['H', 'M', 'S']).join(":"), true),
        other => (other.to_string(), false),
    }
}
