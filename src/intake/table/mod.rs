//! A grid whose header is understood. Readers go through its [`Row`]s by column name.
//!
//! | File | Job |
//! | --- | --- |
//! | `layout` | The kinds of table, and their columns. |
//! | `meaning`, `values` | What a header's words may mean, and whether its values agree. |
//! | `header`, `stand_ins` | Which header stands for which column. |
//! | `finding`, `blocks`, `sheets`, `routes` | Which rows are headers, and which sheet and kind of table is meant. |
//! | `sorting`, `totals` | Which rows are data. |
//! | `row`, `times` | Cells as values. |
//! | `advice`, `doubts`, `findings`, `proposal` | What is said about it. |

mod advice;
mod blocks;
mod contents;
mod doubts;
mod finding;
mod findings;
mod header;
mod layout;
mod meaning;
mod measures;
mod proposal;
mod routes;
mod row;
mod sheets;
mod sorting;
mod stand_ins;
mod times;
mod totals;
mod values;

pub use contents::Table;
pub use doubts::lines_in_words;
pub use layout::Layout;
pub use measures::Role;
pub use proposal::Proposal;
pub use routes::KINDS;
pub use row::Row;

use super::fault::Fault;
use super::grid::{self, Cell, Grid, Kind, Origin};
use super::notation::{DateStyle, NumberStyle, TimeStyle, split_date, split_unit};
use super::vocabulary::{Measure, Unit};
use crate::config::{Config, DecimalMark, Field, is_desk_file};
use advice::Adviser;
use contents::Skipped;
use header::{Column, Header};
use layout::Holds;
use sheets::{Choice, Chooser};

const LONGEST_REMARK: usize = 1000;

impl Table {
    /// Takes the file for whichever of `layouts` its header fits best.
    pub fn read(file: &str, bytes: &[u8], layouts: &[Layout], config: &Config) -> Result<Self, Fault> {
        Self::read_sheet(file, bytes, None, layouts, config)
    }

    pub fn read_sheet(
        file: &str,
        bytes: &[u8],
        sheet: Option<&str>,
        layouts: &[Layout],
        config: &Config,
    ) -> Result<Self, Fault> {
        let for_the_desk = is_desk_file(file).then(|| config.with_dialect(config.dialect().for_the_desk()));
        let config = for_the_desk.as_ref().unwrap_or(config);
        let Choice { grid, header, unread } = choose(file, bytes, sheet, layouts, config)?;
        let object = |header: &Header| {
            let objection = Adviser { grid: &grid, header, config }.objection();
            objection.map_or(Ok(()), |objection| Err(Fault::on_line(file, grid.line(header.row), objection)))
        };
        object(&header)?;
        let most_rows = header.layout.limits().rows;
        if grid.len() > most_rows {
            return Err(Fault::on_line(
                file,
                grid.line(most_rows),
                format!("there are more rows than the limit of {most_rows}"),
            ));
        }
        let headers = blocks::find_blocks(file, &grid, header, config)?;
        headers.iter().try_for_each(object)?;
        let (numbers, times, dates) = styles(&grid, &headers, config);
        let mut table = Self {
            file: file.to_owned(),
            warnings: unread.iter().map(|name| format!("{file}: sheet \"{name}\" is not read")).collect(),
            grid,
            headers,
            rows: Vec::new(),
            skipped: Vec::new(),
            numbers,
            times,
            dates,
            zone: config.timezone(),
            depot: config.depot(),
        };
        table.sort_rows(config);
        if !table.is_copy_of_routes(config) {
            table.warnings.extend(table.doubts(config));
        }
        Ok(table)
    }

    pub fn propose(file: &str, bytes: &[u8], layouts: &[Layout], config: &Config) -> Result<Proposal, Fault> {
        Ok(Proposal::of(&choose(file, bytes, None, layouts, config)?, config))
    }

    /// Whether a file has rows and columns, whatever its headers are.
    pub fn is_in(bytes: &[u8], config: &Config) -> bool {
        let is_table = |grid: &Grid| (0..grid.len()).filter(|&row| grid.filled(row).count() > 1).count() > 1;
        let grids = grid::read("", bytes, &config.input, Layout::Orders.limits(), &|cells| cells.len());
        // What cannot be taken apart is no mere word either.
        grids.map_or(bytes.len() > LONGEST_REMARK, |grids| grids.iter().any(is_table))
    }

