//! The optional rules, added to a seeded day. Each is switched on or off for the whole of it. All times and distances
//! stay on the oracle's grid.

use std::collections::HashMap;
use std::sync::Arc;

use itertools::{Itertools, iproduct};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::Scene;
use super::facts::Spot;
use crate::metaheuristic::Random;
use crate::model::{Metres, Seconds, Vehicle, VehicleSpec};
use crate::travel::Leg;

const BASES: &str = "[[depots]]\nid = 'east'\nx = 20\ny = 10\nopen = '06:30'\nload_minutes = 10\nzone = 'town'\n\
    [[places]]\nid = 'home'\nx = -10\ny = 20\n[rules]\napart = [['food', 'soap'], ['soap', 'pets']]\n";

/// Each with the values that it may have.
type Columns = &'static [(&'static str, &'static [&'static str])];

const OF_VEHICLES: Columns = &[
    ("depot", &["depot", "east"]),
    ("start", &["", "home", "east"]),
    ("end", &["", "home", "anywhere"]),
    ("preloaded", &["", "yes"]),
    ("skills", &["", "lift", "lift key"]),
    ("territories", &["", "north", "south north"]),
    ("max_pallets", &["4", "6"]),
    ("max_stops", &["", "3", "5"]),
    ("max_km", &["", "140", "220"]),
    ("speed_factor", &["", "0.5"]),
    ("service_factor", &["", "2"]),
];

const OF_BREAKS: Columns = &[("max_breaks", &["", "2", "3"]), ("break_after_driving_hours", &["", "1.5", "2.5"])];

const OF_ORDERS: Columns = &[
    ("depot", &["", "", "", "", "depot", "east"]),
    ("skills", &["", "", "", "", "lift", "key"]),
    ("pallets", &["", "1", "1.5", "3"]),
    ("empties_pallets", &["", "", "2"]),
    ("territory", &["", "north", "south"]),
    ("goods", &["", "food", "soap", "pets"]),
    ("sequence", &["", "", "", "first", "last"]),
    ("usual_vehicle", &["", "van-1", "lorry-1"]),
];

/// The config, the fleet and the orders. In those, the customer is the second column.
pub fn with_more_rules([mut config, fleet, orders]: [String; 3], seed: u64) -> [String; 3] {
    let rng = &mut Random::seed_from_u64(!seed);
    let zoned = "zone = \"town\"";
    config = config
        .replace(zoned, &format!("{zoned}\n{}", ["", "direction = 'in'", "direction = 'out'"].choose(rng).unwrap()));
    let preferences = ["balance_cost = 3\n", "usual_cost = 15\n", "territory_cost = 20\n"];
    config += &format!("{BASES}[preferences]\n{}", preferences.iter().filter(|_| rng.random_bool(0.4)).join(""));
    [
        format!("measures = ['pallets']\n{config}"),
        with_columns(&fleet, 0, OF_VEHICLES, rng),
        with_columns(&orders, 1, OF_ORDERS, rng),
    ]
}

/// A fleet that has a break gets several, or a limit on driving, or both.
pub fn with_more_breaks(fleet: &str, seed: u64) -> String {
    with_columns(fleet, 0, OF_BREAKS, &mut Random::seed_from_u64(seed))
}

impl Scene {
    /// On every third day, the matrix has rows that make some legs longer for lorries.
    pub(super) fn with_detours_for_lorries(mut self, seed: u64) -> Self {
        if seed % 3 != 1 {
            return self;
        }
        let (rng, lorry) = (&mut Random::seed_from_u64(seed), self.day.fleet[0].clone());
        let usual = Vehicle { spec: VehicleSpec { speed_factor: 1.0, ..lorry.spec.clone() }, ..lorry };
        let bases = self.spots_of(&usual).into_iter().filter(|spot| spot.name != "anywhere");
        let spots = self.day.orders.iter().map(Spot::of).chain(bases).unique_by(|spot| spot.name.clone()).collect_vec();
        let mut matrix = self.roads.matrix.as_deref().cloned().unwrap_or_default();
        for (from, to) in iproduct!(&spots, &spots).filter(|(from, to)| from.name != to.name && rng.random_bool(0.3)) {
            let Leg { distance, time } = self.leg(&usual, from, to);
            let longer = Leg { distance: distance + Metres::from_km(20.0), time: time + Seconds::from_minutes(10.0) };
            matrix.insert_for("lorry", &from.name, &to.name, longer);
        }
        Arc::make_mut(&mut self.roads).matrix = Some(Arc::new(matrix));
        self
    }
}

/// Rows that agree in the `key` column get the same values.
fn with_columns(table: &str, key: usize, columns: Columns, rng: &mut Random) -> String {
    let columns = columns.iter().filter(|_| rng.random_bool(0.5)).collect_vec();
    let mut chosen = HashMap::new();
    let widen = |(nth, line): (usize, &str)| {
        let cell = |(name, values): &&(&str, &[&str])| {
            format!(",{}", if nth == 0 { name } else { values.choose(rng).unwrap() })
        };
        let own = line.split(',').nth(key).unwrap().to_owned();
        format!("{line}{}\n", chosen.entry(own).or_insert_with(|| columns.iter().map(cell).join("")))
    };
    table.lines().enumerate().map(widen).collect()
}
