//! The fleet. The spool stores vehicles, so a new field needs a default.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::break_rule::BreakRule;
use super::depot::{Depot, MAIN_DEPOT};
use super::digest::Digest;
use super::load::Load;
use super::notice::Breach;
use super::units::{Grams, Metres, Money, Quantity, Rate, Seconds, Window};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vehicle {
    pub name: String,
    pub type_name: String,
    pub driver: String,
    pub available: bool,
    pub spec: VehicleSpec,
}

impl Vehicle {
    pub fn new(name: String, type_name: String, spec: VehicleSpec) -> Self {
        Self { name, type_name, driver: String::new(), available: true, spec }
    }

    /// Changes with anything about it. See [`Order::digest`](super::Order::digest) for how to add a field.
    pub fn digest(&self) -> Digest {
        let Self { name, type_name, driver, available, spec } = self;
        let VehicleSpec {
            capacity,
            rows,
            fixed_cost,
            distance_rate,
            duty_rate,
            overtime_rate,
            shift,
            normal_duty,
            max_overtime,
            max_trips,
            max_trip,
            break_rule,
            depot,
            start,
            end,
            is_preloaded,
            skills,
            territories,
            max_measures,
            max_stops,
            max_distance,
            speed_factor,
            service_factor,
            size,
        } = spec;
        let unless = |is_usual: bool, value: String| if is_usual { String::new() } else { format!("{value}.") };
        let rest =
            |rule: &BreakRule| [rule.length, rule.after, rule.window.opens, rule.window.closes].map(|time| time.0);
        let BreakRule { most, after_driving, .. } = break_rule.unwrap_or_default();
        Digest::of_fields(&[
            ("vehicle", [name, type_name, driver].iter().join("\n")),
            ("available", available.to_string()),
            ("capacity", [capacity.units().0, capacity.weight().0].iter().join(" ")),
            ("rows", rows.to_string()),
            ("costs", [fixed_cost.0, distance_rate.each, duty_rate.each, overtime_rate.each].iter().join(" ")),
            ("hours", [shift.opens.0, shift.closes.0, normal_duty.0, max_overtime.0, max_trip.0].iter().join(" ")),
            ("max_trips", max_trips.to_string()),
            ("break", break_rule.iter().flat_map(rest).join(" ")),
            ("depot", unless(depot == MAIN_DEPOT, depot.clone())),
            ("start", unless(start.is_none(), start.iter().join(""))),
            ("end", unless(end.is_none(), end.iter().join(""))),
            ("preloaded", unless(!is_preloaded, String::new())),
            ("skills", skills.join(" ")),
            ("territories", unless(territories.is_empty(), territories.join(" "))),
            ("max_measures", max_measures.iter().map(|(name, most)| format!("{name} {}", most.0)).join("\n")),
            ("max_stops", unless(*max_stops == usize::MAX, max_stops.to_string())),
            ("max_km", unless(*max_distance == Metres::UNLIMITED, max_distance.0.to_string())),
            ("speed_factor", unless(*speed_factor == 1.0, speed_factor.to_string())),
            ("service_factor", unless(*service_factor == 1.0, service_factor.to_string())),
            (
                "size",
                unless(
                    *size == Size::default(),
                    size.figures().map(|figure| figure.unwrap_or_default()).iter().join(" "),
                ),
            ),
            ("max_breaks", unless(most == 1, most.to_string())),
            ("break_after_driving_hours", unless(after_driving == Seconds::UNLIMITED, after_driving.0.to_string())),
        ])
    }

    /// By name, with `van-2` before `van-10`.
    pub fn sort_key(&self) -> (String, usize, String) {
        let stem = self.name.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.to_lowercase(), self.name.len(), self.name.clone())
    }

    /// Its shift, as far as its depot is open.
    pub fn working_hours(&self, depot: &Depot) -> Window {
        self.spec.shift.within(depot.base(&self.spec.depot).hours)
    }

    pub fn can_work(&self, depot: &Depot) -> bool {
        self.available && self.working_hours(depot).width() >= Seconds::ZERO
    }

    pub fn why_not_at_work(&self, depot: &Depot) -> Option<Breach> {
        let Self { name, spec: VehicleSpec { shift, .. }, .. } = self;
        let depot_hours = depot.base(&self.spec.depot).hours;
        (!self.can_work(depot)).then(|| match self.available {
            true => Breach::new(
                "shift",
                "",
                format!("the shift of {name} ({shift}) lies outside depot hours ({depot_hours})"),
            ),
            false => Breach::new("available", "", format!("{name} is not available")),
        })
    }
}

/// What a vehicle holds, what it costs and how long it may work.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct VehicleSpec {
    pub capacity: Load,
    /// Lanes, each reached only from the door.
    pub rows: usize,
    pub fixed_cost: Money,
    pub distance_rate: Rate<Metres>,
    pub duty_rate: Rate<Seconds>,
    pub overtime_rate: Rate<Seconds>,
    pub shift: Window,
    /// Duty past this is overtime.
    pub normal_duty: Seconds,
    pub max_overtime: Seconds,
    pub max_trips: usize,
    pub max_trip: Seconds,
    pub break_rule: Option<BreakRule>,
    /// The id of the one where it loads.
    pub depot: String,
    /// The ids of other bases than its depot. `end` may also be [`ANYWHERE`](super::ANYWHERE).
    pub start: Option<String>,
    pub end: Option<String>,
    /// Whether its first trip was loaded the day before.
    pub is_preloaded: bool,
    /// Both are sorted, and in small letters.
    pub skills: Vec<String>,
    pub territories: Vec<String>,
    /// By the name of each of the depot's own measures that limits it.
    pub max_measures: BTreeMap<String, Quantity>,
    pub max_stops: usize,
    pub max_distance: Metres,
    pub speed_factor: f64,
    pub service_factor: f64,
    pub size: Size,
}

/// What a map's limits are held against. Each figure that is missing is that of the config.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Size {
    pub height_m: Option<f64>,
    pub width_m: Option<f64>,
    pub length_m: Option<f64>,
    pub gross_tonnes: Option<f64>,
}

impl Size {
    pub fn figures(self) -> [Option<f64>; 4] {
        [self.height_m, self.width_m, self.length_m, self.gross_tonnes]
    }
}

impl Default for VehicleSpec {
    fn default() -> Self {
        Self::holding(Quantity::ZERO)
    }
}

impl VehicleSpec {
    /// A vehicle that costs 1 a kilometre and has no limit but its hold.
    pub fn holding(units: Quantity) -> Self {
        Self {
            capacity: Load::new(units, Grams::UNLIMITED),
            rows: 1,
            fixed_cost: Money::ZERO,
            distance_rate: Rate::per_km(1.0),
            duty_rate: Rate::default(),
            overtime_rate: Rate::default(),
            shift: Window::ALWAYS,
            normal_duty: Seconds::UNLIMITED,
            max_overtime: Seconds::ZERO,
            max_trips: usize::MAX,
            max_trip: Seconds::UNLIMITED,
            break_rule: None,
            depot: MAIN_DEPOT.to_owned(),
            start: None,
            end: None,
            is_preloaded: false,
            skills: Vec::new(),
            territories: Vec::new(),
            max_measures: BTreeMap::new(),
            max_stops: usize::MAX,
            max_distance: Metres::UNLIMITED,
            speed_factor: 1.0,
            service_factor: 1.0,
            size: Size::default(),
        }
    }
}
