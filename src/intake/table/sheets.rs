//! Which sheet of a workbook is meant, and what kind of table it is.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::finding::find_header;
use super::header::Header;
use super::layout::Layout;
use crate::config::Config;
use crate::intake::fault::Fault;
use crate::intake::grid::{Grid, Origin};
use crate::intake::vocabulary::{Word, words_of};

type Test<'a> = &'a dyn Fn(&Header, &Grid) -> bool;

pub struct Choice {
    pub grid: Grid,
    pub header: Header,
    /// The names of the other sheets that someone may have meant.
    pub unread: Vec<String>,
}

pub struct Chooser<'a> {
    pub file: &'a str,
    /// The first is preferred.
    pub layouts: &'a [Layout],
    /// The sheet that the config names for this very table.
    pub sheet: Option<&'a str>,
    pub config: &'a Config,
}

impl Chooser<'_> {
    pub fn choose(&self, mut grids: Vec<Grid>) -> Result<Choice, Fault> {
        let fail = |cause: String| Fault::in_file(self.file, cause);
        let broken = |grid: &Grid| Some(fail(format!("on sheet \"{}\", {}", grid.sheet_name(), grid.fault.as_ref()?)));
        let is_workbook = grids.iter().any(|grid| matches!(grid.origin, Origin::Sheet { .. }));
        let names = grids.iter().map(|grid| format!("\"{}\"", grid.sheet_name())).join(", ");
        if let Some(wanted) = self.sheet.filter(|_| is_workbook) {
            grids.retain(|grid| is_named(grid, wanted));
            if grids.is_empty() {
                return Err(fail(format!("has no sheet \"{wanted}\" with anything on it; it has {names}")));
            }
        }
        let is_wanted = |grid: &Grid| {
            [self.sheet, self.config.input.sheet.as_deref()].into_iter().flatten().any(|name| is_named(grid, name))
        };
        let hidden = grids
            .extract_if(.., |grid| matches!(grid.origin, Origin::Sheet { is_hidden: true, .. }) && !is_wanted(grid))
            .count();
        let first_fault = grids.iter().find_map(broken);
        let mut sheets =
            grids.into_iter().filter(|grid| grid.len() > 0).map(|grid| (self.header_of(&grid), grid)).collect_vec();
        let closest = sheets.iter().position_max_by_key(|(header, grid)| (is_wanted(grid), header.known(), grid.len()));
        let chosen = match (self.fitting(&sheets)?, first_fault, closest) {
            (Some(chosen), ..) | (None, None, Some(chosen)) => chosen,
            (None, Some(fault), _) => return Err(fault),
            _ if hidden > 0 => {
                return Err(fail(format!(
                    "has only hidden sheets ({names}); show one, or name it with sheet under [input]"
                )));
            }
            _ => return Err(fail("is empty".to_owned())),
        };
        let (header, grid) = sheets.remove(chosen);
        broken(&grid).map_or(Ok(()), Err)?;
        let unread =
            sheets.iter().map(|(_, other)| other).filter(|other| !self.is_read_elsewhere(other, header.layout));
        Ok(Choice { unread: unread.map(|other| other.sheet_name().to_owned()).collect(), grid, header })
    }

    fn header_of(&self, grid: &Grid) -> Header {
        let best = self.best_header(grid);
        let may_be_routes = self.layouts[1..].contains(&Layout::Routes)
            && !(best.is_plain && best.is_complete() && best.unused().next().is_none() && !best.has_default_demand);
        let routes = may_be_routes.then(|| find_header(grid, Layout::Routes, self.config));
        routes.filter(|routes| routes.is_meant_as_routes(&best, grid, self.config)).unwrap_or(best)
    }

    fn best_header(&self, grid: &Grid) -> Header {
        let first = find_header(grid, self.layouts[0], self.config);
        // No other layout can explain more than all.
        if first.is_plain && first.unused().all(|(_, text)| text.is_empty()) {
            return first;
        }
        let others = self.layouts[1..]
            .iter()
            .rev()
            .filter(|&&layout| layout != Layout::Routes)
            .map(|&layout| find_header(grid, layout, self.config));
        // With any further column, it is more likely a fleet file with a slip.
        let may_be_meant = |header: &Header| {
            header.layout != Layout::Availability
                || (header.is_complete() && header.unused().all(|(_, text)| text.is_empty()))
        };
        let headers = others.filter(may_be_meant).chain([first]);
        headers.max_by_key(|header| (header.is_complete(), header.is_plain, header.known())).expect("there is a layout")
    }

    /// The one sheet that is such a table. Each test narrows them down, unless none passes it.
    fn fitting(&self, sheets: &[(Header, Grid)]) -> Result<Option<usize>, Fault> {
        let (config, layout) = (self.config, self.layouts[0]);
        let mut fitting = sheets.iter().positions(|(header, _)| header.is_complete()).collect_vec();
        let named = |name: &Option<String>, grid: &Grid| name.as_ref().is_some_and(|name| is_named(grid, name));
        // An order sheet with a slip must not give way to another sheet, least of all to a fleet.
        let has_orders = fitting.iter().any(|&at| sheets[at].0.layout == Layout::Orders);
        let is_meant = |(header, grid): &(Header, Grid)| match named(&config.input.sheet, grid) {
            true => !self.is_read_elsewhere(grid, layout),
            false => {
                !has_orders && header.layout == layout && header.known() > 1 && !is_called(grid, Word::CustomerSheet)
            }
        };
        let meant = sheets
            .iter()
            .positions(is_meant)
            .max_by_key(|&at| (named(&config.input.sheet, &sheets[at].1), sheets[at].0.known(), Reverse(at)));
        if meant.is_some() && layout == Layout::Orders {
            return Ok(meant);
        }
        let own_word = match layout {
            Layout::Customers => Word::CustomerSheet,
            Layout::Fleet => Word::FleetSheet,
            _ => Word::OrderSheet,
        };
        let is_input = |header: &Header, grid: &Grid| {
            named(&config.input.sheet, grid)
                && !(header.layout == Layout::Customers && fits(grid, Layout::Orders, config))
        };
        let tests: [Test; 7] = [
            &is_input,
            &|header, _| header.layout == layout,
            &|header, _| config.customers.file.is_none() && header.has_coordinates(),
            &|_, grid| {
                layout != Layout::Orders
                    || !(named(&config.customers.sheet, grid) || is_called(grid, Word::CustomerSheet))
            },
            &|_, grid| layout != Layout::Orders && is_called(grid, own_word),
            &|_, grid| layout == Layout::Customers && !fits(grid, Layout::Orders, config),
            &|header, _| header.is_plain || header.has_coordinates(),
        ];
        for test in tests {
            let passing = fitting
                .iter()
                .copied()
                .filter(|&at| fitting.len() > 1 && test(&sheets[at].0, &sheets[at].1))
                .collect_vec();
            fitting = if passing.is_empty() { fitting } else { passing };
        }
        if fitting.len() > 1 {
            let names = fitting.iter().map(|&at| format!("\"{}\"", sheets[at].1.sheet_name())).join(" and ");
            let section = match layout {
                Layout::Customers => "customers",
                Layout::Fleet => "fleet",
                _ => "input",
            };
            let advice =
                format!("save each as a file of its own, or name one with sheet under [{section}] in depot.toml");
            return Err(Fault::in_file(self.file, format!("the sheets {names} could each be meant; {advice}")));
        }
        Ok(fitting.first().copied())
    }

    /// Whether the config names this workbook for another table, which this sheet is.
    fn is_read_elsewhere(&self, grid: &Grid, read: Layout) -> bool {
        let config = self.config;
        let is_this_file = |path: &PathBuf| path.file_name() == Path::new(self.file).file_name();
        let (has_fleet, has_customers) =
            (is_this_file(&config.fleet.file), config.customers.file.iter().any(is_this_file));
        let is_orders = || fits(grid, Layout::Orders, config) && !is_called(grid, Word::CustomerSheet);
        (has_fleet && read != Layout::Fleet && fits(grid, Layout::Fleet, config))
            || (has_customers && read != Layout::Customers && fits(grid, Layout::Customers, config) && !is_orders())
            || ((has_fleet || has_customers) && read != Layout::Orders && is_orders())
    }
}

fn is_named(grid: &Grid, name: &str) -> bool {
    grid.sheet_name().trim().to_lowercase() == name.trim().to_lowercase()
}

fn is_called(grid: &Grid, word: Word) -> bool {
    words_of(grid.sheet_name()).iter().any(|own| word.has_key(own))
}

fn fits(grid: &Grid, layout: Layout, config: &Config) -> bool {
    let header = find_header(grid, layout, config);
    header.is_complete() && !header.has_default_demand
}
