//! Warnings about a table that can be read, but perhaps not as it was meant.

use itertools::Itertools;

use super::advice::Adviser;
use super::contents::{Skipped, Table};
use super::header::{Column, Header};
use super::layout::{Holds, Layout};
use super::meaning::{Claim, Wording};
use super::row::{Row, is_error};
use super::values::Values;
use crate::config::{Config, Field};
use crate::intake::fault::Fault;
use crate::intake::grid::Origin;
use crate::intake::notation::{split_date, split_offset};
use crate::intake::vocabulary::{Measure, Unit};
use crate::model::{Place, counted, some_of};

/// More unused columns than this share one warning.
const MOST_APART: usize = 8;
/// Stops that all take longer than this were more likely given in seconds.
const LONGEST_USUAL_MINUTES: f64 = 119.0;

/// Such as "line 3" or "lines 3, 4".
pub fn lines_in_words(lines: &[usize]) -> String {
    format!("line{} {}", if lines.len() == 1 { "" } else { "s" }, some_of(lines))
}

impl Table {
    pub(super) fn doubts(&self, config: &Config) -> Vec<String> {
        let mut causes = Vec::new();
        for (nth, header) in self.headers.iter().enumerate() {
            let next = self.headers.get(nth + 1).map_or(usize::MAX, |next| next.first_row);
            let start = if nth == 0 { 0 } else { self.rows.partition_point(|&row| row < header.row) };
            let rows = &self.rows[start..self.rows.partition_point(|&row| row < next)];
            causes.extend(self.about_unused_columns(header, rows, config));
            causes.extend(
                header
                    .columns
                    .iter()
                    .filter_map(|(&field, &column)| self.about_column(header, field, column, rows, config)),
            );
        }
        causes.extend(self.about_the_file(config));
        let in_file = causes.into_iter().unique().map(|cause| Fault::in_file(&self.file, cause).to_string());
        let skipped = self.skipped.iter().filter(|(_, what)| what.is_doubtful()).map(|&(row, what)| (what, row));
        let skipped = skipped.into_group_map().into_iter().sorted().map(|(what, rows)| {
            let lines = lines_in_words(&rows.iter().map(|&row| self.grid.line(row)).collect_vec());
            let quoted = |&row: &usize| {
                Some(format!("\"{}\"", self.grid.filled(row).next()?.1.chars().take(40).collect::<String>()))
            };
            let texts = if what == Skipped::Totals {
                String::new()
            } else {
                format!(": {}", some_of(rows.iter().filter_map(quoted)))
            };
            format!("{}, {lines}: taken for {} and not read{texts}", self.file, what.name())
        });
        in_file.chain(skipped).collect()
    }

    fn lines_where(&self, rows: &[usize], holds: impl Fn(Row) -> bool) -> Option<Vec<usize>> {
        let lines = rows.iter().map(|&row| self.row(row)).filter(|&row| holds(row)).map(Row::line).collect_vec();
        Some(lines).filter(|lines| !lines.is_empty())
    }

    fn about_unused_columns(&self, header: &Header, rows: &[usize], config: &Config) -> Vec<String> {
        let width = rows.iter().map(|&row| self.grid.cells(row).len()).max().unwrap_or_default();
        // In a text file, a cell beyond the header refuses its row.
        let width = if matches!(self.grid.origin, Origin::Sheet { .. }) { width } else { header.texts.len() };
        let has_data =
            |&at: &usize| !header.is_used(at) && rows.iter().any(|&row| !self.grid.cell(row, at).text.is_empty());
        let unused = (0..width).filter(has_data).collect_vec();
        let guesses =
            if unused.is_empty() { Vec::new() } else { Adviser { grid: &self.grid, header, config }.guesses() };
        let (mut causes, mut plain) = (Vec::new(), Vec::new());
        for at in unused {
            let text = header.texts.get(at).map_or("", String::as_str);
            let rival = header.contested.iter().find(|(_, rivals)| rivals.contains(&at)).map(|contest| contest.0);
            match guesses.iter().find(|guess| guess.1 == at).map(|guess| guess.0).or(rival) {
                _ if text.is_empty() => {
                    let first = rows
                        .iter()
                        .map(|&row| (self.grid.line(row), self.grid.cell(row, at).text))
                        .find(|cell| !cell.1.is_empty());
                    let (line, text) = first.unwrap_or_default();
                    let text: String = text.chars().take(60).collect();
                    causes.push(format!(
                        "column {}, which has no header, is not used; line {line} has \"{text}\" there",
                        at + 1
                    ));
                }
                _ if let Some(why) = self.why_no_bases(header, at, config) => {
                    causes.push(format!("column \"{text}\" is not used, as {why}"));
                }
                Some(field) if !field.name().eq_ignore_ascii_case(text) => {
                    causes.push(format!("column \"{text}\" is not used; did you mean \"{}\"?", field.name()))
                }
                _ => plain.push(format!("\"{text}\"")),
            }
        }
        let only_collects = header.has(Field::Empties) && !header.has(Field::Demand) && header.products.is_empty();
        if only_collects
            && header.layout == Layout::Orders
            && !header.has_default_demand
            && plain.len() + causes.len() > 0
        {
            causes.push("has empties but no demand column, so it delivers nothing of its own".to_owned());
        }
        if plain.len() > MOST_APART {
            causes.push(format!("these columns are not used: {}", plain.join(", ")));
        } else {
            causes.extend(plain.iter().map(|name| format!("column {name} is not used")));
        }
        causes
    }

