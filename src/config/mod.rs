//! `depot.toml`. [`Config::load`] reads it, checks it, and makes its paths independent of the working folder.

mod bases;
mod desk;
mod dialect;
mod field;
mod input;
mod output;
mod sections;
mod values;
mod zone;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Deserialize;
use thiserror::Error;

pub use desk::{Desk, desk_file_name, is_desk_file};
pub use dialect::{Dialect, Headers};
pub use field::Field;
pub use input::{DateOrder, DecimalMark, Input, TimeNotation};
pub use output::{Language, Output, Paper};
pub use sections::{Schedule, USUAL_UNIT};
pub use zone::Zone;

use crate::model::{
    Depot, MOST_GOODS, Metres, Money, Place, Preferences, Seconds, Uncertainty, Window, without_password,
};
use crate::travel::{Estimate, MapSource, Rush, Sources, Truck};

const USUAL_PLACES: [&str; 2] = ["config/depot.toml", "/etc/drayman/depot.toml"];
/// Each pair of zones gets a speed profile.
const MOST_RUSHES: usize = 200;
/// On the map's fastest roads.
const TOP_SPEED_KMH: f64 = 80.0;
/// Some working day must be left.
const MOST_YEARLY_HOLIDAYS: usize = 300;

#[derive(Debug, Error)]
#[error("{0}")]
pub struct ConfigError(String);

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    depot: sections::Depot,
    #[serde(default)]
    depots: Vec<bases::Entry>,
    #[serde(default)]
    places: Vec<bases::Entry>,
    #[serde(default)]
    rules: sections::Rules,
    #[serde(default)]
    preferences: sections::Preferences,
    #[serde(default)]
    pub service: sections::Service,
    #[serde(default)]
    pub lateness: sections::Lateness,
    #[serde(default)]
    uncertainty: sections::Uncertainty,
    #[serde(default)]
    pub fleet: sections::Fleet,
    #[serde(default)]
    pub customers: sections::Customers,
    #[serde(default)]
    pub addresses: sections::Addresses,
    #[serde(default)]
    pub travel: sections::Travel,
    #[serde(default)]
    pub schedule: Schedule,
    #[serde(default)]
    pub search: sections::Search,
    #[serde(default)]
    pub spool: sections::Spool,
    #[serde(default)]
    pub print: sections::Hook,
    #[serde(default)]
    pub alert: sections::Hook,
    #[serde(default)]
    pub desk: Desk,
    #[serde(default)]
    pub linehaul: sections::Linehaul,
    #[serde(default)]
    pub shuttle: sections::Shuttle,
    #[serde(default)]
    pub input: Input,
    #[serde(default)]
    pub output: Output,
    #[serde(default)]
    pub columns: BTreeMap<Field, Headers>,
    /// Where this was read from.
    #[serde(skip)]
    pub path: PathBuf,
    #[serde(skip)]
    pub text: String,
}

