//! The depot's own legs: one to a row, or in square tables.

use std::collections::HashMap;

use itertools::Itertools;

use super::fault::Fault;
use super::grid::{self, Cell, Grid, Kind, Limits, Origin};
use super::notation::{NumberStyle, length_of_time, plain_number};
use super::table::Table;
use super::vocabulary::{Measure, Unit, words_of};
use crate::config::{Config, DecimalMark, Field};
use crate::model::{MAIN_DEPOT, Metres, Seconds};
use crate::travel::{Leg, Matrix};

const SQUARE: Limits = Limits { rows: 1601, columns: 1601 };
/// No leg is longer, in km or in minutes.
const LONGEST: f64 = 1e6;

/// A table with the same ids along both edges, from the row's to the column's.
pub struct Square {
    ids: Vec<String>,
    /// Row by row, in km or minutes. A blank cell has none.
    figures: Vec<Option<f64>>,
    pub warnings: Vec<String>,
}

/// The customer that stands for the depot may go by either name.
fn site<'a>(name: &'a str, config: &Config) -> &'a str {
    let is_depot =
        [MAIN_DEPOT].into_iter().chain(config.input.depot_row.as_deref()).any(|own| name.eq_ignore_ascii_case(own));
    if is_depot { MAIN_DEPOT } else { name }
}

pub fn read_matrix(table: &Table, config: &Config) -> Result<Matrix, Fault> {
    let mut matrix = Matrix::default();
    for row in table.rows() {
        row.check()?;
        let end = |field| row.required(field, row.id(field)).map(|name| site(name, config));
        let amount = |field| row.required(field, row.amount(field));
        let (from, to) = (end(Field::From)?, end(Field::To)?);
        let leg =
            Leg { distance: Metres::from_km(amount(Field::Km)?), time: Seconds::from_minutes(amount(Field::Minutes)?) };
        let earlier = match row.id(Field::Type)? {
            Some(type_name) => matrix.insert_for(type_name, from, to, leg),
            None => matrix.insert(from, to, leg),
        };
        if earlier.is_some_and(|earlier| earlier != leg) {
            return Err(row.fault(format!("an earlier line gives other figures from {from} to {to}")));
        }
    }
    Ok(matrix)
}

/// Adds the legs that `matrix` lacks. Without minutes, a leg is driven at the estimate's speed.
pub fn add_squares(matrix: &mut Matrix, km: Option<&Square>, minutes: Option<&Square>, speed_kmh: f64) {
    let positions: HashMap<&str, usize> =
        minutes.iter().flat_map(|square| square.ids.iter().map(String::as_str).zip(0..)).collect();
    let timed = |from: &str, to: &str| minutes?.figures[positions.get(from)? * positions.len() + positions.get(to)?];
    for (from, to, km) in km.into_iter().flat_map(Square::legs) {
        let time = Seconds::from_minutes(timed(from, to).unwrap_or(km / speed_kmh * 60.0));
        matrix.fill(from, to, Some(Metres::from_km(km)), time);
    }
    for (from, to, minutes) in minutes.into_iter().flat_map(Square::legs) {
        matrix.fill(from, to, None, Seconds::from_minutes(minutes));
    }
}

impl Square {
    /// `measure` says whether it has km or minutes. Its corner, or a title, may name another unit.
    pub fn read(file: &str, bytes: &[u8], measure: Measure, config: &Config) -> Result<Self, Fault> {
        let grids = grid::read(file, bytes, &config.input, SQUARE, &|_| 0)?;
        let grid = choose_sheet(&grids, measure).map_err(|cause| Fault::in_file(file, cause))?;
        let top = (0..grid.len()).find(|&row| grid.filled(row).count() > 1).unwrap_or_default();
        let fail = |row: usize, cause: String| Fault::on_line(file, grid.line(row), cause);
        // R leaves out the corner.
        let shift = usize::from(top + 1 < grid.len() && grid.cells(top).len() + 1 == grid.cells(top + 1).len());
        let heads =
            grid.filled(top).map(|(at, id)| (at + shift, site(id, config))).filter(|&(at, _)| at > 0).collect_vec();
        let positions: HashMap<&str, usize> = heads.iter().map(|&(_, id)| id).zip(0..).collect();
        if let Some(id) = heads.iter().map(|&(_, id)| id).duplicates().next() {
            return Err(fail(top, format!("has \"{id}\" twice; a square table has an id above each column")));
        }
        let titles = (0..top).flat_map(|row| grid.filled(row)).map(|(_, text)| text);
        let size = titles
            .chain([grid.cell(top, 0).text])
            .filter_map(|text| unit_in(text, measure))
            .last()
            .map_or(1.0, |unit| unit.size);
        let numbers = number_style(grid, top, config);
        let (mut figures, mut lines) = (vec![None; heads.len() * heads.len()], HashMap::new());
        for row in top + 1..grid.len() {
            let id = site(grid.cell(row, 0).text, config);
            let from = positions
                .get(id)
                .ok_or_else(|| fail(row, format!("\"{id}\" is not among the ids on line {}", grid.line(top))))?;
            if let Some(line) = lines.insert(id, grid.line(row)) {
                return Err(fail(row, format!("\"{id}\" is on line {line} already")));
            } else if grid.filled(row).any(|(at, _)| at > heads[heads.len() - 1].0) {
                return Err(fail(row, format!("has more cells than there are ids on line {}", grid.line(top))));
            }
            for (to, &(at, head)) in heads.iter().enumerate().filter(|(to, _)| to != from) {
                let cell = grid.cell(row, at);
                let in_column =
                    |cause| Fault { column: Some(head.to_owned()), ..fail(row, format!("\"{}\" {cause}", cell.text)) };
                figures[from * heads.len() + to] = figure(cell, numbers, measure, size).map_err(in_column)?;
            }
        }
        if let Some((_, id)) = heads.iter().find(|(_, id)| !lines.contains_key(id)) {
            return Err(fail(top, format!("\"{id}\" has a column but no row")));
        }
        let mut square =
            Self { ids: heads.iter().map(|&(_, id)| id.to_owned()).collect(), figures, warnings: Vec::new() };
        square.warnings = square.doubts(measure).into_iter().map(|cause| format!("{file}: {cause}")).collect();
        Ok(square)
    }

