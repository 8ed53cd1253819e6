//! The life of the open days, as a pure machine: it is told what happened and what time it is, and
//! says what to search next. One search runs at a time, on every core.

pub mod calendar;

use std::collections::BTreeMap;

use chrono::{NaiveDate, TimeDelta};

use super::backoff::Backoff;
use super::store::spool::Serial;
use crate::config::Config;
use crate::model::Digest;
use crate::planner::time_to_publish;
use crate::publish::{PlanVersion, Status};
use calendar::{Calendar, Moment};

/// How long the first draft after a change searches.
const QUICK: TimeDelta = TimeDelta::seconds(1);
/// How long a final that is already overdue searches.
const OVERDUE: TimeDelta = TimeDelta::seconds(3);
/// With less than this to the deadline, plus a few times what publishing takes, the final goes before all else.
const URGENT: TimeDelta = TimeDelta::seconds(30);
/// How long an urgent final waits for an abandoned search to end.
const PATIENCE: TimeDelta = TimeDelta::milliseconds(300);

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

/// What the files taken in come to, for one day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Inputs {
    /// Of all that a plan is made from. A file that changes nothing leaves it as it is.
    pub digest: Digest,
    /// The day's last accepted file.
    pub through: Serial,
    pub last_edit: Serial,
    pub orders: usize,
    pub finalize_asked: bool,
    /// The last request to plan afresh.
    pub replan_asked: Serial,
}

/// One search to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub kind: SearchKind,
    pub version: PlanVersion,
    pub inputs: Inputs,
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
    Booked {
        date: NaiveDate,
        inputs: Inputs,
    },
    /// A plan is in the outbox, from the running search or from before a restart.
    Published(Published),
    Abandoned,
    Failed,
    /// A map or a routing server has better legs than the drafts were made with.
    RoadsChanged,
}

/// A published plan, and what it was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Published {
    pub version: PlanVersion,
    pub through: Serial,
    /// `None` if it must be published again in any case.
    pub digest: Option<Digest>,
}

#[derive(Clone, Debug, Default)]
struct Life {
    inputs: Inputs,
    /// The last request to plan afresh that a search has acted on.
    replan_begun: Serial,
    published: Option<Published>,
    roads_changed: bool,
    /// Whether the draft in the outbox had only a quick search.
    hasty: bool,
    /// Set once a final search starts, so that interruptions do not prolong it.
    final_ends: Option<Moment>,
    retry: Backoff,
}

