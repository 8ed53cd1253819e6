//! The tables of `depot.toml`, key for key, with their defaults.

use std::num::{NonZeroU8, NonZeroU16};
use std::path::PathBuf;

use chrono::Weekday;
use serde::Deserialize;

use super::desk::is_desk_file;
use super::values::{self, Holiday};
use crate::model::{Place, Seconds, ShuttleObjective};
use crate::travel::Direction;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Depot {
    #[serde(default)]
    pub name: String,
    #[serde(default, deserialize_with = "values::latitude")]
    lat: Option<f64>,
    #[serde(default, deserialize_with = "values::longitude")]
    lon: Option<f64>,
    #[serde(default, deserialize_with = "values::coordinate")]
    x: Option<f64>,
    #[serde(default, deserialize_with = "values::coordinate")]
    y: Option<f64>,
    /// Gives the place, if nothing else does.
    #[serde(default)]
    pub address: String,
    #[serde(default)]
    pub zone: String,
    #[serde(deserialize_with = "values::clock")]
    pub open: Seconds,
    #[serde(deserialize_with = "values::clock")]
    pub close: Seconds,
    #[serde(default, deserialize_with = "values::minutes")]
    pub load_minutes: f64,
    pub docks: Option<NonZeroU8>,
    #[serde(default = "crates")]
    pub unit: String,
    #[serde(default)]
    pub measures: Vec<String>,
    #[serde(default, deserialize_with = "values::timezone")]
    pub timezone: Option<String>,
}

pub const USUAL_UNIT: &str = "crates";

fn crates() -> String {
    USUAL_UNIT.to_owned()
}

impl Depot {
    pub fn is_only_an_address(&self) -> bool {
        [self.lat, self.lon, self.x, self.y] == [None; 4] && !self.address.trim().is_empty()
    }

    pub fn put_at(&mut self, place: Place) {
        [self.lat, self.lon] = place.pair().map(Some);
    }

    pub fn place(&self) -> Option<Place> {
        place_of([self.lat, self.lon, self.x, self.y])
    }
}

