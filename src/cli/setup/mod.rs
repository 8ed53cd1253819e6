//! `drayman init --from`: a depot's config, worked out from its own files.

mod columns;
mod dialogue;
mod reading;
mod roles;
mod settings;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

pub use dialogue::Dialogue;

use super::describe::{describe_entry, describe_vehicle};
use crate::config::Field;
use crate::intake::{self, Content, Fleet, Layout, Table};
use crate::model::{Place, Seconds, counted};
use reading::Reading;
use roles::{OwnFile, Roles};
use settings::Settings;

const ROWS_SHOWN: usize = 3;
/// For a fleet that nobody has described.
const STOPS_A_VEHICLE: usize = 12;

pub struct Setup {
    /// For the config's folder, by name.
    pub files: Vec<(String, Vec<u8>)>,
    pub order_files: Vec<PathBuf>,
    /// What was understood.
    pub report: Vec<String>,
}

/// Latitude and longitude, as a map gives them.
pub fn place_in(text: &str) -> Result<Place, String> {
    let [lat, lon] = intake::pair_of_degrees(text).map_err(|cause| format!("\"{text}\" {cause}"))?;
    (lat.abs() <= 90.0 && lon.abs() <= 180.0)
        .then_some(Place::Globe { lat, lon })
        .ok_or_else(|| format!("\"{text}\" is not on the globe"))
}

pub fn work_out(
    name: &str,
    paths: &[PathBuf],
    depot: Option<Place>,
    map: Option<&Path>,
    dialogue: &mut Dialogue,
) -> Result<Setup> {
    let own: Vec<OwnFile> = paths.iter().map(|path| OwnFile::read(path)).try_collect()?;
    let mut settings = Settings::new(name);
    // On a plane, nothing is taken for degrees by its nearness to the depot.
    settings.set_place(depot.unwrap_or(Place::Plane { x: 0.0, y: 0.0 }));
    map.into_iter().try_for_each(|map| settings.use_map(map))?;
    let roles = Roles::of(&own, &settings.config()?)?;
    let mut files = name_standing_files(&roles, &mut settings)?;
    let centre = || {
        roles
            .tables()
            .into_iter()
            .find_map(|(file, layout)| file.propose(layout, &settings.config().ok()?).ok()?.centre)
    };
    let centre = centre().filter(|_| depot.is_none());
    let first_guess = depot.or(centre).or_else(|| ask_for_the_depot(None, dialogue));
    settings.set_place(first_guess.context(
        "no file has coordinates that are understood; say where the depot is, as --depot 52.64,1.27, \
         and for addresses name a map, as --map region.osm.pbf",
    )?);
    for (file, layout) in roles.tables() {
        let needs_places = layout == Layout::Customers || (layout == Layout::Orders && roles.customers.is_none());
        columns::settle_columns(file, layout, needs_places && map.is_none(), &mut settings, dialogue)?;
    }
    reading::settle_habits(&roles, &mut settings, dialogue)?;
    if !settle_depot_row(&roles, depot.is_none(), &mut settings)? && centre.is_some() {
        ask_for_the_depot(centre, dialogue).into_iter().for_each(|place| settings.set_place(place));
    }
    settle_hours(&Reading::of(&roles, &settings)?, &mut settings, dialogue);
    let reading = Reading::of(&roles, &settings)?;
    if roles.fleet.is_none() {
        files.push(("fleet.csv".to_owned(), ask_for_a_fleet(&reading, dialogue).into_bytes()));
    }
    let report = report(&roles, &reading, dialogue)?;
    files.push(("depot.toml".to_owned(), settings.text().into_bytes()));
    Ok(Setup { files, order_files: roles.orders.iter().map(|file| file.path.clone()).collect(), report })
}

/// They are copied beside the config.
fn name_standing_files(roles: &Roles, settings: &mut Settings) -> Result<Vec<(String, Vec<u8>)>> {
    let tables = [("fleet", "file", roles.fleet), ("customers", "file", roles.customers)];
    let named = tables.into_iter().filter_map(|(section, key, file)| Some((section, key, file?)));
    let named = named.chain(roles.matrices.iter().map(|&(key, file)| ("travel", key, file))).collect_vec();
    ensure!(
        roles.matrices.iter().map(|(key, _)| key).all_unique(),
        "two matrices are of one kind; put \"minutes\" in the name of the one with times"
    );
    named.iter().for_each(|(section, key, file)| settings.set(section, key, file.name.as_str()));
    let files = named.iter().map(|(.., file)| file).unique_by(|file| &file.path).collect_vec();
    let names = files
        .iter()
        .map(|file| file.name.as_str())
        .chain(["depot.toml"])
        .chain(roles.fleet.is_none().then_some("fleet.csv"));
    let twice = names.duplicates().next();
    ensure!(twice.is_none(), "two files would be called {}; rename one", twice.unwrap_or_default());
    Ok(files.into_iter().map(|file| (file.name.clone(), file.bytes.clone())).collect())
}

fn ask_for_the_depot(centre: Option<Place>, dialogue: &mut Dialogue) -> Option<Place> {
    let usual = centre.map(|centre| centre.pair().iter().join(", ")).unwrap_or_default();
    let amid = if centre.is_some() { " The files show only the middle of the customers." } else { "" };
    if let Some(Place::Plane { .. }) = centre {
        let understand = |answer: &str| {
            let (x, y) = answer
                .split(',')
                .map(|number| number.trim().parse().ok().filter(|km: &f64| km.abs() < 1e7))
                .collect_tuple()?;
            Some(Place::Plane { x: x?, y: y? })
        };
        return dialogue.ask(&format!("Where is the depot, as x, y?{amid}"), &usual, understand);
    }
    dialogue.ask(&format!("Where is the depot, as latitude, longitude?{amid}"), &usual, |answer| place_in(answer).ok())
}

