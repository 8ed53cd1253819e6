//! Everything that needs a person. It is worked out from what the spool holds, so it outlives a restart, and goes
//! by itself with its cause.

use chrono::NaiveDate;
use itertools::Itertools;

use super::Service;
use super::background::Outcome;
use crate::daemon::agenda::calendar::Moment;
use crate::daemon::problem::Problem;
use crate::daemon::store::fingerprint::Fingerprint;
use crate::daemon::store::journal::Kind;
use crate::daemon::store::rejections::Rejection;
use crate::model::{Reason, Unplanned, counted, some_of};

/// Of a day's unplanned orders, this many get a line each.
const MOST_IN_DETAIL: usize = 3;

impl Service {
    pub(super) fn problems(&self, now: Moment) -> Vec<Problem> {
        let (books, calendar) = (&self.books, &self.books.calendar);
        let mut problems =
            self.faults.problems().chain(&books.standing.problems).chain(&books.problems).cloned().collect_vec();
        if self.config().print.command.is_some() {
            problems.extend(self.printing.problems());
        }
        problems.extend(books.standing.master_data.roads.provider.failures().into_iter().map(|(source, cause)| {
            Problem::new(
                &source,
                format!("{source} cannot be used, so legs are estimated or come from the next source: {cause}."),
            )
        }));
        for (&date, day) in &books.days {
            if now < calendar.closes(date) {
                problems.extend_from_slice(&day.doubts);
            } else if !self.agenda.has(date) {
                problems.extend(self.missed(date));
            }
            let Some(outcome) = self.outcomes.get(&date) else { continue };
            problems.extend(self.left_behind(date, outcome, now));
            if now < calendar.ends(date) {
                let notices = outcome.notices.iter();
                problems.extend(
                    notices.map(|notice| {
                        Problem::new(format!("{date} {}", notice.key), &notice.text).on(date).until_noted()
                    }),
                );
            }
        }
        problems.extend(self.without_orders(now));
        problems
            .extend(self.rejections.0.iter().filter_map(|(stored, rejection)| self.rejected(stored, rejection, now)));
        problems.extend(self.reader.stalled.iter().map(|name| {
            let text = format!("inbox/{name} is still open in another program, and is read once that closes it.");
            Problem { may_pass: true, ..Problem::new(format!("stalled {name}"), text) }
        }));
        problems.retain(|problem| !problem.can_be_noted || !problem.keys.iter().all(|key| books.noted.contains(key)));
        problems
    }

    fn left_behind(&self, date: NaiveDate, outcome: &Outcome, now: Moment) -> Vec<Problem> {
        let is_closed = now >= self.books.calendar.closes(date);
        let left = outcome.left.iter().filter(|left| !is_closed || !self.stands_later(date, &left.order)).collect_vec();
        let key = |left: &Unplanned| format!("unplanned {date} {}", left.order);
        let listed = format!("outbox/{date}/unplanned.csv");
        let (detailed, rest) = left.split_at(if is_closed { 0 } else { left.len().min(MOST_IN_DETAIL) });
        let in_detail = |left: &&Unplanned| {
            let is_carried = left.reason == Reason::FleetFull && self.config().schedule.carry_over;
            let otherwise = if is_carried { " Otherwise it is carried over when the day closes." } else { "" };
            let (reason, detail, advice) = (left.reason.name(), left.detail.trim_end_matches('.'), advice(left.reason));
            let text = format!("order {} is unplanned ({reason}): {detail}.{advice}{otherwise}", left.order);
            Problem::new(key(left), text).on(date)
        };
        let mut problems = detailed.iter().map(in_detail).collect_vec();
        let (keys, numbers) = (rest.iter().map(|left| key(left)), some_of(rest.iter().map(|left| &left.order)));
        if is_closed && !rest.is_empty() {
            let text = format!(
                "the day has closed, and left behind these orders: {numbers}; see {listed}. Drop them again with a later date."
            );
            problems.push(Problem::about(keys, text).on(date).until_noted());
        } else if !rest.is_empty() {
            problems.push(Problem::about(keys, format!("also unplanned: {numbers}. {listed} says why.")).on(date));
        } else if !is_closed && outcome.headline.digest.is_none() && outcome.headline.unplanned > 0 {
            let text = format!("{} unplanned; {listed} says why.", counted(outcome.headline.unplanned, "order"));
            problems.push(Problem::new(format!("unplanned {date}"), text).on(date));
        }
        // The cover has its own list of them.
        problems.into_iter().map(Problem::not_for_cover).collect()
    }

