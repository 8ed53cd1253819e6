//! The rules of a plan, written a second time and sharing nothing with `routing`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Scene;
use super::facts::Spot;
use crate::model::{
    Break, Call, Load, Metres, Order, Part, Plan, PlannedDuty, Quantity, RoadsideBreak, Seconds, Sequence, Trip,
    Vehicle,
};

const OF_A_TRIP: [&str; 5] = ["apart", "max_pallets", "capacity", "max_weight", "max_trip_hours"];

impl Scene {
    /// Panics at a wrong time or cost, and unless the plan lists just the rules that it breaks.
    pub fn replay(&self, plan: &Plan) {
        assert!(plan.duties.iter().map(|duty| duty.vehicle).all_unique());
        plan.duties.iter().for_each(|duty| self.replay_duty(duty));
        self.replay_docks(plan);
        for (index, order) in self.day.orders.iter().enumerate() {
            let parts = plan.trips().flat_map(|(_, trip)| trip.parts()).filter(|part| part.order == index);
            let left = plan.unplanned.iter().filter(|left| left.order == order.id);
            let amounts = parts.map(|part| (part.deliver.units(), part.collect.units()));
            let (out, back): (Vec<Quantity>, Vec<Quantity>) =
                amounts.chain(left.map(|left| (left.deliver, left.collect))).unzip();
            let totals = (out.into_iter().sum(), back.into_iter().sum());
            assert_eq!(totals, (order.deliver.units(), order.collect.units()), "{} is not accounted for", order.id);
        }
    }

    /// No dock has two loadings at once. One that has no dock says so, and rightly.
    fn replay_docks(&self, plan: &Plan) {
        for depot in self.day.depot.depots() {
            let own = plan.trips().filter(|(duty, _)| self.day.fleet[duty.vehicle].spec.depot == depot.id);
            let loadings =
                own.map(|(_, trip)| trip).filter(|trip| trip.loading_starts < trip.loading_ends).collect_vec();
            for (nth, trip) in loadings.iter().enumerate() {
                let others = loadings.iter().enumerate().filter(|&(at, other)| {
                    at != nth && other.loading_starts < trip.loading_ends && trip.loading_starts < other.loading_ends
                });
                let busy: BTreeSet<usize> = others.filter_map(|(_, other)| other.dock).collect();
                let is_listed = trip.breaches.iter().any(|breach| breach.rule == "docks");
                match (depot.docks, trip.dock) {
                    (Some(docks), Some(dock)) => {
                        assert!((1..=docks).contains(&dock) && !busy.contains(&dock) && !is_listed)
                    }
                    (Some(docks), None) => assert!(is_listed && busy.len() == docks),
                    (None, dock) => assert!(dock.is_none() && !is_listed),
                }
            }
        }
    }

    fn replay_duty(&self, duty: &PlannedDuty) {
        let vehicle = &self.day.fleet[duty.vehicle];
        let (spec, hours) = (&vehicle.spec, self.day.depot.base(&vehicle.spec.depot).hours);
        let begins = duty.trips[0].start.as_ref().map_or(duty.trips[0].loading_starts, |start| start.leaves);
        let [at, ..] = self.spots_of(vehicle);
        let (lateness, breaks, driving, broken) = Default::default();
        let mut drive = Drive { scene: self, vehicle, now: begins, at, km: 0.0, lateness, breaks, driving, broken };
        for (nth, trip) in duty.trips.iter().enumerate() {
            drive.trip(trip, nth == 0, nth + 1 == duty.trips.len());
        }
        let (ends, length) = (drive.now, drive.now - begins);
        assert!(begins >= spec.shift.opens.max(hours.opens));
        drive.require(vehicle.available, "available", 0, "");
        drive.require(duty.trips.len() <= spec.max_trips, "max_trips", 0, "");
        drive.require(
            duty.trips.iter().map(|trip| trip.calls.len()).sum::<usize>() <= spec.max_stops,
            "max_stops",
            0,
            "",
        );
        drive.require(Metres::from_km(drive.km) <= spec.max_distance, "max_km", 0, "");
        drive.require(ends <= spec.shift.closes, "shift", 0, "");
        drive.require(ends <= hours.closes, "close", 0, "");
        drive.require(length <= spec.normal_duty + spec.max_overtime, "hours", 0, "");
        drive.keep_break_rule(begins);
        let listed = duty.trips.iter().flat_map(|trip| {
            trip.breaches.iter().filter(|breach| breach.rule != "docks").map(|breach| {
                let is_of_the_duty = breach.order.is_empty() && !OF_A_TRIP.contains(&breach.rule.as_str());
                (breach.rule.as_str(), if is_of_the_duty { 0 } else { trip.number }, breach.order.as_str())
            })
        });
        assert_eq!(drive.broken, listed.collect(), "{} breaks those on the left", vehicle.name);
        let normal = length.min(spec.normal_duty);
        let pay = (spec.duty_rate * normal + spec.overtime_rate * (length - normal)).0;
        let cost = spec.fixed_cost.0 + drive.km * 1000.0 * spec.distance_rate.each + pay + drive.lateness;
        assert!((cost - duty.costs.total().0).abs() < 1e-6, "{cost} against {:?}", duty.costs);
    }
}

