//! `drayman solve`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use itertools::Itertools;

use super::outcome::{Outcome, say};
use super::searching::{MethodFlags, SearchFlags};
use crate::intake::{self, Benchmark};
use crate::model::{Plan, PlannedDuty};
use crate::routing::{ProblemMapping, Remedy, write_up};
use crate::search::Search;
use crate::travel::{Rounding, Travel};

#[derive(clap::Args)]
pub struct Solve {
    /// A VRPLIB or Solomon file
    file: PathBuf,
    /// How legs become whole numbers
    #[arg(long, default_value = "exact")]
    round: Rounding,
    /// Where to write the solution
    #[arg(long, value_name = "F")]
    out: PathBuf,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    method: MethodFlags,
}

impl Solve {
    pub fn run(self, began: Instant) -> Result<Outcome> {
        let budget = self.search.budget(began, 0)?;
        let bytes = std::fs::read(&self.file).with_context(|| format!("cannot read {}", self.file.display()))?;
        let Benchmark { day, roads } = intake::read_benchmark(&self.file.display().to_string(), &bytes, self.round)?;
        let mut mapping = ProblemMapping::new(&day, Travel::new(&day, &roads, &|| true));
        let (strategy, settings) = (self.method.strategy.unwrap_or_default(), &self.method.settings());
        let searched =
            self.search.with_progress(|on_best| Search { strategy, settings, budget, on_best }.run(&mut mapping, None));
        let plan =
            write_up(&mapping, &searched.solution, &mapping.first_vehicles(&searched.solution), Remedy::AnyChange)?;
        std::fs::write(&self.out, solution_text(&plan, day.depot.depots().count()))
            .with_context(|| format!("cannot write {}", self.out.display()))?;
        say(&format!(
            "cost {:.3}, {} vehicles, {} unplanned",
            plan.costs().total().0,
            plan.duties.len(),
            plan.unplanned.len()
        ));
        for left in &plan.unplanned {
            log::warn!("customer {} is unplanned ({})", left.customer, left.reason.name());
        }
        Ok(if plan.unplanned.is_empty() { Outcome::Done } else { Outcome::Incomplete })
    }
}

fn solution_text(plan: &Plan, depots: usize) -> String {
    let visits = |duty: &PlannedDuty| {
        let trips = duty.trips.iter().map(|trip| trip.parts().map(|part| format!(" {}", part.order + depots)).join(""));
        trips.format(" 0").to_string()
    };
    let vehicles = plan.duties.last().map_or(0, |duty| duty.vehicle + 1);
    let line = |vehicle| {
        let duty = plan.duties.iter().find(|duty| duty.vehicle == vehicle);
        format!("Route #{}:{}\n", vehicle + 1, duty.map(visits).unwrap_or_default())
    };
    format!("{}Cost {}\n", (0..vehicles).map(line).join(""), (plan.costs().total().0 * 1000.0).round() / 1000.0)
}