impl Config {
    /// Reads `path`, or else the first of the usual places that exists.
    pub fn load(path: Option<&Path>) -> Result<Self, ConfigError> {
        let path = path.or_else(Self::usual_path).ok_or_else(|| {
            let [local, system] = USUAL_PLACES;
            ConfigError(format!(
                "there is neither {local} nor {system}; pass --config, or make a depot with `drayman init DIR`"
            ))
        })?;
        let fail = |cause: String| ConfigError(format!("cannot read {}: {cause}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| fail(error.to_string()))?;
        let (text, _, damaged) = encoding_rs::UTF_8.decode(&bytes);
        if damaged { Err(fail("it is not UTF-8; save it again as UTF-8".to_owned())) } else { Self::parse(&text, path) }
    }

    /// Like [`Self::load`], but without any file every default holds, for the jobs that need no depot.
    pub fn load_if_any(path: Option<&Path>) -> Result<Self, ConfigError> {
        match path.or_else(Self::usual_path) {
            None => Self::parse("[depot]\nx = 0\ny = 0\nopen = '00:00'\nclose = '24:00'", Path::new("")),
            path => Self::load(path),
        }
    }

    pub fn usual_path<'a>() -> Option<&'a Path> {
        USUAL_PLACES.into_iter().map(Path::new).find(|path| path.exists())
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self, ConfigError> {
        let mut config: Self = toml::from_str(text).map_err(|error| {
            let line = error
                .span()
                .map_or(1, |span| 1 + text.as_bytes()[..span.start].iter().filter(|&&b| b == b'\n').count());
            let quoted = text.lines().nth(line - 1).unwrap_or_default().trim();
            let quoted = without_password(quoted);
            ConfigError(format!("{}, line {line} ({quoted}): {}", path.display(), with_suggestion(error.message())))
        })?;
        config.check().map_err(|cause| ConfigError(format!("{}: {cause}", path.display())))?;
        (config.path, config.text) = (path.to_owned(), text.to_owned());
        let folder = path.parent().unwrap_or(Path::new(""));
        let sections::Travel { matrix, matrix_km, matrix_minutes, map, cache, .. } = &mut config.travel;
        let optional =
            [&mut config.customers.file, &mut config.addresses.file, matrix, matrix_km, matrix_minutes, map, cache]
                .into_iter()
                .flatten();
        let optional = optional.chain(&mut config.desk.password_file).chain(&mut config.output.fonts);
        for relative in optional.chain([&mut config.fleet.file, &mut config.spool.dir]) {
            *relative = beside(folder, relative);
        }
        Ok(config)
    }

    /// The spool that a config names, even if the config has a slip elsewhere.
    pub fn spool_named_in(path: &Path) -> Option<PathBuf> {
        let bytes = std::fs::read(path).ok()?;
        let dir_on = |line: &str| Some(line.parse::<toml::Table>().ok()?.get("dir")?.as_str()?.into());
        let dir = String::from_utf8_lossy(&bytes).lines().find_map(dir_on).unwrap_or(sections::Spool::default().dir);
        Some(beside(path.parent()?, &dir))
    }

    /// The tables, the map and the password file that it names.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let sections::Travel { matrix, matrix_km, matrix_minutes, map, .. } = &self.travel;
        [&self.customers.file, &self.addresses.file, matrix, matrix_km, matrix_minutes, map, &self.desk.password_file]
            .into_iter()
            .flatten()
            .chain([&self.fleet.file])
    }

    /// What no single value can be checked for.
    fn check(&self) -> Result<(), String> {
        let Self { depot, schedule, travel, output, .. } = self;
        let past_midnight = "hours past 24 mean the next morning";
        let rules = [
            (
                depot.place().is_some() || (depot.is_only_an_address() && self.can_find_addresses()),
                "[depot] needs either lat and lon, or x and y; or an address, and a map under [travel]".to_owned(),
            ),
            (depot.open < depot.close, format!("[depot] close must be after open; {past_midnight}")),
            (
                travel.congestion.iter().all(|rush| self.hours_of(rush).width() > Seconds::ZERO),
                format!("[[travel.congestion]] to must be after from; {past_midnight}"),
            ),
            (
                travel.congestion.len() <= MOST_RUSHES,
                format!("there may be at most {MOST_RUSHES} [[travel.congestion]] rules"),
            ),
            (
                travel.osrm.as_ref().is_none_or(|url| url.starts_with("http://") || url.starts_with("https://")),
                "[travel] osrm must be an address such as \"http://127.0.0.1:5000\"".to_owned(),
            ),
            (
                (travel.osrm.is_none() && !self.can_find_addresses())
                    || !matches!(depot.place(), Some(Place::Plane { .. })),
                "[travel] map and osrm, and [addresses], need a depot with lat and lon".to_owned(),
            ),
            (
                travel.congestion.iter().all(|rush| rush.direction.is_none() || rush.zone.is_some()),
                "[[travel.congestion]] direction needs a zone".to_owned(),
            ),
            (
                self.rules.apart.iter().all(|goods| goods.len() > 1)
                    && self.rules.apart.iter().flatten().unique().count() <= MOST_GOODS,
                format!("[rules] apart needs lists of two goods or more, and may name {MOST_GOODS} in all"),
            ),
            (
                depot.measures.iter().all(|name| is_free_as_a_measure(name))
                    && depot.measures.iter().map(|name| name.to_lowercase()).all_unique(),
                "[depot] measures needs names that differ, and that are no column of drayman's already".to_owned(),
            ),
            (schedule.cutoff <= schedule.deadline, "[schedule] cutoff must not be after deadline".to_owned()),
            (!schedule.working_days.is_empty(), "[schedule] working_days names no day".to_owned()),
            (self.print.command.as_ref().is_none_or(|words| !words.is_empty()), "[print] command is empty".to_owned()),
            (self.alert.command.as_ref().is_none_or(|words| !words.is_empty()), "[alert] command is empty".to_owned()),
            (
                schedule.holidays.iter().filter(|holiday| holiday.year.is_none()).count() <= MOST_YEARLY_HOLIDAYS,
                format!("[schedule] holidays may have at most {MOST_YEARLY_HOLIDAYS} days that hold every year"),
            ),
            (
                !self.desk.is_open_to_others() || self.desk.password_file.is_some(),
                "[desk] listen is open to other PCs, and so needs a password_file".to_owned(),
            ),
            (
                output.separator != output.decimal.character(),
                "[output] separator and decimal must differ; set separator = \";\"".to_owned(),
            ),
        ];
        rules.into_iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, cause)| Err(cause))?;
        bases::check(depot, &self.depots, &self.places)
    }

