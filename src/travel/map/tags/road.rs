//! What a way, a node and a turn restriction come to.

use serde::{Deserialize, Serialize};

use super::measure::{kmh, minutes};
use super::permission::{Permission, Tags, Truck};

const PASSABLE_BARRIERS: [&str; 17] = [
    "no",
    "gate",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "bump_gate",
    "entrance",
    "opening",
    "arch",
    "cattle_grid",
    "toll_booth",
    "border_control",
    "checkpoint",
    "height_restrictor",
    "sally_port",
    "coupure",
    "spikes",
];
/// Junctions and traffic keep a truck below the limit.
const SHARE_OF_LIMIT: f32 = 0.9;
/// Where a ferry has no `duration`, with the wait for it.
const FERRY_KMH: f32 = 10.0;

/// Of [`Usage::rank`].
pub const ROAD_RANKS: usize = 5;

/// The tag that bars a truck of this kind or size, such as `maxheight=2.8`.
pub type Obstacle = String;

/// How a way may be driven.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    /// With the order of its nodes, and against it.
    pub open: [bool; 2],
    pub kmh: f32,
    /// Nobody is delivered to from a motorway, a tunnel or a ferry.
    pub has_doors: bool,
    /// Only to reach a stop.
    pub is_for_stops: bool,
    /// For drawing, from 0 for a motorway.
    pub rank: u8,
}

fn rank_of(class: &str) -> u8 {
    match class.trim_end_matches("_link") {
        "motorway" | "trunk" => 0,
        "primary" | "secondary" => 1,
        "tertiary" | "unclassified" => 2,
        "residential" | "living_street" | "road" => 3,
        _ => 4,
    }
}

impl Tags<'_> {
    /// The value for such trucks, else that for everyone.
    fn for_trucks(&self, key: &str, truck: Truck) -> Option<&str> {
        truck.modes()[..4].iter().chain(&[""]).find_map(|mode| self.tag(&[key, mode])).map(|tag| tag.1)
    }

    /// `None` for a way that is no road. One that is barred to this truck is open in neither direction.
    pub fn usage(&self, truck: Truck) -> Option<(Usage, Option<Obstacle>)> {
        let class =
            self.get("highway").or(self.get("route").filter(|&route| route == "ferry" && truck.takes_ferries))?;
        let speed = self.speed_of(class, truck)?;
        let is_circle = matches!(self.get("junction"), Some("roundabout" | "circular"));
        let directions = match self.for_trucks("oneway", truck) {
            Some("yes" | "true" | "1") => [Some("forward"), None],
            Some("-1" | "reverse") => [None, Some("backward")],
            Some("reversible") => return None,
            None if is_circle || class == "motorway" => [Some("forward"), None],
            _ => [Some("forward"), Some("backward")],
        };
        let is_emergency = self.get("service") == Some("emergency_access");
        let permissions = directions.map(|direction| {
            let usual = if is_emergency { Permission::Private } else { Permission::Open };
            Some(self.access(&truck.modes(), direction?, truck).unwrap_or(usual).max(self.room(direction?, truck)))
        });
        let is_gone = [("area", "yes"), ("impassable", "yes"), ("smoothness", "impassable"), ("status", "impassable")];
        let best = permissions.iter().flatten().min()?.clone();
        if best == Permission::Private || is_gone.iter().any(|tag| self.0.contains(tag)) {
            return None;
        }
        let limits = ["forward", "backward", ""].map(|direction| self.tag(&["maxspeed", direction]).map(|tag| tag.1));
        let limit = limits.into_iter().chain([self.for_trucks("maxspeed", truck)]).filter_map(|limit| kmh(limit?));
        let usage = Usage {
            open: permissions.map(|permission| permission.is_some_and(|own| own <= Permission::ForStops)),
            kmh: limit.fold(speed, |speed, limit| speed.min(SHARE_OF_LIMIT * limit as f32)),
            has_doors: !class.starts_with("motorway") && class != "ferry" && self.get("tunnel") != Some("yes"),
            is_for_stops: best == Permission::ForStops || class == "pedestrian",
            rank: rank_of(class),
        };
        Some((usage, if let Permission::Barred(obstacle) = best { Some(obstacle) } else { None }))
    }

    fn speed_of(&self, class: &str, truck: Truck) -> Option<f32> {
        let admits = |modes: &[&str]| self.access(modes, "", truck);
        // A general "yes" speaks of walkers and cyclists too, but only vehicles deliver.
        let is_invited = || {
            admits(&truck.modes()[..4]).is_some_and(|said| said <= Permission::ForStops)
                || admits(&["access"]) == Some(Permission::ForStops)
        };
        Some(match class {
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
            "ferry"
                if is_invited()
                    || matches!(self.get("ferry"), Some("trunk" | "primary" | "secondary" | "tertiary")) =>
            {
                FERRY_KMH
            }
            _ => return None,
        })
    }

    /// How long a ferry takes.
    pub fn crossing_minutes(&self) -> Option<f64> {
        self.get("duration").filter(|_| self.get("highway").is_none()).and_then(minutes)
    }

    /// What stops this truck at a node.
    pub fn obstacle(&self, truck: Truck) -> Option<Obstacle> {
        if let Permission::Barred(obstacle) = self.room("", truck) {
            return Some(obstacle);
        }
        let (barrier, modes) = (self.get("barrier"), truck.modes());
        let is_crossing = self.get("highway") == Some("crossing") || self.get("railway") == Some("crossing");
        let opens = barrier.is_none_or(|barrier| match barrier {
            "kerb" => is_crossing || matches!(self.get("kerb"), Some("lowered" | "flush" | "rolled" | "no")),
            "bollard" => self.get("bollard") == Some("rising"),
            _ => PASSABLE_BARRIERS.contains(&barrier) && self.get("locked") != Some("yes"),
        });
        // On a crossing, the tags are about those who cross. On a bollard, a general "yes" speaks of walkers.
        let general = self.access(&modes[4..], "", truck).filter(|said| opens || *said != Permission::Open);
        let is_open = match self.access(&modes[..4], "", truck).or(general).filter(|_| !is_crossing) {
            Some(said) => said <= Permission::ForStops,
            None => opens,
        };
        (!is_open).then(|| barrier.map_or("no access".to_owned(), |barrier| format!("barrier={barrier}")))
    }

    /// For a turn restriction that binds this truck, such as "no_left_turn" or "only_straight_on".
    pub fn restriction(&self, truck: Truck) -> Option<&str> {
        let modes = &truck.modes()[..4];
        let is_spared = |mode: &str| modes.contains(&mode.trim()) || mode.trim() == "delivery";
        let kind = self.get("type")?.strip_prefix("restriction")?;
        let binds = kind.is_empty() || modes.contains(&kind.trim_start_matches(':'));
        self.for_trucks("restriction", truck)
            .filter(|_| binds && !self.get("except").is_some_and(|modes| modes.split(';').any(is_spared)))
    }
}
