//! `drayman whatif`.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use anyhow::{Result, ensure};
use chrono::NaiveDate;
use itertools::Itertools;

use super::config_flag::ConfigFlag;
use super::day::{DayFlags, DepotDay};
use super::figures::{Figures, percent_of, say_table};
use super::outcome::{Outcome, say};
use super::searching::{MethodFlags, SearchFlags};
use super::summary::{MOST_SHOWN, say_trouble};
use crate::metaheuristic::{Budget, Limit};
use crate::model::{Money, Vehicle, counted};

/// A few runs can agree by chance, so no smaller difference is ever called real. In percent.
const LEAST_NOISE: f64 = 0.5;

#[derive(clap::Args)]
#[command(mut_arg("iterations", |it| it.help("Search for this many steps in each run instead of by the clock")))]
pub struct Whatif {
    /// Order files; a later one amends the earlier
    #[arg(required = true)]
    orders: Vec<PathBuf>,
    /// The depot's config, and then others to try [default: config/depot.toml, then /etc/drayman/depot.toml]
    #[arg(long, value_name = "F")]
    config: Vec<PathBuf>,
    /// A fleet file to try under the first config. With nothing to try: one vehicle fewer and one more of each type
    #[arg(long, value_name = "F")]
    fleet: Vec<PathBuf>,
    /// The delivery date [default: the one that the files give, else the day being planned now]
    #[arg(long, value_name = "D")]
    date: Option<NaiveDate>,
    /// How often each case is planned, with another seed each time
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(2..=99))]
    runs: u16,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    method: MethodFlags,
}

struct Case {
    name: String,
    day: DepotDay,
    runs: Vec<Figures>,
}

impl Whatif {
    pub fn run(self, began: Instant) -> Result<Outcome> {
        let mut cases = self.cases()?;
        let warnings = cases.iter().flat_map(|case| &case.day.day.warnings).unique();
        warnings.take(MOST_SHOWN).for_each(|warning| say(&format!("Warning: {warning}")));
        let budget = self.search.budget(began, cases[0].day.config.search.threads.into())?;
        let (count, settings) = (cases.len(), self.method.settings());
        let all = count * usize::from(self.runs);
        // Round by round, so that a busy spell of the PC is shared among the cases.
        for nth in (0..all).take_while(|_| !budget.stop.load(Relaxed)) {
            let (case, seed) = (&mut cases[nth % count], budget.seed.wrapping_add((nth / count) as u64));
            let own = Budget { seed, ..budget.first(1.0 / (all - nth) as f64) };
            let history = case.day.config.history();
            let (document, _) = self.method.apply(case.day.job(&history, &settings, &own)).run(&|_| {})?;
            if nth == 0 {
                say_trouble(&document);
            }
            case.runs.push(Figures::of(&document));
        }
        ensure!(!budget.stop.load(Relaxed), "interrupted, so the cases cannot be compared");
        let noise = cases.iter().map(Case::spread).fold(0.0, f64::max);
        let names = cases[0].best().listed().map(|(name, ..)| name);
        let header = ["case", "cost", "change", "%"].into_iter().chain(names[1..7].iter().copied()).chain(["verdict"]);
        let rows =
            cases.iter().enumerate().map(|(nth, case)| case.row((nth > 0).then(|| &cases[0]), noise.max(LEAST_NOISE)));
        say_table(&[header.map(str::to_owned).collect()].into_iter().chain(rows).collect_vec(), &[0, 10]);
        let each = match budget.limit {
            Limit::Until(_) => format!("{:.1} s", began.elapsed().as_secs_f64() / all as f64),
            Limit::Steps(steps) => counted(steps as usize, "step"),
        };
        say(&format!(
            "\nNoise of the search: each line is the best of {} runs of {each}, and runs of one case differed by up to {noise:.2} %. \
             Take a change of less than {:.2} % for none. More --seconds give less noise. One day is not a year: try others too.",
            self.runs,
            noise.max(LEAST_NOISE)
        ));
        Ok(Outcome::Done)
    }