/// Whether a row has told where the depot is.
fn settle_depot_row(roles: &Roles, takes_its_place: bool, settings: &mut Settings) -> Result<bool> {
    let Reading { config, files } = Reading::of(roles, settings)?;
    let customers = roles.customers.map(|file| file.table(Layout::Customers, &config)).transpose()?;
    let among_orders = files.iter().find_map(|(table, _)| table.depot_rows().exactly_one().ok());
    let among_customers = customers.iter().flat_map(Table::rows).filter(|row| row.is_called_depot()).exactly_one().ok();
    let rows = || among_orders.into_iter().chain(among_customers);
    rows().take(1).for_each(|row| settings.set("input", "depot_row", row.text(Field::Customer)));
    let place = rows().find_map(|row| intake::read_site(row, &config).ok()).filter(|_| takes_its_place);
    Ok(place.inspect(|&place| settings.set_place(place)).is_some())
}

/// Proposes hours in which each window can be kept.
fn settle_hours(reading: &Reading, settings: &mut Settings, dialogue: &mut Dialogue) {
    let (hours, margin) = (reading.config.depot().hours, Seconds::from_hours(2.0));
    let windows = || reading.orders().flat_map(|order| &order.terms.windows);
    let on_the_hour = |time: Seconds| Seconds(time.0 / 3600 * 3600);
    let opens = windows().map(|window| on_the_hour(window.closes.beyond(margin))).fold(hours.opens, Seconds::min);
    let closes =
        windows().map(|window| on_the_hour(window.opens + margin).min(Seconds::DAY)).fold(hours.closes, Seconds::max);
    let understand = |answer: &str| {
        let (opens, closes) = answer.split('-').map(|time| Seconds::from_clock(time.trim())).collect_tuple()?;
        opens.zip(closes).filter(|(opens, closes)| opens < closes)
    };
    let usual = format!("{}-{}", opens.short_clock(), closes.short_clock());
    if let Some((opens, closes)) = dialogue.ask("When is the depot open?", &usual, understand) {
        settings.set("depot", "open", opens.short_clock());
        settings.set("depot", "close", closes.short_clock());
    }
}

/// Proposes one that can carry the orders.
fn ask_for_a_fleet(reading: &Reading, dialogue: &mut Dialogue) -> String {
    let loads = || reading.orders().map(|order| order.deliver.units().max(order.collect.units()).to_units());
    let count = loads().count().div_ceil(STOPS_A_VEHICLE).clamp(2, 1000);
    let capacity = loads().fold(1.2 * loads().sum::<f64>() / count as f64, f64::max).ceil().clamp(1.0, 1e9);
    let count = dialogue.ask("How many vehicles are there?", &count.to_string(), |answer| {
        answer.parse::<u16>().ok().filter(|count| (1..=1000).contains(count))
    });
    let question = format!("How many {} does one hold?", reading.config.depot().unit);
    let capacity = dialogue.ask(&question, &capacity.to_string(), |answer| {
        answer.parse::<f64>().ok().filter(|units| (0.001..=1e9).contains(units))
    });
    format!("type,count,capacity\ntruck,{},{}\n", count.unwrap_or(1), capacity.unwrap_or(1.0))
}

fn report(roles: &Roles, reading: &Reading, dialogue: &mut Dialogue) -> Result<Vec<String>> {
    let (config, mut lines) = (&reading.config, Vec::new());
    if let Some(file) = roles.customers {
        lines.extend(file.table(Layout::Customers, config)?.findings().into_iter().chain([String::new()]));
    }
    for (table, file) in &reading.files {
        let (refused, read): (Vec<_>, Vec<_>) =
            file.entries.iter().partition(|entry| matches!(entry.content, Content::Refused(_)));
        let shown = read.into_iter().take(ROWS_SHOWN).chain(refused.into_iter().take(ROWS_SHOWN));
        lines.extend(table.findings().into_iter().chain(shown.map(|entry| describe_entry(entry, config))));
        // The findings have the unused columns.
        let warnings = file.warnings.iter().filter(|warning| !warning.contains(" not used"));
        lines.extend(warnings.map(|warning| format!("Warning: {warning}")).chain([String::new()]));
    }
    if let Some(file) = roles.fleet {
        let table = file.table(Layout::Fleet, config)?;
        let Fleet { vehicles, warnings, .. } = intake::read_fleet(&table)?;
        dialogue.to_check.extend(warnings.into_iter().filter(|warning| !warning.contains(" not used")));
        lines.extend(
            table
                .findings()
                .into_iter()
                .chain(vehicles.iter().take(ROWS_SHOWN).map(describe_vehicle))
                .chain([String::new()]),
        );
    }
    lines.extend(roles.matrices.iter().map(|(key, file)| format!("{}: {key} under [travel]", file.name)));
    if reading.refusals() > 0 {
        dialogue
            .to_check
            .push(format!("{} cannot be read; drayman inspect lists them.", counted(reading.refusals(), "order")));
    }
    Ok(lines)
}
