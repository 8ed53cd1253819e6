//! Uncertain times. Every leg and every service varies by itself; the driver starts as planned,
//! keeps the sequence, and waits only where a window, the goods or a break say so.
//!
//! The plan reports what many walks with random times come to. The search needs an expected cost at once,
//! and estimates it by carrying a normal distribution along the planned timetable.

use std::f64::consts::{PI, SQRT_2};

use itertools::Itertools;
use rand::Rng;
use rand_distr::{Distribution, LogNormal};

use super::scheduler::Scheduler;
use super::walk::{Outcome, Step, Task, walk};
use crate::model::{Costs, Metres, Money, Seconds};
use crate::routing::params::{HEAD_STARTS, SIMULATED_DAYS, SURE_DEVIATIONS};
use crate::routing::problem::stop::Stop;

/// A time that is only roughly known.
#[derive(Clone, Copy)]
struct Normal {
    mean: f64,
    variance: f64,
}

impl Normal {
    /// `spread` is the deviation of `length` over its mean.
    fn after(self, length: Seconds, spread: f64) -> Self {
        Self { mean: self.mean + length.0 as f64, variance: self.variance + (spread * length.0 as f64).powi(2) }
    }

    /// The normal with the mean and variance of the later of this and `floor` (Clark, 1961).
    fn not_before(self, floor: Seconds) -> Self {
        let (floor, deviation) = (floor.0 as f64, self.variance.sqrt());
        let lead = self.mean - floor;
        if lead.abs() >= SURE_DEVIATIONS * deviation {
            return if lead > 0.0 { self } else { Self { mean: floor, variance: 0.0 } };
        }
        // The first two moments of max(0, time - floor), from the standard normal's distribution and density.
        let z = lead / deviation;
        let chance_later = standard_normal_below(z);
        let density = (-z * z / 2.0).exp() / (2.0 * PI).sqrt();
        let mean = lead * chance_later + deviation * density;
        let mean_square = (lead * lead + self.variance) * chance_later + lead * deviation * density;
        Self { mean: floor + mean, variance: (mean_square - mean * mean).max(0.0) }
    }

    fn expected_beyond(self, limit: Seconds) -> f64 {
        self.not_before(limit).mean - limit.0 as f64
    }

    fn chance_beyond(self, limit: Seconds) -> f64 {
        let lead = self.mean - limit.0 as f64;
        if self.variance > 0.0 { standard_normal_below(lead / self.variance.sqrt()) } else { f64::from(lead > 0.0) }
    }

    /// When service starts at `stop`, and the seconds that it is expected to be late, if it is planned for
    /// `planned`. A driver who is too late for that window waits for the next, if there is one.
    fn admitted(self, stop: &Stop, planned: Seconds) -> (Self, f64) {
        let (mut starts, mut late) = (self, 0.0);
        for (window, next) in stop.windows[stop.window_index(planned)..].iter().tuple_windows() {
            let gives_up = stop.with_lateness(*window).closes.min(next.opens);
            let (chance, beyond) = (self.chance_beyond(gives_up), self.expected_beyond(gives_up));
            late += self.expected_beyond(window.closes) - beyond - chance * (gives_up - window.closes).0 as f64;
            // The wait is long but rare, so it adds more to the variance than to the mean.
            let wait = chance * (next.opens - gives_up).0 as f64 - beyond + self.expected_beyond(next.opens);
            if wait > 0.0 && chance > 0.0 {
                let covariance = wait * (gives_up.0 as f64 - self.mean);
                starts.mean += wait;
                starts.variance = (starts.variance + wait * wait * (1.0 / chance - 1.0) + 2.0 * covariance).max(0.0);
            }
        }
        (starts, late + self.expected_beyond(stop.windows[stop.windows.len() - 1].closes))
    }
}