    pub fn places(&self) -> usize {
        self.ids.len()
    }

    fn legs(&self) -> impl Iterator<Item = (&str, &str, f64)> {
        let ends = self.ids.iter().cartesian_product(&self.ids);
        ends.zip(&self.figures).filter_map(|((from, to), figure)| Some((from.as_str(), to.as_str(), (*figure)?)))
    }

    fn doubts(&self, measure: Measure) -> Vec<String> {
        let (unit, smaller, most) =
            if measure == Measure::Length { ("km", "metres", 1000.0) } else { ("minutes", "seconds", 400.0) };
        let mut doubts = Vec::new();
        if 2 * self.legs().filter(|leg| leg.2 > most).count() > self.legs().count() {
            doubts.push(format!(
                "most legs are over {most} {unit}; if the table is in {smaller}, write that word in its corner"
            ));
        }
        if !self.ids.iter().any(|id| id == MAIN_DEPOT) {
            doubts.push(format!("has no \"{MAIN_DEPOT}\"; if the depot has another id, set depot_row under [input]"));
        }
        doubts
    }
}

fn unit_in(text: &str, measure: Measure) -> Option<Unit> {
    // One letter among other words is more likely an initial.
    let words = words_of(text);
    words
        .iter()
        .filter(|word| word.len() > 1 || words.len() < 3)
        .filter_map(|word| Unit::named(word))
        .find(|unit| unit.measure == measure)
}

/// The only one, or the one whose name or corner has a unit of this measure.
fn choose_sheet(grids: &[Grid], measure: Measure) -> Result<&Grid, String> {
    let shown = grids.iter().filter(|grid| !matches!(grid.origin, Origin::Sheet { is_hidden: true, .. })).collect_vec();
    let is_named = |grid: &&&Grid| {
        shown.len() == 1
            || (grid.len() > 0
                && [grid.sheet_name(), grid.cell(0, 0).text].iter().any(|text| unit_in(text, measure).is_some()))
    };
    let grid =
        shown.iter().filter(is_named).exactly_one().map_err(|_| "needs one sheet, or sheets named km and minutes")?;
    match &grid.fault {
        Some(fault) => Err(format!("on sheet \"{}\", {fault}", grid.sheet_name())),
        None if grid.len() < 2 => Err("is empty".to_owned()),
        None => Ok(grid),
    }
}

fn number_style(grid: &Grid, top: usize, config: &Config) -> NumberStyle {
    let cells = (top + 1..grid.len()).flat_map(|row| grid.cells(row).skip(1));
    let fallback = matches!(grid.origin, Origin::Text { separator: ',', .. }).then_some(DecimalMark::Point);
    NumberStyle::of(
        cells.filter(|cell| cell.kind == Kind::Text).map(|cell| cell.text),
        config.input.decimal,
        [].into_iter(),
        fallback,
    )
}

fn figure(cell: Cell, numbers: NumberStyle, measure: Measure, size: f64) -> Result<Option<f64>, String> {
    let on_the_clock =
        Some(cell.text).filter(|text| measure == Measure::Time && text.contains(':')).and_then(length_of_time);
    let figure = match (on_the_clock, cell.kind) {
        _ if matches!(cell.text, "" | "-") => return Ok(None),
        (Some(length), _) => length.minutes(),
        (_, Kind::Uncalculated) => {
            return Err("is a formula with no saved value; open the workbook in Excel, and save it".to_owned());
        }
        (_, Kind::Typed) => plain_number(cell.text)? * size,
        (_, Kind::Text) => numbers.read(cell.text)? * size,
    };
    if (0.0..=LONGEST).contains(&figure) { Ok(Some(figure)) } else { Err("is negative or too large".to_owned()) }
}
