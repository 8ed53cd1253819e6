//! Why a duty has no timetable, in the figures that a person needs to mend it.

use super::exact::Purpose;
use super::scheduler::Scheduler;
use super::walk::{Outcome, walk};
use crate::model::{Money, Rate, Seconds, VehicleSpec};
use crate::routing::problem::class::VehicleClass;
use crate::routing::rules::violation::Violation;

/// Dearer than any lateness, so that only a timetable's length counts.
const LENGTH_ABOVE_ALL: Rate<Seconds> = Rate::new(1e6);

impl Scheduler<'_> {
    /// Makes the best timetable, which is left for reading, or says why there is none.
    ///
    /// The violations are those of the shortest timetable that misses no deadline, or else of the earliest.
    /// It takes breaks only if all else holds, as until then there is no day to fit them into.
    pub fn best_or_violations(&mut self) -> Result<Outcome, Vec<Violation>> {
        if let Some(best) = self.exact() {
            return Ok(best);
        }
        let start = self.start_of_shortest().unwrap_or(self.class().spec.shift.opens);
        let early = self.earliest_from(start);
        self.tighten(early);
        let (mut outcome, mut violations) = self.walk_and_list();
        let had_any = !violations.is_empty();
        violations.retain(|violation| !violation.is_lack_of_a_break());
        if violations.is_empty() && had_any {
            self.quick_from(start);
            (outcome, violations) = self.walk_and_list();
        }
        if violations.is_empty() { Ok(outcome) } else { Err(violations) }
    }

    /// Makes the best timetable, or else the one that a driver would keep to, breaks included. Lists all that it breaks.
    pub fn as_driven(&mut self) -> (Outcome, Vec<Violation>) {
        if let Some(best) = self.exact() {
            return (best, Vec::new());
        }
        let start = self.start_of_shortest().unwrap_or(self.class().spec.shift.opens);
        let quick = self.quick_from(start);
        if self.has_break() {
            // It counts a missed window as work. On the real clock, the duty may be short enough without a break.
            let with_breaks = self.choices.clone();
            self.begin(quick.starts, &[]);
            if self.walk_and_list().1.iter().any(|violation| violation.is_lack_of_a_break()) {
                self.choose(&with_breaks);
            }
        }
        self.walk_and_list()
    }

    /// With no break, and no limit on any length of time.
    fn start_of_shortest(&mut self) -> Option<Seconds> {
        self.begin(Seconds::ZERO, &[]);
        let spec = VehicleSpec {
            duty_rate: LENGTH_ABOVE_ALL,
            normal_duty: Seconds::UNLIMITED,
            max_trip: Seconds::UNLIMITED,
            break_rule: None,
            ..self.class().spec.clone()
        };
        let unlimited = VehicleClass { spec, ..self.class().clone() };
        let mut scheduler = Scheduler { class: Some(&unlimited), ..self.clone() };
        scheduler.cheaper_than(Money::INFINITE, Purpose::Plan).map(|choices| choices.holds[0])
    }

    fn walk_and_list(&mut self) -> (Outcome, Vec<Violation>) {
        let mut violations = Vec::new();
        let outcome = walk(self.class(), &self.steps, &self.choices.holds, &mut self.times, &mut violations);
        (outcome, violations)
    }
}
