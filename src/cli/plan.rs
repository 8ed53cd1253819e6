//! `drayman plan`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;

use super::day::DayFlags;
use super::folder;
use super::outcome::Outcome;
use super::searching::{MethodFlags, SearchFlags};
use super::summary::summarise;

#[derive(clap::Args)]
pub struct Plan {
    #[command(flatten)]
    day: DayFlags,
    /// Edits: a routes file, whose rows lock orders to a vehicle, trip and stop
    #[arg(long, value_name = "F")]
    routes: Option<PathBuf>,
    /// The plan folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    method: MethodFlags,
}

impl Plan {
    pub fn run(self, began: Instant) -> Result<Outcome> {
        let day = self.day.read_with(self.routes.as_deref())?;
        let budget = self.search.budget(began, day.config.search.threads.into())?;
        folder::make(&self.out)?;
        let (history, settings) = (day.config.history(), self.method.settings());
        let job = self.method.apply(day.job(&history, &settings, &budget));
        let (document, _) = self.search.with_progress(|on_best| job.run(on_best))?;
        let planned = Instant::now();
        folder::write(&self.out, &document.render()?.files)?;
        log::debug!("planned after {:.2?}, and wrote the files in {:.2?}", planned - began, planned.elapsed());
        summarise(&document, &self.out);
        Ok(if document.plan.unplanned.is_empty() { Outcome::Done } else { Outcome::Incomplete })
    }
}
