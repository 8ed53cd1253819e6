//! One duty laid out as steps, with the choices made for it so far and the times that they lead to.

use super::choices::{BreakPlace, Choices};
use super::walk::{Outcome, Step, Task, Times, walk};
use crate::model::{Money, Seconds, Window};
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::{Node, trips_of};
use crate::routing::rules::cost::lateness_tie_cost;
use crate::routing::rules::violation::Relaxed;
use crate::routing::rules::windows::goods_ready;

/// Times one duty after another, keeping its buffers.
#[derive(Clone)]
pub struct Scheduler<'p> {
    pub(super) problem: &'p Problem,
    /// `None` until a duty is laid out.
    pub(super) class: Option<&'p VehicleClass>,
    /// With the break, if one is chosen.
    pub(super) steps: Vec<Step<'p>>,
    pub(super) choices: Choices,
    /// By step, from the last walk.
    pub(super) times: Vec<Times>,
    /// By step, from the last pass backwards: the latest that its work can begin.
    pub(super) latest: Vec<Seconds>,
    /// Whether a deadline was missed even with the earliest start and no break.
    pub(super) is_too_late: bool,
    /// The steps walked so far, as a measure of the time spent that is the same in every run.
    pub effort: i64,
}

impl<'p> Scheduler<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        Self {
            problem,
            class: None,
            steps: Vec::new(),
            choices: Choices::default(),
            times: Vec::new(),
            latest: Vec::new(),
            is_too_late: false,
            effort: 0,
        }
    }

    /// Takes up a duty, whose bases are those of its class.
    pub fn lay_out(&mut self, class: ClassId, nodes: &[Node]) {
        let (problem, legs, class) = (self.problem, self.problem.legs(class), self.problem.class(class));
        debug_assert!(nodes.len() > 2 && nodes[0] == class.start && nodes[nodes.len() - 1] == class.end);
        self.class = Some(class);
        self.choices.break_place = None;
        self.is_too_late = false;
        self.steps.clear();
        let (mut previous, mut road) = (nodes[0], problem.road(class.origin, class.start));
        if class.has_approach() {
            self.steps.push(Step { task: Task::Start, road, drive: Seconds::ZERO, work: Seconds::ZERO });
        }
        for (nth, trip) in trips_of(nodes).enumerate() {
            let drive = if nth == 0 { class.approach.time } else { Seconds::ZERO };
            let task = Task::Load { window: Window { opens: goods_ready(problem, trip), ..Window::ALWAYS } };
            self.steps.push(Step { task, road, drive, work: class.loading_time(nth == 0) });
            road = problem.road(class.loading_place, class.loading_place);
            for &node in trip {
                let stop = problem.stop(node);
                self.steps.push(Step {
                    task: if node.is_base() { Task::Return } else { Task::Serve { node, stop } },
                    road: problem.road(previous, node),
                    drive: legs.time(previous, node),
                    work: class.service_at(stop),
                });
                previous = node;
            }
        }
    }

    /// Has each loading of the duty that is laid out start within its slot. False if one is over too early.
    pub fn confine_loadings(&mut self, slots: &[Window]) -> bool {
        let from_the_shift_on = Window { opens: self.class().spec.shift.opens, ..Window::ALWAYS };
        let loadings = self.steps.iter_mut().filter_map(|step| match &mut step.task {
            Task::Load { window } => Some(window),
            _ => None,
        });
        loadings.zip(slots).all(|(window, &slot)| {
            *window = window.within(slot).within(from_the_shift_on);
            window.width() >= Seconds::ZERO
        })
    }

    /// Each step of the last timetable, with its times.
    #[inline]
    pub fn timetable(&self) -> impl Iterator<Item = (&Step<'p>, &Times)> {
        self.steps.iter().zip(&self.times)
    }

    pub fn has_break(&self) -> bool {
        self.choices.break_place.is_some()
    }

    /// The timetable that `choices`, made earlier for the same duty, lead to.
    pub fn replay(&mut self, choices: &Choices) -> Outcome {
        self.choose(choices);
        let outcome = self.walk();
        self.with_risk(outcome)
    }

    /// The part of a duty's price that depends on its timetable.
    pub fn time_price(&self, outcome: &Outcome) -> Money {
        self.class().pay(outcome.length()) + outcome.surcharge()
    }

    /// No timetable is shorter than the driving at the day's best speeds, the work, and a break if those need one.
    pub fn shortest_length(&self) -> Seconds {
        let without_break = self.steps.iter().map(|step| match step.task {
            Task::Rest { .. } => step.road.quickest(step.drive),
            _ => step.least_time(),
        });
        let busy = without_break.sum();
        self.class().spec.break_rule.filter(|rule| busy > rule.after).map_or(busy, |rule| busy + rule.length)
    }

    #[inline]
    pub(super) fn class(&self) -> &'p VehicleClass {
        self.class.expect("a duty is laid out")
    }

    /// The step that follows the first loading. No break comes earlier.
    pub(super) fn first_place_of_a_break(&self) -> usize {
        1 + usize::from(self.class().has_approach())
    }

    /// Of the present steps, with the break if one is chosen.
    pub(super) fn least_busy_time(&self) -> Seconds {
        self.steps.iter().map(Step::least_time).sum()
    }

    pub(super) fn choose(&mut self, choices: &Choices) {
        self.begin(choices.holds[0], choices.break_place);
        self.choices.holds.clone_from(&choices.holds);
    }

    /// Chooses a start and a place for the break, and holds nothing back.
    pub(super) fn begin(&mut self, start: Seconds, break_place: Option<BreakPlace>) {
        if let Some(old) = self.choices.break_place {
            let rest = self.steps.remove(old.step);
            self.steps[old.step].drive += rest.drive;
        }
        if let Some(BreakPlace { step, on_arrival }) = break_place {
            let rule = self.class().spec.break_rule.expect("only a class with the rule takes a break");
            let next = &mut self.steps[step];
            debug_assert!(step > 0 && (!on_arrival || matches!(next.task, Task::Serve { .. })));
            let drive = if on_arrival { std::mem::take(&mut next.drive) } else { Seconds::ZERO };
            let rest = Step { task: Task::Rest { window: rule.window, on_arrival }, drive, work: rule.length, ..*next };
            self.steps.insert(step, rest);
        }
        self.choices.break_place = break_place;
        self.choices.holds.clear();
        self.choices.holds.resize(self.steps.len(), Seconds::ZERO);
        self.choices.holds[0] = start;
        self.times.resize(self.steps.len(), Times::default());
        self.latest.resize(self.steps.len(), Seconds::ZERO);
    }

    /// Everything as early as it can be from `start` on, without a break.
    pub(super) fn earliest_from(&mut self, start: Seconds) -> Outcome {
        self.begin(start, None);
        self.walk()
    }

    /// Walks again, with `step` held until `time`.
    pub(super) fn walk_holding(&mut self, step: usize, time: Seconds) -> Outcome {
        self.choices.holds[step] = time;
        self.walk()
    }

    pub(super) fn walk(&mut self) -> Outcome {
        self.effort += self.steps.len() as i64;
        walk(self.class(), &self.steps, &self.choices.holds, &mut self.times, &mut Relaxed)
    }
}