    pub fn layout(&self) -> Layout {
        self.headers[0].layout
    }

    /// Whether it is a saved `routes.csv`.
    pub fn is_copy_of_routes(&self, config: &Config) -> bool {
        self.layout() == Layout::Routes && self.headers[0].is_of_a_copy(&self.grid, config)
    }

    /// Empty for a text file.
    pub fn sheet_name(&self) -> &str {
        self.grid.sheet_name()
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().map(|&index| self.row(index))
    }

    /// The rows that stand for the depot itself.
    pub fn depot_rows(&self) -> impl Iterator<Item = Row<'_>> {
        let rows = self.skipped.iter().filter(|(_, what)| matches!(what, Skipped::Depot | Skipped::LikelyDepot));
        rows.map(|&(index, _)| self.row(index))
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, index }
    }

    pub fn has(&self, field: Field) -> bool {
        self.headers.iter().any(|header| header.has(field))
    }

    /// The header and the unit of a count that is given as a weight.
    pub(super) fn in_weight(&self, count: Field) -> Option<(&str, Unit)> {
        let (header, column) = (&self.headers[0], self.headers[0].columns.get(&count)?);
        Some((&header.texts[column.at], column.unit.filter(|unit| unit.measure == Measure::Mass)?))
    }

    /// A refusal of the whole file for want of `fields`.
    pub(super) fn lacking(&self, fields: &[Field], alternative: &str, config: &Config) -> Fault {
        let header = &self.headers[0];
        self.row(header.row).fault(Adviser { grid: &self.grid, header, config }.note_on(fields, alternative))
    }
}

fn choose(file: &str, bytes: &[u8], sheet: Option<&str>, layouts: &[Layout], config: &Config) -> Result<Choice, Fault> {
    let limits =
        layouts.iter().map(|layout| layout.limits()).max_by_key(|limits| limits.rows).expect("there is a layout");
    let familiarity = |cells: &[&str]| {
        layouts.iter().map(|&layout| finding::familiarity(cells, layout, config)).max().unwrap_or_default()
    };
    Chooser { file, layouts, sheet, config }.choose(grid::read(file, bytes, &config.input, limits, &familiarity)?)
}

/// The habits that the file's cells show.
fn styles(grid: &Grid, headers: &[Header], config: &Config) -> (NumberStyle, TimeStyle, DateStyle) {
    let cells = |wanted: fn(&Column) -> bool, has_products: bool| {
        headers.iter().enumerate().flat_map(move |(nth, header)| {
            let rows = header.row + 1..headers.get(nth + 1).map_or(grid.len(), |next| next.first_row);
            let columns = header.columns.values().filter(move |column| wanted(column)).map(|column| column.at);
            let columns = columns.chain(header.named_columns().filter(move |_| has_products));
            columns.flat_map(move |at| rows.clone().map(move |row| grid.cell(row, at)))
        })
    };
    let written = |cell: Cell<'_>| cell.kind == Kind::Text;
    let separator = if let Origin::Text { separator, .. } = grid.origin { Some(separator) } else { None };
    // Semicolons speak for a decimal comma, and coordinates with points were then pasted from a map.
    let is_telling = |text: &&str| separator != Some(';') || !text.contains('.');
    let numbers = NumberStyle::of(
        cells(|column| column.holds.is_numeric(), true)
            .filter(|cell| written(*cell))
            .map(|cell| split_unit(cell.text).0),
        config.input.decimal,
        cells(|column| column.holds == Holds::Degrees, false)
            .filter(|cell| written(*cell))
            .map(|cell| cell.text)
            .filter(is_telling),
        // With commas between the cells, the decimal mark is hardly one too.
        (separator == Some(',')).then_some(DecimalMark::Point),
    );
    let is_time = |column: &Column| {
        matches!(column.holds, Holds::Time | Holds::Windows) && column.unit.is_none_or(|unit| unit.symbol == "h")
    };
    let times = || cells(is_time, false).map(|cell| cell.text);
    let dates = cells(|column| column.holds == Holds::Date, false).map(|cell| cell.text);
    let dates = dates.chain(times().filter_map(|text| Some(split_date(text)?.0)));
    let clock_times = times().filter(|text| split_date(text).is_none());
    (
        numbers,
        TimeStyle::of(clock_times, config.input.times, config.depot().hours),
        DateStyle::of(dates, config.input.date_order),
    )
}
