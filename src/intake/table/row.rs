//! One row's cells as values. A blank cell is `None`; a bad one is a [`Fault`] that quotes it.

use std::ops::RangeInclusive;

use super::contents::Table;
use super::header::{Column, Header, is_cancelling};
use super::layout::Holds;
use super::meaning::Claim;
use super::measures::{MeasureColumn, Role};
use crate::config::{Field, TimeNotation, is_desk_file};
use crate::intake::fault::Fault;
use crate::intake::grid::{Cell, Kind, Origin};
use crate::intake::notation::{Parsed, degrees, length_of_time, pair_of_degrees, plain_number, split_unit, yes_or_no};
use crate::intake::vocabulary::{Measure, Unit, Word};
use crate::model::{Quantity, Round, Seconds, Sequence, Turn};

/// Above any real quantity, weight or price, and small enough that sums of them cannot overflow.
const LARGEST: f64 = 1e9;
const LAST_TRIP: i32 = 9999;
/// What exports write for "nothing".
const BLANKS: [&str; 4] = ["-", "\u{2013}", "NULL", "null"];
const ERRORS: [&str; 17] = [
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#NAME?",
    "#DIV/0!",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    "#CALC!",
    "#NV",
    "#BEZUG!",
    "#WERT!",
    "#N/D",
    "#N/B",
    "#VALEUR!",
    "#¡REF!",
    "#¡VALOR!",
];
/// A stop or a break of `4:00` or more was more likely meant as minutes and seconds.
const LONGEST_ON_THE_CLOCK: Seconds = Seconds(4 * 3600);

#[derive(Clone, Copy)]
pub struct Row<'t> {
    pub(super) table: &'t Table,
    pub(in crate::intake) index: usize,
}

pub type Read<T> = Result<Option<T>, Fault>;

pub(super) fn is_error(text: &str) -> bool {
    text.starts_with('#') && ERRORS.contains(&text)
}

impl<'t> Row<'t> {
    pub fn line(self) -> usize {
        self.table.grid.line(self.index)
    }