    pub fn can_find_addresses(&self) -> bool {
        self.travel.map.is_some() || self.addresses.file.is_some()
    }

    /// The depot's address, for as long as its place has yet to be found by that.
    pub fn depot_to_find(&self) -> Option<&str> {
        self.depot.is_only_an_address().then_some(&self.depot.address)
    }

    pub fn put_depot_at(&mut self, place: Place) {
        self.depot.put_at(place);
    }

    pub fn depot(&self) -> Depot {
        let (depot, sections::Preferences { balance_cost, usual_cost, territory_cost }) =
            (&self.depot, &self.preferences);
        let depots = self.depots.iter().map(|entry| entry.base(depot, true));
        let in_small_letters = |goods: &Vec<String>| goods.iter().map(|name| name.trim().to_lowercase()).collect();
        Depot {
            name: depot.name.clone(),
            place: depot.place().unwrap_or(Place::Plane { x: 0.0, y: 0.0 }),
            zone: depot.zone.clone(),
            hours: Window { opens: depot.open, closes: depot.close },
            load_time: Seconds::from_minutes(depot.load_minutes),
            docks: depot.docks.map(|docks| docks.get().into()),
            unit: depot.unit.clone(),
            measures: depot.measures.clone(),
            minutes_per_unit: self.service.minutes_per_unit,
            others: depots.chain(self.places.iter().map(|entry| entry.base(depot, false))).collect(),
            apart: self.rules.apart.iter().map(in_small_letters).collect(),
            preferences: Preferences {
                balance_cost: Money(*balance_cost),
                usual_cost: Money(*usual_cost),
                territory_cost: territory_cost.map(Money),
                ..Preferences::default()
            },
        }
    }

    /// With the rules that the system has for it now.
    pub fn timezone(&self) -> Zone {
        self.depot.timezone.as_deref().and_then(Zone::named).unwrap_or_else(Zone::of_system)
    }

    pub fn dialect(&self) -> Dialect {
        Dialect { input: self.input.clone(), columns: self.columns.clone() }
    }

    pub fn with_dialect(&self, Dialect { input, columns }: Dialect) -> Self {
        Self { input, columns, ..self.clone() }
    }