impl Step<'_> {
    /// The drive at the day's best speed, and the work.
    #[inline]
    pub(super) fn least_time(&self) -> Seconds {
        self.road.quickest(self.drive) + self.work
    }
}

impl Outcome {
    /// What lateness and risk add to a duty's price.
    #[inline]
    pub fn surcharge(&self) -> Money {
        self.lateness + self.risk + lateness_tie_cost(self.late)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::routing::rules::violation::Violation;
    use crate::testing::{Scene, route_of};

    /// The scheduler chooses one break at most, so this adds the second by hand.
    #[test]
    fn a_walk_takes_any_number_of_breaks() {
        let fleet = "type,capacity,break_minutes,break_after_hours,break_window\nvan,9,30,2,07:00-08:00";
        let scene = Scene::new("", fleet, "customer,x,y,demand\nA,100,0,1\nB,100,75,1");
        let problem = &scene.mapping().problem;
        let walk_with = |first: usize, second: Option<usize>| {
            let mut scheduler = Scheduler::new(problem);
            scheduler.lay_out(ClassId(0), &route_of(0, &[0, 1, 2, 0]).nodes);
            scheduler.begin(Seconds::from_hours(6.0), Some(BreakPlace { step: first, on_arrival: false }));
            let Scheduler { mut steps, choices: Choices { mut holds, .. }, .. } = scheduler;
            if let Some(second) = second {
                let task = Task::Rest { window: Window::ALWAYS, on_arrival: false };
                steps.insert(second, Step { task, ..steps[first] });
                holds.push(Seconds::ZERO);
            }
            let (mut times, mut violations) = (vec![Times::default(); steps.len()], Vec::new());
            let outcome = walk(problem.class(ClassId(0)), &steps, &holds, &mut times, &mut violations);
            (outcome.length().minutes(), violations)
        };
        let minutes = Seconds::from_minutes;
        let stretch = |length| Violation::StretchTooLong { length: minutes(length), limit: minutes(120.0) };
        // The legs take 100, 75 and 125 minutes.
        assert_eq!(walk_with(2, None), (330.0, vec![stretch(200.0)]));
        assert_eq!(walk_with(2, Some(4)), (360.0, vec![stretch(125.0)]));
        let late = Violation::BreakWindow { starts: minutes(535.0), latest: minutes(480.0) };
        assert_eq!(walk_with(3, None), (330.0, vec![late, stretch(175.0), stretch(125.0)]));
    }
}