#[derive(Clone, Copy, Debug)]
struct Running {
    assignment: Assignment,
    /// And when.
    told: Option<(Action, Moment)>,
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
        self.days.values_mut().for_each(|life| (life.final_ends, life.retry) = Default::default());
    }

    pub fn dates(&self) -> impl Iterator<Item = NaiveDate> {
        self.days.keys().copied()
    }

    pub fn has(&self, date: NaiveDate) -> bool {
        self.days.contains_key(&date)
    }

    pub fn running(&self) -> Option<Assignment> {
        self.running.map(|running| running.assignment)
    }

    /// Whether the running search's result is to be published.
    pub fn wants_result(&self) -> bool {
        self.running.is_some_and(|running| !running.is_abandoned() && !self.is_outdated(running.assignment))
    }

    /// A final must hold every file taken in before it. So while there is no time for a final with this many
    /// more orders, a new file waits in the inbox, and becomes the next revision.
    pub fn has_time_for(&self, orders: usize, now: Moment) -> bool {
        self.days.iter().filter(|(_, life)| !life.is_final()).all(|(&date, life)| {
            let deadline = self.calendar.deadline(date);
            let is_searched = self
                .running()
                .is_some_and(|running| running.version.date == date && running.version.status == Status::Final);
            now + lead(life.inputs.orders + orders) < deadline || (now >= deadline && !is_searched)
        })
    }

    pub fn tell(&mut self, event: Event, now: Moment) {
        match event {
            Event::Booked { date, inputs } => {
                let life = self.days.entry(date).or_default();
                if inputs.replan_asked > life.inputs.replan_asked {
                    life.final_ends = None;
                }
                if std::mem::replace(&mut life.inputs, inputs) != inputs {
                    life.retry.lift();
                }
            }
            Event::Published(published) => {
                let ended = self.running.take_if(|running| running.assignment.version == published.version);
                let life = self.days.entry(published.version.date).or_default();
                (life.published, life.retry, life.final_ends) = (Some(published), Backoff::default(), None);
                life.hasty = ended.is_some_and(|ended| ended.assignment.kind == SearchKind::QuickDraft)
                    && self.draft_time > QUICK;
            }
            Event::Abandoned => self.running = None,
            Event::Failed => {
                if let Some(life) =
                    self.running.take().and_then(|ended| self.days.get_mut(&ended.assignment.version.date))
                {
                    life.retry.fail(now);
                    (life.replan_begun, life.roads_changed) = (0, true);
                }
            }
            Event::RoadsChanged => self.days.values_mut().for_each(|life| life.roads_changed = true),
        }
    }

    /// What to do now. While `files_are_coming`, only what cannot wait is started.
    pub fn decide(&mut self, now: Moment, files_are_coming: bool) -> Option<Action> {
        let wanted = self.days.iter().filter_map(|(&date, life)| self.wanted(date, life, now));
        let next = wanted.min_by_key(|assignment| (assignment.kind, assignment.version.date));
        if next.is_some_and(|next| next.kind == SearchKind::UrgentFinal) {
            // A large day can take long to notice that it should stop.
            self.running
                .take_if(|running| running.is_abandoned() && running.told.is_some_and(|(_, at)| now > at + PATIENCE));
        }
        let Some(running) = self.running else {
            let Some(next) = next else { return self.close_a_day(now) };
            let (date, deadline) = (next.version.date, self.calendar.deadline(next.version.date));
            let life = self.days.get_mut(&date)?;
            if files_are_coming
                && !(next.kind == SearchKind::UrgentFinal && now < deadline && deadline <= now + life.lead())
            {
                return None;
            }
            (life.replan_begun, life.roads_changed) = (life.inputs.replan_asked, false);
            life.final_ends = matches!(next.kind, SearchKind::Final | SearchKind::UrgentFinal).then_some(next.ends);
            self.running = Some(Running { assignment: next, told: None });
            return Some(Action::Start(next));
        };
        let action = self
            .interruption(running.assignment, next, now)
            .filter(|&action| running.told.is_none_or(|(told, _)| told == Action::Hurry && action != told))?;
        self.running = Some(Running { told: Some((action, now)), ..running });
        Some(action)
    }

    /// When [`Self::decide`] may next change its mind unprompted, unless a search is running.
    pub fn next_due(&self, now: Moment) -> Option<Moment> {
        let moments =
            self.days.iter().flat_map(|(&date, life)| [Some(self.final_starts(date, life)), life.retry.until()]);
        moments.flatten().filter(|&moment| moment > now).min()
    }

    fn interruption(&self, running: Assignment, next: Option<Assignment>, now: Moment) -> Option<Action> {
        let date = running.version.date;
        let gives_way = |next: Assignment| {
            let is_itself = next.version == running.version;
            let matters_more = match running.kind {
                SearchKind::UrgentFinal => false,
                SearchKind::Revision => {
                    next.kind == SearchKind::UrgentFinal && now < self.calendar.deadline(next.version.date)
                }
                SearchKind::QuickDraft => next.kind == SearchKind::UrgentFinal,
                SearchKind::Final | SearchKind::Draft => next.kind < running.kind,
            };
            matters_more && !is_itself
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
        let has_changed =
            life.inputs.digest != running.inputs.digest || life.inputs.replan_asked > running.inputs.replan_asked;
        match running.kind {
            SearchKind::Revision | SearchKind::QuickDraft => false,
            SearchKind::UrgentFinal => has_changed,
            SearchKind::Final | SearchKind::Draft => has_changed || life.roads_changed,
        }
    }

    fn final_starts(&self, date: NaiveDate, life: &Life) -> Moment {
        self.calendar.cutoff(date).min(self.calendar.deadline(date) - life.lead())
    }

    fn wanted(&self, date: NaiveDate, life: &Life, now: Moment) -> Option<Assignment> {
        if life.retry.waits(now) || now >= self.calendar.ends(date) {
            return None;
        }
        let through = life.published.map_or(0, |published| published.through);
        let left = self.calendar.deadline(date) - now;
        let is_due = life.inputs.finalize_asked || now >= self.final_starts(date, life);
        let is_stale = life.is_stale() || (life.roads_changed && !life.is_final());
        let (kind, length) = if life.is_final() && life.inputs.replan_asked > through {
            (SearchKind::Final, self.final_time.min(within(left).max(self.draft_time)))
        } else if life.is_final() {
            is_stale.then_some((SearchKind::Revision, self.draft_time))?
        } else if is_due && left <= TimeDelta::zero() {
            (SearchKind::UrgentFinal, self.final_time.min(OVERDUE))
        } else if is_due && left < URGENT + life.lead() {
            (SearchKind::UrgentFinal, self.final_time.min(within(left)))
        } else if is_stale && life.inputs.last_edit > through && life.published.is_some() && self.final_time > OVERDUE {
            // Whoever edits must see what comes of it while the final can still be changed.
            (SearchKind::QuickDraft, self.draft_time.min(QUICK + publishing(life.inputs.orders)))
        } else if is_due && (life.published.is_some() || self.final_time <= OVERDUE) {
            (SearchKind::Final, self.final_time.min(within(left)))
        } else if is_stale {
            (SearchKind::QuickDraft, self.draft_time.min(QUICK + publishing(life.inputs.orders)))
        } else {
            life.hasty.then_some((SearchKind::Draft, self.draft_time - QUICK))?
        };
        let status =
            if matches!(kind, SearchKind::QuickDraft | SearchKind::Draft) { Status::Draft } else { Status::Final };
        let last = life.published.map(|published| published.version).filter(|last| last.status == status);
        let revision = last.map_or(1, |last| last.revision + 1);
        // A final that was interrupted keeps its end, but has time for what interrupted it.
        let ends = life
            .final_ends
            .filter(|_| status == Status::Final)
            .map_or(now + length, |ends| ends.max(now + self.draft_time).min(now + length));
        let afresh = life.inputs.replan_asked > through.max(life.replan_begun);
        Some(Assignment { kind, version: PlanVersion { date, status, revision }, inputs: life.inputs, afresh, ends })
    }

    /// A closed day stays while it lacks its final, which is still of use until the day ends.
    fn close_a_day(&mut self, now: Moment) -> Option<Action> {
        let is_over = |date, life: &Life| {
            let is_done = life.is_final() && !life.is_stale();
            now >= self.calendar.closes(date) && (is_done || now >= self.calendar.ends(date))
        };
        let date = self.days.iter().find_map(|(&date, life)| is_over(date, life).then_some(date))?;
        self.days.remove(&date);
        Some(Action::Close(date))
    }
}

impl Running {
    fn is_abandoned(&self) -> bool {
        matches!(self.told, Some((Action::Abandon, _)))
    }
}

impl Published {
    pub fn is_made_from(self, inputs: Inputs) -> bool {
        self.digest == Some(inputs.digest) && self.through >= inputs.replan_asked
    }
}

impl Life {
    fn is_final(&self) -> bool {
        self.published.is_some_and(|published| published.version.status == Status::Final)
    }

    fn is_stale(&self) -> bool {
        !self.published.is_some_and(|published| published.is_made_from(self.inputs))
    }

    fn lead(&self) -> TimeDelta {
        lead(self.inputs.orders)
    }
}

fn publishing(orders: usize) -> TimeDelta {
    TimeDelta::from_std(time_to_publish(orders)).unwrap_or_default()
}

/// The least that a final must start ahead of its deadline.
fn lead(orders: usize) -> TimeDelta {
    TimeDelta::seconds(2) + publishing(orders) * 2
}

/// The time to take when the deadline is `left` away, keeping some back for a slow disk or a busy PC.
fn within(left: TimeDelta) -> TimeDelta {
    (left - (left / 6).clamp(TimeDelta::seconds(1), TimeDelta::seconds(30))).max(TimeDelta::zero())
}