/// A part weighs what its lines weigh, to a gram each, and cuts no unit.
fn replay_part(part: &Part, order: &Order) {
    assert_eq!(part.lines.iter().map(|line| line.quantity).sum::<Quantity>(), part.deliver.units());
    let mut grams = 0.0;
    for line in &part.lines {
        let whole = order.lines.iter().position(|whole| whole.product == line.product).unwrap();
        grams += order.line_weights[whole].0 as f64 * line.quantity.to_units() / order.lines[whole].quantity.to_units();
        assert!(line.quantity.is_whole() || !order.lines.iter().all(|line| line.quantity.is_whole()));
    }
    assert!(part.lines.is_empty() || (grams - part.deliver.weight().0 as f64).abs() <= part.lines.len() as f64);
    assert!(part.collect.units().is_whole() || !order.collect.units().is_whole());
}

struct Drive<'a> {
    scene: &'a Scene,
    vehicle: &'a Vehicle,
    now: Seconds,
    at: Spot,
    km: f64,
    lateness: f64,
    /// Each with the driving before it, and the driving since the last.
    breaks: Vec<(Break, Seconds)>,
    driving: Seconds,
    /// Rule, trip and order. A rule of the whole duty has the trip 0.
    broken: BTreeSet<(&'a str, usize, &'a str)>,
}

impl<'a> Drive<'a> {
    fn require(&mut self, holds: bool, rule: &'a str, trip: usize, order: &'a str) {
        self.broken.extend((!holds).then_some((rule, trip, order)));
    }

    fn hold(&mut self, on_board: Load, trip: usize) {
        self.require(on_board.units() <= self.vehicle.spec.capacity.units(), "capacity", trip, "");
        self.require(on_board.weight() <= self.vehicle.spec.capacity.weight(), "max_weight", trip, "");
    }

    fn trip(&mut self, trip: &Trip, is_first: bool, is_last: bool) {
        let (day, spec) = (&self.scene.day, &self.vehicle.spec);
        let ([_, depot, end], is_preloaded) = (self.scene.spots_of(self.vehicle), is_first && spec.is_preloaded);
        assert_eq!((trip.start.is_some(), trip.is_preloaded), (is_first && spec.start.is_some(), is_preloaded));
        assert_eq!(trip.end, spec.end.clone().filter(|_| is_last));
        if let Some(start) = trip.start.as_ref().filter(|_| !is_preloaded) {
            self.drive_to(depot.clone(), start.leg, &[], start.arrives);
        }
        assert!(!trip.calls.is_empty() && trip.loading_starts >= self.now);
        let orders = trip.parts().map(|part| &day.orders[part.order]).collect_vec();
        for order in &orders {
            assert!(order.terms.ready <= trip.loading_starts);
            self.require(!is_preloaded || order.terms.ready == Seconds::ZERO, "preloaded", trip.number, &order.id);
        }
        self.require(!self.scene.mixes(&orders), "apart", trip.number, "");
        self.keep_sequence(trip);
        let stops = trip.calls.iter().map(|call| call.parts.clone()).collect_vec();
        self.require(self.scene.holds_pallets(self.vehicle, &stops), "max_pallets", trip.number, "");
        self.now =
            trip.loading_starts + if is_preloaded { Seconds::ZERO } else { day.depot.base(&spec.depot).load_time };
        assert_eq!(trip.loading_ends, self.now);
        self.rest(trip.break_after_loading);
        let (left_depot, mut on_board) = (self.now, trip.parts().map(|part| part.deliver).sum::<Load>());
        for call in &trip.calls {
            self.hold(on_board, trip.number);
            self.call(call, trip.number);
            on_board += call.collected() - call.delivered();
        }
        self.hold(on_board, trip.number);
        self.drive_to(if is_last { end } else { depot }, trip.leg_home, &trip.breaks_on_the_way_home, trip.returns);
        self.require(self.now - left_depot <= spec.max_trip, "max_trip_hours", trip.number, "");
        self.rest(trip.break_after_return);
    }

