//! The cheapest timetable of a duty by brute force: every place of the break, every choice of windows, and every
//! start on a grid. A trip or a break that leaves too long a time after it is put off, one step at a time.

use itertools::{Itertools, iproduct};

use crate::model::{Load, Order, Seconds, Vehicle, Window};
use crate::testing::Scene;
use crate::testing::facts::Spot;
use crate::travel::Leg;

/// A quarter of the days' own grid, as carrying a time back through half speed halves it.
const STEP: Seconds = Seconds(150);

pub struct Stop {
    pub deliver: Load,
    pub collect: Load,
    pub service: Seconds,
    pub windows: Vec<Window>,
    pub max_late: Seconds,
    late_rate: f64,
    pub ready: Seconds,
}

/// Where a vehicle can be.
#[derive(Clone, Copy)]
pub enum At {
    Start,
    Depot,
    End,
    Stop(usize),
}

/// The stops of a day and the ways between them, for one vehicle.
pub struct Roads<'a> {
    pub scene: &'a Scene,
    vehicle: &'a Vehicle,
    pub stops: Vec<Stop>,
    pub load_time: Seconds,
    /// From each place to each, with the hours in which it is driven at half speed.
    legs: Vec<(Leg, Option<Window>)>,
}

/// When in the course of one visit the break is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Moment {
    AfterLoading,
    OnArrival,
    Afterwards,
}

/// One choice of windows and break, with what has been put off so far.
struct Attempt<'a> {
    visits: &'a [Option<usize>],
    /// By visit.
    windows: &'a [Window],
    rest: Option<(usize, Moment)>,
    /// By the first visit of each trip. The very first is for the duty, which may begin with the way to the depot.
    load_from: Vec<Seconds>,
    first_load_from: Seconds,
    rest_from: Seconds,
}

enum Verdict {
    /// Later would be no better.
    Missed,
    PutOff,
    Costs(f64),
}

impl<'a> Roads<'a> {
    pub fn new(scene: &'a Scene, vehicle: &'a Vehicle, stops: &[Vec<&Order>]) -> Self {
        let stop = |orders: &Vec<&Order>| Stop {
            deliver: orders.iter().map(|order| order.deliver).sum(),
            collect: orders.iter().map(|order| order.collect).sum(),
            service: orders
                .iter()
                .map(|order| Seconds::from_minutes(order.service_minutes * vehicle.spec.service_factor))
                .max()
                .unwrap(),
            windows: Some(orders[0].terms.windows.clone())
                .filter(|own| !own.is_empty())
                .unwrap_or(vec![scene.day.depot.widest_hours()]),
            max_late: orders.iter().map(|order| order.max_late).min().unwrap(),
            late_rate: orders.iter().map(|order| order.late_rate.each).sum(),
            ready: orders[0].terms.ready,
        };
        let places =
            scene.spots_of(vehicle).into_iter().chain(stops.iter().map(|orders| Spot::of(orders[0]))).collect_vec();
        let leg = |(from, to)| (scene.leg(vehicle, from, to), scene.rushes(from, to).first().map(|rush| rush.during));
        let (legs, load_time) =
            (iproduct!(&places, &places).map(leg).collect(), scene.day.depot.base(&vehicle.spec.depot).load_time);
        Self { scene, vehicle, stops: stops.iter().map(stop).collect(), load_time, legs }
    }

    pub fn shift(&self) -> Window {
        self.vehicle.spec.shift.within(self.scene.day.depot.base(&self.vehicle.spec.depot).hours)
    }

    /// Where the first trip leaves from, and how long its loading takes.
    pub fn first_loading(&self) -> (At, Seconds) {
        if self.vehicle.spec.is_preloaded { (At::Start, Seconds::ZERO) } else { (At::Depot, self.load_time) }
    }

    pub fn leg(&self, from: At, to: At) -> Leg {
        self.way(from, to).0
    }

    fn way(&self, from: At, to: At) -> (Leg, Option<Window>) {
        let index = |place: At| match place {
            At::Start => 0,
            At::Depot => 1,
            At::End => 2,
            At::Stop(stop) => 3 + stop,
        };
        self.legs[index(from) * (self.stops.len() + 3) + index(to)]
    }

    fn arrival(&self, from: At, to: At, leaves: Seconds) -> Seconds {
        let (leg, Some(rush)) = self.way(from, to) else { return leaves + self.leg(from, to).time };
        let before_rush = leg.time.min(rush.opens.beyond(leaves));
        let (now, left) = (leaves + before_rush, leg.time - before_rush);
        let in_rush = (left + left).min(rush.closes.beyond(now));
        now + in_rush + left - Seconds(in_rush.0 / 2)
    }

