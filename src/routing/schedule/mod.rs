//! When each thing in a duty happens.
//!
//! A duty's sequence leaves a few things open: when to start, where to take the break, where to hold
//! back. Given those [`Choices`], [`Scheduler::walk`] applies every rule about time; nothing else does.
//! `quick` makes good choices in a few passes, for the search. `exact` makes the best, for the plan.

mod exact;
mod quick;
mod risk;

use super::problem::{ClassId, DEPOT, Node, Problem, Stop, VehicleClass};
use crate::model::{Break, Money, Seconds};
use crate::travel::Profile;

#[derive(Clone, Copy, Debug)]
pub enum Task<'p> {
    Load { ready: Seconds },
    Serve(&'p Stop),
    Return,
}

/// A drive, then some work.
#[derive(Clone, Copy, Debug)]
pub struct Step<'p> {
    pub task: Task<'p>,
    road: &'p Profile,
    clear: Seconds,
    work: Seconds,
}

#[derive(Clone, Debug, Default)]
struct Choices {
    /// By step, the time before which its work does not begin. The first is the start of the duty.
    holds: Vec<Seconds>,
    /// The step that the break follows.
    break_after: Option<usize>,
    break_hold: Seconds,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Times {
    pub arrives: Seconds,
    pub starts: Seconds,
    pub finishes: Seconds,
    /// After the break, if one follows.
    pub leaves: Seconds,
    pub late: Seconds,
    /// The standard deviation of `leaves`, when times are uncertain.
    deviation: Seconds,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub starts: Seconds,
    pub ends: Seconds,
    pub waiting: Seconds,
    pub lateness: Money,
    /// What uncertain times are expected to add to the cost.
    pub risk: Money,
    /// Breaches that starting later can only make worse: windows, the shift, the break's window.
    pub missed: Seconds,
    /// Breaches of a length: the duty, a trip, work without a break.
    pub too_long: Seconds,
}

impl Outcome {
    pub fn length(&self) -> Seconds {
        self.ends - self.starts + self.missed
    }

    pub fn is_feasible(&self) -> bool {
        self.missed + self.too_long == Seconds::ZERO
    }
}

/// Times one duty after another, keeping its buffers.
#[derive(Clone)]
pub struct Scheduler<'p> {
    problem: &'p Problem,
    class: ClassId,
    steps: Vec<Step<'p>>,
    choices: Choices,
    /// By step, from the last walk.
    times: Vec<Times>,
    /// By step, from the last pass backwards: the latest that its work can begin.
    latest: Vec<Seconds>,
}

impl<'p> Scheduler<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        let choices = Choices::default();
        Self { problem, class: ClassId(0), steps: Vec::new(), choices, times: Vec::new(), latest: Vec::new() }
    }

    /// Takes up a duty.
    pub fn lay_out(&mut self, class: ClassId, nodes: &[Node]) {
        let problem = self.problem;
        self.class = class;
        self.steps.clear();
        for trip in nodes[1..].split_inclusive(|&node| node == DEPOT) {
            let ready = trip.iter().map(|&node| problem[node].ready).max().unwrap_or_default();
            let (road, work) = (problem.road(DEPOT, DEPOT), problem.load_time());
            self.steps.push(Step { task: Task::Load { ready }, road, clear: Seconds::ZERO, work });
            let mut previous = DEPOT;
            for &node in trip {
                self.steps.push(Step {
                    task: if node == DEPOT { Task::Return } else { Task::Serve(&problem[node]) },
                    road: problem.road(previous, node),
                    clear: problem.legs.time(previous, node),
                    work: problem[node].service,
                });
                previous = node;
            }
        }
        self.times.resize(self.steps.len(), Times::default());
        self.latest.resize(self.steps.len(), Seconds::ZERO);
    }

    /// Each step of the last timetable, with its times and the break that follows it.
    pub fn timetable(&self) -> impl Iterator<Item = (Task<'p>, Times, Option<Break>)> {
        let steps = self.steps.iter().zip(&self.times).enumerate();
        steps.map(|(index, (step, &times))| (step.task, times, self.break_taken().filter(|_| self.rests_after(index))))
    }

    /// Everything as early as it can be, without a break.
    pub fn earliest(&mut self) -> Outcome {
        self.choose_nothing(None);
        self.walk()
    }

    fn class(&self) -> &'p VehicleClass {
        &self.problem[self.class]
    }

    fn choose_nothing(&mut self, break_after: Option<usize>) {
        let opens = self.class().spec.shift.opens;
        self.choices.holds.clear();
        self.choices.holds.resize(self.steps.len(), opens);
        (self.choices.break_after, self.choices.break_hold) = (break_after, opens);
    }

    fn rests_after(&self, step: usize) -> bool {
        self.choices.break_after == Some(step)
    }

    fn break_taken(&self) -> Option<Break> {
        let ends = self.times[self.choices.break_after?].leaves;
        Some(Break { starts: ends - self.class().spec.break_rule?.length, ends })
    }

    /// Does everything as early as the choices allow.
    fn walk(&mut self) -> Outcome {
        let (class, choices) = (self.class(), &self.choices);
        let spec = &class.spec;
        let mut outcome = Outcome::default();
        let (mut now, mut left_depot) = (choices.holds[0], Seconds::ZERO);
        for (index, ((step, times), &hold)) in self.steps.iter().zip(&mut self.times).zip(&choices.holds).enumerate() {
            let arrives = step.road.arrival(now, step.clear);
            let (starts, late) = match step.task {
                Task::Load { ready } => (arrives.max(hold).max(ready), Seconds::ZERO),
                Task::Serve(stop) => {
                    let admission = stop.admission(arrives.max(hold));
                    outcome.missed += admission.missed;
                    outcome.lateness += stop.late_rate * admission.late;
                    (admission.starts, admission.late)
                }
                Task::Return => {
                    outcome.too_long += (arrives - left_depot).beyond(spec.max_trip);
                    (arrives, Seconds::ZERO)
                }
            };
            outcome.waiting += starts.beyond(arrives);
            let finishes = starts + step.work;
            now = finishes;
            if choices.break_after == Some(index)
                && let Some(rule) = spec.break_rule
            {
                let rests = finishes.max(rule.window.opens).max(choices.break_hold);
                outcome.waiting += rests - finishes;
                outcome.missed += rests.beyond(rule.window.closes);
                now = rests.min(rule.window.closes) + rule.length;
            }
            if matches!(step.task, Task::Load { .. }) {
                left_depot = now;
            }
            *times = Times { arrives, starts, finishes, leaves: now, late, deviation: Seconds::ZERO };
        }
        outcome.missed += now.beyond(spec.shift.closes);
        (outcome.starts, outcome.ends) = (self.times[0].starts, now.min(spec.shift.closes));
        outcome.too_long += outcome.length().beyond(class.longest_duty());
        outcome.too_long += self.work_without_break(&outcome).into_iter().sum();
        outcome
    }

    /// By how much the work before the break, and after it, is too long.
    fn work_without_break(&self, outcome: &Outcome) -> [Seconds; 2] {
        let Some(rule) = self.class().spec.break_rule else { return [Seconds::ZERO; 2] };
        let rest = self.break_taken().unwrap_or(Break { starts: outcome.ends, ends: outcome.ends });
        [rest.starts - outcome.starts, outcome.ends - rest.ends].map(|work| work.beyond(rule.after))
    }

    /// The part of the cost that depends on the timetable.
    fn time_cost(&self, outcome: &Outcome) -> Money {
        self.class().pay(outcome.length()) + outcome.lateness + outcome.risk
    }
}