    /// The orders of a closed day that no final holds, as when the PC was off.
    fn missed(&self, date: NaiveDate) -> Option<Problem> {
        let (book, outcome) =
            (self.books.orders.day(date), self.outcomes.get(&date).filter(|outcome| outcome.is_final()));
        let is_held = |number: &String| {
            outcome.is_some_and(|Outcome { headline, numbers, .. }| {
                let is_whole = headline.digest.is_none() && headline.through >= self.books.days[&date].inputs.through;
                is_whole || numbers.contains(number)
            })
        };
        let missed = book.numbers().filter(|number| !is_held(number) && !self.stands_later(date, number)).collect_vec();
        let what = if outcome.is_some() {
            "closed with orders that its final lacks"
        } else {
            "ended without a final plan for"
        };
        let text = format!("the day {what}: {}. Drop them again with a later date.", some_of(&missed));
        let keys = missed.iter().map(|number| format!("missed {date} {number}"));
        (!missed.is_empty()).then(|| Problem::about(keys, text).on(date).until_noted())
    }

    /// Whether a closed day's order has been carried over, or dropped again for a later day.
    fn stands_later(&self, date: NaiveDate, number: &str) -> bool {
        let was_carried = self.books.journal.entries.iter().any(|entry| match &entry.kind {
            Kind::CarryOver { from, orders, .. } => {
                *from == date && orders.iter().any(|order| order.number() == number)
            }
            _ => false,
        });
        was_carried || self.books.orders.has_come_again(date, number)
    }

    fn without_orders(&self, now: Moment) -> Vec<Problem> {
        let calendar = &self.books.calendar;
        let planned = calendar.being_planned(now);
        let is_in_time = |date| now < calendar.opens(date) || self.config().schedule.days_ahead == 0;
        let dates = calendar.first_open(now).iter_days().take_while(|&date| date <= planned);
        let due = dates.filter(|&date| calendar.is_working(date) && now >= calendar.cutoff(date) && is_in_time(date));
        let problem = |date| {
            let text =
                "no orders have come, and the cutoff has passed. Check the export, and drop its file into the inbox.";
            Problem::new(format!("no orders {date}"), text).on(date).until_noted()
        };
        due.filter(|&date| self.has_books() && !self.books.orders.day(date).had_orders).map(problem).collect()
    }

    fn rejected(&self, stored: &str, Rejection { cause, day, orders, .. }: &Rejection, now: Moment) -> Option<Problem> {
        Fingerprint::at(&self.spool.rejected().join(stored)).filter(|_| now < self.books.calendar.ends(*day))?;
        let text = format!(
            "{} See rejected/{stored}.txt.",
            cause.lines().next().unwrap_or_default().trim_end_matches('.').to_owned() + "."
        );
        let problem = match orders.as_slice() {
            [] => Problem::new(format!("rejected {day} {stored}"), text),
            orders => Problem::about(orders.iter().map(|(order, date)| format!("refused {date} {order}")), text),
        };
        Some(problem.until_noted())
    }

    /// Whether the spool has been read since the start.
    pub(super) fn has_books(&self) -> bool {
        self.books.horizon != NaiveDate::MAX
    }
}

/// What the detail of an unplanned order does not say already.
fn advice(reason: Reason) -> &'static str {
    match reason {
        Reason::BadRow => " Correct the row, and drop it again.",
        Reason::NoLocation => " Drop it again with its place, or give that in a file named customers.",
        Reason::Window => " Drop it again with a wider window, or postpone it.",
        Reason::Shift => " Give a vehicle more time in the fleet file, or postpone the order.",
        Reason::NoVehicle | Reason::FleetFull | Reason::NotRouted => "",
    }
}
