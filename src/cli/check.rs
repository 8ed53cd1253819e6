//! `drayman check`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;

use super::day::{DayFlags, DepotDay, read_routes};
use super::figures::{Figures, percent_of, say_table};
use super::folder;
use super::outcome::{Outcome, say};
use super::searching::{MethodFlags, SearchFlags};
use super::summary::summarise;
use crate::intake::rows_for_check;
use crate::metaheuristic::{Budget, Limit};
use crate::model::{Money, counted};
use crate::publish::{Value, table};

/// Within `--out`.
const PLANNED: &str = "planned";

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 all planned and no rule broken; 1 not so; 2 no plan.")]
pub struct Check {
    #[command(flatten)]
    day: DayFlags,
    /// The routes: vehicle and order (or customer), and perhaps trip and stop
    #[arg(long, value_name = "F")]
    routes: PathBuf,
    /// The plan folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also plan the day, and say what that would save
    #[arg(long)]
    compare: bool,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    method: MethodFlags,
}

impl Check {
    pub fn run(self, began: Instant) -> Result<Outcome> {
        let mut day = self.day.read()?;
        let file = read_routes(&self.routes, &day.config, day.date)?.against(&day.day, None);
        let (rows, stray_rows) = rows_for_check(&file, &day.day);
        day.day.warnings.extend(file.warnings);
        let budget = self.search.budget(began, day.config.search.threads.into())?;
        folder::make(&self.out)?;
        // With no search to make way for, the roads are waited for.
        let (history, settings, patient) =
            (day.config.history(), self.method.settings(), Budget { limit: Limit::Steps(0), ..budget.clone() });
        let given = day.job(&history, &settings, &patient).check(&rows, stray_rows)?;
        folder::write(&self.out, &given.render()?.files)?;
        summarise(&given, &self.out);
        let figures = Figures::of(&given);
        if self.compare {
            let (job, out) = (self.method.apply(day.job(&history, &settings, &budget)), self.out.join(PLANNED));
            folder::make(&out)?;
            let (planned, _) = self.search.with_progress(|on_best| job.run(on_best))?;
            folder::write(&out, &planned.render()?.files)?;
            self.compare(&day, figures, Figures::of(&planned))?;
        }
        Ok(if figures.unplanned + figures.violations == 0 { Outcome::Done } else { Outcome::Incomplete })
    }

    fn compare(&self, day: &DepotDay, given: Figures, planned: Figures) -> Result<()> {
        let header = ["figure", "given", "planned", "change"];
        let pairs = || given.listed().into_iter().zip(planned.listed());
        let rounded = |value: f64, decimals: usize| {
            (value * 10_f64.powi(decimals as i32)).round() / 10_f64.powi(decimals as i32) + 0.0
        };
        let line = |((name, given, decimals), (_, planned, _)): ((&str, f64, usize), (_, f64, _))| {
            let change = rounded(planned - given, decimals);
            vec![
                name.to_owned(),
                format!("{given:.decimals$}"),
                format!("{planned:.decimals$}"),
                format!("{change:+.decimals$}"),
            ]
        };
        say("");
        say_table(&[header.map(str::to_owned).to_vec()].into_iter().chain(pairs().map(line)).collect::<Vec<_>>(), &[0]);
        say(&format!("\n{}", verdict(given, planned)));
        say(&format!("The day as drayman plans it is in {}.", self.out.join(PLANNED).display()));
        let rows = pairs().map(|((name, given, decimals), (_, planned, _))| {
            let [given, planned, change] =
                [given, planned, planned - given].map(|value| Value::Number(rounded(value, decimals)));
            [Value::Text(name), given, planned, change]
        });
        folder::write_file(&self.out.join("comparison.csv"), &table(&day.config.output, header, rows)?)
    }
}

fn verdict(given: Figures, planned: Figures) -> String {
    let saved = given.cost - planned.cost;
    let (amount, share) = (saved.0.abs(), percent_of(saved, given.cost).abs());
    let mut text = match saved {
        _ if amount < 0.005 => "Planning would cost the same.".to_owned(),
        _ if saved > Money::ZERO => format!("Planning would save {amount:.2}, or {share:.1} % of the cost."),
        _ => format!("Planning would cost {amount:.2} more, or {share:.1} %."),
    };
    if given.left_behind() != planned.left_behind() {
        let (given, planned) = (counted(given.unplanned, "order"), planned.unplanned);
        text += &format!(
            " The two do not do the same work: the routes given leave {given} behind, and the plan {planned}."
        );
    }
    if given.violations > 0 {
        text += " The routes given break rules, which the plan keeps.";
    }
    text
}