    pub fn uncertainty(&self) -> Option<Uncertainty> {
        let sections::Uncertainty { service_spread, travel_spread } = self.uncertainty;
        (service_spread + travel_spread > 0.0).then_some(Uncertainty { service_spread, travel_spread })
    }

    pub fn estimate(&self) -> Estimate {
        Estimate::Road { detour: self.travel.detour, speed_kmh: self.travel.speed_kmh }
    }

    /// Where replays of finished days are recorded.
    pub fn history(&self) -> PathBuf {
        self.spool.dir.join("history.jsonl")
    }

    /// The folder for what is made from the map.
    pub fn map_cache(&self) -> Option<PathBuf> {
        let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|folder| folder.is_absolute());
        let of_user =
            || Some(variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")))?.join("drayman"));
        // systemd names the service's own folder.
        self.travel.cache.clone().or_else(|| variable("CACHE_DIRECTORY")).or_else(of_user)
    }

    pub fn road_sources(&self) -> Sources {
        let (travel, depot) = (&self.travel, self.depot());
        let truck = Truck {
            height_m: travel.truck_height_m,
            width_m: travel.truck_width_m,
            length_m: travel.truck_length_m,
            weight_t: travel.truck_weight_t,
            axle_t: travel.truck_axle_t,
            takes_ferries: travel.ferries,
        };
        // Rounded, so that other opening hours seldom mean preparing the map again.
        let there_and_back = (depot.hours.width().minutes() / 60.0 * TOP_SPEED_KMH / 2.0 / 100.0).ceil() * 100.0;
        let farthest = depot.others.iter().map(|base| base.place.km_to(depot.place)).fold(0.0, f64::max);
        let usual = there_and_back.min(self.input.max_km + 5.0) + (farthest / 50.0).ceil() * 50.0;
        let reach = Metres::from_km(travel.reach_km.unwrap_or(usual).min(20_000.0));
        let map = travel.map.clone().map(|path| MapSource {
            path,
            truck,
            depot: depot.place,
            reach,
            cache: self.map_cache(),
        });
        Sources { osrm: travel.osrm.clone(), map }
    }

    /// Congestion recurs every day. These are the times that it does so while the depot is open.
    pub fn rushes(&self) -> Vec<Rush> {
        let on_day = |(rule, day): (&sections::Congestion, i64)| Rush {
            during: self.hours_of(rule).later_by(Seconds(day * Seconds::DAY.0)),
            speed_factor: rule.speed_factor,
            zone: rule.zone.clone(),
            direction: rule.direction,
        };
        // No clock time is past the 48th hour.
        let recurring = self.travel.congestion.iter().flat_map(|rule| (-2..=2).map(move |day| (rule, day))).map(on_day);
        let hours = self.depot().widest_hours();
        recurring.filter(|rush| rush.during.within(hours).width() > Seconds::ZERO).collect()
    }

    fn hours_of(&self, rush: &sections::Congestion) -> Window {
        let depot_hours = Window { opens: self.depot.open, closes: self.depot.close };
        depot_hours.window_tonight(Window { opens: rush.from, closes: rush.to })
    }
}

fn is_free_as_a_measure(name: &str) -> bool {
    let is_a_column = |name: String| toml::Value::String(name.to_lowercase()).try_into::<Field>().is_ok();
    name.contains(char::is_alphabetic) && !is_a_column(name.to_owned()) && !is_a_column(format!("max_{name}"))
}

/// Joins the two, but so that messages say `spool` and not `config/../spool`.
fn beside(folder: &Path, relative: &Path) -> PathBuf {
    match (relative.strip_prefix(".."), folder.parent()) {
        (Ok(rest), Some(parent))
            if folder.file_name().is_some() && !folder.is_symlink() && rest.file_name().is_some() =>
        {
            parent.join(rest)
        }
        _ => folder.join(relative),
    }
}

