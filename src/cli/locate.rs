//! `drayman locate`.

use std::path::PathBuf;

use anyhow::Result;
use itertools::Itertools;

use super::config_flag::ConfigFlag;
use super::outcome::{Outcome, say};
use crate::config::Field;
use crate::intake::{self, AsSaved, Layout, MasterData, Table};
use crate::model::counted;
use crate::publish::Value::{Blank, Number, Text};
use crate::publish::table;

#[derive(clap::Args)]
pub struct Locate {
    /// A table of customers or orders, with addresses
    file: PathBuf,
    #[command(flatten)]
    config: ConfigFlag,
    /// The file to write
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

impl Locate {
    pub fn run(self) -> Result<Outcome> {
        let config = self.config.load()?;
        let customers = MasterData::read(&config, &mut AsSaved)?.customers;
        let file = Table::read(
            &intake::short_name(&self.file),
            &intake::read_bytes(&self.file)?,
            &[Layout::Customers],
            &config,
        )?;
        let locate = |row| {
            let (place, kind, matched) = match intake::locate_row(row, &customers, &config) {
                Ok((place, Some(found))) => (Some(place), found.precision.name(), found.matched),
                Ok((place, None)) => (Some(place), "given", String::new()),
                Err(fault) => (None, "none", fault.cause),
            };
            (row.text(Field::Customer), place, kind, matched)
        };
        let rows = file.rows().map(locate).collect_vec();
        let cells = rows.iter().map(|(customer, place, kind, matched)| {
            let [lat, lon] = [0, 1].map(|axis| place.map_or(Blank, |place| Number(place.pair()[axis])));
            [Text(customer), lat, lon, Text(kind), Text(matched)]
        });
        let bytes = table(&config.output, ["customer", "lat", "lon", "match", "matched"], cells)?;
        super::folder::write_file(&self.out, &bytes)?;
        let counts = rows.iter().counts_by(|row| row.2);
        let tally = counts
            .iter()
            .sorted_by_key(|&(kind, count)| (std::cmp::Reverse(count), kind))
            .map(|(kind, count)| format!("{count} {kind}"))
            .join(", ");
        say(&format!("Wrote {} to {}: {tally}.", counted(rows.len(), "row"), self.out.display()));
        Ok(if counts.contains_key("none") { Outcome::Incomplete } else { Outcome::Done })
    }
}
