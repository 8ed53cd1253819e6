//! `drayman print`.

use anyhow::{Context, Result, ensure};
use chrono::NaiveDate;
use itertools::Itertools;

use super::config_flag::ConfigFlag;
use super::outcome::{Outcome, say};
use crate::daemon::{Spool, send_to_printer};

#[derive(clap::Args)]
pub struct Print {
    /// The delivery date, as YYYY-MM-DD
    date: NaiveDate,
    /// Only this vehicle's pages of the final
    #[arg(long, value_name = "V")]
    vehicle: Option<String>,
    #[command(flatten)]
    config: ConfigFlag,
}

impl Print {
    pub fn run(self) -> Result<Outcome> {
        let (config, date) = (self.config.load()?, self.date);
        let command = config
            .print
            .command
            .as_ref()
            .with_context(|| format!("{} has no command under [print]", config.path.display()))?;
        let spool = Spool::at(&config.spool.dir);
        ensure!(spool.has_plan_folder(date), "there is no plan for {date}");
        let scratch = tempfile::tempdir()?;
        let mut folder = spool.day_folder("outbox", date);
        if let Some(vehicle) = &self.vehicle {
            let pages = spool
                .pages(date)?
                .with_context(|| format!("{date} has only a draft, which prints whole or not at all"))?;
            let working = pages.cards.leaflets.iter().map(|leaflet| &leaflet.vehicle).dedup().collect_vec();
            ensure!(
                working.contains(&vehicle),
                "{vehicle} has no trip on {date}; these have: {}",
                working.iter().join(", ")
            );
            folder = scratch.path().to_owned();
            for (name, booklet) in [("cards.pdf", &pages.cards), ("dock.pdf", &pages.dock)] {
                std::fs::write(folder.join(name), booklet.only(|leaflet| leaflet.vehicle == *vehicle).to_pdf()?)?;
            }
        }
        for name in ["cards.pdf", "dock.pdf"] {
            send_to_printer(command, &folder.join(name))?;
        }
        say(&format!("Sent the cards and dock sheets of {date} to the printer."));
        Ok(Outcome::Done)
    }
}
