//! The cheapest timetable of a duty by brute force: every way to take its breaks, every choice of windows, and every
//! start on a grid. A trip or a break that leaves too long a time after it is put off, one step at a time.

use itertools::Itertools;

use super::breaks::{Moment, Rest};
use super::docks::Slots;
use super::roads::{At, Roads};
use super::{GRID, Priced};
use crate::model::{BreakRule, Seconds, Window};

/// Carrying a time back through half speed halves the grid, and may do so twice.
const STEP: Seconds = Seconds(GRID.0 / 4);

/// One choice of windows and breaks, with what has been put off so far.
struct Attempt<'a> {
    visits: &'a [Option<usize>],
    /// By visit.
    windows: &'a [Window],
    rests: &'a [Rest],
    /// When it may not load.
    barred: Slots,
    /// By the first visit of each trip. The very first is for the duty, which may begin with the way to the depot.
    load_from: Vec<Seconds>,
    first_load_from: Seconds,
    /// By break.
    rest_from: Vec<Seconds>,
}

enum Verdict {
    /// Later would be no better.
    Missed,
    PutOff,
    Costs(Priced),
}

/// The breaks of one drive through an attempt.
struct Resting<'a> {
    rule: BreakRule,
    /// Those still to come, and how early each may be.
    rests: &'a [Rest],
    rest_from: &'a [Seconds],
    starts: Vec<Seconds>,
    driving: Seconds,
    longest_driving: Seconds,
}

impl Resting<'_> {
    fn next_at(&self, visit: usize) -> Option<Moment> {
        self.rests.get(self.starts.len()).filter(|rest| rest.visit == visit).map(|rest| rest.moment)
    }

    /// When the vehicle can go on, whether or not it has a break at this moment.
    fn pass(&mut self, now: Seconds, visit: usize, moment: Moment) -> Seconds {
        if self.next_at(visit) != Some(moment) {
            return now;
        }
        let opens = if self.starts.is_empty() { self.rule.window.opens } else { now };
        let starts = now.max(opens).max(self.rest_from[self.starts.len()]);
        self.starts.push(starts);
        self.driving = Seconds::ZERO;
        starts + self.rule.length
    }

    fn drive(&mut self, leaves: Seconds, arrives: Seconds) -> Seconds {
        self.driving += arrives - leaves;
        self.longest_driving = self.longest_driving.max(self.driving);
        arrives
    }
}

impl Roads<'_> {
    /// The pay and lateness, if they can be less than `to_beat`. `busy` is the least that the duty lasts without breaks.
    pub fn cheapest_timetable(
        &self,
        visits: &[Option<usize>],
        busy: Seconds,
        barred: Slots,
        to_beat: f64,
    ) -> Option<Priced> {
        let (rule, mut best) = (self.vehicle.spec.break_rule, Priced { cost: to_beat, ..Priced::NONE });
        let windows_of =
            |visit: &Option<usize>| visit.map_or(vec![Window::ALWAYS], |stop| self.stops[stop].windows.clone());
        for count in 0..=rule.map_or(0, |rule| rule.most) {
            let least = self.pay(busy + Seconds(count as i64 * rule.unwrap_or_default().length.0)) + 1e-9;
            if least >= best.cost {
                break;
            }
            for rests in self.ways_to_rest(visits, count) {
                for windows in visits.iter().map(windows_of).multi_cartesian_product() {
                    let mut attempt = Attempt {
                        visits,
                        windows: &windows,
                        rests: &rests,
                        barred,
                        load_from: vec![self.shift().opens; visits.len()],
                        first_load_from: Seconds::ZERO,
                        rest_from: vec![Seconds::ZERO; count],
                    };
                    while least < best.cost {
                        match self.drive(&mut attempt) {
                            Verdict::Missed => break,
                            Verdict::Costs(priced) if priced.cost < best.cost => best = priced,
                            Verdict::Costs(_) | Verdict::PutOff => {}
                        }
                    }
                }
            }
        }
        (best.cost < to_beat).then_some(best)
    }

    /// Drives the duty as early as `attempt` allows, and puts something off for the next try.
    fn drive(&self, attempt: &mut Attempt) -> Verdict {
        let Attempt { visits, windows, rests, barred, .. } = *attempt;
        let spec = &self.vehicle.spec;
        let rule = spec.break_rule.unwrap_or(BreakRule { after: Seconds::UNLIMITED, ..BreakRule::default() });
        let (starts, driving, longest_driving) = Default::default();
        let mut resting = Resting { rule, rests, rest_from: &attempt.rest_from, starts, driving, longest_driving };
        let (mut begins, mut lateness, (mut here, mut load_time)) = (attempt.load_from[0], 0.0, self.first_loading());
        let mut now = resting.drive(begins, self.arrival(At::Start, here, begins, self.leg(At::Start, here).time));
        let (mut first_of_trip, mut loads, mut leaves) = (0, Seconds::ZERO, Seconds::ZERO);
        let (mut too_long_trip, mut loadings) = (None, Slots::default());
        for (at, &visit) in visits.iter().enumerate() {
            if !matches!(here, At::Stop(_)) {
                let ready =
                    visits[at..].iter().map_while(|&visit| visit).map(|stop| self.stops[stop].ready).max().unwrap();
                let put_off = if at == 0 { attempt.first_load_from } else { attempt.load_from[at] };
                (first_of_trip, loads) = (at, barred.next_free(now.max(ready).max(put_off), load_time));
                loadings = loadings.with(Slots::of(loads, load_time));
                begins = if at == 0 && (spec.start.is_none() || spec.is_preloaded) { loads } else { begins };
                leaves = resting.pass(loads + load_time, at, Moment::AfterLoading);
                (now, load_time) = (leaves, self.load_time);
            }
            let (next, mut driven) = (Self::place(visits, at), Seconds::ZERO);
            while let Some(moment @ Moment::OnTheWay(part)) = resting.next_at(at) {
                now = resting.drive(now, self.arrival(here, next, now, part - driven));
                (now, driven) = (resting.pass(now, at, moment), part);
            }
            now = resting.drive(now, self.arrival(here, next, now, self.leg(here, next).time - driven));
            now = resting.pass(now, at, Moment::OnArrival).max(windows[at].opens);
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
            (here, now) = (next, resting.pass(now, at, Moment::Afterwards));
        }
        let Resting { starts, longest_driving, .. } = resting;
        if now > self.shift().closes || starts.first().is_some_and(|&first| first > rule.window.closes) {
            return Verdict::Missed;
        }
        let mut stretches = starts.iter().chain([&now]).tuple_windows();
        if let Some(nth) = stretches.position(|(&rests, &next)| next - rests - rule.length > rule.after) {
            attempt.rest_from[nth] = starts[nth] + STEP;
            return Verdict::PutOff;
        }
        if let Some((first, loads)) = too_long_trip {
            *(if first == 0 { &mut attempt.first_load_from } else { &mut attempt.load_from[first] }) = loads + STEP;
            return Verdict::PutOff;
        }
        attempt.load_from[0] = begins + STEP;
        let rests_in_time =
            *starts.first().unwrap_or(&now) - begins <= rule.after && longest_driving <= rule.after_driving;
        if rests_in_time && now - begins <= spec.normal_duty + spec.max_overtime {
            Verdict::Costs(Priced { cost: self.pay(now - begins) + lateness, loadings })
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