fn standard_normal_below(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

/// What many simulated runs of one duty came to.
pub struct Forecast {
    /// By stop, in driving order.
    pub chances_on_time: Vec<f64>,
    pub costs: Costs,
}

impl Scheduler<'_> {
    /// Adds the risk to the last walk, and starts earlier where that is expected to pay.
    pub(super) fn allow_for_risk(&mut self, planned: Outcome) -> Outcome {
        if !self.problem.is_uncertain() {
            return planned;
        }
        let spec = &self.class().spec;
        let mut best = self.with_risk(planned);
        let mut best_start = self.choices.holds[0];
        for head_start in HEAD_STARTS {
            let could_pay = best.risk >= spec.duty_rate * HEAD_STARTS[0];
            if best.starts <= spec.shift.opens || !best.is_feasible() || !could_pay {
                break;
            }
            let start = (planned.starts - head_start).max(spec.shift.opens);
            let earlier = self.walk_with_risk(start);
            if !earlier.is_feasible() || self.time_price(&earlier) >= self.time_price(&best) {
                return self.walk_with_risk(best_start);
            }
            (best, best_start) = (earlier, start);
        }
        best
    }

    fn walk_with_risk(&mut self, start: Seconds) -> Outcome {
        let planned = self.walk_holding(0, start);
        self.with_risk(planned)
    }

    /// The time before which a step's work does not begin, however early the driver is.
    fn floor(&self, index: usize) -> Seconds {
        let own = match self.steps[index].task {
            Task::Start => Seconds::ZERO,
            Task::Load { window } => window.opens,
            Task::Serve { stop, .. } => stop.window_at(self.times[index].starts).opens,
            Task::Rest { window, .. } => window.opens,
            Task::Return => return Seconds::ZERO,
        };
        own.max(self.choices.holds[index])
    }

    /// Estimates what [`Self::simulate`] would add to the cost of the last walk.
    pub(super) fn with_risk(&mut self, planned: Outcome) -> Outcome {
        let Some(spreads) = self.problem.conditions.uncertainty else { return planned };
        let class = self.class();
        let mut now = Normal { mean: planned.starts.0 as f64, variance: 0.0 };
        let (mut left, mut lateness) = (self.times[0].arrives, Money::ZERO);
        for index in 0..self.steps.len() {
            let (step, times) = (self.steps[index], self.times[index]);
            now = now.after(times.arrives - left, spreads.travel_spread).not_before(self.floor(index));
            let mut spread = 0.0;
            if let Task::Serve { stop, .. } = step.task {
                let (starts, late) = now.admitted(stop, times.starts);
                now = starts;
                lateness += Money(stop.late_rate.each * late);
                spread = spreads.service_spread;
            }
            now = now.after(step.work, spread);
            self.times[index].deviation = Seconds(now.variance.sqrt() as i64);
            left = times.finishes;
        }
        let overtime = now.expected_beyond(planned.starts + class.spec.normal_duty);
        let normal_hours = now.mean - planned.starts.0 as f64 - overtime;
        let pay = Money(class.spec.duty_rate.each * normal_hours + class.spec.overtime_rate.each * overtime);
        Outcome { risk: pay + lateness - class.wages(planned.length()) - planned.lateness, ..planned }
    }

    /// Walks the last timetable many times, with log-normal legs and services. `None` if times are certain.
    pub fn simulate(&self, distance: Metres, rng: &mut impl Rng) -> Option<Forecast> {
        let spreads = self.problem.conditions.uncertainty?;
        let factor = |spread| LogNormal::from_mean_cv(1.0, spread).ok();
        let (travel, service) = (factor(spreads.travel_spread)?, factor(spreads.service_spread)?);
        let mut vary =
            |length: Seconds, by: &LogNormal<f64>| Seconds((length.0 as f64 * by.sample(rng)).round() as i64);
        let is_stop = |step: &Step| matches!(step.task, Task::Serve { .. });

        let holds = (0..self.steps.len()).map(|index| self.floor(index)).collect_vec();
        let (mut steps, mut times) = (self.steps.clone(), self.times.clone());
        let at_stops = self.steps.iter().positions(is_stop).collect_vec();
        let mut days_on_time = vec![0_u32; at_stops.len()];
        let mut total = Costs::default();
        for _ in 0..SIMULATED_DAYS {
            for (step, planned) in steps.iter_mut().zip(&self.steps) {
                step.drive = vary(planned.drive, &travel);
                if is_stop(planned) {
                    step.work = vary(planned.work, &service);
                }
            }
            // On the real clock: a driver past every window is still served, and all of the lateness counts.
            let outcome = walk(self.class(), &steps, &holds, &mut times, &mut Vec::new());
            for (days, &index) in days_on_time.iter_mut().zip(&at_stops) {
                *days += u32::from(times[index].late == Seconds::ZERO);
            }
            total = total + self.class().costs(distance, outcome.length(), outcome.lateness);
        }
        let share = 1.0 / f64::from(SIMULATED_DAYS);
        let chances_on_time = days_on_time.into_iter().map(|days| f64::from(days) * share).collect();
        Some(Forecast { chances_on_time, costs: total.scaled(share) })
    }
}
