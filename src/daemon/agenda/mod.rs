//! The life of the open days, as a pure machine: it is told what happened and what time it is, and
//! says what to search next. One search runs at a time, on every core.

pub mod calendar;

use std::collections::BTreeMap;

use chrono::{NaiveDate, TimeDelta};

use super::store::spool::{FileKind, Serial};
use crate::config::Config;
use crate::planner::time_to_publish;
use crate::publish::{PlanVersion, Status};
use calendar::{Calendar, Moment};

/// How long the first draft after a change searches.
const QUICK: TimeDelta = TimeDelta::seconds(1);
/// How long a final that is already overdue searches.
const OVERDUE: TimeDelta = TimeDelta::seconds(3);
/// With less than this to the deadline, plus a few times what publishing takes, the final goes before all else.
const URGENT: TimeDelta = TimeDelta::seconds(30);
const LONGEST_RETRY: TimeDelta = TimeDelta::seconds(60);

/// In order of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SearchKind {
    UrgentFinal,
    /// A change after the final, which moves no other order.
    Revision,
    QuickDraft,
    Final,
    Draft,
}

/// One search to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub kind: SearchKind,
    pub version: PlanVersion,
    /// The last accepted file that it holds.
    pub through: Serial,
    /// Whether to forget earlier plans.
    pub afresh: bool,
    /// When its files should be ready.
    pub ends: Moment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Start(Assignment),
    /// End the running search now, and publish its result.
    Hurry,
    /// End it and publish nothing. What it found is the next search's start.
    Abandon,
    /// The day is over.
    Close(NaiveDate),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// `orders` is how many it holds, if known.
    Accepted {
        date: NaiveDate,
        serial: Serial,
        kind: FileKind,
        orders: usize,
    },
    /// A plan is in the outbox, from the running search or from before a restart.
    Published {
        version: PlanVersion,
        through: Serial,
        orders: usize,
    },
    Abandoned,
    Failed,
    /// The config or a file that it names has changed.
    DepotChanged,
}

#[derive(Clone, Debug, Default)]
struct Life {
    newest: Serial,
    finalize_asked: bool,
    replan_asked: Serial,
    /// The last request to plan afresh that a search has acted on.
    replan_begun: Serial,
    /// At most; only for judging how long publishing takes.
    orders: usize,
    published: Option<(PlanVersion, Serial)>,
    depot_changed: bool,
    /// Whether the draft in the outbox had only a quick search.
    hasty: bool,
    /// Set once a final search starts, so that interruptions do not prolong it.
    final_ends: Option<Moment>,
    failures: u32,
    retry_at: Option<Moment>,
}

#[derive(Clone, Copy, Debug)]
struct Running {
    assignment: Assignment,
    told: Option<Action>,
}

#[derive(Debug)]
pub struct Agenda {
    pub calendar: Calendar,
    draft_time: TimeDelta,
    final_time: TimeDelta,
    days: BTreeMap<NaiveDate, Life>,
    running: Option<Running>,
}

impl Agenda {
    pub fn new(config: &Config) -> Self {
        let time = |seconds: f64| TimeDelta::milliseconds((seconds * 1000.0) as i64);
        let (draft_time, final_time) = (time(config.search.draft_seconds), time(config.search.final_seconds));
        Self { calendar: Calendar::new(config), draft_time, final_time, days: BTreeMap::new(), running: None }
    }

    pub fn reconfigure(&mut self, config: &Config) {
        *self = Self { days: std::mem::take(&mut self.days), running: self.running, ..Self::new(config) };
        self.days.values_mut().for_each(|life| life.final_ends = None);
    }

    pub fn dates(&self) -> impl Iterator<Item = NaiveDate> {
        self.days.keys().copied()
    }

    /// The last file known for an open day.
    pub fn newest(&self, date: NaiveDate) -> Option<Serial> {
        self.days.get(&date).map(|life| life.newest)
    }

    pub fn orders_in(&self, date: NaiveDate) -> usize {
        self.days.get(&date).map_or(0, |life| life.orders)
    }

    pub fn running(&self) -> Option<Assignment> {
        self.running.map(|running| running.assignment)
    }

    /// Whether the running search's result is to be published.
    pub fn wants_result(&self) -> bool {
        self.running
            .is_some_and(|running| running.told != Some(Action::Abandon) && !self.is_outdated(running.assignment))
    }

