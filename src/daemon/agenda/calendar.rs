//! Which day is being planned, and when its moments fall. Each is worked out from its date and the
//! time zone, never by adding hours, so summer time takes care of itself.

use chrono::{DateTime, Datelike, Days, FixedOffset, NaiveDate, NaiveTime, TimeDelta, Utc};

use crate::config::{Config, Schedule, Zone};
use crate::model::{Seconds, Window};

pub type Moment = DateTime<Utc>;

/// A date further off than this is a typing slip.
const FURTHEST_AHEAD: TimeDelta = TimeDelta::days(400);

#[derive(Clone, Debug)]
pub struct Calendar {
    schedule: Schedule,
    zone: Zone,
    depot_hours: Window,
}

impl Calendar {
    pub fn new(config: &Config) -> Self {
        Self { schedule: config.schedule.clone(), zone: config.timezone(), depot_hours: config.depot().widest_hours() }
    }

    pub fn local(&self, moment: Moment) -> DateTime<FixedOffset> {
        self.zone.local(moment)
    }

    pub fn today(&self, now: Moment) -> NaiveDate {
        self.local(now).date_naive()
    }

    /// The day that undated orders are for.
    pub fn being_planned(&self, now: Moment) -> NaiveDate {
        let mut candidates = self.today(now).iter_days().filter(|&date| self.is_working(date));
        let takes_orders =
            |&date: &NaiveDate| now < self.on_planning_day(date, self.schedule.rollover) && now < self.closes(date);
        candidates.find(takes_orders).expect("some day of the week is a working day")
    }

    pub fn cutoff(&self, date: NaiveDate) -> Moment {
        self.on_planning_day(date, self.schedule.cutoff)
    }

    pub fn deadline(&self, date: NaiveDate) -> Moment {
        self.on_planning_day(date, self.schedule.deadline)
    }

    /// When the depot opens on `date`.
    pub fn opens(&self, date: NaiveDate) -> Moment {
        self.at(date, self.depot_hours.opens)
    }

    /// From when nothing more is taken for `date`.
    pub fn closes(&self, date: NaiveDate) -> Moment {
        match self.schedule {
            Schedule { days_ahead: 0, same_day: false, .. } => self.at(date, Seconds::DAY),
            Schedule { days_ahead: 0, .. } => self.at(date, Seconds::DAY.max(self.depot_hours.closes)),
            Schedule { same_day: true, .. } => self.at(date, self.depot_hours.closes),
            _ => self.opens(date),
        }
    }

    /// When `date` is over: at midnight, or when the depot closes if that is later.
    pub fn ends(&self, date: NaiveDate) -> Moment {
        self.at(date, Seconds::DAY.max(self.depot_hours.closes))
    }

    /// The earliest date that has not closed. It need not be a working day.
    pub fn first_open(&self, now: Moment) -> NaiveDate {
        // No depot is open past the 48th hour.
        let mut dates = (self.today(now) - Days::new(2)).iter_days();
        dates.find(|&date| now < self.closes(date)).expect("tomorrow has not closed")
    }

    pub fn working_day_from(&self, date: NaiveDate) -> NaiveDate {
        date.iter_days().find(|&date| self.is_working(date)).expect("some day is a working day")
    }

    /// The time as a plan for `date` counts it, rounded up to the minute, once the depot has opened on that day.
    pub fn time_on(&self, date: NaiveDate, now: Moment) -> Option<Seconds> {
        let since_midnight = self.local(now).naive_local() - date.and_time(NaiveTime::MIN);
        (now > self.opens(date)).then(|| Seconds::from_minutes((since_midnight.as_seconds_f64() / 60.0).ceil()))
    }

    /// Why nothing can be taken for `date`.
    pub fn objection(&self, date: NaiveDate, now: Moment) -> Option<String> {
        let name = date.format("%A %Y-%m-%d");
        if date - self.today(now) > FURTHEST_AHEAD {
            Some(format!("{name} is more than a year away"))
        } else if self.is_holiday(date) {
            Some(format!("{name} is a holiday, not a working day"))
        } else if !self.is_working(date) {
            Some(format!("{name} is not a working day"))
        } else {
            (date < self.first_open(now))
                .then(|| format!("{name} is closed; the day being planned is {}", self.being_planned(now)))
        }
    }

