//! Gathering the status.

use chrono::NaiveDate;
use itertools::Itertools;

use super::Service;
use super::problems::Topic;
use super::status::{DayReport, Report};
use crate::daemon::agenda::calendar::Moment;
use crate::publish::Status;

/// A flood of rejected files must not push the days out of sight.
const MOST_PROBLEMS: usize = 20;

impl Service {
    /// Stores the status if it has changed, so that an idle daemon leaves the disk alone.
    pub fn report(&mut self, now: Moment, running: bool) {
        let calendar = &self.agenda.calendar;
        let unprinted = self.printing.dates().filter(|&date| self.printing.has_failed(date));
        let dates = self.agenda.dates().chain(unprinted).chain([calendar.being_planned(now)]).sorted().dedup();
        let stalled = self
            .stalled
            .iter()
            .map(|name| format!("inbox/{name} is still open in another program, and is read once that closes it"));
        let report = Report {
            running,
            days: dates.map(|date| self.day_report(date)).collect(),
            problems: self.problems.messages().cloned().chain(stalled).take(MOST_PROBLEMS).collect(),
        };
        if self.reported.as_ref() != Some(&report) || self.problems.get(&Topic::Status).is_some() {
            let written = report.write(&self.spool, calendar.local(now).format("%Y-%m-%d %H:%M:%S"));
            self.problems.watch(Topic::Status, written);
            self.reported = Some(report);
        }
    }

    pub fn status_line(&self) -> String {
        self.reported.as_ref().map(Report::one_line).unwrap_or_default()
    }

    fn day_report(&self, date: NaiveDate) -> DayReport {
        let (calendar, headline) = (&self.agenda.calendar, self.headlines.get(&date));
        let state = match headline.map(|headline| headline.version.status) {
            None => "waiting",
            Some(Status::Draft) => "draft",
            Some(Status::Final) => "final",
        };
        DayReport {
            date,
            state: state.to_owned(),
            revision: headline.map_or(0, |headline| headline.version.revision),
            searching: self.agenda.running().is_some_and(|running| running.version.date == date),
            orders: headline.map_or(self.agenda.orders_in(date), |headline| headline.orders),
            unplanned: headline.map_or(0, |headline| headline.unplanned),
            cost: headline.map(|headline| (headline.cost * 100.0).round() / 100.0 + 0.0),
            estimated_legs: headline.map_or(0, |headline| headline.estimated_legs),
            deadline: calendar.local(calendar.deadline(date)).fixed_offset(),
            seconds_to_deadline: None,
            printing: if self.config.print.command.is_some() {
                self.printing.describe(date)
            } else {
                "not set up".to_owned()
            },
        }
    }
}