    /// The first is the depot as it is.
    fn cases(&self) -> Result<Vec<Case>> {
        let read = |config: Option<&PathBuf>, fleet: Option<&PathBuf>, date| {
            let config = ConfigFlag { path: config.cloned() };
            DayFlags { orders: self.orders.clone(), config, fleet: fleet.cloned(), date }.read()
        };
        let usual = read(self.config.first(), None, self.date)?;
        let configs =
            self.config.iter().skip(1).map(|path| Ok((path.display().to_string(), read(Some(path), None, self.date)?)));
        let fleets = self
            .fleet
            .iter()
            .map(|path| Ok((path.display().to_string(), read(self.config.first(), Some(path), self.date)?)));
        let mut others: Vec<_> = configs.chain(fleets).collect::<Result<_>>()?;
        if others.is_empty() {
            others = fewer_and_more(&usual);
        }
        let name = self
            .config
            .first()
            .filter(|_| self.config.len() > 1)
            .map_or("as it is".to_owned(), |path| path.display().to_string());
        Ok([(name, usual)].into_iter().chain(others).map(|(name, day)| Case { name, day, runs: Vec::new() }).collect())
    }
}

fn fewer_and_more(usual: &DepotDay) -> Vec<(String, DepotDay)> {
    let fleet = &usual.day.fleet;
    let pins = |vehicle: &Vehicle| {
        usual.day.orders.iter().filter(|order| order.terms.vehicle.as_ref() == Some(&vehicle.name)).count()
    };
    let mut cases = Vec::new();
    for type_name in fleet.iter().map(|vehicle| &vehicle.type_name).unique() {
        let of_type = || fleet.iter().enumerate().rev().filter(|(_, vehicle)| vehicle.type_name == *type_name);
        if let Some((at, _)) =
            of_type().filter(|(_, vehicle)| vehicle.available).min_by_key(|(_, vehicle)| pins(vehicle))
        {
            let mut fewer = usual.clone();
            fewer.day.fleet[at].available = false;
            cases.push((format!("one {type_name} fewer"), fewer));
        }
        let mut more = usual.clone();
        let like = of_type().map(|(_, vehicle)| vehicle).min_by_key(|vehicle| !vehicle.available);
        more.day
            .fleet
            .extend(like.map(|like| Vehicle::new(format!("{type_name} (new)"), type_name.clone(), like.spec.clone())));
        cases.push((format!("one {type_name} more"), more));
    }
    cases
}

impl Case {
    fn best(&self) -> Figures {
        let best =
            self.runs.iter().min_by(|a, b| a.left_behind().cmp(&b.left_behind()).then(a.cost.total_cmp(&b.cost)));
        *best.expect("each case has been run")
    }

    /// From its cheapest run to its dearest that does the same work, in percent.
    fn spread(&self) -> f64 {
        let alike = self.runs.iter().filter(|run| run.left_behind() == self.best().left_behind());
        let costs = alike.map(|run| run.cost).minmax().into_option();
        costs.map_or(0.0, |(least, most)| percent_of(most - least, least))
    }

    fn row(&self, usual: Option<&Self>, noise: f64) -> Vec<String> {
        let best = self.best();
        let [change, share, verdict] = usual.map(|usual| self.against(usual, noise)).unwrap_or_default();
        let [cost, others @ .., _] = best.listed().map(|(_, value, decimals)| format!("{value:.decimals$}"));
        [self.name.clone(), cost, change, share].into_iter().chain(others).chain([verdict]).collect()
    }

    /// The change in cost, that in percent, and what to make of it.
    fn against(&self, usual: &Self, noise: f64) -> [String; 3] {
        let (own, base) = (self.best(), usual.best());
        let (change, share) = (own.cost - base.cost, percent_of(own.cost - base.cost, base.cost));
        let leaves = |case: &Self, left| case.runs.iter().all(|run| run.left_behind() > left);
        let verdict = match own.left_behind().cmp(&base.left_behind()) {
            std::cmp::Ordering::Greater if usual.runs.iter().all(|run| leaves(self, run.left_behind())) => {
                "leaves more behind"
            }
            std::cmp::Ordering::Less if self.runs.iter().all(|run| leaves(usual, run.left_behind())) => {
                "leaves less behind"
            }
            std::cmp::Ordering::Equal if share.abs() >= noise => {
                if change < Money::ZERO {
                    "cheaper"
                } else {
                    "dearer"
                }
            }
            _ => "within the noise",
        };
        [format!("{:+.2}", change.0 + 0.0), format!("{:+.1}", share + 0.0), verdict.to_owned()]
    }
}