/// Serde lists every known key after an unknown one; the nearest is more use.
fn with_suggestion(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let (true, Some(unknown)) = (message.starts_with("unknown "), quoted.next()) else { return message.to_owned() };
    let likeness = |known: &&str| strsim::jaro_winkler(&unknown.to_lowercase(), known);
    match quoted.max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) => format!("\"{unknown}\" is not known here; did you mean \"{nearest}\"?"),
        None => message.to_owned(),
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    const LEAST: &str = "[depot]\nlat = 45.19\nlon = 5.72\nopen = \"06:00\"\nclose = \"19:00\"\n";

    /// The smallest valid config, with `more` after it.
    pub fn config_with(more: &str) -> Config {
        Config::parse(&format!("{LEAST}{more}"), Path::new("depot/depot.toml")).unwrap()
    }

    fn refusal(more: &str) -> String {
        Config::parse(&format!("{LEAST}{more}"), Path::new("depot.toml")).unwrap_err().to_string()
    }

    #[test]
    fn paths_are_relative_to_the_file() {
        let config = config_with("[travel]\nmatrix = \"km.csv\"");
        assert_eq!(config.fleet.file, Path::new("depot/fleet.csv"));
        assert_eq!(config.travel.matrix.unwrap(), Path::new("depot/km.csv"));
        assert_eq!(config.spool.dir, Path::new("spool"));
    }

    #[test]
    fn an_unknown_key_is_refused_with_its_line_and_the_nearest_known_one() {
        for (more, line, nearest) in [
            ("load_minuts = 3", 6, "load_minutes"),
            ("[servce]", 6, "service"),
            ("[columns]\ndemnd = \"Kisten\"", 7, "demand"),
            ("[[travel.congestion]]\nspeedfactor = 1", 7, "speed_factor"),
        ] {
            let message = refusal(more);
            assert!(
                message.contains(&format!("line {line}")) && message.contains(&format!("mean \"{nearest}\"")),
                "{message}"
            );
        }
    }

    #[test]
    fn senseless_values_are_refused_by_name() {
        for (more, named) in [
            ("load_minutes = -1", "load_minutes"),
            ("load_minutes = nan", "load_minutes"),
            ("timezone = \"Mars/Olympus\"", "timezone"),
            ("x = 1", "lat and lon"),
            ("[travel]\nspeed_kmh = 0", "speed_kmh"),
            ("[travel]\nosrm = \"localhost\"", "osrm must be an address"),
            ("[schedule]\ncutoff = \"noon\"", "HH:MM"),
            ("[schedule]\ncutoff = \"15:00\"", "after deadline"),
            ("[schedule]\nworking_days = []", "working_days"),
            ("[schedule]\nholidays = ['25-12']", "MM-DD"),
            ("[spool]\nfull_exports = ['export[.csv']", "pattern"),
            ("[columns]\ndemand = 3", "a list of headers"),
            ("[input]\nencoding = \"klingon\"", "encoding"),
            ("[[depots]]\nid = 'Depot'\nlat = 1\nlon = 1", "id of its own"),
            ("[[depots]]\nid = 'east'\nx = 1\ny = 1", "\"east\" needs lat and lon"),
            ("[[depots]]\nid = 'east'\nlat = 1\nlon = 1\nopen = '20:00'", "close after it opens"),
            ("[[places]]\nid = 'home'\nlat = 1\nlon = 1\nload_minutes = 5", "nothing is loaded"),
            ("measures = ['Weight']", "measures"),
            ("[rules]\napart = [['food']]", "two goods"),
            ("[preferences]\nusual_cost = -1", "usual_cost"),
            ("[desk]\nlisten = '8750'", "IP address and a port"),
            ("[desk]\nlisten = '0.0.0.0:8750'", "needs a password_file"),
            ("[output]\ndecimal = \",\"", "must differ"),
            ("[output]\nlanguage = 'german'", "en, de, fr"),
            ("[output]\nnavigation = 'geo:{lat}'", "needs {lat} and {lon}"),
        ] {
            assert!(refusal(more).contains(named), "{}", refusal(more));
        }
    }
}