    /// A final must hold every file taken in before it. So while there is no time to begin it again,
    /// new files wait in the inbox, and become the next revision.
    pub fn takes_files(&self, now: Moment) -> bool {
        self.running().is_none_or(|Assignment { version, .. }| {
            let life = &self.days[&version.date];
            version.status == Status::Draft
                || life.is_final()
                || now + life.lead() < self.calendar.deadline(version.date)
        })
    }

    pub fn tell(&mut self, event: Event, now: Moment) {
        match event {
            Event::Accepted { date, serial, kind, orders } => {
                let life = self.days.entry(date).or_default();
                (life.newest, life.orders, life.retry_at) = (life.newest.max(serial), life.orders + orders, None);
                life.finalize_asked |= kind == FileKind::Finalize;
                if kind == FileKind::Replan {
                    (life.replan_asked, life.final_ends) = (serial, None);
                }
            }
            Event::Published { version, through, orders } => {
                let ended = self.running.take_if(|running| running.assignment.version == version);
                let life = self.days.entry(version.date).or_default();
                (life.published, life.orders, life.failures, life.final_ends) =
                    (Some((version, through)), orders, 0, None);
                life.hasty = ended.is_some_and(|ended| ended.assignment.kind == SearchKind::QuickDraft)
                    && self.draft_time > QUICK;
            }
            Event::Abandoned => self.running = None,
            Event::Failed => {
                if let Some(life) =
                    self.running.take().and_then(|ended| self.days.get_mut(&ended.assignment.version.date))
                {
                    life.retry_at = Some(now + TimeDelta::seconds(1 << life.failures.min(6)).min(LONGEST_RETRY));
                    (life.failures, life.replan_begun, life.depot_changed) = (life.failures + 1, 0, true);
                }
            }
            Event::DepotChanged => {
                self.days.values_mut().for_each(|life| (life.depot_changed, life.retry_at) = (true, None))
            }
        }
    }

    /// What to do now. While `files_are_coming`, only what cannot wait is started.
    pub fn decide(&mut self, now: Moment, files_are_coming: bool) -> Option<Action> {
        let wanted = self.days.iter().filter_map(|(&date, life)| self.wanted(date, life, now));
        let next = wanted.min_by_key(|assignment| (assignment.kind, assignment.version.date));
        let Some(running) = self.running else {
            let Some(next) = next else { return self.close_a_day(now) };
            let (date, deadline) = (next.version.date, self.calendar.deadline(next.version.date));
            let life = self.days.get_mut(&date)?;
            if files_are_coming
                && !(next.kind == SearchKind::UrgentFinal && now < deadline && deadline <= now + life.lead())
            {
                return None;
            }
            (life.replan_begun, life.depot_changed) = (life.replan_asked, false);
            life.final_ends = matches!(next.kind, SearchKind::Final | SearchKind::UrgentFinal).then_some(next.ends);
            self.running = Some(Running { assignment: next, told: None });
            return Some(Action::Start(next));
        };
        let action = self
            .interruption(running.assignment, next, now)
            .filter(|&action| running.told.is_none_or(|told| told == Action::Hurry && action != told))?;
        self.running = Some(Running { told: Some(action), ..running });
        Some(action)
    }

    /// When [`Self::decide`] may next change its mind unprompted, unless a search is running.
    pub fn next_due(&self, now: Moment) -> Option<Moment> {
        let moments = self.days.iter().flat_map(|(&date, life)| [Some(self.final_starts(date, life)), life.retry_at]);
        moments.flatten().filter(|&moment| moment > now).min()
    }

    fn interruption(&self, running: Assignment, next: Option<Assignment>, now: Moment) -> Option<Action> {
        let (date, is_short) = (running.version.date, running.kind <= SearchKind::QuickDraft);
        let gives_way = |next: Assignment| {
            let is_itself = next.version == running.version;
            !is_itself
                && next.kind < running.kind
                && (!is_short || (next.kind == SearchKind::UrgentFinal && running.kind == SearchKind::QuickDraft))
        };
        if self.is_outdated(running) || next.is_some_and(gives_way) {
            return Some(Action::Abandon);
        }
        // The search keeps its own time, so these come true only if the wall clock has jumped or the deadline moved.
        let deadline = self.calendar.deadline(date);
        let overshoots = running.kind == SearchKind::Final
            && running.ends > deadline
            && !self.days[&date].is_final()
            && now + self.days[&date].lead() >= deadline;
        (now > running.ends || overshoots).then_some(Action::Hurry)
    }