    /// The pay and lateness, if they can be less than `to_beat`. `busy` is the least that the duty lasts.
    pub fn cheapest_timetable(&self, visits: &[Option<usize>], busy: Seconds, to_beat: f64) -> Option<f64> {
        let (least, mut best) = (self.pay(busy) + 1e-9, to_beat);
        if least >= to_beat {
            return None;
        }
        let moments = iproduct!(0..visits.len(), [Moment::AfterLoading, Moment::OnArrival, Moment::Afterwards]);
        let rests = moments.filter(|&(at, moment)| match moment {
            _ if self.vehicle.spec.break_rule.is_none() => false,
            Moment::AfterLoading => at == 0 || visits[at - 1].is_none(),
            Moment::OnArrival => visits[at].is_some(),
            Moment::Afterwards => at + 1 < visits.len(),
        });
        let rests = [None].into_iter().chain(rests.map(Some)).collect_vec();
        let choices =
            visits.iter().map(|visit| visit.map_or(vec![Window::ALWAYS], |stop| self.stops[stop].windows.clone()));
        for windows in choices.multi_cartesian_product() {
            for &rest in &rests {
                let load_from = vec![self.shift().opens; visits.len()];
                let mut attempt = Attempt {
                    visits,
                    windows: &windows,
                    rest,
                    load_from,
                    first_load_from: Seconds::ZERO,
                    rest_from: Seconds::ZERO,
                };
                while least < best {
                    match self.drive(&mut attempt) {
                        Verdict::Missed => break,
                        Verdict::PutOff => {}
                        Verdict::Costs(cost) => best = best.min(cost),
                    }
                }
            }
        }
        (best < to_beat).then_some(best)
    }

    /// Drives the duty as early as `attempt` allows, and puts something off for the next try.
    fn drive(&self, attempt: &mut Attempt) -> Verdict {
        let Attempt { visits, windows, rest, rest_from, .. } = *attempt;
        let spec = &self.vehicle.spec;
        let mut rested = None;
        let mut take_break = |now: Seconds, at: usize, moment: Moment| match spec.break_rule {
            Some(rule) if rest == Some((at, moment)) => {
                *rested.insert(now.max(rule.window.opens).max(rest_from)) + rule.length
            }
            _ => now,
        };
        let (mut begins, mut lateness, (mut here, mut load_time)) = (attempt.load_from[0], 0.0, self.first_loading());
        let mut now = self.arrival(At::Start, here, begins);
        let (mut first_of_trip, mut loads, mut leaves) = (0, Seconds::ZERO, Seconds::ZERO);
        let mut too_long_trip = None;
        for (at, &visit) in visits.iter().enumerate() {
            if !matches!(here, At::Stop(_)) {
                let ready =
                    visits[at..].iter().map_while(|&visit| visit).map(|stop| self.stops[stop].ready).max().unwrap();
                let put_off = if at == 0 { attempt.first_load_from } else { attempt.load_from[at] };
                (first_of_trip, loads) = (at, now.max(ready).max(put_off));
                begins = if at == 0 && (spec.start.is_none() || spec.is_preloaded) { loads } else { begins };
                leaves = take_break(loads + load_time, at, Moment::AfterLoading);
                (now, load_time) = (leaves, self.load_time);
            }
            let next = visit.map_or(if at + 1 == visits.len() { At::End } else { At::Depot }, At::Stop);
            now = take_break(self.arrival(here, next, now), at, Moment::OnArrival).max(windows[at].opens);
            if let Some(stop) = visit.map(|stop| &self.stops[stop]) {
                let late = now.beyond(windows[at].closes);
                if late > stop.max_late {
                    return Verdict::Missed;
                }
                lateness += stop.late_rate * late.0 as f64;
                now += stop.service;
            } else if now - leaves > spec.max_trip {
                too_long_trip = too_long_trip.or(Some((first_of_trip, loads)));
            }
            (here, now) = (next, take_break(now, at, Moment::Afterwards));
        }
        let rule_and_start = spec.break_rule.zip(rested);
        if now > self.shift().closes || rule_and_start.is_some_and(|(rule, starts)| starts > rule.window.closes) {
            return Verdict::Missed;
        }
        if let Some((rule, starts)) = rule_and_start.filter(|&(rule, starts)| now - starts - rule.length > rule.after) {
            attempt.rest_from = starts + STEP;
            return if starts < rule.window.closes { Verdict::PutOff } else { Verdict::Missed };
        }
        if let Some((first, loads)) = too_long_trip {
            *(if first == 0 { &mut attempt.first_load_from } else { &mut attempt.load_from[first] }) = loads + STEP;
            return Verdict::PutOff;
        }
        attempt.load_from[0] = begins + STEP;
        let rests_in_time = spec.break_rule.is_none_or(|rule| rested.unwrap_or(now) - begins <= rule.after);
        if rests_in_time && now - begins <= spec.normal_duty + spec.max_overtime {
            Verdict::Costs(self.pay(now - begins) + lateness)
        } else {
            Verdict::PutOff
        }
    }

    /// With what the balance of duties charges.
    fn pay(&self, length: Seconds) -> f64 {
        let (spec, normal) = (&self.vehicle.spec, length.min(self.vehicle.spec.normal_duty));
        let balance = self.scene.day.depot.preferences.balance_cost.0 * (length.minutes() / 60.0).powi(2);
        spec.duty_rate.each * normal.0 as f64 + spec.overtime_rate.each * (length - normal).0 as f64 + balance
    }
}
