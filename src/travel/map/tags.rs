//! What OpenStreetMap's tags mean for a delivery truck.

use serde::{Deserialize, Serialize};

/// From the most particular to the most general; the first that is there decides.
const ACCESS_KEYS: [&str; 5] = ["hgv", "motorcar", "motor_vehicle", "vehicle", "access"];
const WELCOMING: [&str; 8] =
    ["yes", "permissive", "designated", "destination", "delivery", "customers", "discouraged", "unknown"];
const PASSABLE_BARRIERS: [&str; 11] = [
    "no",
    "gate",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "entrance",
    "cattle_grid",
    "toll_booth",
    "border_control",
    "height_restrictor",
    "sally_port",
];
/// Junctions and traffic keep a truck below the limit.
const SHARE_OF_LIMIT: f32 = 0.9;

/// The size that height and weight limits are held against.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Truck {
    pub height_m: f64,
    pub weight_t: f64,
}

/// How a way may be driven.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    /// With the order of its nodes, and against it.
    pub open: [bool; 2],
    pub kmh: f32,
    /// Nobody is delivered to from a motorway or a tunnel.
    pub has_doors: bool,
}

pub struct Tags<'a>(pub Vec<(&'a str, &'a str)>);

impl<'a> Tags<'a> {
    fn get(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    /// The value for trucks, else that for everyone.
    fn for_trucks(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0.strip_suffix(":hgv") == Some(key)).map(|tag| tag.1).or(self.get(key))
    }

    fn admits(&self, keys: &[&str]) -> Option<bool> {
        let value = keys.iter().find_map(|key| self.get(key))?;
        Some(value.split(';').any(|word| WELCOMING.contains(&word.trim())))
    }

    fn has_room_for(&self, truck: Truck) -> bool {
        let spares_deliveries = self.get("maxweight:conditional").is_some_and(|rule| {
            rule.starts_with("none") && (rule.contains("delivery") || rule.contains("destination"))
        });
        let heights = ["maxheight", "maxheight:physical"].map(|key| self.for_trucks(key).and_then(metres));
        let weights = ["maxweight", "maxweightrating"].map(|key| self.for_trucks(key).and_then(tonnes));
        heights.into_iter().flatten().all(|limit| truck.height_m <= limit)
            && (spares_deliveries || weights.into_iter().flatten().all(|limit| truck.weight_t <= limit))
    }

    /// `None` for a way that is no road for this truck.
    pub fn usage(&self, truck: Truck) -> Option<Usage> {
        let class = self.get("highway")?;
        let is_invited = || self.admits(&ACCESS_KEYS[..4]) == Some(true);
        let kmh: f32 = match class {
            "motorway" => 80.0,
            "trunk" => 70.0,
            "primary" => 55.0,
            "secondary" => 50.0,
            "motorway_link" => 45.0,
            "tertiary" | "trunk_link" => 40.0,
            "primary_link" | "secondary_link" | "unclassified" => 30.0,
            "tertiary_link" | "residential" => 25.0,
            "service" | "road" => 15.0,
            "living_street" => 10.0,
            "track" if is_invited() || self.get("tracktype") == Some("grade1") => 10.0,
            "pedestrian" if is_invited() => 5.0,
            _ => return None,
        };
        let is_circle = matches!(self.get("junction"), Some("roundabout" | "circular"));
        let open = match self.for_trucks("oneway") {
            Some("yes" | "true" | "1") => [true, false],
            Some("-1" | "reverse") => [false, true],
            Some("reversible") => return None,
            None if is_circle || class == "motorway" => [true, false],
            _ => [true, true],
        };
        let limit = self.for_trucks("maxspeed").and_then(speed).map_or(kmh, |limit| SHARE_OF_LIMIT * limit as f32);
        let has_doors = !class.starts_with("motorway") && self.get("tunnel") != Some("yes");
        let is_open = self.admits(&ACCESS_KEYS) != Some(false) && self.get("area") != Some("yes");
        (is_open && self.has_room_for(truck)).then_some(Usage { open, kmh: kmh.min(limit), has_doors })
    }

    /// Whether a node stops this truck.
    pub fn blocks(&self, truck: Truck) -> bool {
        let is_shut = |barrier| {
            let by_default = PASSABLE_BARRIERS.contains(&barrier) && self.get("locked") != Some("yes");
            // On a bollard, a general "yes" speaks of walkers and cyclists.
            let keys = if by_default { &ACCESS_KEYS[..] } else { &ACCESS_KEYS[..4] };
            !self.admits(keys).unwrap_or(by_default)
        };
        self.get("barrier").is_some_and(is_shut) || !self.has_room_for(truck)
    }

    /// For a turn restriction that binds trucks, such as "no_left_turn" or "only_straight_on".
    pub fn restriction(&self) -> Option<&'a str> {
        let is_spared = self.get("except").is_some_and(|modes| modes.split(';').any(|mode| mode.trim() == "hgv"));
        let is_one = matches!(self.get("type"), Some("restriction" | "restriction:hgv"));
        self.for_trucks("restriction").or(self.get("restriction:motor_vehicle")).filter(|_| is_one && !is_spared)
    }
}

/// A positive number, and what follows it.
fn measure(text: &str) -> Option<(f64, &str)> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && !".,".contains(c)).unwrap_or(text.len()));
    Some((digits.replace(',', ".").parse().ok().filter(|&value| value > 0.0)?, unit.trim()))
}

fn metres(text: &str) -> Option<f64> {
    let (value, unit) = measure(text)?;
    match unit.strip_prefix('\'').or(unit.strip_prefix("ft")) {
        Some(inches) => Some(0.3048 * value + 0.0254 * measure(inches.trim()).map_or(0.0, |inches| inches.0)),
        None => Some(value),
    }
}

fn tonnes(text: &str) -> Option<f64> {
    measure(text).map(|(value, unit)| match unit {
        "kg" => value / 1000.0,
        "st" => value * 0.907,
        "lbs" => value * 0.000_454,
        _ => value,
    })
}

fn speed(text: &str) -> Option<f64> {
    measure(text).map(|(value, unit)| if unit == "mph" { value * 1.609 } else { value }.max(3.0))
}