    pub(super) fn header(self) -> &'t Header {
        self.table.header_of(self.index)
    }

    pub(super) fn column(self, field: Field) -> Option<Column> {
        self.header().columns.get(&field).copied()
    }

    fn cell_in(self, column: Column) -> Cell<'t> {
        let cell = self.table.grid.shown(self.index, column.at);
        let is_blank = match column.holds {
            Holds::Label => is_error(cell.text),
            Holds::Time | Holds::Windows => cell.text.eq_ignore_ascii_case("n/a"),
            _ => false,
        };
        if is_blank || BLANKS.contains(&cell.text) { Cell::default() } else { cell }
    }

    fn cell(self, field: Field) -> Cell<'t> {
        let Some(column) = self.column(field) else { return Cell::default() };
        // Under a weekday, a dash says "closed".
        let shown =
            || Some(self.table.grid.shown(self.index, column.at)).filter(|cell| BLANKS[..2].contains(&cell.text));
        Field::WEEKDAYS.contains(&field).then(shown).flatten().unwrap_or_else(|| self.cell_in(column))
    }

    /// Whether one column comes before another in the file.
    pub fn has_before(self, first: Field, second: Field) -> bool {
        self.column(first).zip(self.column(second)).is_some_and(|(first, second)| first.at < second.at)
    }

    /// The row above whose cell it shares.
    pub fn merged_with(self, field: Field) -> Option<Self> {
        let index = self.table.grid.merged_with(self.index, self.column(field)?.at)?;
        Some(Self { index, ..self })
    }

    /// Whether it is a further line of the order above, in an export that leaves those bare.
    pub fn continues(self) -> bool {
        self.header().export.is_some_and(|export| export.continues)
            && !self.has(Field::Order)
            && !self.has(Field::Customer)
    }

    pub fn takes_default_demand(self) -> bool {
        self.header().has_default_demand
    }

    pub fn has_product_columns(self) -> bool {
        !self.header().products.is_empty()
    }

    /// Each of `[input] product_columns` that is filled, and its quantity.
    pub fn products(self) -> impl Iterator<Item = Result<(&'t str, f64), Fault>> {
        self.header().products.iter().filter_map(move |&at| {
            let column = Column { at, holds: Holds::Count, claim: Claim::Name, unit: None };
            Some(self.amount_in(column)?.map(|quantity| (&*self.header().texts[at], quantity)))
        })
    }

    /// The names of the depot's own measures.
    pub fn measures(self) -> &'t [String] {
        &self.table.depot.measures
    }

    /// `None` if the cell is blank, or there is no such column.
    pub fn measured(self, measure: &str, role: Role) -> Result<Option<Quantity>, Fault> {
        let own = self.header().measures.iter().find(|column| column.measure == measure && column.role == role);
        let column =
            own.map(|&MeasureColumn { at, .. }| Column { at, holds: Holds::Number, claim: Claim::Name, unit: None });
        Ok(column.and_then(|column| self.amount_in(column)).transpose()?.map(Quantity::from_units))
    }

    /// Of a column that the config names. `None` if the cell is blank.
    pub(super) fn amount_in(self, column: Column) -> Option<Result<f64, Fault>> {
        let cell = Some(self.cell_in(column)).filter(|cell| !cell.text.is_empty())?;
        let amount = match self.read_number(cell, column) {
            Ok(_) if self.table.grid.merged_with(self.index, column.at).is_some() => {
                Err("is merged with the row above".to_owned())
            }
            Ok(amount) if amount < 0.0 => Err("is negative".to_owned()),
            amount => amount,
        };
        Some(amount.map_err(|cause| self.fault_at(column.at, cell.text, cause)))
    }

    pub fn is_cancelled_by_status(self) -> bool {
        self.column(Field::Status)
            .is_some_and(|column| is_cancelling(&self.header().texts[column.at], self.text(Field::Status)))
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
        match self.column(field) {
            Some(column) => self.fault_at(column.at, self.text(field), cause),
            None => Fault { column: Some(field.name().to_owned()), ..self.fault(cause.to_string()) },
        }
    }

    fn fault_at(self, at: usize, text: &str, cause: impl std::fmt::Display) -> Fault {
        let shown: String = text.chars().take(60).collect();
        let cause = if shown.is_empty() { cause.to_string() } else { format!("\"{shown}\" {cause}") };
        Fault { column: Some(self.header().texts[at].clone()), ..self.fault(cause) }
    }

    /// Whether its cells can be read at all.
    pub fn check(self) -> Result<(), Fault> {
        let (grid, header) = (&self.table.grid, self.header());
        let mut used = header.columns.values().map(|column| column.at).chain(header.named_columns());
        let is_sheet = matches!(grid.origin, Origin::Sheet { .. });
        match used.find(|&at| is_sheet && grid.shown(self.index, at).kind == Kind::Uncalculated) {
            Some(at) => {
                Err(self.fault_at(at, "", "the formula has no saved value; open the workbook in Excel, and save it"))
            }
            None => self.check_width(),
        }
    }

    /// A separator too many shifts every cell after it into the wrong column.
    fn check_width(self) -> Result<(), Fault> {
        let (grid, width) = (&self.table.grid, self.header().texts.len());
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

    pub(super) fn parse<T>(self, field: Field, parse: impl FnOnce(Cell<'t>, Column) -> Parsed<T>) -> Read<T> {
        let Some(column) = self.column(field) else { return Ok(None) };
        let cell = self.cell_in(column);
        let fail = |cause: String| {
            // A column that is taken by its name alone may be about something else.
            let is_foreign = column.claim <= Claim::Name
                && self.header().layout != super::Layout::Routes
                && !is_desk_file(&self.table.file)
                && matches!(column.holds, Holds::Time | Holds::Windows | Holds::Number | Holds::Minutes | Holds::Date)
                && !cell.text.contains(|c: char| c.is_ascii_digit() || c == '#');
            let advice =
                format!("; if the column is about something else, set {} = \"\" under [columns]", field.name());
            self.fault_in(field, if is_foreign { cause + &advice } else { cause })
        };
        (!cell.text.is_empty()).then(|| parse(cell, column).map_err(fail)).transpose()
    }

    pub fn required<T>(self, field: Field, value: Read<T>) -> Result<T, Fault> {
        value?.ok_or_else(|| self.fault_in(field, "is blank"))
    }

    /// A name that identifies something.
    pub fn id(self, field: Field) -> Read<&'t str> {
        self.parse(field, |Cell { text, .. }, _| {
            let is_rounded = text
                .split_once("E+")
                .is_some_and(|(digits, _)| digits.contains(['.', ',']) && plain_number(text).is_ok());
            if is_rounded {
                Err("is a long number that Excel has cut short; format the column as text".to_owned())
            } else if is_error(text) {
                Err("is a spreadsheet error".to_owned())
            } else {
                Ok(text)
            }
        })
    }

    /// In the unit that the column's name has, such as kg, whatever unit its header or its cell gives.
    pub fn number(self, field: Field) -> Read<f64> {
        self.parse(field, |cell, column| {
            let Some((Measure::Time, size)) = column.holds.unit() else { return self.read_number(cell, column) };
            match length_of_time(cell.text) {
                Some(length)
                    if length >= LONGEST_ON_THE_CLOCK
                        && matches!(field, Field::ServiceMinutes | Field::BreakMinutes) =>
                {
                    Err(format!("would be {}; write minutes as a plain number", length.in_words()))
                }
                Some(length) => Ok(length.minutes() / size),
                None => self.read_length(cell, column),
            }
        })
    }

    fn read_length(self, cell: Cell, mut column: Column) -> Parsed<f64> {
        if column.holds == Holds::Minutes && self.table.times.notation == TimeNotation::Seconds {
            column.unit = column.unit.or(Unit::named("s"));
        }
        let length = self.read_number(cell, column)?;
        // A time that was saved as a part of the day, such as 0.00694444.
        let of_the_day = length * Seconds::DAY.minutes();
        let is_of_the_day = column.holds == Holds::Minutes
            && cell.text.len() > 7
            && length < 0.1
            && (of_the_day - of_the_day.round()).abs() < 0.01;
        Ok(if is_of_the_day { of_the_day.round() } else { length })
    }

    fn read_number(self, cell: Cell, column: Column) -> Parsed<f64> {
        let (digits, written) = split_unit(cell.text);
        let own = if written.is_empty() { None } else { Unit::named(written) };
        let is_fitting = match column.holds {
            _ if written.is_empty() => true,
            Holds::Count => {
                let is_convertible =
                    |unit: Unit| Some(unit) == column.unit || unit.size_in(&self.table.depot.unit).is_some();
                written.eq_ignore_ascii_case(&self.table.depot.unit) || own.is_some_and(is_convertible)
            }
            Holds::MoneyPerKm => own.is_some_and(|unit| unit.measure == Measure::Money),
            holds => own.is_some_and(|unit| holds.takes(unit.measure)),
        };
        if !is_fitting {
            return Err("is not a number".to_owned());
        }
        let number = if cell.kind == Kind::Typed { plain_number(digits) } else { self.table.numbers.read(digits) }?;
        let number = match (column.holds.unit(), own.or(column.unit), column.unit) {
            (Some((_, size)), Some(unit), _) if unit.size != size => number * unit.size / size,
            (_, Some(unit), _) if column.holds == Holds::Count => {
                number * unit.size_in(&self.table.depot.unit).unwrap_or(1.0)
            }
            (_, _, Some(length)) if column.holds == Holds::MoneyPerKm => number / length.size,
            _ => number,
        };
        if number.abs() > LARGEST { Err("is too large".to_owned()) } else { Ok(number) }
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

    pub fn trip(self) -> Read<usize> {
        Ok(self.whole(Field::Trip, 1..=LAST_TRIP)?.map(|trip| trip as usize))
    }

    pub fn turn(self) -> Read<Turn> {
        let is_a_stop = |stop| (0.0..=Turn::LAST_STOP).contains(&stop);
        Ok(self.number_that(Field::Stop, is_a_stop, "is not a stop's number")?.map(Turn::of_stop))
    }

    /// The id of a depot or a place, as the config spells it.
    pub fn base(self, field: Field) -> Read<String> {
        let known = |name: &str| {
            let ids = super::values::bases_for(field, &self.table.depot);
            let cause = || format!("is not in depot.toml; it may be {}", crate::model::some_of(&ids));
            ids.iter()
                .find(|id| id.to_lowercase() == name.to_lowercase())
                .cloned()
                .ok_or_else(|| self.fault_in(field, cause()))
        };
        self.id(field)?.map(known).transpose()
    }

    pub fn sequence(self, field: Field) -> Read<Sequence> {
        let named = |text| Sequence::named(text).ok_or_else(|| self.fault_in(field, "is neither first nor last"));
        self.id(field)?.map(named).transpose()
    }

    /// The names that a cell lists, sorted and in small letters.
    pub fn names(self, field: Field) -> Vec<String> {
        let names = self.text(field).split([' ', ',', ';', '|']).filter(|name| !name.is_empty());
        names.map(str::to_lowercase).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    pub fn round(self) -> Result<Round, Fault> {
        Ok(Round { trip: self.trip()?, turn: self.turn()? })
    }

    /// A whole number, or a word such as "high".
    pub fn priority(self, field: Field) -> Read<i32> {
        let named = [(Word::High, 1), (Word::Medium, 0), (Word::Low, -1)]
            .into_iter()
            .find(|(word, _)| word.is(self.text(field)));
        named.map_or_else(|| self.whole(field, -1_000_000..=1_000_000), |(_, priority)| Ok(Some(priority)))
    }

    pub fn is_called_depot(self) -> bool {
        let is_depot = |field| Word::Depot.is(self.text(field).trim_end_matches(|c: char| c.is_ascii_digit()));
        [Field::Customer, Field::Name].into_iter().any(is_depot)
    }

    pub fn hours(self, field: Field) -> Read<Seconds> {
        Ok(self.amount(field)?.map(Seconds::from_hours))
    }

    pub fn degrees(self, field: Field) -> Read<f64> {
        self.parse(field, |cell, _| degrees(cell.text))
    }

    pub fn pair(self, field: Field) -> Read<[f64; 2]> {
        self.parse(field, |cell, _| pair_of_degrees(cell.text))
    }

    pub fn flag(self, field: Field) -> Read<bool> {
        self.parse(field, |cell, _| yes_or_no(cell.text))
    }
}
