//! `drayman analyse`.

use anyhow::Result;
use itertools::Itertools;

use super::day::{AnyDay, DayFlags};
use super::outcome::{Outcome, say};
use crate::advisor::{Features, History, Validity, advise};
use crate::search::Settings;

#[derive(clap::Args)]
pub struct Analyse {
    #[command(flatten)]
    day: DayFlags,
    /// How fuzzy the clusters of the table are, from 1.1 to 5
    #[arg(long, value_name = "M", default_value_t = 2.0, value_parser = fuzzifier)]
    fuzzifier: f64,
}

impl Analyse {
    pub fn run(self) -> Result<Outcome> {
        let AnyDay { day, depot, .. } = self.day.read_any()?;
        let features = Features::of(&day);
        say(&format!("orders            {}", features.orders));
        say(&format!("clusters          {}, with a Xie-Beni index of {:.4}", features.clusters, features.xie_beni));
        say(&format!("window / horizon  mean {:.4}, deviation {:.4}", features.window_mean, features.window_deviation));
        say(&format!("demand            mean {:.2}, deviation {:.2}", features.demand_mean, features.demand_deviation));
        say(&format!("fleet tightness   {:.2} loads for each vehicle", features.tightness));

        let table = Validity::table(&day.points(), self.fuzzifier);
        say(&format!("\n{:<22}{}  best", "clusters", table.iter().map(|row| format!("{:>10}", row.clusters)).join("")));
        for (index, name) in Validity::NAMES.iter().enumerate() {
            let cell = |value: f64| format!("{value:>10.*}", if value.abs() < 100.0 { 4 } else { 0 });
            let best = Validity::best(&table, index).map_or(1, |row| row.clusters);
            say(&format!("{name:<22}{}{best:>6}", table.iter().map(|row| cell(row.indices[index])).join("")));
        }
        if let Some((config, _)) = depot {
            let (chosen, why) = advise(History::read(&config.history()), &day, &Settings::default());
            say(&format!("\nauto chooses {}: {why}", chosen.name));
        }
        day.refused.iter().for_each(|refused| say(&format!("Left out: {}", refused.detail)));
        Ok(if day.refused.is_empty() { Outcome::Done } else { Outcome::Incomplete })
    }
}

fn fuzzifier(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (1.1..=5.0).contains(value)).ok_or("expected a number from 1.1 to 5")
}