    fn is_outdated(&self, running: Assignment) -> bool {
        let life = &self.days[&running.version.date];
        match running.kind {
            SearchKind::Revision | SearchKind::QuickDraft => false,
            SearchKind::UrgentFinal => life.newest > running.through,
            SearchKind::Final | SearchKind::Draft => life.newest > running.through || life.depot_changed,
        }
    }

    fn final_starts(&self, date: NaiveDate, life: &Life) -> Moment {
        self.calendar.cutoff(date).min(self.calendar.deadline(date) - life.lead())
    }

    fn wanted(&self, date: NaiveDate, life: &Life, now: Moment) -> Option<Assignment> {
        // A retry that is further off than any could be set for means that the clock went back.
        let waits = life.retry_at.is_some_and(|retry| now < retry && retry <= now + LONGEST_RETRY);
        if waits || now >= self.calendar.ends(date).max(self.calendar.closes(date)) {
            return None;
        }
        let through = life.published.map_or(0, |(_, through)| through);
        let left = self.calendar.deadline(date) - now;
        let is_due = life.finalize_asked || now >= self.final_starts(date, life);
        let is_stale = life.newest > through || (life.depot_changed && !life.is_final());
        let (kind, length) = if life.is_final() && life.replan_asked > through {
            (SearchKind::Final, self.final_time.min(within(left).max(self.draft_time)))
        } else if life.is_final() {
            is_stale.then_some((SearchKind::Revision, self.draft_time))?
        } else if is_due && left <= TimeDelta::zero() {
            (SearchKind::UrgentFinal, self.final_time.min(OVERDUE))
        } else if is_due && left < URGENT + life.lead() {
            (SearchKind::UrgentFinal, self.final_time.min(within(left)))
        } else if is_due && (life.published.is_some() || self.final_time <= OVERDUE) {
            (SearchKind::Final, self.final_time.min(within(left)))
        } else if is_stale {
            (SearchKind::QuickDraft, self.draft_time.min(QUICK + life.publishing()))
        } else {
            life.hasty.then_some((SearchKind::Draft, self.draft_time - QUICK))?
        };
        let status =
            if matches!(kind, SearchKind::QuickDraft | SearchKind::Draft) { Status::Draft } else { Status::Final };
        let revision =
            life.published.filter(|(last, _)| last.status == status).map_or(1, |(last, _)| last.revision + 1);
        // A final that was interrupted keeps its end, but has time for what interrupted it.
        let ends = life
            .final_ends
            .filter(|_| status == Status::Final)
            .map_or(now + length, |ends| ends.max(now + self.draft_time).min(now + length));
        let afresh = life.replan_asked > through.max(life.replan_begun);
        Some(Assignment { kind, version: PlanVersion { date, status, revision }, through: life.newest, afresh, ends })
    }

    /// A closed day stays while it lacks its final, which is still of use until the day ends.
    fn close_a_day(&mut self, now: Moment) -> Option<Action> {
        let is_over = |date, life: &Life| {
            let is_done = life.is_final() && life.published.is_some_and(|(_, through)| through >= life.newest);
            now >= self.calendar.closes(date) && (is_done || now >= self.calendar.ends(date))
        };
        let date = self.days.iter().find_map(|(&date, life)| is_over(date, life).then_some(date))?;
        self.days.remove(&date);
        Some(Action::Close(date))
    }
}

impl Life {
    fn is_final(&self) -> bool {
        self.published.is_some_and(|(version, _)| version.status == Status::Final)
    }

    fn publishing(&self) -> TimeDelta {
        TimeDelta::from_std(time_to_publish(self.orders)).unwrap_or_default()
    }

    /// The least that a final must start ahead of its deadline.
    fn lead(&self) -> TimeDelta {
        TimeDelta::seconds(2) + self.publishing() * 2
    }
}

/// The time to take when the deadline is `left` away, keeping some back for a slow disk or a busy PC.
fn within(left: TimeDelta) -> TimeDelta {
    (left - (left / 6).clamp(TimeDelta::seconds(1), TimeDelta::seconds(30))).max(TimeDelta::zero())
}
