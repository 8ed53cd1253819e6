//! `drayman inspect`.

use std::path::PathBuf;

use anyhow::Result;
use chrono::Utc;
use itertools::Itertools;

use super::config_flag::ConfigFlag;
use super::describe::{describe_entry, describe_route_row, describe_vehicle};
use super::outcome::{Outcome, say};
use crate::config::Config;
use crate::daemon::Calendar;
use crate::intake::{self, AsSaved, Content, DayBook, Entry, Layout, MasterData, Measure, Square, Table};
use crate::model::counted;
use crate::planner::SideJob;

#[derive(clap::Args)]
pub struct Inspect {
    /// A file for the inbox, or the configured customer file or matrix
    file: PathBuf,
    #[command(flatten)]
    config: ConfigFlag,
}

impl Inspect {
    pub fn run(self) -> Result<Outcome> {
        let config = self.config.load()?;
        let (name, bytes) = (intake::short_name(&self.file), intake::read_bytes(&self.file)?);
        let is_configured = |path: &Option<PathBuf>| {
            path.as_ref().is_some_and(|path| path.canonicalize().ok() == self.file.canonicalize().ok())
        };
        let squares = [(&config.travel.matrix_km, Measure::Length), (&config.travel.matrix_minutes, Measure::Time)];
        if let Some((_, measure)) = squares.into_iter().find(|(path, _)| is_configured(path)) {
            let square = Square::read(&name, &bytes, measure, &config)?;
            say(&format!("{name}: square matrix of {}", counted(square.places(), "place")));
            square.warnings.iter().for_each(|warning| say(&format!("Warning: {warning}")));
            return Ok(Outcome::Done);
        }
        let layouts = [&Layout::DROPPED[..], &[Layout::Matrix]].concat();
        let mut table = Table::read(&name, &bytes, &layouts, &config);
        if is_configured(&config.customers.file) {
            let customers =
                Table::read_sheet(&name, &bytes, config.customers.sheet.as_deref(), &[Layout::Customers], &config)?;
            // Of a workbook with all tables, the orders matter most.
            let is_other =
                |table: &Table| table.layout() == Layout::Orders && table.sheet_name() != customers.sheet_name();
            table = Ok(table.ok().filter(is_other).unwrap_or(customers));
        }
        let table = table?;
        say(&format!("{}\n", table.findings().join("\n")));
        let (warnings, outcome) = match table.layout() {
            Layout::Orders => show_orders(&table, &config)?,
            Layout::Fleet => {
                let fleet = intake::read_fleet(&table)?;
                fleet.vehicles.iter().for_each(|vehicle| say(&describe_vehicle(vehicle)));
                (fleet.warnings, Outcome::Done)
            }
            Layout::Availability => {
                intake::read_availability(&table, chrono::NaiveDate::MIN)?.iter().for_each(|row| say(&row.in_words()));
                (table.warnings, Outcome::Done)
            }
            Layout::Matrix => intake::read_matrix(&table, &config).map(|_| (table.warnings, Outcome::Done))?,
            Layout::Linehaul | Layout::Shuttle => {
                SideJob::read(&table, &config).map(|_| (table.warnings.clone(), Outcome::Done))?
            }
            Layout::Routes => {
                let file = intake::read_routes(&table, &config)?;
                file.rows.iter().for_each(|row| say(&describe_route_row(row)));
                file.faults.iter().for_each(|fault| say(&format!("REFUSED {fault}")));
                (file.warnings, if file.faults.is_empty() { Outcome::Done } else { Outcome::Incomplete })
            }
            Layout::Addresses => (table.warnings, Outcome::Done),
            Layout::Customers => (intake::CustomerFile::new(table).warnings().to_vec(), Outcome::Done),
        };
        warnings.iter().for_each(|warning| say(&format!("Warning: {warning}")));
        Ok(outcome)
    }
}

fn show_orders(table: &Table, config: &Config) -> Result<(Vec<String>, Outcome)> {
    let master_data = MasterData::read(config, &mut AsSaved)?;
    let file = intake::read_orders(table, &master_data.customers, config)?;
    file.entries.iter().for_each(|entry| say(&describe_entry(entry, config)));
    let kinds = file.entries.iter().into_group_map_by(|entry| match entry.content {
        Content::Order(_) => "order",
        Content::Cancellation => "cancellation",
        Content::Nothing => "empty order",
        Content::Refused(_) => "refusal",
    });
    let tally = |(kind, entries): (&&str, &Vec<&Entry>)| {
        format!(
            "{} in {}",
            counted(entries.iter().map(|entry| entry.lines.len()).sum(), "row"),
            counted(entries.len(), kind)
        )
    };
    say(&format!(
        "\n{}: {}",
        counted(table.rows().len(), "row"),
        kinds.iter().sorted_by_key(|(kind, _)| **kind).map(tally).join(", ")
    ));
    let unreadable = kinds.contains_key("refusal");
    // Some faults show only against the fleet and the other orders.
    let mut warnings = file.warnings.clone();
    let readable = file.entries.iter().filter(|entry| matches!(entry.content, Content::Order(_))).cloned().collect();
    let date = file
        .entries
        .iter()
        .find_map(|entry| entry.date)
        .unwrap_or_else(|| Calendar::new(config).being_planned(Utc::now()));
    let book = DayBook::of([intake::OrderFile { entries: readable, ..file }]);
    let fleet = MasterData::read_fleet(&config.fleet.file, config, &mut AsSaved)?;
    let refused = master_data.day(config, date, &book, fleet).refused;
    warnings.extend(refused.iter().map(|left| format!("order {} would be unplanned: {}", left.order, left.detail)));
    Ok((warnings, if unreadable || !refused.is_empty() { Outcome::Incomplete } else { Outcome::Done }))
}
