//! One duty laid out as steps, with the choices made for it so far and the times that they lead to.

use super::walk::{Choices, ChosenBreak, Outcome, Step, Task, Times, walk};
use crate::model::{Money, Seconds};
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::{Node, trips_of};
use crate::routing::rules::violation::{Relaxed, Violation};
use crate::routing::rules::windows::goods_ready;

/// Times one duty after another, keeping its buffers.
#[derive(Clone)]
pub struct Scheduler<'p> {
    pub(super) problem: &'p Problem,
    class: ClassId,
    pub(super) steps: Vec<Step<'p>>,
    pub(super) choices: Choices,
    /// By step, from the last walk.
    pub(super) times: Vec<Times>,
    /// By step, from the last pass backwards: the latest that its work can begin.
    pub(super) latest: Vec<Seconds>,
}

impl<'p> Scheduler<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        Self {
            problem,
            class: ClassId(0),
            steps: Vec::new(),
            choices: Choices::default(),
            times: Vec::new(),
            latest: Vec::new(),
        }
    }

    /// Takes up a duty, whose bases are those of its class.
    pub fn lay_out(&mut self, class: ClassId, nodes: &[Node]) {
        let (problem, legs) = (self.problem, self.problem.legs(class));
        debug_assert!(nodes.len() > 2 && nodes[0] == problem.class(class).start);
        debug_assert!(nodes[nodes.len() - 1] == problem.class(class).end);
        self.class = class;
        self.steps.clear();
        let mut previous = nodes[0];
        for trip in trips_of(nodes) {
            self.steps.push(Step {
                task: Task::Load { ready: goods_ready(problem, trip) },
                road: problem.road(previous, previous),
                drive: Seconds::ZERO,
                work: problem.load_time(),
            });
            for &node in trip {
                let stop = problem.stop(node);
                self.steps.push(Step {
                    task: if node.is_base() { Task::Return } else { Task::Serve { node, stop } },
                    road: problem.road(previous, node),
                    drive: legs.time(previous, node),
                    work: stop.service,
                });
                previous = node;
            }
        }
        self.times.resize(self.steps.len(), Times::default());
        self.latest.resize(self.steps.len(), Seconds::ZERO);
    }

    /// Each step of the last timetable, with its times and the break that follows it.
    #[inline]
    pub fn timetable(&self) -> impl Iterator<Item = (&Step<'p>, &Times, Option<&ChosenBreak>)> {
        let steps = self.steps.iter().zip(&self.times).enumerate();
        steps.map(|(index, (step, times))| (step, times, self.choices.break_after(index)))
    }

    /// Makes the best timetable, which is left for reading, or says why there is none.
    ///
    /// The violations are those of ending as early as possible, with no break and the least waiting.
    /// The break is among them only if nothing else is, as until then there is no day to fit it into.
    pub fn best_or_violations(&mut self) -> Result<Outcome, Vec<Violation>> {
        if let Some(best) = self.exact() {
            return Ok(best);
        }
        let early = self.earliest();
        self.tighten(early);
        let mut violations = Vec::new();
        let outcome = walk(self.class(), &self.steps, &self.choices, &mut self.times, &mut violations);
        let is_about_break = |violation: &Violation| matches!(violation, Violation::StretchTooLong { .. });
        if !violations.iter().all(is_about_break) {
            violations.retain(|violation| !is_about_break(violation));
        }
        if violations.is_empty() { Ok(outcome) } else { Err(violations) }
    }

    #[inline]
    pub(super) fn class(&self) -> &'p VehicleClass {
        self.problem.class(self.class)
    }

    /// Everything as early as it can be, without a break.
    pub(super) fn earliest(&mut self) -> Outcome {
        self.clear_choices();
        self.walk()
    }

    pub(super) fn clear_choices(&mut self) {
        self.choices.holds.clear();
        self.choices.holds.resize(self.steps.len(), self.class().spec.shift.opens);
        self.choices.breaks.clear();
    }

    pub(super) fn walk(&mut self) -> Outcome {
        walk(self.class(), &self.steps, &self.choices, &mut self.times, &mut Relaxed)
    }

    /// The part of the cost that depends on the timetable.
    pub(super) fn time_cost(&self, outcome: &Outcome) -> Money {
        self.class().pay(outcome.length()) + outcome.lateness + outcome.risk
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Scene, route_of};

    /// The choosers pick one break at most, so this walks with two by hand.
    #[test]
    fn a_walk_takes_any_number_of_breaks_and_only_the_first_has_the_window() {
        let fleet = "type,capacity,break_minutes,break_after_hours,break_window\nvan,9,30,2,07:00-08:00";
        let scene = Scene::new("", fleet, "customer,x,y,demand\nA,100,0,1\nB,100,75,1");
        let problem = &scene.mapping().problem;
        let mut scheduler = Scheduler::new(problem);
        scheduler.lay_out(ClassId(0), &route_of(0, &[0, 1, 2, 0]).nodes);
        let mut walk_with = |breaks: &[usize]| {
            let class = scheduler.class();
            scheduler.clear_choices();
            for &after in breaks {
                scheduler.choices.add_break(class.spec.break_rule.unwrap(), after);
            }
            let mut violations = Vec::new();
            let outcome = walk(class, &scheduler.steps, &scheduler.choices, &mut scheduler.times, &mut violations);
            (outcome.length().minutes(), violations)
        };
        let minutes = Seconds::from_minutes;
        let stretch = |length| Violation::StretchTooLong { length: minutes(length), limit: minutes(120.0) };
        // The legs take 100, 75 and 125 minutes.
        assert_eq!(walk_with(&[1]), (330.0, vec![stretch(200.0)]));
        assert_eq!(walk_with(&[1, 2]), (360.0, vec![stretch(125.0)]));
        let late = Violation::BreakWindow { starts: minutes(535.0), latest: minutes(480.0) };
        assert_eq!(walk_with(&[2]), (330.0, vec![late, stretch(175.0), stretch(125.0)]));
    }
}
