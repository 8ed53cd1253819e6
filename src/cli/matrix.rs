//! `drayman matrix`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use super::config_flag::ConfigFlag;
use super::outcome::{Outcome, say};
use crate::config::Config;
use crate::intake::{self, AsSaved, Content, Layout, MasterData, Table};
use crate::model::{MAIN_DEPOT, Vehicle, counted};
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

        let fleet = fleet(&config);
        let customers = places.iter().map(|(name, &(place, door))| (name.as_str(), place, door));
        let travel = Travel::among(config.depot().place, customers.clone(), &fleet, &master_data.roads, &|| true);
        let sites = customers.map(|(name, place, _)| (name, travel.site(name, place)));
        let sites = [(MAIN_DEPOT, travel.depot)].into_iter().chain(sites).collect_vec();
        let own_roads = types_with_own_roads(&travel, &fleet);
        let mut estimated = 0;
        let roads = [("", &travel)].into_iter().chain(own_roads.iter().copied());
        let ends = sites.iter().cartesian_product(&sites).filter(|(from, to)| from.0 != to.0);
        let rows = roads.cartesian_product(ends).filter_map(|((type_name, roads), (from, to))| {
            let leg = roads.leg(from.1, to.1);
            (type_name.is_empty() || leg != travel.leg(from.1, to.1)).then(|| {
                estimated += usize::from(roads.measured(from.1, to.1).is_none());
                let minutes = (leg.time.minutes() * 1e4).round() / 1e4;
                ([Text(from.0), Text(to.0), Number(leg.distance.km()), Number(minutes)], Text(type_name))
            })
        });
        let mut written = 0;
        let rows = rows.inspect(|_| written += 1);
        let bytes = if own_roads.is_empty() {
            table(&config.output, ["from", "to", "km", "minutes"], rows.map(|(leg, _)| leg))?
        } else {
            let rows = rows.map(|([from, to, km, minutes], type_name)| [from, to, km, minutes, type_name]);
            table(&config.output, ["from", "to", "km", "minutes", "type"], rows)?
        };
        ensure!(written < most_rows, "a matrix may have at most {most_rows} rows");
        std::fs::write(&self.out, bytes).with_context(|| format!("cannot write {}", self.out.display()))?;

        travel.warnings.iter().for_each(|warning| say(&format!("Warning: {warning}")));
        for (name, &(place, _)) in &places {
            let (kept_away, able): (Vec<_>, Vec<_>) = fleet.iter().partition(|it| travel.obstacle(it, place).is_some());
            if !kept_away.is_empty() {
                let types = able.iter().map(|vehicle| &vehicle.type_name).unique().join(" ");
                say(&format!(
                    "Warning: a matrix keeps no vehicle from {name}; without the map, give it the vehicle_types \"{types}\""
                ));
            }
        }
        refusals.iter().for_each(|refusal| say(&format!("Left out: {refusal}")));
        let legs = counted(written, "leg");
        say(&format!("Wrote {legs} to {}; {estimated} are estimated.", self.out.display()));
        Ok(if refusals.is_empty() { Outcome::Done } else { Outcome::Incomplete })
    }
}

/// A matrix can be made without one.
fn fleet(config: &Config) -> Vec<Vehicle> {
    let path = &config.fleet.file;
    let read = path.exists().then(|| MasterData::read_fleet(path, config, &mut AsSaved)).transpose();
    let read = read.inspect_err(|fault| say(&format!("Warning: no type gets legs of its own, as {fault}")));
    read.ok().flatten().map(|fleet| fleet.vehicles).unwrap_or_default()
}

/// A matrix knows only types. If the vehicles of one differ in size, it gets the roads of the heaviest and tallest.
fn types_with_own_roads<'a>(travel: &'a Travel, fleet: &'a [Vehicle]) -> Vec<(&'a str, &'a Travel)> {
    let by_type = fleet.iter().into_group_map_by(|vehicle| vehicle.type_name.as_str());
    let mut own = Vec::new();
    for (type_name, vehicles) in by_type.into_iter().sorted_by_key(|&(type_name, _)| type_name) {
        let largest = travel.largest(&vehicles);
        if !vehicles.iter().map(|vehicle| travel.roads_id(vehicle)).all_equal() {
            say(&format!(
                "Warning: the vehicles of type {type_name} differ in size, and all get the legs of {}",
                largest.name
            ));
        }
        own.extend(travel.other_roads(travel.roads_id(largest)).map(|roads| (type_name, roads.as_ref())));
    }
    own
}
