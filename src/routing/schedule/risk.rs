//! Uncertain times. Every leg and every service varies by itself; the driver starts as planned,
//! keeps the sequence, and waits only where a window, the goods or the break say so.
//!
//! The search needs an expected cost at once, and gets it by carrying a normal distribution along
//! the duty. The plan reports figures from a simulation instead.

use std::f64::consts::{PI, SQRT_2};

use rand::Rng;
use rand_distr::{Distribution, LogNormal};

use super::{Outcome, Scheduler, Task};
use crate::model::{Costs, Metres, Money, Seconds, Uncertainty};

/// How much earlier than necessary a duty may start, to have time in hand.
const HEAD_STARTS: [Seconds; 6] =
    [Seconds(180), Seconds(420), Seconds(720), Seconds(1200), Seconds(1920), Seconds(3000)];
const SIMULATED_DAYS: u32 = 2000;

/// A time that is only roughly known.
#[derive(Clone, Copy)]
struct Normal {
    mean: f64,
    variance: f64,
}

impl Normal {
    fn after(self, length: Seconds, spread: f64) -> Self {
        Self { mean: self.mean + length.0 as f64, variance: self.variance + (spread * length.0 as f64).powi(2) }
    }

    /// The normal that best fits the later of this and `floor` (Clark, 1961).
    fn not_before(self, floor: Seconds) -> Self {
        let (floor, deviation) = (floor.0 as f64, self.variance.sqrt());
        let lead = self.mean - floor;
        if lead.abs() >= 4.0 * deviation {
            return if lead > 0.0 { self } else { Self { mean: floor, variance: 0.0 } };
        }
        let z = lead / deviation;
        let (below, density) = (0.5 * libm::erfc(-z / SQRT_2), (-z * z / 2.0).exp() / (2.0 * PI).sqrt());
        let mean = lead * below + deviation * density;
        let square = (lead * lead + self.variance) * below + lead * deviation * density;
        Self { mean: floor + mean, variance: (square - mean * mean).max(0.0) }
    }

    fn expected_beyond(self, limit: Seconds) -> f64 {
        self.not_before(limit).mean - limit.0 as f64
    }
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
        let Some(spreads) = self.problem.conditions.uncertainty else { return planned };
        let mut best = self.with_risk(planned, spreads);
        let (mut best_start, opens) = (self.choices.holds[0], self.class().spec.shift.opens);
        for head_start in HEAD_STARTS {
            if best.starts <= opens || !best.is_feasible() || best.risk < self.class().spec.duty_rate * HEAD_STARTS[0] {
                break;
            }
            self.choices.holds[0] = (planned.starts - head_start).max(opens);
            let earlier = self.walk();
            let earlier = self.with_risk(earlier, spreads);
            if !earlier.is_feasible() || self.time_cost(&earlier) >= self.time_cost(&best) {
                self.choices.holds[0] = best_start;
                let again = self.walk();
                return self.with_risk(again, spreads);
            }
            (best, best_start) = (earlier, self.choices.holds[0]);
        }
        best
    }

    /// The time before which a step's work cannot begin, however early the driver is.
    fn floor(&self, index: usize) -> Seconds {
        let own = match self.steps[index].task {
            Task::Load { ready } => ready,
            Task::Serve(stop) => stop.window_at(self.times[index].starts).opens,
            Task::Return => return Seconds::ZERO,
        };
        own.max(self.choices.holds[index])
    }

    /// The length of the break after a step, and the time before which it cannot begin.
    fn rest_after(&self, index: usize) -> Option<(Seconds, Seconds)> {
        let rule = self.class().spec.break_rule.filter(|_| self.rests_after(index))?;
        Some((rule.length, rule.window.opens.max(self.choices.break_hold)))
    }

    fn with_risk(&mut self, planned: Outcome, spreads: Uncertainty) -> Outcome {
        let class = self.class();
        let mut now = Normal { mean: planned.starts.0 as f64, variance: 0.0 };
        let (mut left, mut lateness) = (self.times[0].arrives, Money::ZERO);
        for index in 0..self.steps.len() {
            let (step, times) = (self.steps[index], self.times[index]);
            now = now.after(times.arrives - left, spreads.travel_spread).not_before(self.floor(index));
            let mut spread = 0.0;
            if let Task::Serve(stop) = step.task {
                lateness += Money(stop.late_rate.each * now.expected_beyond(stop.window_at(times.starts).closes));
                spread = spreads.service_spread;
            }
            now = now.after(step.work, spread);
            if let Some((length, floor)) = self.rest_after(index) {
                now = now.not_before(floor).after(length, 0.0);
            }
            self.times[index].deviation = Seconds(now.variance.sqrt() as i64);
            left = times.leaves;
        }
        let overtime = now.expected_beyond(planned.starts + class.spec.normal_duty);
        let normal_hours = now.mean - planned.starts.0 as f64 - overtime;
        let pay = Money(class.spec.duty_rate.each * normal_hours + class.spec.overtime_rate.each * overtime);
        Outcome { risk: pay + lateness - class.pay(planned.length()) - planned.lateness, ..planned }
    }

    /// Drives the last timetable many times, with log-normal legs and services.
    pub fn simulate(&self, distance: Metres, rng: &mut impl Rng) -> Option<Forecast> {
        let spreads = self.problem.conditions.uncertainty?;
        let factor = |spread| LogNormal::from_mean_cv(1.0, spread).ok();
        let (travel, service) = (factor(spreads.travel_spread)?, factor(spreads.service_spread)?);
        let mut vary =
            |length: Seconds, by: &LogNormal<f64>| Seconds((length.0 as f64 * by.sample(rng)).round() as i64);
        let mut on_time = vec![0_u32; self.steps.len()];
        let mut total = Costs::default();
        for _ in 0..SIMULATED_DAYS {
            let (mut now, mut lateness) = (self.times[0].starts, Money::ZERO);
            for (index, step) in self.steps.iter().enumerate() {
                now = step.road.arrival(now, vary(step.clear, &travel)).max(self.floor(index));
                if let Task::Serve(stop) = step.task {
                    // A driver past every window is still served, and all of the lateness counts.
                    let admission = stop.admission(now);
                    let late = admission.late + admission.missed;
                    on_time[index] += u32::from(late == Seconds::ZERO);
                    lateness += stop.late_rate * late;
                    now = admission.starts + admission.missed + vary(step.work, &service);
                } else {
                    now += step.work;
                }
                if let Some((length, floor)) = self.rest_after(index) {
                    now = now.max(floor) + length;
                }
            }
            total = total + self.class().costs(distance, now - self.times[0].starts, lateness);
        }
        let share = 1.0 / f64::from(SIMULATED_DAYS);
        let at_stops = self.steps.iter().zip(on_time).filter(|(step, _)| matches!(step.task, Task::Serve(_)));
        Some(Forecast {
            chances_on_time: at_stops.map(|(_, days)| f64::from(days) * share).collect(),
            costs: total.scaled(share),
        })
    }
}