pub(super) fn place_of(coordinates: [Option<f64>; 4]) -> Option<Place> {
    match coordinates {
        [Some(lat), Some(lon), None, None] => Some(Place::Globe { lat, lon }),
        [None, None, Some(x), Some(y)] => Some(Place::Plane { x, y }),
        _ => None,
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    pub apart: Vec<Vec<String>>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Preferences {
    #[serde(deserialize_with = "values::amount")]
    pub balance_cost: f64,
    #[serde(deserialize_with = "values::amount")]
    pub usual_cost: f64,
    #[serde(deserialize_with = "values::optional_amount")]
    pub territory_cost: Option<f64>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Service {
    #[serde(deserialize_with = "values::minutes")]
    pub minutes_per_stop: f64,
    #[serde(deserialize_with = "values::minutes")]
    pub minutes_per_unit: f64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lateness {
    #[serde(deserialize_with = "values::amount")]
    pub max_minutes: f64,
    #[serde(deserialize_with = "values::amount")]
    pub cost_per_minute: f64,
}

impl Default for Lateness {
    fn default() -> Self {
        Self { max_minutes: 0.0, cost_per_minute: 1.0 }
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Uncertainty {
    #[serde(deserialize_with = "values::spread")]
    pub service_spread: f64,
    #[serde(deserialize_with = "values::spread")]
    pub travel_spread: f64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Fleet {
    pub file: PathBuf,
    pub sheet: Option<String>,
}

impl Default for Fleet {
    fn default() -> Self {
        Self { file: "fleet.csv".into(), sheet: None }
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Customers {
    pub file: Option<PathBuf>,
    pub sheet: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Addresses {
    pub file: Option<PathBuf>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Travel {
    #[serde(deserialize_with = "values::speed")]
    pub speed_kmh: f64,
    #[serde(deserialize_with = "values::factor")]
    pub detour: f64,
    pub matrix: Option<PathBuf>,
    pub matrix_km: Option<PathBuf>,
    pub matrix_minutes: Option<PathBuf>,
    pub osrm: Option<String>,
    pub map: Option<PathBuf>,
    /// The folder for prepared maps.
    pub cache: Option<PathBuf>,
    #[serde(deserialize_with = "values::amount")]
    pub truck_height_m: f64,
    #[serde(deserialize_with = "values::amount")]
    pub truck_weight_t: f64,
    #[serde(deserialize_with = "values::amount")]
    pub truck_width_m: f64,
    #[serde(deserialize_with = "values::amount")]
    pub truck_length_m: f64,
    #[serde(deserialize_with = "values::amount")]
    pub truck_axle_t: f64,
    pub ferries: bool,
    /// How far from the depot the map is read.
    #[serde(deserialize_with = "values::optional_amount")]
    pub reach_km: Option<f64>,
    pub congestion: Vec<Congestion>,
}

impl Default for Travel {
    fn default() -> Self {
        Self {
            speed_kmh: 40.0,
            detour: 1.3,
            matrix: None,
            matrix_km: None,
            matrix_minutes: None,
            osrm: None,
            map: None,
            cache: None,
            truck_height_m: 3.5,
            truck_weight_t: 12.0,
            truck_width_m: 2.5,
            truck_length_m: 9.0,
            truck_axle_t: 8.0,
            ferries: false,
            reach_km: None,
            congestion: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Congestion {
    #[serde(deserialize_with = "values::clock")]
    pub from: Seconds,
    #[serde(deserialize_with = "values::clock")]
    pub to: Seconds,
    #[serde(deserialize_with = "values::factor")]
    pub speed_factor: f64,
    pub zone: Option<String>,
    pub direction: Option<Direction>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Schedule {
    #[serde(deserialize_with = "values::clock")]
    pub cutoff: Seconds,
    #[serde(deserialize_with = "values::clock")]
    pub deadline: Seconds,
    #[serde(deserialize_with = "values::clock")]
    pub rollover: Seconds,
    pub days_ahead: u8,
    pub working_days: Vec<Weekday>,
    pub holidays: Vec<Holiday>,
    /// Whether what a closed day had no room for joins the next.
    pub carry_over: bool,
    /// Whether a day stays open until the depot closes on it.
    pub same_day: bool,
}

impl Default for Schedule {
    fn default() -> Self {
        use Weekday::{Fri, Mon, Sat, Thu, Tue, Wed};
        let [cutoff, deadline, rollover] = [12.0, 14.0, 18.0].map(Seconds::from_hours);
        Self {
            cutoff,
            deadline,
            rollover,
            days_ahead: 1,
            working_days: vec![Mon, Tue, Wed, Thu, Fri, Sat],
            holidays: Vec::new(),
            carry_over: false,
            same_day: false,
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Search {
    pub strategy: crate::model::Strategy,
    #[serde(deserialize_with = "values::amount")]
    pub draft_seconds: f64,
    #[serde(deserialize_with = "values::amount")]
    pub final_seconds: f64,
    pub threads: u8,
    /// Whether finished days are replayed, for `auto` to learn from.
    pub learn: bool,
    /// For each candidate.
    #[serde(deserialize_with = "values::amount")]
    pub learn_seconds: f64,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            strategy: Default::default(),
            draft_seconds: 30.0,
            final_seconds: 600.0,
            threads: 0,
            learn: false,
            learn_seconds: 60.0,
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Spool {
    pub dir: PathBuf,
    #[serde(deserialize_with = "values::amount")]
    pub settle_seconds: f64,
    pub date_in_name: bool,
    /// Days older than this are deleted. `None` keeps everything.
    pub keep_days: Option<NonZeroU16>,
    /// Whether a number names one order on whatever day.
    pub unique_numbers: bool,
    /// The names of files that are the whole truth for their dates.
    #[serde(deserialize_with = "values::patterns")]
    pub full_exports: Vec<glob::Pattern>,
}

impl Default for Spool {
    fn default() -> Self {
        Self {
            dir: "../spool".into(),
            settle_seconds: 2.0,
            date_in_name: true,
            keep_days: None,
            unique_numbers: false,
            full_exports: Vec::new(),
        }
    }
}

impl Spool {
    /// The first of `full_exports` that a file's name matches, in any letter case.
    pub fn export_pattern(&self, name: &str) -> Option<usize> {
        let options = glob::MatchOptions { case_sensitive: false, ..Default::default() };
        self.full_exports.iter().position(|pattern| pattern.matches_with(name, options) && !is_desk_file(name))
    }
}

/// `[print]` and `[alert]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Hook {
    pub command: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Linehaul {
    pub rows: NonZeroU8,
    pub row_length: NonZeroU16,
}

impl Default for Linehaul {
    fn default() -> Self {
        Self { rows: const { NonZeroU8::new(3).unwrap() }, row_length: const { NonZeroU16::new(11).unwrap() } }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Shuttle {
    pub vehicles: NonZeroU8,
    pub objective: ShuttleObjective,
}

impl Default for Shuttle {
    fn default() -> Self {
        Self { vehicles: NonZeroU8::MIN, objective: ShuttleObjective::Distance }
    }
}
