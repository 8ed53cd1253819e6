//! Seeded days for the oracle. Every time is a multiple of ten minutes, and congestion halves the speed, so the
//! best timetable starts on a coarse grid too. Each rule is switched on or off for a whole day.

use std::fmt::Write;
use std::sync::Arc;

use itertools::{Itertools, iproduct};
use rand::{RngExt, SeedableRng};

use super::Scene;
use super::more_rules::with_more_rules;
use crate::metaheuristic::Random;
use crate::model::{BreakRule, Seconds, Vehicle};

impl Scene {
    /// Every vehicle holds every order. With `shared`, the first two orders are one customer's, on equal terms.
    pub fn on_a_grid(seed: u64, orders: usize, shared: bool) -> Self {
        Self::of_grid_files(seed, orders, shared, |files| files)
    }

    /// With the optional rules too.
    pub fn on_a_grid_with_more(seed: u64, orders: usize, shared: bool) -> Self {
        Self::of_grid_files(seed, orders, shared, |files| with_more_rules(files, seed)).with_detours_for_lorries(seed)
    }

    /// With one dock, and on every other day the optional rules.
    pub fn on_a_grid_with_a_dock(seed: u64, orders: usize) -> Self {
        let scene = Self::of_grid_files(seed, orders, false, |files| {
            let [config, fleet, orders] = if seed.is_multiple_of(2) { files } else { with_more_rules(files, seed) };
            [format!("docks = 1\n{}", config.replace("load_minutes = 0", "load_minutes = 40")), fleet, orders]
        });
        scene.without_congestion()
    }

    /// Each vehicle has several breaks, or a limit on driving, or both.
    pub fn on_a_grid_with_breaks(seed: u64, orders: usize) -> Self {
        let mut scene = Self::on_a_grid_with_more(seed, orders, false);
        let mut dice = Dice(Random::seed_from_u64(seed));
        for (_, of_one_type) in &scene.day.fleet.iter_mut().chunk_by(|vehicle| vehicle.type_name.clone()) {
            let [length, after, after_driving] =
                [(1, 4), (9, 18), (6, 15)].map(|(least, most)| Seconds(60 * dice.tens(least, most)));
            let (most, after_driving) =
                (dice.0.random_range(1..=3), if dice.is(0.7) { after_driving } else { Seconds::UNLIMITED });
            for Vehicle { spec, .. } in of_one_type {
                spec.break_rule =
                    Some(BreakRule { length, after, most, after_driving, ..spec.break_rule.unwrap_or_default() });
            }
        }
        scene
    }

    /// A rush hour can move the best time for a loading, or for a break within a leg, off the grid.
    pub fn without_congestion(mut self) -> Self {
        Arc::make_mut(&mut self.roads).rushes.clear();
        self
    }

    fn of_grid_files(seed: u64, orders: usize, shared: bool, change: impl Fn([String; 3]) -> [String; 3]) -> Self {
        let mut dice = Dice(Random::seed_from_u64(seed));
        let [config, fleet, orders] = change([dice.config(), dice.fleet(), dice.orders(orders, shared)]);
        let scene = Scene::new(&config, &fleet, &orders);
        // Streets run along the axes, and some are slow one way. So a detour can be quicker than the direct road.
        let customers = scene.day.orders.iter().map(|order| (order.customer.clone(), order.place.pair()));
        let places =
            customers.dedup().chain(scene.day.depot.bases().map(|base| (base.id, base.place.pair()))).collect_vec();
        let slow_chance = if dice.is(0.3) { 0.2 } else { 0.0 };
        let legs = iproduct!(&places, &places).filter(|(from, to)| from.0 != to.0).map(|((from, a), (to, b))| {
            let delay = if dice.is(slow_chance) { dice.tens(1, 20) as f64 } else { 0.0 };
            (from.as_str(), to.as_str(), (a[0] - b[0]).abs() + (a[1] - b[1]).abs() + delay)
        });
        scene.with_matrix(legs)
    }
}

struct Dice(Random);

impl Dice {
    fn is(&mut self, chance: f64) -> bool {
        self.0.random_bool(chance)
    }

    fn tens(&mut self, least: i64, most: i64) -> i64 {
        10 * self.0.random_range(least..=most)
    }

