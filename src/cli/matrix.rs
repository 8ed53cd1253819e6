//! `drayman matrix`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use super::config_flag::ConfigFlag;
use super::outcome::{Outcome, say};
use crate::intake::{self, AsSaved, Content, Layout, MasterData, Table};
use crate::model::{MAIN_DEPOT, counted};
use crate::publish::Value::{Number, Text};
use crate::publish::table;
use crate::travel::Travel;

#[derive(clap::Args)]
pub struct Matrix {
    /// Order files, of any dates
    #[arg(required = true)]
    orders: Vec<PathBuf>,
    #[command(flatten)]
    config: ConfigFlag,
    /// The file to write
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

impl Matrix {
    pub fn run(self) -> Result<Outcome> {
        let config = self.config.load()?;
        let master_data = MasterData::read(&config, &mut AsSaved)?;
        let (mut places, mut refusals) = (std::collections::BTreeMap::new(), Vec::new());
        for path in &self.orders {
            let file =
                Table::read(&path.display().to_string(), &intake::read_bytes(path)?, &[Layout::Orders], &config)?;
            for entry in intake::read_orders(&file, &master_data.customers, &config)?.entries {
                match entry.content {
                    Content::Order(order) => _ = places.insert(order.customer.clone(), (order.place, order.door())),
                    Content::Refused(refused) => refusals.push(refused.detail),
                    Content::Cancellation | Content::Nothing => {}
                }
            }
        }
        for base in config.depot().bases() {
            let id = base.id;
            ensure!(!places.contains_key(&id), "a customer is called \"{id}\", as a matrix calls a depot or a place");
            places.extend((id != MAIN_DEPOT).then_some((id, (base.place, base.place))));
        }
        let most_rows = Layout::Matrix.limits().rows;
        ensure!(places.len() * (places.len() + 1) < most_rows, "a matrix may have at most {most_rows} rows");

        let customers = places.iter().map(|(name, &(place, door))| (name.as_str(), place, door));
        let travel = Travel::among(config.depot().place, customers.clone(), &master_data.roads, &|| true);
        let sites = customers.map(|(name, place, _)| (name, travel.site(name, place)));
        let sites = [(MAIN_DEPOT, travel.depot)].into_iter().chain(sites).collect_vec();
        let mut estimated = 0;
        let rows = sites.iter().cartesian_product(&sites).filter(|(from, to)| from.0 != to.0).map(|(from, to)| {
            let leg = travel.measured(from.1, to.1);
            estimated += usize::from(leg.is_none());
            let leg = leg.unwrap_or_else(|| travel.leg(from.1, to.1));
            [Text(from.0), Text(to.0), Number(leg.distance.km()), Number((leg.time.minutes() * 1e4).round() / 1e4)]
        });
        let bytes = table(config.output, ["from", "to", "km", "minutes"], rows)?;
        std::fs::write(&self.out, bytes).with_context(|| format!("cannot write {}", self.out.display()))?;

        travel.warnings.iter().for_each(|warning| say(&format!("Warning: {warning}")));
        refusals.iter().for_each(|refusal| say(&format!("Left out: {refusal}")));
        let legs = counted(sites.len() * (sites.len() - 1), "leg");
        say(&format!("Wrote {legs} to {}; {estimated} are estimated.", self.out.display()));
        Ok(if refusals.is_empty() { Outcome::Done } else { Outcome::Incomplete })
    }
}
