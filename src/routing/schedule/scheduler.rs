//! One duty laid out as steps, with the choices made for it so far and the times that they lead to.

use super::choices::{BreakAt, BreakPlace, Choices};
use super::walk::{Outcome, Step, Task, Times, walk};
use crate::model::{BreakRule, Money, Seconds, Stretch, Window};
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
    /// With the breaks that are chosen.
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
        self.choices.breaks.clear();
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
        !self.choices.breaks.is_empty()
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

    /// No timetable is shorter than the driving at the day's best speeds, the work, and the breaks that those need.
    pub fn shortest_length(&self) -> Seconds {
        let mut work = Stretch::default();
        for step in &self.steps {
            work += Stretch::of_driving(step.road.quickest(step.drive));
            if !matches!(step.task, Task::Rest { .. }) {
                work += Stretch::of_work(step.work);
            }
        }
        let resting = |rule: &BreakRule| Seconds(rule.length.0 * rule.fewest_breaks(work + rule.carried) as i64);
        work.length + self.class().spec.break_rule.as_ref().map_or(Seconds::ZERO, resting)
    }

    #[inline]
    pub(super) fn class(&self) -> &'p VehicleClass {
        self.class.expect("a duty is laid out")
    }

    /// The step that follows the first loading, or the last break that is chosen. No further break comes earlier.
    pub(super) fn first_place_of_a_break(&self) -> usize {
        self.choices.breaks.last().map_or(usize::from(self.class().has_approach()), |last| last.step) + 1
    }

    /// The first step after the last break that is chosen, and what counts towards its stretch before it.
    pub(super) fn last_stretch(&self, rule: &BreakRule) -> (usize, Stretch) {
        self.choices.breaks.last().map_or((0, rule.carried), |last| (last.step + 1, Stretch::default()))
    }

    /// Of the present steps, with the breaks that are chosen.
    pub(super) fn least_busy_time(&self) -> Seconds {
        self.steps.iter().map(Step::least_time).sum()
    }

    pub(super) fn choose(&mut self, choices: &Choices) {
        self.begin(choices.holds[0], &choices.breaks);
        self.choices.holds.clone_from(&choices.holds);
    }

    /// Chooses a start and the places of the breaks, and holds nothing back.
    pub(super) fn begin(&mut self, start: Seconds, breaks: &[BreakPlace]) {
        while let Some(old) = self.choices.breaks.pop() {
            let rest = self.steps.remove(old.step);
            self.steps[old.step].drive += rest.drive;
        }
        breaks.iter().for_each(|&place| self.add_break(place));
        self.hold_only_start(start);
    }

    /// After those that are chosen. The holds must be set anew.
    pub(super) fn add_break(&mut self, place @ BreakPlace { step, at, drive }: BreakPlace) {
        let rule = self.class().spec.break_rule.as_ref().expect("only a class with the rule takes a break");
        debug_assert!(step >= self.first_place_of_a_break() && self.choices.breaks.len() < rule.most);
        let next = &mut self.steps[step];
        debug_assert!(drive <= next.drive && (at != BreakAt::Arrival || matches!(next.task, Task::Serve { .. })));
        next.drive -= drive;
        let task = Task::Rest { window: rule.window_after(self.choices.breaks.len()), at };
        let rest = Step { task, road: next.road, drive, work: rule.length };
        self.steps.insert(step, rest);
        self.choices.breaks.push(place);
    }

    pub(super) fn hold_only_start(&mut self, start: Seconds) {
        self.choices.holds.clear();
        self.choices.holds.resize(self.steps.len(), Seconds::ZERO);
        self.choices.holds[0] = start;
        self.times.resize(self.steps.len(), Times::default());
        self.latest.resize(self.steps.len(), Seconds::ZERO);
    }

    /// Everything as early as it can be from `start` on, without a break.
    pub(super) fn earliest_from(&mut self, start: Seconds) -> Outcome {
        self.begin(start, &[]);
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

    #[inline]
    pub(super) fn least_stretch(&self) -> Stretch {
        Stretch::of_driving(self.road.quickest(self.drive)) + Stretch::of_work(self.work)
    }
}

impl Outcome {
    /// What lateness and risk add to a duty's price.
    #[inline]
    pub fn surcharge(&self) -> Money {
        self.lateness + self.risk + lateness_tie_cost(self.late)
    }
}