    /// Blank unless the rule is `on`.
    fn cell(&mut self, on: bool, least: i64, most: i64) -> String {
        if on { self.0.random_range(least..=most).to_string() } else { String::new() }
    }

    /// The bounds are in tens of minutes.
    fn window(&mut self, opens: [i64; 2], width: [i64; 2]) -> [String; 2] {
        let opens = self.tens(opens[0], opens[1]);
        [opens, opens + self.tens(width[0], width[1])].map(|minutes| Seconds(60 * minutes).short_clock())
    }

    fn config(&mut self) -> String {
        let mut config = format!("load_minutes = {}\n", self.tens(0, 3));
        if self.is(0.5) {
            let [from, to] = self.window([36, 72], [6, 24]);
            let zone = if self.is(0.3) { "zone = \"town\"" } else { "" };
            writeln!(config, "[[travel.congestion]]\nfrom = \"{from}\"\nto = \"{to}\"\nspeed_factor = 0.5\n{zone}")
                .unwrap();
        }
        config
    }

    fn fleet(&mut self) -> String {
        let mut fleet =
            "type,count,capacity,max_weight,fixed_cost,cost_per_km,cost_per_hour,shift,hours,max_overtime_hours,\
            overtime_cost_per_hour,max_trips,max_trip_hours,break_minutes,break_after_hours,break_window\n"
                .to_owned();
        let [weight, pay, shifts, trip_limit, breaks, lunch] = [(); 6].map(|()| self.is(0.5));
        for (name, capacity) in [("van", 15), ("lorry", 25)] {
            let cells = [
                self.cell(true, 1, 2),
                capacity.to_string(),
                self.cell(weight, 140, 12 * capacity),
                self.cell(true, 0, 150),
                self.cell(true, 1, 2),
                self.cell(pay, 10, 40),
                if shifts { self.window([36, 54], [36, 60]).join("-") } else { String::new() },
                self.cell(true, 3, 6),
                self.cell(true, 0, 2),
                self.cell(true, 40, 70),
                self.cell(true, 1, 3),
                self.cell(trip_limit, 2, 4),
                if breaks { self.tens(2, 5).to_string() } else { String::new() },
                self.cell(breaks, 2, 4),
                if breaks && lunch { self.window([57, 75], [3, 15]).join("-") } else { String::new() },
            ];
            writeln!(fleet, "{name},{}", cells.join(",")).unwrap();
        }
        fleet
    }

    fn orders(&mut self, count: usize, shared: bool) -> String {
        let mut orders = "order,customer,x,y,zone,windows,ready,vehicle_types,vehicle,priority,demand,empties,weight,\
            service_minutes,max_late_minutes,late_cost_per_minute\n"
            .to_owned();
        let [empties, second_windows, lateness, ready, access, priorities] = [(); 6].map(|()| self.is(0.5));
        let mut customer = String::new();
        for order in 0..count {
            if !(shared && order == 1) {
                let mut windows = if self.is(0.7) { self.window([39, 72], [0, 12]).join("-") } else { String::new() };
                if second_windows && !windows.is_empty() && self.is(0.6) {
                    windows = format!("{windows} {}", self.window([66, 96], [0, 9]).join("-"));
                }
                let [is_in_town, is_late, is_fussy, is_pinned] = [0.5, 0.25, 0.2, 0.1].map(|chance| self.is(chance));
                let cells = [
                    self.tens(-3, 3).to_string(),
                    self.tens(-3, 3).to_string(),
                    if is_in_town { "town" } else { "" }.to_owned(),
                    windows,
                    if ready && is_late { self.window([39, 66], [0, 0])[0].clone() } else { String::new() },
                    if access && is_fussy { "van" } else { "" }.to_owned(),
                    if access && is_pinned && !is_fussy { "lorry-1" } else { "" }.to_owned(),
                    self.cell(priorities, 0, 1),
                ];
                customer = format!("C{order},{}", cells.join(","));
            }
            let cells = [
                self.cell(true, 2, 12),
                self.cell(empties, 0, 12),
                self.cell(true, 20, 140),
                self.tens(0, 3).to_string(),
                if lateness { self.tens(0, 6).to_string() } else { String::new() },
                if self.is(0.5) { "0.2" } else { "2" }.to_owned(),
            ];
            writeln!(orders, "O{order},{customer},{}", cells.join(",")).unwrap();
        }
        orders
    }
}
