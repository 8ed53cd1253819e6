//! Seeded days. Each rule is switched on or off for a whole day, so that every mixture turns up.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};

use super::Scene;
use super::more_rules::{with_more_breaks, with_more_rules};
use crate::metaheuristic::Random;
use crate::model::Seconds;

impl Scene {
    /// With any of the rules.
    pub fn random(seed: u64, orders: usize) -> Self {
        Dice { rng: Random::seed_from_u64(seed), walked: true, bulky: false }.scene(orders)
    }

    /// With any of the rules, many customers who have several orders on equal terms, and orders of two
    /// products that no vehicle holds.
    pub fn random_bulky(seed: u64, orders: usize) -> Self {
        Dice { rng: Random::seed_from_u64(seed), walked: true, bulky: true }.scene(orders)
    }

    /// With the optional rules too. Unless it `is_walked`, its times are those of a plain day.
    pub fn random_with_more(seed: u64, orders: usize, is_walked: bool) -> Self {
        let mut dice =
            Dice { rng: Random::seed_from_u64(seed), walked: is_walked, bulky: is_walked && seed.is_multiple_of(3) };
        let [config, fleet, orders] = with_more_rules([dice.config(), dice.fleet(orders), dice.orders(orders)], seed);
        Self::new(
            &format!("{}{config}", ["", "", "docks = 1\n", "", "docks = 2\n"][seed as usize % 5]),
            &with_more_breaks(&fleet, seed),
            &orders,
        )
        .with_detours_for_lorries(seed)
    }

    /// With hard single windows, steady speeds and no breaks: the days on which shortcuts are exact.
    pub fn random_plain(seed: u64, orders: usize) -> Self {
        Dice { rng: Random::seed_from_u64(seed), walked: false, bulky: false }.scene(orders)
    }
}

struct Dice {
    rng: Random,
    walked: bool,
    bulky: bool,
}

impl Dice {
    fn scene(mut self, orders: usize) -> Scene {
        Scene::new(&self.config(), &self.fleet(orders), &self.orders(orders))
    }

    fn coin(&mut self) -> bool {
        self.rng.random_bool(0.5)
    }

    fn walked_rule(&mut self) -> bool {
        self.walked && self.rng.random_bool(0.4)
    }

    /// Blank unless the rule is `on`.
    fn cell(&mut self, on: bool, range: std::ops::RangeInclusive<i64>) -> String {
        if on { self.rng.random_range(range).to_string() } else { String::new() }
    }

    fn window(&mut self, opens: std::ops::Range<i64>, width: std::ops::Range<i64>) -> String {
        let opens = self.rng.random_range(opens);
        format!("{}-{}", clock(opens), clock(opens + self.rng.random_range(width)))
    }

    fn config(&mut self) -> String {
        let (loading, stop) = (self.rng.random_range(0..30), self.rng.random_range(0..20));
        let late = if self.walked_rule() { self.rng.random_range(5..60) } else { 0 };
        let mut config = format!(
            "load_minutes = {loading}\n[service]\nminutes_per_stop = {stop}\nminutes_per_unit = 0.5\n\
             [lateness]\nmax_minutes = {late}\ncost_per_minute = 0.7\n"
        );
        if self.walked_rule() {
            config += "[[travel.congestion]]\nfrom = \"07:00\"\nto = \"09:00\"\nspeed_factor = 0.7\n";
            config += "[[travel.congestion]]\nfrom = \"08:00\"\nto = \"11:00\"\nspeed_factor = 0.5\nzone = \"town\"\n";
        }
        config
    }

    fn fleet(&mut self, orders: usize) -> String {
        let mut fleet = "type,count,capacity,rows,max_weight,fixed_cost,cost_per_km,cost_per_hour,shift,hours,\
            max_overtime_hours,overtime_cost_per_hour,max_trips,max_trip_hours,break_minutes,break_after_hours,break_window\n"
            .to_owned();
        let [weight, pay, shifts, hours] = [(); 4].map(|()| self.coin());
        let [trip_limit, breaks, lunch] = [(); 3].map(|()| self.walked_rule());
        for (name, capacity) in [("van", 20), ("lorry", 45)] {
            let cells = [
                self.cell(true, 1..=1 + orders as i64 / 6),
                capacity.to_string(),
                self.cell(true, 1..=3),
                self.cell(weight, 8 * capacity..=14 * capacity),
                self.cell(true, 0..=3 * capacity),
                self.cell(true, 1..=2),
                self.cell(pay, 10..=40),
                if shifts { self.window(360..480, 300..700) } else { String::new() },
                self.cell(hours, 3..=7),
                self.cell(hours, 0..=2),
                self.cell(hours, 40..=70),
                self.cell(true, 1..=3),
                self.cell(trip_limit, 2..=4),
                self.cell(breaks, 15..=45),
                self.cell(breaks, 3..=5),
                if breaks && lunch { self.window(540..720, 30..180) } else { String::new() },
            ];
            writeln!(fleet, "{name},{}", cells.join(",")).unwrap();
        }
        fleet
    }

    fn orders(&mut self, count: usize) -> String {
        let mut orders =
            "order,customer,x,y,zone,demand,empties,weight,windows,ready,vehicle_types,vehicle,priority,product\n"
                .to_owned();
        let [empties, windows, ready, access, priorities] = [(); 5].map(|()| self.coin());
        let (second_windows, mut site) = (self.walked_rule(), String::new());
        for order in 0..count {
            if order == 0 || self.rng.random_bool(0.9) {
                let zone = if self.coin() { "town" } else { "" };
                site = format!("C{order},{},{},{zone}", self.cell(true, -30..=30), self.cell(true, -30..=30));
            }
            let demand = self.rng.random_range(1..=18);
            let mut times = if windows && self.coin() { self.window(400..760, 10..180) } else { String::new() };
            if second_windows && !times.is_empty() {
                times = format!("{times} {}", self.window(780..960, 10..90));
            }
            let [is_late, is_fussy, is_pinned] = [0.25, 0.25, 0.1].map(|chance| self.rng.random_bool(chance));
            let cells = [
                demand.to_string(),
                self.cell(empties, 0..=18),
                self.cell(true, 5 * demand..=14 * demand),
                times,
                if ready && is_late { clock(self.rng.random_range(400..700)) } else { String::new() },
                if access && is_fussy { "van" } else { "" }.to_owned(),
                if access && is_pinned { "lorry-1" } else { "" }.to_owned(),
                self.cell(priorities, 0..=2),
            ];
            writeln!(orders, "O{order:03},{site},{},ale", cells.join(",")).unwrap();
            if self.bulky {
                let terms = cells[3..].join(",");
                if self.rng.random_bool(0.15) {
                    let snacks = self.rng.random_range(20..=70);
                    writeln!(orders, "O{order:03},{site},{snacks},,{snacks},{terms},snacks").unwrap();
                }
                for more in 0..self.rng.random_range(0..3) {
                    let demand = self.rng.random_range(1..=18);
                    writeln!(orders, "O{order:03}-{more},{site},{demand},,{},{terms},ale", 9 * demand).unwrap();
                }
            }
        }
        orders
    }
}

fn clock(minutes: i64) -> String {
    Seconds(60 * minutes).short_clock()
}