    /// At the end of the duty.
    fn keep_break_rule(&mut self, begins: Seconds) {
        let Some(rule) = self.vehicle.spec.break_rule else { return assert_eq!(self.breaks, []) };
        let (breaks, ends) = (self.breaks.clone(), self.now);
        assert!(breaks.len() <= rule.most, "too many breaks");
        if let Some(&(first, _)) = breaks.first() {
            let driving = self.driving + breaks.iter().map(|&(_, driving)| driving).sum();
            let could_do_without = ends - begins <= rule.after && driving <= rule.after_driving;
            assert!(!could_do_without, "a break that is not needed");
            assert!(first.starts >= rule.window.opens);
            self.require(first.starts <= rule.window.closes, "break_window", 0, "");
        }
        let mut rested = begins;
        for (rest, driving) in
            breaks.into_iter().chain([(Break { starts: ends, ends: ends + rule.length }, self.driving)])
        {
            assert_eq!(rest.ends - rest.starts, rule.length);
            self.require(rest.starts - rested <= rule.after, "break_after_hours", 0, "");
            self.require(driving <= rule.after_driving, "break_after_driving_hours", 0, "");
            rested = rest.ends;
        }
    }

    fn keep_sequence(&mut self, trip: &Trip) {
        let orders = &self.scene.day.orders;
        let marks = trip.calls.iter().map(|call| orders[call.parts[0].order].terms.sequence).collect_vec();
        for (nth, call) in trip.calls.iter().enumerate() {
            let beyond = match marks[nth] {
                Some(Sequence::First) => &marks[..nth],
                Some(Sequence::Last) => &marks[nth..],
                None => &[],
            };
            for part in &call.parts {
                self.require(
                    beyond.iter().all(|&mark| mark == marks[nth]),
                    "sequence",
                    trip.number,
                    &orders[part.order].id,
                );
            }
        }
    }

    fn call(&mut self, call: &Call, trip: usize) {
        let day = &self.scene.day;
        let orders = call.parts.iter().map(|part| &day.orders[part.order]).collect_vec();
        self.drive_to(Spot::of(orders[0]), call.leg, &call.breaks_on_the_way, call.arrives);
        self.rest(call.break_before);
        assert!(call.starts >= self.now && orders.iter().map(|order| &order.customer).all_equal());
        assert!(call.parts.iter().map(|part| part.order).all_unique());
        call.parts.iter().for_each(|part| replay_part(part, &day.orders[part.order]));
        for &order in &orders {
            let terms = &order.terms;
            let is_unpinned = order.round.is_some() && day.edits.iter().any(|edit| edit.order == order.id);
            for rule in self.scene.bars(self.vehicle, order) {
                self.require(rule == "vehicle" && is_unpinned, rule, trip, &order.id);
            }
            let windows = if terms.windows.is_empty() { &[day.depot.widest_hours()][..] } else { &terms.windows };
            let opened = windows.iter().filter(|window| window.opens <= call.starts);
            let late = opened.map(|window| call.starts.beyond(window.closes)).min().expect("service starts too early");
            assert_eq!(late, call.late);
            self.require(late <= order.max_late || terms.windows.is_empty(), "windows", trip, &order.id);
            self.lateness += order.late_rate.each * late.0 as f64;
        }
        let handled = (call.delivered() + call.collected()).units().to_units();
        let longest = orders.iter().map(|order| order.service_minutes).fold(0.0, f64::max);
        let usual = Seconds::from_minutes(longest + day.depot.minutes_per_unit * handled);
        self.now = call.starts + Seconds((usual.0 as f64 * self.vehicle.spec.service_factor).round() as i64);
        assert_eq!(call.departs, self.now);
        self.rest(call.break_after);
    }

    /// Second by second, at whatever speed holds in each.
    fn drive_to(&mut self, next: Spot, claimed_leg: Metres, halts: &[RoadsideBreak], claimed_arrival: Seconds) {
        let (leg, rushes) = (self.scene.leg(self.vehicle, &self.at, &next), self.scene.rushes(&self.at, &next));
        assert!(halts.is_empty() || self.vehicle.spec.break_rule.unwrap().after_driving < Seconds::UNLIMITED);
        let (mut left, mut halts) = (leg.time.0 as f64, halts.iter().peekable());
        while left > 1e-6 {
            if let Some(halt) = halts.next_if(|halt| halt.stops == self.now) {
                // It stops at a whole second of the leg.
                left = (left - 1e-6).ceil();
                self.rest(Some(halt.rest));
            }
            let holding = rushes.iter().filter(|rush| (rush.during.opens..rush.during.closes).contains(&self.now));
            left -= holding.map(|rush| rush.speed_factor).fold(1.0, f64::min);
            self.now += Seconds(1);
            self.driving += Seconds(1);
        }
        assert_eq!((claimed_leg, claimed_arrival, halts.next()), (leg.distance, self.now, None));
        (self.at, self.km) = (next, self.km + leg.distance.km());
    }

    fn rest(&mut self, rest: Option<Break>) {
        if let Some(rest) = rest {
            assert!(rest.starts >= self.now);
            self.now = rest.ends;
            self.breaks.push((rest, std::mem::take(&mut self.driving)));
        }
    }
}