    /// Of a column that is named as one of depots or places, where the config has some.
    fn why_no_bases(&self, header: &Header, at: usize, config: &Config) -> Option<String> {
        let is_named = |field: &Field| header.texts.get(at).is_some_and(|text| field.name().eq_ignore_ascii_case(text));
        let field = header
            .layout
            .fields()
            .filter(|field| matches!(field, Field::Depot | Field::Start | Field::End))
            .find(is_named)?;
        let value = *Values::below(&self.grid, header.row, at, config).texts.first()?;
        let ids = super::values::bases_for(field, &self.depot).join(", ");
        (!self.depot.others.is_empty()).then(|| format!("\"{value}\" is not in depot.toml; it may be {ids}"))
    }

    fn about_column(
        &self,
        header: &Header,
        field: Field,
        column: Column,
        rows: &[usize],
        config: &Config,
    ) -> Option<String> {
        let (name, own_unit) = (&header.texts[column.at], &self.depot.unit);
        let values = || Values::below(&self.grid, header.row, column.at, config);
        let is_a_guess = match column.holds {
            Holds::Degrees => column.claim <= Claim::Vague,
            Holds::Minutes | Holds::Windows | Holds::Count => column.claim == Claim::Vague,
            _ => false,
        };
        let cause = match (column.holds, column.unit) {
            (Holds::Label, _) => {
                let lines = self.lines_where(rows, |row| is_error(self.grid.shown(row.index, column.at).text))?;
                format!("has a spreadsheet error on {}, which is left blank", lines_in_words(&lines))
            }
            // Whether that matters depends on the orders.
            (Holds::Count, Some(Unit { measure: Measure::Mass, .. })) if field == Field::Capacity => return None,
            (Holds::Count, Some(Unit { symbol: "crates", .. })) if Unit::named(own_unit).is_none() => return None,
            (Holds::Count, Some(unit)) if unit.size_in(own_unit).is_none() => format!(
                "is in {0}, but the depot counts {own_unit}; quantities and capacities must all be in one unit. If \
                 they are, set unit = \"{0}\" under [depot]",
                unit.symbol
            ),
            (Holds::Kg, Some(Unit { symbol: "tons", .. })) => {
                "is read in tons of 1,000 kg; write \"t\" in its header to say so".to_owned()
            }
            (holds, None) if Wording::of(name).has_strange_unit(holds) => {
                format!(
                    "is read as {}, with no regard to what its bracket says",
                    if holds == Holds::Kg { "kg" } else { field.name() }
                )
            }
            (Holds::Status, _) => {
                let others =
                    rows.iter().map(|&row| self.row(row)).filter(|row| row.has(field) && !row.is_cancelled_by_status());
                let others = some_of(others.map(|row| row.text(field)).unique());
                (!others.is_empty())
                    .then(|| format!("withdraws cancelled orders; these are planned as usual: {others}"))?
            }
            _ if is_a_guess => format!("is read as {}", field.name()),
            (Holds::Minutes, None) if field == Field::ServiceMinutes => {
                let mut minutes = rows
                    .iter()
                    .filter_map(|&row| self.row(row).number(field).ok()?)
                    .filter(|&minutes| minutes > 0.0)
                    .peekable();
                let are_long = minutes.peek().is_some() && minutes.all(|minutes| minutes > LONGEST_USUAL_MINUTES);
                are_long.then(|| {
                    "is read as minutes, so each stop takes hours; if it is in seconds, add \"(s)\" to its header"
                        .to_owned()
                })?
            }
            (Holds::Date, _) => {
                let has_time = |row: Row| {
                    split_date(row.text(field))
                        .is_some_and(|(_, time)| split_offset(time).0.contains(|c| ('1'..='9').contains(&c)))
                };
                self.lines_where(rows, has_time)
                    .map(|_| "gives the day; its times are not used, as they are no windows".to_owned())?
            }
            (Holds::Km, _)
                if field == Field::X
                    && matches!(config.depot().place, Place::Plane { .. })
                    && values().look_like_degrees() =>
            {
                "is read as km, but looks like degrees; if so, give the depot lat and lon".to_owned()
            }
            _ => return None,
        };
        Some(format!("column \"{name}\" {cause}"))
    }

    fn about_the_file(&self, config: &Config) -> Vec<String> {
        let mut causes = Vec::from_iter(self.grid.caveat.clone());
        if let Some(lines) = self.lines_where(&self.rows, |row| self.grid.is_hidden(row.index)) {
            let (rows, lines) = (counted(lines.len(), "hidden row"), lines_in_words(&lines));
            causes.push(format!(
                "{rows} read like the others ({lines}); a row that is hidden or filtered out still counts"
            ));
        }
        if let Some(lines) = self.lines_where(&self.rows, |row| row.index < self.headers[0].first_row) {
            causes.push(format!("rows above the header are read by it too: {}", lines_in_words(&lines)));
        }
        let columns = || self.headers.iter().flat_map(|header| header.columns.values());
        if self.times.has_only_quarters
            && columns().any(|column| matches!(column.holds, Holds::Time | Holds::Windows) && column.unit.is_none())
        {
            causes.push("its times may be decimal hours, but 8.25 is read as 08:25; if it means 08:15, set times = \"hours\" under [input]".to_owned());
        }
        if self.layout() == Layout::Orders
            && self.headers.iter().any(|header| header.has_default_demand)
            && config.input.product_columns.len() > 1
        {
            causes.push("it has none of the product_columns, so each order gets the default_demand".to_owned());
        }
        if let Origin::Text { encoding, guessed: true, .. } = self.grid.origin {
            let advice = "if accents look wrong, set encoding under [input] in depot.toml";
            causes.push(format!("is not UTF-8 and was read as {encoding}; {advice}"));
        }
        causes
    }
}