    pub fn is_working(&self, date: NaiveDate) -> bool {
        self.schedule.working_days.contains(&date.weekday()) && !self.is_holiday(date)
    }

    fn is_holiday(&self, date: NaiveDate) -> bool {
        self.schedule.holidays.iter().any(|holiday| holiday.falls_on(date))
    }

    fn on_planning_day(&self, date: NaiveDate, time: Seconds) -> Moment {
        let earlier = std::iter::successors(date.pred_opt(), NaiveDate::pred_opt).filter(|&day| self.is_working(day));
        self.at(earlier.take(self.schedule.days_ahead.into()).last().unwrap_or(date), time)
    }

    /// Of a doubled time the first; for a skipped one, the moment when the clocks jump.
    fn at(&self, date: NaiveDate, time: Seconds) -> Moment {
        let wall = date.and_time(NaiveTime::MIN) + TimeDelta::seconds(time.0);
        let mut onwards = (0..).map(|minutes| wall + TimeDelta::minutes(minutes));
        onwards.find_map(|wall| self.zone.moment(wall)).expect("every gap in a clock ends")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::tests::config_with;

    fn paris(schedule: &str) -> Calendar {
        Calendar::new(&config_with(&format!("timezone = \"Europe/Paris\"\n[schedule]\n{schedule}")))
    }

    fn utc(text: &str) -> Moment {
        format!("{text}:00Z").parse().unwrap()
    }

    fn date(text: &str) -> NaiveDate {
        text.parse().unwrap()
    }

    #[test]
    fn undated_orders_go_to_the_next_working_day_until_the_rollover() {
        let calendar = paris("");
        for (now, planned) in [
            ("2027-01-08T16:59", "2027-01-09"),
            ("2027-01-08T17:00", "2027-01-11"),
            ("2027-01-09T10:00", "2027-01-11"),
            ("2027-01-10T10:00", "2027-01-12"),
        ] {
            assert_eq!(calendar.being_planned(utc(now)), date(planned), "{now}");
        }
        assert_eq!(calendar.deadline(date("2027-01-11")), utc("2027-01-09T13:00"));
    }

    #[test]
    fn a_day_closes_when_the_depot_opens_or_at_midnight_if_planned_the_same_day() {
        assert_eq!(paris("").closes(date("2027-01-12")), utc("2027-01-12T05:00"));
        assert_eq!(paris("days_ahead = 0").closes(date("2027-01-12")), utc("2027-01-12T23:00"));
        assert!(
            paris("").objection(date("2027-01-10"), utc("2027-01-08T10:00")).unwrap().contains("not a working day")
        );
        assert!(paris("").objection(date("2027-01-08"), utc("2027-01-08T10:00")).unwrap().contains("closed"));
    }

    #[test]
    fn holidays_are_neither_delivered_on_nor_planned_on() {
        let calendar = paris("holidays = ['12-25', 2026-12-26]");
        assert_eq!(calendar.being_planned(utc("2026-12-24T10:00")), date("2026-12-28"));
        assert_eq!(calendar.deadline(date("2026-12-28")), utc("2026-12-24T13:00"));
        assert!(calendar.objection(date("2027-12-25"), utc("2026-12-24T10:00")).unwrap().contains("holiday"));
        assert!(calendar.is_working(date("2028-12-26")));
    }

    #[test]
    fn with_same_day_a_day_is_open_until_the_depot_closes() {
        let calendar = paris("same_day = true");
        assert_eq!(calendar.first_open(utc("2027-01-12T17:59")), date("2027-01-12"));
        assert_eq!(calendar.first_open(utc("2027-01-12T18:00")), date("2027-01-13"));
        assert_eq!(calendar.being_planned(utc("2027-01-12T08:00")), date("2027-01-13"));
    }

    #[test]
    fn a_skipped_or_doubled_deadline_falls_once() {
        let calendar = paris("cutoff = \"01:00\"\ndeadline = \"02:30\"\ndays_ahead = 0\nworking_days = [\"Sun\"]");
        assert_eq!(calendar.deadline(date("2027-03-28")), utc("2027-03-28T01:00"));
        assert_eq!(calendar.deadline(date("2027-10-31")), utc("2027-10-31T00:30"));
    }
}
